defmodule Xorshift.ProcessStateTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases

  defp starts, do: for(algorithm <- algorithms() ++ [:exrop], do: Xorshift.seed_s(algorithm, 8))

  test "each function gives what its _s form gives, and leaves the state where that would" do
    draws = for dist <- [1..6, 9..1//-2, {:choice, MapSet.new(1..9)} | dists()], do: dist

    calls =
      Enum.flat_map(draws, &[draw: [&1], list: [&1, 30], binary: [&1, 30]]) ++
        [
          take: [3, 1..99],
          take: [2, {:weighted, a: 1, b: 2}],
          reservoir: [3, Stream.take(1..99, 50)]
        ]

    for start <- starts(), {call, args} <- calls, module <- [Xorshift, :xorshift] do
      if module == Xorshift or not (inspect(args) =~ ~r/\.\.|MapSet/) do
        Xorshift.seed(start)
        value = apply(module, call, args)
        assert {value, Process.get(:rand_seed)} == apply(module, :"#{call}_s", args ++ [start])
      end
    end

    for start <- starts(), module <- [Xorshift, :xorshift] do
      Xorshift.seed(start)
      packed = module.binary(:normal, 9, type: :f32)
      assert {packed, Process.get(:rand_seed)} == module.binary_s(:normal, 9, start, type: :f32)
    end

    for algorithm <- algorithms(), module <- [Xorshift, :xorshift] do
      moved = module.advance(-77, Xorshift.seed(algorithm, 8))
      assert {module.advance(-77), Process.get(:rand_seed)} == {moved, moved}
    end
  end

  test "an error leaves the state where it was" do
    failing = Stream.map(1..9, &if(&1 == 5, do: raise(ArgumentError), else: &1))

    for start <- [nil | starts()],
        call <- [
          fn -> Xorshift.choice([]) end,
          fn -> Xorshift.uniform(0) end,
          fn -> Xorshift.reservoir(-1, [1]) end,
          fn -> Xorshift.draw({:lognormal, 1000, 0}) end,
          fn -> Xorshift.list({:lognormal, 700, 9}, 500) end,
          fn -> Xorshift.binary({:poisson, 230}, 9999, type: :u8) end,
          fn -> Xorshift.take(-1, [1]) end,
          fn -> Xorshift.advance(1.5) end,
          fn -> Xorshift.reservoir(2, failing) end,
          fn -> Xorshift.stream({:gamma, -1, 1}) end
        ] do
      if start, do: Xorshift.seed(start), else: Process.delete(:rand_seed)
      assert_raise ArgumentError, call
      assert Keyword.get_values(Process.get(), :rand_seed) == List.wrap(start)
    end
  end

  test "a stream draws when it is read, from the process that reads it" do
    Process.delete(:rand_seed)
    stream = Xorshift.stream({:gamma, 2, 1})
    assert Process.get(:rand_seed) == nil

    for start <- starts() do
      read = fn -> {Xorshift.seed(start), Enum.take(stream, 5), Xorshift.export_seed()} end
      {values, moved} = Xorshift.list_s({:gamma, 2, 1}, 5, start)
      assert Task.await(Task.async(read)) == {start, values, Xorshift.export_seed_s(moved)}
    end
  end

  test "a source that draws from the same state shares no word with the function that reads it" do
    words = Stream.take(Xorshift.stream(:word), 20)

    for call <- [&Xorshift.take(20, &1), &Xorshift.shuffle/1, &Xorshift.reservoir(20, &1)] do
      Xorshift.seed(:default, 1)
      assert length(Enum.uniq(call.(words) ++ Xorshift.list(:word, 40))) == 60
    end
  end

  @tag :slow
  test "the simulation in examples/ replays from its seed" do
    [first, again, other] =
      for seed <- ~w(1 1 2), do: Xorshift.VM.script(["examples/checkout_queue.exs", seed])

    assert {"Seed 1" <> _, 0} = first
    assert {"Seed 2" <> _, 0} = other
    assert first == again

    assert elem(other, 0) |> String.split("\n") |> tl() !=
             elem(first, 0) |> String.split("\n") |> tl()

    refute elem(first, 0) =~ "warning"
  end
end
