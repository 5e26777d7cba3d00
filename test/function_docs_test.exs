defmodule Xorshift.FunctionDocsTest do
  # The summaries and the groups that the manual lists. docs_test.exs runs the examples.
  use ExUnit.Case, async: true

  @grouped [Xorshift, Xorshift.Generator, :xorshift, :xorshift_generator]

  # `{name, text, group}` for each public function. OTP has no documentation attributes before
  # version 27, so those of the Erlang modules are read from the source.
  defp docs(module) when module in [:xorshift, :xorshift_generator] do
    source = File.read!("src/api/#{module}.erl")
    pattern = ~r/^\?DOC\("\s*((?:[^"\\]|\\.)*)"\)\.\n(?:\?GROUP\("(.*)"\)\.\n)?-spec (\w+)/m
    docs = for [_, text, group, name] <- Regex.scan(pattern, source), do: {name, text, group}
    exports = for {name, _} <- module.module_info(:exports), name != :module_info, do: "#{name}"
    assert Enum.sort(Enum.map(docs, &elem(&1, 0))) == Enum.sort(exports)
    docs
  end

  defp docs(module) do
    {:docs_v1, _, _, _, _, _, entries} = Code.fetch_docs(module)

    for {{:function, name, _}, _, _, doc, metadata} <- entries,
        doc != :hidden,
        do: {name, doc["en"], metadata[:group]}
  end

  test "no summary starts by referring to another function" do
    referring =
      for module <- @grouped ++ [Xorshift.Parallel, Xorshift.ExUnit],
          {name, "As " <> _, _} <- docs(module),
          do: {module, name}

    assert referring == []
  end

  test "every function of the four main modules is in a group that the manual has" do
    groups = for {group, _} <- Mix.Project.config()[:docs][:groups_for_docs], do: group

    ungrouped =
      for module <- @grouped,
          {name, _, group} <- docs(module),
          group not in groups,
          do: {module, name}

    assert ungrouped == []
  end
end
