defmodule Xorshift do
  @moduledoc """
  Fast, repeatable random numbers: distributions, picks and shuffles, one at a time or in bulk.

  Call `draw/1`, `list/2`, `choice/1`, `take/2` or `shuffle/1`, with no set-up. To get the same
  results in every run, seed the process first:

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.draw(1..6)
      3
      iex> Xorshift.list({:exponential, 2}, 2)
      [0.39825175916967587, 0.45049052802438644]
      iex> Xorshift.choice([:rock, :paper, :scissors])
      :paper
      iex> Xorshift.take(1..49, 6)
      [41, 38, 14, 10, 22, 17]

  ## Three ways to keep the state

  | Functions | Where the state is |
  | --- | --- |
  | those without `_s`, such as `draw/1` | In the process dictionary, which `:rand`, `Enum.random/1` and `Enum.shuffle/1` use too. It is seeded from the system's entropy on first use. |
  | those with `_s`, such as `draw_s/2` | In an immutable term from `seed_s/2`, which `:rand` takes too. Each draw returns a value and the next state. |
  | `Xorshift.Generator` | In a handle that advances in place, and that processes can share. |

  ## Coming from rand

  This module has the functions of `:rand`, and they give the same numbers. The exception is
  `shuffle/1`, which has an order of its own: `rand_shuffle/1` gives that of `:rand`.

  Every function that draws accepts a state of any `:rand` algorithm, such as one that a test tool
  has seeded. `advance/2`, `substream/2`, `derive/2` and `export_text_s/1` accept only the
  algorithms in `t:algorithm/0`.

  ## Errors

  Bad input raises `ArgumentError`, and too large a request `SystemLimitError`. A bad list seed
  raises `ErlangError` with the reason that `:rand` gives.
  """

  alias Xorshift.{Input, Reservoir, StateStream}
  require Input

  @typedoc """
  An algorithm that every function supports: `:xorshift116starstar`, `:xorshift116plus`,
  `:xorshift128plus`, `:xorshift1024plus`, or OTP's own `:exsss`, `:exsp` or `:exs1024s`.
  """
  @type algorithm :: :xorshift.algorithm()
  @typedoc """
  An integer, a list of integers, a tuple of three, or a binary.

  Prefer an integer or a binary, and `derive/2` for a family of streams. Different triples can give
  related or equal streams, as in `:rand`. A list becomes the state without any mixing, and so
  `[42, worker]` is a poor seed. A text from `export_text_s/1` would be hashed like any other binary:
  to restore it, call `seed_s/1`.
  """
  @type seed :: :xorshift.seed()
  @type state :: :xorshift.state()
  @typedoc "An algorithm and a position in its stream, as a term to store. `seed/1` restores it."
  @type exported :: :xorshift.exported()
  @typedoc "An algorithm and a position as one line of ASCII, from `export_text_s/1`."
  @type text :: :xorshift.text()
  @typedoc "A binary, an integer, an atom, or a tuple or list of keys."
  @type key :: :xorshift.key()
  @typedoc "A [collection](distributions.md#collections): a tuple, weights or any finite enumerable."
  @type items :: tuple | Enumerable.t()
  @typedoc "A range, or one of the [distributions](distributions.md)."
  @type dist :: :xorshift.real_dist() | :xorshift.positive_dist() | other_dist

  @typedoc """
  The distributions whose values are integers, booleans, items of a collection or lists.

  `t:dist/0` is split into three types so that Dialyzer can still catch a misspelled name.
  """
  @type other_dist ::
          :xorshift.other_dist()
          | Range.t()
          | {:integer, Range.t()}
          | {:choice, items}
          | {:weighted, Enumerable.t()}
  @typedoc """
  The symbols of a string: a binary, a range of code points, a name, or a list of parts.

  `:hex` is 0-9 and a-f, `:letters` is A-Z and a-z, and `:alphanumeric` is 0-9, A-Z and a-z, each in
  that order. A binary alone counts as its code points, and a range leaves out the surrogates. In a
  list, a range, a name or a charlist stands for its code points, and a binary is one symbol, such as
  a grapheme. A symbol that appears twice is twice as likely.
  """
  @type alphabet :: :digits | :hex | :letters | :alphanumeric | String.t() | items
  @typedoc "The collection that `take/2` samples from."
  @type population :: items

  @doc """
  Seeds the process from the system's entropy or from a saved position, and returns the new state.

  Given an algorithm's name, it takes a seed from the system's entropy. It also restores a saved
  position: an exported seed, a text from `export_text/0`, a state, or what `:rand.export_seed/0`
  returns for one of this library's states.

      iex> Xorshift.seed({:xorshift128plus, [1, 2]})
      iex> Xorshift.export_seed()
      {:xorshift128plus, [1, 2]}
  """
  @doc group: "Seeding and saving"
  @spec seed(atom | state | exported | text) :: state
  defdelegate seed(from), to: :xorshift

  @doc """
  Seeds the process with an algorithm and a seed, and returns the new state.

  The functions without `_s` draw from that state, and so does `:rand`. The algorithm `:default`
  stands for `:exsss`. See `t:algorithm/0` for the others, and `t:seed/0` for the seeds to avoid.

      iex> Xorshift.seed(:xorshift128plus, 42)
      iex> :rand.uniform(1000)
      705
  """
  @doc group: "Seeding and saving"
  @spec seed(atom, seed) :: state
  defdelegate seed(algorithm, seed), to: :xorshift

  @doc """
  Returns a state from the system's entropy or from a saved position.

  Given an algorithm's name, it takes a seed from the system's entropy. It also restores a saved
  position: an exported seed, a text from `export_text_s/1`, a state, or what `:rand.export_seed/0`
  returns for one of this library's states.

      iex> state = Xorshift.seed_s({:xorshift128plus, [1, 2]})
      iex> Xorshift.uniform_s(1000, state) |> elem(0)
      4
  """
  @doc group: "Seeding and saving"
  @spec seed_s(atom | state | exported | text) :: state
  defdelegate seed_s(from), to: :xorshift

  @doc """
  Returns the state for a seed. `:default` stands for `:exsss`. See `t:seed/0` for the seeds to
  avoid.

      iex> state = Xorshift.seed_s(:default, "level-7")
      iex> Xorshift.uniform_s(1000, state) |> elem(0)
      802
  """
  @doc group: "Seeding and saving"
  @spec seed_s(atom, seed) :: state
  defdelegate seed_s(algorithm, seed), to: :xorshift

  @doc """
  Calls `fun` with the process seeded from `from`, and then puts back the state that was there.

  `from` is an integer, which seeds the default algorithm, or anything that `seed/1` takes.

      iex> Xorshift.with_seed(42, fn -> Xorshift.list(1..6, 3) end)
      [3, 6, 1]
  """
  @doc group: "Seeding and saving"
  @spec with_seed(integer | atom | state | exported | text, function) :: term
  defdelegate with_seed(from, fun), to: :xorshift

  @doc """
  Calls `fun` with the process seeded as by `seed/2`, and then puts back the state that was there.

  It returns what `fun` returns. The earlier state comes back after a raise, a throw or an exit too,
  and a process that had none is left with none. A lazy stream draws when it is read, so read it
  inside `fun`.

      iex> Xorshift.seed(:default, 1)
      iex> before = Xorshift.export_seed()
      iex> Xorshift.with_seed(:xorshift128plus, 42, fn -> :rand.uniform(1000) end)
      705
      iex> Xorshift.export_seed() == before
      true
  """
  @doc group: "Seeding and saving"
  @spec with_seed(atom, seed, function) :: term
  defdelegate with_seed(algorithm, seed, fun), to: :xorshift

  @doc """
  Returns the position of the process's state as a term to store, which `seed/1` restores.

  It returns `:undefined` if the process has no state.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.export_seed()
      {:exsss, [132629853624823445 | 67522330609774851]}
  """
  @doc group: "Seeding and saving"
  @spec export_seed() :: exported | :undefined
  defdelegate export_seed(), to: :xorshift

  @doc """
  Returns the position of a state as a term to store, which `seed_s/1` reads in every later release.

  `:xorshift116starstar` is exported as `:exsss` and `:xorshift116plus` as `:exsp`, so that `:rand`
  alone can continue the stream.

      iex> Xorshift.seed_s(:xorshift128plus, 42) |> Xorshift.export_seed_s()
      {:xorshift128plus, [13679457532755275413, 2949826092126892291]}
  """
  @doc group: "Seeding and saving"
  @spec export_seed_s(state) :: exported
  defdelegate export_seed_s(state), to: :xorshift

  @doc """
  Returns the process's state as one line of ASCII, for JSON, a database column or a URL.

  `seed/1` restores it. The result is `:undefined` if the process has no state. It works only with
  the algorithms in `t:algorithm/0`.

      iex> Xorshift.seed(:xorshift128plus, [1, 2])
      iex> Xorshift.export_text()
      "xs1-xorshift128plus-00000000000000010000000000000002-4613142b"
  """
  @doc group: "Seeding and saving"
  @spec export_text() :: String.t() | :undefined
  defdelegate export_text(), to: :xorshift

  @doc """
  Returns the algorithm and the position as one line of ASCII, for JSON, a database column or a URL.

  `seed_s/1` reads it in every later release, and refuses one that is cut or mistyped.

      iex> state = Xorshift.seed_s(:default, 42)
      iex> state |> Xorshift.export_text_s() |> Xorshift.seed_s() == state
      true
  """
  @doc group: "Seeding and saving"
  @spec export_text_s(state) :: String.t()
  defdelegate export_text_s(state), to: :xorshift

  @doc """
  Moves the process's state one jump ahead in its stream, and returns the new state.

  A jump is 2^64 raw outputs (words), or 2^512 for an algorithm with 1024 bits of state.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.jump()
      iex> Xorshift.uniform(1000)
      942
  """
  @doc group: "Moving along a stream"
  @spec jump() :: state
  defdelegate jump(), to: :xorshift

  @doc """
  Returns the state one jump ahead in the stream.

  A jump is 2^64 raw outputs (words), or 2^512 for an algorithm with 1024 bits of state.

      iex> Xorshift.seed_s(:default, 42) |> Xorshift.jump() |> Xorshift.export_seed_s()
      {:exsss, [191001638507602019 | 34679036167824359]}
  """
  @doc group: "Moving along a stream"
  @spec jump(state) :: state
  defdelegate jump(state), to: :xorshift

  @doc """
  Moves the process's state by any number of raw outputs (words), and returns the new state.

  A negative number goes back. It works only with the algorithms in `t:algorithm/0`.

      iex> Xorshift.seed(:xorshift128plus, [1, 2])
      iex> Xorshift.advance(1)
      iex> Xorshift.draw(:word)
      8388645
  """
  @doc group: "Moving along a stream"
  @spec advance(integer) :: state
  defdelegate advance(steps), to: :xorshift

  @doc """
  Returns the state any number of raw outputs (words) further along the stream.

  A negative number goes back. It works only with the algorithms in `t:algorithm/0`.

      iex> state = Xorshift.advance(1, Xorshift.seed_s(:xorshift128plus, [1, 2]))
      iex> Xorshift.draw_s(:word, state) |> elem(0)
      8388645
  """
  @doc group: "Moving along a stream"
  @spec advance(integer, state) :: state
  defdelegate advance(steps, state), to: :xorshift

  @doc """
  Returns the state `index` jumps ahead, in O(log index). Substreams never overlap.

  The index must be below 2^52 with 116 bits of state, 2^64 with 128, and 2^512 with 1024.

      iex> state = Xorshift.seed_s(:exsss, 42)
      iex> Xorshift.substream(2, state) == state |> :rand.jump() |> :rand.jump()
      true
  """
  @doc group: "Moving along a stream"
  @spec substream(non_neg_integer, state) :: state
  defdelegate substream(index, state), to: :xorshift

  @doc """
  Returns the state of a new stream, hashed from this position and a key such as `{:chunk, x, y}`.

  The same position and key always give the same stream. It works only with the algorithms in
  `t:algorithm/0`.

      iex> weather = Xorshift.derive("weather", Xorshift.seed_s(:default, 42))
      iex> Xorshift.uniform_s(1000, weather) |> elem(0)
      630
  """
  @doc group: "Moving along a stream"
  @spec derive(key, state) :: state
  defdelegate derive(key, state), to: :xorshift

  @doc """
  Draws a float from 0.0 up to but not including 1.0, in steps of 2^-53.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.uniform()
      0.3672301478324621
  """
  @doc group: "The draws of rand"
  @spec uniform() :: float
  defdelegate uniform(), to: :xorshift

  @doc """
  Draws an integer from 1 to `n`.

  For any other range, use `draw/1`.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.uniform(6)
      2
  """
  @doc group: "The draws of rand"
  @spec uniform(pos_integer) :: pos_integer
  defdelegate uniform(n), to: :xorshift

  @doc """
  Draws a float from 0.0 up to but not including 1.0, and returns it with the next state.

  The float is a multiple of 2^-53.

      iex> Xorshift.seed_s(:default, 42) |> Xorshift.uniform_s() |> elem(0)
      0.3672301478324621
  """
  @doc group: "The draws of rand"
  @spec uniform_s(state) :: {float, state}
  defdelegate uniform_s(state), to: :xorshift

  @doc """
  Draws an integer from 1 to `n`, and returns it with the next state.

      iex> Xorshift.uniform_s(2 ** 70, Xorshift.seed_s(:default, 42)) |> elem(0)
      312989182233384936671
  """
  @doc group: "The draws of rand"
  @spec uniform_s(pos_integer, state) :: {pos_integer, state}
  defdelegate uniform_s(n, state), to: :xorshift

  @doc """
  Draws a float above 0.0 and below 1.0, with all 53 bits random however small it is.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.uniform_real()
      0.36723014783246216
  """
  @doc group: "The draws of rand"
  @spec uniform_real() :: float
  defdelegate uniform_real(), to: :xorshift

  @doc """
  Draws a float above 0.0 and below 1.0, and returns it with the next state.

  All 53 bits of the float are random, however small it is.

      iex> Xorshift.seed_s(:default, 42) |> Xorshift.uniform_real_s() |> elem(0)
      0.36723014783246216
  """
  @doc group: "The draws of rand"
  @spec uniform_real_s(state) :: {float, state}
  defdelegate uniform_real_s(state), to: :xorshift

  @doc """
  Draws a float from the standard normal distribution, with mean 0 and variance 1.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.normal()
      0.5838885427196223
  """
  @doc group: "The draws of rand"
  @spec normal() :: float
  defdelegate normal(), to: :xorshift

  @doc """
  Draws a float from the normal distribution with this mean and variance.

  The variance is the square of the standard deviation, and may be 0.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.normal(100, 225)
      108.75832814079433
  """
  @doc group: "The draws of rand"
  @spec normal(number, number) :: float
  defdelegate normal(mean, variance), to: :xorshift

  @doc """
  Draws a float from the standard normal distribution, and returns it with the next state.

      iex> Xorshift.seed_s(:default, 42) |> Xorshift.normal_s() |> elem(0)
      0.5838885427196223
  """
  @doc group: "The draws of rand"
  @spec normal_s(state) :: {float, state}
  defdelegate normal_s(state), to: :xorshift

  @doc """
  Draws a float from the normal distribution with this mean and variance, and returns it with the
  next state.

  The variance is the square of the standard deviation, and may be 0.

      iex> Xorshift.normal_s(100, 225, Xorshift.seed_s(:default, 42)) |> elem(0)
      108.75832814079433
  """
  @doc group: "The draws of rand"
  @spec normal_s(number, number, state) :: {float, state}
  defdelegate normal_s(mean, variance, state), to: :xorshift

  @doc """
  Draws a binary of `count` random bytes.

  They are the bytes that `:rand` gives. As with `:rand`, two calls don't give the same bytes as one
  longer call. The bytes are not for secrets.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.bytes(4)
      <<120, 11, 46, 12>>
  """
  @doc group: "The draws of rand"
  @spec bytes(non_neg_integer) :: binary
  defdelegate bytes(count), to: :xorshift

  @doc """
  Draws a binary of `count` random bytes, and returns it with the next state.

  They are the bytes that `:rand` gives. As with `:rand`, two calls don't give the same bytes as one
  longer call. The bytes are not for secrets.

      iex> Xorshift.bytes_s(4, Xorshift.seed_s(:default, 42)) |> elem(0)
      <<120, 11, 46, 12>>
  """
  @doc group: "The draws of rand"
  @spec bytes_s(non_neg_integer, state) :: {binary, state}
  defdelegate bytes_s(count, state), to: :xorshift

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
  parameters. For many values, `list/2` and `binary/3` are faster.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.draw(1..6)
      3
      iex> Xorshift.draw({:normal, 100, 225})
      71.48537871751529
      iex> Xorshift.draw({:poisson, 20})
      16
      iex> Xorshift.draw({:weighted, sword: 1, coin: 3})
      :coin
  """
  @doc group: "Drawing from distributions"
  @spec draw(:xorshift.real_dist()) :: float
  @spec draw(:xorshift.positive_dist()) :: float
  @spec draw(other_dist) :: term
  def draw(dist), do: :xorshift.draw(Input.dist(dist))

  @doc """
  Draws one value from a distribution, and returns it with the next state.

  `draw/1` shows the common distributions, and [Distributions](distributions.md#reference) lists all
  of them.

      iex> Xorshift.draw_s({:poisson, 20}, Xorshift.seed_s(:default, 42)) |> elem(0)
      30
  """
  @doc group: "Drawing from distributions"
  @spec draw_s(:xorshift.real_dist(), state) :: {float, state}
  @spec draw_s(:xorshift.positive_dist(), state) :: {float, state}
  @spec draw_s(other_dist, state) :: {term, state}
  def draw_s(dist, state), do: :xorshift.draw_s(Input.dist(dist), state)

  @doc """
  Draws a list of `count` values from a distribution.

  The values are those that `count` calls of `draw/1` would give, and one call is faster. `draw/1`
  describes the distributions.

  Any parameter but a matrix may be `{:each, list}` or `{:each, type, packed}`, with
  [a value for each draw](distributions.md#a-parameter-for-each-draw).

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.list(1..6, 3)
      [3, 6, 1]
  """
  @doc group: "Drawing from distributions"
  @spec list(:xorshift.real_dist(), non_neg_integer) :: [float]
  @spec list(:xorshift.positive_dist(), non_neg_integer) :: [float]
  @spec list(other_dist, non_neg_integer) :: list
  def list(dist, count), do: :xorshift.list(Input.dist(dist), count)

  @doc """
  Draws a list of `count` values from a distribution, and returns it with the next state.

  The values are those that `count` calls of `draw_s/2` would give, and one call is faster. `draw/1`
  describes the distributions.

  Any parameter but a matrix may be `{:each, list}` or `{:each, type, packed}`, with
  [a value for each draw](distributions.md#a-parameter-for-each-draw).

      iex> Xorshift.list_s(0..100//10, 4, Xorshift.seed_s(:default, 42)) |> elem(0)
      [40, 90, 0, 90]
  """
  @doc group: "Drawing from distributions"
  @spec list_s(:xorshift.real_dist(), non_neg_integer, state) :: {[float], state}
  @spec list_s(:xorshift.positive_dist(), non_neg_integer, state) :: {[float], state}
  @spec list_s(other_dist, non_neg_integer, state) :: {list, state}
  def list_s(dist, count, state), do: :xorshift.list_s(Input.dist(dist), count, state)

  @doc """
  Draws `count` values from a distribution, packed into a binary.

  The values are little-endian, and by default have 64 bits: `:f64` for floats, `:s64` for integers
  and `:u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's
  position, from 0. `draw/1` describes the distributions.

  The option `:type` chooses a narrower type: `:f32` for floats, and `:u8`, `:s8`, `:u16`, `:s16`,
  `:u32` or `:s32` for integers. Nx's names, such as `{:f, 32}`, work too. A value that does not fit
  the type is an error. See [Packed binaries](distributions.md#packed-binaries).

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.binary(?a..?z, 8, type: :u8)
      "jxaxvovt"
      iex> Xorshift.binary(:normal, 1000, type: {:f, 32}) |> byte_size()
      4000
  """
  @doc group: "Drawing from distributions"
  @spec binary(:xorshift.real_dist(), non_neg_integer) :: binary
  @spec binary(:xorshift.positive_dist(), non_neg_integer) :: binary
  @spec binary(other_dist, non_neg_integer) :: binary
  @spec binary(:xorshift.real_dist(), non_neg_integer, :xorshift.binary_options()) :: binary
  @spec binary(:xorshift.positive_dist(), non_neg_integer, :xorshift.binary_options()) :: binary
  @spec binary(other_dist, non_neg_integer, :xorshift.binary_options()) :: binary
  def binary(dist, count, options \\ []), do: :xorshift.binary(Input.dist(dist), count, options)

  @doc """
  Draws `count` values into a packed binary, and returns it with the next state.

  The values are little-endian, and by default have 64 bits: `:f64` for floats, `:s64` for integers
  and `:u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's
  position, from 0.

  The option `:type` chooses a narrower type: `:f32` for floats, and `:u8`, `:s8`, `:u16`, `:s16`,
  `:u32` or `:s32` for integers. Nx's names, such as `{:f, 32}`, work too. A value that does not fit
  the type is an error. See [Packed binaries](distributions.md#packed-binaries).

      iex> Xorshift.binary_s({:bernoulli, 0.5}, 4, Xorshift.seed_s(:exsss, 42)) |> elem(0)
      <<1, 0, 1, 0>>
  """
  @doc group: "Drawing from distributions"
  @spec binary_s(:xorshift.real_dist(), non_neg_integer, state) :: {binary, state}
  @spec binary_s(:xorshift.positive_dist(), non_neg_integer, state) :: {binary, state}
  @spec binary_s(other_dist, non_neg_integer, state) :: {binary, state}
  @spec binary_s(:xorshift.real_dist(), non_neg_integer, state, :xorshift.binary_options()) ::
          {binary, state}
  @spec binary_s(:xorshift.positive_dist(), non_neg_integer, state, :xorshift.binary_options()) ::
          {binary, state}
  @spec binary_s(other_dist, non_neg_integer, state, :xorshift.binary_options()) ::
          {binary, state}
  def binary_s(dist, count, state, options \\ []),
    do: :xorshift.binary_s(Input.dist(dist), count, state, options)

  @doc """
  Draws a string of `length` characters from an alphabet.

  The alphabet is a string, a range of code points, a list such as `[?a..?z, ?0..?9]` or `~w(A C G T)`,
  or one of `:digits`, `:hex`, `:letters` and `:alphanumeric`. See `t:alphabet/0`.

  It is not for secrets: whoever sees some of the output can predict the rest. Use `:crypto` for
  tokens and passwords.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.string(?a..?z, 8)
      "jxaxvovt"
  """
  @doc group: "Drawing from distributions"
  @spec string(alphabet, non_neg_integer) :: String.t()
  def string(alphabet, length), do: :xorshift.string(Input.items(alphabet), length)

  @doc """
  Draws a string of `length` characters from an alphabet, and returns it with the next state.

  Each character is a separate choice among the alphabet's symbols. It is not for secrets.

      iex> Xorshift.string_s(:hex, 8, Xorshift.seed_s(:default, 42)) |> elem(0)
      "5e0ed9dc"
  """
  @doc group: "Drawing from distributions"
  @spec string_s(alphabet, non_neg_integer, state) :: {String.t(), state}
  def string_s(alphabet, length, state),
    do: :xorshift.string_s(Input.items(alphabet), length, state)

  @doc """
  Returns an endless lazy stream of values from a distribution.

  Each value is drawn when it is read, from the state of the process that reads it. So a second pass
  gives new values. `draw/1` describes the distributions.

      iex> dice = Xorshift.stream(1..6)
      iex> Xorshift.seed(:default, 42)
      iex> {Enum.take(dice, 3), Enum.take(dice, 3)}
      {[3, 6, 1], [6, 5, 4]}
  """
  @doc group: "Drawing from distributions"
  @spec stream(:xorshift.real_dist()) :: Enumerable.t()
  @spec stream(:xorshift.positive_dist()) :: Enumerable.t()
  @spec stream(other_dist) :: Enumerable.t()
  def stream(dist) do
    dist = :xorshift_elixir.prepare(Input.dist(dist))
    Stream.repeatedly(fn -> :xorshift.draw(dist) end)
  end

  @doc """
  Returns an endless lazy stream of values from a distribution, starting at a state.

  The values are those of repeated calls of `draw_s/2`. Each pass starts again from `state`, and so
  gives the same ones.

      iex> Xorshift.stream_s(1..6, Xorshift.seed_s(:default, 42)) |> Enum.take(3)
      [3, 6, 1]
  """
  @doc group: "Drawing from distributions"
  @spec stream_s(:xorshift.real_dist(), state) :: Enumerable.t()
  @spec stream_s(:xorshift.positive_dist(), state) :: Enumerable.t()
  @spec stream_s(other_dist, state) :: Enumerable.t()
  def stream_s(dist, state) do
    dist = :xorshift_elixir.prepare(Input.dist(dist))
    {[], state} = :xorshift.list_s(:word, 0, state)
    StateStream.new(dist, state)
  end

  @doc """
  Returns the items of a collection as a list in random order.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. A seed gives the same order in every release and on every runtime. Maps and
  sets are sorted first, because their own order differs between runtimes.

  The order differs from that of `:rand.shuffle_s/2`, which `rand_shuffle/1` gives. Don't use a
  shuffle for secrets: even a state of `:crypto` is used only to seed a generator with 128 bits of
  state, which then does the shuffling.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.shuffle(1..5)
      [2, 5, 3, 1, 4]
  """
  @doc group: "Picking and shuffling"
  @spec shuffle(items) :: list
  def shuffle(items), do: :xorshift.shuffle(Input.items(items))

  @doc """
  Shuffles a collection into a list, and returns it with the next state.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. A seed gives the same order in every release and on every runtime. Maps and
  sets are sorted first, because their own order differs between runtimes.

  The order differs from that of `:rand.shuffle_s/2`, which `rand_shuffle_s/2` gives. Don't use a
  shuffle for secrets: even a state of `:crypto` is used only to seed a generator with 128 bits of
  state, which then does the shuffling.

      iex> Xorshift.shuffle_s(1..5, Xorshift.seed_s(:default, 42)) |> elem(0)
      [2, 5, 3, 1, 4]
  """
  @doc group: "Picking and shuffling"
  @spec shuffle_s(items, state) :: {list, state}
  def shuffle_s(items, state), do: :xorshift.shuffle_s(Input.items(items), state)

  @doc """
  Shuffles a collection into the order that OTP 29's `:rand.shuffle/1` gives.

  It works on every OTP from 25. Use it to keep the results of a program that calls that function,
  and otherwise use `shuffle/1`.

      iex> Xorshift.seed(:exsss, 42)
      iex> Xorshift.rand_shuffle(1..6)
      [3, 2, 1, 6, 4, 5]
  """
  @doc group: "Picking and shuffling"
  @spec rand_shuffle(items) :: list
  def rand_shuffle(items), do: :xorshift.rand_shuffle(Input.items(items))

  @doc """
  Shuffles a collection into the order that OTP 29's `:rand.shuffle_s/2` gives.

  It returns the same list and the same next state as that function, on every OTP from 25.

      iex> Xorshift.rand_shuffle_s(1..6, :rand.seed_s(:exsss, 42)) |> elem(0)
      [3, 2, 1, 6, 4, 5]
  """
  @doc group: "Picking and shuffling"
  @spec rand_shuffle_s(items, state) :: {list, state}
  def rand_shuffle_s(items, state),
    do: :xorshift.rand_shuffle_s(Input.items(items), state)

  @doc """
  Picks one item of a collection at random.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. Its items are equally likely, unless you give `{:weighted, pairs}` with
  `{value, weight}` pairs. An empty collection is an error.

  A pick costs O(1) from a tuple, prepared weights, and whatever Elixir can slice, such as a range
  of integers or dates, and O(n) otherwise. Maps and sets are read in sorted order, so a seed picks
  the same item on every runtime.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.choice([:rock, :paper, :scissors])
      :paper
      iex> Xorshift.choice({:weighted, sword: 1, coin: 3})
      :coin
  """
  @doc group: "Picking and shuffling"
  @spec choice(items) :: term
  def choice(items), do: :xorshift.choice(Input.items(items))

  @doc """
  Picks one item of a collection at random, and returns it with the next state.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. Its items are equally likely, unless you give `{:weighted, pairs}` with
  `{value, weight}` pairs. An empty collection is an error.

  A pick costs O(1) from a tuple, prepared weights, and whatever Elixir can slice, such as a range
  of integers or dates, and O(n) otherwise. Maps and sets are read in sorted order, so a seed picks
  the same item on every runtime.

      iex> dates = Date.range(~D[2000-01-01], ~D[2099-12-31])
      iex> Xorshift.choice_s(dates, Xorshift.seed_s(:default, 42)) |> elem(0)
      ~D[2036-09-21]
  """
  @doc group: "Picking and shuffling"
  @spec choice_s(items, state) :: {term, state}
  def choice_s(items, state), do: :xorshift.choice_s(Input.items(items), state)

  @doc """
  Takes `count` elements at random from an enumerable of unknown size, without replacement.

  It reads the enumerable once and keeps only `count` elements in memory, so it suits streams and
  files. The elements come in random order. Where the size is known, `take/2` is faster. The
  enumerable and the count may be given in either order.

      iex> Xorshift.seed(:default, 42)
      iex> 1..1000 |> Stream.map(&(&1 * &1)) |> Xorshift.reservoir(3)
      [19600, 167281, 729]
  """
  @doc group: "Picking and shuffling"
  @spec reservoir(items | non_neg_integer, non_neg_integer | items) :: list
  def reservoir(items, count) when Input.is_count_first(items, count), do: reservoir(count, items)

  def reservoir(items, count) do
    # The enumerable may itself draw from the process's state. So the sample's seed is drawn, and
    # the next state stored, as soon as the first item comes. An exception puts the old state
    # back. An empty `take` first checks the count, and seeds the process if it has no state.
    before = Process.get(:rand_seed)
    [] = :xorshift.take(count, [])

    try do
      elem(Reservoir.sample(items, count, nil, fn -> {bytes(32), nil} end), 0)
    catch
      kind, reason ->
        if before, do: Process.put(:rand_seed, before), else: Process.delete(:rand_seed)
        :erlang.raise(kind, reason, __STACKTRACE__)
    end
  end

  @doc """
  Takes `count` elements at random from an enumerable of unknown size, and returns them with the
  next state.

  It reads the enumerable once and keeps only `count` elements in memory, so it suits streams and
  files. The elements come in random order. Where the size is known, `take_s/3` is faster. The
  enumerable and the count may be given in either order.

      iex> squares = Stream.map(1..1000, &(&1 * &1))
      iex> Xorshift.reservoir_s(squares, 3, Xorshift.seed_s(:default, 42)) |> elem(0)
      [19600, 167281, 729]
  """
  @doc group: "Picking and shuffling"
  @spec reservoir_s(items | non_neg_integer, non_neg_integer | items, state) :: {list, state}
  def reservoir_s(enumerable, count, state) when Input.is_count_first(enumerable, count),
    do: reservoir_s(count, enumerable, state)

  def reservoir_s(enumerable, count, state) do
    # Bad arguments are refused before the enumerable is opened, which may have effects.
    _ = :xorshift.take_s(count, [], state)
    Reservoir.sample(enumerable, count, state, fn -> bytes_s(32, state) end)
  end

  @doc """
  Takes `count` items of a collection at random, without replacement.

  The items come in random order. If there are fewer than `count`, it returns all of them.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. A range costs O(`count`) whatever its size. From `{:weighted, pairs}`, heavier
  values tend to come first, and a value of weight 0 is never taken.

  The collection and the count may be given in either order.

      iex> Xorshift.seed(:default, 42)
      iex> 1..49 |> Xorshift.take(6)
      [18, 45, 3, 2, 42, 30]
  """
  @doc group: "Picking and shuffling"
  @spec take(items | non_neg_integer, non_neg_integer | items) :: list
  def take(items, count) when Input.is_count_first(items, count), do: take(count, items)
  def take(items, count), do: :xorshift.take(count, Input.items(items))

  @doc """
  Takes `count` items at random without replacement, and returns them with the next state.

  The items come in random order. If there are fewer than `count`, it returns all of them.

  A [collection](distributions.md#collections) is a list, a tuple, a range, a map or any other
  finite enumerable. A range costs O(`count`) whatever its size. From `{:weighted, pairs}`, heavier
  values tend to come first, and a value of weight 0 is never taken.

  The collection and the count may be given in either order.

      iex> state = Xorshift.seed_s(:default, 42)
      iex> Xorshift.take_s(1..1_000_000_000_000, 2, state) |> elem(0)
      [367230147833, 899364294072]
      iex> Xorshift.take_s({:weighted, ann: 5, bo: 1, cy: 1}, 2, state) |> elem(0)
      [:bo, :ann]
  """
  @doc group: "Picking and shuffling"
  @spec take_s(population | non_neg_integer, non_neg_integer | population, state) :: {list, state}
  def take_s(items, count, state) when Input.is_count_first(items, count),
    do: take_s(count, items, state)

  def take_s(items, count, state), do: :xorshift.take_s(count, Input.items(items), state)

  @doc """
  Prepares a weighted choice from `{value, weight}` pairs, so that each draw from it costs O(1).

  The result is plain data. It is a distribution for `draw/1` and `list/2`, and a collection for
  `choice/1` and `take/2`.

      iex> loot = Xorshift.weighted(sword: 1, coin: 3)
      iex> Xorshift.list_s(loot, 5, Xorshift.seed_s(:default, 42)) |> elem(0)
      [:coin, :coin, :coin, :coin, :sword]
  """
  @doc group: "Picking and shuffling"
  @spec weighted(items) :: :xorshift.weighted()
  def weighted(pairs), do: :xorshift.weighted(Input.items(pairs))

  @doc """
  Factors a covariance matrix once, so that repeated draws from a multivariate normal need not do it
  again.

  The result is plain data, and gives the same values as the
  [covariance](distributions.md#covariances). Its number of columns is the rank of the covariance.

      iex> factor = Xorshift.factor([[4, 2], [2, 1]])
      {:factor, [[2.0], [1.0]]}
      iex> {[x, y], _} = Xorshift.draw_s({:multivariate_normal, [0, 0], factor}, Xorshift.seed_s(:default, 42))
      iex> x / y
      2.0
  """
  @doc group: "Drawing from distributions"
  @spec factor([[number]]) :: :xorshift.factor()
  defdelegate factor(covariance_rows), to: :xorshift

  @doc """
  Returns the instruction set that bulk draws use on this machine. The values are the same with
  every instruction set.

      iex> Xorshift.vector_path() in [:avx512, :avx2, :portable, :scalar]
      true
  """
  @doc group: "Drawing from distributions"
  @spec vector_path() :: :avx512 | :avx2 | :portable | :scalar
  defdelegate vector_path(), to: :xorshift

  @doc """
  Returns the next word of a bare `exsp` state, and the state after it, as `:rand.exsp_next/1` does.

      iex> Xorshift.exsp_next([1 | 2]) == :rand.exsp_next([1 | 2])
      true
  """
  @doc group: "Low-level generators"
  @spec exsp_next(:rand.exsplus_state()) :: {non_neg_integer, :rand.exsplus_state()}
  defdelegate exsp_next(state), to: :xorshift

  @doc """
  Moves a bare `exsp` state 2^64 words ahead, as `:rand.exsp_jump/1` does.

      iex> Xorshift.exsp_jump([1 | 2]) == :rand.exsp_jump([1 | 2])
      true
  """
  @doc group: "Low-level generators"
  @spec exsp_jump(:rand.exsplus_state()) :: :rand.exsplus_state()
  defdelegate exsp_jump(state), to: :xorshift

  @doc """
  Returns the next output of SplitMix64, and its state, as `:rand.splitmix64_next/1` does.

      iex> Xorshift.splitmix64_next(42) == :rand.splitmix64_next(42)
      true
  """
  @doc group: "Low-level generators"
  @spec splitmix64_next(integer) :: {non_neg_integer, non_neg_integer}
  defdelegate splitmix64_next(state), to: :xorshift

  @doc """
  Returns the next state of the multiply-with-carry generator, as `:rand.mwc59/1` does.

      iex> Xorshift.mwc59(42) == :rand.mwc59(42)
      true
  """
  @doc group: "Low-level generators"
  @spec mwc59(:rand.mwc59_state()) :: :rand.mwc59_state()
  defdelegate mwc59(state), to: :xorshift

  @doc """
  Scrambles a state of `mwc59/1` into 32 bits, as `:rand.mwc59_value32/1` does.

      iex> Xorshift.mwc59_value32(42) == :rand.mwc59_value32(42)
      true
  """
  @doc group: "Low-level generators"
  @spec mwc59_value32(:rand.mwc59_state()) :: non_neg_integer
  defdelegate mwc59_value32(state), to: :xorshift

  @doc """
  Scrambles a state of `mwc59/1` into 59 bits, as `:rand.mwc59_value/1` does.

      iex> Xorshift.mwc59_value(42) == :rand.mwc59_value(42)
      true
  """
  @doc group: "Low-level generators"
  @spec mwc59_value(:rand.mwc59_state()) :: non_neg_integer
  defdelegate mwc59_value(state), to: :xorshift

  @doc """
  Scrambles a state of `mwc59/1` into a float below 1.0, as `:rand.mwc59_float/1` does.

      iex> Xorshift.mwc59_float(42) == :rand.mwc59_float(42)
      true
  """
  @doc group: "Low-level generators"
  @spec mwc59_float(:rand.mwc59_state()) :: float
  defdelegate mwc59_float(state), to: :xorshift

  @doc """
  Returns the state of `mwc59/1` for a seed, as `:rand.mwc59_seed/1` does.

      iex> Xorshift.mwc59_seed(42) == :rand.mwc59_seed(42)
      true
  """
  @doc group: "Low-level generators"
  @spec mwc59_seed(integer) :: :rand.mwc59_state()
  defdelegate mwc59_seed(seed), to: :xorshift

  @doc """
  Returns a state of `mwc59/1` from the time and the process, as `:rand.mwc59_seed/0` does.

      iex> Xorshift.mwc59_seed() > 0
      true
  """
  @doc group: "Low-level generators"
  @spec mwc59_seed() :: :rand.mwc59_state()
  defdelegate mwc59_seed(), to: :xorshift
end
