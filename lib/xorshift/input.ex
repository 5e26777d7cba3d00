defmodule Xorshift.Input do
  @moduledoc false
  # Converts Elixir's own enumerables, which are structs and functions, to terms that the Erlang
  # modules take. Any other term passes through, and they decide what it is.

  # Whether two arguments are a count and a collection, in that order. It is never true of both
  # orders, so a function that swaps its arguments on this guard can't loop.
  defguard is_count_first(first, second) when is_number(first) and not is_number(second)

  defguardp is_range(range)
            when is_struct(range, Range) and is_integer(range.first) and is_integer(range.last) and
                   is_integer(range.step) and range.step != 0

  defguardp is_empty(range)
            when (range.step > 0 and range.first > range.last) or
                   (range.step < 0 and range.first < range.last)

  # Weights in a list or a plain map need no conversion. They get clauses of their own, because a
  # pick from a few weights is so quick that the general path would slow it noticeably.
  defguardp is_plain(pairs) when is_list(pairs) or (is_map(pairs) and not is_struct(pairs))

  @spec dist(term) :: term
  def dist(%Range{first: first, last: last, step: 1}) when first <= last,
    do: {:integer, first, last}

  # An empty range is passed on as a collection to choose from, because the error for that shows the
  # whole range.
  def dist(%Range{first: first, last: last, step: step} = range)
      when is_range(range) and is_empty(range),
      do: {:choice, {:integer, first, last, step}}

  def dist(%Range{first: first, last: last, step: step}), do: {:integer, first, last, step}
  def dist({:integer, %Range{} = range}), do: dist(range)
  def dist({:weighted, pairs} = weights) when is_plain(pairs), do: weights
  def dist({name, items}) when name in [:choice, :weighted], do: {name, items(items)}
  def dist(other), do: other

  # Converts a collection. A stream is read here, once.
  @spec items(term) :: term
  def items(list) when is_list(list), do: list
  def items({:weighted, pairs} = weights) when is_plain(pairs), do: weights

  def items(%Range{first: first, last: last, step: 1})
      when is_integer(first) and is_integer(last) and first <= last,
      do: {:integer, first, last}

  def items(items), do: items(items, &Enum.to_list/1)

  # Converts a collection, and calls `read` on an enumerable that has no random access, such as a
  # stream or a file. The result of `read` is returned.
  @spec items(term, (Enumerable.t() -> term)) :: term
  def items(range, _) when is_range(range), do: if(is_empty(range), do: [], else: dist(range))
  def items({:integer, range}, read) when is_range(range), do: items(range, read)
  def items({:weighted, pairs}, _), do: {:weighted, items(pairs)}
  def items({:each, rows}, _) when length(rows) >= 0, do: {:each, Enum.map(rows, &items/1)}
  def items(%MapSet{map: map}, _) when is_map(map), do: :xorshift_elixir.set(map)

  # `Enumerable.count/1` might read the enumerable, as it does a file, so this calls only
  # `Enumerable.slice/1` to learn whether it has random access.
  def items(%module{} = items, read) when module not in [Range, MapSet] do
    case Enumerable.impl_for(items) && Enumerable.slice(items) do
      nil ->
        items

      {:ok, size, at} when is_function(at, 3) ->
        :xorshift_elixir.indexed(size, &hd(at.(&1, 1, 1)))

      {:ok, size, at} when is_function(at, 2) ->
        :xorshift_elixir.indexed(size, &hd(at.(&1, 1)))

      _ ->
        read.(items)
    end
  end

  def items(reducer, read) when is_function(reducer, 2), do: read.(reducer)
  def items(other, _), do: other

  @spec expect!(term, String.t(), term) :: term
  def expect!(holds, what, got), do: holds || refuse!(what, got)

  @spec refuse!(String.t(), term) :: no_return
  def refuse!(what, got),
    do:
      raise(ArgumentError, "expected #{what}, got: #{:xorshift_elixir.abridged(got, &inspect/1)}")
end
