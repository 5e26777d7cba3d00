defmodule Xorshift.ExUnit.Replay do
  @moduledoc false
  # Runs an ExUnit test, or a module's `setup_all`, in a replay.

  # Starts a replay of the calling process. It ends in an `on_exit` callback, so it also covers the
  # shutdown of supervised processes, and its findings survive a test that is killed.
  @spec start(map, Xorshift.Generator.t(), :tree | :node, boolean) :: :ok
  def start(context, generator, scope, shared?) do
    # A module may have `use Xorshift.ExUnit` twice, once through a template. The later one counts.
    _ = if earlier = Process.get(__MODULE__), do: :xorshift_replay.stop(earlier)

    # The parent is ExUnit's runner of this module, which outlives the callbacks.
    {:parent, owner} = Process.info(self(), :parent)
    replay = :xorshift_replay.start(generator, %{scope: scope, owner: owner, shared: shared?})
    Process.put(__MODULE__, replay)
    _ = :rand.seed(:exsss)

    ExUnit.Callbacks.on_exit(__MODULE__, fn ->
      case :xorshift_replay.stop(replay) do
        [] -> :ok
        outside -> print_on_failure(context, advice(outside, scope))
      end
    end)
  end

  # A callback can't see whether its test has failed, but the formatter is about to be told. A debug
  # function in the formatter waits for that event, and prints after the failure has been printed.
  defp print_on_failure(context, text) do
    watch = fn
      :waiting, {:in, {:"$gen_cast", event}}, _ ->
        outcome(event, context)

      :waiting, _, _ ->
        :waiting

      :failed, _, _ ->
        IO.puts(text)
        :done
    end

    formatters = for module <- ExUnit.configuration()[:formatters], do: {module, :init, 1}
    formatter? = &(:proc_lib.translate_initial_call(&1) in formatters)

    with pid when is_pid(pid) <- Enum.find(Process.list(), formatter?),
         do: :sys.install(pid, {make_ref(), watch, :waiting}, :infinity)
  end

  defp outcome(
         {:test_finished, %{module: module, name: name} = test},
         %{module: module, test: name} = context
       ),
       do: outcome_of(test, context)

  defp outcome({:module_finished, %{name: module} = finished}, %{module: module} = context),
    do: outcome_of(finished, context)

  defp outcome(_event, _context), do: :waiting

  # A parameterised module runs several times at once, under one name.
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

  defp advice(outside, scope) do
    # Concurrent tests may start many processes alike, which must not crowd out the one that matters.
    unlike = Enum.uniq_by(outside, &elem(&1, 1))
    {shown, more} = Enum.split(unlike ++ (outside -- unlike), 10)
    lines = for {pid, label} <- shown, do: "  #{inspect(pid)} #{label(label)}"
    new = if scope == :tree, do: ["use `replay: :node` if it starts during the test,"], else: []

    Enum.map_join(
      ["These processes took entropy outside the replay, so the seed does not fix their draws:"] ++
        lines ++
        if(more == [], do: [], else: ["  and #{length(more)} more"]) ++
        ["If this failure depends on one of them, start it in the test,"] ++
        new ++ ["or seed it with Xorshift.ExUnit.seed_process/3."],
      &"     #{&1}\n"
    )
  end

  defp label({module, function, arity}), do: Exception.format_mfa(module, function, arity)
  defp label(name), do: inspect(name)
end
