defmodule Xorshift.SpawnPatterns do
  @moduledoc """
  Many ways to start a process that draws. `test/fixtures/replay.eterm` pins what each one draws in a
  replay. No child runs an anonymous function, since its name would depend on the compiler.
  """
  import :xorshift_test, only: [replay: 2, replay: 3]

  @doc "The numbers of each pattern, by its name and its scope."
  def all do
    {:ok, elsewhere} = Agent.start_link(fn -> nil end)
    {:ok, named} = Agent.start_link(fn -> nil end, name: __MODULE__)
    {:ok, tasks} = Task.Supervisor.start_link()
    {:ok, pool} = DynamicSupervisor.start_link(strategy: :one_for_one, name: __MODULE__.Pool)

    in_both = descendants() ++ tasks(tasks) ++ nested(tasks) ++ by_callers(elsewhere, pool)

    drawn =
      for {scope, patterns} <- [tree: in_both, node: in_both ++ outside(elsewhere, named, pool)],
          {name, fun} <- patterns,
          do: {name, scope, List.flatten([replay(42, fun, %{scope: scope})])}

    Enum.each([elsewhere, named, tasks, pool], &GenServer.stop/1)
    drawn
  end

  defp descendants do
    [
      caller: fn -> [draw(), draw()] end,
      siblings: fn -> for _ <- 1..3, do: child(&draw/0) end,
      depth: fn -> chain(40) end,
      racing_tree: fn ->
        tree(3, self(), 0)
        Enum.sort(for _ <- 1..27, do: hear())
      end,
      proc_lib: fn -> hear(:proc_lib.spawn(__MODULE__, :tell, tell())) end,
      agents: fn -> for _ <- 1..2, do: run(elem(Agent.start_link(fn -> 0 end), 1), &draw/0) end,
      seeds_again: fn -> child(fn -> for _ <- 1..3, _ = :rand.seed(:exrop), do: draw() end) end,
      ours: fn -> child(fn -> [Xorshift.uniform(2 ** 50), Xorshift.mwc59_seed()] end) end,
      supervised: fn ->
        {:ok, supervisor} = DynamicSupervisor.start_link(strategy: :one_for_one)
        for _ <- 1..2, do: pooled(supervisor)
      end,
      erlang_supervisor: fn ->
        {:ok, supervisor} = Supervisor.start_link([], strategy: :one_for_one)
        run(elem(Supervisor.start_child(supervisor, {Agent, fn -> nil end}), 1), &draw/0)
      end
    ]
  end

  defp tasks(elsewhere) do
    own = fn -> elem(Task.Supervisor.start_link(), 1) end

    for {place, supervisor} <- [own: own, elsewhere: fn -> elsewhere end],
        {way, fun} <- [
          async: fn at -> for _ <- 1..2, do: task(at) end,
          after_idle: &(Task.await(Task.Supervisor.async(&1, fn -> :ok end)) && task(&1)),
          start_child: &hear(Task.Supervisor.start_child(&1, __MODULE__, :tell, tell())),
          transient: fn at ->
            Task.Supervisor.start_child(at, __MODULE__, :tell, tell(), restart: :transient)
            hear()
          end,
          stream: &values(Task.Supervisor.async_stream(&1, 1..3, fn _ -> draw() end)),
          from_task: fn at -> Task.await(Task.async(fn -> task(at) end)) end,
          with_child: &Task.await(Task.Supervisor.async(&1, fn -> child(fn -> draw() end) end))
        ] do
      {:"#{way}_#{place}", fn -> fun.(supervisor.()) end}
    end ++
      [
        async: fn -> Task.await_many(for _ <- 1..2, do: Task.async(&draw/0)) end,
        start: fn -> hear(Task.start(__MODULE__, :tell, tell())) end,
        stream: fn -> values(Task.async_stream(1..3, fn _ -> draw() end)) end
      ]
  end

  defp nested(tasks) do
    agent = fn -> elem(Agent.start_link(fn -> nil end), 1) end

    [
      nested: fn -> [child(&draw/0), replay(1, fn -> child(&draw/0) end), child(&draw/0)] end,
      nested_in_child: fn -> child(fn -> [replay(1, fn -> task(tasks) end), draw()] end) end,
      survivor: fn -> run(replay(1, agent), fn -> [draw(), child(&draw/0)] end) end,
      outer_server: fn ->
        server = agent.()
        replay(1, fn -> run(server, fn -> [draw(), child(&draw/0)] end) end)
      end
    ]
  end

  defp by_callers(elsewhere, pool) do
    for_caller = fn caller -> fn -> Process.put(:"$callers", [caller]) || draw() end end
    three_tasks = fn {:ok, supervisor} -> for _ <- 1..3, do: task(supervisor) end

    [
      callers: fn ->
        work = for_caller.(self())
        run(elsewhere, fn -> child(work) end)
      end,
      callers_in_pool: fn ->
        {:ok, agent} = DynamicSupervisor.start_child(pool, {Agent, fn -> nil end})
        run(agent, for_caller.(self()))
      end,
      late_supervisor: fn -> three_tasks.(run(elsewhere, &Task.Supervisor.start_link/0)) end,
      late_in_pool: fn -> three_tasks.(DynamicSupervisor.start_child(pool, Task.Supervisor)) end,
      own_after_pool: fn ->
        {:ok, _} = DynamicSupervisor.start_child(pool, {Agent, fn -> nil end})
        run(elem(Agent.start_link(fn -> nil end), 1), &draw/0)
      end
    ]
  end

  defp outside(elsewhere, named, pool) do
    [
      unnamed_parent: fn -> for _ <- 1..2, do: run(elsewhere, fn -> child(&draw/0) end) end,
      named_parent: fn -> for _ <- 1..2, do: run(named, fn -> child(&draw/0) end) end,
      pool: fn -> for _ <- 1..2, do: pooled(pool) end,
      from_inner_tree: fn -> replay(1, fn -> pooled(pool) end) end,
      beside_another: fn -> run(elsewhere, fn -> replay(1, fn -> pooled(pool) end) end) end,
      after_nested: fn -> child(fn -> replay(1, &draw/0) end) && pooled(pool) end
    ]
  end

  def draw, do: :rand.uniform(2 ** 58)

  @doc "Calls `fun` in a plain child process."
  def child(fun), do: hear(spawn(__MODULE__, :tell, [self(), fun]))

  @doc "Calls `fun` in an agent."
  def run(agent, fun), do: Agent.get(agent, fn _ -> fun.() end, :infinity)

  @doc "The first draw of a new child of a `DynamicSupervisor`."
  def pooled(pool),
    do: run(elem(DynamicSupervisor.start_child(pool, {Agent, fn -> nil end}), 1), &draw/0)

  def task(supervisor), do: Task.await(Task.Supervisor.async(supervisor, &draw/0), :infinity)

  def tell(to, fun), do: send(to, {:told, fun.()})

  # Each parent exits as soon as it has started its children.
  def tree(0, to, place), do: tell(to, fn -> [place, draw()] end)

  def tree(depth, to, place),
    do: for(i <- 0..2, do: spawn(__MODULE__, :tree, [depth - 1, to, 3 * place + i]))

  defp tell, do: [self(), &draw/0]
  defp hear(_started \\ nil), do: receive(do: ({:told, value} -> value))
  defp values(stream), do: for({:ok, value} <- stream, do: value)
  defp chain(0), do: draw()
  defp chain(left), do: child(fn -> chain(left - 1) end)
end
