defmodule Bench.Each do
  @moduledoc """
  Draws that each have their own parameters: packed against NumPy's broadcasting on SFC64, and as
  lists against a loop of single draws.
  """
  use Bench.Race
  alias Bench.Python
  alias Xorshift.Generator

  # A distribution, the range of each of its parameters, and NumPy's call on the arrays `a` and `b`.
  # NumPy's normal takes the deviation and its exponential the mean, at the same cost.
  @rows [
    {:normal, [{-5.0, 5.0}, {0.5, 4.0}], "g.normal(a, b)"},
    {:exponential, [{0.5, 4.0}], "g.exponential(a)"},
    {:gamma, [{0.5, 10.0}, {0.5, 4.0}], "g.gamma(a, b)"},
    {:beta, [{1.0, 50.0}, {1.0, 50.0}], "g.beta(a, b)"},
    {:poisson, [{0.1, 30.0}], "g.poisson(a)"},
    {:binomial, [1..100, {0.0, 1.0}], "g.binomial(a, b)"}
  ]

  # These are raced too, but count in no mean.
  @others [
    {:float, [{-5.0, 0.0}, {0.5, 4.0}], "g.uniform(a, b)"},
    {:bernoulli, [{0.0, 1.0}], "g.random(a.size) < a"},
    {:lognormal, [{-5.0, 5.0}, {0.5, 4.0}], "g.lognormal(a, b)"},
    {:gumbel, [{-5.0, 5.0}, {0.5, 4.0}], "g.gumbel(a, b)"}
  ]

  @rounds 15

  @doc "Runs both tables, and that of lists for a short list too."
  @spec run :: :ok
  def run do
    packed(100_000)
    lists(100_000)
    lists(8)
  end

  @doc "Races `binary` on packed parameters against NumPy, if that is installed."
  @spec packed(pos_integer) :: :ok
  def packed(count) do
    Python.with_package("numpy", fn port ->
      title = "#{count} packed draws on the #{Xorshift.vector_path()} path"
      report(title, "NumPy", &against_numpy(&1, count, port))
    end)
  end

  @doc "Races `list` on lists of parameters against a loop of `draw`."
  @spec lists(pos_integer) :: :ok
  def lists(count), do: report("A list of #{count} draws", "A loop", &against_loop(&1, count))

  defp report(title, peer, race) do
    results = for row <- @rows ++ @others, do: {elem(row, 0), race.(row)}
    logs = for {_, {_, _, ratio}} <- Enum.take(results, length(@rows)), do: :math.log(ratio)
    mean = :math.exp(Enum.sum(logs) / length(logs))

    rows =
      for {name, {ours, theirs, ratio}} <- results,
          do: [name, Race.time(ours), Race.time(theirs), "#{Race.figure(ratio)}x"]

    Race.table(
      "#{title}, each with its own parameters",
      ["Distribution", "A draw", peer, "Speed-up"],
      rows ++ [["geometric mean of the first six", "", "", "#{Race.figure(mean)}x"]]
    )
  end

  defp per_draw(runners, count) do
    [ours, theirs] = Race.rounds(runners, @rounds)
    {Race.median(ours) / count, Race.median(theirs) / count, Race.ratio(ours, theirs)}
  end

  defp against_numpy({name, ranges, call}, count, port) do
    for {array, range} <- Enum.zip(~w(a b), ranges),
        do: Python.define(port, array, numpy_values(range, count))

    params =
      for {range, seed} <- Enum.with_index(ranges) do
        type = if is_tuple(range), do: :f64, else: :s64
        {:each, type, Generator.binary(Generator.new(seed), dist(range), count)}
      end

    input = {Generator.new(42), List.to_tuple([name | params]), count}

    per_draw(
      [repeat_on({g, d, n}, input, do: Generator.binary(g, d, n)), Python.runner(port, call)],
      count
    )
  end

  defp against_loop({name, ranges, _}, count) do
    lists =
      for {range, seed} <- Enum.with_index(ranges),
          do: Generator.list(Generator.new(seed), dist(range), count)

    {g, dist} = {Generator.new(42), List.to_tuple([name | Enum.map(lists, &{:each, &1})])}
    ours = repeat_on({g, d, n}, {g, dist, count}, do: Generator.list(g, d, n))
    per_draw([ours, repeat_on({g, d, l}, {g, name, lists}, do: singles(g, d, l))], count)
  end

  defp singles(g, name, [as]), do: for(a <- as, do: Generator.draw(g, {name, a}))
  defp singles(g, name, [as, bs]), do: Enum.zip_with(as, bs, &Generator.draw(g, {name, &1, &2}))

  defp dist({lo, hi}), do: {:float, lo, hi}
  defp dist(range), do: range

  defp numpy_values({lo, hi}, count), do: "g.uniform(#{lo}, #{hi}, #{count})"
  defp numpy_values(range, count), do: "g.integers(#{range.first}, #{range.last + 1}, #{count})"
end
