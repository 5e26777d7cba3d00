defmodule Xorshift.Input do
  @moduledoc false
  # Turns ranges and enumerables into the terms that the Erlang modules take. Whatever is not
  # recognised passes through, for them to refuse.
  #
  # Where Erlang is to draw positions in place of elements, a `fetch` comes too, which maps them.

  alias Xorshift.Items
  require Items

  @type fetched :: {term, Items.fetch()}

  # A distribution that needs nothing of this module.
  defguard is_plain(dist) when is_atom(dist) or is_number(elem(dist, 1))

  @spec dist(term, term) :: fetched
  def dist({:choice, items}, count) do
    case Items.view(items) do
      {0, _} ->
        same({:choice, []})

      {size, fetch} ->
        Items.expect_room(items, count)
        {{:integer, 0, size - 1}, fetch}

      nil ->
        same({:choice, items(items)})
    end
  end

  def dist(%Range{first: first, last: last, step: step}, _),
    do: same({:integer, first, last, step})

  def dist({:integer, %Range{} = range}, count), do: dist(range, count)
  def dist({:weighted, pairs}, _), do: same({:weighted, Items.list(pairs)})
  def dist(other, _), do: same(other)

  # The distribution of what is packed, which for a choice is the position.
  @spec packed(term) :: term
  def packed(dist), do: elem(dist(dist, 0), 0)

  # As `dist/2`, for a distribution that will be drawn from many times.
  @spec prepared(term) :: fetched
  def prepared({:weighted, pairs}), do: same(:xorshift.weighted(Items.list(pairs)))

  def prepared({:choice, items} = dist) do
    if is_struct(items, MapSet) or Items.view(items) == nil do
      case Items.list(items) do
        list when length(list) in 1..16_000_000 -> same({:choice, List.to_tuple(list)})
        other -> same({:choice, other})
      end
    else
      dist(dist, 1)
    end
  end

  def prepared(other), do: dist(other, 1)

  @spec population(term, term) :: fetched
  def population(range, count) when Items.is_range(range),
    do: if(Range.size(range) == 0, do: same([]), else: dist(range, count))

  def population(%Range{} = damaged, count), do: dist(damaged, count)
  def population({:integer, %Range{} = range}, count), do: population(range, count)
  def population({:weighted, _} = weighted, count), do: dist(weighted, count)

  def population(items, count) do
    case Items.view(items) do
      {size, fetch} when size > 0 ->
        Items.expect_room(items, min(count, size))
        {{:integer, 0, size - 1}, fetch}

      _ ->
        same(items(items))
    end
  end

  # What a shuffle takes. The native code lists a range itself, after it has found room.
  @spec shuffled(term) :: term
  def shuffled(%Range{} = range), do: elem(population(range, 0), 0)
  def shuffled(other), do: Items.list(other)

  @spec fetch_each(Enumerable.t(), Items.fetch()) :: Enumerable.t()
  def fetch_each(stream, fetch),
    do:
      if(fetch == (&Function.identity/1), do: stream, else: Stream.map(stream, &hd(fetch.([&1]))))

  @spec expect!(term, String.t(), term) :: term
  def expect!(holds, what, got),
    do: holds || raise(ArgumentError, "expected #{what}, got: #{inspect(got, limit: 10)}")

  # Erlang picks from a map without sorting it.
  defp items(map) when is_map(map) and not is_struct(map), do: map
  defp items(other), do: Items.list(other)

  defp same(term), do: {term, &Function.identity/1}
end
