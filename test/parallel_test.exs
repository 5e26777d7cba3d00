defmodule Xorshift.ParallelTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.{Generator, Parallel, VM}

  test "item i gets substream i, whatever the concurrency" do
    state = :rand.seed_s(:exsss, 1)
    jumps = Stream.iterate(state, &:rand.jump/1)
    expected = Enum.zip_with(1..40, jumps, &elem(:rand.uniform_s(&1 * 1000, &2), 0))
    rng = Generator.from_state(state)

    for options <- [
          [max_concurrency: 1],
          [max_concurrency: 3],
          [max_concurrency: 40, ordered: false]
        ] do
      assert Parallel.map(1..40, rng, &Generator.uniform(&2, &1 * 1000), options) == expected

      for source <- [state, Generator.as_rand(rng)] do
        assert Parallel.map(1..40, source, &elem(:rand.uniform_s(&1 * 1000, &2), 0), options) ==
                 expected
      end
    end
  end

  test "a lazy stream keeps the position at which it was made" do
    rng = Generator.new(:xorshift128plus, [1, 2])

    stream =
      Parallel.async_stream(Stream.cycle([:item]), rng, fn _, rng -> Generator.next(rng) end)

    Generator.jump(rng)
    assert Enum.take(stream, 1) == [ok: 3]
  end

  test "with a key, item i gets the stream that derive makes of {key, i}" do
    rng = Generator.new(1)
    expected = for i <- 0..2, do: Generator.export(Generator.derive(rng, {:batch, i}))
    assert Parallel.map(1..3, rng, fn _, g -> Generator.export(g) end, key: :batch) == expected
    on_state = fn _, state -> Xorshift.export_seed_s(state) end
    assert Parallel.map(1..3, Generator.to_state(rng), on_state, key: :batch) == expected
  end

  test "batches and nested maps share words without a key, and none with one" do
    words = fn options ->
      rng = Generator.new(1)
      draw = fn _, g -> Generator.list(g, :word, 5) end
      first = Parallel.map(1..3, rng, draw, options)
      between = Generator.next(rng)

      nested =
        Parallel.map(1..3, rng, fn _, g -> Parallel.map(1..3, g, draw, options) end, options)

      all = List.flatten([first, between, Parallel.map(1..3, rng, draw, options), nested])
      {length(all), length(Enum.uniq(all))}
    end

    assert words.([]) == {76, 28}
    assert words.(key: nil) == {76, 76}
  end

  test "bad arguments are refused at once" do
    rng = Generator.new(:exsp, 1)
    assert message(fn -> Parallel.async_stream([1], rng, &{&1, &2}, key: 1.5) end) =~ "a key"
    assert message(fn -> Parallel.async_stream([1], 42, &{&1, &2}) end) =~ "state"

    assert message(fn -> Parallel.async_stream(42, rng, &{&1, &2}) end) =~
             "an enumerable, got: 42"

    assert message(fn -> Parallel.async_stream([1], rng, & &1) end) =~ "a function of an item"
  end

  test "an unknown or malformed option is refused at once" do
    for run <- [&Parallel.map/4, &Parallel.async_stream/4],
        {options, text} <- [
          {[keys: 1], ~r/one of the options :key, .* got: :keys/},
          {[seed_rand: 1], ":seed_rand to be one of true, false"},
          {[max_concurrency: 0], ":max_concurrency to be an integer of 1 or more, got: 0"},
          {[timeout: "5"], ":timeout to be milliseconds"},
          {[on_timeout: :kill], ":exit, :kill_task, got: :kill"},
          {%{key: 1}, "a keyword list"}
        ] do
      assert message(fn -> run.([], Generator.new(1), &{&1, &2}, options) end) =~ text
    end
  end

  test "seed_rand gives :rand a stream of its own in each task, and leaves the item's as it was" do
    rng = Generator.new(:xorshift128plus, 1)
    draw = fn _, own -> {:rand.uniform(2 ** 58), Generator.next(own)} end
    {deep, own} = Enum.unzip(Parallel.map(1..20, rng, draw, seed_rand: true, max_concurrency: 1))
    assert Parallel.map(1..20, rng, draw, seed_rand: true) == Enum.zip(deep, own)
    assert own == Parallel.map(1..20, rng, &elem(draw.(&1, &2), 1))

    rand = fn _, _ -> :rand.uniform(2 ** 58) end
    assert Parallel.map(1..20, Generator.to_state(rng), rand, seed_rand: true) == deep

    others =
      Parallel.map(1..20, rng, rand, seed_rand: true, key: 1) ++ Parallel.map(1..20, rng, rand)

    assert length(Enum.uniq(deep ++ others)) == 60
  end

  @tag :slow
  test "the Monte Carlo example gives one result on 1, 2 and 3 nodes, and when one is killed" do
    results =
      for args <- [~w(--nodes 1), ~w(--nodes 2), ~w(--nodes 3), ~w(--nodes 3 --kill)] do
        {output, 0} = VM.script(~w(examples/monte_carlo.exs --chunks 24 --points 20000) ++ args)
        assert output =~ "24/24 chunks"
        refute output =~ "warning:"
        assert output =~ "runs again" == "--kill" in args
        [hits] = Regex.run(~r/(\d+) of 480000 points/, output, capture: :all_but_first)
        String.to_integer(hits)
      end

    # The same sum in one process, from :rand's own jumps.
    expected =
      for start <- :rand.seed_s(:default, 42) |> Stream.iterate(&:rand.jump/1) |> Enum.take(24) do
        :rand.seed(start)
        Enum.count(1..20_000, fn _ -> :rand.uniform() ** 2 + :rand.uniform() ** 2 < 1 end)
      end

    assert results == List.duplicate(Enum.sum(expected), 4)
  end
end
