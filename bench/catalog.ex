defmodule Bench.Catalog do
  @moduledoc "Packed draws of every distribution, against NumPy's `Generator(SFC64)`."
  use Bench.Race

  @mib 1024 * 1024

  # Ordinary parameters, on each side of where a sampler changes its method.
  @cases [
    {:word, "g.bit_generator.random_raw(n)"},
    {:uniform, "g.random(n)"},
    {{:uniform, 1000}, "g.integers(1, 1001, n)"},
    {:uniform_real, "g.random(n)"},
    {:normal, "g.standard_normal(n)"},
    {{:normal, 3, 4}, "g.normal(3, 2, n)"},
    {{:integer, 1, 1000}, "g.integers(1, 1001, n)"},
    {{:integer, 0, 700, 7}, "7 * g.integers(0, 101, n)"},
    {{:float, 2, 5}, "g.uniform(2, 5, n)"},
    {{:bernoulli, 0.3}, "g.random(n) < 0.3"},
    {{:weighted, [a: 1, b: 2, c: 3, d: 4]}, "g.choice(4, n, p=[0.1, 0.2, 0.3, 0.4])"},
    {{:choice, {:a, :b, :c, :d}}, "g.choice(4, n)"},
    {{:exponential, 2}, "g.exponential(0.5, n)"},
    {{:gamma, 0.5, 2}, "g.gamma(0.5, 2, n)"},
    {{:gamma, 0.3, 2}, "g.gamma(0.3, 2, n)"},
    {{:gamma, 1, 2}, "g.gamma(1, 2, n)"},
    {{:gamma, 2.5, 2}, "g.gamma(2.5, 2, n)"},
    {{:beta, 2, 5}, "g.beta(2, 5, n)"},
    {{:beta, 0.5, 0.5}, "g.beta(0.5, 0.5, n)"},
    {{:beta, 0.05, 0.5}, "g.beta(0.05, 0.5, n)"},
    {{:beta, 1, 3}, "g.beta(1, 3, n)"},
    {{:lognormal, 0, 1}, "g.lognormal(0, 1, n)"},
    {{:chi_squared, 1}, "g.chisquare(1, n)"},
    {{:chi_squared, 5}, "g.chisquare(5, n)"},
    {{:student_t, 5}, "g.standard_t(5, n)"},
    {{:f, 4, 9}, "g.f(4, 9, n)"},
    {{:cauchy, 0, 1}, "g.standard_cauchy(n)"},
    {{:laplace, 1, 2}, "g.laplace(1, 2, n)"},
    {{:logistic, 1, 2}, "g.logistic(1, 2, n)"},
    {{:gumbel, 1, 2}, "g.gumbel(1, 2, n)"},
    {{:pareto, 3, 1}, "g.pareto(3, n)"},
    {{:weibull, 1.5, 1}, "g.weibull(1.5, n)"},
    {{:triangular, 0, 1, 4}, "g.triangular(0, 1, 4, n)"},
    {{:inverse_gaussian, 1, 2}, "g.wald(1, 2, n)"},
    {{:von_mises, 0, 2}, "g.vonmises(0, 2, n)"},
    # NumPy has none, so this is the usual way round: draw enough, and keep what lies inside.
    {{:truncated_normal, 0, 1, -1, 2},
     "(x := g.standard_normal(5 * n // 4))[(-1 <= x) & (x <= 2)]"},
    {{:poisson, 0.5}, "g.poisson(0.5, n)"},
    {{:poisson, 4}, "g.poisson(4, n)"},
    {{:poisson, 11}, "g.poisson(11, n)"},
    {{:poisson, 13}, "g.poisson(13, n)"},
    {{:poisson, 1000}, "g.poisson(1000, n)"},
    {{:binomial, 10, 0.3}, "g.binomial(10, 0.3, n)"},
    {{:binomial, 40, 0.3}, "g.binomial(40, 0.3, n)"},
    {{:binomial, 1000, 0.3}, "g.binomial(1000, 0.3, n)"},
    {{:binomial, 1_000_000, 0.3}, "g.binomial(1000000, 0.3, n)"},
    {{:negative_binomial, 4, 0.3}, "g.negative_binomial(4, 0.3, n)"},
    {{:geometric, 0.001}, "g.geometric(0.001, n)"},
    {{:geometric, 0.1}, "g.geometric(0.1, n)"},
    {{:geometric, 0.5}, "g.geometric(0.5, n)"},
    {{:geometric, 0.8}, "g.geometric(0.8, n)"},
    {{:hypergeometric, 50, 10, 12}, "g.hypergeometric(10, 40, 12, n)"},
    {{:hypergeometric, 100, 40, 30}, "g.hypergeometric(40, 60, 30, n)"},
    {{:hypergeometric, 5000, 2000, 700}, "g.hypergeometric(2000, 3000, 700, n)"},
    {{:zipf, 10 ** 15, 2}, "g.zipf(2, n)"},
    {{:zipf, 10 ** 15, 1.2}, "g.zipf(1.2, n)"},
    {{:dirichlet, [1, 2, 3]}, "g.dirichlet([1, 2, 3], n)"},
    {{:dirichlet, [0.05, 0.3, 2]}, "g.dirichlet([0.05, 0.3, 2], n)"},
    {{:multinomial, 20, [1, 2, 3, 4]}, "g.multinomial(20, [0.1, 0.2, 0.3, 0.4], n)"},
    {{:multinomial, 1000, [1, 2, 3, 4]}, "g.multinomial(1000, [0.1, 0.2, 0.3, 0.4], n)"},
    {{:multivariate_normal, [1, 2, 3], [[2, 1, 0], [1, 2, 1], [0, 1, 2]]},
     "g.multivariate_normal([1, 2, 3], [[2, 1, 0], [1, 2, 1], [0, 1, 2]], n, method='cholesky')"}
  ]

  @doc "Runs the rows whose name contains `only`. It raises if an entry of the catalog has no row."
  @spec run(String.t()) :: :ok
  def run(only \\ "") do
    with [_ | _] = names <- missing(), do: raise("the race has no row for #{inspect(names)}")
    python = System.find_executable("python3")

    if python && elem(System.cmd(python, ["-c", "import numpy"], stderr_to_stdout: true), 1) == 0 do
      options = [:binary, line: 80, args: [Path.join(__DIR__, "numpy_peer.py")]]
      race(Port.open({:spawn_executable, python}, options), only)
    else
      IO.puts("Skipping the race with NumPy: python3 with numpy is not installed.")
    end
  end

  @doc "The entries of the catalog that have no row."
  @spec missing :: [atom]
  def missing, do: Xorshift.Cases.uncovered(for {dist, _} <- @cases, do: prepared(dist))

  defp race(port, only) do
    results =
      for {dist, call} <- @cases, inspect(dist) =~ only do
        rng = &Xorshift.Generator.new(&1, 42)
        draw = Xorshift.Generator.draw(rng.(:exsss), dist)
        count = div(@mib, 8 * length(List.wrap(draw)))
        ours = for a <- [:xorshift128plus, :exsss], do: packed(rng.(a), prepared(dist), count)
        peer = &ask(port, "#{&1} #{String.replace(call, ~r/\bn\b/, "#{count}")}\n")
        [{time, theirs, plus}, {_, _, starstar}] = Race.run_all(ours, peer, 11)
        {"`#{inspect(dist)}`", Race.time(time / count), Race.time(theirs / count), plus, starstar}
      end

    columns = for place <- [3, 4], do: Enum.map(results, &elem(&1, place))
    summary = fn name, of -> List.to_tuple([name, "", "" | Enum.map(columns, of)]) end
    mean = &:math.exp(Enum.sum(Enum.map(&1, fn ratio -> :math.log(ratio) end)) / length(&1))

    Race.table(
      "1 MiB of packed draws against NumPy, on the #{Xorshift.vector_path()} path",
      ["Distribution", "Ours, 128+", "NumPy", "Speed-up, 128+", "Speed-up, `exsss`"],
      for {name, ours, theirs, plus, starstar} <-
            results ++ [summary.("geometric mean", mean), summary.("least", &Enum.min/1)] do
        [name, ours, theirs, "#{Race.figure(plus)}x", "#{Race.figure(starstar)}x"]
      end
    )
  end

  defp prepared({:weighted, pairs}), do: Xorshift.weighted(pairs)
  defp prepared(dist), do: dist

  defp ask(port, request) do
    Port.command(port, request)
    receive do: ({^port, {:data, {:eol, nanos}}} -> String.to_integer(nanos))
  end

  defp packed(rng, dist, count),
    do: repeat_on({g, d, n}, {rng, dist, count}, do: Xorshift.Generator.binary(g, d, n))
end
