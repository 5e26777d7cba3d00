defmodule Xorshift.Reservoir do
  @moduledoc false
  # Reservoir sampling, which takes a sample in one pass. docs/distributions.md has the algorithm.
  # It must not change, because a seed gives the same sample in every release.

  alias Xorshift.Input

  # The places of this many elements at most are drawn in one call.
  @most_ahead 4096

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

  # Few elements of a long enumerable enter the sample. Their indexes are drawn ahead, and the
  # accumulator counts down the elements to skip before the next of them.
  defp one_pass(enumerable, count, unmoved, draw_seed) do
    enumerable
    |> Enum.reduce({0, nil}, fn
      element, {0, nil} -> {0, start(element, count, draw_seed.())}
      element, {0, sample} -> visit(sample, element)
      _, {skip, sample} -> {skip - 1, sample}
    end)
    |> case do
      {_, nil} ->
        {[], unmoved}

      {_, %{kept: kept, rest: rest}} ->
        {Enum.map(0..(map_size(kept) - 1), &Map.fetch!(kept, &1)), rest}
    end
  end

  # `index` is that of the next element to visit. Places have been drawn for the indexes below `drawn`,
  # and `entrants` has `{index, place}` for those of them that have yet to enter.
  defp start(element, count, {seed, rest}) do
    generator = :xorshift_generator.new(:exsss, seed)

    %{
      kept: %{0 => element},
      count: count,
      generator: generator,
      rest: rest,
      index: 1,
      drawn: 1,
      entrants: []
    }
  end

  defp visit(%{index: index, drawn: index} = sample, element) do
    ahead = min(index + 15, @most_ahead)
    entrants = :xorshift_elixir.entrants(sample.generator, sample.count, index, ahead)
    visit(%{sample | entrants: entrants, drawn: index + ahead}, element)
  end

  defp visit(%{index: index, entrants: [{index, place} | entrants], kept: kept} = sample, element) do
    kept = if index < sample.count, do: Map.put(kept, index, kept[place]), else: kept
    skip(%{sample | kept: Map.put(kept, place, element), entrants: entrants})
  end

  defp visit(sample, _), do: skip(sample)

  defp skip(sample) do
    next =
      case sample.entrants do
        [{index, _} | _] -> index
        [] -> sample.drawn
      end

    {next - sample.index - 1, %{sample | index: next}}
  end
end
