defmodule Xorshift.Generator do
  @moduledoc """
  Generators that advance in place.

  A generator is an opaque handle, so there is no state to thread through your code. Processes may
  share one: each call is atomic, and no word is lost or handed out twice. It gives the same numbers
  as a state of `Xorshift` from the same seed.

      iex> rng = Generator.new(:default, 42)
      iex> Generator.uniform(rng, 6)
      2
      iex> Generator.list(rng, {:uniform, 6}, 4)
      [3, 1, 6, 5]
      iex> inspect(rng)
      "#Xorshift.Generator<exsss>"

  A handle lives on one node, until the last process drops it. To store or send a position, use
  `export/1`. The examples here assume `alias Xorshift.Generator`.
  """

  alias Xorshift.{Input, Reservoir}
  require Input

  @enforce_keys [:algorithm, :resource]
  defstruct @enforce_keys

  @typedoc "A generator. Its fields are private; `:xorshift_generator` takes the same handles."
  @type t :: :xorshift_generator.t()

  @doc """
  Returns the `:default` generator for an integer seed, or one of an algorithm from the system's entropy.

  Keep the `export/1` of the second kind to replay a run.

      iex> Generator.new(42) |> Generator.uniform(1000)
      294
      iex> Generator.new(:xorshift128plus) |> Generator.uniform() < 1.0
      true
  """
  @spec new(integer | Xorshift.algorithm() | :default) :: t
  defdelegate new(seed_or_algorithm), to: :xorshift_generator

  @doc """
  Returns the generator for a seed. See `t:Xorshift.seed/0` for the seeds to avoid.

      iex> Generator.new(:xorshift128plus, [1, 2]) |> Generator.next()
      3
  """
  @spec new(Xorshift.algorithm() | :default, Xorshift.seed()) :: t
  defdelegate new(algorithm, seed), to: :xorshift_generator

  @doc """
  Returns a new generator at the position of a state, an exported seed or a text.

      iex> :rand.seed_s(:exsss, 42) |> Generator.from_state() |> Generator.uniform(1000)
      294
  """
  @spec from_state(Xorshift.state() | Xorshift.exported() | Xorshift.text()) :: t
  defdelegate from_state(state), to: :xorshift_generator

  @doc """
  Returns an immutable state at the generator's position.

      iex> Generator.new(:exsss, 42) |> Generator.to_state() == :rand.seed_s(:exsss, 42)
      true
  """
  @spec to_state(t) :: Xorshift.state()
  defdelegate to_state(generator), to: :xorshift_generator

  @doc """
  Returns the position in the form to store, as `Xorshift.export_seed_s/1` does.

      iex> Generator.new(:default, 42) |> Generator.export()
      {:exsss, [132629853624823445 | 67522330609774851]}
  """
  @spec export(t) :: Xorshift.exported()
  defdelegate export(generator), to: :xorshift_generator

  @doc """
  Returns the algorithm and the position as one line of ASCII, as `Xorshift.export_text_s/1` does.

      iex> Generator.new(:xorshift128plus, [1, 2]) |> Generator.export_text()
      "xs1-xorshift128plus-00000000000000010000000000000002-4613142b"
  """
  @spec export_text(t) :: String.t()
  defdelegate export_text(generator), to: :xorshift_generator

  @doc """
  Returns a generator at the same position that moves on its own.

      iex> rng = Generator.new(:default, 42)
      iex> copy = Generator.copy(rng)
      iex> Generator.next(rng) == Generator.next(copy)
      true
  """
  @spec copy(t) :: t
  defdelegate copy(generator), to: :xorshift_generator

  @doc """
  Returns a `:rand` state that draws from this very generator, for code that knows only `:rand`.

  Unlike other states it is mutable: each draw from it moves the generator.

      iex> rng = Generator.new(:xorshift128plus, [1, 2])
      iex> :rand.seed(Generator.as_rand(rng))
      iex> :rand.uniform()
      iex> Generator.next(rng)
      8388645
  """
  @spec as_rand(t) :: Xorshift.state()
  defdelegate as_rand(generator), to: :xorshift_generator

  @doc """
  Returns the next raw word, of 58 or 64 bits.

      iex> Generator.new(:default, 42) |> Generator.next()
      105846883643999293
  """
  @spec next(t) :: non_neg_integer
  defdelegate next(generator), to: :xorshift_generator

  @doc """
  Draws a float from 0.0 up to but not including 1.0, as `:rand.uniform/0` does.

      iex> Generator.new(:default, 42) |> Generator.uniform()
      0.3672301478324621
  """
  @spec uniform(t) :: float
  defdelegate uniform(generator), to: :xorshift_generator

  @doc """
  Draws an integer from 1 to `n`, as `:rand.uniform/1` does.

      iex> Generator.new(:default, 42) |> Generator.uniform(1000)
      294
  """
  @spec uniform(t, pos_integer) :: pos_integer
  defdelegate uniform(generator, n), to: :xorshift_generator

  @doc """
  Draws a float above 0.0 and below 1.0, as `:rand.uniform_real/0` does.

      iex> Generator.new(:default, 42) |> Generator.uniform_real()
      0.36723014783246216
  """
  @spec uniform_real(t) :: float
  defdelegate uniform_real(generator), to: :xorshift_generator

  @doc """
  Draws from the standard normal distribution, as `:rand.normal/0` does.

      iex> Generator.new(:default, 42) |> Generator.normal()
      0.5838885427196223
  """
  @spec normal(t) :: float
  defdelegate normal(generator), to: :xorshift_generator

  @doc """
  Draws from a normal distribution. The second parameter is the variance, and may be 0.

      iex> Generator.new(:default, 42) |> Generator.normal(100, 225)
      108.75832814079433
  """
  @spec normal(t, number, number) :: float
  defdelegate normal(generator, mean, variance), to: :xorshift_generator

  @doc """
  Draws `count` bytes, as `:rand.bytes/1` does.

      iex> Generator.new(:default, 42) |> Generator.bytes(4)
      <<120, 11, 46, 12>>
  """
  @spec bytes(t, non_neg_integer) :: binary
  defdelegate bytes(generator, count), to: :xorshift_generator

  @doc """
  Moves the generator 2^64 words ahead, or 2^512 with 1024 bits of state, and returns it.

      iex> Generator.new(:default, 42) |> Generator.jump() |> Generator.uniform(1000)
      942
  """
  @spec jump(t) :: t
  defdelegate jump(generator), to: :xorshift_generator

  @doc """
  Moves the generator by any number of words, and returns it. A negative number goes back.

      iex> rng = Generator.new(:default, 42)
      iex> word = Generator.next(rng)
      iex> rng |> Generator.advance(-1) |> Generator.next() == word
      true
  """
  @spec advance(t, integer) :: t
  defdelegate advance(generator, steps), to: :xorshift_generator

  @doc """
  Returns a new generator `index` jumps ahead, as `Xorshift.substream/2` does. The old one stays.

      iex> rng = Generator.new(:default, 42)
      iex> for i <- 0..2, do: rng |> Generator.substream(i) |> Generator.uniform(1000)
      [294, 942, 493]
  """
  @spec substream(t, non_neg_integer) :: t
  defdelegate substream(generator, index), to: :xorshift_generator

  @doc """
  Returns a new generator, hashed from this position and a key. The old one stays.

      iex> world = Generator.new(:default, 42)
      iex> world |> Generator.derive("weather") |> Generator.uniform(1000)
      630
  """
  @spec derive(t, Xorshift.key()) :: t
  defdelegate derive(generator, key), to: :xorshift_generator

  @doc """
  Draws one value from a distribution.

      iex> Generator.new(:default, 42) |> Generator.draw({:exponential, 2})
      1.0404383222999007
  """
  @spec draw(t, :xorshift.real_dist()) :: float
  @spec draw(t, :xorshift.positive_dist()) :: float
  @spec draw(t, Xorshift.other_dist()) :: term
  def draw(generator, dist), do: :xorshift_generator.draw(generator, Input.dist(dist))

  @doc """
  Draws a list of the values that `count` calls of `draw/2` would give.

      iex> Generator.new(:default, 42) |> Generator.list({:multinomial, 10, [1, 1, 2]}, 2)
      [[2, 0, 8], [4, 3, 3]]
  """
  @spec list(t, :xorshift.real_dist(), non_neg_integer) :: [float]
  @spec list(t, :xorshift.positive_dist(), non_neg_integer) :: [float]
  @spec list(t, Xorshift.other_dist(), non_neg_integer) :: list
  def list(generator, dist, count),
    do: :xorshift_generator.list(generator, Input.dist(dist), count)

  @doc """
  As `list/3`, packed little-endian: `u64` words, `s64` integers, `f64` floats or `u8` booleans.

  The option `:type` is `:f32` for floats, or one of `:u8` to `:s32` for integers.

      iex> rng = Generator.new(:default, 42)
      iex> <<x::float-32-little>> = Generator.binary(rng, :uniform, 1, type: :f32)
      iex> x
      0.3672301471233368
  """
  @spec binary(t, :xorshift.real_dist(), non_neg_integer) :: binary
  @spec binary(t, :xorshift.positive_dist(), non_neg_integer) :: binary
  @spec binary(t, Xorshift.other_dist(), non_neg_integer) :: binary
  @spec binary(t, :xorshift.real_dist(), non_neg_integer, :xorshift.binary_options()) :: binary
  @spec binary(t, :xorshift.positive_dist(), non_neg_integer, :xorshift.binary_options()) ::
          binary
  @spec binary(t, Xorshift.other_dist(), non_neg_integer, :xorshift.binary_options()) :: binary
  def binary(generator, dist, count, options \\ []),
    do: :xorshift_generator.binary(generator, Input.dist(dist), count, options)

  @doc """
  Draws a string of `length` characters from an alphabet. It is not for secrets.

      iex> Generator.new(:default, 42) |> Generator.string(:hex, 8)
      "5e0ed9dc"
  """
  @spec string(t, Xorshift.alphabet(), non_neg_integer) :: String.t()
  def string(generator, alphabet, length),
    do: :xorshift_generator.string(generator, Input.items(alphabet), length)

  @doc """
  Returns an endless lazy stream of draws. The generator moves by just the values that are taken.

      iex> dice = Generator.new(:default, 42) |> Generator.stream(1..6)
      iex> {Enum.take(dice, 3), Enum.take(dice, 3)}
      {[3, 6, 1], [6, 5, 4]}
  """
  @spec stream(t, :xorshift.real_dist()) :: Enumerable.t()
  @spec stream(t, :xorshift.positive_dist()) :: Enumerable.t()
  @spec stream(t, Xorshift.other_dist()) :: Enumerable.t()
  def stream(generator, dist) do
    # Bad arguments are refused here, and not where the stream is first used.
    [] = :xorshift_generator.list(generator, :word, 0)
    dist = :xorshift_elixir.prepare(Input.dist(dist))
    Stream.repeatedly(fn -> :xorshift_generator.draw(generator, dist) end)
  end

  @doc """
  Shuffles a collection, as `Xorshift.shuffle_s/2` does.

      iex> Generator.new(:default, 42) |> Generator.shuffle(1..5)
      [2, 5, 3, 1, 4]
  """
  @spec shuffle(t, Xorshift.items()) :: list
  def shuffle(generator, items),
    do: :xorshift_generator.shuffle(generator, Input.items(items))

  @doc """
  Shuffles a collection in the order of OTP 29, as `Xorshift.rand_shuffle_s/2` does.

      iex> Generator.new(42) |> Generator.rand_shuffle(1..6)
      [3, 2, 1, 6, 4, 5]
  """
  @spec rand_shuffle(t, Xorshift.items()) :: list
  def rand_shuffle(generator, items),
    do: :xorshift_generator.rand_shuffle(generator, Input.items(items))

  @doc """
  Picks one item of a collection, as `Xorshift.choice_s/2` does.

      iex> Generator.new(42) |> Generator.choice([:rock, :paper, :scissors])
      :paper
  """
  @spec choice(t, Xorshift.items()) :: term
  def choice(generator, items), do: :xorshift_generator.choice(generator, Input.items(items))

  @doc """
  Takes `count` elements of any enumerable in one pass, as `Xorshift.reservoir_s/3` does.

  The generator moves once, when the first element comes. An error after that doesn't move it back.

      iex> Generator.new(42) |> Generator.reservoir(Stream.map(1..1000, &(&1 * &1)), 3)
      [19600, 167281, 729]
  """
  @spec reservoir(t, Xorshift.items(), non_neg_integer) :: list
  @spec reservoir(t, non_neg_integer, Xorshift.items()) :: list
  def reservoir(generator, enumerable, count) when Input.is_count_first(enumerable, count),
    do: reservoir(generator, count, enumerable)

  def reservoir(generator, enumerable, count) do
    # Bad arguments are refused before the enumerable is opened, which may have effects.
    [] = :xorshift_generator.take(generator, [], count)
    elem(Reservoir.sample(enumerable, count, nil, fn -> {bytes(generator, 32), nil} end), 0)
  end

  @doc """
  Takes `count` elements without replacement, as `Xorshift.take_s/3` does.

      iex> Generator.new(:default, 42) |> Generator.take(1..49, 6)
      [18, 45, 3, 2, 42, 30]
  """
  @spec take(t, Xorshift.population(), non_neg_integer) :: list
  @spec take(t, non_neg_integer, Xorshift.population()) :: list
  def take(generator, from, count) when Input.is_count_first(from, count),
    do: take(generator, count, from)

  def take(generator, from, count),
    do: :xorshift_generator.take(generator, Input.items(from), count)

  defimpl Inspect do
    def inspect(%{algorithm: algorithm}, _options), do: "#Xorshift.Generator<#{algorithm}>"
  end
end
