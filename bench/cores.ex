defmodule Bench.Cores do
  @moduledoc "The throughput of one process on each scheduler, against one process alone."
  use Bench.Race

  @spec run :: :ok
  def run do
    cores = System.schedulers_online()

    Race.table(
      "One generator for each process, on #{cores} cores",
      ["Work", "Throughput against one process"],
      Stream.map(work(), fn {name, make} ->
        {_, _, ratio} = Race.run(together(make, cores), together(make, 1))
        [name, "#{Race.figure(ratio)}x"]
      end)
    )
  end

  # Functions that make a runner, each with a generator of its own.
  @spec work :: [{String.t(), fun}]
  defp work do
    state = fn a -> repeat(s, Xorshift.seed_s(a, 42), do: elem(:rand.uniform_s(s), 1)) end
    new = fn -> :xorshift_generator.new(:xorshift128plus, 42) end

    [
      {"`exsp`, for comparison", fn -> state.(:exsp) end},
      {"floats from a 116+ state", fn -> state.(:xorshift116plus) end},
      {"floats from a handle",
       fn -> repeat_on(g, new.(), do: :xorshift_generator.uniform(g)) end},
      {"10,000 packed normals",
       fn -> repeat_on(g, new.(), do: :xorshift_generator.binary(g, :normal, 10_000)) end}
    ]
  end

  # A runner that starts `count` processes at once. Its time is that of the slowest process,
  # divided by `count`.
  @spec together(fun, pos_integer) :: Race.runner()
  defp together(make, count) do
    # Each process makes ten times the repetitions, so that waking the other schedulers counts for
    # little.
    fn times ->
      run = fn -> Task.async(fn -> make.().(10 * times) end) end
      tasks = for _ <- 1..count, do: run.()
      Enum.max(Task.await_many(tasks, :infinity)) / 10 / count
    end
  end
end
