defmodule Xorshift.WithSeedTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases

  defp draws, do: {:rand.uniform(), Xorshift.list(1..1000, 5), Enum.random(1..1000)}

  defp after_draws(finish) do
    fn ->
      draws()
      finish.()
    end
  end

  test "the function draws what it would after `seed`" do
    state = Xorshift.seed_s(:xorshift128plus, 7)

    for args <-
          [[state], [Xorshift.export_seed_s(state)], [Xorshift.export_text_s(state)]] ++
            for(
              algorithm <- [:default, :exrop | algorithms()],
              seed <- [7, [1, 2]],
              do: [algorithm, seed]
            ) do
      apply(Xorshift, :seed, args)
      expected = draws()
      assert apply(Xorshift, :with_seed, args ++ [&draws/0]) == expected
    end

    :rand.seed(:exsss, 7)
    assert draws() == Xorshift.with_seed(7, &draws/0)
  end

  test "the very state that was there comes back, or none, however the function ends" do
    for before <- [nil, :rand.seed_s(:exrop, 1), stepped(Xorshift.seed_s(:xorshift128plus, 1), 9)] do
      if before, do: Process.put(:rand_seed, before), else: Process.delete(:rand_seed)
      dictionary = Process.get()

      assert Xorshift.with_seed(1, after_draws(fn -> Xorshift.with_seed(2, fn -> :inner end) end)) ==
               :inner

      assert catch_throw(Xorshift.with_seed(1, after_draws(fn -> throw(:ball) end))) == :ball
      assert catch_exit(Xorshift.with_seed(:exsp, after_draws(fn -> exit(:door) end))) == :door

      assert_raise RuntimeError, fn ->
        Xorshift.with_seed(:exsp, 1, after_draws(fn -> raise "no" end))
      end

      assert message(fn -> Xorshift.with_seed(:exsp, 1.5, &draws/0) end) =~ "expected a seed"
      assert message(fn -> Xorshift.with_seed(1, & &1) end) =~ "a function of no arguments"
      assert Enum.sort(Process.get()) == Enum.sort(dictionary)
    end
  end
end
