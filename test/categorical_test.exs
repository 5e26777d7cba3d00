defmodule Xorshift.CategoricalTest do
  # The expected positions are computed here from the definition, with the uniforms of `:rand`.
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  defp by_definition(weights, state) do
    {u, state} = :rand.uniform_s(state)
    sums = Enum.scan(weights, 0.0, &(&1 + &2))
    target = u * List.last(sums)
    {Enum.find_index(sums, &(&1 > target)), state}
  end

  defp assert_draws(dist, weights, state) do
    for count <- [1, 7, 300] do
      {expected, last} =
        Enum.map_reduce(1..count, state, fn _, s -> by_definition(weights, s) end)

      {values, next} = Xorshift.list_s(dist, count, state)

      assert {values, elem(:rand.uniform_s(next), 0)} ==
               {expected, elem(:rand.uniform_s(last), 0)}

      assert elem(Xorshift.draw_s(dist, state), 0) == hd(expected)
      assert Enum.take(Xorshift.stream_s(dist, state), count) == expected

      assert elem(Xorshift.binary_s(dist, count, state, type: :u16), 0) ==
               for(position <- expected, into: "", do: <<position::16-little>>)
    end
  end

  defp states,
    do: [:rand.seed_s(:exrop, 5) | Enum.map(algorithms(), &Xorshift.seed_s(&1, 5))]

  # A state whose words are all this one.
  defp always(word), do: {%{type: :always, bits: 64, next: &{word, &1}}, nil}

  test "a categorical is the first position whose running sum exceeds a uniform times the total" do
    seed_choices(1)

    for state <- states(), len <- [1, 2, 16, 17, 400] do
      weights = Enum.shuffle([1 | for(_ <- 2..len//1, do: one_of([0, 3, :rand.uniform()]))])
      assert_draws({:categorical, weights}, weights, state)
      packed = for weight <- weights, into: "", do: <<weight::float-little>>
      assert_draws({:categorical, {:packed, {:f, 64}, packed}}, weights, state)
    end
  end

  test "a softmax is the categorical of the exponentials, and minus infinity is a mask" do
    seed_choices(2)

    for state <- states(), len <- [1, 5, 64, 90] do
      logits = [
        -2000.0 | for(_ <- 2..len//1, do: one_of([:neg_infinity, between(-9, 9) / 4 - 2000]))
      ]

      largest = logits |> Enum.filter(&is_float/1) |> Enum.max()
      weights = for x <- logits, do: if(is_float(x), do: :math.exp(x - largest), else: 0)
      assert_draws({:softmax, logits}, weights, state)

      packed =
        for x <- logits, into: "" do
          if is_float(x), do: <<x::float-32-little>>, else: <<0xFF800000::32-little>>
        end

      assert_draws({:softmax, {:packed, :f32, packed}}, weights, state)
    end
  end

  test "the least and the greatest uniform draw no weight of 0, at any scale" do
    for weight <- [5.0e-324, 1.1125369292536007e-308, 1.0e-300, 1, 3, 1.7e308],
        padding <- [[0], List.duplicate(0, 20)] do
      dist = {:categorical, [0, weight, 0, weight | padding]}
      assert {1, _} = Xorshift.draw_s(dist, always(0))
      assert {1, _} = Xorshift.draw_s(dist, always(2 ** 63 - 2 ** 13))
      assert {3, _} = Xorshift.draw_s(dist, always(2 ** 63))
      assert {3, _} = Xorshift.draw_s(dist, always(2 ** 64 - 1))
    end

    for padding <- [[], List.duplicate(0, 20)] do
      assert {1, _} = Xorshift.draw_s({:softmax, [-708, -707.9, 0 | padding]}, always(0))
    end

    assert {1, _} = Xorshift.draw_s({:softmax, [-1.7e308, 1.7e308, -1.7e308]}, always(0))
  end

  test "an error names the entry, and the generator stays" do
    for {dist, text} <- [
          {{:categorical, [1, 2, -3]}, "entry at position 2 (from 0) is -3.0, got: [1, 2, -3]"},
          {{:categorical, [1, :a]}, "entry at position 1 (from 0) is not a number"},
          {{:categorical, [10 ** 400]}, "not a number within the range of a float"},
          {{:categorical, {:packed, :f32, <<0x7F800000::32-little>>}}, "is :infinity"},
          {{:categorical, [0, 0.0]}, "not all 0, got"},
          {{:categorical, []}, "not all 0, got"},
          {{:categorical, [1 | 2]}, "a list of numbers"},
          {{:categorical, [[1, 2], [3, 4]]}, "give {:each, list}"},
          {{:categorical, {:packed, :u16, <<1, 2, 3>>}}, "1 and a part of another"},
          {{:categorical, {:packed, {:bf, 16}, <<1, 2>>}}, "the packed type of weights"},
          {{:categorical, {:packed, :u8, [1]}}, "a list of numbers"},
          {{:softmax, [:neg_infinity]}, "at least one number"},
          {{:softmax, [0, :infinity]}, "position 1 (from 0) is :infinity"},
          {{:softmax, {:packed, :f32, <<0::32, 0x7FC00000::32-little>>}}, "1 (from 0) is not a"},
          {{:multinomial, 3, [1, :infinity]}, "position 1 (from 0) is :infinity"},
          {{:dirichlet, [1, :neg_infinity]}, "position 1 (from 0) is :neg_infinity"},
          {{:multivariate_hypergeometric, [1, :infinity], 1}, "position 1 (from 0) is :infinity"},
          {{:multivariate_normal, [:infinity], [[1]]}, "position 0 (from 0) is :infinity"}
        ] do
      rng = Generator.new(:xorshift128plus, [1, 2])
      assert message(fn -> Generator.draw(rng, dist) end) =~ text
      assert message(fn -> Generator.list(rng, dist, 3) end) =~ text
      assert message(fn -> Generator.binary(rng, dist, 3) end) =~ text
      assert message(fn -> Generator.stream(rng, dist) end) =~ text
      assert message(fn -> Xorshift.draw_s(dist, :rand.seed_s(:exrop, 1)) end) =~ text
      assert Generator.next(rng) == 3
    end
  end

  test "the packed type must hold the last position, and the weights have the limit of a choice" do
    {rng, weights} = {Generator.new(1), &{:categorical, {:packed, :u8, :binary.copy(<<1>>, &1)}}}
    assert byte_size(Generator.binary(rng, weights.(256), 3, type: :u8)) == 3
    assert message(fn -> Generator.binary(rng, weights.(257), 3, type: :u8) end) =~ "both ends"
    assert Generator.draw(rng, weights.(1_000_001)) in 0..1_000_000

    assert_raise SystemLimitError, ~r/16000000 weighted values/, fn ->
      Generator.draw(rng, weights.(16_000_001))
    end
  end
end
