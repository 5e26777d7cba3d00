defmodule Xorshift.EachTest do
  # Parameters that have a value for each draw. The expected values are those of single draws.
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  @types [f64: {:f, 64}, f32: {:f, 32}] ++
           for(sign <- [:s, :u], bits <- [8, 16, 32, 64], do: {:"#{sign}#{bits}", {sign, bits}})

  defp pack(values, {:f, bits}),
    do: for(v <- values, into: "", do: <<v::float-little-size(bits)>>)

  defp pack(values, {_, bits}), do: for(v <- values, into: "", do: <<v::little-size(bits)>>)

  defp holds?({:f, 64}, value), do: is_float(value)

  defp holds?({:f, 32}, value) when is_float(value),
    do: match?(<<^value::float-32>>, <<value::float-32>>)

  defp holds?({:s, bits}, value) when is_integer(value),
    do: value in -(2 ** (bits - 1))..(2 ** (bits - 1) - 1)

  defp holds?({:u, bits}, value) when is_integer(value), do: value in 0..(2 ** bits - 1)
  defp holds?(_, _), do: false

  # One of the forms that can hold these values.
  defp each(values) do
    packed =
      for {name, type} <- @types,
          Enum.all?(values, &holds?(type, &1)),
          do: {:each, one_of([name, type]), pack(values, type)}

    one_of([{:each, values}, one_of([{:each, values} | packed])])
  end

  # One distribution whose draw i is that of the i-th of `dists`.
  defp joined(dists) do
    dists
    |> Enum.map(&Tuple.to_list/1)
    |> Enum.zip_with(fn [first | _] = values ->
      may_be_shared? = Enum.all?(values, &(&1 === first))

      if may_be_shared? and (not is_number(first) or one_of([true, false])),
        do: first,
        else: each(values)
    end)
    |> List.to_tuple()
  end

  defp number?(param), do: is_number(param) or param in [:infinity, :neg_infinity]

  # The cases in groups that differ only in numbers, so that a group mixes a sampler's methods.
  defp families do
    more =
      [{:normal, -1.5, 0}, {:float, 1.0, 1.0000001}, {:bernoulli, 1}, {:exponential, 0.125}] ++
        [{:poisson, 0}, {:poisson, 12.5}, {:binomial, 40, 0.4}, {:multinomial, 500, [1, 0, 2, 5]}]

    for dist <- dists() ++ extreme_dists() ++ more,
        is_tuple(dist),
        [name | params] = Tuple.to_list(dist),
        Enum.any?(params, &number?/1),
        reduce: %{} do
      groups ->
        shape = {name, Enum.map(params, &(number?(&1) or &1))}
        Map.update(groups, shape, [dist], &[dist | &1])
    end
    |> Enum.sort()
    |> Enum.map(&elem(&1, 1))
  end

  defp in_floats(dist) do
    dist
    |> Tuple.to_list()
    |> Enum.map(&if(is_integer(&1), do: &1 / 1, else: &1))
    |> List.to_tuple()
  end

  defp succeeds?(fun) do
    fun.()
    true
  rescue
    ArgumentError -> false
  end

  # Some draws from a family. Half of the time their parameters are all floats, if they may be, since
  # no packed type holds a mixture.
  defp some_of(family, count) do
    floats = Enum.map(family, &in_floats/1)
    valid? = succeeds?(fn -> Enum.each(floats, &Generator.list(Generator.new(1), &1, 0)) end)
    family = if valid?, do: one_of([family, floats]), else: family
    for _ <- 1..count, do: one_of(family)
  end

  defp position(state), do: elem(:rand.uniform_s(state), 0)

  defp assert_as_singles(dists, state) do
    {dist, count} = {joined(dists), length(dists)}
    {expected, last} = Enum.map_reduce(dists, state, &Xorshift.draw_s/2)
    {values, next} = Xorshift.list_s(dist, count, state)
    assert {dist, values, position(next)} === {dist, expected, position(last)}

    for options <- [[], [type: :f32], [type: :s16]] do
      singles = fn -> Enum.map_reduce(dists, state, &Xorshift.binary_s(&1, 1, &2, options)) end
      bulk = fn -> Xorshift.binary_s(dist, count, state, options) end

      if succeeds?(singles) do
        {{pieces, _}, {packed, next}} = {singles.(), bulk.()}
        assert {dist, packed, position(next)} === {dist, Enum.join(pieces), position(last)}
      else
        assert_raise ArgumentError, bulk
      end
    end
  end

  test "the cases cover every distribution that has a number for a parameter" do
    assert uncovered(Enum.concat(families())) ==
             ~w(word uniform uniform_real normal choice weighted dirichlet multivariate_normal)a ++
               [:categorical, :softmax]
  end

  test "the values and the final position are those of single draws" do
    seed_choices(1)

    for family <- families(), count <- [1, between(2, 24), between(130, 300)] do
      state = Xorshift.seed_s(one_of(algorithms()), between(1, 10 ** 9))
      assert_as_singles(some_of(family, count), state)
    end
  end

  test "the same holds over many blocks of words, on a dirty scheduler" do
    seed_choices(2)
    float = &(&1 * :rand.uniform())

    for make <- [
          fn -> {:normal, float.(9), float.(2)} end,
          fn -> {:gamma, float.(3), 2} end,
          fn -> {:poisson, float.(40)} end,
          fn -> {:binomial, between(0, 10 ** between(1, 4)), float.(1)} end,
          fn -> {:hypergeometric, 900, between(0, 900), between(0, 60)} end
        ] do
      dists = for _ <- 1..20_000, do: make.()
      [bulk, single] = for _ <- 1..2, do: Generator.new(42)
      values = Generator.list(bulk, joined(dists), length(dists))
      assert values === Enum.map(dists, &Generator.draw(single, &1))
      assert Generator.export(bulk) == Generator.export(single)
    end
  end

  test "the same holds for usual parameters, which are drawn on lanes, and with one unusual among them" do
    seed_choices(5)
    number = fn -> one_of([-0.0, 0.0, 1.0e-300, -3.5, 1.0e200, :rand.normal()]) end
    scale = fn -> one_of([5.0e-324, 1.0e-30, 1.0, 1.0e50, :rand.uniform()]) end
    shape = fn -> one_of([0.11, 1.0, 1.0e9, 1 + 50 * :rand.uniform(), 0.2 + :rand.uniform()]) end

    shifted =
      for name <- [:cauchy, :laplace, :logistic, :gumbel],
          do: {fn -> {name, number.(), scale.()} end, {name, -0.0, 0.0}}

    others = [
      {fn -> {:normal, number.(), one_of([0.0, scale.()])} end, {:normal, 10 ** 30, 1}},
      {fn -> {:exponential, max(scale.(), 1.0e-300)} end, {:exponential, 1.0e-300}},
      {fn -> {:float, -scale.(), one_of([0.0, scale.()])} end, {:float, -1.0e308, 1.0e308}},
      # Half of the trials between neighbouring floats are rejected.
      {fn -> {:float, 1.0, one_of([1.0, 1.0000000000000002, 2.0])} end, {:float, 1, 1}},
      {fn -> {:bernoulli, one_of([0.0, 1.0, :rand.uniform()])} end, {:bernoulli, 1}},
      {fn -> {:lognormal, one_of([-740.0, 0.0, 2.5]), :rand.uniform()} end,
       {:lognormal, 100, 2.0e-15}},
      {fn -> {:gamma, one_of([0.001, 1.0e23, shape.()]), scale.()} end, {:gamma, 1.0e30, 1}},
      {fn -> {:beta, shape.(), shape.()} end, {:beta, 0.05, 2}},
      {fn -> {:categorical, [scale.() + 1.0e-300, 0, scale.()]} end,
       {:categorical, [1.0e308, 1.0e308, 0]}}
    ]

    for {usual, unusual} <- shifted ++ others,
        algorithm <- [:exsss, :xorshift128plus],
        dists = for(_ <- 1..9000, do: usual.()),
        dists <- [dists, Enum.take(dists, 1500) ++ [unusual]] do
      [name | params] = dists |> Enum.map(&Tuple.to_list/1) |> Enum.zip_with(& &1)
      dist = List.to_tuple([hd(name) | Enum.map(params, &{:each, &1})])
      [bulk, single] = for _ <- 1..2, do: Generator.new(algorithm, 42)
      bytes = &:erlang.term_to_binary({&1, Generator.export(&2)})

      same? =
        bytes.(Generator.list(bulk, dist, length(dists)), bulk) ==
          bytes.(Enum.map(dists, &Generator.draw(single, &1)), single)

      assert same?, "#{inspect(unusual)}, #{length(dists)} draws on #{algorithm}"
    end
  end

  test "a parameter outside its domain is refused among usual ones too" do
    {infinity, nan} = {<<0x7FF0000000000000::64-little>>, <<0x7FF8000000000000::64-little>>}
    names = ~w(normal float lognormal gamma beta cauchy laplace logistic gumbel)a

    for bad <- [infinity, nan, <<-1.0::float-little>>],
        each = {:each, :f64, pack(List.duplicate(0.5, 2000), {:f, 64}) <> bad},
        firsts = for(name <- names, bad in [infinity, nan], do: {name, each, 1}),
        dist <-
          [{:exponential, each}, {:bernoulli, each} | firsts] ++
            for(name <- names, do: {name, 0.25, each}) do
      assert message(fn -> Generator.binary(Generator.new(1), dist, 2001) end) =~ "position 2000"
    end
  end

  test "the same holds on algorithms that only rand has" do
    seed_choices(3)

    for family <- families() do
      state = :rand.seed_s(one_of([:exrop, :exs1024]), between(1, 10 ** 9))
      assert_as_singles(some_of(family, between(1, 20)), state)
    end

    # A binary this long is passed on in another form.
    means = Enum.to_list(-4200..4200)
    state = :rand.seed_s(:exrop, 1)
    dist = {:normal, {:each, :s64, pack(means, {:s, 64})}, 2}

    assert Xorshift.list_s(dist, 8401, state) ==
             Enum.map_reduce(means, state, &:rand.normal_s(&1, 2, &2))
  end

  test "integers of any size may be parameters and values" do
    seed_choices(4)

    for state <- [Xorshift.seed_s(:exsss, 1), :rand.seed_s(:exrop, 1)],
        family <- [
          [{:uniform, 6}, {:uniform, 2 ** 64 - 1}],
          [{:uniform, 6}, {:uniform, 3 ** 200}],
          [{:integer, 1, 6}, {:integer, -(10 ** 30), 10 ** 30}],
          [{:normal, 10 ** 20, 1}, {:normal, 10 ** 20, 10 ** 30}]
        ],
        _ <- 1..4 do
      assert_as_singles(family ++ for(_ <- 1..30, do: one_of(family)), state)
    end
  end

  test "a handle, its rand state, the process's state and a handler in place all agree" do
    # The first draws read no words.
    means = [0, 0, 0, 0, 0, 0, 0] ++ Enum.to_list(1..600)
    {dist, new} = {{:poisson, {:each, means}}, fn -> Generator.new(:xorshift128plus, 7) end}
    model = new.()
    expected = Enum.map(means, &Generator.draw(model, {:poisson, &1}))
    in_place = &{%{type: :in_place, bits: 64, next: fn nil -> {Generator.next(&1), nil} end}, nil}

    for list <- [
          &Generator.list(&1, dist, 607),
          &elem(Xorshift.list_s(dist, 607, Generator.as_rand(&1)), 0),
          &elem(Xorshift.list_s(dist, 607, in_place.(&1)), 0)
        ] do
      rng = new.()
      assert list.(rng) == expected
      assert Generator.export(rng) == Generator.export(model)
    end

    Xorshift.seed(:xorshift128plus, 7)
    assert Xorshift.list(dist, 607) == expected
    assert Xorshift.export_seed() == Generator.export(model)
  end

  test "an f32 stays below the upper bound of its own draw" do
    # Half of the values would round up to their bound, which is inside the other draws' range.
    los = Enum.map(1..500, &(&1 + 2 ** 23 / 1))
    dist = {:float, {:each, los}, {:each, Enum.map(los, &(&1 + 1))}}
    assert Generator.binary(Generator.new(1), dist, 500, type: :f32) == pack(los, {:f, 32})
  end

  test "a packed infinity is an infinite bound, and a binary may start in mid-byte" do
    <<_::3, his::binary>> = <<0::3, 1.0::float-32-little, 0x7F800000::32-little>>

    [packed, listed] =
      for each <- [{:each, :f32, his}, {:each, [1, :infinity]}],
          do: Generator.list(Generator.new(1), {:truncated_normal, 0, 1, 0, each}, 2)

    assert packed == listed
  end

  test "no values give no draws" do
    for state <- [Xorshift.seed_s(:exsss, 1), :rand.seed_s(:exrop, 1)] do
      assert Xorshift.list_s({:poisson, {:each, []}}, 0, state) == {[], state}
      assert Xorshift.binary_s({:poisson, {:each, :f32, ""}}, 0, state) == {"", state}
    end
  end

  test "an error names the parameter and the position, and the generator stays" do
    late = List.duplicate(1, 9999) ++ [-1]
    nan = <<1.0::float-little, 0x7FF8000000000000::64-little>>

    for {dist, count, text} <- [
          {{:beta, 1, {:each, [1, 2]}}, 3,
           "b in {:beta, a, b} to have one value for each of the 3 draws, but it has 2"},
          {{:beta, {:each, [1, 2]}, 1}, 1, "a in {:beta, a, b} to have one value for each"},
          {{:poisson, {:each, :u16, <<1, 2>>}}, 2, "but it has 1,"},
          {{:poisson, {:each, :u16, <<1, 2, 3>>}}, 1, "but it has 1 and a part of another value"},
          {{:poisson, {:each, {:f, 16}, <<1, 2>>}}, 1,
           "type of mean in {:poisson, mean} to be :f64 or"},
          {{:poisson, {:each, :u8, :binary.copy("a", 70_000)}}, 1, ~s{has 70000, got: "aaa}},
          {{:poisson, {:each, [1 | 2]}}, 1, "with a proper list"},
          {{:poisson, {:each, 1..2}}, 2, "with a proper list"},
          {{:poisson, {:each, :u8, [1]}}, 1, "with a binary"},
          {{:gamma, 1, {:each, late}}, 10_000,
           "scale in {:gamma, shape, scale} to be a number of 0 or more, in the draw at position 9999 (from 0), got: -1"},
          {{:poisson, {:each, :s8, <<1, 2, -3>>}}, 3, "position 2 (from 0), got: -3"},
          {{:normal, {:each, :f64, nan}, 1}, 2, "position 1 (from 0), got: :nan"},
          {{:truncated_normal, 0, 1, {:each, :f32, <<0x7F800000::32-little>>}, :infinity}, 1,
           "position 0 (from 0), got: :infinity"},
          {{:normal, {:each, [1, "2"]}, 1}, 2, ~s{position 1 (from 0), got: "2"}},
          {{:uniform, {:each, [6, 2 ** 62, 0]}}, 3, "position 2 (from 0), got: 0"},
          {{:binomial, {:each, [1, 2.0]}, 0.5}, 2, "an integer from 0 to"},
          {{:float, {:each, [0, 3]}, 2}, 2,
           "hi in {:float, lo, hi} to be a number of lo or more, in the draw at position 1"},
          {{:sphere, {:each, [2, 0]}}, 2, "position 1 (from 0), got: 0"}
        ] do
      rng = Generator.new(:xorshift128plus, [1, 2])
      foreign = {%{type: :in_place, bits: 64, next: &{Generator.next(rng), &1}}, nil}
      assert message(fn -> Generator.list(rng, dist, count) end) =~ text
      assert message(fn -> Xorshift.list_s(dist, count, foreign) end) =~ text
      assert message(fn -> Generator.binary(rng, dist, count) end) =~ text
      assert Generator.next(rng) == 3
    end
  end

  test "a value that overflows in a late draw leaves the generator where it was" do
    rng = Generator.new(:xorshift128plus, [1, 2])
    dist = {:lognormal, {:each, List.duplicate(0, 999) ++ [800]}, 1}
    assert message(fn -> Generator.list(rng, dist, 1000) end) =~ "not finite"
    assert Generator.next(rng) == 3
  end

  test "the limits count all the draws of a call" do
    rng = Generator.new(1)

    for {call, text} <- [
          {&Generator.list(&1, {:sphere, {:each, List.duplicate(10 ** 6, 51)}}, 51),
           "list elements"},
          {&Generator.binary(&1, {:ball, {:each, List.duplicate(10 ** 6, 537)}}, 537), "4 GiB"},
          {&Generator.list(&1, {:sphere, {:each, [3, 10 ** 6 + 1]}}, 2), "position 1"}
        ] do
      assert message(fn -> call.(rng) end) =~ ~r/SystemLimitError.*#{text}/s
    end
  end

  test "the other functions refuse it" do
    {rng, one} = {Generator.new(1), {:each, [2]}}

    for state <- [Xorshift.seed_s(:exsss, 1), :rand.seed_s(:exrop, 1)],
        dist <- [{:poisson, one}, {:normal, 0, one}, {:integer, 1, one}, {:uniform, one}],
        call <- [
          fn -> Generator.draw(rng, dist) end,
          fn -> Generator.stream(rng, dist) end,
          fn -> Xorshift.draw_s(dist, state) end,
          fn -> Xorshift.stream_s(dist, state) end
        ] do
      assert message(call) =~ "only list and binary take a value for each draw"
    end
  end

  test "items that start with the atom are still items" do
    prepared = Xorshift.weighted([{:each, 1}, {[1], 1}])

    for state <- [Xorshift.seed_s(:exsss, 1), :rand.seed_s(:exrop, 1)],
        dist <- [{:choice, [:each, [1]]}, prepared] do
      {values, _} = Xorshift.list_s(dist, 50, state)
      assert MapSet.new(values) == MapSet.new([:each, [1]])
      assert Enum.take(Xorshift.stream_s(dist, state), 50) == values
    end
  end
end
