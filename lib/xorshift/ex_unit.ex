defmodule Xorshift.ExUnit do
  @moduledoc """
  Gives each ExUnit test a generator of its own, as `:rng` in the context.

      defmodule DiceTest do
        use ExUnit.Case, async: true
        use Xorshift.ExUnit, algorithm: :default

        test "a die shows 1 to 6", %{rng: rng} do
          assert Xorshift.Generator.uniform(rng, 6) in 1..6
        end
      end

  The generator depends only on ExUnit's seed, the module and the test's name. So the order,
  `async` and `--max-cases` don't matter, and a failure replays alone from the location and the seed
  that ExUnit prints: `mix test test/dice_test.exs:5 --seed 318066`. To keep that failure as a
  regression, write `@tag seed: 318066` above the test. In a parameterised module, each set of
  parameters has its own generator, by its place in the list.

  In `setup_all`, `generator/2` gives streams that depend on the seed and the module, and with `:replay`
  there is an `:rng` too. Put the `use` line before your own callbacks. The page [Tests](tests.md) says
  what replays and what doesn't.

  ## Options

    * `:replay` - `:tree` or `:node`. Then `:rand` replays too, in the test, in `setup` and `setup_all`,
      and in the processes that they start, with no change to the code under test. `:node` needs
      `async: false`; `:xorshift_test.replay/3` describes both scopes. A `replay` tag overrides the
      option, and may be `false`, which is the default. A tag with any other value is left to the suite.

    * `:seed` - used in place of ExUnit's seed. A `seed` tag overrides both. Give an integer: the text
      `"318066"` is another seed than `318066`.

    * `:algorithm` - any `t:Xorshift.algorithm/0`. If you give none it is `:xorshift116plus`, so that
      seeds recorded with earlier releases still replay. For a new suite, prefer `algorithm: :default`.

    * `:seed_rand` - if `true`, `:rand` is seeded too, in the test and in the tasks of `async/3`,
      from a stream of its own. That is always an `:exsss` state, because StreamData's `pick/1`
      calls `:rand.seed_s(:rand.export_seed())`, which crashes for any plug-in. The
      default is `false`, which leaves ExUnit's own `:rand` seed alone.
  """

  import Xorshift.Input, only: [refuse!: 2]
  alias Xorshift.{Generator, Options}

  @doc false
  defmacro __using__(options) do
    {:setup, 2} in Keyword.get(__CALLER__.macros, ExUnit.Callbacks, []) or
      raise ArgumentError,
            "expected `use ExUnit.Case` before `use Xorshift.ExUnit`: swap the two lines"

    # Only a literal list lets `setup_all` read `:replay` without evaluating the other options.
    replay = if Keyword.keyword?(options), do: Keyword.take(options, [:replay]), else: options

    quote do
      # Elixir 1.14 keeps a module's tags only in its tests, among their own.
      Module.register_attribute(__MODULE__, :moduletag, persist: true)

      # ExUnit allows no `setup_all` inside a `describe`.
      if !Module.get_attribute(__MODULE__, :ex_unit_describe) do
        setup_all context do
          Xorshift.ExUnit.__setup_all__(context, unquote(replay), fn -> unquote(options) end)
        end
      end

      setup context, do: Xorshift.ExUnit.__setup__(context, unquote(options))
    end
  end

  # Both callbacks read the tags from the module, because another `setup` may put a `:seed` in the
  # context for a purpose of its own.
  @doc false
  @spec __setup__(map, keyword) :: map
  def __setup__(%{module: module, test: name} = context, options) do
    tagged? = is_map_key(context, :seed) or is_map_key(context, :replay)
    test = tagged? && Enum.find(module.__ex_unit__().tests, &(&1.name == name))
    setup(context, with_tags(options, if(test, do: test.tags, else: %{})))
  end

  # A suite that does not replay must run as if this callback were not there. Its other options may
  # depend on a test's `setup`, so they are evaluated only if `setup_all` asks for a generator.
  @doc false
  @spec __setup_all__(map, keyword, function) :: map
  def __setup_all__(%{module: module} = context, replay, options) do
    attributes = module.__info__(:attributes)
    tags = for {:moduletag, tags} <- attributes, {_, _} = tag <- tags, into: %{}, do: tag
    context = tags |> Map.merge(context) |> Map.put(:test, :setup_all)

    if with_tags(replay, tags)[:replay],
      do: setup(context, with_tags(options.(), tags)),
      else: %{xorshift: fn -> origin(context, with_tags(options.(), tags)) end}
  end

  defp with_tags(options, tags) do
    seed = for {:seed, seed} when not is_atom(seed) <- tags, do: {:seed, seed}

    [seed: ExUnit.configuration()[:seed]]
    |> Keyword.merge(check!(options))
    |> Keyword.merge(seed ++ for({:replay, scope} <- tags, scope?(scope), do: {:replay, scope}))
  end

  # A suite may use the tag `replay` for a purpose of its own. So a value counts only if it is a scope,
  # or so near to one that it should be refused as a mistake.
  defp scope?(value) when is_atom(value) or is_binary(value),
    do: value in [false, nil] or to_string(value) in ["tree", "trees", "node", "nodes"]

  defp scope?(_), do: false

  defp check!(options) do
    Options.check!(options,
      algorithm: :any,
      replay: [:tree, :node, false, nil],
      seed: :any,
      seed_rand: :any
    )
  end

  # The state that a context's streams derive from, and whether its tasks seed `:rand`.
  defp origin(%{module: module, test: test} = context, options) do
    start =
      Generator.new(Keyword.get(options, :algorithm, :xorshift116plus), options[:seed])
      |> Generator.derive(Atom.to_string(module))
      |> Generator.derive(Atom.to_string(test))
      |> for_parameters(context)

    {Generator.to_state(start), options[:seed_rand]}
  end

  defp origin!(%{xorshift: {_state, _seed_rand} = origin}), do: origin
  defp origin!(%{xorshift: deferred}) when is_function(deferred, 0), do: deferred.()
  defp origin!(other), do: refuse!("the context of a test with `use Xorshift.ExUnit`", other)

  # Derives a generator for the current set of parameters of a parameterised module. ExUnit merges
  # that set into the context without its index, so this finds the set that matches best.
  defp for_parameters(generator, %{module: module} = context) do
    case function_exported?(module, :__ex_unit__, 1) && module.__ex_unit__(:config) do
      %{parameterize: [_ | _] = sets} ->
        match_score = fn {set, _} ->
          {same, other} = Enum.split_with(set, fn {key, value} -> context[key] === value end)
          {-length(other), length(same)}
        end

        {_, index} = sets |> Enum.with_index() |> Enum.max_by(match_score)
        Generator.derive(generator, {:parameters, index})

      _ ->
        generator
    end
  end

  @doc """
  Makes a test's generator, and returns the entries to add to its context.

  `use Xorshift.ExUnit` calls this before each test. It takes that macro's options, and needs `:seed`.
  With `:replay`, call it in the test's own process.

      iex> %{rng: rng} = Xorshift.ExUnit.setup(%{module: DiceTest, test: :"test rolls"}, seed: 1)
      iex> Xorshift.Generator.uniform(rng, 1000)
      425
  """
  @spec setup(map, keyword) :: %{rng: Generator.t(), xorshift: term}
  def setup(%{module: module, test: test} = context, options)
      when is_atom(module) and is_atom(test) do
    scope = check!(options)[:replay]

    if scope == :node and context[:async] == true,
      do:
        refuse!("`async: false` with `replay: :node`, which takes in the whole node", async: true)

    {state, seed_rand} = origin = origin(context, options)
    start = Generator.from_state(state)

    if scope, do: Xorshift.ExUnit.Replay.start(context, start, scope, test == :setup_all)
    if seed_rand, do: seed_rand(start)
    %{rng: Generator.copy(start), xorshift: origin}
  end

  def setup(context, _options), do: refuse!("a test's context", context)

  @doc """
  Returns the test's generator for `key`, to hand to another process.

  It doesn't depend on what the test has drawn, or on which process asks first.

      iex> context = Xorshift.ExUnit.setup(%{module: DiceTest, test: :"test rolls"}, seed: 1)
      iex> context |> Xorshift.ExUnit.generator("server") |> Xorshift.Generator.uniform(1000)
      556
  """
  @spec generator(map, Xorshift.key()) :: Generator.t()
  def generator(context, key) do
    {state, _seed_rand} = origin!(context)
    Generator.from_state(Xorshift.derive(key, state))
  end

  @doc """
  Starts a `Task` that calls `fun` with `generator(context, key)`.

      iex> context = Xorshift.ExUnit.setup(%{module: DiceTest, test: :"test rolls"}, seed: 1)
      iex> roll = &Xorshift.Generator.uniform(&1, 1000)
      iex> Task.await_many(for i <- 1..3, do: Xorshift.ExUnit.async(context, i, roll))
      [553, 785, 555]
  """
  @spec async(map, Xorshift.key(), (Generator.t() -> term)) :: Task.t()
  def async(context, key, fun) when is_function(fun, 1) do
    {_state, seed_rand} = origin = origin!(context)
    generator = generator(%{xorshift: origin}, key)

    Task.async(fn ->
      if seed_rand, do: seed_rand(generator)
      fun.(generator)
    end)
  end

  def async(_context, _key, other), do: refuse!("a function of a generator", other)

  @doc """
  Seeds `:rand` inside a `GenServer`, an `Agent` or another OTP process, from the test's stream for `key`.

  Code there that calls `Enum.random/1` then replays with the test. The process must answer system
  messages, and its state is left as it is.

      iex> context = Xorshift.ExUnit.setup(%{module: DiceTest, test: :"test rolls"}, seed: 1)
      iex> {:ok, agent} = Agent.start_link(fn -> nil end)
      iex> Xorshift.ExUnit.seed_process(context, agent, :dealer)
      iex> Agent.get(agent, fn _ -> :rand.uniform(1000) end)
      432
  """
  @spec seed_process(map, GenServer.server(), Xorshift.key()) :: :ok
  def seed_process(context, process, key) do
    exported = context |> generator(key) |> rand_seed()

    seed = fn state ->
      _ = :rand.seed(exported)
      state
    end

    _ = if process == self(), do: seed.(nil), else: :sys.replace_state(process, seed)
    :ok
  catch
    kind, reason when kind == :exit or reason == :function_clause ->
      refuse!(
        "a live OTP process that answers system messages (start others with async/3)",
        process
      )
  end

  defp seed_rand(generator) do
    _ = :rand.seed(rand_seed(generator))
    :ok
  end

  # The exported seed for `:rand`. It is drawn one jump ahead of the generator, so that it shares
  # no output with the generator or with a stream derived from it.
  defp rand_seed(generator) do
    bytes = generator |> Generator.substream(1) |> Generator.bytes(28)
    Generator.export(Generator.new(:exsss, bytes))
  end
end
