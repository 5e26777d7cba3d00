defmodule Xorshift.DocsTest do
  # Every example in the function docs, the README and the pages under docs/ runs here.
  use ExUnit.Case, async: true
  alias Xorshift.{Examples, Generator, VM}

  doctest Xorshift
  doctest Xorshift.Generator
  doctest Xorshift.Parallel
  doctest Xorshift.ExUnit

  @pages ["README.md" | Path.wildcard("docs/*.md")]

  # `doctest_file` needs Elixir 1.15, so each page becomes the documentation of a module.
  for page <- @pages, File.read!(page) =~ "iex> " do
    name =
      Module.concat(
        Page,
        page |> Path.basename(".md") |> String.replace("-", "_") |> Macro.camelize()
      )

    text = String.replace(File.read!(page), ["```elixir\n", "```\n"], "\n")
    Examples.document(name, text)
    doctest name
  end

  for file <- @pages ++ Path.wildcard("src/**/*.erl"),
      {example, index} <- Enum.with_index(Examples.erlang(file), 1) do
    # A replay would load a changed `rand` into this VM, and take the place of other tests' tracers.
    @tag slow: example =~ "xorshift_test"
    test "Erlang example #{index} of #{file}", %{slow: own_vm?} do
      results =
        if own_vm?,
          do: :peer.call(VM.start(), Examples, :run, [unquote(example)], :infinity),
          else: Examples.run(unquote(example))

      assert results != []

      for {code, expected, value} <- results do
        assert {code, value} === {code, expected}
      end
    end
  end

  scripts =
    for(
      page <- @pages,
      {"elixir", code} <- Examples.blocks(page),
      not (code =~ "iex> "),
      do: {page, code}
    ) ++
      for code <- Examples.modules_in_moduledoc(Xorshift.ExUnit), do: {"Xorshift.ExUnit", code}

  for {{place, code}, index} <- Enum.with_index(scripts, 1) do
    test "Elixir script #{index}, in #{place}, runs without a warning and passes its tests" do
      {output, status} = VM.script(["-e", "ExUnit.start(seed: 1)", "-e", unquote(code)])
      assert status == 0 and not (output =~ "warning"), output
      # ExUnit's summary differs between versions, but each passed test prints one dot.
      dots = Regex.scan(~r/^\.+$/m, output) |> Enum.join() |> byte_size()
      assert dots == length(Regex.scan(~r/^ *test "/m, unquote(code))), output
    end
  end

  @tag :slow
  @tag :tmp_dir
  test "the flaky test that opens docs/tests.md fails as that page says", %{tmp_dir: dir} do
    [{"elixir", code}, {"text", shown} | _] = Examples.blocks("docs/tests.md")
    [_, seed] = Regex.run(~r/--seed (\d+)/, shown)
    [_, line] = Regex.run(~r/test_helper.exs` \| `(.*)`/, File.read!("docs/tests.md"))
    File.mkdir!(Path.join(dir, "test"))
    File.write!(Path.join(dir, "test/backoff_test.exs"), code)
    run = ~s[ExUnit.start(seed: #{seed}); #{line}; Code.require_file("test/backoff_test.exs")]
    assert {output, 2} = VM.script(["-e", run], cd: dir)
    for part <- String.split(shown, "\n\n"), do: assert(output =~ String.trim(part))
  end

  # These blocks need other tools, so scripts/check-install extracts and runs them, in these files.
  @checked_on_install %{
    {"docs/tests.md", "erlang"} => "scripts/install-cases/rebar3.sh",
    {"docs/install.md", "gleam"} => "scripts/install-cases/with-hex/publish"
  }
  # Shell commands and formulas are exempt.
  @not_run ["sh", "text"]

  test "every code block in the pages is run here or by scripts/check-install, or is exempt" do
    blocks = for page <- @pages, block <- Examples.blocks(page), do: {page, block}
    fences = Enum.flat_map(@pages, &Regex.scan(~r/^ *```/m, File.read!(&1)))
    assert length(fences) == 2 * length(blocks)

    for {page, {language, code}} <- blocks do
      assert checked?(page, language, code), "nothing runs this block of #{page}:\n#{code}"
    end
  end

  defp checked?(_page, language, _code) when language in @not_run, do: true
  defp checked?(_page, "elixir", code), do: Examples.iex_session?(code) or not (code =~ "iex> ")
  defp checked?(page, "erlang", "1> " <> _ = code), do: code in Examples.erlang(page)

  defp checked?(page, language, code) do
    script = @checked_on_install[{page, language}]
    whole? = language != "erlang" or String.starts_with?(code, "-module(")
    script != nil and whole? and File.read!(script) =~ page
  end

  test "the demo runs without a warning, and finds the bytes identical" do
    assert {"Seed 42:\n" <> output, 0} = VM.script(["examples/demo.exs"])
    assert output =~ "times as fast, on the #{Xorshift.vector_path()} path"
    refute output =~ "warning"
  end

  test "every public function has an example" do
    for module <- [Xorshift, Generator, Xorshift.Parallel, Xorshift.ExUnit],
        {{:function, name, _}, _, _, doc, _} <- elem(Code.fetch_docs(module), 6),
        doc != :hidden do
      assert doc["en"] =~ "iex> ", "#{inspect(module)}.#{name} has none"
    end

    for module <- [:xorshift, :xorshift_generator, :xorshift_test] do
      [source] = Path.wildcard("src/**/#{module}.erl")
      # `module_info/0,1` have none, and the module has one of its own.
      assert length(Examples.erlang(source)) ==
               length(module.module_info(:exports)) - 1
    end
  end
end
