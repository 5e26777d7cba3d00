defmodule Xorshift.CovarianceTest do
  use ExUnit.Case, async: true

  alias Xorshift.Generator

  defp draws(rows, count) do
    means = Enum.map(rows, fn _ -> 0 end)
    Generator.list(Generator.new(7), {:multivariate_normal, means, rows}, count)
  end

  defp covariance(draws, i, j),
    do: Enum.sum(for row <- draws, do: Enum.at(row, i) * Enum.at(row, j)) / length(draws)

  test "components that were conditioned on are constants, despite a stray rounding error" do
    draws = draws([[0, 0, 0], [2.9e-11, 0, 0], [0, 0, 676_631.8]], 20_000)

    assert Enum.all?(draws, fn [x, y, _] -> x == 0 and y == 0 end)
    assert_in_delta covariance(draws, 2, 2) / 676_631.8, 1, 0.05
  end

  test "a Kalman update keeps the small variances of what was measured" do
    rows = [
      [1.0001277e-6, 7.6797307e-11, -9.9723885e-11, 9.5873666e-8],
      [5.8188796e-10, 1.0014138e-6, -1.1954923e-9, 3.5510754e-7],
      [-2.0396046e-10, -6.5621387e-10, 1.0004567e-6, 4.4000467e-7],
      [9.5911673e-8, 3.5524135e-7, 4.3993350e-7, 324_695.6]
    ]

    draws = draws(rows, 20_000)

    for {row, i} <- Enum.with_index(rows) do
      assert_in_delta covariance(draws, i, i) / Enum.at(row, i), 1, 0.05
    end
  end

  test "factor/1 gives plain floats that draw what their covariance draws" do
    for {:multivariate_normal, means, rows} = dist when is_list(rows) <-
          [{:multivariate_normal, [5], [[0]]} | Xorshift.Cases.dists()],
        state <- [Xorshift.seed_s(:exsss, 1), :rand.seed_s(:exrop, 1)] do
      {:factor, factor_rows} = factor = Xorshift.factor(rows)
      assert Enum.all?(List.flatten(factor_rows), &is_float/1)

      factored = {:multivariate_normal, means, factor}
      {expected, _} = drawn = Xorshift.list_s(dist, 30, state)
      assert Xorshift.list_s(factored, 30, state) === drawn
      assert Enum.map_reduce(1..30, state, fn _, s -> Xorshift.draw_s(factored, s) end) === drawn
      assert Enum.take(Xorshift.stream_s(factored, state), 30) === expected
    end
  end

  test "a factor of any width draws the covariance that is its product with its transpose" do
    for rows <- [[[1], [-2]], [[1, 2], [0, 3]], [[1, 2, 0.5], [-1, 0, 3]]] do
      draws =
        Generator.list(Generator.new(7), {:multivariate_normal, [0, 0], {:factor, rows}}, 40_000)

      for {a, i} <- Enum.with_index(rows), {b, j} <- Enum.with_index(rows) do
        assert_in_delta covariance(draws, i, j), Enum.sum(Enum.zip_with(a, b, &*/2)), 0.3
      end
    end
  end

  test "a misshapen factor is refused, and a refused covariance mentions the factor" do
    message = &Xorshift.Cases.message(fn -> Xorshift.draw({:multivariate_normal, [0, 0], &1}) end)

    for rows <- [
          [[1, 2]],
          [[1], [2], [3], [4]],
          [[1, 2], [3]],
          [[1], [:a]],
          [[1], [:infinity]],
          [1, 2],
          []
        ],
        do: assert(message.({:factor, rows}) =~ "{:factor, rows} with 2 lists")

    assert message.([[1, 2], [2, 1]]) =~ "give {:factor, rows}"
    assert message.({:factor, [[1], List.duplicate(1, 1001)]}) =~ "1000 rows and columns"

    assert_raise ArgumentError, ~r/is larger than/, fn -> Xorshift.factor([[1, 2], [2, 1]]) end

    for rows <- [[], [[1, 2]], [[:a]], {:factor, [[1]]}],
        do: assert_raise(ArgumentError, ~r/as many numbers as/, fn -> Xorshift.factor(rows) end)
  end

  test "a refusal gives the amount to add to the diagonal, and that amount is enough" do
    error = assert_raise ArgumentError, fn -> draws([[1, 1.3], [1.3, 1]], 1) end
    assert error.message =~ "add 0.5 to the diagonal"

    assert_in_delta covariance(draws([[1.5, 1.3], [1.3, 1.5]], 20_000), 0, 1), 1.3, 0.07
  end
end
