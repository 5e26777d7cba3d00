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

  Without a key, item `i` gets substream `i`. Use that for one batch only. Substream 0 is the
  source's own stream. A second batch would repeat numbers of the first, even after some draws from
  the source, and so would a nested map.
  """

  import Xorshift.Input, only: [expect!: 3]
  alias Xorshift.{Generator, Options}

  @type source :: Generator.t() | Xorshift.state()

  @doc """
  Calls `fun` with each item and its stream through `Task.async_stream/3`.

  It takes that function's options, `:key` and `:seed_rand`, and refuses any other. With
  `seed_rand: true` each task also seeds `:rand`, for code that calls `:rand` directly. That seed is
  an `:exsss` state, and deriving it from the item's stream does not move the stream.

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
    {ours, options} = options |> check!() |> Keyword.split([:key, :seed_rand])
    stream = streams(source, Keyword.fetch(ours, :key))
    seed_rand? = ours[:seed_rand]
    # A bad key is refused here, and not in a task.
    _ = stream.(0)

    work = fn {item, index} ->
      own = stream.(index)
      _ = if seed_rand?, do: seed_rand(own)
      fun.(item, own)
    end

    enumerable |> Stream.with_index() |> Task.async_stream(work, options)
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
    options =
      [timeout: :infinity] |> Keyword.merge(check!(options)) |> Keyword.put(:ordered, true)

    Enum.map(async_stream(enumerable, source, fun, options), fn
      {:ok, result} -> result
      {:exit, reason} -> exit(reason)
    end)
  end

  defp check!(options) do
    Options.check!(options,
      key: :any,
      max_concurrency: {"an integer of 1 or more", &(is_integer(&1) and &1 >= 1)},
      on_timeout: [:exit, :kill_task],
      ordered: Options.flag(),
      seed_rand: Options.flag(),
      timeout: {"milliseconds or :infinity", &(&1 == :infinity or (is_integer(&1) and &1 >= 0))},
      zip_input_on_exit: Options.flag()
    )
  end

  defp seed_rand(%Generator{} = generator) do
    bytes = generator |> Generator.derive({__MODULE__, :rand}) |> Generator.bytes(28)
    :rand.seed(Xorshift.seed_s(:exsss, bytes))
  end

  defp seed_rand(state), do: seed_rand(Generator.from_state(state))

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
