defmodule Xorshift.Parallel do
  @moduledoc """
  Parallel work whose result doesn't depend on how many tasks run at once.

  Each item gets a stream of its own: a generator if the source is a generator, and a state if it is
  a state. The source does not move.

  Give each batch a name, with the option `key:`. Item `i`, counted from 0, then gets the stream
  that `Xorshift.derive/2` gives for the key `{key, i}`. So batches with different keys, nested calls
  and the source itself don't overlap.

      iex> rng = Xorshift.Generator.new(:default, 42)
      iex> roll = fn sides, rng -> Xorshift.Generator.uniform(rng, sides) end
      iex> for day <- 1..2, do: Xorshift.Parallel.map([6, 20, 100], rng, roll, key: {:day, day})
      [[5, 2, 94], [6, 20, 10]]

  Without a key, item `i` gets substream `i`. Use that for one batch only: substream 0 is the source's
  own stream, a second batch after some draws from the source repeats the first batch's numbers, and
  so does a nested map.
  """

  import Xorshift.Input, only: [expect!: 3]
  alias Xorshift.Generator

  @type source :: Generator.t() | Xorshift.state()

  @doc """
  Calls `fun` with each item and its stream through `Task.async_stream/3`.

  It takes that function's options, and `:key`.

  The source's position is read at once, although the stream is lazy.

      iex> state = Xorshift.seed_s(:default, 42)
      iex> roll = fn sides, state -> Xorshift.uniform_s(sides, state) |> elem(0) end
      iex> Xorshift.Parallel.async_stream([6, 20, 100], state, roll) |> Enum.to_list()
      [ok: 2, ok: 2, ok: 93]
  """
  @spec async_stream(Enumerable.t(), source, (term, source -> term), keyword) :: Enumerable.t()
  def async_stream(enumerable, source, fun, options \\ []) do
    expect!(Enumerable.impl_for(enumerable), "an enumerable", enumerable)
    expect!(is_function(fun, 2), "a function of an item and its stream", fun)
    expect!(Keyword.keyword?(options), "a keyword list of options", options)
    stream = streams(source, Keyword.fetch(options, :key))
    options = Keyword.delete(options, :key)
    # A bad key is refused here, and not in a task.
    _ = stream.(0)

    enumerable
    |> Stream.with_index()
    |> Task.async_stream(fn {item, index} -> fun.(item, stream.(index)) end, options)
  end

  @doc """
  Calls `fun` with each item and its stream in parallel, and returns the results in order.

  It takes the options of `async_stream/4`, but has no timeout by default.

      iex> rng = Xorshift.Generator.new(:default, 42)
      iex> Xorshift.Parallel.map([6, 20, 100], rng, &Xorshift.Generator.uniform(&2, &1))
      [2, 2, 93]
  """
  @spec map(Enumerable.t(), source, (term, source -> result), keyword) :: [result]
        when result: term
  def map(enumerable, source, fun, options \\ []) do
    expect!(Keyword.keyword?(options), "a keyword list of options", options)
    options = [timeout: :infinity] |> Keyword.merge(options) |> Keyword.put(:ordered, true)

    Enum.map(async_stream(enumerable, source, fun, options), fn
      {:ok, result} -> result
      {:exit, reason} -> exit(reason)
    end)
  end

  defp streams(%Generator{} = generator, key) do
    start = Generator.copy(generator)

    case key do
      {:ok, key} -> &Generator.derive(start, {key, &1})
      :error -> &Generator.substream(start, &1)
    end
  end

  defp streams(state, key) do
    start = Xorshift.substream(0, state)

    case key do
      {:ok, key} -> &Xorshift.derive({key, &1}, start)
      :error -> &Xorshift.substream(&1, start)
    end
  end
end
