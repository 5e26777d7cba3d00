defmodule Xorshift.Reservoir do
  @moduledoc false
  # Reservoir sampling, which takes a sample in one pass. docs/distributions.md has the algorithm.
  # It must not change, because a seed gives the same sample in every release.

  alias Xorshift.Input

  # Returns `{sample, rest}`. `draw_seed` gives `{seed, rest}`: 32 bytes from the caller's source,
  # and the state after them. It is called once the first element has come, so a stream that can't
  # be opened moves nothing. If it is never called, `rest` is `unmoved`, which is the caller's
  # state as it was.
  @spec sample(term, term, rest, fun) :: {list, rest} when rest: term
  def sample(list, count, unmoved, draw_seed) when length(list) >= 0,
    do: one_pass(list, count, unmoved, draw_seed)

  def sample(items, count, unmoved, draw_seed) do
    case Input.items(items, &{__MODULE__, :unread, &1}) do
      {__MODULE__, :unread, stream} ->
        one_pass(stream, count, unmoved, draw_seed)

      collection ->
        {size, fetch} = :xorshift_elixir.positions(collection, count)
        {positions, rest} = one_pass(0..(size - 1)//1, count, unmoved, draw_seed)
        {fetch.(positions), rest}
    end
  end

  defp one_pass(_, 0, unmoved, _), do: {[], unmoved}

  defp one_pass(enumerable, count, unmoved, draw_seed) do
    {_, kept, _, rest} =
      Enum.reduce(enumerable, {0, %{}, nil, unmoved}, fn
        element, {0, _, _, _} ->
          {seed, rest} = draw_seed.()
          {1, %{0 => element}, :xorshift_generator.new(:exsss, seed), rest}

        element, {index, kept, generator, rest} ->
          place = :xorshift_generator.draw(generator, {:integer, 0, index})
          {index + 1, keep(kept, element, place, index, count), generator, rest}
      end)

    {for(place <- 0..(map_size(kept) - 1)//1, do: Map.fetch!(kept, place)), rest}
  end

  defp keep(kept, _, place, _, count) when place >= count, do: kept

  defp keep(kept, element, place, index, count) when index < count,
    do: kept |> Map.put(index, kept[place]) |> Map.put(place, element)

  defp keep(kept, element, place, _, _), do: %{kept | place => element}
end
