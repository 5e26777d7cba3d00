defmodule Bench.Neighbour do
  @moduledoc "What long calls, and the processes that wait for them, cost the rest of the node."
  alias Bench.{Crowd, Race}
  alias Xorshift.{Busy, Generator}

  @doc "How long a process waits for the only normal scheduler while another makes a long call."
  @spec run :: :ok
  def run do
    1 = System.schedulers_online()
    rng = Generator.new(:xorshift128plus, 42)
    often = fn call -> fn -> fn -> Enum.each(1..200, fn _ -> call.() end) end end end

    calls = [
      {"sleeping, for comparison", fn -> fn -> Process.sleep(200) end end},
      {"a 512 MiB fill", fn -> fn -> Generator.binary(rng, :word, 2 ** 26) end end},
      {"a shuffle of 5 million",
       fn -> then(Enum.to_list(1..5_000_000), &fn -> Generator.shuffle(rng, &1) end) end},
      {"200 draws of 1 MiB of `bytes`", often.(fn -> Generator.bytes(rng, 2 ** 20) end)},
      {"200 lists of 40,000 floats", often.(fn -> Generator.list(rng, :uniform, 40_000) end)}
    ]

    Race.table(
      "A neighbour's longest wait with `+S 1`, in five runs",
      ["Call", "Its time", "Median", "Worst"],
      Stream.map(calls, fn {name, prepare} ->
        {times, waits} = Enum.unzip(for _ <- 1..5, do: measure(prepare))
        [name | Enum.map([Race.median(times), Race.median(waits), Enum.max(waits)], &Race.time/1)]
      end)
    )
  end

  @doc "What 1,000 waiters for one handle cost the rest of the node, and how soon a killed holder stops."
  @spec waiters :: :ok
  def waiters do
    other = Generator.new(2)
    heap = Enum.to_list(1..2_000_000)

    work = [
      {"`File.read!/1`", fn -> Race.nanos(fn -> File.read!(__ENV__.file) end) end},
      {"8 MiB from another handle",
       fn -> Race.nanos(fn -> Generator.binary(other, :word, 2 ** 20) end) end},
      {"collecting a large heap",
       fn -> Race.alone(fn -> Race.nanos(&:erlang.garbage_collect/0) + 0 * length(heap) end) end},
      {"CPU time of the VM in 200 ms", fn -> cpu_nanos(fn -> Process.sleep(200) end) end}
    ]

    times = fn -> for {_, measure} <- work, do: Race.median(for _ <- 1..5, do: measure.()) end
    rng = Generator.new(1)
    holder = Busy.hold(rng)
    alone = times.()
    calls = Stream.cycle([&Generator.next/1, &Generator.list(&1, :word, 99)])
    tasks = for call <- Enum.take(calls, 1000), do: Busy.queue(fn -> call.(rng) end)
    crowded = times.()

    served =
      Race.nanos(fn ->
        Busy.kill(holder)
        Task.await_many(tasks)
      end)

    Race.table(
      "During a long call on a handle",
      ["Elsewhere in the node", "No waiter", "1,000 waiters"],
      for(
        {{name, _}, a, b} <- Enum.zip([work, alone, crowded]),
        do: [name, Race.time(a), Race.time(b)]
      ) ++
        [["from killing the holder until all are served", "-", Race.time(served)]]
    )

    {list, pairs} = {heap, Enum.map(heap, &{&1, &1})}

    Race.table(
      "From killing a holder until its handle is free, in five runs",
      ["Call", "Median", "Worst"],
      for {name, call} <- [
            {"`binary`", &Busy.endless/1},
            {"`bytes`", &Generator.bytes(&1, 2 ** 31)},
            {"`list`", &Generator.list(&1, {:poisson, 11}, 20_000_000)},
            {"`shuffle`", &Generator.shuffle(&1, 1..20_000_000)},
            {"`rand_shuffle`", &Generator.rand_shuffle(&1, list)},
            {"a weighted `take`", &Generator.take(&1, {:weighted, pairs}, 2_000_000)}
          ] do
        waits = for delay <- [1, 5, 10, 20, 40], do: until_free(rng, call, delay)
        [name, Race.time(Race.median(waits)), Race.time(Enum.max(waits))]
      end
    )
  end

  @doc "The row of `crowds/0` that needs a VM with `+P 1024`."
  @spec full_process_table :: :ok
  def full_process_table do
    1024 = :erlang.system_info(:process_limit)

    against_server([
      {["of 700 waiters under `+P 1024`, those served"], &[Crowd.served_of_700(&1)]}
    ])
  end

  @doc "One handle on a busy node, against a `GenServer` that holds a `:rand` state."
  @spec crowds :: :ok
  def crowds do
    against_server([
      {["1,000 requests a second and one long call: those left unserved"], &[Crowd.backlog(&1)]},
      {["a caller of high priority among 300 busy ones: its median call", "its worst of 9"],
       &then(Crowd.urgent(&1), fn times -> [nanos: Race.median(times), nanos: Enum.max(times)] end)},
      {["200 processes loop on one float: the worst call", "their calls in a second"],
       &then(Crowd.single_draws(&1), fn {worst, calls} -> [{:nanos, worst}, calls] end)},
      {["processes that 500 killed waiters leave"], &[Crowd.left_by_killed(&1)]}
    ])

    # Processes that never block wait for each other's time slices, even if they share nothing.
    worst = for _ <- 1..5, do: elem(Crowd.single_draws(fn _ -> :rand.uniform() end), 0)

    IO.puts(
      "\nThe worst call of 200 that loop on `:rand.uniform/0`: #{Race.time(Race.median(worst))}"
    )
  end

  defp against_server(loads) do
    Race.table(
      "Sharing one stream, as the median of five runs",
      ["Load", "A handle", "A `GenServer`"],
      Stream.flat_map(loads, fn {names, load} ->
        {ours, theirs} = Enum.unzip(for _ <- 1..5, do: {on_handle(load), on_server(load)})
        medians = &Enum.zip_with(&1, fn figures -> show(Race.median(figures)) end)
        Enum.zip_with([names, medians.(ours), medians.(theirs)], & &1)
      end)
    )
  end

  defp show({:nanos, nanos}), do: Race.time(nanos)
  defp show(count), do: "#{count}"

  defp on_handle(load) do
    rng = Generator.new(1)
    load.(&if(&1 == 1, do: Generator.uniform(rng), else: Generator.list(rng, :uniform, &1)))
  end

  defp on_server(load) do
    {:ok, server} = GenServer.start(Crowd.Server, 1)
    tap(load.(&GenServer.call(server, &1, :infinity)), fn _ -> Busy.kill(server) end)
  end

  defp until_free(rng, call, delay) do
    holder = Busy.hold(rng, call)
    Process.sleep(delay)
    Race.nanos(fn -> Process.exit(holder, :kill) && Busy.until(fn -> not Busy.held?(rng) end) end)
  end

  defp cpu_nanos(work) do
    {before, _} = :erlang.statistics(:runtime)
    work.()
    (elem(:erlang.statistics(:runtime), 0) - before) * 1_000_000
  end

  # The nanoseconds of the call that `prepare` returns, and the longest wait during it.
  @spec measure(fun) :: {integer, integer}
  defp measure(prepare) do
    Race.alone(fn ->
      call = prepare.()
      :erlang.garbage_collect()
      neighbour = Task.async(fn -> watch(nil, 0) end)
      :erlang.yield()
      nanos = Race.nanos(call)
      send(neighbour.pid, :stop)
      {nanos, Task.await(neighbour)}
    end)
  end

  defp watch(last, longest) do
    now = System.monotonic_time(:nanosecond)
    longest = max(longest, now - (last || now))

    receive do
      :stop -> longest
    after
      0 -> :erlang.yield() && watch(now, longest)
    end
  end
end
