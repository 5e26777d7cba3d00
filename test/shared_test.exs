defmodule Xorshift.SharedTest do
  # Processes on one handle: calls are atomic, and waiting costs the node nothing.
  use ExUnit.Case
  import Xorshift.Cases
  alias Xorshift.{Busy, Generator}

  @wide 0..(2 ** 55)

  # Every way to draw from a handle. Each result has enough bits to tell where it was drawn.
  defp draws do
    on_state = fn draw -> &elem(draw.(Generator.as_rand(&1)), 0) end
    {twenty, pairs} = {Enum.to_list(1..20), Enum.map(1..20, &{&1, 1})}

    [
      &Generator.next/1,
      &Generator.uniform/1,
      &Generator.uniform(&1, 2 ** 57),
      &Generator.uniform(&1, 3 ** 99),
      &Generator.uniform_real/1,
      &Generator.normal/1,
      &Generator.normal(&1, 1, 2),
      &Generator.bytes(&1, 20),
      &Generator.draw(&1, {:gamma, 0.5, 1}),
      &Generator.draw(&1, 0..(2 ** 32 - 1)),
      &Generator.draw(&1, {:dirichlet, [1, 2]}),
      &Generator.choice(&1, @wide),
      &Generator.list(&1, :word, 3),
      &Generator.binary(&1, :normal, 3),
      &Generator.take(&1, @wide, 2),
      &Generator.take(&1, {:weighted, pairs}, 20),
      &Generator.shuffle(&1, twenty),
      &Generator.rand_shuffle(&1, twenty),
      &Generator.reservoir(&1, twenty, 20),
      &Enum.take(Generator.stream(&1, :uniform), 1),
      &Enum.take(Generator.stream(&1, {:beta, 2, 3}), 1),
      on_state.(&:rand.uniform_s/1),
      on_state.(&:rand.uniform_s(3 ** 99, &1)),
      on_state.(&Xorshift.uniform_real_s/1),
      on_state.(&Xorshift.normal_s/1),
      on_state.(&Xorshift.bytes_s(20, &1)),
      on_state.(&Xorshift.draw_s({:exponential, 1}, &1)),
      on_state.(&Xorshift.list_s(:word, 3, &1))
    ]
  end

  # Runs `fun` on every scheduler at once.
  defp together(fun) do
    {parent, ready, count} = {self(), :atomics.new(1, []), max(System.schedulers_online(), 2)}

    run = fn ->
      :atomics.add(ready, 1, 1)
      Busy.until(fn -> :atomics.get(ready, 1) == count end)
      send(parent, {self(), fun.()})
    end

    for(
      id <- 1..count,
      do: :erlang.spawn_opt(run, [:link, scheduler: rem(id, System.schedulers_online()) + 1])
    )
    |> Enum.map(&receive(do: ({^&1, result} -> result)))
  end

  for algorithm <- algorithms() do
    test "#{algorithm}: processes that draw at once get the results of one process, once each" do
      for draw <- draws() do
        [rng, alone] = for _ <- 1..2, do: Generator.new(unquote(algorithm), 1)
        results = Enum.concat(together(fn -> for _ <- 1..2000, do: draw.(rng) end))
        assert Enum.sort(results) == Enum.sort(for _ <- results, do: draw.(alone))
        assert Generator.export(rng) == Generator.export(alone)
      end

      for move <- [&Generator.jump/1, &Generator.advance(&1, 99)] do
        [rng, alone] = for _ <- 1..2, do: Generator.new(unquote(algorithm), 1)

        for _ <- Enum.concat(together(fn -> for _ <- 1..500, do: move.(rng) end)),
            do: move.(alone)

        assert Generator.export(rng) == Generator.export(alone)
      end
    end

    test "#{algorithm}: every call waits for a long one, off the schedulers, and goes on in order" do
      [rng, alone] = for _ <- 1..2, do: Generator.new(unquote(algorithm), 1)
      states = Map.new([rng, alone], &{&1, Generator.as_rand(&1)})
      word = &Generator.next(Generator.from_state(&1))

      calls =
        draws() ++
          [
            &(Generator.draw(&1, {:bernoulli, 0.5}) or true),
            &Generator.choice(&1, [1, 2, 3]),
            &:erlang.crc32(Generator.binary(&1, :word, 2 ** 20)),
            &Generator.jump(&1).algorithm,
            &Generator.advance(&1, -5).algorithm,
            &Generator.next(Generator.substream(&1, 3)),
            &Generator.next(Generator.derive(&1, {:key, 1})),
            &Generator.next(Generator.derive(&1, :binary.copy("k", 70_000))),
            &Generator.next(Generator.copy(&1)),
            &Generator.export/1,
            &Generator.export_text/1,
            &word.(Generator.to_state(&1)),
            &word.(states[&1]),
            &elem(:rand.normal_s(states[&1]), 0),
            &elem(:rand.uniform_s(9, states[&1]), 0),
            &elem(:rand.bytes_s(3, states[&1]), 0),
            &elem(Xorshift.uniform_real_s(states[&1]), 0),
            &elem(Xorshift.normal_s(states[&1]), 0),
            &elem(Xorshift.bytes_s(9, states[&1]), 0),
            &elem(Xorshift.take_s(2, @wide, states[&1]), 0),
            &Xorshift.export_seed_s(states[&1]),
            &word.(:rand.jump(states[&1])),
            &word.(Xorshift.jump(states[&1])),
            &word.(Xorshift.advance(7, states[&1])),
            &word.(Xorshift.substream(7, states[&1])),
            &word.(Xorshift.seed_s(states[&1]))
          ]

      # One at a time, since some are several calls.
      for call <- calls do
        holder = Busy.hold(rng)
        task = Busy.queue(fn -> call.(rng) end)
        Busy.kill(holder)
        assert Task.await(task, 10_000) == {call.(alone), {:messages, []}}
      end

      holder = Busy.hold(rng)
      tasks = for _ <- 1..30, do: Busy.queue(fn -> Generator.next(rng) end)
      Busy.kill(holder)

      assert Enum.map(Task.await_many(tasks, 10_000), &elem(&1, 0)) ==
               Generator.list(alone, :word, 30)
    end

    test "#{algorithm}: an error in mid-call, or a killed caller, leaves the handle where it was" do
      rng = Generator.new(unquote(algorithm), 1)
      start = Generator.export(rng)

      for call <- [
            &Generator.draw(&1, {:lognormal, 1000, 0}),
            &Generator.list(&1, {:lognormal, 690, 9}, 9999),
            &Generator.binary(&1, {:poisson, 230}, 9999, type: :u8)
          ] do
        assert_raise ArgumentError, fn -> call.(rng) end
        assert Generator.export(rng) == start
      end

      for call <- [
            &Busy.endless/1,
            &Generator.bytes(&1, 2 ** 31),
            &Generator.list(&1, {:poisson, 11}, 20_000_000),
            &Generator.take(&1, 1..(10 ** 30), 3_000_000),
            &Generator.shuffle(&1, 1..20_000_000)
          ] do
        Busy.kill(Busy.hold(rng, call))
        assert Task.await(Task.async(fn -> Generator.export(rng) end), 10_000) == start
      end
    end
  end

  test "a caller that is killed after its last word was read has moved nothing" do
    # Too few words for a look in mid-call, none rejected, and then a long product. The kill may come
    # too late on a busy machine.
    step = Bitwise.bsl(1, 3_000_000) - 1
    range = {:integer, 0, Bitwise.bsl(step, 25_000) - step, step}

    assert Enum.any?(1..20, fn seed ->
             rng = Generator.new(seed)
             Busy.kill(Busy.hold(rng, &Generator.draw(&1, range)))
             Generator.export(rng) == Generator.export(Generator.new(seed))
           end)
  end

  test "waiters leave every dirty scheduler to others, and killed ones draw nothing" do
    rng = Generator.new(1)
    {processes, holder} = {Process.list(), Busy.hold(rng)}
    pools = :erlang.system_info(:dirty_io_schedulers) + :erlang.system_info(:dirty_cpu_schedulers)

    tasks =
      for _ <- 0..pools,
          call <- [&Generator.next/1, &Generator.binary(&1, :word, 2 ** 20)],
          do: Busy.queue(fn -> call.(rng) end)

    assert File.read!("mix.exs") =~ "xorshift"
    assert Process.alive?(holder)

    last = Busy.queue(fn -> Generator.next(rng) end)
    Enum.each(Enum.map(tasks, & &1.pid) ++ [holder], &Busy.kill/1)
    assert elem(Task.await(last), 0) == Generator.next(Generator.new(1))
    Busy.until(fn -> Process.list() -- processes == [] end)
  end

  test "a long call does not pass a waiter, even while the handle is free" do
    [rng, alone] = for _ <- 1..2, do: Generator.new(1)
    holder = Busy.hold(rng)
    waiter = Busy.queue(fn -> Generator.next(rng) end)
    :erlang.suspend_process(waiter.pid)
    Busy.kill(holder)
    Busy.until(fn -> not Busy.held?(rng) end)

    later = Busy.queue(fn -> Generator.bytes(rng, 2 ** 22) end)
    :erlang.resume_process(waiter.pid)
    assert elem(Task.await(waiter), 0) == Generator.next(alone)
    assert elem(Task.await(later), 0) == Generator.bytes(alone, 2 ** 22)
  end

  test "a waiter's turn comes before the next long call of one that loops" do
    rng = Generator.new(1)
    count = 2 ** 21
    long = &Generator.binary(&1, {:poisson, 11}, count, type: :u8)
    looper = Busy.hold(rng, fn rng -> Enum.each(1..1000, fn _ -> long.(rng) end) end)
    waiter = Busy.queue(fn -> Generator.export(rng) end)
    {position, _} = Task.await(waiter, 60_000)
    Busy.kill(looper)

    # The looper may have begun its next call before the waiter came.
    alone = Generator.new(1)
    assert position in for(_ <- 1..3, do: long.(alone) && Generator.export(alone))
  end
end
