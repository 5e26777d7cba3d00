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
  @pages ~w(install recipes from-rand handles-or-states parallel distributions streams quality
            performance safety architecture releasing)

  def project do
    [
      app: :xorshift,
      version: to_string(@app[:vsn]),
      description: to_string(@app[:description]),
      elixir: "~> 1.14",
      compilers: [:xorshift_nif | Mix.compilers()],
      elixirc_paths: ["lib" | in_test(["test/support", "bench"])],
      erlc_paths: ["src" | in_test(["test/support"])],
      erlc_options: [:debug_info] ++ in_test([:warnings_as_errors]),
      test_ignore_filters: [&String.starts_with?(&1, "test/fixtures/")],
      # Only for the manual, where ExDoc is not installed beside Elixir.
      deps: if(System.get_env("XORSHIFT_DOCS"), do: [{:ex_doc, "~> 0.38", only: :dev}], else: []),
      aliases: aliases(),
      docs: [
        main: "readme",
        extras: ["README.md" | Enum.map(@pages, &"docs/#{&1}.md")],
        assets: %{"docs/images" => "images"}
      ],
      package: [
        licenses: Enum.map(@app[:licenses], &to_string/1),
        links: %{"The paper" => "https://arxiv.org/abs/1404.0390"},
        build_tools: ["mix", "rebar3"],
        files:
          ~w(lib src native docs mix.exs rebar.config Cargo.toml Cargo.lock README.md LICENSE) ++
            Path.wildcard("prebuilt")
      ]
    ]
  end

  def application, do: [env: @app[:env], extra_applications: in_test([:crypto, :sasl, :tools])]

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
