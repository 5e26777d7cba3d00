defmodule Xorshift.SharedTest do
  # Processes on one handle: calls are atomic. waiting_test.exs has how they wait for each other.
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
      &Generator.string(&1, :letters, 20),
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

    test "#{algorithm}: every call waits for a long one, off the schedulers" do
      [rng, alone] = for _ <- 1..2, do: Generator.new(unquote(algorithm), 1)
      states = Map.new([rng, alone], &{&1, Generator.as_rand(&1)})
      word = &Generator.next(Generator.from_state(&1))

      calls =
        draws() ++
          [
            &for(_ <- 1..40, do: Generator.draw(&1, {:bernoulli, 0.5})),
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
        assert Generator.export(rng) == Generator.export(alone)
      end

      holder = Busy.hold(rng)
      tasks = for _ <- 1..30, do: Busy.queue(fn -> Generator.next(rng) end)
      Busy.kill(holder)

      assert Enum.sort(Enum.map(Task.await_many(tasks, 10_000), &elem(&1, 0))) ==
               Enum.sort(Generator.list(alone, :word, 30))
    end

    test "#{algorithm}: calls of every length, which interrupt each other, make one stream" do
      [rng, alone] = for _ <- 1..2, do: Generator.new(unquote(algorithm), 1)
      words = &for(<<word::64-little <- &1>>, do: word)

      # Each call gives its first word, its last, and the number of its words.
      loops =
        for {count, times} <- [{1, 2000}, {40_000, 40}, {400_000, 6}], _ <- 1..3 do
          Task.async(fn ->
            for _ <- 1..times do
              packed = Generator.binary(rng, :word, count)

              [first, last] =
                words.(binary_part(packed, 0, 8) <> binary_part(packed, 8 * count, -8))

              {first, {last, count}}
            end
          end)
        end

      left =
        Stream.cycle([alone])
        |> Enum.reduce_while(Map.new(Enum.concat(Task.await_many(loops, 60_000))), fn rng,
                                                                                      calls ->
          case Map.pop(calls, Generator.next(Generator.copy(rng))) do
            {{last, count}, calls} ->
              assert Generator.next(Generator.advance(rng, count - 1)) == last
              {:cont, calls}

            {nil, calls} ->
              {:halt, calls}
          end
        end)

      assert {left, Generator.export(rng)} == {%{}, Generator.export(alone)}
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
    # This draw reads too few words to check for its caller on the way, rejects none, and then
    # spends a long time on one multiplication. The kill may come too late on a busy machine.
    step = Bitwise.bsl(1, 3_000_000) - 1
    range = {:integer, 0, Bitwise.bsl(step, 25_000) - step, step}

    assert Enum.any?(1..20, fn seed ->
             rng = Generator.new(seed)
             Busy.kill(Busy.hold(rng, &Generator.draw(&1, range)))
             Generator.export(rng) == Generator.export(Generator.new(seed))
           end)
  end
end
