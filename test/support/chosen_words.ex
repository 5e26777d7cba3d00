defmodule Xorshift.ChosenWords do
  @moduledoc """
  Real states whose next words are chosen by a test, found by running the algorithms backwards.

  Random seeds practically never give a word that lies exactly at a sampler's threshold.
  """
  import Bitwise

  @doc "The algorithms for which `state/2` can choose this many words."
  def algorithms(1), do: algorithms(2) ++ [:exsp, :xorshift116plus, :xorshift128plus]
  def algorithms(2), do: [:exsss, :xorshift116starstar, :xorshift1024plus]

  @doc "The width of an algorithm's words."
  def bits(algorithm),
    do: if(algorithm in [:xorshift128plus, :xorshift1024plus], do: 64, else: 58)

  @doc """
  A state whose next words are `words`.

  It has been drawn from once, because only then does a plug-in's state hold words that were
  generated ahead, which is the case that is drawn in Erlang.
  """
  def state(algorithm, words) do
    {_, {%{next: next}, alg_state} = state} = :rand.uniform_s(one_word_before(algorithm, words))
    {^words, _} = Enum.map_reduce(words, alg_state, fn _, from -> next.(from) end)
    state
  end

  @doc "The `x` for which `odd * x` is 1 modulo `2 ** bits`, for up to 96 bits, by Newton's method."
  def inverse(odd, bits), do: Enum.reduce(1..5, odd, fn _, x -> cut(x * (2 - odd * x), bits) end)

  # Each output is the newest word of the state plus the next one, which the seed can set freely.
  defp one_word_before(:xorshift1024plus, words) do
    {free, _} =
      Enum.map_reduce(words, step1024(2, 1), fn word, newest ->
        oldest = cut(word - newest, 64)
        {oldest, step1024(oldest, newest)}
      end)

    filler = for i <- 1..(14 - length(words)), do: cut(i * 0x9E3779B97F4A7C15, 64)
    Xorshift.seed_s(:xorshift1024plus, [1, 2] ++ free ++ filler)
  end

  defp one_word_before(algorithm, words),
    do: Xorshift.advance(-1, Xorshift.seed_s(algorithm, seed(algorithm, words)))

  @arbitrary 0x1F3_5A7C_9E24_68BD

  defp seed(:xorshift128plus, [word]), do: [cut(word - @arbitrary, 64), @arbitrary]

  defp seed(plus, [word]) when plus in [:exsp, :xorshift116plus],
    do: seed116(@arbitrary, cut(word - @arbitrary, 58))

  defp seed(starstar, [word]), do: seed(starstar, [word, @arbitrary])
  defp seed(_starstar, [first, second]), do: seed116(unscramble(first), unscramble(second))

  # The state of xorshift116 that ends in `newest`, and whose step gives `next`.
  defp seed116(newest, next) do
    mixed = next |> bxor(newest) |> bxor(newest >>> 41)
    [mixed |> undo_xorshift(-11) |> undo_xorshift(24), newest]
  end

  # The `x` for which `x xor (x <<< shift)` is `word`. A negative shift goes right.
  defp undo_xorshift(word, shift),
    do: Enum.reduce(1..6, word, fn _, x -> cut(bxor(word, x <<< shift), 58) end)

  # The `**` scrambler multiplies by 5, rotates left by 7, and multiplies by 9.
  defp unscramble(word) do
    rotated = cut(word * inverse(9, 58), 58)
    cut((rotated >>> 7 ||| rotated <<< 51) * inverse(5, 58), 58)
  end

  defp step1024(oldest, newest) do
    t = bxor(oldest, cut(oldest <<< 31, 64))
    t |> bxor(t >>> 11) |> bxor(newest) |> bxor(newest >>> 30)
  end

  defp cut(integer, bits), do: integer &&& (1 <<< bits) - 1
end
