defmodule Xorshift.DistributionsTest do
  # The way of asking never changes the numbers. That the numbers have the right
  # distribution is tested in native/core/tests/fit.rs.
  use ExUnit.Case, async: true
  import Bitwise
  import Xorshift.Cases
  alias Xorshift.Generator

  defp pack(values, dist) do
    for value <- List.flatten(values), into: <<>> do
      cond do
        dist == :word -> <<value::little-64>>
        is_integer(value) -> <<value::little-signed-64>>
        is_float(value) -> <<value::little-float-64>>
        true -> <<if(value, do: 1, else: 0)>>
      end
    end
  end

  for algorithm <- algorithms() do
    test "#{algorithm}: every function gives the values of single draws, and ends where they end" do
      start = Xorshift.seed_s(unquote(algorithm), 11)
      seed_choices(1)

      for dist <- dists() ++ big_dists(),
          count <- [0, 1, between(2, 4), between(5, 300), between(2049, 2500)] do
        {values, state} =
          Enum.map_reduce(1..count//1, start, fn _, s -> Xorshift.draw_s(dist, s) end)

        position = Xorshift.export_seed_s(state)
        on_state = fn {drawn, state} -> {drawn, Xorshift.export_seed_s(state)} end

        on_handle = fn draw ->
          rng = Generator.from_state(start)
          {draw.(rng), Generator.export(rng)}
        end

        first = between(0, count)

        for result <- [
              on_state.(Xorshift.list_s(dist, count, start)),
              on_handle.(&for(_ <- 1..count//1, do: Generator.draw(&1, dist))),
              on_handle.(
                &(Generator.list(&1, dist, first) ++ Generator.list(&1, dist, count - first))
              ),
              on_handle.(&Enum.take(Generator.stream(&1, dist), count))
            ] do
          assert result == {values, position}, inspect(dist)
        end

        assert Enum.take(Xorshift.stream_s(dist, start), count) == values, inspect(dist)

        if dist not in big_dists() do
          expected = {pack(values, dist), position}
          assert on_state.(Xorshift.binary_s(dist, count, start)) == expected, inspect(dist)
          assert on_handle.(&Generator.binary(&1, dist, count)) == expected, inspect(dist)
        end
      end
    end
  end

  test "the tests cover every distribution that the library names" do
    prepared = Xorshift.weighted(a: 1)
    assert uncovered([prepared | dists()]) == []
    assert uncovered([prepared | dists()] -- [:word]) == [:word]
  end

  test "f32 is the f64 value, rounded" do
    expected =
      for x <- Generator.list(rng(), :normal, 3000), into: <<>>, do: <<x::little-float-32>>

    assert Generator.binary(rng(), :normal, 3000, type: :f32) == expected
    assert :xorshift_generator.binary(rng(), :normal, 3000, %{type: :f32}) == expected
  end

  test "a narrow integer type holds the same values, and must hold the whole range" do
    for bits <- [8, 16, 32], {sign, lo} <- [u: 0, s: -(2 ** (bits - 1))] do
      {type, hi} = {:"#{sign}#{bits}", lo + 2 ** bits - 1}
      values = Generator.list(rng(), lo..hi, 3000)
      expected = for value <- values, into: <<>>, do: <<value::little-size(bits)>>
      assert Generator.binary(rng(), lo..hi, 3000, type: type) == expected
      state = Generator.to_state(rng())
      assert elem(:xorshift.binary_s({:integer, lo, hi}, 3000, state, type: type), 0) == expected

      for range <- [(lo - 1)..hi, lo..(hi + 1)] do
        assert_refused(&Generator.binary(&1, range, 1, type: type), "holds both ends")
      end
    end

    assert Generator.binary(rng(), ?a..?z, 8, type: :u8) =~ ~r/\A[a-z]{8}\z/
    assert_refused(&Generator.binary(&1, {:poisson, 230}, 9999, type: :u8), "does not fit")
  end

  test "a singular covariance keeps its rows on their line" do
    dist = {:multivariate_normal, [1, 2, 7], [[1, 2, 0], [2, 4, 0], [0, 0, 0]]}

    for [x, y, z] <- Generator.list(rng(), dist, 100) do
      assert_in_delta y, 2 * x, 1.0e-12
      assert z === 7.0
    end
  end

  test "what is a covariance but for rounding is accepted, and drawn from" do
    kernel = fn xs, ys -> for x <- xs, do: for(y <- ys, do: :math.exp(-((x - y) ** 2) / 2)) end
    grid = for i <- 0..59, do: i / 10

    # Conditioning on one training point after another.
    posterior = fn points, known ->
      Enum.reduce(known, kernel.(points, points), fn at, rows ->
        pivot = Enum.at(rows, at)

        for {row, a} <- Enum.zip(rows, pivot),
            do: Enum.zip_with(row, pivot, &(&1 - a / Enum.at(pivot, at) * &2))
      end)
    end

    saved = &for(row <- kernel.(grid, grid), do: Enum.map(row, fn x -> Float.round(x, &1) end))

    for rows <- [
          [[1.0, 1.0e-17], [1.0e-17, -2.0e-17]],
          [[1.0, 1.0e-17], [1.0e-17, 0.0]],
          [[1.0e-16, 3.0e-16], [2.0e-16, -1.0e-16]],
          posterior.(grid, [3, 17, 31, 50]),
          posterior.([0.1, 0.9, 1.7, 2.2, 3.1], 0..4),
          saved.(8),
          saved.(9)
        ] do
      draws =
        Generator.list(rng(), {:multivariate_normal, Enum.map(rows, fn _ -> 0 end), rows}, 4000)

      [first | _] = columns = Enum.zip_with(draws, & &1)
      moment = &(Enum.sum(Enum.zip_with(&1, &2, fn x, y -> x * y end)) / 4000)

      for {{row, column}, i} <- Enum.with_index(Enum.zip(rows, columns)),
          variance = Enum.at(row, i) do
        # A tenth is for the sampling error, and the rest is the least allowance for rounding.
        allowance = length(rows) * 1.0e-12
        deviations = :math.sqrt(abs(variance * hd(hd(rows))))
        assert_in_delta moment.(column, column), variance, 0.1 * abs(variance) + allowance
        assert_in_delta moment.(column, first), hd(row), 0.1 * deviations + allowance
      end
    end
  end

  test "a repair leaves the variance of a component in small units as it is" do
    for {rows, variance} <- [
          {[[2.5e9, 1.0e-6, 5], [1.0e-6, -4.0e-9, 0], [5, 0, 1.0e-6]], 1.0e-6},
          {[[1.0e6, 333_333.34375, 0], [333_333.34375, 111_111.109375, 0], [0, 0, 1.0e-6]],
           1.0e-6},
          {[[1.0e6, 0, 0], [0, -1.0e-20, 0], [0, 0, 1.0e-9]], 1.0e-9}
        ] do
      dist = {:multivariate_normal, [0, 0, 0], rows}
      draws = Generator.list(rng(), dist, 4000)
      assert_in_delta Enum.sum(for [_, _, z] <- draws, do: z * z) / 4000, variance, 0.1 * variance
      assert Enum.take(Generator.stream(rng(), dist), 4000) == draws
    end
  end

  test "integers follow the documented recipe" do
    for span <- [1, 6, 2 ** 32 - 1, 2 ** 55 + 1, 2 ** 56, 2 ** 56 + 1, 2 ** 63, 2 ** 64, 3 ** 90] do
      model = rng()
      expected = for _ <- 1..300, do: -5 + Xorshift.Recipes.below(model, span)
      assert Generator.list(rng(), {:integer, -5, span - 6}, 300) == expected
    end
  end

  test "a range gives its own elements" do
    for range <- [1..6, 10..1//-3, 5..5, 0..10//4, (1 <<< 70)..((1 <<< 70) + 6)//3] do
      assert MapSet.new(Generator.list(rng(), range, 300)) == MapSet.new(range)
      assert Generator.list(rng(), {:integer, range}, 9) == Generator.list(rng(), range, 9)
    end
  end

  test "a weighted choice holds any terms, and is the same prepared, listed or as a map" do
    pairs = [{:a, 1}, {{"b", self()}, 2.0}, {[1 | 2], 0}]
    drawn = Generator.list(rng(), {:weighted, pairs}, 200)
    assert MapSet.new(drawn) == MapSet.new([:a, {"b", self()}])
    assert Generator.list(rng(), Xorshift.weighted(pairs), 200) == drawn
    assert Generator.list(rng(), {:weighted, Map.new(pairs)}, 200) == drawn
  end

  test "a map of weights draws as its sorted pairs do, whatever its size and its keys" do
    # These atoms are created out of order, and some differ only late or outside Latin-1.
    names =
      for i <- 40..1//-1,
          do: :"#{Enum.at(["λ", "a", "é", "a long shared start "], rem(i, 4))}#{i}"

    for size <- 1..34, others <- [[], ["text"], [7]] do
      pairs = Enum.with_index(others ++ Enum.take(names, size), &{&1, &2 + 0.5})
      {map, sorted} = {{:weighted, Map.new(pairs)}, {:weighted, Enum.sort(pairs)}}

      for verb <- [
            &Generator.choice/2,
            &Generator.list(&1, &2, 20),
            &Generator.binary(&1, &2, 200),
            &Enum.take(Generator.stream(&1, &2), 5)
          ],
          do: assert(verb.(rng(), map) == verb.(rng(), sorted))
    end

    for {weights, text} <- [
          {%{b: -1, a: :x, c: 1}, "a number of 0 or more, got: {:a, :x}"},
          {%{a: 0}, "at least one weight above 0, got: %{a: 0}"},
          {%{}, "at least one weight above 0, got: %{}"}
        ],
        do: assert_refused(&Generator.choice(&1, {:weighted, weights}), text)
  end

  test "integers are accepted where floats are" do
    assert Generator.list(rng(), {:gamma, 2, 10 ** 20}, 9) ==
             Generator.list(rng(), {:gamma, 2.0, 1.0e20}, 9)
  end

  test "a parameter outside its domain is named, with its range, and nothing is drawn" do
    for {dist, text} <- [
          {{:uniform, 0}, "n in {:uniform, n} to be an integer of 1 or more, got: 0"},
          {{:normal, 0, -1}, "variance in {:normal, mean, variance} to be a number of 0 or more"},
          {{:integer, 2, 1}, "hi in {:integer, lo, hi} to be an integer of lo or more, got: 1"},
          {1..0//1, "the range is empty"},
          {{:bernoulli, 1.5}, "p in {:bernoulli, p} to be a number from 0 to 1, got: 1.5"},
          {{:exponential, 0}, "rate in {:exponential, rate} to be a number above 0"},
          {{:gamma, 1, :x},
           "scale in {:gamma, shape, scale} to be a number of 0 or more, got: :x"},
          {{:gamma, 1}, "expected the form {:gamma, shape, scale}"},
          {{:binomial, 2.0, 0.5}, "n in {:binomial, n, p} to be an integer from 0 to"},
          {{:hypergeometric, 9, 10, 1}, "successes in"},
          {{:dirichlet, [1]}, "two or more numbers"},
          {{:multinomial, 3, [0, 0]}, "not all 0"},
          {{:logseries, 1},
           "p in {:logseries, p} to be a number from 0 up to but not including 1"},
          {{:noncentral_chi_squared, 1, -1}, "noncentrality in"},
          {{:noncentral_f, 1, 0, 1}, "df2 in {:noncentral_f, df1, df2, noncentrality}"},
          {{:multivariate_hypergeometric, [], 0}, "not empty"},
          {{:multivariate_hypergeometric, [1.5, 2], 1}, "whole numbers"},
          {{:multivariate_hypergeometric, [10 ** 10, 1], 1}, "a sum up to 10^10"},
          {{:multivariate_hypergeometric, [3, 2], 6}, "an integer from 0 to 5, got: 6"},
          {{:sphere, 0}, "to be an integer from 1 to 1000000, got: 0"},
          {{:ball, 2.0}, "to be an integer from 1 to 1000000"},
          {{:choice, []}, "not empty"},
          {{:truncated_normal, 0, 1, 2, 1}, "hi in {:truncated_normal, mean, variance, lo, hi}"},
          {{:truncated_normal, 0, 1, :infinity, 1}, "a number or :neg_infinity"},
          {{:von_mises, 0, -1}, "kappa in {:von_mises, mean, kappa} to be a number of 0 or more"},
          {{:multivariate_normal, [0, 0], [[1, 0]]}, "2 lists of 2 numbers"},
          {{:multivariate_normal, [0, 0], [[1, 0.5], [0, 1]]}, "symmetric"},
          {{:multivariate_normal, [0, 0], [[1, 2], [2, 1]]}, "positive semidefinite"},
          {{:multivariate_normal, [0, 0], [[0, 1], [1, 1]]}, "positive semidefinite"},
          {{:multivariate_normal, [0], [[-1]]}, "positive semidefinite"},
          {{:multivariate_normal, [0, 0], [[1, 0], [0, -1.0e-6]]}, "positive semidefinite"},
          {{:multivariate_normal, [0, 0], [[1, 1.00001], [1.00001, 1]]}, "positive semidefinite"},
          {{:multivariate_normal, [0, 0, 0], [[2.5e9, 0, 0], [0, 1, 1.5], [0, 1.5, 1]]},
           "row 2, column 3 (1.5) is larger than the product of its two standard deviations"},
          {{:multivariate_normal, [0, 0, 0], [[2.5e9, 0, 0], [0, 1, 0.9], [0, -0.9, 1]]},
           "row 2, column 3 (0.9) differs from row 3, column 2 (-0.9)"},
          {{:multivariate_normal, [0, 0], [[2.5e9, 0], [0, -1]]},
           "the variance in row 2, column 2 (-1.0) is negative"},
          {{:weighted, []}, "at least one weight above 0"},
          {{:weighted, a: -1}, "weight in {value, weight} to be a number of 0 or more"}
        ] do
      for call <- [
            &Generator.draw(&1, dist),
            &Generator.list(&1, dist, 0),
            &Generator.stream(&1, dist)
          ] do
        assert_refused(call, text)
      end
    end
  end

  test "a value that is not finite or does not fit is an error, and the generator stays" do
    # The first values are fine: it takes some thousand draws to meet one that is not.
    rare = {:lognormal, 0, 190}
    assert length(Generator.list(rng(), rare, 100)) == 100
    assert_refused(&Generator.list(&1, rare, 500_000), "not finite")
    assert_refused(&Generator.binary(&1, rare, 500_000), "not finite")
    assert_refused(&Generator.draw(&1, {:lognormal, 1000, 0}), "not finite")
    assert_refused(&Generator.binary(&1, {:float, 0, 1.0e39}, 99, type: :f32), "does not fit")
    assert_refused(&Generator.binary(&1, {:uniform, 2 ** 63}, 1), "bounds from -2^63 to 2^63 - 1")
    assert_refused(&Generator.binary(&1, 1..6, 1, type: :f32), "packed type")
    assert_refused(&Generator.binary(&1, 1..6, 1, kind: :f32), "options such as")
  end

  defp rng, do: Generator.new(:xorshift128plus, 42)

  defp assert_refused(call, text) do
    rng = rng()
    assert message(fn -> call.(rng) end) =~ text
    assert Generator.export(rng) == Generator.export(rng())
  end

  test "a packed type may have the name that Nx gives it" do
    integers = for kind <- [:u, :s], bits <- [8, 16, 32], do: {0..99, kind, bits}
    others = [{0..99, :s, 64}, {:word, :u, 64}, {:normal, :f, 32}, {:normal, :f, 64}]

    for {dist, kind, bits} <- integers ++ others, algorithm <- [:exsss, :exrop] do
      packed = &Xorshift.binary_s(dist, 50, Xorshift.seed_s(algorithm, 1), &1)
      assert byte_size(elem(packed.(type: {kind, bits}), 0)) == div(50 * bits, 8)
      assert packed.(%{type: {kind, bits}}) == packed.(type: :"#{kind}#{bits}")
    end

    assert message(fn -> Xorshift.binary(:normal, 1, type: {:f, 16}) end) =~ "got: {:f, 16}"
  end
end
