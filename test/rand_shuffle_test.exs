defmodule Xorshift.RandShuffleTest do
  use ExUnit.Case, async: true
  alias Xorshift.Generator

  defp items(length), do: Enum.to_list(1..length//1)

  # The order, and a draw from the state that is left.
  defp digest({list, state}) do
    {next, _} = :rand.uniform_s(2 ** 32, state)
    :erlang.crc32(for item <- [next | list], do: <<item::64>>)
  end

  defp ours(list, state) do
    [rng, shared] = for _ <- 1..2, do: Generator.from_state(state)
    Xorshift.seed(state)

    Enum.uniq([
      digest(Xorshift.rand_shuffle_s(list, state)),
      digest({Xorshift.rand_shuffle(list), Process.get(:rand_seed)}),
      digest({Generator.rand_shuffle(rng, list), Generator.to_state(rng)}),
      digest(Xorshift.rand_shuffle_s(list, Generator.as_rand(shared)))
    ])
  end

  test "the order and the final state are those recorded from OTP 29" do
    {:ok, [_ | _] = recorded} = :file.consult("test/fixtures/rand_shuffle.eterm")

    for {algorithm, length, digest} <- recorded do
      assert ours(items(length), Xorshift.seed_s(algorithm, 42)) == [digest]
    end
  end

  if Code.ensure_loaded?(:rand) and function_exported?(:rand, :shuffle_s, 2) do
    test "order and state match this VM's :rand, at every small length and at large ones" do
      for algorithm <- Xorshift.Cases.algorithms(),
          length <- Enum.to_list(0..300) ++ [4097, 70_000, 300_000] do
        state = Xorshift.Cases.stepped(Xorshift.seed_s(algorithm, length), rem(length, 5))
        assert ours(items(length), state) == [digest(:rand.shuffle_s(items(length), state))]
      end
    end

    test "order and state match for an algorithm that only :rand has" do
      for algorithm <- [:exrop, :exro928ss, :exsplus, :exs64, :exs1024],
          length <- [0, 3, 50, 4097] do
        state = :rand.seed_s(algorithm, 1)

        assert Xorshift.rand_shuffle_s(items(length), state) ==
                 :rand.shuffle_s(items(length), state)
      end
    end
  else
    test "a plug-in gives the order of the stream that it follows" do
      for {ours, otp} <- [xorshift116starstar: :exsss, xorshift116plus: :exsp] do
        assert ours(items(99), Xorshift.seed_s(ours, 1)) == ours(items(99), :rand.seed_s(otp, 1))
      end
    end
  end
end
