defmodule Xorshift.Input do
  @moduledoc false
  # Turns Elixir's ranges, sets and other enumerables into terms that `:xorshift_collection` knows.
  # Whatever is not recognised passes through, for Erlang to refuse.

  # A distribution that needs nothing of this module.
  defguard is_plain(dist) when is_atom(dist) or is_number(elem(dist, 1))

  defguardp is_range(range)
            when is_struct(range, Range) and is_integer(range.first) and is_integer(range.last) and
                   is_integer(range.step) and range.step != 0

  @spec dist(term) :: term
  def dist(%Range{first: first, last: last, step: step}), do: {:integer, first, last, step}
  def dist({:integer, %Range{} = range}), do: dist(range)
  def dist({name, items}) when name in [:choice, :weighted], do: {name, items(items)}
  def dist(other), do: other

  # A collection. A stream is read here, once.
  @spec items(term) :: term
  def items(items) when is_list(items) or (is_map(items) and not is_struct(items)), do: items

  def items(items) do
    case classify(items) do
      {:stream, stream} -> Enum.to_list(stream)
      {:collection, collection} -> collection
    end
  end

  # A stream gives its items only by being read. `Enumerable.count/1` might read it, as it does a
  # file, so only `Enumerable.slice/1` is asked.
  @spec classify(term) :: {:stream, Enumerable.t()} | {:collection, term}
  def classify(%Range{first: first, last: last, step: step} = range) when is_range(range) do
    empty? = if step > 0, do: first > last, else: first < last
    {:collection, if(empty?, do: [], else: dist(range))}
  end

  def classify({:integer, range}) when is_range(range), do: classify(range)

  def classify({:weighted, pairs}) when is_struct(pairs) or is_function(pairs),
    do: {:collection, {:weighted, items(pairs)}}

  def classify(%MapSet{map: map}) when is_map(map), do: wrap({:map, map, :keys})

  def classify(%module{} = items) when module not in [Range, MapSet] do
    case Enumerable.impl_for(items) && Enumerable.slice(items) do
      nil -> {:collection, items}
      {:ok, size, at} when is_function(at, 3) -> wrap({:indexed, size, &hd(at.(&1, 1, 1))})
      {:ok, size, at} when is_function(at, 2) -> wrap({:indexed, size, &hd(at.(&1, 1))})
      _ -> {:stream, items}
    end
  end

  def classify(reducer) when is_function(reducer, 2), do: {:stream, reducer}
  def classify(other), do: {:collection, other}

  defp wrap(collection), do: {:collection, :xorshift_collection.wrap(collection)}

  @spec expect!(term, String.t(), term) :: term
  def expect!(holds, what, got), do: holds || refuse!(what, got)

  @spec refuse!(String.t(), term) :: no_return
  def refuse!(what, got),
    do:
      raise(ArgumentError, "expected #{what}, got: #{:xorshift_print.abridged(got, &inspect/1)}")
end
