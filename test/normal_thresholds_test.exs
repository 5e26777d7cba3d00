defmodule Xorshift.NormalThresholdsTest do
  # The native normal, in its plain draw and in its bulk draw, on the words on each side of the end of
  # every layer's core and of the curve above its wedge. The reference is `:rand`, whose thresholds are
  # found by bisection, from the number of words that a draw reads.
  use ExUnit.Case, async: true
  import Bitwise
  alias Xorshift.{ChosenWords, Generator}

  @last_point (1 <<< 43) - 1
  # Fewer values than this are made by plain draws.
  @bulk 16

  # A word of 58 bits has, from the top, the point, the layer and the sign.
  defp word(layer, point, sign), do: (point <<< 9 ||| layer <<< 1 ||| sign) <<< 6

  defp enough?(words) do
    next = fn
      [word | rest] -> {word, rest}
      [] -> throw(false)
    end

    catch_throw(:rand.normal_s({%{type: :listed, bits: 58, next: next}, words}) && throw(true))
  end

  # The two neighbours between which `test` changes its answer, or the two ends if they agree.
  defp sides(low, high, test) do
    middle = div(low + high, 2)

    cond do
      high - low == 1 or test.(low) == test.(high) -> [low, high]
      test.(middle) == test.(low) -> sides(middle, high, test)
      true -> sides(low, middle, test)
    end
  end

  # The first two words of each case in a layer. The lowest layer has the tail in place of a wedge.
  defp cases(layer) do
    [inside, outside] = sides(0, @last_point, &enough?([word(layer, &1, 0)]))
    # Layer 1 is the top one, which has no core.
    assert outside - inside == if(layer == 1, do: @last_point, else: 1)

    in_wedge =
      for step <- 0..4,
          first = word(layer, inside + 1 + div((@last_point - inside - 1) * step, 4), step &&& 1),
          height <- sides(1, (1 <<< 53) - 1, &enough?([first, &1 <<< 5])),
          do: [first, height <<< 5]

    in_wedge ++
      for point <- [inside, outside], sign <- 0..1, do: [word(layer, point, sign), 1 <<< 57]
  end

  defp by_rand({handler, alg_state}, count) do
    bare = Map.take(handler, [:type, :bits, :weak_low_bits, :next])

    {values, {_, moved}} =
      Enum.map_reduce(1..count, {bare, alg_state}, fn _, state -> :rand.normal_s(state) end)

    {values, :xorshift.export_seed_s({handler, moved})}
  end

  defp natively(state, count) do
    rng = Generator.from_state(state)
    values = for <<value::float-little <- Generator.binary(rng, :normal, count)>>, do: value
    {values, :xorshift.export_seed_s(Generator.to_state(rng))}
  end

  # A state that gives `count` other words before `words`, which moves those to another lane.
  defp after_others(:exsss, count, words),
    do: Xorshift.advance(-count, ChosenWords.state(:exsss, words))

  defp after_others(:xorshift1024plus, count, words) do
    words = List.duplicate(word(100, 1, 0), count) ++ words
    ChosenWords.state(:xorshift1024plus, Enum.map(words, &(&1 <<< 6)))
  end

  setup_all do: %{cases: Enum.flat_map(0..255, &cases/1)}

  for algorithm <- [:exsss, :xorshift1024plus] do
    @algorithm algorithm

    test "#{algorithm}: the words at each threshold give rand's normals", %{cases: cases} do
      for words <- cases do
        state = after_others(@algorithm, 0, words)
        assert {words, natively(state, 1)} == {words, by_rand(state, 1)}

        for lane <- 0..3, earlier = after_others(@algorithm, lane, words) do
          assert {words, natively(earlier, @bulk)} == {words, by_rand(earlier, @bulk)}
        end
      end
    end
  end
end
