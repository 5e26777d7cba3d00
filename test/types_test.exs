defmodule Xorshift.TypesTest do
  # scripts/dialyze shows that Dialyzer refuses a name that is not in these types.
  use ExUnit.Case, async: true

  defp members(module, name) do
    {:ok, types} = Code.Typespec.fetch_types(module)
    [{:type, _, :union, members}] = for {_, {^name, type, []}} <- types, do: type

    Enum.flat_map(members, fn
      {:user_type, _, part, []} -> members(module, part)
      {:atom, _, name} -> [{name, []}]
      {:type, _, :tuple, [{:atom, _, name} | params]} -> [{name, Enum.map(params, &label/1)}]
    end)
  end

  defp label({:ann_type, _, [{:var, _, name}, _]}), do: Macro.underscore("#{name}")

  test "the type dist is the catalog, with the parameters' names" do
    catalog =
      for {name, params} <- :xorshift_nif.catalog(),
          do: {name, Enum.map(params, &Macro.underscore("#{&1}"))}

    expected = [{:weighted, ["pairs"]} | catalog]
    assert Enum.sort(members(:xorshift, :dist)) == Enum.sort(expected)
  end

  test "the reference has every entry of the catalog, with the parameters' names" do
    reference = File.read!("docs/distributions.md")

    # Prepared weights are described as what `weighted/1` returns.
    for {name, params} <- :xorshift_nif.catalog(), name != :weighted do
      form = if params == [], do: name, else: "{#{Enum.join([name | params], ", ")}}"
      assert reference =~ "\n| `#{form}`"
    end
  end

  test "the type algorithm is the table" do
    names = for {name, []} <- members(:xorshift, :algorithm), do: name
    assert Enum.sort(names) == Xorshift.Cases.algorithms()
  end
end
