defmodule Xorshift.BenchTest do
  # Checks that the benchmarks cover every function and distribution. No time is measured here.
  use ExUnit.Case, async: true
  alias Xorshift.Generator

  # An Erlang export counts as the Elixir one of the same name, which calls it.
  @modules [xorshift: Xorshift, xorshift_generator: Generator] ++
             for(
               module <- [Xorshift, Generator, Xorshift.Parallel, Xorshift.ExUnit],
               do: {module, module}
             )

  defp unraced(raced) do
    excused = for {module, names, _} <- Bench.Exports.excused(), name <- names, do: {module, name}

    for {module, elixir} <- @modules,
        {name, arity} <- module.module_info(:exports),
        not (name == :module_info or "#{name}" =~ "__"),
        {elixir, name, arity} not in raced and {elixir, name} not in excused,
        do: {module, name, arity}
  end

  test "every export has a benchmark, or a stated reason for having none" do
    raced = Bench.Exports.raced()
    assert unraced(raced) == []

    assert unraced(Enum.reject(raced, &(&1 == {Xorshift, :bytes, 1}))) ==
             [{:xorshift, :bytes, 1}, {Xorshift, :bytes, 1}]
  end

  test "every distribution has a row of packed draws" do
    assert Bench.Catalog.missing() == []
  end
end
