defmodule Xorshift.ErrorsTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  defp in_erlang_shell(fun) do
    fun.()
  catch
    :error, reason -> to_string(:erl_error.format_exception(:error, reason, __STACKTRACE__))
  end

  test "an error names its cause and the offending term, in both languages" do
    state = Xorshift.seed_s(:xorshift116plus, 1)
    rng = Generator.from_state(state)

    for {call, expected, got} <- [
          {fn -> Xorshift.seed_s(:mersenne, 1) end, "xorshift116plus, ", "mersenne"},
          {fn -> Xorshift.seed(:exsss, 1.5) end, "a seed (an integer, a list", "1.5"},
          {fn -> Xorshift.seed_s(:exrop, 1.5) end, "a seed that rand takes", "1.5"},
          {fn -> Xorshift.seed_s({:xorshift128plus, [7]}) end, "an undamaged state",
           "xorshift128plus"},
          {fn -> Xorshift.uniform_s(0, state) end, "a range N (an integer of 1 or more)", "0"},
          {fn -> Generator.uniform(rng, -3) end, "an integer of 1 or more", "-3"},
          {fn -> Xorshift.uniform_s(:rng) end, "an undamaged state", "rng"},
          {fn -> :rand.uniform_s({elem(state, 0), :lost}) end, "an undamaged state", "lost"},
          {fn -> Xorshift.normal_s(0, -1, state) end, "Variance to be a number of 0 or more",
           "-1"},
          {fn -> Xorshift.bytes_s(-1, state) end, "a count (an integer of 0 or more)", "-1"},
          {fn -> Xorshift.derive({:a, 1.5}, state) end, "a key (a binary, an integer", "1.5"},
          {fn -> Xorshift.advance(1.0, state) end, "a number of steps", "1.0"},
          {fn -> Generator.shuffle(rng, [1 | 2]) end, "a proper list", "[1"},
          {fn -> Generator.next(:rng) end, "a generator", "rng"},
          {fn -> Generator.next(%{rng | resource: :atomics.new(1, [])}) end, "lives on this node",
           "#Ref"}
        ] do
      assert_raise ArgumentError, call

      for text <- [message(call), in_erlang_shell(call)] do
        assert [said, came] =
                 text |> String.split("expected ") |> List.last() |> String.split(", got: ")

        assert said =~ expected
        assert came |> String.split("\n") |> hd() =~ got
      end
    end
  end

  test "each language spells a distribution in its own way" do
    for {dist, erlang, elixir} <- [
          {{:gamma, 1, -1}, "Scale in {gamma, Shape, Scale} to",
           "scale in {:gamma, shape, scale} to"},
          {{:float, 2, 1}, "{float, Lo, Hi} to be a number of Lo",
           "{:float, lo, hi} to be a number of lo"},
          {{:truncated_normal, 0, 1, :x, 1}, "or neg_infinity,", "or :neg_infinity,"},
          {{:multivariate_normal, [0], 1}, "CovarianceRows in", "covariance_rows in"},
          {{:normal, 1}, "normal or {normal, Mean,", ":normal or {:normal, mean,"},
          {:gaussian, "(word, uniform,", "(:word, :uniform,"}
        ] do
      assert in_erlang_shell(fn -> :xorshift.draw(dist) end) =~ erlang
      assert message(fn -> Xorshift.draw(dist) end) =~ elixir
    end
  end

  test "the error for a common mistake says how to fix it" do
    state = Xorshift.seed_s(:exsss, 1)
    rng = Generator.from_state(state)

    for {call, fix} <- [
          {fn -> Generator.uniform(state) end, "a state goes to the _s functions"},
          {fn -> Generator.draw(state, 1..6) end, "a state goes to the _s functions"},
          {fn -> Generator.choice(state, [1]) end, "a state goes to the _s functions"},
          {fn -> Generator.shuffle([1, 2], rng) end, "the generator is the first argument"},
          {fn -> Generator.from_state(rng) end, "copy/1"},
          {fn -> Xorshift.uniform_s(rng) end, "Xorshift.Generator"},
          {fn -> Xorshift.draw_s(1..6, rng) end, "Xorshift.Generator"},
          {fn -> Xorshift.choice_s([1], rng) end, "Xorshift.Generator"},
          {fn -> Xorshift.uniform_s(state, 6) end, "the state is the last argument"},
          {fn -> Xorshift.draw_s(state, :normal) end, "the state is the last argument"},
          {fn -> Xorshift.list_s(state, :normal, 3) end, "the state is the last argument"},
          {fn -> Xorshift.shuffle_s(state, [1]) end, "the state is the last argument"},
          {fn -> Xorshift.choice_s(state, [1]) end, "the state is the last argument"},
          {fn -> Xorshift.derive(state, "key") end, "the state is the last argument"},
          {fn -> Generator.draw(rng, {:uniform, 1, 6}) end, "{:integer, lo, hi}"},
          {fn -> Generator.draw(rng, {:weighted, [:a], [1]}) end, "zip"},
          {fn -> Generator.list(rng, [:a, :b], 3) end, "{:choice, items}"},
          {fn -> Generator.list(rng, {:a, :b}, 3) end, "{:choice, items}"},
          {fn -> Xorshift.draw(MapSet.new([1])) end, "{:choice, items}"},
          {fn -> Generator.list(rng, {:poisson, [1, 2]}, 2) end, "give {:each, list}"},
          {fn -> Xorshift.uniform(1..6) end, "use draw"},
          {fn -> Xorshift.uniform_s(1..6, Xorshift.seed_s(:xorshift128plus, 1)) end, "use draw"},
          {fn -> :xorshift.uniform({:integer, 1, 6}) end, "use draw"},
          {fn -> Generator.uniform(rng, 1..6) end, "use draw"},
          {fn -> Xorshift.seed_s(42) end, "seed_s(:default, Seed)"},
          {fn -> Xorshift.seed({1, 2, 3}) end, "seed(:default, Seed)"},
          {fn -> Generator.new({1, 2, 3}) end, "new(:default, Seed)"},
          {fn -> Generator.new(:mersenne) end, "or :default"},
          {fn -> Generator.binary(rng, 0..(2 ** 64 - 1), 1, type: :u64) end,
           "u64 is for word alone"},
          {fn -> Generator.new("level-7") end, "new(:default, Seed)"},
          {fn -> Generator.new("exsss") end, "as an atom"},
          {fn -> Xorshift.seed_s("level-7") end, "give an algorithm too"},
          {fn -> Xorshift.seed_s(:exsss, ~c"level-7") end, "derive"},
          {fn -> Xorshift.seed_s(:exrop, ~c"level-7") end, "derive"}
        ] do
      assert message(call) =~ fix
    end

    for saved <- [state, Generator.export(rng), Generator.export_text(rng)] do
      assert message(fn -> Generator.new(saved) end) =~ "call from_state/1"

      refute hd(String.split(message(fn -> Generator.new(saved) end), "got: ")) =~
               ~r/default|exsp|_s /
    end

    assert Generator.to_state(rng) == state
  end

  test "for a number that is given as text, the advice is to parse it" do
    for text <- ["42", ~c"42", "-7", " 318066\n"],
        call <- [&Generator.new/1, &Xorshift.seed/1, &Xorshift.with_seed(&1, fn -> :ok end)] do
      assert message(fn -> call.(text) end) =~ "parse it"
      refute message(fn -> call.(text) end) =~ "default"
    end
  end

  test "Elixir sees its ranges and sets as it gave them" do
    rng = Generator.new(1)

    for {call, given} <- [
          {&Generator.string(rng, &1, 3), -1..9},
          {&Generator.string(rng, &1, 3), 9..-9//-2},
          {&Generator.draw(rng, &1), 9..0//1},
          {&Xorshift.list(&1, 3), 0..9//-2},
          {&Generator.shuffle(rng, &1), {:weighted, 0..9}},
          {&Generator.shuffle(rng, &1), {:weighted, MapSet.new(a: 1)}}
        ] do
      assert message(fn -> call.(given) end) =~ "got: #{inspect(given)}"
    end
  end

  test "each language sees the term in its own syntax" do
    call = fn -> Xorshift.seed_s(:exsp, {:a, "b"}) end
    assert message(call) =~ ~s(got: {:a, "b"})
    assert in_erlang_shell(call) =~ ~s(got: {a,<<"b">>})
  end

  test "a huge offending term is abridged" do
    for huge <- [2 ** 1_000_000, Enum.to_list(1..100_000), :binary.copy("a", 100_000)] do
      assert byte_size(message(fn -> Generator.next([huge]) end)) < 250
    end
  end

  test "a struct is printed as Elixir prints it, and any term within 2 KB" do
    got =
      &(message(fn -> Generator.take(Generator.new(1), [1], &1) end)
        |> String.split("got: ")
        |> List.last()
        |> String.trim())

    for term <- [MapSet.new(1..40), ~U[2030-01-01 00:00:00Z], [[[[[[~D[2000-01-01]]]]]]], 1..9//2] do
      assert got.(term) == inspect(term)
    end

    assert got.(MapSet.new(1..100_000)) =~ "MapSet"
    # It has 16^40 leaves, though it takes a few thousand words.
    nested = Enum.reduce(1..40, [~D[2000-01-01]], &List.duplicate({&1, &2}, 16))

    for term <- [
          nested,
          Map.new(1..99, &{&1, nested}),
          List.duplicate(String.duplicate("é", 70), 99),
          %{~D[2000-01-01] | month: nested}
        ],
        text <- [got.(term), message(fn -> Xorshift.Parallel.map([], nil, term) end)] do
      assert byte_size(text) < 2000 and String.valid?(text)
      refute text =~ "Inspect.Error"
    end
  end

  test "another plug-in's own error passes through" do
    state = {%{type: :theirs, bits: 58, next: fn _ -> :erlang.error(:exhausted) end}, nil}
    assert catch_error(Xorshift.uniform_s(state)) == :exhausted
  end
end
