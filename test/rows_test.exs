defmodule Xorshift.RowsTest do
  # Lists and collections that have a value for each draw, and packed lists. The expected values are
  # those of single draws from plain lists.
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  # Native states, an algorithm that only `:rand` has, and a handler that can't take a word back.
  defp sources do
    in_place = fn ->
      rng = Generator.new(:xorshift128plus, 3)
      {%{type: :in_place, bits: 64, next: &{Generator.next(rng), &1}}, nil}
    end

    [
      fn -> Xorshift.seed_s(:exsss, 3) end,
      fn -> Xorshift.seed_s(:xorshift1024plus, 3) end,
      fn -> Generator.as_rand(Generator.new(3)) end,
      fn -> :rand.seed_s(:exrop, 3) end,
      in_place
    ]
  end

  defp with_position({values, state}), do: {values, elem(:rand.uniform_s(state), 0)}

  defp assert_as_singles(dist, singles, options \\ []) do
    count = length(singles)

    for new <- sources() do
      assert with_position(Xorshift.list_s(dist, count, new.())) ===
               with_position(Enum.map_reduce(singles, new.(), &Xorshift.draw_s/2))

      if options do
        {pieces, last} = Enum.map_reduce(singles, new.(), &Xorshift.binary_s(&1, 1, &2, options))

        assert with_position(Xorshift.binary_s(dist, count, new.(), options)) ===
                 with_position({Enum.join(pieces), last})
      end
    end
  end

  # As `Nx.to_binary/1` lays out a matrix: row after row, with nothing between them.
  defp f32(numbers), do: for(x <- List.flatten(numbers), into: "", do: <<x::float-32-little>>)

  defp row(len), do: [between(1, 9) | for(_ <- 2..len//1, do: between(0, 9))]

  defp makers do
    [&{:categorical, &1}, &{:softmax, &1}, &{:dirichlet, &1}, &{:multinomial, 30, &1}] ++
      [&{:multivariate_hypergeometric, &1, 1}] ++
      for matrix <- [[[2, 1, 0], [1, 2, 1], [0, 1, 2]], {:factor, [[1], [2], [3]]}],
          do: &{:multivariate_normal, &1, matrix}
  end

  test "the cases cover every distribution that has a list for a parameter" do
    lists =
      for dist <- dists(), is_tuple(dist), Enum.any?(Tuple.to_list(dist), &is_list/1), do: dist

    names = &MapSet.new(&1, fn dist -> elem(dist, 0) end)
    assert names.(lists) == names.([{:choice}, {:weighted} | Enum.map(makers(), & &1.([]))])
  end

  test "a row for each draw gives the single draws, in every form" do
    seed_choices(1)

    for make <- makers(), count <- [0, 1, 5, 150] do
      rows = for _ <- 1..count//1, do: row(3)
      some_packed = Enum.map(rows, &one_of([&1, {:packed, {:f, 32}, f32(&1)}]))
      bytes = :erlang.list_to_binary(rows)

      for each <- [
            {:each, rows},
            {:each, some_packed},
            {:each, {:f, 32}, f32(rows)},
            {:each, :u8, bytes}
          ],
          do: assert_as_singles(make.(each), Enum.map(rows, make))
    end
  end

  test "rows may differ in length, and other parameters may vary with them" do
    seed_choices(2)
    rows = for _ <- 1..60, do: row(one_of([2, 3, 17, 80]))

    for make <- Enum.take(makers(), 5),
        do: assert_as_singles(make.({:each, rows}), Enum.map(rows, make))

    {trials, rows} = Enum.unzip(for _ <- 1..60, do: {between(0, 500), row(4)})
    singles = Enum.zip_with(trials, rows, &{:multinomial, &1, &2})
    assert_as_singles({:multinomial, {:each, trials}, {:each, rows}}, singles, type: :u16)
    assert_as_singles({:dirichlet, {:each, rows}}, Enum.map(rows, &{:dirichlet, &1}), type: :f32)
  end

  test "wide rows go in as they are, from a long binary that starts in mid-byte too" do
    seed_choices(3)
    rows = for _ <- 1..3, do: row(17_000)
    <<_::3, unaligned::binary>> = <<0::3, f32(rows)::binary>>
    singles = Enum.map(rows, &{:softmax, &1})
    assert_as_singles({:softmax, {:each, {:f, 32}, unaligned}}, singles)

    parts = for <<part::binary-68_000 <- unaligned>>, do: {:packed, {:f, 32}, part}
    assert_as_singles({:softmax, {:each, parts}}, singles)
    assert_as_singles({:softmax, hd(parts)}, [hd(singles)])
  end

  test "many rows cross blocks of words" do
    seed_choices(4)
    rows = for _ <- 1..20_000, do: row(3)

    for make <- Enum.take(makers(), 3) do
      [bulk, single] = for _ <- 1..2, do: Generator.new(42)
      values = Generator.list(bulk, make.({:each, rows}), 20_000)
      assert values === Enum.map(rows, &Generator.draw(single, make.(&1)))
      assert Generator.export(bulk) == Generator.export(single)
    end
  end

  test "a packed list of any type gives what the list gives" do
    for make <- makers(),
        sign <- [:u, :s, :f],
        bits <- [8, 16, 32, 64],
        sign != :f or bits > 16 do
      binary =
        for x <- [3, 0, 100], into: "" do
          if sign == :f, do: <<x::float-little-size(bits)>>, else: <<x::little-size(bits)>>
        end

      {packed, plain} = {make.({:packed, {sign, bits}, binary}), make.([3, 0, 100])}
      assert_as_singles(packed, [plain, plain])
      assert Generator.draw(Generator.new(1), packed) === Generator.draw(Generator.new(1), plain)
    end
  end

  test "a choice takes any collection for each draw, and weights among them" do
    seed_choices(5)
    pairs = Enum.zip(1..20, 0..19)
    uniform = [[:a, :b], {1, 2, 3}, 5..50//5, %{x: 1, y: 2}, MapSet.new([7, 8]), 1..(2 ** 60)]
    uniform = uniform ++ [Stream.map(1..3, &(&1 * 2)), {:packed, :u8, "abc"}, [:only]]
    weights = [[a: 1, b: 3], pairs, Map.new(pairs), %{z: 1, a: 2}, {{:t, 1}, {:u, 2}}]
    weighted = [Xorshift.weighted(pairs) | Enum.map(weights, &{:weighted, &1})]

    for kinds <- [uniform, weighted, uniform ++ weighted], count <- [0, 1, 200] do
      rows = for _ <- 1..count//1, do: one_of(kinds)
      assert_as_singles({:choice, {:each, rows}}, Enum.map(rows, &{:choice, &1}))
    end

    singles = Enum.map(weights, &{:weighted, &1})
    assert_as_singles({:weighted, {:each, weights}}, singles, type: :u8)
    assert_as_singles({:choice, {:weighted, {:each, weights}}}, singles)
    assert_as_singles({:choice, {:each, :u8, "abcdef"}}, [{:choice, ~c"abc"}, {:choice, ~c"def"}])

    huge = [1..(10 ** 30), {:weighted, pairs}, [:a, :b]]
    assert_as_singles({:choice, {:each, huge}}, Enum.map(huge, &{:choice, &1}), nil)
  end

  test "packed numbers are a collection of those numbers" do
    binary =
      f32([1.5, -2]) <> <<0x7F800000::32-little, 0xFF800000::32-little, 0x7FC00000::32-little>>

    assert Generator.shuffle(Generator.new(1), {:packed, {:f, 32}, binary}) ==
             Generator.shuffle(Generator.new(1), [1.5, -2.0, :infinity, :neg_infinity, :nan])

    assert message(fn -> Xorshift.choice({:packed, :u16, "abc"}) end) =~ "a part of one"
    assert message(fn -> Xorshift.choice({:packed, :f16, "ab"}) end) =~ "a packed type"
  end

  test "a tuple that starts with :each or :packed is its elements, unless it looks like those forms" do
    shuffle = &Generator.shuffle(Generator.new(1), &1)

    for tuple <- [
          {:packed, :loose, "x"},
          {:packed, 1, "a"},
          {:each, "a", "b"},
          {:each, :all, "x"}
        ] do
      assert shuffle.(tuple) == shuffle.(Tuple.to_list(tuple))
    end

    for tuple <- [
          {:each, :u8, [<<1>>, <<3>>]},
          {:each, {:f, 32}, [[1.0], [2.0]]},
          {:each, <<1, 2>>},
          {:each, <<1, 2>>, :u8},
          {:packed, :u8, [1, 2]},
          {:packed, <<1, 2>>, :u8},
          {:packed, :u8, <<1::9>>}
        ] do
      assert message(fn -> Generator.list(Generator.new(1), {:choice, tuple}, 2) end) =~
               ", type, "
    end
  end

  test "an error names the row and the entry, and the generator stays" do
    late = List.duplicate([1, 2], 9999) ++ [[1, -2]]
    nan = f32([1, 2, 3]) <> <<0x7FC00000::32-little>>

    {:weighted, values, <<threshold::binary-8, _::32, rest::binary>>} =
      Xorshift.weighted(a: 1, b: 3)

    damaged = {:weighted, values, <<threshold::binary, 2::32-little, rest::binary>>}
    at = &", in the draw at position #{&1} (from 0), got: "

    for {dist, count, text} <- [
          {{:categorical, {:each, late}}, 10_000, "1 (from 0) is -2.0#{at.(9999)}[1, -2]"},
          {{:softmax, {:each, :f32, nan}}, 2,
           "of a float#{at.(1)}{:packed, :f32, <<0, 0, 64, 64,"},
          {{:categorical, {:each, :u8, <<1, 1, 0, 0>>}}, 2, "not all 0#{at.(1)}"},
          {{:categorical, {:each, [[1], []]}}, 2, "not all 0#{at.(1)}[]"},
          {{:categorical, {:each, :u8, ""}}, 2, "not all 0#{at.(0)}"},
          {{:categorical, {:each, [[1], 2]}}, 2, "a list of numbers#{at.(1)}2"},
          {{:categorical, {:each, [[1], {:packed, :u16, "a"}]}}, 2, "of another#{at.(1)}"},
          {{:categorical, {:each, :u8, "abcde"}}, 2, "5 values, which make no 2 equal rows"},
          {{:categorical, {:each, :u8, "a"}}, 0, "1 values, which make no 0 equal rows"},
          {{:categorical, {:each, :u16, "abc"}}, 1, "1 and a part of another value"},
          {{:dirichlet, {:each, [[1, 2]]}}, 2, "one row for each of the 2 draws, but it has 1"},
          {{:multivariate_hypergeometric, {:each, [[5], [1]]}, 2}, 2, "0 to 1#{at.(1)}2"},
          {{:multivariate_normal, {:each, [[0, 0], [0]]}, [[1, 0], [0, 1]]}, 2,
           "2 numbers, as in the first draw#{at.(1)}[0]"},
          {{:multivariate_normal, {:each, [[0]]}, [[1, 0], [0, 1]]}, 1, "a list of 1 lists"},
          {{:multivariate_normal, {:each, [[0]]}, [[-1]]}, 1, "is negative"},
          {{:multivariate_normal, [0], {:each, [[[1]]]}}, 1, "all draws share one matrix"},
          {{:choice, {:each, [[1], []]}}, 2, "not empty#{at.(1)}[]"},
          {{:choice, {:each, [[1], 7]}}, 2, "#{at.(1)}7"},
          {{:choice, {:each, [[1]]}}, 2, "each of the 2 draws, but :each has 1, got: [[1]]"},
          {{:choice, {:each, [[1] | 2]}}, 1, "a proper list of collections"},
          {{:choice, {:each, 1..2}}, 2, "a proper list of collections"},
          {{:choice, {:each, :u8, "abc"}}, 2, "3 values, which make no 2 equal rows"},
          {{:choice, {:each, [[1]]}}, -1, "a count"},
          {{:choice, {:each, [[1], damaged]}}, 2, "damaged, in the draw at position 1"},
          {{:weighted, {:each, [[a: 1], [b: -1]]}}, 2, "0 or more#{at.(1)}{:b, -1}"},
          {{:weighted, {:each, [[a: 1], [b: 0]]}}, 2, "above 0#{at.(1)}[b: 0]"}
        ] do
      rng = Generator.new(:xorshift128plus, [1, 2])
      foreign = {%{type: :in_place, bits: 64, next: &{Generator.next(rng), &1}}, nil}
      assert message(fn -> Generator.list(rng, dist, count) end) =~ text
      assert message(fn -> Generator.binary(rng, dist, count) end) =~ text
      assert message(fn -> Xorshift.list_s(dist, count, foreign) end) =~ text
      assert Generator.next(rng) == 3
    end
  end

  # A term that is made of the tags and the types of parameters, in any arrangement.
  defp jumble(0) do
    numbers = [0, 1, 2, -1, 0.5, 2 ** 70, :neg_infinity]
    one_of(numbers ++ [:a, [], "", "ab", <<1::9>>, %{a: 1}, 1..2])
  end

  defp jumble(depth) do
    inner = fn -> jumble(between(0, depth - 1)) end
    type = one_of([:u8, :u8, {:s, 16}, :f32, :f16, {1, 2}])
    binary = one_of(["", "a", "ab", "abcd", <<0, 0>>, <<1::9>>, {:slice, "ab"}, {:slice, 1}, [1]])

    case between(1, 9) do
      1 -> {one_of([:each, :packed]), type, binary}
      2 -> {one_of([:each, :factor, :weighted, :xorshift_factor]), inner.()}
      3 -> {:each, [inner.(), inner.()]}
      4 -> {:weighted, {1, 2}, binary}
      5 -> [inner.() | inner.()]
      6 -> [{inner.(), inner.()}]
      _ -> for _ <- 1..between(1, 2), do: inner.()
    end
  end

  test "any arrangement of these forms is drawn from, or clearly refused, on every kind of state alike" do
    seed_choices(6)
    names = [:categorical, :softmax, :dirichlet, :choice, :weighted, :xorshift_position]

    outcomes =
      for _ <- 1..6000 do
        {first, second, count} = {jumble(3), jumble(3), one_of([0, 1, 2, 2])}

        pairs = [
          {:multinomial, 3, first},
          {:multivariate_normal, first, second},
          {:normal, first, 1}
        ]

        dist = one_of(pairs ++ for(name <- names, do: {name, first}))

        call =
          one_of([
            &Xorshift.draw_s(dist, &1),
            &Xorshift.list_s(dist, count, &1),
            &Xorshift.binary_s(dist, count, &1)
          ])

        [native, foreign] =
          for state <- [Xorshift.seed_s(:exsss, 1), :rand.seed_s(:exrop, 1)] do
            try do
              is_tuple(call.(state))
            rescue
              error in ArgumentError ->
                if error.message =~ ~r/expected|damaged/, do: false, else: {dist, error}
            end
          end

        assert {dist, count, native} == {dist, count, foreign} and is_boolean(native),
               inspect({dist, count, native, foreign})

        native
      end

    assert Enum.count(outcomes, & &1) > 300
  end

  test "the limits hold for each row, and for all of them" do
    rng = Generator.new(1)
    wide = :binary.copy(<<1>>, 1_000_001)
    means = {:each, :u8, :binary.copy(<<1>>, 50_000_001)}

    for {dist, count, text} <- [
          {{:dirichlet, {:each, :u8, wide}}, 1, "components in a row"},
          {{:dirichlet, {:each, [[1, 1], {:packed, :u8, wide}]}}, 2, "in the draw at position 1"},
          {{:choice, means}, 50_000_001, "list elements"}
        ] do
      assert message(fn -> Generator.list(rng, dist, count) end) =~ ~r/SystemLimitError.*#{text}/s
    end
  end

  test "where there is one draw or one collection, `each` is refused and is never items" do
    rng = Generator.new(1)

    for each <- [{:each, [[1, 2]]}, {:each, :u8, "ab"}],
        state <- [Xorshift.seed_s(:exsss, 1), :rand.seed_s(:exrop, 1)] do
      for name <- [:choice, :weighted, :categorical, :dirichlet],
          call <- [
            &Generator.draw(rng, &1),
            &Xorshift.draw_s(&1, state),
            &Xorshift.stream_s(&1, state)
          ] do
        assert message(fn -> call.({name, each}) end) =~ "only list and binary take a value"
      end

      for items <- [each, {:weighted, each}],
          call <- [&Xorshift.choice_s(&1, state), &Xorshift.take_s(1, &1, state)] do
        assert message(fn -> call.(items) end) =~ "only list and binary take a value"
      end

      for call <- [&Xorshift.shuffle/1, &Xorshift.weighted/1, &Xorshift.reservoir(&1, 1)],
          do: assert(message(fn -> call.(each) end) =~ "only list and binary take a value")
    end

    for items <- [{:each, :all, :none}, {:each, :every}, {:each, 1}],
        do: assert(Generator.choice(rng, items) in Tuple.to_list(items))
  end
end
