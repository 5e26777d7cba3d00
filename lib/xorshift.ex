defmodule Xorshift do
  @moduledoc """
  The functions of `:rand`, with the same numbers, plus bulk draws and moves of any distance.

  A state is an immutable `{handler, alg_state}` that `:rand` takes too. Functions without `_s` use
  the state in the process dictionary, which `:rand`, `Enum.random/1` and `Enum.shuffle/1` share.
  For a generator that advances in place, see `Xorshift.Generator`.

      iex> state = Xorshift.seed_s(:xorshift116plus, 42)
      iex> {dice, state} = Xorshift.list_s({:uniform, 6}, 5, state)
      iex> dice
      [2, 2, 4, 1, 6]
      iex> state |> :rand.uniform_s() |> elem(0)
      0.21447681349298653

  The functions that `:rand` has too, and the shuffles, take a state of any algorithm. The others
  need an `t:algorithm/0`.

  Bad input raises `ArgumentError`, and too large a request `SystemLimitError`. A bad list seed
  raises `ErlangError` with the reason that `:rand` gives.
  """

  alias Xorshift.Input
  require Input

  @typedoc "An algorithm that every function supports."
  @type algorithm :: :xorshift.algorithm()
  @typedoc "An integer, a list of integers, a tuple of three, or a binary."
  @type seed :: :xorshift.seed()
  @type state :: :xorshift.state()
  @typedoc "A position in a stream, in the form to store."
  @type exported :: :xorshift.exported()
  @typedoc "A range, or one of the [distributions](distributions.md)."
  @type dist :: :xorshift.dist() | Range.t()
  @typedoc "Any enumerable, or `{:weighted, pairs}` with an enumerable of `{value, weight}`."
  @type population :: Enumerable.t() | {:weighted, Enumerable.t()} | :xorshift.population()

  @doc """
  As `seed_s/1`, and puts the state in the process dictionary.

      iex> Xorshift.seed({:xorshift128plus, [1, 2]})
      iex> Xorshift.export_seed()
      {:xorshift128plus, [1, 2]}
  """
  @spec seed(atom | state | exported) :: state
  defdelegate seed(from), to: :xorshift

  @doc """
  As `seed_s/2`, and puts the state in the process dictionary, where `:rand` draws from it too.

      iex> Xorshift.seed(:xorshift128plus, 42)
      iex> :rand.uniform(1000)
      705
  """
  @spec seed(atom, seed) :: state
  defdelegate seed(algorithm, seed), to: :xorshift

  @doc """
  Returns a state from an algorithm's name and the system's entropy, or from an exported seed.

  It also takes a state, and what `:rand.export_seed/0` returns for our states.

      iex> state = Xorshift.seed_s({:xorshift128plus, [1, 2]})
      iex> Xorshift.uniform_s(1000, state) |> elem(0)
      4
  """
  @spec seed_s(atom | state | exported) :: state
  defdelegate seed_s(from), to: :xorshift

  @doc """
  Returns the state for a seed. `:default` stands for `:exsss`.

      iex> state = Xorshift.seed_s(:xorshift116plus, "level-7")
      iex> Xorshift.uniform_s(1000, state) |> elem(0)
      547
  """
  @spec seed_s(atom, seed) :: state
  defdelegate seed_s(algorithm, seed), to: :xorshift

  @doc """
  Exports the state in the process dictionary, or returns `:undefined` if there is none.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.export_seed()
      {:exsp, [132629853624823445 | 67522330609774851]}
  """
  @spec export_seed() :: exported | :undefined
  defdelegate export_seed(), to: :xorshift

  @doc """
  Returns the position of a state in the form to store, which every later release reads.

  `:xorshift116starstar` is exported as `:exsss` and `:xorshift116plus` as `:exsp`, so that `:rand`
  alone can continue the stream.

      iex> Xorshift.seed_s(:xorshift128plus, 42) |> Xorshift.export_seed_s()
      {:xorshift128plus, [13679457532755275413, 2949826092126892291]}
  """
  @spec export_seed_s(state) :: exported
  defdelegate export_seed_s(state), to: :xorshift

  @doc """
  As `jump/1`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.jump()
      iex> Xorshift.uniform(1000)
      690
  """
  @spec jump() :: state
  defdelegate jump(), to: :xorshift

  @doc """
  Moves 2^64 words ahead, or 2^512 with 1024 bits of state.

      iex> Xorshift.seed_s(:xorshift116plus, 42) |> Xorshift.jump() |> Xorshift.export_seed_s()
      {:exsp, [191001638507602019 | 34679036167824359]}
  """
  @spec jump(state) :: state
  defdelegate jump(state), to: :xorshift

  @doc """
  Moves by any number of words. A negative number goes back.

      iex> state = Xorshift.advance(1, Xorshift.seed_s(:xorshift128plus, [1, 2]))
      iex> Xorshift.draw_s(:word, state) |> elem(0)
      8388645
  """
  @spec advance(integer, state) :: state
  defdelegate advance(steps, state), to: :xorshift

  @doc """
  Returns the state `index` jumps ahead, in O(log index). Substreams never overlap.

  The index must be below 2^52 with 116 bits of state, 2^64 with 128, and 2^512 with 1024.

      iex> state = Xorshift.seed_s(:exsss, 42)
      iex> Xorshift.substream(2, state) == state |> :rand.jump() |> :rand.jump()
      true
  """
  @spec substream(non_neg_integer, state) :: state
  defdelegate substream(index, state), to: :xorshift

  @doc """
  Returns a new stream, hashed from this position and a key.

      iex> weather = Xorshift.derive("weather", Xorshift.seed_s(:xorshift116plus, 42))
      iex> Xorshift.uniform_s(1000, weather) |> elem(0)
      196
  """
  @spec derive(binary | integer, state) :: state
  defdelegate derive(key, state), to: :xorshift

  @doc """
  As `uniform_s/1`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.uniform()
      0.0069907282017194206
  """
  @spec uniform() :: float
  defdelegate uniform(), to: :xorshift_single

  @doc """
  As `uniform_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.uniform(6)
      2
  """
  @spec uniform(pos_integer) :: pos_integer
  defdelegate uniform(n), to: :xorshift_single

  @doc """
  Draws a float from 0.0 up to but not including 1.0, in steps of 2^-53.

      iex> Xorshift.seed_s(:xorshift116plus, 42) |> Xorshift.uniform_s() |> elem(0)
      0.0069907282017194206
  """
  @spec uniform_s(state) :: {float, state}
  defdelegate uniform_s(state), to: :xorshift_single

  @doc """
  Draws an integer from 1 to `n`.

      iex> Xorshift.uniform_s(2 ** 70, Xorshift.seed_s(:xorshift116plus, 42)) |> elem(0)
      223334051369942685824
  """
  @spec uniform_s(pos_integer, state) :: {pos_integer, state}
  defdelegate uniform_s(n, state), to: :xorshift_single

  @doc """
  As `uniform_real_s/1`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.uniform_real()
      0.0069907282017194735
  """
  @spec uniform_real() :: float
  defdelegate uniform_real(), to: :xorshift_single

  @doc """
  Draws a float above 0.0 and below 1.0, with all 53 bits random however small it is.

      iex> Xorshift.seed_s(:xorshift116plus, 42) |> Xorshift.uniform_real_s() |> elem(0)
      0.0069907282017194735
  """
  @spec uniform_real_s(state) :: {float, state}
  defdelegate uniform_real_s(state), to: :xorshift_single

  @doc """
  As `normal_s/1`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.normal()
      0.008270514820335877
  """
  @spec normal() :: float
  defdelegate normal(), to: :xorshift_single

  @doc """
  As `normal_s/3`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.normal(100, 225)
      100.12405772230504
  """
  @spec normal(number, number) :: float
  defdelegate normal(mean, variance), to: :xorshift

  @doc """
  Draws from the standard normal distribution.

      iex> Xorshift.seed_s(:xorshift116plus, 42) |> Xorshift.normal_s() |> elem(0)
      0.008270514820335877
  """
  @spec normal_s(state) :: {float, state}
  defdelegate normal_s(state), to: :xorshift_single

  @doc """
  Draws from a normal distribution. The second parameter is the variance, and may be 0.

      iex> Xorshift.normal_s(100, 225, Xorshift.seed_s(:xorshift116plus, 42)) |> elem(0)
      100.12405772230504
  """
  @spec normal_s(number, number, state) :: {float, state}
  defdelegate normal_s(mean, variance, state), to: :xorshift

  @doc """
  As `bytes_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.bytes(4)
      <<7, 40, 147, 212>>
  """
  @spec bytes(non_neg_integer) :: binary
  defdelegate bytes(count), to: :xorshift

  @doc """
  Draws `count` bytes. As in `:rand`, two calls don't give the bytes of one longer call.

      iex> Xorshift.bytes_s(4, Xorshift.seed_s(:xorshift116plus, 42)) |> elem(0)
      <<7, 40, 147, 212>>
  """
  @spec bytes_s(non_neg_integer, state) :: {binary, state}
  defdelegate bytes_s(count, state), to: :xorshift

  @doc """
  Draws one value from a distribution.

      iex> Xorshift.draw_s({:poisson, 20}, Xorshift.seed_s(:xorshift116plus, 42)) |> elem(0)
      13
  """
  @spec draw_s(dist, state) :: {term, state}
  def draw_s(%Range{first: first, last: last, step: 1}, state),
    do: :xorshift_single.integer_s(first, last, state)

  def draw_s(dist, state) when Input.is_plain(dist), do: :xorshift_single.draw_s(dist, state)
  def draw_s(dist, state), do: :xorshift_single.draw_s(Input.dist(dist), state)

  @doc """
  Draws a list of the values that `count` calls of `draw_s/2` would give.

      iex> Xorshift.list_s(0..100//10, 4, Xorshift.seed_s(:xorshift116plus, 42)) |> elem(0)
      [0, 90, 100, 10]
  """
  @spec list_s(dist, non_neg_integer, state) :: {list, state}
  def list_s(dist, count, state), do: :xorshift.list_s(Input.dist(dist), count, state)

  @doc """
  As `list_s/3`, packed little-endian: `u64` words, `s64` integers, `f64` floats or `u8` booleans.

  The option `type: :f32` rounds floats to single precision.

      iex> Xorshift.binary_s({:bernoulli, 0.5}, 4, Xorshift.seed_s(:exsss, 42)) |> elem(0)
      <<1, 0, 1, 0>>
  """
  @spec binary_s(dist, non_neg_integer, state, :xorshift.binary_options()) :: {binary, state}
  def binary_s(dist, count, state, options \\ []),
    do: :xorshift.binary_s(Input.dist(dist), count, state, options)

  @doc """
  Returns the endless stream of values that follow a state. Each pass gives the same ones.

      iex> Xorshift.stream_s(1..6, Xorshift.seed_s(:xorshift116plus, 42)) |> Enum.take(3)
      [1, 6, 6]
  """
  @spec stream_s(dist, state) :: Enumerable.t()
  def stream_s(dist, state) do
    dist = Input.prepared(dist)
    {[], state} = :xorshift.list_s(dist, 0, state)
    Stream.unfold(state, &:xorshift.draw_s(dist, &1))
  end

  @doc """
  As `shuffle_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift116plus, 42)
      iex> Xorshift.shuffle(1..5)
      [1, 5, 2, 4, 3]
  """
  @spec shuffle(Enumerable.t()) :: list
  def shuffle(enumerable), do: :xorshift.shuffle(Input.list(enumerable))

  @doc """
  Shuffles an enumerable. The order for a seed is the same in every release and on every runtime.

  Maps and sets are sorted first, since their own order changes with the runtime.

      iex> Xorshift.shuffle_s(1..5, Xorshift.seed_s(:xorshift116plus, 42)) |> elem(0)
      [1, 5, 2, 4, 3]
  """
  @spec shuffle_s(Enumerable.t(), state) :: {list, state}
  def shuffle_s(enumerable, state), do: :xorshift.shuffle_s(Input.list(enumerable), state)

  @doc """
  Takes `count` elements without replacement, or all of them, shuffled, if there are fewer.

  A range costs O(`count`) whatever its size. A value of weight 0 is never taken.

      iex> state = Xorshift.seed_s(:xorshift116plus, 42)
      iex> Xorshift.take_s(2, 1..1_000_000_000_000, state) |> elem(0)
      [6990728202, 845643792900]
      iex> Xorshift.take_s(2, {:weighted, ann: 5, bo: 1, cy: 1}, state) |> elem(0)
      [:cy, :bo]
  """
  @spec take_s(non_neg_integer, population, state) :: {list, state}
  def take_s(count, from, state), do: :xorshift.take_s(count, Input.population(from), state)

  @doc """
  Prepares a weighted choice from `{value, weight}` pairs. Each draw from it then costs O(1).

      iex> loot = Xorshift.weighted(sword: 1, coin: 3)
      iex> Xorshift.list_s(loot, 5, Xorshift.seed_s(:xorshift116plus, 42)) |> elem(0)
      [:coin, :coin, :coin, :coin, :coin]
  """
  @spec weighted(Enumerable.t()) :: :xorshift.weighted()
  def weighted(pairs), do: :xorshift.weighted(Input.list(pairs))

  @doc """
  Returns the instruction set that bulk draws use on this machine. All give the same values.

      iex> Xorshift.vector_path() in [:avx512, :avx2, :portable, :scalar]
      true
  """
  @spec vector_path() :: :avx512 | :avx2 | :portable | :scalar
  defdelegate vector_path(), to: :xorshift
end
