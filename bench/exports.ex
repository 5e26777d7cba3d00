defmodule Bench.Exports do
  @moduledoc """
  Calls that have a peer, at a small size, on `exsss`.

  The Erlang modules have the same functions, which the Elixir ones call.
  """
  use Bench.Race
  alias Xorshift.Generator

  @doc "Runs the rows whose call contains `only`."
  @spec run(String.t()) :: :ok
  def run(only \\ ""), do: Race.report("Small calls", rows(), only)

  defp rows,
    do:
      positions() ++
        mirrored() ++ bare() ++ draws() ++ picks() ++ reservoirs() ++ strings()

  defp positions do
    {s, g} = {:rand.seed_s(:exsss, 42), Generator.new(42)}
    export = :rand.export_seed_s(s)

    [
      race(Xorshift.seed(export), :rand.seed(export)),
      race(Xorshift.seed(:exsss, 42), :rand.seed(:exsss, 42)),
      race(Xorshift.with_seed(42, &:rand.uniform/0), seeded(42, &:rand.uniform/0)),
      race(Xorshift.with_seed(:exsss, 42, &:rand.uniform/0), seeded(42, &:rand.uniform/0)),
      race(Xorshift.seed_s(export), :rand.seed_s(export)),
      race(Xorshift.seed_s(s), :rand.seed_s(s)),
      race(Xorshift.seed_s(:exsss), :rand.seed_s(:exsss)),
      race(Xorshift.seed_s(:exsss, 42), :rand.seed_s(:exsss, 42)),
      race(Xorshift.seed_s(:exrop, 42), :rand.seed_s(:exrop, 42)),
      race(Generator.new(42), :rand.seed_s(:exsss, 42)),
      race(Generator.new(:exsss, {1, 2, 3}), :rand.seed_s(:exsss, {1, 2, 3})),
      race(Generator.from_state(export), :rand.seed_s(export)),
      race(Xorshift.export_seed(), :rand.export_seed()),
      race(Xorshift.export_seed_s(s), :rand.export_seed_s(s)),
      race(Generator.export(g), :rand.export_seed()),
      race(Xorshift.jump(), :rand.jump()),
      race(Xorshift.jump(s), :rand.jump(s)),
      race(Generator.jump(g), :rand.jump()),
      race(Xorshift.substream(1, s), :rand.jump(s)),
      race(Generator.substream(g, 1), :rand.jump(s))
    ]
  end

  defp mirrored do
    {s, g} = {:rand.seed_s(:exsss, 42), Generator.new(42)}
    {two_64, ten_30, two_128, ten_50} = {2 ** 64, 10 ** 30, 2 ** 128, 10 ** 50}

    [
      race(Xorshift.uniform(), :rand.uniform()),
      race_s(Xorshift.uniform_s(s), :rand.uniform_s(s)),
      race(Generator.uniform(g), :rand.uniform()),
      race(Generator.next(g), :rand.uniform()),
      race(Xorshift.uniform(20), :rand.uniform(20)),
      race_s(Xorshift.uniform_s(20, s), :rand.uniform_s(20, s)),
      race(Generator.uniform(g, 20), :rand.uniform(20)),
      race(Xorshift.uniform(two_64), :rand.uniform(two_64)),
      race_s(Xorshift.uniform_s(two_64, s), :rand.uniform_s(two_64, s)),
      race_s(Xorshift.uniform_s(ten_30, s), :rand.uniform_s(ten_30, s)),
      race_s(Xorshift.uniform_s(two_128, s), :rand.uniform_s(two_128, s)),
      race(Generator.uniform(g, two_128), :rand.uniform(two_128)),
      race_s(Xorshift.uniform_s(ten_50, s), :rand.uniform_s(ten_50, s)),
      race(Generator.uniform(g, ten_50), :rand.uniform(ten_50)),
      race(Generator.uniform(g, two_64), :rand.uniform(two_64)),
      race(Generator.uniform(g, ten_30), :rand.uniform(ten_30)),
      race(Xorshift.uniform_real(), :rand.uniform_real()),
      race_s(Xorshift.uniform_real_s(s), :rand.uniform_real_s(s)),
      race(Generator.uniform_real(g), :rand.uniform_real()),
      race(Xorshift.normal(), :rand.normal()),
      race_s(Xorshift.normal_s(s), :rand.normal_s(s)),
      race(Generator.normal(g), :rand.normal()),
      race(Xorshift.normal(100, 225), :rand.normal(100, 225)),
      race_s(Xorshift.normal_s(100, 225, s), :rand.normal_s(100, 225, s)),
      race(Generator.normal(g, 100, 225), :rand.normal(100, 225)),
      race(Xorshift.bytes(4), :rand.bytes(4)),
      race_s(Xorshift.bytes_s(4, s), :rand.bytes_s(4, s)),
      race_s(Xorshift.bytes_s(16, s), :rand.bytes_s(16, s)),
      race(Generator.bytes(g, 16), :rand.bytes(16))
    ]
  end

  defp bare do
    {pair, x} = {[1 | 2], :rand.mwc59_seed(42)}

    [
      race(Xorshift.exsp_next(pair), :rand.exsp_next(pair)),
      race(Xorshift.exsp_jump(pair), :rand.exsp_jump(pair)),
      race(Xorshift.splitmix64_next(x), :rand.splitmix64_next(x)),
      race(Xorshift.mwc59(x), :rand.mwc59(x)),
      race(Xorshift.mwc59_value32(x), :rand.mwc59_value32(x)),
      race(Xorshift.mwc59_value(x), :rand.mwc59_value(x)),
      race(Xorshift.mwc59_float(x), :rand.mwc59_float(x)),
      race(Xorshift.mwc59_seed(42), :rand.mwc59_seed(42)),
      race(Xorshift.mwc59_seed(), :rand.mwc59_seed())
    ]
  end

  defp draws do
    {s, g, die} = {:rand.seed_s(:exsss, 42), Generator.new(42), 1..6}
    rows = for i <- 1..100, do: for(j <- 1..100, do: 0.5 ** abs(i - j))
    normal_100 = {:multivariate_normal, Enum.to_list(1..100), rows}

    [
      race(Xorshift.draw({:exponential, 2}), -:math.log(:rand.uniform_real()) / 2),
      race(Xorshift.draw(die), Enum.random(die)),
      race_s(Xorshift.draw_s(die, s), :rand.uniform_s(6, s)),
      race(Generator.draw(g, die), :rand.uniform(6)),
      race(:xorshift_generator.draw(g, {:integer, 1, 6}), :rand.uniform(6)),
      race(Xorshift.list(die, 2), [:rand.uniform(6), :rand.uniform(6)]),
      race(Generator.list(g, die, 2), [:rand.uniform(6), :rand.uniform(6)]),
      race_s(Xorshift.list_s(:uniform, 3, s), three_floats(s)),
      race(Xorshift.binary(:uniform, 3), packed(three_floats())),
      race(Xorshift.binary(:uniform, 3, type: :f64), packed(three_floats())),
      race(Xorshift.binary_s(:uniform, 3, s), packed(elem(three_floats(s), 0))),
      race(Xorshift.binary_s(:uniform, 3, s, type: :f64), packed(elem(three_floats(s), 0))),
      race(Generator.binary(g, :uniform, 3), packed(three_floats())),
      race(Generator.binary(g, :uniform, 3, type: :f64), packed(three_floats())),
      race(
        Enum.take(Xorshift.stream(:uniform), 100),
        Enum.take(Stream.repeatedly(&:rand.uniform/0), 100)
      ),
      race(
        Enum.take(Xorshift.stream_s(:uniform, s), 100),
        Enum.take(Stream.unfold(s, &:rand.uniform_s/1), 100)
      ),
      race(
        Enum.take(Xorshift.stream_s(die, s), 100),
        Enum.take(Stream.unfold(s, &:rand.uniform_s(6, &1)), 100)
      ),
      race(
        Enum.take(Generator.stream(g, :uniform), 100),
        Enum.take(Stream.repeatedly(&:rand.uniform/0), 100)
      ),
      race(Enum.take(Generator.stream(g, normal_100), 100), Generator.list(g, normal_100, 100))
    ]
  end

  defp picks do
    {s, g, five} = {:rand.seed_s(:exsss, 42), Generator.new(42), [:a, :b, :c, :d, :e]}
    {map_of_8, map_of_30, map_of_50} = {map_of(8), map_of(30), map_of(50)}
    set_of_30 = MapSet.new(1..30)

    [
      race(Xorshift.choice(five), Enum.random(five)),
      race_s(Xorshift.choice_s(five, s), nth(five, :rand.uniform_s(length(five), s))),
      race(Generator.choice(g, five), Enum.random(five)),
      race(Xorshift.choice(map_of_8), Enum.random(map_of_8)),
      race(Xorshift.choice(map_of_30), Enum.random(map_of_30)),
      race(Xorshift.choice(map_of_50), Enum.random(map_of_50)),
      race(Xorshift.choice(set_of_30), Enum.random(set_of_30)),
      race(Xorshift.take(2, five), Enum.take_random(five, 2)),
      race(Xorshift.take(6, 1..49), Enum.take_random(1..49, 6)),
      race_s(Xorshift.take_s(2, five, s), {Enum.take_random(five, 2), s}),
      race(Generator.take(g, five, 2), Enum.take_random(five, 2)),
      race(Xorshift.reservoir(2, five), Enum.take_random(five, 2)),
      race_s(Xorshift.reservoir_s(2, five, s), {Enum.take_random(five, 2), s}),
      race(Generator.reservoir(g, five, 2), Enum.take_random(five, 2)),
      race(Xorshift.shuffle(five), shuffle(five)),
      race_s(Xorshift.shuffle_s(five, s), {shuffle(five), s}),
      race(Generator.shuffle(g, five), shuffle(five)),
      race(Xorshift.rand_shuffle(five), shuffle(five)),
      race_s(Xorshift.rand_shuffle_s(five, s), {shuffle(five), s}),
      race(Generator.rand_shuffle(g, five), shuffle(five))
    ]
  end

  # No sample of a stream can be faster than reading the stream, which the last row times.
  defp reservoirs do
    {g, list, stream} = {Generator.new(42), Enum.to_list(1..10_000), Stream.map(1..10_000, & &1)}

    [
      race(Generator.reservoir(g, list, 5), Enum.take_random(list, 5)),
      race(Generator.reservoir(g, stream, 5), Enum.take_random(stream, 5)),
      race(Stream.run(stream), Enum.take_random(stream, 5))
    ]
  end

  defp strings do
    {s, g, letters} = {:rand.seed_s(:exsss, 42), Generator.new(42), ?a..?z}
    {listed, greek} = {Enum.to_list(letters), "αβγδεζηθικλμνξοπρστυφχψω"}
    greek_list = String.to_charlist(greek)

    [
      race(Xorshift.string(letters, 20), comprehension(letters, 20)),
      race(Xorshift.string(listed, 20), comprehension(listed, 20)),
      race(Xorshift.string(greek, 20), comprehension(greek_list, 20)),
      race_s(Xorshift.string_s(letters, 20, s), {comprehension(letters, 20), s}),
      race(Generator.string(g, letters, 20), comprehension(letters, 20)),
      race(Xorshift.string(letters, 65_536), comprehension(letters, 65_536)),
      race(Xorshift.string(listed, 65_536), comprehension(listed, 65_536)),
      race(Xorshift.string(greek, 65_536), comprehension(greek_list, 65_536))
    ]
  end

  defp comprehension(points, length),
    do: for(_ <- 1..length, into: "", do: <<Enum.random(points)::utf8>>)

  defp seeded(seed, fun) do
    before = Process.get(:rand_seed)
    :rand.seed(:exsss, seed)

    try do
      fun.()
    after
      Process.put(:rand_seed, before)
    end
  end

  defp map_of(size), do: Map.new(1..size, &{:"key_#{&1}", &1})

  defp three_floats, do: [:rand.uniform(), :rand.uniform(), :rand.uniform()]

  defp three_floats(state) do
    {a, state} = :rand.uniform_s(state)
    {b, state} = :rand.uniform_s(state)
    {c, state} = :rand.uniform_s(state)
    {[a, b, c], state}
  end

  defp packed([a, b, c]), do: <<a::little-float, b::little-float, c::little-float>>

  defp nth(list, {place, state}), do: {:lists.nth(place, list), state}

  if Code.ensure_loaded?(:rand) and function_exported?(:rand, :shuffle, 1) do
    defp shuffle(list), do: :rand.shuffle(list)
  else
    defp shuffle(list), do: Enum.shuffle(list)
  end
end
