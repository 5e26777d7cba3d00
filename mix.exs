defmodule Mix.Tasks.Compile.XorshiftNif do
  @moduledoc false
  # Runs the build step that rebar3 runs too.
  use Mix.Task.Compiler

  @impl true
  def run(args) do
    # This links `priv` to the source's, if there is one. The build step undoes that.
    Mix.Project.build_structure()
    build(if "--force" in args, do: ["force"], else: [])
    {:noop, []}
  end

  @impl true
  def clean, do: build(["clean"])

  defp build(args) do
    escript = Path.join([:code.root_dir(), "bin", "escript"])
    args = ["native/build.escript", "--into", Mix.Project.app_path() | args]
    env = [{"XORSHIFT_USERS_DIR", users_dir()}]
    {_, status} = System.cmd(escript, args, env: env, into: IO.stream())
    if status != 0, do: Mix.raise("could not build the native library of xorshift")
  end

  # Mix has moved into this project, if it is a dependency. The shell's variable, which Windows
  # lacks, and the lockfile stay the user's.
  defp users_dir,
    do: System.get_env("PWD") || Path.dirname(Path.expand(Mix.Project.config()[:lockfile]))
end

defmodule Xorshift.MixProject do
  use Mix.Project

  {:ok, [{:application, :xorshift, app}]} = :file.consult("#{__DIR__}/src/xorshift.app.src")
  @app app

  # The web address of the repository. It must be set before a release: see docs/releasing.md.
  @source_url nil

  @pages [
    Guides: ~w(install recipes from-rand handles-or-states parallel tests errors),
    Reference: ~w(distributions streams),
    "Quality, speed and safety": ~w(quality performance safety),
    "For maintainers": ~w(architecture releasing)
  ]

  # A function names its group in its documentation's metadata, under the key `group`.
  @function_groups [
    "Drawing from distributions",
    "Picking and shuffling",
    "The draws of rand",
    "Seeding and saving",
    "Moving along a stream",
    "Low-level generators"
  ]

  def project do
    [
      app: :xorshift,
      version: to_string(@app[:vsn]),
      description: to_string(@app[:description]),
      source_url: @source_url,
      elixir: "~> 1.14",
      compilers: [:xorshift_nif | Mix.compilers()],
      elixirc_paths: ["lib" | in_test(["test/support", "bench"])],
      erlc_paths: ["src" | in_test(["test/support"])],
      erlc_options: [:debug_info] ++ in_test([:warnings_as_errors]),
      test_ignore_filters: [&String.starts_with?(&1, "test/fixtures/")],
      # Only for the manual, where ExDoc is not installed beside Elixir.
      deps: if(System.get_env("XORSHIFT_DOCS"), do: [{:ex_doc, "~> 0.38", only: :dev}], else: []),
      aliases: aliases(),
      docs: docs(),
      package: [
        licenses: Enum.map(@app[:licenses], &to_string/1),
        links: links(),
        build_tools: ["mix", "rebar3"],
        files: files()
      ]
    ]
  end

  def application, do: [env: @app[:env], extra_applications: in_test([:crypto, :sasl, :tools])]

  # The journals of the lab's test runs are of no use to a user's build.
  defp files do
    ~w(lib src docs examples mix.exs rebar.config Cargo.toml Cargo.lock README.md LICENSE) ++
      (Enum.flat_map(~w(prebuilt native/*.escript native/*/*), &Path.wildcard/1) --
         ["native/lab/results"])
  end

  defp docs do
    pages = for {group, names} <- @pages, do: {group, Enum.map(names, &"docs/#{&1}.md")}

    [
      main: "readme",
      # ExDoc links to the source on GitHub, GitLab and Bitbucket. Another host needs
      # `source_url_pattern` too.
      source_ref: "v#{@app[:vsn]}",
      extras: ["README.md" | Enum.concat(Keyword.values(pages))],
      groups_for_extras: pages,
      groups_for_docs: for(group <- @function_groups, do: {group, &(&1[:group] == group)}),
      assets: %{"docs/images" => "images", "docs/style" => "style"},
      before_closing_head_tag: %{html: ~s(<link rel="stylesheet" href="style/tables.css">)}
    ]
  end

  defp links do
    links = %{"Source" => @source_url, "The paper" => "https://arxiv.org/abs/1404.0390"}
    Map.filter(links, fn {_name, address} -> address end)
  end

  # In a checkout, Hex would publish a package with no libraries. scripts/publish sets the variable
  # once it has checked an unpacked package, and has put the manual into `doc`.
  defp aliases do
    if System.get_env("XORSHIFT_PUBLISH"),
      do: [docs: fn _ -> :ok end],
      else: ["hex.publish": &refuse_to_publish/1]
  end

  defp refuse_to_publish(args) do
    if "--revert" in args,
      do: Mix.Task.run("hex.publish", args),
      else:
        Mix.raise(
          "this would publish no prebuilt libraries: run `make publish` (see docs/releasing.md)"
        )
  end

  defp in_test(extras), do: if(Mix.env() == :test, do: extras, else: [])
end
