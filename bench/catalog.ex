defmodule Bench.Catalog do
  @moduledoc "Packed draws of every distribution, against NumPy and Randompack."
  use Bench.Race
  alias Xorshift.Generator

  # The common distributions at ordinary parameters, with the calls of NumPy and of Randompack.
  @common [
    {:uniform, "g.random(n)", "r.unif(n)"},
    {{:integer, 1, 1000}, "g.integers(1, 1001, n)", "r.int(1, 1000, size=n, dtype=numpy.int64)"},
    {:normal, "g.standard_normal(n)", "r.normal(n)"},
    {{:exponential, 2}, "g.exponential(0.5, n)", "r.exp(n, scale=0.5)"},
    {{:gamma, 0.5, 2}, "g.gamma(0.5, 2, n)", "r.gamma(n, shape=0.5, scale=2)"},
    {{:gamma, 2.5, 2}, "g.gamma(2.5, 2, n)", "r.gamma(n, shape=2.5, scale=2)"},
    {{:beta, 2, 5}, "g.beta(2, 5, n)", "r.beta(n, a=2, b=5)"},
    {{:lognormal, 0, 1}, "g.lognormal(0, 1, n)", "r.lognormal(n)"},
    {{:chi_squared, 5}, "g.chisquare(5, n)", "r.chi2(n, nu=5)"},
    {{:student_t, 5}, "g.standard_t(5, n)", "r.t(n, nu=5)"},
    {{:f, 4, 9}, "g.f(4, 9, n)", "r.f(n, nu1=4, nu2=9)"},
    {{:gumbel, 1, 2}, "g.gumbel(1, 2, n)", "r.gumbel(n, mu=1, beta=2)"},
    {{:pareto, 3, 1}, "g.pareto(3, n)", "r.pareto(n, xm=1, alpha=3)"},
    {{:weibull, 1.5, 1}, "g.weibull(1.5, n)", "r.weibull(n, shape=1.5)"},
    {{:poisson, 4}, "g.poisson(4, n)", nil},
    {{:binomial, 40, 0.3}, "g.binomial(40, 0.3, n)", nil},
    {{:geometric, 0.1}, "g.geometric(0.1, n)", nil},
    {{:dirichlet, [1, 2, 3]}, "g.dirichlet([1, 2, 3], n)", nil}
  ]

  # The other distributions, and the other side of where a sampler changes its method.
  @others [
    {:word, "g.bit_generator.random_raw(n)"},
    {{:uniform, 1000}, "g.integers(1, 1001, n)"},
    {:uniform_real, "g.random(n)"},
    {{:normal, 3, 4}, "g.normal(3, 2, n)"},
    {{:integer, 0, 700, 7}, "7 * g.integers(0, 101, n)"},
    {{:float, 2, 5}, "g.uniform(2, 5, n)"},
    {{:bernoulli, 0.3}, "g.random(n) < 0.3"},
    {{:weighted, [a: 1, b: 2, c: 3, d: 4]}, "g.choice(4, n, p=[0.1, 0.2, 0.3, 0.4])"},
    {{:choice, {:a, :b, :c, :d}}, "g.choice(4, n)"},
    {{:gamma, 0.3, 2}, "g.gamma(0.3, 2, n)"},
    {{:gamma, 1, 2}, "g.gamma(1, 2, n)"},
    {{:beta, 0.5, 0.5}, "g.beta(0.5, 0.5, n)"},
    {{:beta, 0.05, 0.5}, "g.beta(0.05, 0.5, n)"},
    {{:beta, 1, 3}, "g.beta(1, 3, n)"},
    {{:chi_squared, 1}, "g.chisquare(1, n)"},
    {{:cauchy, 0, 1}, "g.standard_cauchy(n)"},
    {{:laplace, 1, 2}, "g.laplace(1, 2, n)"},
    {{:logistic, 1, 2}, "g.logistic(1, 2, n)"},
    {{:triangular, 0, 1, 4}, "g.triangular(0, 1, 4, n)"},
    {{:inverse_gaussian, 1, 2}, "g.wald(1, 2, n)"},
    {{:von_mises, 0, 2}, "g.vonmises(0, 2, n)"},
    # NumPy has none, so this is the usual way round: draw enough, and keep what lies inside.
    {{:truncated_normal, 0, 1, -1, 2},
     "(x := g.standard_normal(5 * n // 4))[(-1 <= x) & (x <= 2)]"},
    {{:poisson, 0.5}, "g.poisson(0.5, n)"},
    {{:poisson, 11}, "g.poisson(11, n)"},
    {{:poisson, 13}, "g.poisson(13, n)"},
    {{:poisson, 1000}, "g.poisson(1000, n)"},
    {{:binomial, 10, 0.3}, "g.binomial(10, 0.3, n)"},
    {{:binomial, 1000, 0.3}, "g.binomial(1000, 0.3, n)"},
    {{:binomial, 1_000_000, 0.3}, "g.binomial(1000000, 0.3, n)"},
    {{:negative_binomial, 4, 0.3}, "g.negative_binomial(4, 0.3, n)"},
    {{:geometric, 0.001}, "g.geometric(0.001, n)"},
    {{:geometric, 0.5}, "g.geometric(0.5, n)"},
    {{:geometric, 0.8}, "g.geometric(0.8, n)"},
    {{:hypergeometric, 50, 10, 12}, "g.hypergeometric(10, 40, 12, n)"},
    {{:hypergeometric, 100, 40, 30}, "g.hypergeometric(40, 60, 30, n)"},
    {{:hypergeometric, 5000, 2000, 700}, "g.hypergeometric(2000, 3000, 700, n)"},
    {{:zipf, 10 ** 15, 2}, "g.zipf(2, n)"},
    {{:zipf, 10 ** 15, 1.2}, "g.zipf(1.2, n)"},
    {{:logseries, 0.6}, "g.logseries(0.6, n)"},
    {{:noncentral_chi_squared, 5, 2}, "g.noncentral_chisquare(5, 2, n)"},
    {{:noncentral_chi_squared, 0.5, 2}, "g.noncentral_chisquare(0.5, 2, n)"},
    {{:noncentral_f, 4, 9, 2}, "g.noncentral_f(4, 9, 2, n)"},
    {{:multivariate_hypergeometric, [16, 8, 4], 6},
     "g.multivariate_hypergeometric([16, 8, 4], 6, n)"},
    {{:multivariate_hypergeometric, [1600, 800, 400], 600},
     "g.multivariate_hypergeometric([1600, 800, 400], 600, n)"},
    {{:dirichlet, [0.05, 0.3, 2]}, "g.dirichlet([0.05, 0.3, 2], n)"},
    {{:multinomial, 20, [1, 2, 3, 4]}, "g.multinomial(20, [0.1, 0.2, 0.3, 0.4], n)"},
    {{:multinomial, 1000, [1, 2, 3, 4]}, "g.multinomial(1000, [0.1, 0.2, 0.3, 0.4], n)"},
    {{:multivariate_normal, [1, 2, 3], [[2, 1, 0], [1, 2, 1], [0, 1, 2]]},
     "g.multivariate_normal([1, 2, 3], [[2, 1, 0], [1, 2, 1], [0, 1, 2]], n, method='cholesky')"}
  ]

  @cases @common ++ for({dist, numpy} <- @others, do: {dist, numpy, nil})

  @doc """
  Runs the rows whose name contains `only`, with so many numbers in a call. It raises if an entry of
  the catalog has no row.
  """
  @spec run(String.t(), pos_integer) :: :ok
  def run(only \\ "", numbers \\ 65_536) do
    with [_ | _] = names <- missing(), do: raise("the race has no row for #{inspect(names)}")

    if has?("numpy") do
      options = [:binary, line: 80, args: [Path.join(__DIR__, "python_peers.py")]]
      port = Port.open({:spawn_executable, System.find_executable("python3")}, options)
      randompack? = has?("randompack")

      report(
        for {dist, numpy, randompack} <- @cases, inspect(dist) =~ only do
          race(port, dist, numbers, Enum.filter([numpy, randompack? && randompack], & &1))
        end,
        numbers
      )
    end

    :ok
  end

  @doc "The entries of the catalog that have no row."
  @spec missing :: [atom]
  def missing, do: Xorshift.Cases.uncovered(for {dist, _, _} <- @cases, do: prepared(dist))

  defp has?(package) do
    python = System.find_executable("python3")
    import = ["-c", "import #{package}"]
    found? = python && elem(System.cmd(python, import, stderr_to_stdout: true), 1) == 0
    unless found?, do: IO.puts("Skipping a peer: python3 with #{package} is not installed.")
    found?
  end

  defp race(port, dist, numbers, calls) do
    draw = Generator.draw(Generator.new(42), dist)
    count = div(numbers, length(List.wrap(draw)))
    peers = for call <- calls, do: &ask(port, &1, String.replace(call, ~r/\bn\b/, "#{count}"))
    ours = for algorithm <- [:exsss, :xorshift128plus], do: packed(algorithm, dist, count)
    [starstar, plus, floor | peers] = Race.rounds(ours ++ [words(dist, count) | peers], 11)

    %{
      dist: dist,
      times: Enum.map([starstar, floor], &(Race.median(&1) / count)),
      numpy: Race.ratio(starstar, hd(peers)),
      plus: Race.ratio(plus, hd(peers)),
      randompack: if(tl(peers) != [], do: Race.ratio(starstar, List.last(peers)))
    }
  end

  # The time to make the words that the method reads, in fills that stay in the cache. A draw from
  # an empty tape says how many those are.
  defp words(dist, count) do
    {_, words} = :xorshift_nif.binary({:tape, 64, <<>>}, prepared(dist), count, :default)
    fill = packed(:exsss, :word, 16_384)
    &(fill.(&1) * words / 16_384)
  end

  defp report(results, numbers) do
    common = Enum.filter(results, &List.keymember?(@common, &1.dist, 0))
    mean = &:math.exp(Enum.sum(Enum.map(&1, fn ratio -> :math.log(ratio) end)) / length(&1))

    rows =
      for result <- results do
        times = Enum.map(result.times, &Race.time/1)
        ["`#{inspect(result.dist)}`" | times] ++ ratios([result], &hd/1)
      end

    summaries =
      for {part, results} <- [common: common, all: results],
          {name, summary} <- [{"geometric mean", mean}, {"least", &Enum.min/1}],
          do: ["#{name}, #{part}", "", "" | ratios(results, summary)]

    Race.table(
      "#{numbers} packed numbers from `exsss`, on the #{Xorshift.vector_path()} path",
      ["Distribution", "A draw", "Its words", "Randompack", "NumPy", "NumPy, from 128+"],
      rows ++ summaries
    )
  end

  defp ratios(results, summary) do
    for peer <- [:randompack, :numpy, :plus] do
      case for(%{^peer => ratio} when ratio != nil <- results, do: ratio) do
        [] -> "-"
        ratios -> "#{Race.figure(summary.(ratios))}x"
      end
    end
  end

  defp prepared({:weighted, pairs}), do: Xorshift.weighted(pairs)
  defp prepared(dist), do: dist

  defp ask(port, times, expression) do
    Port.command(port, "#{times} #{expression}\n")
    receive do: ({^port, {:data, {:eol, nanos}}} -> String.to_integer(nanos))
  end

  defp packed(algorithm, dist, count) do
    input = {Generator.new(algorithm, 42), prepared(dist), count}
    repeat_on({g, d, n}, input, do: Generator.binary(g, d, n))
  end
end
