defmodule Xorshift.Generator do
  @moduledoc """
  Random number generators that advance in place, so there is no state to thread through your code.

  Make one with `new/2`, and pass it to `draw/2`, `list/3`, `choice/2` or any other function here:

      iex> rng = Generator.new(:default, 42)
      iex> Generator.uniform(rng, 6)
      2
      iex> Generator.list(rng, {:uniform, 6}, 4)
      [3, 1, 6, 5]
      iex> inspect(rng)
      "#Xorshift.Generator<exsss>"

  A generator is an opaque handle. Processes may share one: each call is atomic, and no part of the
  stream is skipped or used twice. It gives the same numbers as the functions of `Xorshift` do from
  the same seed.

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
  Returns a generator for an integer seed, or for an algorithm's name.

  An integer seeds the `:default` algorithm. Given an algorithm's name, it takes a seed from the
  system's entropy. To replay such a run, save the result of `export/1` before the first draw.

      iex> Generator.new(42) |> Generator.uniform(1000)
      294
      iex> Generator.new(:xorshift128plus) |> Generator.uniform() < 1.0
      true
  """
  @doc group: "Seeding and saving"
  @spec new(integer | Xorshift.algorithm() | :default) :: t
  defdelegate new(seed_or_algorithm), to: :xorshift_generator

  @doc """
  Returns the generator for a seed. See `t:Xorshift.seed/0` for the seeds to avoid.

      iex> Generator.new(:xorshift128plus, [1, 2]) |> Generator.next()
      3
  """
  @doc group: "Seeding and saving"
  @spec new(Xorshift.algorithm() | :default, Xorshift.seed()) :: t
  defdelegate new(algorithm, seed), to: :xorshift_generator

  @doc """
  Returns a new generator at the position of a state, an exported seed or a text.

      iex> :rand.seed_s(:exsss, 42) |> Generator.from_state() |> Generator.uniform(1000)
      294
  """
  @doc group: "Seeding and saving"
  @spec from_state(Xorshift.state() | Xorshift.exported() | Xorshift.text()) :: t
  defdelegate from_state(state), to: :xorshift_generator

  @doc """
  Returns an immutable state at the generator's position.

      iex> Generator.new(:exsss, 42) |> Generator.to_state() == :rand.seed_s(:exsss, 42)
      true
  """
  @doc group: "Seeding and saving"
  @spec to_state(t) :: Xorshift.state()
  defdelegate to_state(generator), to: :xorshift_generator

  @doc """
  Returns the generator's position as a term to store, as `Xorshift.export_seed_s/1` does.

      iex> Generator.new(:default, 42) |> Generator.export()
      {:exsss, [132629853624823445 | 67522330609774851]}
  """
  @doc group: "Seeding and saving"
  @spec export(t) :: Xorshift.exported()
  defdelegate export(generator), to: :xorshift_generator

  @doc """
  Returns the algorithm and the position as one line of ASCII, as `Xorshift.export_text_s/1` does.

      iex> Generator.new(:xorshift128plus, [1, 2]) |> Generator.export_text()
      "xs1-xorshift128plus-00000000000000010000000000000002-4613142b"
  """
  @doc group: "Seeding and saving"
  @spec export_text(t) :: String.t()
  defdelegate export_text(generator), to: :xorshift_generator

  @doc """
  Returns an independent copy of the generator, at the same position.

      iex> rng = Generator.new(:default, 42)
      iex> copy = Generator.copy(rng)
      iex> Generator.next(rng) == Generator.next(copy)
      true
  """
  @doc group: "Seeding and saving"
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
  @doc group: "Seeding and saving"
  @spec as_rand(t) :: Xorshift.state()
  defdelegate as_rand(generator), to: :xorshift_generator

  @doc """
  Returns the generator's next raw output: a word of 58 or 64 bits, depending on the algorithm.

      iex> Generator.new(:default, 42) |> Generator.next()
      105846883643999293
  """
  @doc group: "Low-level generators"
  @spec next(t) :: non_neg_integer
  defdelegate next(generator), to: :xorshift_generator

  @doc """
  Draws a float from 0.0 up to but not including 1.0, as `:rand.uniform/0` does.

      iex> Generator.new(:default, 42) |> Generator.uniform()
      0.3672301478324621
  """
  @doc group: "The draws of rand"
  @spec uniform(t) :: float
  defdelegate uniform(generator), to: :xorshift_generator

  @doc """
  Draws an integer from 1 to `n`, as `:rand.uniform/1` does.

      iex> Generator.new(:default, 42) |> Generator.uniform(1000)
      294
  """
  @doc group: "The draws of rand"
  @spec uniform(t, pos_integer) :: pos_integer
  defdelegate uniform(generator, n), to: :xorshift_generator

  @doc """
  Draws a float above 0.0 and below 1.0, as `:rand.uniform_real/0` does.

      iex> Generator.new(:default, 42) |> Generator.uniform_real()
      0.36723014783246216
  """
  @doc group: "The draws of rand"
  @spec uniform_real(t) :: float
  defdelegate uniform_real(generator), to: :xorshift_generator

  @doc """
  Draws from the standard normal distribution, as `:rand.normal/0` does.

      iex> Generator.new(:default, 42) |> Generator.normal()
      0.5838885427196223
  """
  @doc group: "The draws of rand"
  @spec normal(t) :: float
  defdelegate normal(generator), to: :xorshift_generator

  @doc """
  Draws from a normal distribution. The last argument is the variance, and may be 0.

      iex> Generator.new(:default, 42) |> Generator.normal(100, 225)
      108.75832814079433
  """
  @doc group: "The draws of rand"
  @spec normal(t, number, number) :: float
  defdelegate normal(generator, mean, variance), to: :xorshift_generator

  @doc """
  Draws `count` bytes, as `:rand.bytes/1` does.

      iex> Generator.new(:default, 42) |> Generator.bytes(4)
      <<120, 11, 46, 12>>
  """
  @doc group: "The draws of rand"
  @spec bytes(t, non_neg_integer) :: binary
  defdelegate bytes(generator, count), to: :xorshift_generator

  @doc """
  Moves the generator one jump ahead in its stream, and returns it.

  A jump is 2^64 raw outputs (words), or 2^512 for an algorithm with 1024 bits of state.

      iex> Generator.new(:default, 42) |> Generator.jump() |> Generator.uniform(1000)
      942
  """
  @doc group: "Moving along a stream"
  @spec jump(t) :: t
  defdelegate jump(generator), to: :xorshift_generator

  @doc """
  Moves the generator by any number of raw outputs (words), and returns it.

  A negative number goes back.

      iex> rng = Generator.new(:default, 42)
      iex> word = Generator.next(rng)
      iex> rng |> Generator.advance(-1) |> Generator.next() == word
      true
  """
  @doc group: "Moving along a stream"
  @spec advance(t, integer) :: t
  defdelegate advance(generator, steps), to: :xorshift_generator

  @doc """
  Returns a new generator that is `index` jumps ahead. The given one does not move.

  Substreams never overlap. `Xorshift.substream/2` gives the limits of the index.

      iex> rng = Generator.new(:default, 42)
      iex> for i <- 0..2, do: rng |> Generator.substream(i) |> Generator.uniform(1000)
      [294, 942, 493]
  """
  @doc group: "Moving along a stream"
  @spec substream(t, non_neg_integer) :: t
  defdelegate substream(generator, index), to: :xorshift_generator

  @doc """
  Returns a new generator, hashed from this position and a key. The given one does not move.

  The same position and key, such as `{:chunk, x, y}`, always give the same stream.

      iex> world = Generator.new(:default, 42)
      iex> world |> Generator.derive("weather") |> Generator.uniform(1000)
      630
  """
  @doc group: "Moving along a stream"
  @spec derive(t, Xorshift.key()) :: t
  defdelegate derive(generator, key), to: :xorshift_generator

  @doc """
  Draws one value from a distribution.

  A distribution is an atom, or a tuple of a name and its parameters. These are the common ones:

  | Distribution | Value |
  | --- | --- |
  | `{:integer, lo, hi}`, or a range such as `1..6` | an integer, with both ends included |
  | `{:float, lo, hi}` | a float from `lo` up to but not including `hi` |
  | `{:bernoulli, p}` | `true` with probability `p`, and otherwise `false` |
  | `{:normal, mean, variance}` | a float. Give the variance, not the standard deviation. |
  | `{:exponential, rate}` | a float with a mean of 1 / `rate` |
  | `{:gamma, shape, scale}` | a float with a mean of `shape` times `scale` |
  | `{:beta, a, b}` | a float from 0 to 1 with a mean of `a` / (`a` + `b`) |
  | `{:poisson, mean}` | a number of events |
  | `{:binomial, n, p}` | the number of successes in `n` trials of probability `p` |
  | `{:choice, items}` | one item of a collection |
  | `{:weighted, pairs}` | a value from `{value, weight}` pairs, in proportion to its weight |

  [Distributions](distributions.md#reference) lists all of them, with the valid ranges of their
  parameters. For many values, `list/3` and `binary/4` are faster.

      iex> rng = Generator.new(:default, 42)
      iex> Generator.draw(rng, 1..6)
      3
      iex> Generator.draw(rng, {:normal, 100, 225})
      71.48537871751529
      iex> Generator.draw(rng, {:poisson, 20})
      16
      iex> Generator.draw(rng, {:weighted, sword: 1, coin: 3})
      :coin
  """
  @doc group: "Drawing from distributions"
  @spec draw(t, :xorshift.real_dist()) :: float
  @spec draw(t, :xorshift.positive_dist()) :: float
  @spec draw(t, Xorshift.other_dist()) :: term
  def draw(generator, dist), do: :xorshift_generator.draw(generator, Input.dist(dist))

  @doc """
  Draws a list of `count` values from a distribution.

  The values are those that `count` calls of `draw/2` would give, and one call is faster. `draw/2`
  describes the distributions.

  Any parameter but a matrix may be `{:each, list}` or `{:each, type, packed}`, with
  [a value for each draw](distributions.md#a-parameter-for-each-draw).

      iex> Generator.new(:default, 42) |> Generator.list({:multinomial, 10, [1, 1, 2]}, 2)
      [[2, 0, 8], [4, 3, 3]]
  """
  @doc group: "Drawing from distributions"
  @spec list(t, :xorshift.real_dist(), non_neg_integer) :: [float]
  @spec list(t, :xorshift.positive_dist(), non_neg_integer) :: [float]
  @spec list(t, Xorshift.other_dist(), non_neg_integer) :: list
  def list(generator, dist, count),
    do: :xorshift_generator.list(generator, Input.dist(dist), count)

  @doc """
  Draws `count` values from a distribution, packed into a binary.

  The values are little-endian, and by default have 64 bits: `:f64` for floats, `:s64` for integers
  and `:u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's
  position, from 0. `draw/2` describes the distributions.

  The option `:type` chooses a narrower type: `:f32` for floats, and `:u8`, `:s8`, `:u16`, `:s16`,
  `:u32` or `:s32` for integers. Nx's names, such as `{:f, 32}`, work too. A value that does not fit
  the type is an error. See [Packed binaries](distributions.md#packed-binaries).

      iex> rng = Generator.new(:default, 42)
      iex> <<x::float-32-little>> = Generator.binary(rng, :uniform, 1, type: :f32)
      iex> x
      0.3672301471233368
  """
  @doc group: "Drawing from distributions"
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
  @doc group: "Drawing from distributions"
  @spec string(t, Xorshift.alphabet(), non_neg_integer) :: String.t()
  def string(generator, alphabet, length),
    do: :xorshift_generator.string(generator, Input.items(alphabet), length)

  @doc """
  Returns an endless lazy stream of values from a distribution.

  Each value is drawn when it is read, so the generator moves only by the values that are taken, and
  a second pass gives new ones. `draw/2` describes the distributions.

      iex> dice = Generator.new(:default, 42) |> Generator.stream(1..6)
      iex> {Enum.take(dice, 3), Enum.take(dice, 3)}
      {[3, 6, 1], [6, 5, 4]}
  """
  @doc group: "Drawing from distributions"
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
  Returns the items of a collection as a list in random order.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. A seed gives the same order in every release and on every runtime. Maps and
  sets are sorted first, because their own order differs between runtimes.

  The order differs from that of `:rand.shuffle_s/2`, which `rand_shuffle/2` gives. Don't use a
  shuffle for secrets.

      iex> Generator.new(:default, 42) |> Generator.shuffle(1..5)
      [2, 5, 3, 1, 4]
  """
  @doc group: "Picking and shuffling"
  @spec shuffle(t, Xorshift.items()) :: list
  def shuffle(generator, items),
    do: :xorshift_generator.shuffle(generator, Input.items(items))

  @doc """
  Shuffles a collection into the order that OTP 29's `:rand.shuffle_s/2` gives.

  It works on every OTP from 25. Use it to keep the results of a program that calls that function,
  and otherwise use `shuffle/2`.

      iex> Generator.new(42) |> Generator.rand_shuffle(1..6)
      [3, 2, 1, 6, 4, 5]
  """
  @doc group: "Picking and shuffling"
  @spec rand_shuffle(t, Xorshift.items()) :: list
  def rand_shuffle(generator, items),
    do: :xorshift_generator.rand_shuffle(generator, Input.items(items))

  @doc """
  Picks one item of a collection at random.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. Its items are equally likely, unless you give `{:weighted, pairs}` with
  `{value, weight}` pairs. An empty collection is an error.

  A pick costs O(1) from a tuple, prepared weights, and whatever Elixir can slice, such as a range
  of integers or dates, and O(n) otherwise. Maps and sets are read in sorted order, so a seed picks
  the same item on every runtime.

      iex> Generator.new(42) |> Generator.choice([:rock, :paper, :scissors])
      :paper
  """
  @doc group: "Picking and shuffling"
  @spec choice(t, Xorshift.items()) :: term
  def choice(generator, items), do: :xorshift_generator.choice(generator, Input.items(items))

  @doc """
  Takes `count` elements at random from an enumerable of unknown size, without replacement.

  It reads the enumerable once and keeps only `count` elements in memory, so it suits streams and
  files. The elements come in random order. Where the size is known, `take/3` is faster. The
  enumerable and the count may be given in either order.

  The generator moves only once: it gives a seed for the sample when the first element is read. An
  error after that doesn't move it back.

      iex> Generator.new(42) |> Generator.reservoir(Stream.map(1..1000, &(&1 * &1)), 3)
      [19600, 167281, 729]
  """
  @doc group: "Picking and shuffling"
  @spec reservoir(t, Xorshift.items() | non_neg_integer, non_neg_integer | Xorshift.items()) ::
          list
  def reservoir(generator, enumerable, count) when Input.is_count_first(enumerable, count),
    do: reservoir(generator, count, enumerable)

  def reservoir(generator, enumerable, count) do
    # Bad arguments are refused before the enumerable is opened, which may have effects.
    [] = :xorshift_generator.take(generator, [], count)
    elem(Reservoir.sample(enumerable, count, nil, fn -> {bytes(generator, 32), nil} end), 0)
  end

  @doc """
  Takes `count` items of a collection at random, without replacement.

  The items come in random order. If there are fewer than `count`, it returns all of them.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. A range costs O(`count`) whatever its size. From `{:weighted, pairs}`, heavier
  values tend to come first, and a value of weight 0 is never taken.

  The collection and the count may be given in either order.

      iex> Generator.new(:default, 42) |> Generator.take(1..49, 6)
      [18, 45, 3, 2, 42, 30]
  """
  @doc group: "Picking and shuffling"
  @spec take(t, Xorshift.population() | non_neg_integer, non_neg_integer | Xorshift.population()) ::
          list
  def take(generator, from, count) when Input.is_count_first(from, count),
    do: take(generator, count, from)

  def take(generator, from, count),
    do: :xorshift_generator.take(generator, Input.items(from), count)

  defimpl Inspect do
    def inspect(%{algorithm: algorithm}, _options), do: "#Xorshift.Generator<#{algorithm}>"
  end
end
