defmodule Bench.Crowd do
  @moduledoc "The loads of `Bench.Neighbour.crowds/0`. Each takes a function that draws so many floats."
  alias Bench.Race

  defmodule Server do
    @moduledoc "The peer of a shared handle: a `GenServer` that holds a `:rand` state."
    use GenServer

    @impl true
    def init(seed), do: {:ok, :rand.seed_s(:exsss, seed)}

    @impl true
    def handle_call(1, _from, state) do
      {float, state} = :rand.uniform_s(state)
      {:reply, float, state}
    end

    def handle_call(count, _from, state) do
      {floats, state} = Enum.map_reduce(1..count, state, fn _, s -> :rand.uniform_s(s) end)
      {:reply, floats, state}
    end
  end

  @type draw :: (pos_integer -> term)

  @doc """
  Sends 1,000 requests a second for three seconds beside 100 busy processes, with one long call after
  the first second. It returns the requests that are unserved a tenth of a second after the last.
  """
  @spec backlog(draw) :: non_neg_integer
  def backlog(draw) do
    served = :counters.new(1, [])
    request = fn -> draw.(2000) && :counters.add(served, 1, 1) end

    beside(List.duplicate(&compute/0, 100), fn ->
      Process.flag(:priority, :high)
      start = System.monotonic_time(:millisecond)

      requests =
        for index <- 1..3000 do
          Process.sleep(max(start + index - System.monotonic_time(:millisecond), 0))
          spawn(if index == 1000, do: fn -> draw.(200_000) && request.() end, else: request)
        end

      Process.sleep(100)
      unserved = 3000 - :counters.get(served, 1)
      Enum.each(requests, &Process.exit(&1, :kill))
      unserved
    end)
  end

  @doc "The nanoseconds of each of 9 calls at high priority, while 100 processes draw and 200 compute."
  @spec urgent(draw) :: [integer]
  def urgent(draw) do
    loops = List.duplicate(fn -> draw.(2000) end, 100) ++ List.duplicate(&compute/0, 200)

    beside(loops, fn ->
      Process.flag(:priority, :high)
      for _ <- 1..9, do: Process.sleep(10) && Race.nanos(fn -> draw.(2000) end)
    end)
  end

  @doc "The nanoseconds of the worst call, and the number of calls, when 200 processes loop for a second."
  @spec single_draws(draw) :: {integer, integer}
  def single_draws(draw) do
    stop = System.monotonic_time(:nanosecond) + 1_000_000_000
    tasks = for _ <- 1..200, do: Task.async(fn -> until(stop, draw, {0, 0}) end)
    {worst, calls} = Enum.unzip(Task.await_many(tasks, :infinity))
    {Enum.max(worst), Enum.sum(calls)}
  end

  @doc "The processes that are left once 500 callers have been killed during a long call."
  @spec left_by_killed(draw) :: integer
  def left_by_killed(draw) do
    during_long_call(draw, fn ->
      before = :erlang.system_info(:process_count)
      waiters = for _ <- 1..500, do: spawn(fn -> draw.(1) end)
      Process.sleep(10)
      Enum.each(waiters, &Xorshift.Busy.kill/1)
      :erlang.system_info(:process_count) - before
    end)
  end

  @doc "How many of 700 callers are served who come during a long call."
  @spec served_of_700(draw) :: non_neg_integer
  def served_of_700(draw) do
    during_long_call(draw, fn ->
      for(_ <- 1..700, do: elem(spawn_monitor(fn -> draw.(1) end), 1))
      |> Enum.count(&receive(do: ({:DOWN, ^&1, _, _, reason} -> reason == :normal)))
    end)
  end

  defp during_long_call(draw, measure) do
    long = Task.async(fn -> draw.(5_000_000) && :ok end)
    Process.sleep(10)
    tap(measure.(), fn _ -> Task.await(long, :infinity) end)
  end

  defp until(stop, draw, {worst, calls}) do
    start = System.monotonic_time(:nanosecond)
    draw.(1)
    now = System.monotonic_time(:nanosecond)
    totals = {max(worst, now - start), calls + 1}
    if now < stop, do: until(stop, draw, totals), else: totals
  end

  defp beside(loops, measure) do
    pids = for work <- loops, do: spawn(fn -> Stream.run(Stream.repeatedly(work)) end)
    tap(Race.alone(measure), fn _ -> Enum.each(pids, &Xorshift.Busy.kill/1) end)
  end

  defp compute, do: Enum.reduce(1..1000, 1, &rem(&1 * &2 + 1, 1_000_003))
end
