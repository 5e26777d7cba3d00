defmodule Xorshift.ReplayTest do
  # These run alone, because before OTP 27 a replay leaves no room for the tracers of other tests.
  use ExUnit.Case, async: false
  import Xorshift.Cases, only: [message: 1]
  import Xorshift.Replays
  import :xorshift_test, only: [replay: 2, replay: 3, report: 0, seed_process: 2]
  alias Xorshift.Generator

  @node %{scope: :node}

  defp silence_restarts do
    %{level: level} = :logger.get_primary_config()
    :logger.set_primary_config(:level, :none)
    on_exit(fn -> :logger.set_primary_config(:level, level) end)
  end

  describe "what replays" do
    test "the caller, init/1, nested spawns and a child that seeds itself again" do
      assert_replays(fn ->
        {:ok, agent} = Agent.start_link(&draw/0)
        again = fn -> [draw(), :rand.export_seed_s(:rand.seed(:exrop)), draw()] end
        [draw(), Agent.get(agent, & &1), in_child(fn -> [in_child(again), in_child(again)] end)]
      end)
    end

    test "each restart under a supervisor, with a stream of its own" do
      silence_restarts()

      assert_replays(fn ->
        test = self()
        child = {Agent, fn -> send(test, {self(), draw()}) end}

        {:ok, supervisor} =
          Supervisor.start_link([child], strategy: :one_for_one, max_restarts: 9)

        draws =
          for life <- 1..3 do
            assert_receive {agent, drawn}, 60_000
            if life < 3, do: Process.exit(agent, :shutdown)
            drawn
          end

        Supervisor.stop(supervisor)
        draws
      end)
    end

    test "Task.async_stream at any concurrency, under a supervisor elsewhere too" do
      supervisor = start_supervised!(Task.Supervisor)

      work = fn i ->
        Process.sleep(rem(i, 3))
        [draw(), in_child(&draw/0)]
      end

      for stream <- [
            &Task.async_stream/3,
            &Task.Supervisor.async_stream_nolink(supervisor, &1, &2, &3)
          ] do
        at = fn most ->
          fn -> for {:ok, draws} <- stream.(1..20, work, max_concurrency: most), do: draws end
        end

        assert_replays(at.(20))
        assert replay(1, at.(1)) == replay(1, at.(7))
      end

      assert_nothing_left([supervisor])
    end

    test "two overlapping streams of tasks under one supervisor, however they interleave" do
      supervisor = start_supervised!(Task.Supervisor)

      for stream <- [&Task.Supervisor.async_stream/4, &Task.Supervisor.async_stream_nolink/4] do
        pipeline = fn most ->
          first = stream.(supervisor, 1..20, fn _ -> draw() end, max_concurrency: most)
          second = stream.(supervisor, first, &[elem(&1, 1), draw()], max_concurrency: most)
          fn -> for {:ok, draws} <- second, do: draws end
        end

        assert_replays(pipeline.(4))
        assert replay(1, pipeline.(1)) == replay(1, pipeline.(20))
      end

      assert_nothing_left([supervisor])
      assert :erlang.trace_info({DynamicSupervisor, :handle_call, 3}, :meta) == {:meta, false}
    end

    @tag :slow
    test "a stream of tasks, in the first replay of a VM that has not started Elixir" do
      paths = Enum.flat_map([:elixir, :xorshift], &["-pa", Application.app_dir(&1, "ebin")])

      code = """
      Stream = fun() ->
          {ok, Tasks} = 'Elixir.Task.Supervisor':start_link(),
          'Elixir.Enum':to_list('Elixir.Task.Supervisor':async_stream(Tasks, [1000], fun rand:uniform/1))
      end,
      io:write(length(lists:usort([xorshift_test:replay(1, Stream) || _ <- [1, 2]]))), halt().
      """

      assert System.cmd("erl", paths ++ ["-noshell", "-eval", code]) == {"1", 0}
    end

    test "tasks under a supervisor elsewhere, whichever draws first and whatever others start there" do
      supervisor = start_supervised!(Task.Supervisor)
      other = worker()

      tasks = fn order, meanwhile ->
        replay(1, fn ->
          tasks =
            for _ <- 1..3 do
              meanwhile.()
              Task.Supervisor.async(supervisor, fn -> receive do: (:go -> draw()) end)
            end

          tasks
          |> order.()
          |> Enum.map(fn task ->
            send(task.pid, :go)
            Task.await(task)
          end)
          |> order.()
        end)
      end

      foreign = fn ->
        run(other, fn -> Task.await(Task.Supervisor.async(supervisor, &draw/0)) end)
      end

      assert tasks.(& &1, fn -> :ok end) == tasks.(&Enum.reverse/1, foreign)
      assert replay(1, foreign) != replay(1, foreign)
    end

    test "any process that names a member in $callers" do
      elsewhere = worker()

      assert_replays(fn ->
        test = self()

        [
          run(elsewhere, fn ->
            in_child(fn ->
              Process.put(:"$callers", [test])
              draw()
            end)
          end)
        ]
      end)
    end

    test "tasks under a supervisor that starts elsewhere meanwhile, with a warning in tree scope" do
      elsewhere = worker()

      tasks = fn count ->
        fn ->
          {:ok, supervisor} = run(elsewhere, &Task.Supervisor.start_link/0)
          for _ <- 1..count, do: Task.await(Task.Supervisor.async(supervisor, &draw/0))
        end
      end

      outside = fn count, options ->
        {_, found} = replay(1, fn -> {tasks.(count).(), report()} end, options)
        length(found.outside)
      end

      assert_replays(tasks.(3))
      assert {outside.(1, %{}), outside.(3, %{}), outside.(3, @node)} == {0, 2, 0}
    end

    test "the children that members ask a supervisor elsewhere for, and their children" do
      dynamic = start_supervised!({DynamicSupervisor, strategy: :one_for_one})
      {:ok, static} = Supervisor.start_link([], strategy: :one_for_one)
      other = worker()

      spec = fn ->
        %{id: make_ref(), start: {Agent, :start_link, [fn -> [draw(), in_child(&draw/0)] end]}}
      end

      for start <- [
            &DynamicSupervisor.start_child(dynamic, &1),
            &Supervisor.start_child(static, &1)
          ] do
        child = fn -> Agent.get(elem(start.(spec.()), 1), & &1) end
        two = fn between -> fn -> [child.(), between.() && child.()] end end
        assert_replays(two.(fn -> true end))
        assert_replays(two.(fn -> true end), @node)

        # Neither another replay's children nor an outsider's shift them.
        for between <- [fn -> replay(2, child) end, child] do
          assert replay(1, two.(fn -> run(other, between) end)) == replay(1, two.(fn -> true end))
        end

        assert {[_, _], %{outside: [_, _]}} = replay(1, fn -> {run(other, child), report()} end)
      end

      assert_nothing_left([dynamic, static])
    end

    test "a request that starts nothing does not claim the supervisor's next child" do
      silence_restarts()
      {:ok, supervisor} = Supervisor.start_link([{Agent, fn -> nil end}], strategy: :one_for_one)
      [{_, first, _, _}] = Supervisor.which_children(supervisor)

      {restarted, %{outside: outside}} =
        replay(1, fn ->
          {:error, {:already_started, _}} = Supervisor.start_child(supervisor, {Agent, & &1})
          Agent.stop(first)

          Xorshift.Busy.until(fn ->
            elem(hd(Supervisor.which_children(supervisor)), 1) != first
          end)

          [{_, restarted, _, _}] = Supervisor.which_children(supervisor)
          run(restarted, &draw/0)
          {restarted, report()}
        end)

      assert outside == [restarted]
    end

    test "a burst of children from a parent outside, in node scope, in the order of their starts" do
      elsewhere = worker()

      burst = fn ->
        test = self()
        run(elsewhere, fn -> for i <- 1..500, do: spawn(fn -> send(test, {i, draw()}) end) end)
        for i <- 1..500, do: receive(do: ({^i, drawn} -> drawn))
      end

      assert_replays(burst, @node)
    end

    test "a server from before the replay, once it is seeded" do
      server = worker()
      seeded = fn key -> seed_process(server, key) && run(server, &draw/0) end
      assert_replays(fn -> [seeded.(:one), seeded.(:other), draw()] end)
      assert reason(fn -> seeded.(:one) end) == :no_replay

      assert replay(1, fn -> message(fn -> seed_process(:nobody, 1) end) end) =~
               "a live OTP process"
    end

    test "a pool under a named supervisor, whatever another supervisor starts meanwhile" do
      for name <- [Ours, Theirs],
          do: start_supervised!({DynamicSupervisor, strategy: :one_for_one, name: name})

      start =
        &Agent.get(elem(DynamicSupervisor.start_child(&1, {Agent, fn -> draw() end}), 1), fn n ->
          n
        end)

      after_others = fn count ->
        pools = List.duplicate(Theirs, count) ++ [Ours]
        List.last(replay(1, fn -> Enum.map(pools, start) end, @node))
      end

      assert after_others.(0) == after_others.(3)
    end

    test "every way to take entropy, each time with another stream" do
      ways = [
        fn -> in_child(&Xorshift.uniform/0) end,
        fn -> in_child(fn -> Xorshift.draw(:word) end) end,
        fn -> Generator.next(Generator.new(:default)) end,
        fn -> Generator.next(Generator.new(:xorshift1024plus)) end,
        fn -> Xorshift.export_seed_s(Xorshift.seed_s(:xorshift128plus)) end,
        fn -> Xorshift.export_seed_s(Xorshift.seed_s(:exro928ss)) end,
        fn -> Xorshift.with_seed(:xorshift116plus, &draw/0) end,
        fn -> :rand.export_seed_s(:rand.seed_s(:default)) end,
        &Xorshift.mwc59_seed/0
      ]

      assert_replays(fn -> for way <- ways, _ <- 1..2, do: way.() end)
    end

    test "an explicit seed stays as it is" do
      explicit = fn ->
        in_child(fn ->
          :rand.seed(:exsss, 5)
          draw()
        end)
      end

      assert replay(1, explicit) == explicit.()
    end

    test "an unrelated child does not shift its siblings" do
      siblings = fn -> [in_child(&draw/0), run(worker(), &draw/0)] end

      unrelated = fn ->
        spawn(:rand, :uniform, [])
        Task.await(Task.async(&draw/0))
      end

      assert replay(1, fn ->
               unrelated.()
               siblings.()
             end) == replay(1, siblings)
    end

    test "a generator gives its position, and does not move" do
      rng = Generator.new(1)
      assert replay(rng, &draw/0) == replay(1, &draw/0)
      assert Generator.next(rng) == Generator.next(Generator.new(1))
      assert replay(rng, &draw/0) != replay(1, &draw/0)
    end

    test "golden: what each way to start a process draws" do
      recorded = Map.new(recorded(:tree) ++ recorded(:node))
      drawn = Xorshift.SpawnPatterns.all()
      assert length(drawn) == map_size(recorded)

      assert for(
               {name, scope, values} <- drawn,
               values not in recorded[{name, scope}],
               do: {name, scope}
             ) == []
    end

    test "golden: from a generator of each algorithm" do
      for {{:from, algorithm}, [values]} <- recorded(:from) do
        rng = Generator.advance(Generator.new(algorithm, 42), 3)
        assert replay(rng, fn -> [draw(), run(worker(), &draw/0)] end) == values
      end
    end
  end

  describe "several replays" do
    test "many at once give what each gives alone, inside a node replay too" do
      one = fn seed -> replay(seed, fn -> for _ <- 1..5, do: in_child(&draw/0) end) end

      all = fn ->
        for {:ok, draws} <-
              Task.async_stream(1..60, one, max_concurrency: 8, timeout: :infinity),
            do: draws
      end

      alone = Enum.map(1..60, one)
      assert all.() == alone
      assert replay(0, all, @node) == alone
      assert_nothing_left([self()])
    end

    test "a nested replay and the outer one don't change each other" do
      both = fn -> [draw(), in_child(&draw/0)] end
      [before, inner, later] = replay(1, fn -> [both.(), replay(2, both), both.()] end)
      assert inner == replay(2, both)
      assert [before, later] == replay(1, fn -> [both.(), both.()] end)
    end

    test "a survivor of a nested replay stays in the outer one" do
      assert_replays(fn -> [run(replay(draw(), &worker/0), fn -> in_child(&draw/0) end)] end)
    end

    test "a second node replay is refused, and the first goes on" do
      elsewhere = worker()
      second = fn -> reason(fn -> replay(2, &draw/0, @node) end) end

      assert_replays(
        fn ->
          assert {second.(), run(elsewhere, second)} ==
                   {:node_replay_running, :node_replay_running}

          [run(elsewhere, fn -> in_child(&draw/0) end)]
        end,
        @node
      )
    end
  end

  describe "the end of a replay" do
    test "leaves nothing behind, and puts back the caller's state, however the function ends" do
      for ending <- [& &1, &throw/1, &exit/1, &:erlang.error/1], options <- [%{}, @node] do
        state = :rand.seed(:exrop, 3)

        survivor =
          try do
            replay(1, fn -> ending.(worker()) end, options)
          catch
            _, pid -> pid
          end

        assert Process.get(:rand_seed) == state
        assert_nothing_left([self(), survivor])
      end

      assert in_child(fn ->
               replay(1, &draw/0)
               Process.get()
             end) == []
    end

    test "a killed caller ends its replay, and a survivor goes on with entropy" do
      test = self()

      draws =
        for _ <- 1..2 do
          stay = fn ->
            send(test, Agent.start(fn -> nil end))
            Process.sleep(:infinity)
          end

          caller = spawn(fn -> replay(1, stay, @node) end)
          assert_receive {:ok, survivor}, 60_000
          server = Process.monitor(:xorshift_replay_server)
          Process.exit(caller, :kill)
          assert_receive {:DOWN, ^server, _, _, _}, 60_000
          assert_nothing_left([survivor])
          drawn = run(survivor, &draw/0)
          Agent.stop(survivor)
          drawn
        end

      assert Enum.uniq(draws) == draws
    end

    test "frees its processes while another replay goes on" do
      elsewhere = worker()

      replay(1, fn ->
        survivor = run(elsewhere, fn -> replay(2, &worker/0, @node) end)
        assert Enum.all?([elsewhere, survivor, :new_processes], &untraced?/1)
        run(survivor, &draw/0)
        assert report().outside == [survivor]
      end)
    end

    test "a killed server blocks no draw, and is reported" do
      kill = fn ->
        Process.exit(Process.whereis(:xorshift_replay_server), :kill)
        in_child(&draw/0)
      end

      assert reason(fn -> replay(1, kill) end) == :replay_lost
      assert_nothing_left([self()])
    end
  end

  test "the report names who was seeded, and lists who took entropy outside" do
    [outside, idle] = [worker(), worker()]

    report =
      replay(1, fn ->
        [_, second] = [worker(), worker()]
        run(second, fn -> Task.await(Task.async(&draw/0)) end)
        run(outside, &Xorshift.uniform/0)
        run(idle, fn -> replay(2, &draw/0) end)
        report()
      end)

    name = [{{Agent.Server, :init}, 1}, {{Task, :reply}, 0}]
    assert report == %{seeded: [[], name], outside: [outside]}
    assert reason(&report/0) == :no_replay
  end

  test "bad arguments are refused" do
    assert message(fn -> replay("1", &draw/0) end) =~ "an integer or a generator"
    assert message(fn -> replay(1, & &1) end) =~ "a function of no arguments"

    for options <- [%{scope: :all}, %{scopes: :node}, %{scope: :tree, more: 1}, [scope: :node]] do
      assert message(fn -> replay(1, &draw/0, options) end) =~
               "only key is :scope, with :tree or :node"
    end

    assert_nothing_left([self()])
  end
end
