defmodule Xorshift.StringTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  # Each alphabet with its symbols.
  defp alphabets do
    named = [digits: [?0..?9], hex: [?0..?9, ?a..?f], letters: [?A..?Z, ?a..?z]]
    named = [{:alphanumeric, [?0..?9, ?A..?Z, ?a..?z]} | named]
    texts = ["a", "aab", "aé€😀", String.duplicate("xyé", 30_000)]

    others = [
      ?a..?z,
      ?z..?a//-5,
      0..255,
      0x4E00..0x9FFF,
      0xD7FF..0xE000//0x801,
      [0, 0x10FFFF],
      ~c"ab"
    ]

    for({name, ranges} <- named, do: {name, Enum.concat(ranges)}) ++
      for(text <- texts, do: {text, String.to_charlist(text)}) ++
      for(other <- others, do: {other, Enum.to_list(other)}) ++
      [{{:integer, ?0, ?7}, ~c"01234567"}, {MapSet.new(~c"cab"), ~c"abc"}] ++
      for(range <- [0xD7F0..0xE00F, 0x10FFFF..0//-997], do: {range, without_surrogates(range)}) ++
      [
        {[?a..?c, ?9..?0//-3, ?_], ~c"abc9630_"},
        {[:digits, {:integer, ?a, ?b}, "-"], ~c"0123456789ab-"},
        {[:hex, ~c"-_"], ~c"0123456789abcdef-_"},
        {[~c"é€", "ka", [], ?x, ~c"😀x"], [?é, ?€, "ka", ?x, ?😀, ?x]},
        {{~c"ba", ~c"c"}, ~c"bac"},
        {MapSet.new([~c"z", ~c"ba"]), ~c"baz"},
        {~w(A C G T), ~c"ACGT"},
        {{"ka", ?a..?b}, ["ka", ?a, ?b]},
        {["e\u0301", ?α..?γ, "👩‍🚀", 0xD800..0xDFFF, ?x], ["e\u0301", ?α, ?β, ?γ, "👩‍🚀", ?x]}
      ]
  end

  defp without_surrogates(range), do: Enum.reject(range, &(&1 in 0xD800..0xDFFF))

  test "a range leaves out the surrogates, wherever it starts and ends" do
    ends = [0xD7FD, 0xD7FF, 0xD800, 0xDB00, 0xDFFF, 0xE000, 0xE002]

    for first <- ends, last <- ends, size <- [1, 2, 3, 0x7FF, 0x800, 0x801, 2 ** 40] do
      range = first..last//if(first <= last, do: size, else: -size)
      draw = &Generator.string(Generator.new(1), &1, 60)

      case without_surrogates(range) do
        [] -> assert message(fn -> draw.(range) end) =~ "not empty"
        points -> assert draw.(range) == draw.(points)
      end
    end
  end

  test "wide ranges are not listed" do
    # A list of these would take a gigabyte or more.
    alphabet = List.duplicate(0..0x10FFFF, 300)
    size = 0x110000 - 0x800

    expected =
      for position <- Generator.list(Generator.new(1), 0..(300 * size - 1), 50), into: "" do
        point = rem(position, size)
        <<if(point < 0xD800, do: point, else: point + 0x800)::utf8>>
      end

    assert Generator.string(Generator.new(1), alphabet, 50) == expected
  end

  @tag :slow
  test "charlists that are together longer than a list may be are refused" do
    alphabet = List.duplicate(List.duplicate(?a, 100_000), 100_000)
    assert message(fn -> Generator.string(Generator.new(1), alphabet, 1) end) =~ "limited to"
  end

  for algorithm <- algorithms() ++ [:exrop] do
    test "#{algorithm}: a string is a list of choices among the symbols, on every kind of source" do
      for {alphabet, points} <- alphabets(), length <- [0, 1, 20, 70, 9000] do
        {_, start} = :rand.uniform_s(Xorshift.seed_s(unquote(algorithm), length))
        {picks, expected_state} = Xorshift.list_s({:choice, points}, length, start)
        expected = {List.to_string(picks), Xorshift.export_seed_s(expected_state)}

        {text, state} = Xorshift.string_s(alphabet, length, start)
        assert {text, Xorshift.export_seed_s(state)} == expected
        Xorshift.seed(start)
        assert {Xorshift.string(alphabet, length), Xorshift.export_seed()} == expected

        for name <- [unquote(algorithm)], name in algorithms() do
          rng = Generator.from_state(start)
          assert {Generator.string(rng, alphabet, length), Generator.export(rng)} == expected
        end
      end
    end
  end

  test "a bad alphabet or length is refused by name, and nothing is drawn" do
    rng = Generator.new(1)

    for {alphabet, length, cause} <- [
          {"", 0, "not empty"},
          {[], 1, "not empty"},
          {1..0//1, 1, "not empty"},
          {<<255>>, 1, "in UTF-8"},
          {<<1::3>>, 1, "an alphabet"},
          {:base64, 1, "alphanumeric"},
          {["a", ""], 1, "not empty"},
          {["a", <<255>>], 1, "in UTF-8"},
          {[[]], 1, "not empty"},
          {[["a", "b"]], 1, "charlists"},
          {[[?a, [?b]]], 1, "charlists"},
          {[[?a | ?b]], 1, "charlists"},
          {[[?a, 0xD800]], 1, "surrogates"},
          {[:base64], 1, "alphanumeric"},
          {[?a, ?z..?a//1], 1, "the range is empty"},
          {[?a, 0..0x110000], 1, "code points"},
          {[{:integer, 1, 2.0}], 1, "no integer"},
          {[?a | ?b], 1, "a proper list"},
          {[0xD800], 1, "surrogates"},
          {[0x110000], 1, "code points"},
          {-1..5, 1, "code points"},
          {0xD800..0xDFFF, 1, "not empty"},
          {0xE000..(2 ** 70), 1, "code points"},
          {{:weighted, [{?a, 1}]}, 1, "without weights"},
          {:hex, -1, "a count"},
          {:hex, 2 ** 32 + 1, "limited to"},
          {"😀", 2 ** 30 + 1, "limited to"}
        ] do
      assert message(fn -> Generator.string(rng, alphabet, length) end) =~ cause

      assert message(fn -> Xorshift.string_s(alphabet, length, :rand.seed_s(:exrop, 1)) end) =~
               cause
    end

    assert Generator.export(rng) == Generator.export(Generator.new(1))
  end
end
