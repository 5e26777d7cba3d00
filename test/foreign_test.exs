defmodule Xorshift.ForeignTest do
  # States of algorithms that the native code does not have.
  use ExUnit.Case, async: true
  import Bitwise
  import Xorshift.Cases
  alias Xorshift.Generator

  @otp [:exrop, :exro928ss, :exsplus, :exs64, :exs1024]

  # Another library's plug-in that gives the words of one of our streams, so that the same call on
  # our own state gives the expected result.
  defp pure({%{bits: bits, next: next} = handler, alg_state}) do
    weak = Map.get(handler, :weak_low_bits, 0)
    {%{type: :theirs, bits: bits, weak_low_bits: weak, next: next}, alg_state}
  end

  defp in_place(rng), do: pure(Generator.as_rand(rng))

  defp calls do
    in_rand? =
      &(&1 in [:word, :uniform, :uniform_real, :normal] or elem(&1, 0) in [:uniform, :normal])

    for(dist <- dists() ++ extreme_dists(), do: {:draw, [dist]}) ++
      for(dist <- dists() ++ big_dists(), count <- [0, 70], do: {:list, [dist, count]}) ++
      for(dist <- dists(), do: {:binary, [dist, 70]}) ++
      for(dist <- dists(), in_rand?.(dist), do: {:list, [dist, 2000]}) ++
      [
        list: [{:gamma, 0.5, 1}, 20_000],
        list: [{:binomial, 0, 0.5}, 50],
        draw: [{:dirichlet, List.duplicate(1.5, 400)}],
        choice: [MapSet.new(1..99)],
        take: [Enum.to_list(1..3000), 2000],
        take: [1..(10 ** 30), 5],
        take: [{:weighted, Enum.with_index(1..50)}, 7],
        reservoir: [1..99, 5],
        rand_shuffle: [1..3000]
      ]
  end

  defp on_state(function, args, state) when function in [:take, :reservoir],
    do: apply(Xorshift, :"#{function}_s", Enum.reverse([state | args]))

  defp on_state(function, args, state), do: apply(Xorshift, :"#{function}_s", args ++ [state])

  for algorithm <- [:exsp, :exsss, :exs1024s] do
    test "#{algorithm}'s words give the same values through any handler, and not one more is read" do
      start = :rand.seed_s(unquote(algorithm), 3)

      for {function, args} <- calls() do
        [model, shared] = for _ <- 1..2, do: Generator.from_state(start)
        expected = apply(Generator, function, [model | args])
        {value, {handler, alg_state}} = on_state(function, args, pure(start))
        assert {function, value, handler} == {function, expected, elem(pure(start), 0)}
        assert {unquote(algorithm), alg_state} == Generator.export(model)

        assert elem(on_state(function, args, in_place(shared)), 0) == expected
        assert {function, Generator.export(shared)} == {function, Generator.export(model)}
      end
    end
  end

  test "narrow packed types are those of our own states" do
    start = :rand.seed_s(:exsss, 3)

    for {dist, type} <-
          [uniform: :f32, uniform_real: :f32, normal: :f32] ++
            [{{:uniform, 200}, :u8}, {1..999, :s16}] do
      [theirs, ours] =
        for s <- [pure(start), start], do: Xorshift.binary_s(dist, 99, s, type: type)

      assert elem(theirs, 0) == elem(ours, 0)
    end

    assert {<<x::float-32-little>>, _} =
             Xorshift.binary_s(:uniform, 1, constant((1 <<< 58) - 1), type: :f32)

    assert x < 1.0

    assert message(fn -> Xorshift.binary_s({:normal, 1.0e39, 1}, 1, pure(start), type: :f32) end) =~
             "does not fit"
  end

  test "rand's own distributions give rand's values, and a bulk draw the single ones" do
    for algorithm <- @otp, start = :rand.seed_s(algorithm, 5) do
      for {dist, draw} <- [
            {:uniform, &:rand.uniform_s/1},
            {{:uniform, 6}, &:rand.uniform_s(6, &1)},
            {{:uniform, 3 ** 99}, &:rand.uniform_s(3 ** 99, &1)},
            {:uniform_real, &:rand.uniform_real_s/1},
            {:normal, &:rand.normal_s/1},
            {{:normal, 3, 4}, &:rand.normal_s(3, 4, &1)}
          ] do
        assert Xorshift.list_s(dist, 999, start) ==
                 Enum.map_reduce(1..999, start, fn _, s -> draw.(s) end)
      end

      for dist <- dists() ++ big_dists() do
        {values, _} =
          singles = Enum.map_reduce(1..40, start, fn _, s -> Xorshift.draw_s(dist, s) end)

        assert Xorshift.list_s(dist, 40, start) == singles
        assert Enum.take(Xorshift.stream_s(dist, start), 40) == values
      end
    end

    assert {[_, _], _} = Xorshift.list_s({:poisson, 3}, 2, :crypto.rand_seed_s())
  end

  # The size in bytes of each tape of a handler's words that `fun` passes to the native code.
  defp tapes(fun) do
    {pid, monitor} = spawn_monitor(fn -> receive(do: (:go -> fun.())) end)
    Code.ensure_loaded!(:xorshift_nif)

    patterns =
      for others <- 1..3,
          do: {[{:tape, :_, :"$1"} | List.duplicate(:_, others)], [], [message: {:size, :"$1"}]}

    :erlang.trace_pattern({:xorshift_nif, :_, :_}, patterns)
    :erlang.trace(pid, true, [:call, :arity])
    send(pid, :go)
    assert_receive {:DOWN, ^monitor, _, _, :normal}, 60_000
    delivered = :erlang.trace_delivered(pid)
    assert_receive {:trace_delivered, _, ^delivered}, 60_000
    :erlang.trace_pattern({:xorshift_nif, :_, :_}, false)
    for {:trace, ^pid, :call, _, size} <- elem(Process.info(self(), :messages), 1), do: size
  end

  defp native_draws(fun), do: length(tapes(fun))

  defp whole_calls do
    [
      &Xorshift.take_s(200, 1..1_000_000, &1),
      &Xorshift.take_s(200, Enum.to_list(1..5000), &1),
      &Xorshift.take_s(200, {:weighted, Enum.with_index(1..5000, 1)}, &1),
      &Xorshift.rand_shuffle_s(1..5000, &1)
    ]
  end

  test "crypto's state, which has no position, is not read word by word" do
    state = :crypto.rand_seed_s()
    for call <- whole_calls(), do: assert(native_draws(fn -> call.(state) end) in 2..4)
    # A list is drawn in chunks that double in size, so there are 12 of them.
    assert native_draws(fn -> Xorshift.list_s({:gamma, 2, 1}, 4000, state) end) in 24..48
  end

  test "crypto's state gives fresh words for every part of a long draw" do
    state = :crypto.rand_seed_s()

    for call <- whole_calls() do
      assert {first, ^state} = call.(state)
      assert first == Enum.uniq(first) and first != elem(call.(state), 0)
    end

    # Equal weights make this a shuffle. Words that repeated would leave their items in order.
    {order, _} = Xorshift.take_s(50_000, {:weighted, Enum.map(1..50_000, &{&1, 1})}, state)
    rises = Enum.count(Enum.zip(order, tl(order)), fn {a, b} -> a < b end)
    # The standard deviation is 65.
    assert_in_delta rises, 25_000, 650
  end

  test "a handler with a position elsewhere loses no word, even if it looks like crypto's" do
    for call <- whole_calls() do
      [model, shared] = for _ <- 1..2, do: Generator.new(:xorshift128plus, 3)
      {handler, _} = in_place(shared)
      next = fn :no_seed -> {Generator.next(shared), :no_seed} end
      {value, _} = call.({%{handler | type: :crypto, next: next}, :no_seed})
      assert value == elem(call.(Generator.as_rand(model)), 0)
      assert Generator.export(shared) == Generator.export(model)
    end
  end

  test "a handler whose state changes, and which also keeps a position elsewhere, loses no word" do
    # A row ends as soon as its last item is placed, which may be after any word.
    rows = [
      {:multinomial, 1, Enum.to_list(1..600)},
      {:multivariate_hypergeometric, Enum.to_list(1..600), 1}
    ]

    lists = for dist <- rows, do: &Xorshift.list_s(dist, 12, &1)
    lists = lists ++ for dist <- dists(), do: &Xorshift.list_s(dist, 700, &1)

    for call <- [(&Xorshift.string_s(~w(ka ki ku), 3000, &1)) | lists ++ whole_calls()] do
      [model, shared] = for _ <- 1..2, do: Generator.new(:xorshift128plus, 3)
      {handler, _} = in_place(shared)
      {value, _} = call.({%{handler | next: &{Generator.next(shared), &1 + 1}}, 0})
      assert value == elem(call.(Generator.as_rand(model)), 0)
      assert Generator.export(shared) == Generator.export(model)
    end
  end

  test "a handler that is not read ahead still gets a long string in few native calls" do
    {handler, _} = in_place(Generator.new(1))
    state = {%{handler | next: &:rand.exsp_next(&1)}, [1 | 2]}
    assert native_draws(fn -> Xorshift.string_s(:hex, 4000, state) end) < 50
  end

  test "on crypto's seeded algorithms, a bulk draw equals the single ones" do
    # The state of OTP 29's `crypto_prng1` holds a cipher that advances in place.
    names = if System.otp_release() >= "29", do: [:crypto_aes, :crypto_prng1], else: [:crypto_aes]

    for name <- names, dist <- [1..6, {:gamma, 0.5, 1}] do
      [one, other] = for _ <- 1..2, do: :crypto.rand_seed_alg_s(name, "seed")
      {bulk, one} = Xorshift.list_s(dist, 1000, one)
      {singles, other} = Enum.map_reduce(1..1000, other, fn _, s -> Xorshift.draw_s(dist, s) end)
      assert bulk == singles
      assert elem(:rand.uniform_s(one), 0) == elem(:rand.uniform_s(other), 0)
    end
  end

  if System.otp_release() >= "29" do
    test "on crypto_prng1, rand_shuffle gives the order and the position that rand does" do
      [one, other] = for _ <- 1..2, do: :crypto.rand_seed_alg_s(:crypto_prng1, "seed")
      {ours, one} = Xorshift.rand_shuffle_s(1..3000, one)
      {theirs, other} = :rand.shuffle_s(Enum.to_list(1..3000), other)
      assert ours == theirs
      assert elem(:rand.uniform_s(one), 0) == elem(:rand.uniform_s(other), 0)
    end
  end

  test "a handler that runs out of words causes an error only if a draw needs one more" do
    {words, _} = Xorshift.list_s(:word, 60, :rand.seed_s(:exsss, 1))

    next = fn
      [word | rest] -> {word, rest}
      [] -> :erlang.error(:dry)
    end

    handler = %{type: :recorded, bits: 58, next: next}
    {values, _} = Xorshift.list_s(1..6, 60, :rand.seed_s(:exsss, 1))
    assert Xorshift.list_s(1..6, 60, {handler, words}) == {values, {handler, []}}
    assert catch_error(Xorshift.list_s(1..6, 61, {handler, words})) == :dry
  end

  test "a bulk draw yields, and holds few words at a time" do
    Process.flag(:max_heap_size, 300_000)
    {:reductions, before} = Process.info(self(), :reductions)
    {packed, _} = Xorshift.binary_s({:poisson, 9}, 50_000, :rand.seed_s(:exrop, 1), type: :u8)
    assert byte_size(packed) == 50_000
    assert elem(Process.info(self(), :reductions), 1) - before > 1_000_000

    # One tape for all these draws would take 8 MB.
    sizes = tapes(fn -> Xorshift.binary_s({:poisson, 9}, 50_000, :rand.seed_s(:exrop, 1)) end)
    assert Enum.max(sizes) in 100_000..1_000_000
  end

  defp constant(word, bits \\ 58), do: {%{type: :stuck, bits: bits, next: &{word, &1}}, nil}

  test "words that are too narrow, too wide, or always rejected get a clear error" do
    counting = {%{type: :stuck, bits: 58, next: &{0, &1 + 1}}, 0}
    ones = constant((1 <<< 58) - 1)

    for {call, text} <- [
          {fn -> Xorshift.draw_s({:poisson, 3}, constant(5, 32)) end, "56 bits or more"},
          {fn -> Xorshift.draw_s(1..6, constant(1 <<< 58)) end, "within its bits"},
          {fn -> Xorshift.draw_s(1..6, {%{type: :t, max: 10 ** 18, next: &{1, &1}}, 0}) end,
           "2^K - 1"},
          {fn -> Xorshift.draw_s(1..6, constant(0)) end, "never settle"},
          {fn -> Xorshift.list_s(1..6, 10 ** 6, counting) end, "never settle"},
          {fn -> Xorshift.take_s(500, 1..999, constant(0)) end, "never settle"},
          {fn -> Xorshift.rand_shuffle_s(1..9, constant(0)) end, "never settle"},
          {fn -> Xorshift.rand_shuffle_s(1..99, constant(0)) end, "never settle"},
          {fn -> Xorshift.draw_s({:poisson, 3}, ones) end, "never settle"},
          {fn -> Xorshift.draw_s(:uniform_real, counting) end, "never settle"},
          {fn -> Xorshift.draw_s({:uniform, 7}, ones) end, "never settle"}
        ] do
      assert message(call) =~ text
    end
  end

  test "advance, substream, derive and export_text say which algorithms they need" do
    state = :rand.seed_s(:exrop, 1)

    for call <- [
          &Xorshift.advance(1, &1),
          &Xorshift.substream(1, &1),
          &Xorshift.derive(1, &1),
          &Xorshift.export_text_s/1
        ] do
      assert message(fn -> call.(state) end) =~ ~r/exsss.*export_text only these.*got: :exrop/
    end
  end

  test "the functions that :rand lacks refuse a zero state on every path" do
    zeros = List.duplicate(0, 16)

    states =
      for(name <- [:exsss, :exsp, :exsplus, :exrop], do: :rand.seed_s({name, [0 | 0]})) ++
        for(name <- [:exs1024s, :exs1024, :exro928ss], do: :rand.seed_s({name, {zeros, []}})) ++
        for {handler, _} <- [
              Xorshift.seed_s(:xorshift128plus, 1),
              Xorshift.seed_s(:xorshift116plus, 1)
            ],
            do: {handler, [0, 0]}

    for state <- states, {function, args} <- [{:shuffle, [1..5]} | calls()] do
      assert {function, args, catch_error(on_state(function, args, state))} ==
               {function, args, :zero_seed}
    end
  end
end
