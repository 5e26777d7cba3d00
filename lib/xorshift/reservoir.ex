defmodule Xorshift.Reservoir do
  @moduledoc false
  # A sample in one pass. docs/distributions.md has the algorithm, which is frozen.

  import Xorshift.Input, only: [expect!: 3]
  alias Xorshift.Items

  # `draw_seed` gives 32 bytes and what to return beside the sample. It is called once the first
  # element has come, so a stream that can't be opened moves nothing. Without any, `idle` is returned.
  @spec sample(term, term, rest, fun) :: {list, rest} when rest: term
  def sample(enumerable, count, idle, draw_seed) do
    expect!(proper?(enumerable), "an enumerable", enumerable)
    Items.expect_room_if_sized(enumerable, count)

    {_, kept, _, rest} =
      enumerable
      |> in_order(count)
      |> Enum.reduce({0, %{}, nil, idle}, fn
        element, {0, _, _, _} ->
          {seed, rest} = draw_seed.()
          {1, %{0 => element}, :xorshift_generator.new(:exsss, seed).resource, rest}

        element, {index, kept, resource, rest} ->
          place = :xorshift_nif.integer(resource, 0, index)
          {index + 1, keep(kept, element, place, index, count), resource, rest}
      end)

    {for(place <- 0..(map_size(kept) - 1)//1, do: Map.fetch!(kept, place)), rest}
  end

  defp keep(kept, _, place, _, count) when place >= count, do: kept

  defp keep(kept, element, place, index, count) when index < count,
    do: kept |> Map.put(index, kept[place]) |> Map.put(place, element)

  defp keep(kept, element, place, _, _), do: %{kept | place => element}

  defp in_order(_, 0), do: []
  defp in_order(%MapSet{} = set, _), do: Items.list(set)
  defp in_order(map, _) when is_map(map) and not is_struct(map), do: Items.list(map)
  defp in_order(other, _), do: other

  defp proper?(list) when length(list) >= 0, do: true
  defp proper?(other), do: not is_list(other) and Items.enumerable?(other)
end
