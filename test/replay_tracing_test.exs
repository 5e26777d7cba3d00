defmodule Xorshift.ReplayTracingTest do
  # A replay beside other tracers, and under a flood of events.
  use ExUnit.Case, async: false
  import Xorshift.Replays
  import :xorshift_test, only: [replay: 2, replay: 3, report: 0]

  @node %{scope: :node}

  defp chain(0, test), do: send(test, draw())

  defp chain(left, test),
    do:
      spawn(fn ->
        draw()
        chain(left - 1, test)
      end)

  @tag :slow
  test "the memory that is kept does not grow with the number or the depth of spawns" do
    replay(1, fn ->
      Enum.each(1..50_000, fn _ -> spawn(fn -> :ok end) end)
      chain(5000, self())
      assert_receive _, 200_000
      assert length(report().seeded) <= 1000
      server = Process.whereis(:xorshift_replay_server)
      :erlang.garbage_collect(server)
      assert {:memory, bytes} = Process.info(server, :memory)
      assert bytes < 2_000_000
    end)
  end

  test "another tracer is left alone: before OTP 27 the replay is refused, and later both work" do
    traced = worker()
    :erlang.trace(traced, true, [:procs])
    drawn = run(traced, fn -> reason(fn -> replay(1, fn -> in_child(&draw/0) end) end) end)
    assert :erlang.trace_info(traced, :tracer) == {:tracer, self()}

    assert drawn ==
             if(sessions?(), do: replay(1, fn -> in_child(&draw/0) end), else: :already_traced)

    :erlang.trace(:new_processes, true, [:procs])
    on_node = reason(fn -> replay(1, &draw/0, @node) end)
    :erlang.trace(:new_processes, false, [:procs])
    assert on_node == if(sessions?(), do: replay(1, &draw/0), else: :already_traced)
    assert untraced?(self())
  end

  test "a supervisor keeps another tracer, and its children replay or are reported" do
    tasks = start_supervised!(Task.Supervisor)
    pool = start_supervised!({DynamicSupervisor, strategy: :one_for_one})

    for flags <- [[:send], [:send, :scheduler_id]] do
      tracer = spawn_link(fn -> Process.sleep(:infinity) end)
      for pid <- [tasks, pool], do: :erlang.trace(pid, true, [{:tracer, tracer} | flags])
      before = :erlang.trace_info(pool, :flags)

      for options <- [%{}, @node],
          do: assert_replays(fn -> [Xorshift.SpawnPatterns.task(tasks)] end, options)

      %{seeded: seeded, outside: outside} =
        replay(1, fn -> Xorshift.SpawnPatterns.pooled(pool) && report() end)

      assert {length(seeded), length(outside)} == if(sessions?(), do: {2, 0}, else: {1, 1})
      assert :erlang.trace_info(pool, :tracer) == {:tracer, tracer}
      assert :erlang.trace_info(pool, :flags) == before
      Xorshift.Busy.kill(tracer)
    end

    # A tracer that has exited is in nobody's way.
    assert_replays(fn -> [Xorshift.SpawnPatterns.pooled(pool)] end)
  end

  test "a supervisor that no member asks for a child stays free, and so do its children" do
    test = self()

    stay = fn ->
      send(test, :inside)
      receive do: (:leave -> :ok)
    end

    other = Task.async(fn -> replay(1, stay) end)
    assert_receive :inside, 60_000

    for kind <- [{DynamicSupervisor, strategy: :one_for_one}, Task.Supervisor], i <- 1..50 do
      supervisor = start_supervised!(kind, id: {kind, i})
      {:ok, child} = DynamicSupervisor.start_child(supervisor, {Agent, fn -> nil end})
      for pid <- [child, supervisor], do: assert(:erlang.trace(pid, true, [:ports]) == 1)
    end

    send(other.pid, :leave)
    Task.await(other)
  end

  @tag :slow
  test "large funs can't pile up either" do
    large = Enum.to_list(1..20_000)

    backlog =
      replay(1, fn ->
        while_held(fn stop ->
          spawn(fn ->
            Stream.repeatedly(fn -> in_child(fn -> length(large) end) end)
            |> Enum.find(fn _ -> :atomics.get(stop, 1) == 1 end)
          end)
        end)
      end)

    # Every other event holds 320 kB, and without the brake there would be 10,000 or more.
    assert backlog in 1..3000
  end

  # Starts `work`, holds the server for a second, and returns how many events that left unread.
  defp while_held(work) do
    {stop, server} = {:atomics.new(1, []), Process.whereis(:xorshift_replay_server)}
    :erlang.suspend_process(server)
    work.(stop)
    Process.sleep(1000)
    :atomics.put(stop, 1, 1)
    backlog = length(:xorshift_nif.take_events())
    :erlang.resume_process(server)
    backlog
  end

  # A server that waited for the parent's own report of the spawn would need 2 s for each child.
  @tag timeout: 60_000
  test "the children of a sensitive process wait for nothing, and replay or are reported" do
    children = fn ->
      in_child(fn ->
        Process.flag(:sensitive, true)
        for _ <- 1..50, do: in_child(&draw/0)
      end)
    end

    [{first, found}, {second, _}] =
      for _ <- 1..2, do: replay(1, fn -> {children.(), report()} end)

    assert {first == second, length(found.outside)} in [{true, 0}, {false, 50}]
  end

  test "if a tool clears all tracing, the replay holds or raises an error, and the next one holds" do
    pool = start_supervised!({DynamicSupervisor, strategy: :one_for_one})
    tasks = start_supervised!(Task.Supervisor)
    task = fn -> Xorshift.SpawnPatterns.task(tasks) end
    both = fn -> [task.(), Xorshift.SpawnPatterns.pooled(pool)] end
    {expected, own} = {replay(1, both), replay(1, &draw/0)}

    # These are the two steps of recon_trace:clear/0.
    flags = fn -> :erlang.trace(:all, false, [:all]) end
    patterns = fn -> :erlang.trace_pattern({:_, :_, :_}, false, [:local, :meta]) end

    for clear <- [flags, patterns, fn -> flags.() + patterns.() end] do
      cleared = fn fun -> reason(fn -> replay(1, fn -> clear.() && fun.() end) end) end
      drawn = cleared.(fn -> in_child(both) && both.() end)
      assert drawn == if(sessions?(), do: expected, else: :tracing_cleared)
      assert cleared.(&draw/0) == own

      reason(fn ->
        replay(2, fn ->
          clear.()
          send(self(), replay(1, both))
        end)
      end)

      assert_received ^expected
    end
  end

  defp relay(stop) do
    if :atomics.get(stop, 1) == 0, do: spawn(fn -> relay(stop) end)
  end

  @tag :slow
  test "processes that do nothing but spawn can't pile up events, even while the server is held" do
    backlog = replay(1, fn -> while_held(&for(_ <- 1..6, do: relay(&1))) end)

    # Without the brake there would be several hundred thousand.
    assert backlog in 1..(60_000 * System.schedulers_online())
  end
end
