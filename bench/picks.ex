defmodule Bench.Picks do
  @moduledoc "Choices, samples and shuffles, against the fastest peer that this runtime has."
  use Bench.Race
  alias Xorshift.Generator

  @doc "Runs the rows whose name contains `only`."
  @spec run(String.t()) :: :ok
  def run(only \\ ""),
    do: Race.report("Picks and shuffles", picks() ++ loot() ++ shuffles(), only)

  @spec picks :: [Race.row()]
  defp picks do
    map = Map.new(1..10_000, &{&1, &1})
    dates = Date.range(~D[0001-01-01], ~D[9999-12-31])
    random = &repeat_on(items, &1, do: Enum.random(items))
    choice = &repeat_on(items, &1, do: Xorshift.choice(items))
    take = &repeat_on({g, items, n}, {Generator.new(42), &1, &2}, do: Generator.take(g, items, n))
    stream = Stream.map(1..10_000, & &1)
    weeks = MapSet.new(1..1000, &week(Date.add(~D[2000-01-03], 7 * &1)))

    for {work, ours, items} <- [
          {"`choice`, list of 5", choice, [:a, :b, :c, :d, :e]},
          {"`choice`, list of 1,000", choice, Enum.to_list(1..1000)},
          {"`choice`, range", choice, 1..1000},
          {"`choice`, map of 20 integers", choice, Map.new(1..20, &{&1, &1})},
          {"`choice`, map of 8 integers to maps", choice, Map.new(1..8, &{&1, %{id: &1, hp: 9}})},
          {"`choice`, map of 24 keys like `{x, y}`", choice,
           Map.new(0..23, &{{div(&1, 6), rem(&1, 6)}, &1})},
          {"`choice`, map of 10,000", choice, map},
          {"`choice`, set of 10,000 strings", choice, MapSet.new(1..10_000, &"key #{&1}")},
          {"`choice`, set of 1,000 pairs", choice,
           MapSet.new(1..1000, &{div(&1, 32), rem(&1, 32)})},
          {"`choice`, set of 1,000 dates", choice,
           MapSet.new(1..1000, &Date.add(~D[2000-01-01], &1))},
          {"`choice`, set of 30 dates", choice, MapSet.new(1..30, &Date.add(~D[2000-01-01], &1))},
          {"`choice`, set of 1,000 sets of 5 dates", choice, weeks},
          {"`choice`, 3.6 million dates", choice, dates},
          {"`take` of 1, map of 10,000", &take.(&1, 1), map}
        ] do
      {work, "`Enum.random/1`", ours.(items), random.(items)}
    end ++
      [
        {"`choice`, set of 1,000 sets of 5 dates", "`Enum.sort/1`", choice.(weeks),
         repeat_on(items, weeks, do: Enum.sort(items))},
        {"`choice`, tuple of 1,000", "`elem` of `:rand.uniform/1`",
         choice.(Tuple.duplicate(0, 1000)),
         repeat_on(t, Tuple.duplicate(0, 1000), do: elem(t, :rand.uniform(tuple_size(t)) - 1))},
        {"`reservoir`, 5 of 10,000", "`Enum.take_random/2`",
         repeat_on({g, s}, {Generator.new(42), stream}, do: Generator.reservoir(g, s, 5)),
         repeat_on(s, stream, do: Enum.take_random(s, 5))}
      ]
  end

  defp week(monday), do: MapSet.new(0..4, &Date.add(monday, &1))

  @spec loot :: [Race.row()]
  defp loot do
    table = [sword: 1, shield: 2, potion: 5, coin: 12, bow: 3, gem: 1, key: 7, map: 4]
    {g, peer} = {Generator.new(42), "a sum and a scan"}

    Enum.flat_map([4, 8], fn size ->
      pairs = Enum.take(table, size)
      from_handle = &repeat_on({g, w}, {g, &1}, do: Generator.choice(g, {:weighted, w}))
      by_hand = repeat_on(w, pairs, do: sum_and_scan(w))

      [
        {"#{size} weights, from a handle", peer, from_handle.(pairs), by_hand},
        {"#{size} prepared weights, from a handle", peer,
         repeat_on({g, w}, {g, Xorshift.weighted(pairs)}, do: Generator.choice(g, w)), by_hand},
        {"#{size} weights, from the process's state", peer,
         repeat_on(w, pairs, do: Xorshift.choice({:weighted, w})), by_hand},
        {"#{size} weights in a map, from a handle", peer, from_handle.(Map.new(pairs)),
         repeat_on(w, Map.new(pairs), do: sum_and_scan(Map.to_list(w)))}
      ]
    end)
  end

  defp sum_and_scan(pairs), do: scan(pairs, :rand.uniform() * sum(pairs, 0))

  defp sum([{_, weight} | pairs], total), do: sum(pairs, total + weight)
  defp sum([], total), do: total

  defp scan([{value, weight} | pairs], left) when left < weight or pairs == [], do: value
  defp scan([{_, weight} | pairs], left), do: scan(pairs, left - weight)

  @spec shuffles :: [Race.row()]
  defp shuffles do
    start = {Enum.to_list(1..1000), Xorshift.seed_s(:exsss, 42)}
    {peer, theirs} = shuffle_peer(start)

    [
      {"`shuffle` of 1,000", peer,
       repeat({l, s}, start, do: {l, elem(Xorshift.shuffle_s(l, s), 1)}), theirs},
      {"`rand_shuffle` of 1,000", peer,
       repeat({l, s}, start, do: {l, elem(Xorshift.rand_shuffle_s(l, s), 1)}), theirs}
    ]
  end

  if Code.ensure_loaded?(:rand) and function_exported?(:rand, :shuffle_s, 2) do
    defp shuffle_peer(start),
      do: {"`:rand.shuffle_s/2`", repeat({l, s}, start, do: {l, elem(:rand.shuffle_s(l, s), 1)})}
  else
    defp shuffle_peer(start),
      do: {"`Enum.shuffle/1`", repeat_on({l, _}, start, do: Enum.shuffle(l))}
  end
end
