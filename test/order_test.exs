defmodule Xorshift.OrderTest do
  # The items of a map or a set have the same order on every runtime.
  use ExUnit.Case, async: true
  alias Xorshift.Generator

  test "maps inside the keys of maps are in OTP 25's order, whenever their atoms were made" do
    dates = [~D[2020-01-02], ~D[2020-02-01]]

    assert Generator.choice(Generator.new(42), MapSet.new(dates, &MapSet.new([&1]))) ==
             MapSet.new([~D[2020-02-01]])

    # From OTP 26, a small map stores these two keys in the order in which they were made.
    [z, a] = for name <- ~w(z a), do: String.to_atom("#{name}#{System.unique_integer()}")

    wraps = [
      &%{&1 => []},
      &{[%{k: MapSet.new([&1, 1])}]},
      &Map.from_keys([&1 | Enum.to_list(1..40)], 0)
    ]

    for size <- [2, 4, 9], wrap <- wraps do
      ordered = for i <- 1..size, j <- 1..size, do: wrap.(%{a => i, z => j})
      assert_order(ordered)
    end

    # These are all equal, and so the first field in which one has a float decides.
    assert_order(for i <- [1, 1.0], j <- [1, 1.0], do: %{a => i, z => j})
    assert_order(for i <- [1, 1.0], j <- [1, 1.0], do: %{%{a => i, z => j} => []})
    # In a key, every integer comes before every float.
    assert_order(for number <- [1, 2, 0.5, :atom, {}, %{}, [], "a"], do: %{%{a: number} => []})

    # The values decide between keys that are equal.
    pairs = [{1.0, %{%{a => 1, z => 2} => []}}, {1, %{%{a => 2, z => 1} => []}}]
    assert :xorshift_order.sorted(Map.new(pairs), :pairs) === pairs
    assert :xorshift_order.at([1, 0], Map.new(pairs), :pairs) === Enum.reverse(pairs)
  end

  defp assert_order(ordered) do
    for {view, items} <- [keys: ordered, pairs: Enum.map(ordered, &{&1, []})] do
      map = Map.from_keys(ordered, [])
      assert :xorshift_order.sorted(map, view) === items
      assert Enum.flat_map(0..(length(items) - 1), &:xorshift_order.at([&1], map, view)) === items
    end
  end

  test "terms with maps at any depth are sorted as OTP 25 sorts them" do
    Xorshift.Cases.seed_choices(1)
    map = Map.from_keys(for(_ <- 1..3000, do: term(4)), [])
    sorted = :xorshift_order.sorted(map, :keys)

    if System.otp_release() == "25",
      do: assert(sorted === Enum.sort_by(Map.keys(map), &{&1, %{&1 => []}}))

    # This is the hash of that result on OTP 25.
    assert :erlang.phash2(sorted) == 88_383_631
  end

  test "a pick has its place in the sorted order, whatever the keys and values are" do
    Xorshift.Cases.seed_choices(2)
    keys = [fn -> term(3) end, fn -> {term(0), term(0)} end, fn -> %{%{k: term(0)} => 0} end]

    for key <- keys, size <- [1, 2, 5, 30, 150], view <- [:keys, :pairs] do
      map = Map.new(1..size, fn _ -> {key.(), term(2)} end)

      sorted =
        :xorshift_term_order.sort(if view == :keys, do: Map.keys(map), else: Enum.to_list(map))

      assert :xorshift_order.sorted(map, view) === sorted

      assert Enum.flat_map(0..(map_size(map) - 1), &:xorshift_order.at([&1], map, view)) ===
               sorted
    end
  end

  defp term(0), do: Xorshift.Cases.one_of([1, 1.0, 2, 0.5, :year, :day, :ok, "", []])

  defp term(depth) do
    parts = for _ <- 1..:rand.uniform(2), do: term(:rand.uniform(depth) - 1)

    case :rand.uniform(5) do
      1 -> List.to_tuple(parts)
      2 -> parts ++ term(0)
      3 -> Map.new(Enum.zip([:year, :day], parts))
      _ -> Map.new(parts, &{&1, term(0)})
    end
  end

  test "keys that differ before their nested sets are not taken apart" do
    days = MapSet.new(Date.range(~D[2020-01-01], ~D[2020-12-31]))

    for key <- [&{&1, days}, &%{id: &1, days: days}] do
      set = MapSet.new(1..200, key)
      {:reductions, before} = Process.info(self(), :reductions)
      picked = {Generator.choice(Generator.new(1), set), Generator.shuffle(Generator.new(1), set)}
      # Reading every date of every key would take millions.
      assert elem(Process.info(self(), :reductions), 1) - before < 200_000
      list = Enum.map(1..200, key)

      assert picked ==
               {Generator.choice(Generator.new(1), list),
                Generator.shuffle(Generator.new(1), list)}
    end
  end

  test "the values of a map are not read, even if its keys are nested sets" do
    days = MapSet.new(Date.range(~D[2020-01-01], ~D[2020-12-31]))
    keys = for day <- Enum.take(days, 20), do: MapSet.new([day])

    for verb <- [&Generator.choice/2, &Generator.shuffle/2] do
      [small, large] =
        for value <- [0, days], map = Map.from_keys(keys, value), do: reductions(verb, map)

      assert large < 2 * small
    end
  end

  test "a pick from a set of sets of dates leaves the dates whole" do
    week = &MapSet.new(0..4, fn day -> Date.add(~D[2000-01-03], 7 * &1 + day) end)
    # A date takes 40 reductions or so, and over twice as many if its fields are sorted.
    assert reductions(&Generator.choice/2, MapSet.new(1..200, week)) < 200 * 5 * 80
  end

  # The least of several calls, since loading code and collecting garbage count as reductions too.
  defp reductions(verb, items) do
    Enum.min(
      for _ <- 1..3 do
        :erlang.garbage_collect()
        {:reductions, before} = Process.info(self(), :reductions)
        verb.(Generator.new(1), items)
        elem(Process.info(self(), :reductions), 1) - before
      end
    )
  end
end
