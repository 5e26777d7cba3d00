defmodule Xorshift.Examples do
  @moduledoc "Finds and runs the examples that `doctest` does not reach by itself."

  @doc "Defines a module whose documentation is `text`, where `doctest` can find it."
  def document(name, text) do
    dir = Path.join(Mix.Project.app_path(), "pages")
    File.mkdir_p!(dir)
    Code.append_path(dir)
    source = Path.join(dir, "#{name}.ex")

    File.write!(
      source,
      "defmodule #{inspect(name)} do @moduledoc #{inspect(text, printable_limit: :infinity)} end"
    )

    # In a VM of its own, because Mix compiles tests without documentation.
    {"", 0} = System.cmd("elixirc", ["-o", dir, "--ignore-module-conflict", source])
  end

  @doc "The fenced code blocks of a Markdown page, as `{language, code}`."
  def blocks(page) do
    for [indent, language, code] <-
          Regex.scan(~r/^( *)```(.*?)\n(.*?)^ *```$/ms, File.read!(page), capture: :all_but_first),
        do: {language, String.replace(code, ~r/^#{indent}/m, "")}
  end

  @doc "Whether `doctest` runs all of this code. It skips a paragraph that starts with no prompt."
  def iex_session?(code),
    do:
      code |> String.split(~r/\n\n+/, trim: true) |> Enum.all?(&String.starts_with?(&1, "iex> "))

  @doc "The modules that are defined in the indented examples of a module's own documentation."
  def modules_in_moduledoc(module) do
    {:docs_v1, _, _, _, %{"en" => text}, _, _} = Code.fetch_docs(module)
    List.flatten(Regex.scan(~r/^    defmodule .*?^    end$/ms, text))
  end

  @doc "The Erlang shell sessions in a Markdown or Erlang file."
  def erlang(file) do
    text = File.read!(file)
    text = if Path.extname(file) == ".erl", do: String.replace(text, ~S(\"), ~S(")), else: text
    List.flatten(Regex.scan(~r/```erlang\n(1> .*?)```/s, text, capture: :all_but_first))
  end

  @doc "Runs a session, and returns `{code, shown, value}` for each line that shows a result."
  def run(session) do
    session
    |> String.split(~r/^\d+> /m, trim: true)
    |> Enum.flat_map_reduce([], fn entry, bindings ->
      [code, shown] = String.split(entry, ".\n", parts: 2)
      {:value, value, bindings} = evaluate(code, bindings)
      {if(shown == "", do: [], else: [{code, elem(evaluate(shown, []), 1), value}]), bindings}
    end)
    |> elem(0)
  end

  defp evaluate(code, bindings) do
    {:ok, tokens, _} = :erl_scan.string(to_charlist(code <> " ."))
    {:ok, expressions} = :erl_parse.parse_exprs(tokens)
    :erl_eval.exprs(expressions, bindings)
  end
end
