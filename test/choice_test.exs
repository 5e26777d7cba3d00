defmodule Xorshift.ChoiceTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  defp rng(seed \\ 5), do: Generator.new(:exsss, seed)

  test "a choice is the item at the index that {integer, 0, N - 1} draws" do
    pairs = for i <- 1..300, do: {i, -i}
    dates = Date.range(~D[2024-03-01], ~D[2023-01-01], -2)

    for algorithm <- algorithms(),
        {items, listed} <-
          [
            {dates, Enum.to_list(dates)},
            {9..-9//-3, [9, 6, 3, 0, -3, -6, -9]},
            {[:only], [:only]}
          ] ++
            for(
              make <- [& &1, &List.to_tuple/1, &Map.new/1, &MapSet.new/1, &Stream.concat(&1, [])],
              do: {make.(pairs), pairs}
            ) do
      start = Xorshift.seed_s(algorithm, 3)
      indices = {:integer, 0, length(listed) - 1}
      {places, final} = Xorshift.list_s(indices, 40, start)
      expected = {Enum.map(places, &Enum.at(listed, &1)), Xorshift.export_seed_s(final)}
      settled = fn {values, state} -> {values, Xorshift.export_seed_s(state)} end
      on_handle = &then(Generator.from_state(start), fn g -> {&1.(g), Generator.export(g)} end)
      Xorshift.seed(start)

      for result <- [
            settled.(Enum.map_reduce(1..40, start, fn _, s -> Xorshift.choice_s(items, s) end)),
            settled.(Xorshift.list_s({:choice, items}, 40, start)),
            {for(_ <- 1..40, do: Xorshift.choice(items)), Xorshift.export_seed()},
            on_handle.(&for(_ <- 1..40, do: Generator.choice(&1, items))),
            on_handle.(&for(_ <- 1..40, do: Generator.draw(&1, {:choice, items}))),
            on_handle.(&Generator.list(&1, {:choice, items}, 40)),
            on_handle.(&Enum.take(Generator.stream(&1, {:choice, items}), 40))
          ],
          do: assert(result == expected)

      assert Generator.binary(rng(), {:choice, items}, 9) == Generator.binary(rng(), indices, 9)
    end
  end

  test "nothing to choose from is an error, and the generator stays" do
    rng = rng()

    for items <- [[], {}, %{}, MapSet.new(), 1..0//1, Stream.concat([], [])] do
      assert message(fn -> Generator.choice(rng, items) end) =~ "not empty"
    end

    for other <- [:atom, [1 | 2], ~D[2000-01-01]] do
      assert message(fn -> Generator.choice(rng, other) end) =~ "a collection (a proper list"
    end

    assert Generator.export(rng) == Generator.export(rng())
  end

  test "selection finds every rank of the sorted order" do
    seed_choices(2)

    # Atoms whose names begin alike, end in a zero byte or go beyond Latin-1, and other terms among them.
    atoms =
      for letters <- [
            ["", "é", "z", "\0"],
            ["a", "é", "→"],
            ["a", "b", String.duplicate("c", 60)]
          ],
          do: fn _ -> String.to_atom(Enum.map_join(1..4, fn _ -> one_of(letters) end)) end

    others = [& &1, &"k#{&1}", &{rem(&1, 3), &1}, &one_of([&1, :"k#{rem(&1, 999)}"])]

    for size <- [1, 9, 32, 33, 64, 65, 700], key <- [(&:"k#{rem(&1, 999)}") | atoms ++ others] do
      map = Map.new(1..size, &{key.(between(0, 10 ** 9)), &1})
      ranks = 0..(map_size(map) - 1)
      assert Enum.flat_map(ranks, &:xorshift_order.at([&1], map, :pairs)) == Enum.sort(map)
    end
  end

  test "selection among tuples and structs agrees with a sort, even if a few keys are of another shape" do
    seed_choices(29)
    date = &Date.add(~D[2000-01-01], &1)

    keys = [
      &(&1 - 150),
      &{div(&1, 17) - 9, rem(&1, 17)},
      &{:user, rem(&1, 3), "name #{&1}"},
      &{one_of([:a, :b]), &1},
      &{rem(&1, 2), &1 * 2 ** 60},
      date,
      &%{z: div(&1, 20), a: rem(&1, 20), m: nil},
      &%{1 => &1, a: rem(&1, 7)}
    ]

    odd_ones = [
      {3},
      {3, 4, 5, 6},
      {3.5, 1},
      {:user, 1.5, ""},
      7.5,
      2 ** 70,
      %{},
      %{z: 1, a: 2, n: 0}
    ]

    odd_ones = [%{date.(9) | day: 2.5}, %{date.(9) | calendar: Other}, ~T[01:02:03] | odd_ones]

    for key <- keys, extra <- [[] | Enum.map(odd_ones, &[&1])] do
      map = Map.from_keys(extra ++ Enum.map(1..300, key), [])
      ranks = 0..(map_size(map) - 1)

      assert Enum.flat_map(ranks, &:xorshift_order.at([&1], map, :keys)) ===
               Enum.sort(Map.keys(map))
    end
  end

  test "an integer comes before the float that equals it, at any depth and in a set of any size" do
    for size <- [2, 9, 25, 200], wrap <- [& &1, &{:a, [&1]}] do
      ordered = for i <- 1..size, number <- [i, i / 1], do: wrap.(number)
      set = MapSet.new(Enum.reverse(ordered))
      assert Generator.shuffle(rng(), set) === Generator.shuffle(rng(), ordered)

      for seed <- 1..50 do
        assert Generator.choice(rng(seed), set) === Generator.choice(rng(seed), ordered)
      end
    end
  end

  test "what Elixir can slice is not listed, and gives what its list gives" do
    year = Date.range(~D[2024-01-01], ~D[2024-12-31])

    for count <- [1, 5, 366, 400] do
      assert Generator.take(rng(), year, count) ==
               Generator.take(rng(), Enum.to_list(year), count)
    end

    # A list of all these dates would take a hundred times the heap that is allowed here.
    all = Date.range(~D[0001-01-01], ~D[9999-12-31])
    Process.flag(:max_heap_size, 300_000)
    expected = Date.add(all.first, Generator.draw(rng(), 0..(Enum.count(all) - 1)))
    assert {Generator.choice(rng(), all), Generator.take(rng(), all, 1)} == {expected, [expected]}
  end

  test "a reservoir follows the documented recipe" do
    for size <- [1, 2, 7, 200], count <- [1, 3, 7, 500] do
      model = rng()
      inner = Generator.new(:exsss, Generator.bytes(model, 32))

      expected =
        Enum.reduce(1..(size - 1)//1, [0], fn i, kept ->
          place = Generator.draw(inner, 0..i)
          (kept ++ [Enum.at(kept, place)]) |> List.replace_at(place, i) |> Enum.take(count)
        end)

      {rng, items} = {rng(), Stream.take(Stream.iterate(0, &(&1 + 1)), size)}

      assert Xorshift.reservoir_s(count, items, Generator.to_state(rng)) ==
               {expected, Generator.to_state(model)}

      assert Generator.reservoir(rng, items, count) == expected
      assert Generator.next(rng) == Generator.next(model)
    end
  end

  test "a reservoir gives every ordered pair alike" do
    rng = rng()
    counts = Enum.frequencies(for _ <- 1..20_000, do: Generator.reservoir(rng, 1..5, 2))
    assert map_size(counts) == 20
    # 19 degrees of freedom exceed this once in a thousand.
    assert Enum.sum(for {_, count} <- counts, do: (count - 1000) ** 2 / 1000) < 43.8
  end

  test "a reservoir reads once, keeps little, and moves nothing when it gets nothing" do
    Process.flag(:max_heap_size, 100_000)
    lines = Stream.concat(Stream.map([0], &send(self(), &1)), Stream.map(1..300_000, &"#{&1}"))
    assert length(Generator.reservoir(rng(), lines, 5)) == 5
    assert Process.info(self(), :messages) == {:messages, [0]}

    rng = rng()
    assert Generator.reservoir(rng, [], 5) ++ Generator.reservoir(rng, [1], 0) == []
    assert_raise File.Error, fn -> Generator.reservoir(rng, File.stream!("no/such/file"), 5) end
    assert Generator.export(rng) == Generator.export(rng())
  end

  test "take gives the same from pairs, from a map and from prepared weights" do
    pairs = for i <- 1..60, do: {i, rem(i, 7) * 1.0e-9 ** rem(i, 4)}
    expected = Generator.take(rng(), {:weighted, pairs}, 60)
    map = Map.new(pairs)

    for from <- [Xorshift.weighted(pairs), :xorshift.weighted(map), {:weighted, map}] do
      assert :xorshift_generator.take(rng(), from, 60) == expected
      assert elem(Xorshift.take_s(60, from, Generator.to_state(rng())), 0) == expected
    end

    assert :xorshift_generator.list(rng(), {:weighted, map}, 50) ==
             Generator.list(rng(), {:weighted, pairs}, 50)
  end
end
