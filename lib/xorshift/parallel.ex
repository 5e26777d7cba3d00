defmodule Xorshift.Parallel do
  @moduledoc """
  Parallel work whose result doesn't depend on how many tasks run at once.

  Item `i`, counted from 0, gets substream `i` of the source: a generator if the source is a
  generator, and a state if it is a state. The source does not move, and substream 0 starts where
  it stands. For a second batch that differs from the first, derive another source.
  """

  import Xorshift.Input, only: [expect!: 3]
  alias Xorshift.Generator

  @type source :: Generator.t() | Xorshift.state()

  @doc """
  Calls `fun` with each item and its substream through `Task.async_stream/3`, and takes its options.

  The source's position is read at once, although the stream is lazy.

      iex> state = Xorshift.seed_s(:default, 42)
      iex> roll = fn sides, state -> Xorshift.uniform_s(sides, state) |> elem(0) end
      iex> Xorshift.Parallel.async_stream([6, 20, 100], state, roll) |> Enum.to_list()
      [ok: 2, ok: 2, ok: 93]
  """
  @spec async_stream(Enumerable.t(), source, (term, source -> term), keyword) :: Enumerable.t()
  def async_stream(enumerable, source, fun, options \\ []) do
    substream = substreams(source)
    expect!(Enumerable.impl_for(enumerable), "an enumerable", enumerable)
    expect!(is_function(fun, 2), "a function of an item and its substream", fun)
    expect!(Keyword.keyword?(options), "a keyword list of options", options)

    enumerable
    |> Stream.with_index()
    |> Task.async_stream(fn {item, index} -> fun.(item, substream.(index)) end, options)
  end

  @doc """
  As `async_stream/4`, but returns the list of results, in order. There is no default timeout.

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

  defp substreams(%Generator{} = generator) do
    start = Generator.copy(generator)
    &Generator.substream(start, &1)
  end

  defp substreams(state) do
    start = Xorshift.substream(0, state)
    &Xorshift.substream(&1, start)
  end
end
