defmodule Xorshift do
  @moduledoc """
  The functions of `:rand`, with the same numbers, plus bulk draws and moves of any distance.

  The one exception is `shuffle_s/2`, which has an order of its own. `rand_shuffle_s/2` has `:rand`'s.

  A state is an immutable `{handler, alg_state}` that `:rand` takes too. Functions without `_s` use
  the state in the process dictionary, which `:rand`, `Enum.random/1` and `Enum.shuffle/1` share.
  For a generator that advances in place, see `Xorshift.Generator`.

      iex> state = Xorshift.seed_s(:default, 42)
      iex> {dice, state} = Xorshift.list_s({:uniform, 6}, 5, state)
      iex> dice
      [2, 3, 1, 6, 5]
      iex> state |> :rand.uniform_s() |> elem(0)
      0.5665765936300625

  Every function that draws takes a state of any algorithm, such as one that a test tool has seeded.
  `advance/2`, `substream/2`, `derive/2` and the texts need an `t:algorithm/0`.

  Bad input raises `ArgumentError`, and too large a request `SystemLimitError`. A bad list seed
  raises `ErlangError` with the reason that `:rand` gives.
  """

  alias Xorshift.{Input, Reservoir, StateStream}
  require Input

  @typedoc "An algorithm that every function supports."
  @type algorithm :: :xorshift.algorithm()
  @typedoc """
  An integer, a list of integers, a tuple of three, or a binary.

  Prefer an integer or a binary, and `derive/2` for a family of streams. Different triples can give
  related or equal streams, as in `:rand`. A list is the state itself, and so `[42, worker]` is a
  poor seed. A saved text given as a seed is hashed: `seed_s/1` restores it.
  """
  @type seed :: :xorshift.seed()
  @type state :: :xorshift.state()
  @typedoc "A position in a stream, in the form to store."
  @type exported :: :xorshift.exported()
  @typedoc "A position as `export_text_s/1` writes it."
  @type text :: :xorshift.text()
  @typedoc "A binary, an integer, an atom, or a tuple or list of keys."
  @type key :: :xorshift.key()
  @typedoc "A [collection](distributions.md#collections): a tuple, weights or any finite enumerable."
  @type items :: tuple | Enumerable.t()
  @typedoc "A range, or one of the [distributions](distributions.md)."
  @type dist :: :xorshift.real_dist() | :xorshift.positive_dist() | other_dist

  @typedoc "The part of `t:dist/0` that is no single float. Dialyzer checks each part's names apart."
  @type other_dist ::
          :xorshift.other_dist()
          | Range.t()
          | {:integer, Range.t()}
          | {:choice, items}
          | {:weighted, Enumerable.t()}
  @typedoc """
  The characters of a string: a binary, a list or a range of code points, or a name.

  `:hex` is 0-9 and a-f, `:letters` is A-Z and a-z, and `:alphanumeric` is 0-9, A-Z and a-z, each in
  that order. A character that stands twice is twice as likely. A binary counts as its code points, and
  not as its graphemes.
  """
  @type alphabet :: :digits | :hex | :letters | :alphanumeric | String.t() | items
  @typedoc "What `take_s/3` takes from."
  @type population :: items

  @doc """
  As `seed_s/1`, and puts the state in the process dictionary.

      iex> Xorshift.seed({:xorshift128plus, [1, 2]})
      iex> Xorshift.export_seed()
      {:xorshift128plus, [1, 2]}
  """
  @spec seed(atom | state | exported | text) :: state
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
  Returns a state from an algorithm's name and the system's entropy, or from an exported seed or text.

  It also takes a state, and what `:rand.export_seed/0` returns for our states.

      iex> state = Xorshift.seed_s({:xorshift128plus, [1, 2]})
      iex> Xorshift.uniform_s(1000, state) |> elem(0)
      4
  """
  @spec seed_s(atom | state | exported | text) :: state
  defdelegate seed_s(from), to: :xorshift

  @doc """
  Returns the state for a seed. `:default` stands for `:exsss`. See `t:seed/0` for those to avoid.

      iex> state = Xorshift.seed_s(:default, "level-7")
      iex> Xorshift.uniform_s(1000, state) |> elem(0)
      802
  """
  @spec seed_s(atom, seed) :: state
  defdelegate seed_s(algorithm, seed), to: :xorshift

  @doc """
  Calls `fun` with the process seeded from `from`, and then puts back the state that was there.

  `from` is an integer, which seeds the default algorithm, or anything that `seed/1` takes.

      iex> Xorshift.with_seed(42, fn -> Xorshift.list(1..6, 3) end)
      [3, 6, 1]
  """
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
  @spec with_seed(atom, seed, function) :: term
  defdelegate with_seed(algorithm, seed, fun), to: :xorshift

  @doc """
  Exports the state in the process dictionary, or returns `:undefined` if there is none.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.export_seed()
      {:exsss, [132629853624823445 | 67522330609774851]}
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
  As `export_text_s/1` for the state in the process dictionary, or `:undefined` if there is none.

      iex> Xorshift.seed(:xorshift128plus, [1, 2])
      iex> Xorshift.export_text()
      "xs1-xorshift128plus-00000000000000010000000000000002-4613142b"
  """
  @spec export_text() :: String.t() | :undefined
  defdelegate export_text(), to: :xorshift

  @doc """
  Returns the algorithm and the position as one line of ASCII, for JSON, a database column or a URL.

  `seed_s/1` reads it in every later release, and refuses one that is cut or mistyped.

      iex> state = Xorshift.seed_s(:default, 42)
      iex> state |> Xorshift.export_text_s() |> Xorshift.seed_s() == state
      true
  """
  @spec export_text_s(state) :: String.t()
  defdelegate export_text_s(state), to: :xorshift

  @doc """
  As `jump/1`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.jump()
      iex> Xorshift.uniform(1000)
      942
  """
  @spec jump() :: state
  defdelegate jump(), to: :xorshift

  @doc """
  Moves 2^64 words ahead, or 2^512 with 1024 bits of state.

      iex> Xorshift.seed_s(:default, 42) |> Xorshift.jump() |> Xorshift.export_seed_s()
      {:exsss, [191001638507602019 | 34679036167824359]}
  """
  @spec jump(state) :: state
  defdelegate jump(state), to: :xorshift

  @doc """
  As `advance/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:xorshift128plus, [1, 2])
      iex> Xorshift.advance(1)
      iex> Xorshift.draw(:word)
      8388645
  """
  @spec advance(integer) :: state
  defdelegate advance(steps), to: :xorshift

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
  Returns a new stream, hashed from this position and a key such as `{:chunk, x, y}`.

      iex> weather = Xorshift.derive("weather", Xorshift.seed_s(:default, 42))
      iex> Xorshift.uniform_s(1000, weather) |> elem(0)
      630
  """
  @spec derive(key, state) :: state
  defdelegate derive(key, state), to: :xorshift

  @doc """
  As `uniform_s/1`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.uniform()
      0.3672301478324621
  """
  @spec uniform() :: float
  defdelegate uniform(), to: :xorshift

  @doc """
  As `uniform_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.uniform(6)
      2
  """
  @spec uniform(pos_integer) :: pos_integer
  defdelegate uniform(n), to: :xorshift

  @doc """
  Draws a float from 0.0 up to but not including 1.0, in steps of 2^-53.

      iex> Xorshift.seed_s(:default, 42) |> Xorshift.uniform_s() |> elem(0)
      0.3672301478324621
  """
  @spec uniform_s(state) :: {float, state}
  defdelegate uniform_s(state), to: :xorshift

  @doc """
  Draws an integer from 1 to `n`.

      iex> Xorshift.uniform_s(2 ** 70, Xorshift.seed_s(:default, 42)) |> elem(0)
      312989182233384936671
  """
  @spec uniform_s(pos_integer, state) :: {pos_integer, state}
  defdelegate uniform_s(n, state), to: :xorshift

  @doc """
  As `uniform_real_s/1`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.uniform_real()
      0.36723014783246216
  """
  @spec uniform_real() :: float
  defdelegate uniform_real(), to: :xorshift

  @doc """
  Draws a float above 0.0 and below 1.0, with all 53 bits random however small it is.

      iex> Xorshift.seed_s(:default, 42) |> Xorshift.uniform_real_s() |> elem(0)
      0.36723014783246216
  """
  @spec uniform_real_s(state) :: {float, state}
  defdelegate uniform_real_s(state), to: :xorshift

  @doc """
  As `normal_s/1`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.normal()
      0.5838885427196223
  """
  @spec normal() :: float
  defdelegate normal(), to: :xorshift

  @doc """
  As `normal_s/3`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.normal(100, 225)
      108.75832814079433
  """
  @spec normal(number, number) :: float
  defdelegate normal(mean, variance), to: :xorshift

  @doc """
  Draws from the standard normal distribution.

      iex> Xorshift.seed_s(:default, 42) |> Xorshift.normal_s() |> elem(0)
      0.5838885427196223
  """
  @spec normal_s(state) :: {float, state}
  defdelegate normal_s(state), to: :xorshift

  @doc """
  Draws from a normal distribution. The second parameter is the variance, and may be 0.

      iex> Xorshift.normal_s(100, 225, Xorshift.seed_s(:default, 42)) |> elem(0)
      108.75832814079433
  """
  @spec normal_s(number, number, state) :: {float, state}
  defdelegate normal_s(mean, variance, state), to: :xorshift

  @doc """
  As `bytes_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.bytes(4)
      <<120, 11, 46, 12>>
  """
  @spec bytes(non_neg_integer) :: binary
  defdelegate bytes(count), to: :xorshift

  @doc """
  Draws `count` bytes. As in `:rand`, two calls don't give the bytes of one longer call.

      iex> Xorshift.bytes_s(4, Xorshift.seed_s(:default, 42)) |> elem(0)
      <<120, 11, 46, 12>>
  """
  @spec bytes_s(non_neg_integer, state) :: {binary, state}
  defdelegate bytes_s(count, state), to: :xorshift

  @doc """
  As `draw_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.draw({:poisson, 20})
      30
  """
  @spec draw(:xorshift.real_dist()) :: float
  @spec draw(:xorshift.positive_dist()) :: float
  @spec draw(other_dist) :: term
  def draw(dist), do: :xorshift.draw(Input.dist(dist))

  @doc """
  Draws one value from a distribution.

      iex> Xorshift.draw_s({:poisson, 20}, Xorshift.seed_s(:default, 42)) |> elem(0)
      30
  """
  @spec draw_s(:xorshift.real_dist(), state) :: {float, state}
  @spec draw_s(:xorshift.positive_dist(), state) :: {float, state}
  @spec draw_s(other_dist, state) :: {term, state}
  def draw_s(dist, state), do: :xorshift.draw_s(Input.dist(dist), state)

  @doc """
  As `list_s/3`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.list(1..6, 3)
      [3, 6, 1]
  """
  @spec list(:xorshift.real_dist(), non_neg_integer) :: [float]
  @spec list(:xorshift.positive_dist(), non_neg_integer) :: [float]
  @spec list(other_dist, non_neg_integer) :: list
  def list(dist, count), do: :xorshift.list(Input.dist(dist), count)

  @doc """
  Draws a list of the values that `count` calls of `draw_s/2` would give.

      iex> Xorshift.list_s(0..100//10, 4, Xorshift.seed_s(:default, 42)) |> elem(0)
      [40, 90, 0, 90]
  """
  @spec list_s(:xorshift.real_dist(), non_neg_integer, state) :: {[float], state}
  @spec list_s(:xorshift.positive_dist(), non_neg_integer, state) :: {[float], state}
  @spec list_s(other_dist, non_neg_integer, state) :: {list, state}
  def list_s(dist, count, state), do: :xorshift.list_s(Input.dist(dist), count, state)

  @doc """
  As `binary_s/4`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.binary(?a..?z, 8, type: :u8)
      "jxaxvovt"
  """
  @spec binary(:xorshift.real_dist(), non_neg_integer) :: binary
  @spec binary(:xorshift.positive_dist(), non_neg_integer) :: binary
  @spec binary(other_dist, non_neg_integer) :: binary
  @spec binary(:xorshift.real_dist(), non_neg_integer, :xorshift.binary_options()) :: binary
  @spec binary(:xorshift.positive_dist(), non_neg_integer, :xorshift.binary_options()) :: binary
  @spec binary(other_dist, non_neg_integer, :xorshift.binary_options()) :: binary
  def binary(dist, count, options \\ []), do: :xorshift.binary(Input.dist(dist), count, options)

  @doc """
  As `list_s/3`, packed little-endian: `u64` words, `s64` integers, `f64` floats or `u8` booleans.

  The option `:type` is `:f32` for floats, or one of `:u8` to `:s32` for integers.

      iex> Xorshift.binary_s({:bernoulli, 0.5}, 4, Xorshift.seed_s(:exsss, 42)) |> elem(0)
      <<1, 0, 1, 0>>
  """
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

  It is not for secrets: whoever sees some of the output can predict the rest. Use `:crypto` for
  tokens and passwords.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.string(?a..?z, 8)
      "jxaxvovt"
  """
  @spec string(alphabet, non_neg_integer) :: String.t()
  def string(alphabet, length), do: :xorshift.string(Input.items(alphabet), length)

  @doc """
  Draws a string of `length` characters from an alphabet, and returns it with the next state.

  The characters are those of `length` choices among the alphabet's code points. It is not for secrets.

      iex> Xorshift.string_s(:hex, 8, Xorshift.seed_s(:default, 42)) |> elem(0)
      "5e0ed9dc"
  """
  @spec string_s(alphabet, non_neg_integer, state) :: {String.t(), state}
  def string_s(alphabet, length, state),
    do: :xorshift.string_s(Input.items(alphabet), length, state)

  @doc """
  Returns an endless lazy stream of `draw/1`.

  Each value is drawn when it is read, from the state of the process that reads it.

      iex> dice = Xorshift.stream(1..6)
      iex> Xorshift.seed(:default, 42)
      iex> {Enum.take(dice, 3), Enum.take(dice, 3)}
      {[3, 6, 1], [6, 5, 4]}
  """
  @spec stream(:xorshift.real_dist()) :: Enumerable.t()
  @spec stream(:xorshift.positive_dist()) :: Enumerable.t()
  @spec stream(other_dist) :: Enumerable.t()
  def stream(dist) do
    dist = :xorshift_elixir.prepare(Input.dist(dist))
    Stream.repeatedly(fn -> :xorshift.draw(dist) end)
  end

  @doc """
  Returns the endless stream of values that follow a state. Each pass gives the same ones.

      iex> Xorshift.stream_s(1..6, Xorshift.seed_s(:default, 42)) |> Enum.take(3)
      [3, 6, 1]
  """
  @spec stream_s(:xorshift.real_dist(), state) :: Enumerable.t()
  @spec stream_s(:xorshift.positive_dist(), state) :: Enumerable.t()
  @spec stream_s(other_dist, state) :: Enumerable.t()
  def stream_s(dist, state) do
    dist = :xorshift_elixir.prepare(Input.dist(dist))
    {[], state} = :xorshift.list_s(:word, 0, state)
    StateStream.new(dist, state)
  end

  @doc """
  As `shuffle_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.shuffle(1..5)
      [2, 5, 3, 1, 4]
  """
  @spec shuffle(items) :: list
  def shuffle(items), do: :xorshift.shuffle(Input.items(items))

  @doc """
  Shuffles a collection. The order for a seed is the same in every release and on every runtime.

  Maps and sets are sorted first, since their own order changes with the runtime.

  It is not the order of `:rand.shuffle_s/2`: for that, call `rand_shuffle_s/2`. It is not for secrets
  either: a state of an algorithm that only `:rand` has, `:crypto`'s included, is reduced to 128 bits.

      iex> Xorshift.shuffle_s(1..5, Xorshift.seed_s(:default, 42)) |> elem(0)
      [2, 5, 3, 1, 4]
  """
  @spec shuffle_s(items, state) :: {list, state}
  def shuffle_s(items, state), do: :xorshift.shuffle_s(Input.items(items), state)

  @doc """
  As `rand_shuffle_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:exsss, 42)
      iex> Xorshift.rand_shuffle(1..6)
      [3, 2, 1, 6, 4, 5]
  """
  @spec rand_shuffle(items) :: list
  def rand_shuffle(items), do: :xorshift.rand_shuffle(Input.items(items))

  @doc """
  Gives the order and the final state of OTP 29's `:rand.shuffle_s/2`, on every OTP from 25.

      iex> Xorshift.rand_shuffle_s(1..6, :rand.seed_s(:exsss, 42)) |> elem(0)
      [3, 2, 1, 6, 4, 5]
  """
  @spec rand_shuffle_s(items, state) :: {list, state}
  def rand_shuffle_s(items, state),
    do: :xorshift.rand_shuffle_s(Input.items(items), state)

  @doc """
  As `choice_s/2`, on the state in the process dictionary.

      iex> Xorshift.seed(:default, 42)
      iex> Xorshift.choice([:rock, :paper, :scissors])
      :paper
  """
  @spec choice(items) :: term
  def choice(items), do: :xorshift.choice(Input.items(items))

  @doc """
  Picks one item of a collection.

  A tuple costs O(1), and so does what Elixir can slice, such as a range of dates. Maps and sets
  count in sorted order.

      iex> dates = Date.range(~D[2000-01-01], ~D[2099-12-31])
      iex> Xorshift.choice_s(dates, Xorshift.seed_s(:default, 42)) |> elem(0)
      ~D[2036-09-21]
  """
  @spec choice_s(items, state) :: {term, state}
  def choice_s(items, state), do: :xorshift.choice_s(Input.items(items), state)

  @doc """
  Takes `count` elements of any enumerable in one pass and O(`count`) memory, in random order.

  It is for streams. Where the size is known, `take/2` is faster. The count may also come first.

      iex> Xorshift.seed(:default, 42)
      iex> 1..1000 |> Stream.map(&(&1 * &1)) |> Xorshift.reservoir(3)
      [19600, 167281, 729]
  """
  @spec reservoir(items, non_neg_integer) :: list
  @spec reservoir(non_neg_integer, items) :: list
  def reservoir(items, count) when Input.is_count_first(items, count), do: reservoir(count, items)

  def reservoir(items, count) do
    # The enumerable may draw from this state too, so the state moves as soon as the first item comes.
    # An empty `take` first checks the count, and seeds the process if it has no state.
    [] = :xorshift.take(count, [])
    before = Process.get(:rand_seed)

    try do
      elem(Reservoir.sample(items, count, nil, fn -> {bytes(32), nil} end), 0)
    catch
      kind, reason ->
        Process.put(:rand_seed, before)
        :erlang.raise(kind, reason, __STACKTRACE__)
    end
  end

  @doc """
  Takes `count` elements of any enumerable in one pass and O(`count`) memory, in random order.

  It is for streams. Where the size is known, `take_s/3` is faster. The count may also come first.

      iex> squares = Stream.map(1..1000, &(&1 * &1))
      iex> Xorshift.reservoir_s(squares, 3, Xorshift.seed_s(:default, 42)) |> elem(0)
      [19600, 167281, 729]
  """
  @spec reservoir_s(items, non_neg_integer, state) :: {list, state}
  @spec reservoir_s(non_neg_integer, items, state) :: {list, state}
  def reservoir_s(enumerable, count, state) when Input.is_count_first(enumerable, count),
    do: reservoir_s(count, enumerable, state)

  def reservoir_s(enumerable, count, state) do
    # Bad arguments are refused before the enumerable is opened, which may have effects.
    _ = :xorshift.take_s(count, [], state)
    Reservoir.sample(enumerable, count, state, fn -> bytes_s(32, state) end)
  end

  @doc """
  Takes `count` elements of a collection at random, without replacement.

  It takes all of them, shuffled, if there are fewer. The count may also come first.

      iex> Xorshift.seed(:default, 42)
      iex> 1..49 |> Xorshift.take(6)
      [18, 45, 3, 2, 42, 30]
  """
  @spec take(items, non_neg_integer) :: list
  @spec take(non_neg_integer, items) :: list
  def take(items, count) when Input.is_count_first(items, count), do: take(count, items)
  def take(items, count), do: :xorshift.take(count, Input.items(items))

  @doc """
  Takes `count` elements without replacement, or all of them, shuffled, if there are fewer.

  A range, or whatever else Elixir can slice, costs O(`count`) at any size.
  A value of weight 0 is never taken. The count may also come first.

      iex> state = Xorshift.seed_s(:default, 42)
      iex> Xorshift.take_s(1..1_000_000_000_000, 2, state) |> elem(0)
      [367230147833, 899364294072]
      iex> Xorshift.take_s({:weighted, ann: 5, bo: 1, cy: 1}, 2, state) |> elem(0)
      [:bo, :ann]
  """
  @spec take_s(population, non_neg_integer, state) :: {list, state}
  @spec take_s(non_neg_integer, population, state) :: {list, state}
  def take_s(items, count, state) when Input.is_count_first(items, count),
    do: take_s(count, items, state)

  def take_s(items, count, state), do: :xorshift.take_s(count, Input.items(items), state)

  @doc """
  Prepares a weighted choice from `{value, weight}` pairs. Each draw from it then costs O(1).

  `choice_s/2` and `take_s/3` take the result too.

      iex> loot = Xorshift.weighted(sword: 1, coin: 3)
      iex> Xorshift.list_s(loot, 5, Xorshift.seed_s(:default, 42)) |> elem(0)
      [:coin, :coin, :coin, :coin, :sword]
  """
  @spec weighted(items) :: :xorshift.weighted()
  def weighted(pairs), do: :xorshift.weighted(Input.items(pairs))

  @doc """
  Returns the instruction set that bulk draws use on this machine. All give the same values.

      iex> Xorshift.vector_path() in [:avx512, :avx2, :portable, :scalar]
      true
  """
  @spec vector_path() :: :avx512 | :avx2 | :portable | :scalar
  defdelegate vector_path(), to: :xorshift

  @doc """
  Returns the next word of a bare `exsp` state, and the state after it, as `:rand.exsp_next/1` does.

      iex> Xorshift.exsp_next([1 | 2]) == :rand.exsp_next([1 | 2])
      true
  """
  @spec exsp_next(:rand.exsplus_state()) :: {non_neg_integer, :rand.exsplus_state()}
  defdelegate exsp_next(state), to: :xorshift

  @doc """
  Moves a bare `exsp` state 2^64 words ahead, as `:rand.exsp_jump/1` does.

      iex> Xorshift.exsp_jump([1 | 2]) == :rand.exsp_jump([1 | 2])
      true
  """
  @spec exsp_jump(:rand.exsplus_state()) :: :rand.exsplus_state()
  defdelegate exsp_jump(state), to: :xorshift

  @doc """
  Returns the next output of SplitMix64, and its state, as `:rand.splitmix64_next/1` does.

      iex> Xorshift.splitmix64_next(42) == :rand.splitmix64_next(42)
      true
  """
  @spec splitmix64_next(integer) :: {non_neg_integer, non_neg_integer}
  defdelegate splitmix64_next(state), to: :xorshift

  @doc """
  Returns the next state of the multiply-with-carry generator, as `:rand.mwc59/1` does.

      iex> Xorshift.mwc59(42) == :rand.mwc59(42)
      true
  """
  @spec mwc59(:rand.mwc59_state()) :: :rand.mwc59_state()
  defdelegate mwc59(state), to: :xorshift

  @doc """
  Scrambles a state of `mwc59/1` into 32 bits, as `:rand.mwc59_value32/1` does.

      iex> Xorshift.mwc59_value32(42) == :rand.mwc59_value32(42)
      true
  """
  @spec mwc59_value32(:rand.mwc59_state()) :: non_neg_integer
  defdelegate mwc59_value32(state), to: :xorshift

  @doc """
  Scrambles a state of `mwc59/1` into 59 bits, as `:rand.mwc59_value/1` does.

      iex> Xorshift.mwc59_value(42) == :rand.mwc59_value(42)
      true
  """
  @spec mwc59_value(:rand.mwc59_state()) :: non_neg_integer
  defdelegate mwc59_value(state), to: :xorshift

  @doc """
  Scrambles a state of `mwc59/1` into a float below 1.0, as `:rand.mwc59_float/1` does.

      iex> Xorshift.mwc59_float(42) == :rand.mwc59_float(42)
      true
  """
  @spec mwc59_float(:rand.mwc59_state()) :: float
  defdelegate mwc59_float(state), to: :xorshift

  @doc """
  Returns the state of `mwc59/1` for a seed, as `:rand.mwc59_seed/1` does.

      iex> Xorshift.mwc59_seed(42) == :rand.mwc59_seed(42)
      true
  """
  @spec mwc59_seed(integer) :: :rand.mwc59_state()
  defdelegate mwc59_seed(seed), to: :xorshift

  @doc """
  Returns a state of `mwc59/1` from the time and the process, as `:rand.mwc59_seed/0` does.

      iex> Xorshift.mwc59_seed() > 0
      true
  """
  @spec mwc59_seed() :: :rand.mwc59_state()
  defdelegate mwc59_seed(), to: :xorshift
end
