defmodule Xorshift.WaitingTest do
  # How processes wait for a handle. These tests count events, and bench/neighbour.ex has the times.
  use ExUnit.Case
  alias Xorshift.{Busy, Generator, VM}
  require VM

  defp served(task), do: elem(Task.await(task, 60_000), 0)
  defp long(rng), do: Generator.binary(rng, {:poisson, 11}, 2 ** 21, type: :u8)

  # A waiter for `call` that has been woken, but does not run until it is resumed.
  defp overdue(rng, call) do
    holder = Busy.hold(rng)
    waiter = Busy.queue(fn -> call.(rng) end)
    :erlang.suspend_process(waiter.pid)
    Busy.kill(holder)
    Busy.until(fn -> not Busy.held?(rng) end)
    waiter
  end

  # The answers that `pid` gets from the native code while `fun` runs, on asking whether to wait.
  defp answers(pid, fun) do
    :erlang.trace_pattern({:xorshift_nif, :wait, 4}, [{:_, [], [{:return_trace}]}], [:global])
    :erlang.trace(pid, true, [:call])
    fun.()
    delivered = :erlang.trace_delivered(:all)
    assert_receive {:trace_delivered, :all, ^delivered}, 10_000
    {:messages, messages} = Process.info(self(), :messages)
    for {:trace, ^pid, :return_from, _, answer} <- messages, do: answer
  after
    :erlang.trace_pattern({:xorshift_nif, :wait, 4}, false, [:global])
  end

  test "waiters start no process and leave every dirty scheduler to others, and killed ones draw nothing" do
    rng = Generator.new(1)
    {holder, processes} = {Busy.hold(rng), Process.list()}
    pools = :erlang.system_info(:dirty_io_schedulers) + :erlang.system_info(:dirty_cpu_schedulers)

    pids =
      for _ <- 0..pools,
          call <- [&Generator.next/1, &Generator.binary(&1, :word, 2 ** 20)],
          do: Busy.queue(fn -> call.(rng) end).pid

    assert Enum.sort(Process.list() -- processes) == Enum.sort(pids)
    assert File.read!("mix.exs") =~ "xorshift"
    assert Process.alive?(holder)

    last = Busy.queue(fn -> Generator.next(rng) end)
    Enum.each(pids ++ [holder], &Busy.kill/1)
    assert served(last) == Generator.next(Generator.new(1))
  end

  test "the memory of killed waiters is freed while the long call goes on" do
    VM.run VM.start() do
      rng = Generator.new(1)
      holder = Busy.hold(rng)
      before = :erlang.memory(:system)
      waiters = for _ <- 1..10_000, do: spawn(Generator, :next, [rng])
      for pid <- waiters, do: Busy.until(fn -> Busy.waiting?(pid) end)
      used = :erlang.memory(:system) - before
      true = used > 1_000_000

      Enum.each(waiters, &Busy.kill/1)
      Busy.until(fn -> :erlang.memory(:system) - before < used / 4 end)
      true = Process.alive?(holder)
    end
  end

  test "700 waiters are all served in a VM with room for 1,024 processes" do
    words =
      VM.run VM.start(args: [~c"+P", ~c"1024"]) do
        rng = Generator.new(1)
        holder = Busy.hold(rng)
        tasks = for _ <- 1..700, do: Busy.queue(fn -> Generator.next(rng) end)
        Busy.kill(holder)
        Enum.map(Task.await_many(tasks, 60_000), &elem(&1, 0))
      end

    assert Enum.sort(words) == Enum.sort(Generator.list(Generator.new(1), :word, 700))
  end

  test "a waiter sleeps once and is woken once, without polling" do
    rng = Generator.new(1)
    holder = Busy.hold(rng)
    waiter = Task.async(fn -> receive do: (:go -> Generator.next(rng)) end)

    assert answers(waiter.pid, fn ->
             send(waiter.pid, :go)
             Busy.until(fn -> Busy.waiting?(waiter.pid) end)
             Process.sleep(50)
             Busy.kill(holder)
             Task.await(waiter)
           end) == [:sleep, :retry]
  end

  test "a free handle is not kept for a waiter that isn't running" do
    for waiting <- [&Generator.next/1, &long/1] do
      [rng, alone] = for _ <- 1..2, do: Generator.new(1)
      waiter = overdue(rng, waiting)
      calls = [&Generator.next/1, &Generator.list(&1, :uniform, 2000), &long/1]
      newcomer = Task.async(fn -> receive do: (:go -> Enum.map(calls, & &1.(rng))) end)

      assert answers(newcomer.pid, fn ->
               send(newcomer.pid, :go)
               assert Task.await(newcomer) == Enum.map(calls, & &1.(alone))
             end) == []

      :erlang.resume_process(waiter.pid)
      assert served(waiter) == waiting.(alone)
    end
  end

  test "a waiter does not wait for an earlier one that isn't running" do
    [rng, alone] = for _ <- 1..2, do: Generator.new(1)
    holder = Busy.hold(rng)
    [first, second] = for _ <- 1..2, do: Busy.queue(fn -> long(rng) end)
    :erlang.suspend_process(first.pid)
    Busy.kill(holder)
    assert served(second) == long(alone)
    :erlang.resume_process(first.pid)
    assert served(first) == long(alone)
  end

  test "a waiter does not wait for a long call that came after it, which then starts again" do
    [rng, alone] = for _ <- 1..2, do: Generator.new(1)
    waiter = overdue(rng, &Generator.next/1)
    longer = &:erlang.crc32(Generator.binary(&1, {:poisson, 11}, 2 ** 24, type: :u8))
    later = Task.async(fn -> {longer.(rng), Process.info(self(), :messages)} end)
    Busy.until(fn -> Busy.held?(rng) end)

    :erlang.resume_process(waiter.pid)
    assert served(waiter) == Generator.next(alone)
    assert Task.await(later, 60_000) == {longer.(alone), {:messages, []}}
    assert Generator.export(rng) == Generator.export(alone)
  end

  test "a call that a waiter has interrupted stops at once, and gives its scheduler back" do
    rng = Generator.new(1)
    waiter = overdue(rng, &Generator.next/1)
    later = Busy.hold(rng)

    assert answers(later, fn ->
             :erlang.resume_process(waiter.pid)
             served(waiter)
             Busy.until(fn -> Busy.held?(rng) end)
             Busy.kill(later)
           end) == [:retry]
  end

  test "every waiter is served while others loop on long calls" do
    rng = Generator.new(1)
    loop = fn rng -> Stream.run(Stream.repeatedly(fn -> long(rng) end)) end
    loopers = for _ <- 1..3, do: Busy.hold(rng, loop)
    on_exit(fn -> Enum.each(loopers, &Busy.kill/1) end)

    tasks =
      for priority <- [:low, :normal],
          call <- [&Generator.bytes(&1, 1), &Generator.bytes(&1, 500_000), &long/1] do
        Task.async(fn -> Process.flag(:priority, priority) && byte_size(call.(rng)) end)
      end

    assert Task.await_many(tasks, 60_000) == [1, 500_000, 2 ** 21, 1, 500_000, 2 ** 21]
  end

  @tag :slow
  test "a burst of long calls does not wake all of them at the end of each" do
    rng = Generator.new(1)
    holder = Busy.hold(rng)
    tasks = for _ <- 1..200, do: Busy.queue(fn -> byte_size(Generator.bytes(rng, 2 ** 22)) end)
    last = List.last(tasks)

    assert [{:behind, ahead} | _] =
             answers(last.pid, fn ->
               Busy.until(fn -> Process.info(self(), :message_queue_len) |> elem(1) >= 2 end)
               Busy.kill(holder)
               assert Enum.uniq(Enum.map(tasks, &served/1)) == [2 ** 22]
             end)

    assert ahead >= 200
  end

  test "a long call does not start with a long pause for callers that came before it and are gone" do
    rng = Generator.new(1)
    holder = Busy.hold(rng)
    for _ <- 1..6000, do: Busy.held?(rng)
    # A trace pattern matches nothing in a module that is not loaded yet.
    Code.ensure_loaded!(:xorshift_wait)

    :erlang.trace_pattern(
      {:xorshift_wait, :pause, 1},
      [{[0], [], [{:message, false}]}, {:_, [], []}],
      [:local]
    )

    on_exit(fn -> :erlang.trace_pattern({:xorshift_wait, :pause, 1}, false, [:local]) end)

    waiter = Task.async(fn -> receive do: (:go -> byte_size(long(rng))) end)
    :erlang.trace(waiter.pid, true, [:call])
    send(waiter.pid, :go)
    assert_receive {:trace, _, :call, {:xorshift_wait, :pause, [first]}}, 10_000
    Busy.kill(holder)
    assert {Task.await(waiter, 60_000), first < 250} == {2 ** 21, true}
  end

  test "a call that waited raises its own error" do
    rng = Generator.new(1)
    holder = Busy.hold(rng)
    overflow = fn -> Generator.list(rng, {:lognormal, 690, 9}, 99_999) end
    waiter = Busy.queue(fn -> Xorshift.Cases.message(overflow) end)
    Busy.kill(holder)
    assert served(waiter) =~ "not finite"
    assert Generator.export(rng) == Generator.export(Generator.new(1))
  end
end
