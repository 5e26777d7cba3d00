defmodule Xorshift.TuplesTest do
  # Which tuples are collections of their elements.
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  # Everything that takes a collection, on each kind of source.
  defp uses(rng) do
    [
      &Generator.choice(rng, &1),
      &Generator.take(rng, &1, 2),
      &Generator.shuffle(rng, &1),
      &Generator.rand_shuffle(rng, &1),
      &Generator.reservoir(rng, &1, 2),
      &Generator.list(rng, {:choice, &1}, 2),
      &Generator.binary(rng, {:choice, &1}, 2),
      &Generator.stream(rng, {:choice, &1}),
      &:xorshift_generator.choice(rng, &1),
      &Xorshift.choice/1,
      &:xorshift.choice/1,
      &Xorshift.draw({:choice, &1}),
      &Xorshift.choice_s(&1, :rand.seed_s(:exrop, 1)),
      &Xorshift.take_s(2, &1, Xorshift.seed_s(:xorshift128plus, 1)),
      &Xorshift.weighted/1
    ]
  end

  defp assert_refused(tuples, cause) do
    rng = Generator.new(1)

    for tuple <- tuples, use <- uses(rng) do
      assert message(fn -> use.(tuple) end) =~ cause
    end

    assert Generator.export(rng) == Generator.export(Generator.new(1))
  end

  test "no distribution of the catalog is its elements, even if it is misshapen" do
    assert uncovered([Xorshift.weighted(a: 1) | dists()]) == []
    bad = [{:gamma, -1, 2}, {:uniform, 4.5}, {:dirichlet, []}, {:choice, %{}}]

    bad =
      bad ++ [{:uniform, 1, 6}, {:float, 0.1, 2, 0.01}, {:uniform, 1..49}, {:normal, 1, :easy}]

    bad = bad ++ [{:gamma, [1], [2]}, {:word, {}}, {:choice, Stream.repeatedly(&make_ref/0)}]

    for(
      dist <- dists() ++ bad,
      is_tuple(dist),
      elem(dist, 0) not in [:integer, :weighted],
      do: dist
    )
    |> assert_refused("this is a distribution: use draw or list")
  end

  test "a range with a bound that is no integer is refused" do
    assert_refused(
      [
        {:integer, 1, 12 / 2},
        {:integer, 1.0, 6},
        {:integer, 1, 9, 2.0},
        {:integer, 1, "6"},
        {:integer, 6},
        {:integer, 1, :infinity}
      ],
      "a bound or the step is no integer"
    )
  end

  test "values and weights in separate lists are refused" do
    assert_refused([{:weighted, [:a, :b], [1, 3]}, {:weighted, 3}], "zip values and weights")
  end

  test "weights in any collection are weights, as `draw` reads them" do
    [rng, alone] = for _ <- 1..2, do: Generator.new(1)
    {tuple, list} = {{:weighted, {{:a, 1}, {:b, 2}}}, {:weighted, a: 1, b: 2}}

    for _ <- 1..50 do
      assert Generator.choice(rng, tuple) == Generator.draw(alone, list)
      assert Generator.take(rng, tuple, 2) == Generator.take(alone, list, 2)
      assert Generator.list(rng, {:choice, tuple}, 3) == Generator.list(alone, tuple, 3)
    end

    for weights <- [tuple, {:weighted, 1..3}, {:weighted, {:a, :b}}] do
      assert message(fn -> Xorshift.shuffle(weights) end) =~ "items without weights"
    end

    assert message(fn -> Xorshift.choice({:weighted, 1..3}) end) =~ "expected a pair"
  end

  test "OTP's containers that can be recognised are refused" do
    containers =
      for size <- [1, 2, 200], items = Enum.to_list(1..size), pairs = Enum.zip(items, items) do
        [:sets.from_list(items, version: 1), :dict.from_list(pairs), :gb_sets.from_list(items)] ++
          [:gb_trees.from_orddict(pairs), :array.from_list(items), :array.new(size)]
      end

    assert_refused(
      [:array.new(), :sets.new(version: 1) | Enum.concat(containers)],
      "to_list/1 first"
    )
  end

  test "a tuple that only starts like one of those is its elements" do
    for tuple <- [
          {:normal, :hard, :easy},
          {:normal, "a", "b"},
          {:integer, :float},
          {:integer, :float, :atom},
          {:weighted, :plain},
          {:uniform},
          {:gaussian, 0, 1},
          {:array, 1, 2, 3, 4},
          {:array, 1, 2, 3, 20},
          {:array, :list},
          {:set, 1, 2, 3, 4, 5, 6, 7, 8},
          {0, nil},
          {1, {2, 3, 4}},
          {2, {:a, nil, nil}},
          {[1], [2]}
        ] do
      [rng, alone] = for _ <- 1..2, do: Generator.new(1)
      assert Generator.shuffle(rng, tuple) == Generator.shuffle(alone, Tuple.to_list(tuple))
      assert Generator.choice(rng, tuple) == Generator.choice(alone, Tuple.to_list(tuple))
    end
  end
end
