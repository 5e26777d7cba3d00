defmodule Xorshift.SeedsTest do
  use ExUnit.Case, async: true
  import Bitwise
  import Xorshift.Cases
  alias Xorshift.Generator

  @integers [0, 1, -1, 42, 2 ** 58, 2 ** 63, 2 ** 64 + 5, -(2 ** 63) - 1, -(3 ** 90), 7 ** 900]
  # SplitMix64 gives a zero word from this one.
  @gives_zero -0x9E3779B97F4A7C15

  defp exported(algorithm, seed), do: Xorshift.export_seed_s(Xorshift.seed_s(algorithm, seed))

  # The recipe of docs/streams.md.
  defp hashed(input, count, bits) do
    :crypto.hash(:sha256, input)
    |> Stream.iterate(&:crypto.hash(:sha256, &1))
    |> Stream.flat_map(&for(<<word::little-64 <- &1>>, do: word &&& 2 ** bits - 1))
    |> Stream.reject(&(&1 == 0))
    |> Enum.take(count)
  end

  defp packed(words), do: for(word <- words, do: <<word::little-64>>)

  test "integers, lists and triples give OTP's states" do
    seed_choices(1)
    triples = for _ <- 1..100, do: {one_of(@integers), one_of(@integers), one_of(@integers)}
    lists = [[5] | for(integer <- @integers, do: [integer, -77])]

    for seed <- [@gives_zero | @integers] ++ triples ++ lists do
      for otp <- [:exsp, :exsss, :exs1024s, :default] do
        assert Xorshift.seed_s(otp, seed) == :rand.seed_s(otp, seed)
      end

      for {ours, otp} <- [xorshift116plus: :exsp, xorshift116starstar: :exsss] do
        assert exported(ours, seed) == :rand.export_seed_s(:rand.seed_s(otp, seed))
      end
    end
  end

  test "the 64-bit generators expand integers and lists as exs1024s does" do
    for seed <- [[5], [-1, 2 ** 70 + 3], @gives_zero | @integers] do
      {:exs1024s, {words, []}} = :rand.export_seed_s(:rand.seed_s(:exs1024s, seed))
      assert exported(:xorshift1024plus, seed) == {:xorshift1024plus, words}
      assert exported(:xorshift128plus, seed) == {:xorshift128plus, Enum.take(words, 2)}
    end
  end

  test "bad lists raise OTP's reasons, in OTP's order" do
    for seed <- [[], [0], [0, 0], [2 ** 58], [1, 2, 3], [0, 0, 0], [:a], [1, 2.0], [1, 2, :c]] do
      reason = catch_error(:rand.seed_s(:exsp, seed))

      for algorithm <- [:xorshift116plus, :exsss, :exrop] do
        assert catch_error(Xorshift.seed_s(algorithm, seed)) == reason
      end
    end
  end

  test "binaries, triples and keys follow the documented recipe" do
    long = :binary.copy("long", 50_000)
    <<_::3, unaligned::binary-size(100_000), _::bits>> = long

    for seed <- ["", "level-7", long, unaligned] do
      [a, b] = hashed([0, seed], 2, 58)
      assert exported(:exsss, seed) == {:exsss, [a | b]}
      assert elem(exported(:xorshift1024plus, seed), 1) == hashed([0, seed], 16, 64)
    end

    assert elem(exported(:xorshift128plus, {1, -2, 3}), 1) ==
             hashed([1, packed([1, -2, 3])], 2, 64)

    keys = [{"a", [2], "a"}, {long, [2], long}, {0, [3], <<0>>}, {128, [3], <<128, 0>>}]

    for {key, tag, bytes} <- [{-129, [3], <<127, 255>>} | keys] do
      child = Generator.derive(Generator.new(:xorshift128plus, [7, 8]), key)
      assert elem(Generator.export(child), 1) == hashed([tag, packed([7, 8]), bytes], 2, 64)
    end
  end

  test "atoms, tuples and lists are keys, in the documented encoding" do
    for {key, encoded} <- [
          {:é, <<2, 2::little-32, "é">>},
          {{}, <<3, 0::32>>},
          {[], <<4, 0::32>>},
          {{:chunk, -129, ["a", 128, -128]},
           <<3, 3::little-32, 2, 5::little-32, "chunk", 1, 2::little-32, 127, 255, 4,
             3::little-32>> <>
             <<0, 1::little-32, "a", 1, 2::little-32, 128, 0, 1, 1::little-32, 128>>}
        ] do
      child = Generator.derive(Generator.new(:xorshift128plus, [7, 8]), key)
      assert elem(Generator.export(child), 1) == hashed([4, packed([7, 8]), encoded], 2, 64)
    end

    keys = [:a, "a", ?a, [?a], {?a}, [:a], [[], []], [[[]]], {"a", "b"}, {"ab", ""}, {"ab"}, nil]
    children = Enum.map(keys, &Xorshift.derive(&1, Xorshift.seed_s(:exsss, 1)))
    assert Enum.uniq(children) == children
  end

  test "a key has at most 32 levels and 65,536 bytes" do
    derive = &Generator.derive(Generator.new(1), &1)
    nest = &Enum.reduce(1..&1, 0, fn _, key -> {key} end)
    # It has 2^200 leaves, and takes little memory.
    shared = Enum.reduce(1..25, 0, fn _, key -> List.duplicate(key, 256) end)
    for key <- [nest.(32), {:binary.copy("a", 65_526)}], do: assert(%Generator{} = derive.(key))

    for key <- [nest.(33), {:binary.copy("a", 65_527)}, [bsl(1, 600_000)], shared] do
      assert_raise SystemLimitError, ~r/32 levels and 65536/, fn -> derive.(key) end
    end
  end

  test "an integer alone seeds the default" do
    assert Generator.to_state(Generator.new(-7)) == :rand.seed_s(:default, -7)
  end

  test "without a seed, every generator differs" do
    for algorithm <- [:default, :exrop | algorithms()] do
      assert Xorshift.seed_s(algorithm) != Xorshift.seed_s(algorithm)
    end

    assert Generator.export(Generator.new(:exsp)) != Generator.export(Generator.new(:exsp))
  end

  test "no function that seeds or restores accepts the all-zero state" do
    {handler, _} = :rand.seed_s(:exsp, 1)
    {ours, [{name, 0, _, _}]} = Xorshift.seed_s(:xorshift128plus, 1)
    zeros = List.duplicate(0, 16)

    for zero <- [
          {:exsp, [0 | 0]},
          {:exsss, [0 | 0]},
          {:exs1024s, {zeros, []}},
          {:xorshift128plus, [0, 0]},
          {:xorshift1024plus, zeros},
          {handler, [0 | 0]},
          {ours, [{name, 0, <<0::128>>, <<0::128>>}]}
        ] do
      assert catch_error(Xorshift.seed_s(zero)) == :zero_seed
      assert catch_error(Generator.from_state(zero)) == :zero_seed
    end

    assert catch_error(Xorshift.uniform_real_s({handler, [0 | 0]})) == :zero_seed
  end

  test "the poor seeds of docs/streams.md are as poor as it says" do
    position = &Generator.export(Generator.new(:default, &1))

    for worker <- 1..2 do
      assert Generator.list(Generator.new(:default, [42, worker]), 1..1000, 4) == [1, 1, 1, 251]
    end

    assert position.({1, 2, 3}) == position.({2, 3, 3})
    assert Enum.count(for a <- 1..100, b <- 1..100, uniq: true, do: position.({a, b, 0})) == 128
    neighbours = for y <- 1..4, do: Generator.new(:xorshift116plus, {42, 1, y})
    assert Enum.map(neighbours, &Generator.draw(&1, 1..100)) == [70, 20, 70, 20]
    assert position.("42") != position.(42)
    assert position.(2 ** 64 + 42) == position.(42)
    assert position.(Generator.export_text(Generator.new(42))) != position.(42)
  end
end
