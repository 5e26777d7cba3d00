defmodule Xorshift.Input do
  @moduledoc false
  # Turns ranges and enumerables into the terms that the Erlang modules take. Whatever is not
  # recognised passes through, for them to refuse.

  # A distribution that `dist/1` would leave as it is.
  defguard is_plain(dist) when is_atom(dist) or is_number(elem(dist, 1))

  @spec dist(term) :: term
  def dist(%Range{first: first, last: last, step: step}), do: {:integer, first, last, step}
  def dist({:integer, %Range{} = range}), do: dist(range)
  def dist({:weighted, pairs}), do: {:weighted, list(pairs)}
  def dist(other), do: other

  # As `dist/1`, for a distribution that will be drawn from many times.
  @spec prepared(term) :: term
  def prepared({:weighted, pairs}), do: :xorshift.weighted(list(pairs))
  def prepared(other), do: dist(other)

  @spec population(term) :: term
  def population(%Range{first: first, last: last, step: step})
      when is_integer(step) and is_integer(first) and is_integer(last) and
             ((step > 0 and first > last) or (step < 0 and first < last)),
      do: []

  def population(%Range{} = range), do: dist(range)
  def population({:integer, %Range{} = range}), do: population(range)
  def population(tuple) when is_tuple(tuple), do: dist(tuple)
  def population(other), do: list(other)

  @spec list(term) :: term
  def list(list) when is_list(list), do: list
  # The order of a map differs between runtimes, and for atom keys even between runs.
  def list(%MapSet{map: map}) when is_map(map), do: map |> Map.keys() |> Enum.sort()
  def list(%MapSet{} = damaged), do: damaged
  def list(map) when is_map(map) and not is_struct(map), do: Enum.sort(map)

  def list(%Range{} = range) do
    case population(range) do
      [] ->
        []

      {:integer, first, last, step} when div(last - first, step) < 50_000_000 ->
        Enum.to_list(range)

      # Too long for a list, or damaged: taking all of it raises the error that says so.
      other ->
        :xorshift.take_s(2 ** 64, other, :xorshift.seed_s(:default, 0))
    end
  end

  def list(function) when is_function(function) and not is_function(function, 2), do: function
  def list(other), do: if(Enumerable.impl_for(other), do: Enum.to_list(other), else: other)
end
