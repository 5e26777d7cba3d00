defmodule Xorshift.ThresholdsTest do
  # Single draws from a state are computed in Erlang when one comparison settles them. These tests
  # put the words on each side of every such comparison in front of the public functions, and compare
  # the value and the position with a reference. The thresholds are found from the reference alone.
  use ExUnit.Case, async: true
  import Bitwise
  alias Xorshift.{ChosenWords, Generator}

  @layers 0..255

  # The bytes tell 0.0 from -0.0, which `===` does not before OTP 27.
  defp outcome({value, state}),
    do: {value, :erlang.term_to_binary(value), :xorshift.export_seed_s(state)}

  # Each of `draws` is a function from a state to a value and a state.
  defp assert_agree(algorithm, words, reference, draws) do
    state = ChosenWords.state(algorithm, words)
    expected = outcome(reference.(state))

    for {name, draw} <- draws,
        do: assert({name, words, outcome(draw.(state))} === {name, words, expected})
  end

  defp on_process(draw) do
    fn state ->
      :rand.seed(state)
      {draw.(), Process.get(:rand_seed)}
    end
  end

  defp on_handle(draw) do
    fn state ->
      rng = Generator.from_state(state)
      {draw.(rng), Generator.to_state(rng)}
    end
  end

  # Gives `:rand` nothing of a plug-in but its words, so that it can't call our code for the draw.
  defp by_rand(draw) do
    fn
      {%{xorshift: _} = handler, alg_state} ->
        {value, {_, moved}} =
          draw.({Map.take(handler, [:type, :bits, :weak_low_bits, :next]), alg_state})

        {value, {handler, moved}}

      otp_state ->
        draw.(otp_state)
    end
  end

  defp draws_of(dist) do
    [
      draw_s: &:xorshift.draw_s(dist, &1),
      draw: on_process(fn -> :xorshift.draw(dist) end),
      handle: on_handle(&Generator.draw(&1, dist))
    ]
  end

  # The least integer from `low` to `high` that `holds?`, or `high` if no smaller one does.
  defp bisect(low, low, _holds?), do: low

  defp bisect(low, high, holds?) do
    middle = div(low + high, 2)
    if holds?.(middle), do: bisect(low, middle, holds?), else: bisect(middle + 1, high, holds?)
  end

  # A point is a position along a layer of a ziggurat. These are the points at both ends and on each
  # side of the threshold. One wrong last bit in a layer's width changes at least every other value,
  # so some more are spread below the threshold.
  defp points(threshold, count) do
    spread = for i <- 1..16, do: div(threshold * i, 17)

    ([0, 1, threshold - 1, threshold, threshold + 1, count - 1] ++ spread)
    |> Enum.filter(&(&1 in 0..(count - 1)))
    |> Enum.uniq()
  end

  # From the top, a word has the point, the layer and the sign.
  defp normal_word(layer, point, sign, bits),
    do: (point <<< 9 ||| layer <<< 1 ||| sign) <<< (bits - 52)

  # The first point of the layer for which `:rand` reads more than one word.
  defp normal_threshold(layer) do
    next = fn
      [word] -> {word, []}
      [] -> throw(:needs_more)
    end

    bisect(0, 1 <<< 43, fn point ->
      state = {%{type: :one_word, bits: 58, next: next}, [normal_word(layer, point, 0, 58)]}
      catch_throw(:rand.normal_s(state) && throw(:settled)) == :needs_more
    end)
  end

  # The top halves of two words make 64 bits, with the point in the top 52 and the layer in the low 8.
  defp exponential_words(layer, point, bits) do
    pair = point <<< 12 ||| layer
    for half <- [pair >>> 32, pair &&& 0xFFFFFFFF], do: half <<< (bits - 32) ||| 0x155_5555
  end

  # The first point of the layer for which a handle reads more than two words.
  defp exponential_threshold(layer) do
    bisect(0, 1 <<< 52, fn point ->
      state = ChosenWords.state(:exsss, exponential_words(layer, point, 58))
      {_, moved} = on_handle(&Generator.draw(&1, {:exponential, 1})).(state)
      moved != :xorshift.advance(2, state)
    end)
  end

  setup_all do
    %{
      normal: Enum.map(@layers, &{&1, normal_threshold(&1)}),
      exponential: Enum.map(@layers, &{&1, exponential_threshold(&1)})
    }
  end

  test "the search finds a threshold inside every layer but the top one", context do
    assert Enum.count(context.normal, &(elem(&1, 1) in 1..(2 ** 43 - 1))) == 255
    assert Enum.count(context.exponential, &(elem(&1, 1) in 1..(2 ** 52 - 1))) == 255
  end

  for algorithm <- ChosenWords.algorithms(2) do
    @algorithm algorithm
    @bits ChosenWords.bits(algorithm)

    test "#{algorithm}: every layer of the exponential gives a handle's draw", context do
      for {layer, threshold} <- context.exponential,
          point <- points(threshold, 1 <<< 52),
          dist <- [{:exponential, 1}, {:exponential, 0.3}] do
        {reference, draws} = Keyword.pop!(draws_of(dist), :handle)
        assert_agree(@algorithm, exponential_words(layer, point, @bits), reference, draws)
      end
    end
  end

  for algorithm <- ChosenWords.algorithms(1) do
    @algorithm algorithm
    @bits ChosenWords.bits(algorithm)

    test "#{algorithm}: every layer of the normal gives rand's draw", context do
      in_erlang = [normal_s: &:xorshift.normal_s/1, normal: on_process(&:xorshift.normal/0)]

      for {layer, threshold} <- context.normal,
          point <- points(threshold, 1 <<< 43),
          sign <- 0..1 do
        # The sign of a zero differs between versions of `:rand`, and the native code has only one.
        native = if {layer, point} == {0, 0}, do: [], else: draws_of(:normal)
        word = normal_word(layer, point, sign, @bits)
        assert_agree(@algorithm, [word], by_rand(&:rand.normal_s/1), in_erlang ++ native)
      end
    end

    test "#{algorithm}: uniform and uniform_real give rand's draw, wherever the first bit is set" do
      powers = for bit <- 0..(@bits - 1), do: 1 <<< bit
      prefixes = for top <- 1..64, do: top <<< (@bits - 6)

      for edge <- powers ++ prefixes, word <- [edge - 1, edge], word < 1 <<< @bits do
        assert_agree(
          @algorithm,
          [word],
          by_rand(&:rand.uniform_real_s/1),
          [
            uniform_real_s: &:xorshift.uniform_real_s/1,
            uniform_real: on_process(&:xorshift.uniform_real/0)
          ] ++ draws_of(:uniform_real)
        )

        assert_agree(
          @algorithm,
          [word],
          by_rand(&:rand.uniform_s/1),
          [
            uniform_s: &:xorshift.uniform_s/1,
            uniform: on_process(&:xorshift.uniform/0),
            handler: &:rand.uniform_s/1
          ] ++ draws_of(:uniform)
        )
      end
    end

    test "#{algorithm}: uniform(N) rejects the words that rand rejects" do
      words = 1 <<< @bits
      near_powers = for bit <- 1..@bits, offset <- -1..1, do: (1 <<< bit) + offset

      for n <- [6, 7, 1000, 3 ** 20, 3 ** 33, 3 ** 36 | near_powers],
          edge <- [1, n, words - n, words - rem(words, n), words],
          offset <- [-65, -64, -2, -1, 0, 1, 63, 64],
          word = edge + offset,
          word in 0..(words - 1) do
        assert_agree(
          @algorithm,
          [word],
          by_rand(&:rand.uniform_s(n, &1)),
          [
            uniform_s: &:xorshift.uniform_s(n, &1),
            uniform: on_process(fn -> :xorshift.uniform(n) end),
            handler: &:rand.uniform_s(n, &1)
          ] ++ draws_of({:uniform, n})
        )
      end
    end

    test "#{algorithm}: a range and a choice reject the words that Lemire's method rejects" do
      near_powers = for bit <- 2..55, offset <- -1..1, do: (1 <<< bit) + offset

      # For 2^30 - 15, the limit of rejection is nearly as large as the span.
      for span <- [2, 6, 1000, 10 ** 9, 2 ** 30 - 15, 3 ** 19 | near_powers],
          piece <- pieces_near_rejection(span),
          low_bits <- [0, (1 <<< (@bits - 56)) - 1] do
        choices = if span <= 1000, do: choices_among(Enum.to_list(-3..(span - 4))), else: []

        assert_agree(
          @algorithm,
          [piece <<< (@bits - 56) ||| low_bits],
          &lemire(-3, span, &1),
          draws_of({:integer, -3, span - 4}) ++ choices_among({:integer, -3, span - 4}) ++ choices
        )
      end
    end

    test "#{algorithm}: a Bernoulli draw is true just when rand's float is below P" do
      for p <- [0.0, 2 ** -53, 0.25, 0.3, 0.7, 1 - 2 ** -53, 1.0],
          float <- for(offset <- -1..1, do: trunc(p * 2 ** 53) + offset),
          float in 0..(2 ** 53 - 1),
          low_bits <- [0, (1 <<< (@bits - 53)) - 1] do
        reference = fn state ->
          {uniform, moved} = by_rand(&:rand.uniform_s/1).(state)
          {uniform < p, moved}
        end

        word = float <<< (@bits - 53) ||| low_bits
        assert_agree(@algorithm, [word], reference, draws_of({:bernoulli, p}))
      end
    end
  end

  defp choices_among(items) do
    for items <- if(is_list(items), do: [items, List.to_tuple(items)], else: [items]),
        draw <- [
          choice_s: &:xorshift.choice_s(items, &1),
          choice: on_process(fn -> :xorshift.choice(items) end)
        ],
        do: draw
  end

  # The recipe of docs/distributions.md, on the top 56 bits of each word.
  defp lemire(first, span, {%{next: next, bits: bits} = handler, alg_state}) do
    {word, moved} = next.(alg_state)
    product = (word >>> (bits - 56)) * span

    if rem(product, 1 <<< 56) < rem(1 <<< 56, span),
      do: lemire(first, span, {handler, moved}),
      else: {first + (product >>> 56), {handler, moved}}
  end

  # Values of 56 bits whose product with `span` has its low 56 bits near the limit of rejection, or
  # near a bound that an implementation may test in its place. Those bits are a multiple of `step`.
  defp pieces_near_rejection(span) do
    step = span &&& -span
    inverse = ChosenWords.inverse(div(span, step), 56)

    for edge <- [0, rem(1 <<< 56, span), span, 1 <<< 28, 1 <<< 30],
        offset <- -1..1,
        uniq: true,
        do: (div(edge, step) + offset) * inverse &&& (1 <<< 56) - 1
  end
end
