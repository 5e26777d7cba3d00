defmodule Bench.Replay do
  @moduledoc "What a replay costs in time and in memory, and whether that depends on the rest of the node."
  alias Bench.Race
  alias Xorshift.VM

  @spec run :: :ok
  def run do
    empty_replay()
    {:ok, supervisor} = Task.Supervisor.start_link()

    work = [
      {"a task that draws", fn -> Task.await(Task.async(&:rand.uniform/0)) end},
      {"a task that does not", fn -> Task.await(Task.async(fn -> :ok end)) end},
      {"a task that draws, under a supervisor elsewhere",
       fn -> Task.await(Task.Supervisor.async(supervisor, &:rand.uniform/0)) end}
    ]

    Race.table(
      "Tasks, one after another",
      ["Work", "In a replay", "Without", "Added"],
      Stream.map(work, fn {name, fun} ->
        plain = &Race.nanos(fn -> Enum.each(1..&1, fn _ -> fun.() end) end)
        replayed = &:xorshift_test.replay(1, fn -> plain.(&1) end)
        [inside, outside] = Race.rounds([replayed, plain], 31)
        added = Enum.zip_with(inside, outside, &-/2)
        [name | Enum.map([inside, outside, added], &Race.time(Race.median(&1)))]
      end)
    )

    rows = [&starts/0, &ex_unit/0, &at_once/0, &relays/0, &first/0]
    Race.table("A replay itself", ["Work", "Cost"], Stream.flat_map(rows, & &1.()))
  end

  defp empty_replay, do: :xorshift_test.replay(1, fn -> :ok end)

  defp median(count, fun), do: Race.median(for _ <- 1..count, do: fun.())

  # Calls `fun` beside processes that are idle, and others that are busy.
  defp beside(idle, busy, fun) do
    others =
      Enum.map(1..idle//1, fn _ -> :proc_lib.spawn(Process, :sleep, [:infinity]) end) ++
        Enum.map(1..busy//1, fn _ -> spawn(fn -> Stream.run(Stream.cycle([1])) end) end)

    result = fun.()
    Enum.each(others, &Process.exit(&1, :kill))
    result
  end

  defp starts do
    for {idle, busy} <- [{0, 0}, {20_000, 0}, {0, 80}, {1000, 80}] do
      nanos = beside(idle, busy, fn -> median(11, fn -> Race.nanos(&empty_replay/0) end) end)
      ["an empty replay, beside #{idle} idle and #{busy} busy processes", Race.time(nanos)]
    end
  end

  @tests 200

  # This is the whole time of a module over its number of tests, and so includes ExUnit's own.
  defp ex_unit do
    ExUnit.start(autorun: false, formatters: [], seed: 1)

    for {scope, idle} <- [{false, 0}, {:tree, 0}, {:tree, 20_000}] do
      nanos = median(3, fn -> define_tests(scope) && beside(idle, 0, &time_tests/0) end)

      [
        "an empty ExUnit test with replay: #{inspect(scope)}, beside #{idle} idle processes",
        Race.time(nanos)
      ]
    end
  end

  defp define_tests(scope) do
    tests =
      quote do
        use ExUnit.Case
        use Xorshift.ExUnit, replay: unquote(scope)
        for i <- 1..unquote(@tests), do: test("#{i}", do: :ok)
      end

    Module.create(:"Elixir.Empty#{System.unique_integer([:positive])}", tests, __ENV__)
  end

  defp time_tests, do: Race.nanos(fn -> %{total: @tests, failures: 0} = ExUnit.run() end) / @tests

  defp at_once do
    for count <- [500, 2000, 8000] do
      nanos = median(3, fn -> Race.nanos(fn -> overlap(count) end) end)
      ["#{count} replays at once, for each", Race.time(nanos / count)]
    end
  end

  defp overlap(count) do
    bench = self()

    stay = fn ->
      send(bench, :inside)
      receive do: (:leave -> :ok)
    end

    tasks = for i <- 1..count, do: Task.async(fn -> :xorshift_test.replay(i, stay) end)
    for _ <- tasks, do: receive(do: (:inside -> :ok))
    for task <- tasks, do: send(task.pid, :leave)
    Task.await_many(tasks, :infinity)
  end

  defp relays do
    growth = median(3, fn -> :xorshift_test.replay(1, &peak_of_relays/0) end)

    [
      [
        "six workers that each start their successor: peak growth in 4 s",
        "#{Race.figure(growth / 1.0e6)} MB"
      ]
    ]
  end

  defp peak_of_relays do
    {before, stop} = {:erlang.memory(:total), :atomics.new(1, [])}
    for _ <- 1..6, do: relay(stop)
    sizes = for _ <- Stream.take(Stream.interval(100), 40), do: :erlang.memory(:total)
    :atomics.put(stop, 1, 1)
    Enum.max(sizes) - before
  end

  defp relay(stop), do: :atomics.get(stop, 1) == 0 and spawn(fn -> relay(stop) end)

  @first ~S"""
  {Micros, _} = timer:tc(fun() -> xorshift_test:replay(1, fun() -> ok end) end), io:write(Micros), halt().
  """

  # A new build has no changed `rand` yet. `taskset` puts the VM and a busy loop on one core.
  defp first do
    shared = ~S(taskset -c 0 sh -c 'while :; do :; done' & trap "kill $!" EXIT; taskset -c 0 "$@")

    cores = [
      {"a free core", ~S("$@")}
      | if(System.find_executable("taskset"), do: [{"a shared core", shared}], else: [])
    ]

    for {core, script} <- cores, build <- ["a new build", "a later run"] do
      nanos =
        median(3, fn ->
          if build == "a new build",
            do: File.rm_rf!(Application.app_dir(:xorshift, "changed_rand"))

          erl = ["erl", "-noshell", "-pa", "#{VM.ebin(:xorshift)}", "-eval", @first]
          {micros, 0} = System.cmd("sh", ["-c", script, "sh" | erl])
          1000 * String.to_integer(micros)
        end)

      ["the first replay of #{build}, on #{core}", Race.time(nanos)]
    end
  end
end
