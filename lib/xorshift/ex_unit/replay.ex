defmodule Xorshift.ExUnit.Replay do
  @moduledoc false
  # Runs an ExUnit test, or a module's `setup_all`, in a replay.
  #
  # One test may have two replays. The `:first` replay is started by the first callback, and covers
  # the test from its start. The `:line` replay is started by a `use Xorshift.ExUnit` line, and is
  # nested in the other. The one that began first makes the note for a failure.

  alias Xorshift.ExUnit.{Formatter, Settings}

  @type source :: :first | :line

  # Starts a replay of the calling process, and returns the entries for its context. It ends in an
  # `on_exit` callback, so it also covers the shutdown of supervised processes, and its findings
  # survive a test that is killed. The options are those of `xorshift_test_replay`.
  @spec start(source, map, Xorshift.Generator.t(), map) :: map
  def start(source, context, generator, options) do
    # A module may have `use Xorshift.ExUnit` twice, once through a template. The later one counts.
    stop_early(source)

    # The parent is ExUnit's runner of this module, which outlives the callbacks.
    {:parent, runner} = Process.info(self(), :parent)
    first = Process.get({__MODULE__, :first})
    set_ups = Map.get(context, :xorshift_set_ups, [])
    options = Map.merge(options, %{owner: runner, set_ups: set_ups})
    options = if first, do: Map.put(options, :continues, first), else: options
    started = :xorshift_elixir.start_case(generator, options)
    Process.put({__MODULE__, source}, started)

    ExUnit.Callbacks.on_exit({__MODULE__, source}, fn ->
      outcome = :xorshift_elixir.stop_case(started)
      if !first, do: Formatter.print_on_failure(context, runner, fn -> note(outcome, context) end)
      if !options.suite_level, do: :xorshift_elixir.check_case(outcome)
    end)

    if context.test == :setup_all, do: %{xorshift_set_ups: [started | set_ups]}, else: %{}
  end

  # Turns the replay's tracing off for a test that does not replay, so that the test can use a
  # tracer of its own. The replay of its module's `setup_all` goes on.
  @spec turn_off :: :ok
  def turn_off do
    if !Process.get({__MODULE__, :line}) do
      stop_early(:first)
      :xorshift_elixir.pause()
      ExUnit.Callbacks.on_exit(__MODULE__, &:xorshift_elixir.resume/0)
    end

    :ok
  end

  defp stop_early(source) do
    if started = Process.delete({__MODULE__, source}) do
      _ = :xorshift_elixir.stop_case(started)
      ExUnit.Callbacks.on_exit({__MODULE__, source}, fn -> :ok end)
    end

    :ok
  end

  defp note(outcome, context) do
    wording = %{
      command: "mix test #{location(context)} --seed #{Settings.run_seed()}",
      print: &print/1,
      opt_out: opt_out(context),
      node_scope: "run the test in :node scope, which needs `async: false`",
      reseed: "list them in the option :reseed, and run the test with `async: false`",
      seed_process: "call Xorshift.ExUnit.seed_process/3"
    }

    case :xorshift_elixir.failure_note(outcome, wording) do
      [] -> []
      lines -> [Enum.map(lines, &["     ", &1, "\n"]), "\n"]
    end
  end

  defp opt_out(%{test: :setup_all}), do: "write `@moduletag replay: false` in its module"
  defp opt_out(_context), do: "write `@tag replay: false` above it"

  defp location(%{test: :setup_all, module: module}),
    do: Path.relative_to_cwd(module.__ex_unit__().file)

  defp location(context), do: "#{Path.relative_to_cwd(context[:file] || "")}:#{context[:line]}"

  defp print({module, function, arity}), do: Exception.format_mfa(module, function, arity)
  defp print(term), do: inspect(term)
end
