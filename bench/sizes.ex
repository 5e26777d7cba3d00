defmodule Bench.Sizes do
  @moduledoc "The time for each value as a call grows: a cliff at a threshold would show as a jump."
  use Bench.Race

  @spec run :: :ok
  def run do
    row = fn count ->
      runners = [
        draws(:binary, :uniform, count),
        draws(:binary, :normal, count),
        copy(count),
        if(count <= 10 ** 7, do: draws(:list, :uniform, count)),
        if(count <= 10 ** 7, do: shuffle(count))
      ]

      times = max(div(300_000, count + 10), 1)
      rounds = for _ <- 1..5, do: Enum.map(runners, &(&1 && &1.(times) / times / count))
      [count | Enum.zip_with(rounds, &if(hd(&1), do: Race.figure(Race.median(&1)), else: "-"))]
    end

    Race.table(
      "Nanoseconds for each value, 128+",
      [
        "Values",
        "Packed floats",
        "Packed normals",
        "`:binary.copy/2`",
        "List of floats",
        "Shuffle"
      ],
      Stream.map(Enum.flat_map(0..6, &[10 ** &1, 3 * 10 ** &1]) ++ [10 ** 7, 10 ** 8], row)
    )
  end

  @spec draws(atom, term, pos_integer) :: Race.runner()
  defp draws(:binary, dist, count) do
    repeat_on({g, d, n}, {rng(), dist, count}, do: :xorshift_generator.binary(g, d, n))
  end

  defp draws(:list, dist, count) do
    repeat_on({g, d, n}, {rng(), dist, count}, do: :xorshift_generator.list(g, d, n))
  end

  @spec shuffle(pos_integer) :: Race.runner()
  defp shuffle(count) do
    repeat_on({g, l}, {rng(), Enum.to_list(1..count)}, do: :xorshift_generator.shuffle(g, l))
  end

  # What the system charges for fresh memory of the same size.
  @spec copy(pos_integer) :: Race.runner()
  defp copy(count) do
    piece = min(count, 1000)
    first = {<<0::size(piece * 64)>>, div(count, piece)}
    repeat_on({b, n}, first, do: :binary.copy(b, n))
  end

  defp rng, do: :xorshift_generator.new(:xorshift128plus, 42)
end
