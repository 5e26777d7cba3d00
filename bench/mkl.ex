defmodule Bench.MKL do
  @moduledoc """
  Packed draws against Intel's MKL and NumPy, if `pip install mkl_random` has installed them.

  MKL draws with its exact methods. Its default for the Poisson, `POISNORM`, is an approximation by a
  normal, so these rows ask for `PTPE`.
  """
  use Bench.Race
  alias Bench.Python
  alias Xorshift.Generator

  # Each distribution with the call that both peers have for it. `n` is the number of draws.
  @rows [
          {:uniform, "uniform(0, 1, n)"},
          {:normal, "standard_normal(n)"},
          {{:exponential, 2}, "exponential(0.5, n)"},
          {{:gamma, 0.5, 2}, "gamma(0.5, 2, n)"},
          {{:gamma, 2.5, 2}, "gamma(2.5, 2, n)"},
          {{:beta, 2, 5}, "beta(2, 5, n)"},
          {{:lognormal, 0, 1}, "lognormal(0, 1, n)"},
          {{:chi_squared, 5}, "chisquare(5, n)"},
          {{:student_t, 5}, "standard_t(5, n)"},
          {{:weibull, 1.5, 1}, "weibull(1.5, n)"},
          {{:binomial, 40, 0.3}, "binomial(40, 0.3, n)"},
          {{:geometric, 0.1}, "geometric(0.1, n)"}
        ] ++ for(mean <- [0.5, 2, 4, 7, 10, 100], do: {{:poisson, mean}, "poisson(#{mean}, n)"})

  @rounds 15

  @doc "Races the rows whose name contains `only`, at `count` draws a call."
  @spec run(String.t(), pos_integer) :: :ok
  def run(only \\ "", count \\ 150_000) do
    Python.with_package("mkl_random", fn port ->
      Python.define(port, "m", "__import__('mkl_peers').m")
      Python.define(port, "n", "#{count}")

      Race.table(
        "#{count} packed numbers from `exsss`, on the #{Xorshift.vector_path()} path",
        ["Distribution", "A draw", "MKL's draw", "MKL", "NumPy"],
        @rows
        |> Enum.filter(&(inspect(elem(&1, 0)) =~ only))
        |> Stream.map(&race(&1, count, port))
      )
    end)
  end

  defp race({dist, call}, count, port) do
    packed = repeat_on({g, d, n}, {Generator.new(42), dist, count}, do: Generator.binary(g, d, n))
    peers = for call <- ["m.#{exact(call)}", "g.#{call}"], do: Python.runner(port, call)
    [ours, mkl, numpy] = Race.rounds([packed | peers], @rounds)
    times = for rounds <- [ours, mkl], do: Race.time(Race.median(rounds) / count)
    ratios = for rounds <- [mkl, numpy], do: "#{Race.figure(Race.ratio(ours, rounds))}x"
    ["`#{inspect(dist)}`"] ++ times ++ ratios
  end

  defp exact("poisson" <> _ = call), do: String.replace_suffix(call, ")", ", method='PTPE')")
  defp exact(call), do: call
end
