defmodule Xorshift.RandTest do
  # The functions that `:rand` has too must give the same numbers as the running VM's `:rand`.
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  @ranges [1, 2, 6, 1000, 2 ** 30, 2 ** 30 + 1, 2 ** 32 - 1, 3 ** 100, 2 ** 400, 7 ** 500] ++
            for(
              bits <- [53, 54, 57, 58, 59, 63, 64, 65, 113, 114, 115, 125, 126, 127, 128],
              offset <- -1..1,
              do: 2 ** bits + offset
            )

  defp oracle(state) do
    case Xorshift.export_seed_s(state) do
      {ours, words} when ours in [:xorshift128plus, :xorshift1024plus] ->
        :xorshift_model.state(ours, words)

      exported ->
        :rand.seed_s(exported)
    end
  end

  defp single_call do
    one_of([
      {:uniform, []},
      {:uniform, [one_of(@ranges)]},
      {:uniform, [between(1, 2 ** between(1, 70))]},
      {:uniform_real, []},
      {:normal, []},
      {:normal, [one_of([0, -2.5, 10 ** 30]), one_of([1, 0.04, 10 ** 40])]},
      {:bytes, [max(0, 7 * one_of([0, 1, 2, 4, 5, 300]) + between(-1, 1))]}
    ])
  end

  defp any_call do
    case {:rand.uniform(12), single_call()} do
      {1, {name, args}} when name != :bytes -> {:list, name, args, one_of([0, 1, 3, 300, 2500])}
      {_, call} -> call
    end
  end

  defp dist(name, []), do: name
  defp dist(name, args), do: List.to_tuple([name | args])

  defp call(:rand, {:list, name, args, count}, state),
    do: Enum.map_reduce(1..count//1, state, fn _, s -> call(:rand, {name, args}, s) end)

  defp call(Generator, {:list, name, args, count}, rng),
    do: {Generator.list(rng, dist(name, args), count), rng}

  defp call(Xorshift, {:list, name, args, count}, state),
    do: Xorshift.list_s(dist(name, args), count, state)

  defp call(Generator, {name, args}, rng), do: {apply(Generator, name, [rng | args]), rng}
  defp call(module, {name, args}, state), do: apply(module, :"#{name}_s", args ++ [state])

  defp assert_same(state, calls) do
    shared = fn -> state |> Generator.from_state() |> Generator.as_rand() end

    subjects = [
      {Xorshift, state},
      {:rand, state},
      {Generator, Generator.from_state(state)},
      {Xorshift, shared.()},
      {:rand, shared.()}
    ]

    # The last call shows that all have ended at the same position.
    Enum.reduce(calls ++ [{:bytes, [200]}], {oracle(state), subjects}, fn call, {oracle, all} ->
      {expected, oracle} = call(:rand, call, oracle)

      {oracle,
       for {module, source} <- all do
         {value, source} = call(module, call, source)
         assert same?(call, value, expected), inspect({module, call, value, expected})
         {module, source}
       end}
    end)
  end

  # On 32-bit x86 it is `:rand` whose normals are off in the last bit. There, golden_test.exs
  # checks our normals instead.
  defp same?(call, value, expected) do
    value === expected or
      ("#{:erlang.system_info(:system_architecture)}" =~ ~r/^i.86/ and
         :normal in Tuple.to_list(call) and
         Enum.all?(Enum.zip(List.wrap(value), List.wrap(expected)), fn {x, y} ->
           abs(x - y) <= 1.0e-15 * (1 + abs(y))
         end))
  end

  # A state whose next word is `word`.
  defp leading_to(:xorshift128plus, word) do
    part = between(1, 2 ** 64 - 1)
    Xorshift.seed_s(:xorshift128plus, [part, word - part])
  end

  defp leading_to(plus, word) when plus in [:xorshift116plus, :exsp] do
    part = between(1, 2 ** 58 - 1)
    Xorshift.advance(-1, Xorshift.seed_s(plus, [part, word - part]))
  end

  # This inverts the `**` scrambler: the factors are the inverses of 9 and of 5 modulo 2^64.
  defp leading_to(starstar, word) do
    <<high::51, low::7>> = <<word * 0x8E38E38E38E38E39::58>>
    <<times5::58>> = <<low::7, high::51>>
    Xorshift.seed_s(starstar, [between(1, 2 ** 58 - 1), times5 * 0xCCCCCCCCCCCCCCCD])
  end

  for algorithm <- algorithms() do
    test "#{algorithm}: random mixes of all calls" do
      for seed <- 1..8 do
        seed_choices(seed)
        assert_same(Xorshift.seed_s(unquote(algorithm), seed), for(_ <- 1..150, do: any_call()))
      end
    end

    test "#{algorithm}: long runs of single draws, across many batches" do
      for call <- [{:uniform, []}, {:uniform, [1000]}, {:normal, []}, {:uniform_real, []}] do
        assert_same(Xorshift.seed_s(unquote(algorithm), 5), List.duplicate(call, 1500))
      end
    end

    test "#{algorithm}: big draws" do
      calls = [{:bytes, [2 ** 20]}, {:list, :normal, [], 60_000}, {:list, :uniform, [6], 40_000}]
      assert_same(Xorshift.seed_s(unquote(algorithm), 6), calls)
    end

    test "#{algorithm}: nearly zero states, which give runs of zero words" do
      last = if unquote(algorithm in [:xorshift1024plus, :exs1024s]), do: 15, else: 1

      for zeros <- [0, last], bit <- [0, 30, 57], name <- [:uniform_real, :normal] do
        state = Xorshift.seed_s(unquote(algorithm), List.duplicate(0, zeros) ++ [2 ** bit])
        assert_same(state, List.duplicate({name, []}, 40))
        assert_same(state, [{:list, name, [], 40}])
      end
    end
  end

  for {algorithm, bits} <- [xorshift116plus: 58, xorshift128plus: 64, exsss: 58, exsp: 58] do
    test "#{algorithm}: the tail, every wedge and both zeros of normal" do
      seed_choices(1)

      for layer <- List.duplicate(0, 100) ++ Enum.to_list(1..255),
          magnitude <- [2 ** 51 - 256 + layer, layer],
          sign <- 0..1 do
        word = (2 * magnitude + sign) * 2 ** (unquote(bits) - 52)
        state = leading_to(unquote(algorithm), word)
        assert {^word, _} = Xorshift.draw_s(:word, state)
        assert_same(state, [one_of([{:normal, []}, {:list, :normal, [], 2}])])
      end
    end

    test "#{algorithm}: uniform_real after any number of leading zeros" do
      seed_choices(2)

      for width <- 0..unquote(bits), _ <- 1..4 do
        word = between(div(2 ** width, 2), 2 ** width - 1)
        assert_same(leading_to(unquote(algorithm), word), [{:uniform_real, []}])
      end
    end

    test "#{algorithm}: uniform(N) rejects the largest words, as :rand does" do
      seed_choices(3)

      for n <- [3, 6, 1000, 2 ** 30 - 1, 2 ** 40 + 1, 2 ** 53 - 1, 2 ** 57 + 1],
          first_rejected = div(2 ** unquote(bits), n) * n,
          word <- [first_rejected - 1, first_rejected, 2 ** unquote(bits) - 1],
          call <- [{:uniform, [n]}, {:list, :uniform, [n], 70}] do
        assert_same(leading_to(unquote(algorithm), word), [call])
      end
    end
  end

  test "every handler declares what the native code assumes, and the type names every algorithm" do
    {:ok, types} = Code.Typespec.fetch_types(:xorshift)
    [{_, _, :union, names}] = for {:type, {:algorithm, type, []}} <- types, do: type
    assert Enum.sort(for {:atom, _, name} <- names, do: name) == algorithms()

    # `rand` joins words by the handler's `bits` and `weak_low_bits`, and the native code by its own.
    for algorithm <- plugins() do
      {handler, alg_state} = state = Xorshift.seed_s(algorithm, 1)
      plain = {Map.take(handler, [:type, :bits, :weak_low_bits, :next]), alg_state}

      assert elem(:rand.uniform_s(3 ** 200, plain), 0) ==
               Generator.uniform(Generator.from_state(state), 3 ** 200)
    end
  end

  test "known words of xorshift128+" do
    assert Generator.list(Generator.new(:xorshift128plus, [1, 2]), :word, 5) ==
             [0x3, 0x800025, 0x2040083, 0x4000020C2460, 0xC00002108D21]
  end

  test "a variance of 0 gives the mean and spends a draw" do
    state = Xorshift.seed_s(:exsp, 1)
    assert Xorshift.normal_s(3, 0, state) == {3.0, elem(:rand.normal_s(state), 1)}
    assert Generator.normal(Generator.from_state(state), 3, 0) == 3.0
  end

  test "OTP's states come back as the very terms that :rand returns" do
    for algorithm <- [:exsp, :exsss, :exs1024s], count <- 0..240//5 do
      state = :rand.seed_s(algorithm, count)
      {_, moved} = drawn = :rand.bytes_s(count, state)
      assert Xorshift.bytes_s(count, state) == drawn
      assert Xorshift.jump(moved) == :rand.jump(moved)
      assert Xorshift.export_seed_s(moved) == :rand.export_seed_s(moved)
    end
  end

  test "Enum and :rand draw from our stream through the process dictionary" do
    use_slot = fn ->
      {:rand.uniform(99), Enum.shuffle(1..20), Enum.random(1..999),
       :rand.jump() && :rand.normal()}
    end

    :rand.seed(:exsp, 42)
    expected = use_slot.()
    :rand.seed(Xorshift.seed_s(:xorshift116plus, 42))
    assert use_slot.() == expected

    state = Xorshift.seed(:xorshift128plus, 42)
    ours = Enum.shuffle(1..20)
    :rand.seed(oracle(state))
    assert Enum.shuffle(1..20) == ours
  end

  test "changing the module name is the whole migration, for every algorithm of :rand" do
    program = fn rand, algorithm ->
      rand.seed(algorithm, {1, 2, 3})
      draws = [rand.uniform(), rand.uniform(9), rand.uniform_real(), rand.normal(), rand.bytes(9)]
      jumped = algorithm != :exs64 && rand.jump()
      rand.seed(rand.export_seed())
      {draws, jumped, rand.normal(1, 2), rand.export_seed()}
    end

    for algorithm <- ~w(default exsss exsp exs1024s exrop exro928ss exsplus exs1024 exs64)a do
      assert program.(Xorshift, algorithm) == program.(:rand, algorithm)
    end

    assert catch_error(Xorshift.jump(:rand.seed_s(:exs64, 1))) == :not_implemented
  end

  # Debian's packages have no documentation chunks, and so their exports stand in.
  test "every documented function of :rand is here" do
    theirs =
      case Code.fetch_docs(:rand) do
        {:docs_v1, _, _, _, _, _, docs} ->
          for {{:function, name, arity}, _, _, %{}, _} <- docs, do: {name, arity}

        {:error, _} ->
          Enum.reject(:rand.module_info(:exports), fn {name, _} ->
            "#{name}" =~ ~r/\A(exro928_|seed58|make_float|float2str|bc64|format_jumpconst58)/
          end)
      end

    assert {:mwc59, 1} in theirs
    for module <- [:xorshift, Xorshift], do: assert(theirs -- module.module_info(:exports) == [])
  end

  test "the bare generators give what :rand's give" do
    seed_choices(3)

    for _ <- 1..200, word = between(1, 2 ** 58 - 1), pair = [word | between(0, 2 ** 58 - 1)] do
      for {name, argument} <-
            [exsp_next: pair, exsp_jump: pair] ++
              for(
                name <-
                  ~w(splitmix64_next mwc59 mwc59_value32 mwc59_value mwc59_float mwc59_seed)a,
                do: {name, word}
              ) do
        assert apply(Xorshift, name, [argument]) === apply(:rand, name, [argument])
      end
    end
  end

  test "a handler's bytes function gives what :rand makes of the words" do
    for algorithm <- plugins(), count <- [0, 1, 7, 8, 65_536] do
      state = stepped(Xorshift.seed_s(algorithm, 1), 3)
      {bytes, final} = :rand.bytes_s(count, oracle(state))

      for {handler, _} = state <- [state, Generator.as_rand(Generator.from_state(state))] do
        assert {^bytes, state} = handler.bytes.(count, state)
        assert elem(:rand.uniform_s(state), 0) == elem(:rand.uniform_s(final), 0)
      end
    end
  end

  test "an unseeded process gets the default algorithm, as in :rand" do
    Process.delete(:rand_seed)
    assert Xorshift.export_seed() == :undefined
    Xorshift.uniform()
    assert {:exsss, _} = :rand.export_seed()
  end
end
