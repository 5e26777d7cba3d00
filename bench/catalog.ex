defmodule Bench.Catalog do
  @moduledoc "Packed draws of every distribution, against NumPy and Randompack."
  use Bench.Race
  alias Bench.Python
  alias Xorshift.{Generator, VM}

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

  # Other forms of the normal. They are raced with the common rows, but count in no summary, where the
  # normal would then weigh four times.
  @normals [
    {{:normal, 3, 4}, :f64, "g.normal(3, 2, n)", "r.normal(n, mu=3, sigma=2)"},
    {:normal, :f32, "g.standard_normal(n, dtype='f4')", "r.normal(n, dtype=numpy.float32)"},
    {{:normal, 3, 4}, :f32, "3 + 2 * g.standard_normal(n, dtype='f4')",
     "r.normal(n, mu=3, sigma=2, dtype=numpy.float32)"}
  ]

  # The other distributions, and parameters for which a common one is drawn by a different method.
  @others [
    {:word, "g.bit_generator.random_raw(n)"},
    {{:uniform, 1000}, "g.integers(1, 1001, n)"},
    {:uniform_real, "g.random(n)"},
    {{:integer, 0, 700, 7}, "7 * g.integers(0, 101, n)"},
    {{:float, 2, 5}, "g.uniform(2, 5, n)"},
    {{:bernoulli, 0.3}, "g.random(n) < 0.3"},
    {{:weighted, [a: 1, b: 2, c: 3, d: 4]}, "g.choice(4, n, p=[0.1, 0.2, 0.3, 0.4])"},
    {{:choice, {:a, :b, :c, :d}}, "g.choice(4, n)"},
    {{:categorical, [1, 2, 3, 4]}, "g.choice(4, n, p=[0.1, 0.2, 0.3, 0.4])"},
    {{:softmax, [0, 1, 2, 3]}, "g.choice(4, n, p=(e := numpy.exp([0, 1, 2, 3])) / e.sum())"},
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
    # NumPy has none, so this is the usual workaround: draw enough, and keep what lies inside.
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
    # NumPy has neither, so these are the usual recipes. `on_sphere` is in python_peers.py.
    {{:sphere, 3}, "on_sphere(n, 3)"},
    {{:ball, 3}, "on_sphere(n, 3) * numpy.cbrt(g.random((n, 1)))"},
    {{:multivariate_normal, [1, 2, 3], [[2, 1, 0], [1, 2, 1], [0, 1, 2]]},
     "g.multivariate_normal([1, 2, 3], [[2, 1, 0], [1, 2, 1], [0, 1, 2]], n, method='cholesky')"}
  ]

  @cases Enum.concat([
           for(
             {dist, numpy, randompack} <- @common,
             do: {:common, dist, [], [numpy, randompack]}
           ),
           for(
             {dist, type, numpy, randompack} <- @normals,
             do: {:normals, dist, [type: type], [numpy, randompack]}
           ),
           for({dist, numpy} <- @others, do: {:others, dist, [], [numpy, nil]})
         ])

  @sizes [20_000, 150_000, 1_000_000]

  @typedoc "A row's times in nanoseconds for each draw, and our speed-up over each peer."
  @type result :: %{
          name: String.t(),
          group: :common | :normals | :others,
          time: float,
          words: float,
          numpy: float,
          plus: float,
          randompack: float | nil
        }

  @doc """
  Races the common rows at 20,000, 150,000 and a million numbers a call, in about three minutes.

  A figure is the median of `runs` runs, each in a new VM and against a new Python process, because
  where a process's memory happens to lie can change its speed for as long as it lives.
  """
  @spec common(pos_integer) :: :ok
  def common(runs \\ 5), do: medians([:common, :normals], @sizes, runs)

  @doc "As `common/1`, for every row, at these sizes."
  @spec all([pos_integer], pos_integer) :: :ok
  def all(sizes \\ @sizes, runs \\ 3), do: medians([:common, :normals, :others], sizes, runs)

  @doc "A quick look at the rows whose name contains `only`: one run, in this VM."
  @spec run(String.t(), pos_integer) :: :ok
  def run(only \\ "", numbers \\ 150_000) do
    with [_ | _] = peers <- peers(),
         do: report([measure([:common, :normals, :others], only, numbers, peers)], numbers)

    :ok
  end

  @doc "The entries of the catalog that have no row."
  @spec missing :: [atom]
  def missing, do: Xorshift.Cases.uncovered(for {_, dist, _, _} <- @cases, do: prepared(dist))

  @doc "One run of the rows in `groups` whose name contains `only`, against the installed `peers`."
  @spec measure([atom], String.t(), pos_integer, [String.t()]) :: [result]
  def measure(groups, only, numbers, peers) do
    with [_ | _] = names <- missing(), do: raise("the race has no row for #{inspect(names)}")
    port = Python.open()

    results =
      for {group, dist, options, calls} <- @cases, group in groups, name(dist, options) =~ only do
        calls = calls |> Enum.take(length(peers)) |> Enum.reject(&is_nil/1)
        result = race(port, {dist, options}, numbers, calls)
        Map.merge(result, %{name: name(dist, options), group: group})
      end

    Port.close(port)
    results
  end

  # The sizes take turns, so that a slow minute of the machine does not fall on one of them alone.
  defp medians(groups, sizes, runs) do
    with [_ | _] = peers <- peers() do
      for(_ <- 1..runs, do: Enum.map(sizes, &measure_in_new_vm([groups, "", &1, peers])))
      |> Enum.zip_with(& &1)
      |> Enum.zip_with(sizes, &report/2)
    end

    :ok
  end

  defp measure_in_new_vm(arguments) do
    vm = VM.start()
    results = :peer.call(vm, __MODULE__, :measure, arguments, :infinity)
    :peer.stop(vm)
    results
  end

  defp name(dist, type: :f32), do: "`#{inspect(dist)}` in `f32`"
  defp name(dist, _options), do: "`#{inspect(dist)}`"

  defp peers, do: Enum.take_while(["numpy", "randompack"], &Python.has?/1)

  defp race(port, {dist, options}, numbers, calls) do
    draw = Generator.draw(Generator.new(42), dist)
    count = div(numbers, length(List.wrap(draw)))

    peers =
      for call <- calls, do: Python.runner(port, String.replace(call, ~r/\bn\b/, "#{count}"))

    ours =
      for algorithm <- [:exsss, :xorshift128plus], do: packed(algorithm, dist, count, options)

    [starstar, plus, words | peers] = Race.rounds(ours ++ [words(dist, count) | peers], 7)

    %{
      time: Race.median(starstar) / count,
      words: Race.median(words) / count,
      numpy: Race.ratio(starstar, hd(peers)),
      plus: Race.ratio(plus, hd(peers)),
      randompack: if(tl(peers) != [], do: Race.ratio(starstar, List.last(peers)))
    }
  end

  # The time to make the words that the method reads, in fills that stay in the cache. A draw from
  # an empty tape says how many those are.
  defp words(dist, count) do
    {_, words} = :xorshift_nif.binary({:tape, 64, <<>>}, prepared(dist), count, :default)
    fill = packed(:exsss, :word, 16_384, [])
    fills = max(div(words, 16_384), 1)
    &(fill.(&1 * fills) * words / (fills * 16_384))
  end

  # `runs` has the results of each run, in the same order.
  defp report(runs, numbers) do
    results = Enum.zip_with(runs, &median_of_runs/1)
    mean = &:math.exp(Enum.sum(Enum.map(&1, fn ratio -> :math.log(ratio) end)) / length(&1))

    rows =
      for result <- results,
          do: [
            result.name,
            Race.time(result.time),
            Race.time(result.words) | ratios([result], &hd/1)
          ]

    common = Enum.filter(results, &(&1.group == :common))
    others = Enum.filter(results, &(&1.group == :others))
    parts = if others == [], do: [common: common], else: [common: common, all: common ++ others]

    summaries =
      for {part, results} <- parts,
          {name, summary} <- [{"geometric mean", mean}, {"least", &Enum.min/1}],
          do: ["#{name}, #{part}", "", "" | ratios(results, summary)]

    Race.table(
      "#{numbers} packed numbers from `exsss`, on the #{Xorshift.vector_path()} path, " <>
        if(length(runs) == 1, do: "in one run", else: "as the median of #{length(runs)} runs"),
      ["Distribution", "A draw", "Its words", "Randompack", "NumPy", "NumPy, from 128+"],
      rows ++ summaries
    )
  end

  defp median_of_runs([first | _] = results) do
    for {key, figure} <- first,
        is_float(figure),
        into: first,
        do: {key, Race.median(Enum.map(results, & &1[key]))}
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

  defp packed(algorithm, dist, count, options) do
    input = {Generator.new(algorithm, 42), prepared(dist), count, options}
    repeat_on({g, d, n, o}, input, do: Generator.binary(g, d, n, o))
  end
end
