defmodule Xorshift.Items do
  @moduledoc false
  # Enumerables as things to pick from, by position where that spares listing them.

  @type fetch :: ([non_neg_integer] -> list)

  defguard is_range(range)
           when is_struct(range, Range) and is_integer(range.first) and is_integer(range.last) and
                  is_integer(range.step) and range.step != 0

  # The size, and a function from positions to elements, if there is a better way than a list.
  @spec view(term) :: {non_neg_integer, fetch} | nil
  def view(range) when is_range(range),
    do: {Range.size(range), &Enum.map(&1, fn index -> range.first + index * range.step end)}

  def view(%MapSet{map: map}) when is_map(map),
    do: {map_size(map), &:xorshift_order.at(&1, map, :keys)}

  def view(%module{} = items) when module not in [Range, MapSet] do
    # A slice of one argument only lists the elements.
    case Enumerable.impl_for(items) && Enumerable.slice(items) do
      {:ok, size, slice} when not is_function(slice, 1) ->
        {size, &Enum.map(&1, fn index -> Enum.at(items, index) end)}

      _ ->
        nil
    end
  end

  def view(_other), do: nil

  # The elements in their order. Whatever is no enumerable passes through, for Erlang to refuse.
  @spec list(term) :: term
  def list(plain) when is_list(plain) or is_tuple(plain), do: plain
  # The order of a map differs between runtimes, and for atom keys even between runs.
  def list(%MapSet{map: map}) when is_map(map), do: :xorshift_order.sorted(map, :keys)
  def list(map) when is_map(map) and not is_struct(map), do: :xorshift_order.sorted(map, :pairs)

  def list(other) do
    if enumerable?(other) do
      expect_room_if_sized(other, :all)
      Enum.to_list(other)
    else
      other
    end
  end

  @spec enumerable?(term) :: boolean
  def enumerable?(range) when is_range(range), do: true
  def enumerable?(%MapSet{} = set), do: match?(%{map: %{}}, set)
  def enumerable?(%{__struct__: module}) when module in [Range, MapSet], do: false
  def enumerable?(function) when is_function(function), do: is_function(function, 2)
  def enumerable?(other), do: Enumerable.impl_for(other) != nil

  # As `expect_room/2` for up to `most` elements, if the enumerable knows its size.
  @spec expect_room_if_sized(Enumerable.t(), non_neg_integer | :all) :: :ok
  def expect_room_if_sized(list, _most) when is_list(list), do: :ok

  def expect_room_if_sized(items, most) do
    case Enumerable.count(items) do
      {:ok, size} -> expect_room(items, if(most == :all, do: size, else: min(most, size)))
      {:error, _} -> :ok
    end
  end

  # Raises unless `count` elements can be listed. The VM would abort where it ran out of memory.
  @spec expect_room(Enumerable.t(), term) :: :ok
  def expect_room(items, count) when is_integer(count) and count > 10_000 do
    words =
      case not is_struct(items, MapSet) and view(items) do
        {size, fetch} when size > 0 -> min(div(:erlang.external_size(hd(fetch.([0]))), 8), 32)
        _ -> 0
      end

    # The list, and the reversed one that it is made from.
    :xorshift_items.room(count, words + 4)
  end

  def expect_room(_items, _count), do: :ok
end
