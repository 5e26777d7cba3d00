defmodule Xorshift.ReservoirTest do
  use ExUnit.Case, async: true
  alias Xorshift.Generator

  # The recipe in docs/distributions.md, with one draw for each item.
  defp model(size, count) do
    inner = Generator.new(:exsss, Generator.bytes(Generator.new(size), 32))

    kept =
      Enum.reduce(1..(size - 1)//1, %{0 => 0}, fn index, kept ->
        place = Generator.draw(inner, 0..index)
        kept = if index < count, do: Map.put(kept, index, kept[place]), else: kept
        if place < count, do: Map.put(kept, place, index), else: kept
      end)

    for {_, index} <- Enum.sort(kept), do: index
  end

  test "drawing ahead and skipping give the sample of one draw for each item" do
    for size <- Enum.to_list(1..52) ++ [4081, 4082, 8177, 8178, 30_000],
        count <- [1, 5, 17, 5000, 2 ** 70],
        expected = model(size, count),
        range = 0..(size - 1),
        items <- [range, Enum.to_list(range), Stream.map(range, & &1)] do
      assert Generator.reservoir(Generator.new(size), items, count) == expected
    end
  end
end
