defmodule Xorshift.ExtremesTest do
  # Parameters at which a plain formula rounds, overflows or cancels. The expected values come from
  # the distributions' own formulas, and the tolerances are about four standard errors.
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  defp rng, do: Generator.new(:xorshift116plus, 7)
  defp draws(dist, count \\ 100_000), do: Generator.list(rng(), dist, count)
  defp mean(values), do: Enum.sum(values) / length(values)
  defp share(dist, test), do: Enum.count(draws(dist), test) / 100_000

  # The share of single draws that give a value.
  defp finite(dist), do: Enum.count(1..20_000, &drawn?(Generator.new(:exsss, &1), dist)) / 20_000

  defp drawn?(rng, dist) do
    is_float(Generator.draw(rng, dist))
  rescue
    ArgumentError -> false
  end

  test "a multinomial weight that is nearly the whole sum leaves the others their expected counts" do
    for {weights, column, expected} <- [
          {[1.0e16, 1], 1, 0.1},
          {[3.0e15, 1], 1, 1 / 3},
          {[1.0e16, 0, 1, 3], 3, 0.3}
        ] do
      rows = draws({:multinomial, 10 ** 15, weights})
      assert Enum.all?(rows, &(Enum.sum(&1) == 10 ** 15))
      assert_in_delta mean(Enum.map(rows, &Enum.at(&1, column))), expected, 0.008
    end
  end

  test "an intermediate that overflows does not refuse a finite value" do
    assert share({:f, 1.0e-10, 1.0e300}, &(&1 == 0)) > 0.9999
    # Far out, P(|T| > t) is t^-df times a constant, which is 0.92911 for this df.
    assert_in_delta share({:student_t, 0.03}, &(abs(&1) > 1.0e100)), 0.000929, 0.0004
    assert_in_delta share({:pareto, 0.01, 1.0e-320}, &(&1 > 1.0e-20)), 0.001, 0.0004
    assert_in_delta share({:weibull, 0.004, 1.0e-300}, &(&1 > 1.0e-50)), :math.exp(-10), 0.0001

    max = 1.7976931348623157e308
    assert_in_delta finite({:exponential, 1 / max / 2}), 1 - :math.exp(-0.5), 0.015
    assert_in_delta finite({:gamma, 2, max}), 1 - 2 / :math.exp(1), 0.015
    assert_in_delta finite({:gamma, 1, max}), 1 - :math.exp(-1), 0.015
    assert_in_delta finite({:laplace, -max, max}), (1 - :math.exp(-2)) / 2, 0.015
    assert_in_delta finite({:logistic, -max, max}), 1 / (1 + :math.exp(-2)) - 0.5, 0.015
    assert_in_delta finite({:cauchy, -max, max}), :math.atan(2) / :math.pi(), 0.015
    assert_in_delta finite({:gumbel, -max, max}), :math.exp(-:math.exp(-2)) - :math.exp(-1), 0.015
  end

  test "an intermediate that underflows does not make a value 0" do
    # What lies below half the least float rounds to 0.
    assert_in_delta share({:gamma, 0.001, 1.0e300}, &(&1 == 0)), 0.238, 0.006
    assert_in_delta share({:weibull, 0.005, 1.0e80}, &(&1 == 0)), 0.00955, 0.002
    assert_in_delta mean(draws({:gamma, 1, 1.0e-310})) / 1.0e-310, 1, 0.015
  end

  test "a very narrow distribution still has the right spread" do
    for {dist, centre, deviation} <- [
          {{:beta, 1.0e30, 1.0e30}, 0.5, :math.sqrt(1 / 8.0e30)},
          {{:beta, 1.0e28, 3.0e28}, 0.25, :math.sqrt(3 / 64.0e28)},
          {{:dirichlet, [1.0e30, 2, 1.0e30]}, 0.5, :math.sqrt(1 / 8.0e30)},
          {{:gamma, 1.0e30, 1}, 1.0e30, 1.0e15},
          {{:chi_squared, 2.0e30}, 2.0e30, 2.0e15},
          {{:f, 4.0e29, 4.0e29}, 1, :math.sqrt(1.0e-29)},
          {{:lognormal, 100, 2.0e-15}, :math.exp(100), 2.0e-15 * :math.exp(100)}
        ] do
      scores = for value <- draws(dist), do: (hd(List.wrap(value)) - centre) / deviation
      middle = mean(scores)
      assert_in_delta middle, 0, 0.1, inspect(dist)
      assert_in_delta mean(Enum.map(scores, &((&1 - middle) ** 2))), 1, 0.025, inspect(dist)
    end
  end

  test "a Zipf exponent next to 1 reaches every rank" do
    for exponent <- [1.00000002, 0.99999998] do
      packed = Generator.binary(rng(), {:zipf, 10 ** 15, exponent}, 1_000_000)
      high = for <<rank::little-64 <- packed>>, rank > 10 ** 10, do: rank
      assert_in_delta length(high) / 1.0e6, :math.log(1.0e5) / (:math.log(1.0e15) + 0.5772), 0.002
      assert length(high) - MapSet.size(MapSet.new(high)) <= 1
    end
  end

  test "rounding to f32 stays within a half-open range" do
    singles = &for(<<x::little-float-32 <- Generator.binary(&1, &2, &3, type: :f32)>>, do: x)

    for dist <- [:uniform, :uniform_real, {:float, 0, 1}] do
      assert singles.(Generator.advance(rng(), 305_961), dist, 1) == [1 - 2 ** -24]
    end

    {lo, hi} = {0.7, 0.7000003}
    assert Enum.all?(singles.(rng(), {:float, lo, hi}, 1000), &(&1 >= lo and &1 < hi))
    # No f32 lies between these, so the nearest has to do.
    assert singles.(rng(), {:float, 1.00000001, 1.00000002}, 1) == [1.0]
  end

  # The float nearest to 0.7 in f32 is below it, and the one nearest to 0.7000003 is above that.
  @ends [
    {:uniform, 0, 1},
    {:uniform_real, 0, 1},
    {{:float, 0.7, 0.7000003}, 0.7, 0.7000003},
    {{:triangular, 0.7, 0.7, 0.7001}, 0.7, 0.7001},
    {{:triangular, 0.7, 0.7000003, 0.7000003}, 0.7, 0.7000003},
    {{:triangular, -0.7000003, -0.7, -0.7}, -0.7000003, -0.7},
    {{:pareto, 1.0e6, 0.7}, 0.7, nil},
    {{:pareto, 3, 1.0e-50}, 1.0e-50, nil},
    {{:truncated_normal, 0, 1, 0.7, 0.7000003}, 0.7, 0.7000003},
    {{:truncated_normal, 0, 1.0e-7, 0.7, :infinity}, 0.7, nil},
    {{:truncated_normal, 0, 1.0e-7, :neg_infinity, -0.7}, nil, -0.7},
    {{:von_mises, :math.pi(), 1.0e14}, -:math.pi(), :math.pi()},
    {{:beta, 0.01, 0.01}, 0, 1},
    {{:dirichlet, [0.01, 0.01]}, 0, 1},
    {{:sphere, 1}, -1, 1},
    {{:ball, 1}, -1, 1},
    {{:exponential, 1.0e50}, 0, nil},
    {{:gamma, 0.01, 1}, 0, nil},
    {{:lognormal, -110, 5}, 0, nil},
    {{:chi_squared, 0.01}, 0, nil},
    {{:f, 0.01, 50}, 0, nil},
    {{:noncentral_chi_squared, 0.01, 0.1}, 0, nil},
    {{:noncentral_f, 0.01, 50, 0.1}, 0, nil},
    {{:weibull, 0.1, 1.0e-30}, 0, nil},
    {{:inverse_gaussian, 1.0e-40, 1.0e-45}, 0, nil}
  ]
  @without_ends ~w(normal student_t cauchy laplace logistic gumbel multivariate_normal)a

  test "in f32, every distribution with an end stays within it" do
    floats = Enum.filter(dists(), &is_float(hd(List.wrap(Generator.draw(rng(), &1)))))
    names = &MapSet.new(&1, fn dist -> if is_atom(dist), do: dist, else: elem(dist, 0) end)
    assert names.(floats) == names.(@without_ends ++ Enum.map(@ends, &elem(&1, 0)))

    for {dist, lo, hi} <- @ends,
        state <- [Generator.to_state(rng()), :rand.seed_s(:exsss, 7), :rand.seed_s(:exrop, 7)] do
      {packed, _} = Xorshift.binary_s(dist, 10_000, state, type: :f32)
      {least, most} = Enum.min_max(for <<x::little-float-32 <- packed>>, do: x)
      assert least >= (lo || least) and most <= (hi || most), inspect({dist, least, most})
    end
  end

  test "an alpha of 0 gives 0, and leaves the other components as they are" do
    for alphas <- [[1, 2], [0.01, 3]], [a, b] = alphas do
      expected = for [x, y] <- draws({:dirichlet, alphas}, 3000), do: [0.0, x, 0.0, y, 0.0]
      assert draws({:dirichlet, [0, a, 0, b, 0]}, 3000) === expected
    end

    assert draws({:dirichlet, [0, 0.001]}, 2) === [[0.0, 1.0], [0.0, 1.0]]
    assert message(fn -> draws({:dirichlet, [0, 0]}) end) =~ "not all 0"
  end

  test "bulk draws equal single draws here too" do
    for dist <- extreme_dists() do
      single = rng()
      assert draws(dist, 3000) === for(_ <- 1..3000, do: Generator.draw(single, dist))
    end
  end
end
