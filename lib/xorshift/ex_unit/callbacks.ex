defmodule Xorshift.ExUnit.Callbacks do
  @moduledoc false
  # The `setup` and `setup_all` callbacks that `use Xorshift.ExUnit` and `replay_all/1` add to a module.

  import Xorshift.Input, only: [refuse!: 2]
  alias Xorshift.ExUnit.{Replay, Settings, Streams}
  alias Xorshift.Generator

  @spec setup(map, keyword) :: map
  def setup(context, options) do
    options = Settings.for_line(options, Settings.test_tags(context))
    if Keyword.get(options, :replay, :unset) in [false, nil], do: Replay.turn_off()
    enter(:line, context, options)
  end

  # A suite that does not replay must run as if this callback were not there. Its other options may
  # depend on a test's `setup`, so they are evaluated only if `setup_all` asks for a generator.
  @spec setup_all(map, keyword, function) :: map
  def setup_all(context, replay, options) do
    {context, tags} = for_setup_all(context)
    options = fn -> Settings.for_line(options.(), tags) end

    if Settings.for_line(replay, tags)[:replay],
      do: enter(:line, context, options.()),
      else: %{xorshift: fn -> origin(context, options.()) end}
  end

  # This runs before all of a module's own callbacks. See `Xorshift.ExUnit.FirstCallback`.
  @spec __first__(map, :setup | :setup_all, [{String.t() | nil, function, boolean}]) :: map
  def __first__(context, kind, lines) do
    {context, tags} =
      if kind == :setup, do: {context, Settings.test_tags(context)}, else: for_setup_all(context)

    lines = for {at, line, late?} <- lines, at in [nil, context[:describe]], do: {line.(), late?}
    replaying = Enum.filter(lines, fn {line, _} -> Settings.for_line(line, tags)[:replay] end)

    case List.last(replaying) do
      nil -> for_project(context, Enum.map(lines, &elem(&1, 0)), tags)
      {line, true} -> above_line(context, line, tags)
      {_line, false} -> %{}
    end
  end

  # Makes the generator of a test or a `setup_all`, starts its replay if it has one, and returns the
  # entries for its context.
  @spec enter(Replay.source(), map, keyword) :: %{
          :rng => Generator.t(),
          :xorshift => term,
          optional(atom) => term
        }
  def enter(source, context, options) do
    start = Streams.start(context, options)
    rng = Generator.copy(start)
    chosen = %{rng: rng, seeds_caller: true, suite_level: context.test == :setup_all}
    entries = replay(source, context, options, start, chosen)
    if options[:seed_rand], do: :xorshift_elixir.seed_process(self(), start)
    Map.merge(entries, %{rng: rng, xorshift: {Generator.to_state(start), options[:seed_rand]}})
  end

  # The state that a context's streams derive from, and whether its tasks seed `:rand`.
  defp origin(context, options),
    do: {Generator.to_state(Streams.start(context, options)), options[:seed_rand]}

  defp for_setup_all(%{module: module} = context) do
    tags = Settings.module_tags(module)
    {tags |> Map.merge(context) |> Map.put(:test, :setup_all), tags}
  end

  # The project's generator must not hide an `:rng` of the suite's own. So `setup_all` gets none, since
  # on Elixir 1.14 its context overrides a test's tags.
  defp for_project(%{test: test} = context, lines, tags) do
    if options = Settings.project() && Settings.for_project(lines, tags) do
      if !options[:replay] && test != :setup_all, do: Replay.turn_off()
      entries = enter(:first, context, options)

      if test == :setup_all or is_map_key(context, :rng),
        do: Map.delete(entries, :rng),
        else: entries
    else
      %{}
    end
  end

  # Starts a replay for the callbacks that run before those of a `use` line, such as a template's.
  # It is a suite-level replay, so the line's own replay takes precedence in naming new processes.
  # It does not seed the caller's `:rand`, so that it changes no number that the line's replay
  # gives. A test needs no such replay if its module's `setup_all` has one in `:node` scope, which
  # covers those callbacks already.
  defp above_line(%{module: module, test: test} = context, line, tags) do
    if test != :setup_all and
         Settings.for_line(line, Settings.module_tags(module))[:replay] == :node and
         is_map_key(context, :xorshift_set_ups) do
      %{}
    else
      options = Settings.for_line(line, tags)
      start = Streams.start(context, options)
      replay(:first, context, options, start, %{suite_level: true, root: :prelude})
    end
  end

  defp replay(source, context, options, start, chosen) do
    {scope, alone?} = {options[:replay], Settings.alone?(context)}

    if scope == :node and context[:async] == true,
      do:
        refuse!("`async: false` with `replay: :node`, which takes in the whole node", async: true)

    names = if alone? and context.test != :setup_all, do: options[:reseed] || [], else: []
    reseeded = if names == [], do: [], else: :xorshift_elixir.reseed(names, start)
    chosen = Map.merge(chosen, %{scope: scope, is_serial: alone?, reseeded: reseeded})
    if scope, do: Replay.start(source, context, start, chosen), else: %{}
  end
end
