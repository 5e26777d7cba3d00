defmodule Xorshift.ExUnit.Formatter do
  @moduledoc false
  # Prints a note under a test's failure. A callback can't see whether its test has failed, so it
  # gives the note to a formatter, which learns the test's result next.
  #
  # `replay_all/1` puts this formatter in the place of ExUnit's own, to which it passes every event
  # first. A second formatter beside that one could print its note above the failure.
  use GenServer

  @typep note :: {context :: map, text :: function}

  @spec install :: :ok
  def install do
    swap = &if(&1 == ExUnit.CLIFormatter, do: __MODULE__, else: &1)
    ExUnit.configure(formatters: Enum.map(Application.fetch_env!(:ex_unit, :formatters), swap))
  end

  # Prints what `text` returns if the test or the module of this context fails. `runner` is the
  # process that runs the module.
  @spec print_on_failure(map, pid, function) :: :ok
  def print_on_failure(context, runner, text) do
    case Process.whereis(__MODULE__) do
      nil -> leave_with_other({context, text}, runner)
      formatter -> GenServer.cast(formatter, {__MODULE__, {context, text}})
    end
  end

  @impl true
  def init(options) do
    # A test may start a second run of ExUnit, whose formatter then goes without the name.
    _ = Process.whereis(__MODULE__) || Process.register(self(), __MODULE__)
    with {:ok, state} <- ExUnit.CLIFormatter.init(options), do: {:ok, {state, []}}
  end

  @impl true
  def handle_cast({__MODULE__, note}, {state, notes}), do: {:noreply, {state, [note | notes]}}

  def handle_cast(event, {state, notes}) do
    {:noreply, state} = ExUnit.CLIFormatter.handle_cast(event, state)
    {:noreply, {state, Enum.filter(notes, &(follow(outcome(event, &1), &1) == :waiting))}}
  end

  # This is used when this module is not among the formatters. A `use` line can't add it, because
  # ExUnit reads that list before it compiles any test, and `mix test --formatter` replaces the
  # list. So this installs a `:sys` debug function in another formatter. The function waits for the
  # test's result, and prints the note at the formatter's next event, when the failure itself has
  # been printed.
  defp leave_with_other(note, runner) do
    watch = fn
      :waiting, {:in, {:"$gen_cast", event}}, _ -> outcome(event, note)
      outcome, _, _ -> follow(outcome, note)
    end

    with pid when is_pid(pid) <- other_formatter(runner),
         do: :sys.install(pid, {make_ref(), watch, :waiting}, :infinity)

    :ok
  end

  # The formatters are the children of a supervisor that is linked to the process of the whole run.
  defp other_formatter(runner) do
    {:parent, run} = Process.info(runner, :parent)

    with {^run, formatter} <- :persistent_term.get(__MODULE__, nil),
         true <- Process.alive?(formatter) do
      formatter
    else
      _ ->
        calls = for module <- ExUnit.configuration()[:formatters], do: {module, :init, 1}
        near = Enum.flat_map(links(run), &links/1)
        found = Enum.find(near, &(:proc_lib.translate_initial_call(&1) in calls))
        if found, do: :persistent_term.put(__MODULE__, {run, found})
        found
    end
  end

  defp links(pid) do
    for {:links, links} <- [Process.info(pid, :links)],
        link when is_pid(link) and node(link) == node() <- links,
        do: link
  end

  @spec follow(:waiting | :failed | :done, note) :: :waiting | :done
  defp follow(:failed, {_context, text}) do
    IO.write(text.())
    :done
  end

  defp follow(outcome, _note), do: outcome

  @spec outcome(term, note) :: :waiting | :failed | :done
  defp outcome(
         {:test_finished, %{module: module, name: name} = test},
         {%{module: module, test: name} = context, _}
       ),
       do: outcome_of(test, context)

  defp outcome({:module_finished, %{name: module} = finished}, {%{module: module} = context, _}),
    do: outcome_of(finished, context)

  defp outcome(_event, _note), do: :waiting

  # A parameterised module runs several times at once under one name. So a result belongs to this
  # note only if its parameters match the context.
  defp outcome_of(finished, context) do
    cond do
      Enum.any?(Map.get(finished, :parameters, []), fn {key, value} -> context[key] !== value end) ->
        :waiting

      match?({:failed, _}, finished.state) ->
        :failed

      true ->
        :done
    end
  end
end
