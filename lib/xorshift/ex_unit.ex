defmodule Xorshift.ExUnit do
  @moduledoc """
  Makes ExUnit's tests replay from the seed that ExUnit prints, and gives each a generator.

  `replay_all/1`, in `test_helper.exs`, does both for a whole project. `use Xorshift.ExUnit` gives a
  generator to the tests of one module or one case template, and replays them only if it has the
  option `:replay`. The generator is `:rng` in the context.

      defmodule DiceTest do
        use ExUnit.Case, async: true
        use Xorshift.ExUnit, algorithm: :default

        test "a die shows 1 to 6", %{rng: rng} do
          assert Xorshift.Generator.uniform(rng, 6) in 1..6
        end
      end

  The generator depends only on ExUnit's seed, the module and the test's name. So the order, `async`
  and `--max-cases` don't matter, and a failure replays alone from the location and the seed that
  ExUnit prints: `mix test test/dice_test.exs:5 --seed 318066`. To keep that failure as a
  regression, write `@tag seed: 318066` above the test. In a parameterised module, each set of
  parameters has its own generator, which depends on the set's position in the list.

  In `setup_all`, `generator/2` gives streams that depend on the seed and the module, and a `use` line
  with `:replay` puts an `:rng` there too. Put the `use` line before the callbacks that need these. The page [Tests](tests.md) says
  what replays and what doesn't.

  ## Options

    * `:replay` - the scope: `:tree`, `:node` or `:auto`. Then `:rand` replays too, in the test, in
      `setup` and `setup_all`, and in the processes that they start, with no change to the code
      under test. `:xorshift_test.replay/3` describes the first two, and `:node` needs
      `async: false`. `:auto` is `:tree` in an `async` module and `:node` in any other. A `replay`
      tag overrides the option, and may be `false`. A `replay` tag whose value does not look like a
      scope is ignored, since the suite may use it for something else.

    * `:reseed` - the names of servers that outlive the tests. Before each test that is not `async`, every
      one that is running is seeded as by `seed_process(context, name, name)`.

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
  alias Xorshift.ExUnit.{Callbacks, FirstCallback, Formatter, Settings}
  alias Xorshift.Generator

  @doc false
  defmacro __using__(options) do
    {:setup, 2} in Keyword.get(__CALLER__.macros, ExUnit.Callbacks, []) or
      raise ArgumentError,
            "expected `use ExUnit.Case` before `use Xorshift.ExUnit`: swap the two lines"

    FirstCallback.add(__CALLER__.module, Callbacks)

    # An option may depend on what an earlier `setup` has done. So the callbacks that run before that
    # evaluate only `:replay` and the options that are constants.
    constant? = &(Macro.quoted_literal?(&1) or match?({:@, _, _}, &1))

    {replay, early} =
      if Keyword.keyword?(options),
        do:
          {Keyword.take(options, [:replay]),
           Enum.filter(options, fn {key, value} -> key == :replay or constant?.(value) end)},
        else: {options, options}

    quote do
      Settings.persist_module_tags(__MODULE__)
      line = FirstCallback.add_line(__MODULE__)
      @doc false
      def unquote({:unquote, [], [quote(do: line)]})(), do: unquote(early)

      # ExUnit allows no `setup_all` inside a `describe`.
      if !Module.get_attribute(__MODULE__, :ex_unit_describe) do
        setup_all context do
          Callbacks.setup_all(context, unquote(replay), fn -> unquote(options) end)
        end
      end

      setup context, do: Callbacks.setup(context, unquote(options))
    end
  end

  @doc """
  Makes every test, doctest and `setup_all` of a project replay, from its first callback on.

  Call it in `test_helper.exs`, before any test module is loaded. It takes the options of `use Xorshift.ExUnit`, and here `:replay` defaults
  to `:auto`. A module's own `use` line and its tags override them. A test that fails after something has
  drawn gets a note, with the command that runs it again.

  It raises an error if it can't do its work in this version of ExUnit.

      iex> Xorshift.ExUnit.replay_all(replay: :everything)
      ** (ArgumentError) expected :replay to be one of :tree, :node, :auto, false, nil, got: :everything
  """
  @spec replay_all(keyword) :: :ok
  def replay_all(options \\ []) do
    options = Keyword.merge([replay: :auto], Settings.check!(options))
    # This refuses a bad algorithm or seed once, and not in every test.
    _ = Generator.new(Keyword.get(options, :algorithm, :default), Keyword.get(options, :seed, 1))
    if options[:replay], do: :xorshift_elixir.prepare_replay()
    _ = Application.load(:ex_unit)
    Settings.put_project(options)
    Formatter.install()
    FirstCallback.add_to_all(Callbacks)
    if in_umbrella?(), do: ExUnit.after_suite(&end_project/1)
    :ok
  end

  # An umbrella's applications are tested one after another in one VM, and each has its own line or none.
  defp in_umbrella?, do: Process.whereis(Mix.ProjectStack) && apply(Mix.Task, :recursing?, [])

  defp end_project(_results) do
    if Application.get_env(:ex_unit, :repeat_until_failure, 0) == 0 do
      Settings.put_project(nil)
      FirstCallback.stop_adding()
    end
  end

  defp origin!(%{xorshift: {_state, _seed_rand} = origin}), do: origin
  defp origin!(%{xorshift: deferred}) when is_function(deferred, 0), do: deferred.()
  defp origin!(other), do: refuse!("the context of a test with `use Xorshift.ExUnit`", other)

  @doc """
  Makes a test's generator, and returns the entries to add to its context.

  `use Xorshift.ExUnit` does this before each test. It takes that macro's options, and needs `:seed`.
  With `:replay`, call it in the test's own process.

      iex> %{rng: rng} = Xorshift.ExUnit.setup(%{module: DiceTest, test: :"test rolls"}, seed: 1)
      iex> Xorshift.Generator.uniform(rng, 1000)
      425
  """
  @spec setup(map, keyword) :: %{rng: Generator.t(), xorshift: term}
  def setup(%{module: module, test: test} = context, options)
      when is_atom(module) and is_atom(test) do
    Map.take(Callbacks.enter(:line, context, Settings.check!(options)), [:rng, :xorshift])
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
    :xorshift_elixir.note_draw()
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
      if seed_rand, do: :xorshift_elixir.seed_process(self(), generator)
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
  def seed_process(context, process, key),
    do: :xorshift_elixir.seed_process(process, generator(context, key))
end
