defmodule Bench.Replay do
  @moduledoc "What a replay adds to the processes in it, in time and in memory."
  alias Bench.Race

  @spec run :: :ok
  def run do
    first = Race.nanos(fn -> :xorshift_test.replay(1, fn -> :ok end) end)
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

    empty = for _ <- 1..101, do: Race.nanos(fn -> :xorshift_test.replay(1, fn -> :ok end) end)
    {peak, kept} = million_spawns()

    Race.table("A replay itself", ["Work", "Cost"], [
      ["the first in a VM", Race.time(first)],
      ["each later one", Race.time(Race.median(empty))],
      ["a million spawns: the VM's peak growth", "#{Race.figure(peak / 1.0e6)} MB"],
      ["a million spawns: kept afterwards", "#{Race.figure(kept / 1.0e3)} kB"]
    ])
  end

  @spec million_spawns :: {integer, integer}
  defp million_spawns do
    :xorshift_test.replay(1, fn ->
      {before, alive} = {:erlang.memory(:total), :erlang.system_info(:process_count)}

      sizes =
        for _ <- 1..100 do
          Enum.each(1..10_000, fn _ -> spawn(fn -> :ok end) end)
          :erlang.memory(:total)
        end

      # The report makes the server catch up with the last exits.
      _ = Enum.find(Stream.interval(10), fn _ -> :erlang.system_info(:process_count) <= alive end)
      _ = :xorshift_test.report()
      server = Process.whereis(:xorshift_replay_server)
      :erlang.garbage_collect(server)
      {Enum.max(sizes) - before, elem(Process.info(server, :memory), 1)}
    end)
  end
end
