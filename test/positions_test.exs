defmodule Xorshift.PositionsTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  state_bits = %{xorshift128plus: 128, xorshift1024plus: 1024, exs1024s: 1024}

  defp ahead(state), do: elem(Xorshift.list_s(:word, 17, state), 0)

  for algorithm <- algorithms() do
    describe "#{algorithm}" do
      setup do
        bits = unquote(Map.get(state_bits, algorithm, 116))
        # Part of the way through the words that were generated ahead.
        state = stepped(Xorshift.seed_s(unquote(algorithm), 9), 7)
        %{state: state, bits: bits, jump: if(bits == 1024, do: 512, else: 64)}
      end

      test "advance equals stepping", %{state: state} do
        for count <- [0, 1, 2, 8, 15, 16, 23, 100, 5000] do
          assert Xorshift.export_seed_s(Xorshift.advance(count, state)) ==
                   Xorshift.export_seed_s(stepped(state, count))

          assert ahead(Xorshift.advance(-count, stepped(state, count))) == ahead(state)
        end
      end

      test "advance equals :rand.jump, goes back, and wraps at the period", context do
        %{state: state, bits: bits, jump: jump} = context
        assert ahead(Xorshift.advance(2 ** jump, state)) == ahead(:rand.jump(state))
        assert ahead(Xorshift.advance(2 ** bits - 1, state)) == ahead(state)

        assert ahead(Xorshift.advance((2 ** bits - 1) * -(3 ** 999) + 4, state)) ==
                 ahead(stepped(state, 4))

        assert ahead(Xorshift.advance(-(5 ** 99), Xorshift.advance(5 ** 99, state))) ==
                 ahead(state)
      end

      test "substream is that many jumps, up to the last that does not wrap", context do
        %{state: state, bits: bits, jump: jump} = context

        for {jumped, index} <- state |> Stream.iterate(&:rand.jump/1) |> Enum.zip(0..5) do
          assert ahead(Xorshift.substream(index, state)) == ahead(jumped)
        end

        last = 2 ** (bits - jump) - 1

        assert ahead(Xorshift.substream(last, state)) ==
                 ahead(Xorshift.advance(last * 2 ** jump, state))

        assert message(fn -> Xorshift.substream(last + 1, state) end) =~ "2^#{bits - jump} - 1"
      end

      test "derive depends on the position and the key alone", %{state: state} do
        settled = Xorshift.seed_s(Xorshift.export_seed_s(state))
        assert ahead(Xorshift.derive("a", state)) == ahead(Xorshift.derive("a", settled))

        children =
          for key <- [1, "1", <<1>>, -1, 255, 0, "", <<0>>, 2 ** 64 + 1],
              parent <- [state, stepped(state, 1), Xorshift.derive("a", state)],
              do: ahead(Xorshift.derive(key, parent))

        assert Enum.uniq(children) == children
      end

      test "a handle moves in place, and branches without moving", %{state: state} do
        rng = Generator.from_state(state)
        view = &ahead(Generator.to_state(&1))
        assert view.(Generator.substream(rng, 3)) == ahead(Xorshift.substream(3, state))
        assert view.(Generator.derive(rng, "a")) == ahead(Xorshift.derive("a", state))

        assert ahead(Xorshift.substream(3, Generator.as_rand(rng))) ==
                 ahead(Xorshift.substream(3, state))

        assert view.(rng) == ahead(state)

        assert rng |> Generator.jump() |> Generator.advance(-5) == rng
        :rand.jump(Generator.as_rand(rng))
        assert view.(rng) == ahead(Xorshift.advance(-5, Xorshift.substream(2, state)))
      end
    end
  end

  test "another algorithm of :rand gets an error that names ours" do
    state = :rand.seed_s(:exrop, 1)

    for call <- [
          fn -> Xorshift.advance(1, state) end,
          fn -> Generator.from_state(state) end,
          fn -> Generator.new(:exrop, 1) end
        ] do
      [_, names] =
        Regex.run(~r/the algorithms (.*?)(?: or :default| \(draws.*), got: :exrop/, message(call))

      assert Enum.sort(String.split(names, ", ")) == Enum.map(algorithms(), &inspect/1)
    end
  end
end
