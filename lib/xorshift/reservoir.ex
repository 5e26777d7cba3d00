defmodule Xorshift.Reservoir do
  @moduledoc false
  # Reservoir sampling, which takes a sample in one pass. docs/distributions.md has the algorithm.
  # It must not change, because a seed gives the same sample in every release.
  #
  # Each element is given a random place, and enters the sample if that place is below the sample's
  # size. Few elements of a long enumerable do so. The sample draws from a generator of its own, so
  # it can draw the places of many elements ahead, and then skip those that don't enter.

  alias Xorshift.Input

  # One call draws the places of at most this many elements.
  @most_ahead 4096

  # `kept` maps places to elements, and `index` is that of the next element to visit. Places have been
  # drawn for the indexes below `drawn`, and `entrants` has `{index, place}` for those of them that have
  # yet to enter. `size` is the number of elements, if that is known.
  @enforce_keys [:kept, :count, :size, :generator, :rest]
  defstruct @enforce_keys ++ [index: 1, drawn: 1, entrants: []]

  # Returns `{sample, rest}`. `draw_seed` gives `{seed, rest}`: 32 bytes from the caller's source,
  # and the state after them. It is called only when the first element has been read, so that a
  # stream that can't be opened leaves the source where it was. If it is never called, `rest` is
  # `unmoved`, which is the caller's state as it was.
  @spec sample(term, term, rest, fun) :: {list, rest} when rest: term
  def sample(items, count, unmoved, draw_seed) do
    start = fn first, size ->
      {seed, rest} = draw_seed.()
      generator = :xorshift_generator.new(:exsss, seed)
      %__MODULE__{kept: %{0 => first}, count: count, size: size, generator: generator, rest: rest}
    end

    case Input.items(items, &{__MODULE__, :unread, &1}) do
      {__MODULE__, :unread, stream} ->
        result(if(count > 0, do: reduce(stream, start)), unmoved)

      collection ->
        {size, fetch} = :xorshift_elixir.positions(collection, count)

        cond do
          size == 0 or count == 0 ->
            {[], unmoved}

          is_list(collection) ->
            result(walk(tl(collection), start.(hd(collection), size)), unmoved)

          true ->
            {positions, rest} = result(positions(start.(0, size)), unmoved)
            {fetch.(positions), rest}
        end
    end
  end

  defp result(nil, unmoved), do: {[], unmoved}

  defp result(%{kept: kept, rest: rest}, _),
    do: {Enum.map(0..(map_size(kept) - 1), &Map.fetch!(kept, &1)), rest}

  defp reduce(stream, start) do
    {_, {_, sample}} =
      Enumerable.reduce(stream, {:cont, {0, nil}}, fn
        _, {skip, sample} when skip > 0 -> {:cont, {skip - 1, sample}}
        element, {0, nil} -> {:cont, {0, start.(element, nil)}}
        element, {0, sample} -> {:cont, visit(sample, element)}
      end)

    sample
  end

  defp walk([], sample), do: sample

  defp walk([element | list], sample) do
    {skip, sample} = visit(sample, element)
    walk(drop(list, skip), sample)
  end

  defp drop([_, _, _, _, _, _, _, _ | list], count) when count >= 8, do: drop(list, count - 8)
  defp drop(list, count), do: Enum.drop(list, count)

  defp positions(%{index: size, size: size} = sample), do: sample
  defp positions(sample), do: positions(elem(visit(sample, sample.index), 1))

  # Returns the number of elements to skip after this one, and the new sample.
  defp visit(%{index: index, drawn: index, size: size} = sample, element) do
    ahead = min(if(size, do: size - index, else: index + 15), @most_ahead)
    entrants = :xorshift_elixir.entrants(sample.generator, sample.count, index, ahead)
    visit(%{sample | entrants: entrants, drawn: index + ahead}, element)
  end

  defp visit(%{index: index, entrants: [{index, place} | entrants], kept: kept} = sample, element) do
    kept = if index < sample.count, do: Map.put(kept, index, kept[place]), else: kept
    skip(sample, Map.put(kept, place, element), entrants)
  end

  defp visit(sample, _), do: skip(sample, sample.kept, sample.entrants)

  defp skip(sample, kept, entrants) do
    next =
      case entrants do
        [{index, _} | _] -> index
        [] -> sample.drawn
      end

    {next - sample.index - 1, %{sample | index: next, kept: kept, entrants: entrants}}
  end
end
