defmodule Xorshift.StreamTest do
  # `stream_s` may draw ahead. A caller must never be able to tell.
  use ExUnit.Case, async: true
  require Xorshift.VM
  import Xorshift.Cases
  alias Xorshift.Generator

  test "a stream that is suspended after each value gives the values of a list" do
    for algorithm <- algorithms(), dist <- [:uniform, 1..6, {:gamma, 0.5, 2}] do
      state = Xorshift.seed_s(algorithm, 1)
      {values, _} = Xorshift.list_s(dist, 100, state)
      zipped = Enum.zip(Xorshift.stream_s(dist, state), 1..100)
      assert zipped == Enum.with_index(values, 1)
    end
  end

  test "a value that overflows raises when it is read, and not before" do
    dist = {:lognormal, 700, 5}

    for seed <- 1..20 do
      rng = Generator.new(seed)
      stream = Xorshift.stream_s(dist, Generator.to_state(rng))
      good = until_error(fn -> Generator.draw(rng, dist) end)
      assert Enum.take(stream, length(good)) == good
      assert_raise ArgumentError, fn -> Enum.take(stream, length(good) + 1) end
    end
  end

  defp until_error(draw) do
    [draw.() | until_error(draw)]
  rescue
    ArgumentError -> []
  end

  test "a stream on a handle's state takes no more words than are read" do
    [rng, alone] = for _ <- 1..2, do: Generator.new(1)
    stream = Xorshift.stream_s(:uniform, Generator.as_rand(rng))
    assert Enum.take(stream, 3) == Generator.list(alone, :uniform, 3)
    assert Generator.export(rng) == Generator.export(alone)
  end

  test "a stream of choices does no protocol dispatch per value, which is slow in a script" do
    asked =
      Xorshift.VM.run Xorshift.VM.start() do
        false = Protocol.consolidated?(Enumerable)
        {rng, state} = {Xorshift.Generator.new(1), Xorshift.seed_s(:exrop, 1)}

        for items <- [[:a, :b], %{a: 1}, MapSet.new([1, 2])],
            make <- [
              &Xorshift.Generator.stream(rng, &1),
              &Xorshift.stream/1,
              &Xorshift.stream_s(&1, state)
            ],
            uniq: true do
          stream = make.({:choice, items})
          Enum.take(stream, 2)
          :erlang.trace_pattern({Enumerable, :impl_for, 1}, true, [:call_count])
          Enum.take(stream, 100)
          :erlang.trace_info({Enumerable, :impl_for, 1}, :call_count)
        end
      end

    # `Enum.take/2` asks about the stream itself.
    assert Enum.max(Keyword.values(asked)) <= 1
  end
end
