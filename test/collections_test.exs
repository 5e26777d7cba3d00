defmodule Xorshift.CollectionsTest do
  # Every function that takes a collection gives the same result for any kind of collection as for
  # the list of its items.
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.{Generator, Once}

  @pairs for i <- 1..40, do: {i, i}

  # Functions, since some kinds can be read only once.
  defp kinds do
    dates = Date.range(~D[2024-03-01], ~D[2024-01-01], -2)

    [
      {:erlang, fn -> List.to_tuple(@pairs) end, @pairs},
      {:erlang, fn -> Map.new(@pairs) end, @pairs},
      {:erlang, fn -> {:integer, 10, 20} end, Enum.to_list(10..20)},
      {:erlang, fn -> {:integer, 2 ** 70, 0, -(2 ** 67)} end,
       Enum.to_list((2 ** 70)..0//-(2 ** 67))},
      {:erlang, fn -> {:integer, :float, 20} end, [:integer, :float, 20]},
      {:erlang, fn -> {:weighted, :or, :not} end, [:weighted, :or, :not]},
      {:elixir, fn -> 9..-9//-3 end, Enum.to_list(9..-9//-3)},
      {:elixir, fn -> {:integer, 1..9} end, Enum.to_list(1..9)},
      {:elixir, fn -> MapSet.new(@pairs) end, @pairs},
      {:elixir, fn -> dates end, Enum.to_list(dates)},
      {:elixir, fn -> Stream.concat([[:integer, 1, 9]]) end, [:integer, 1, 9]},
      {:elixir, fn -> Once.new(@pairs) end, @pairs},
      {:elixir,
       fn -> then(Once.new(@pairs), &fn acc, fun -> Enumerable.reduce(&1, acc, fun) end) end,
       @pairs}
    ]
  end

  defp calls(:erlang, items) do
    [
      choice: [items.()],
      draw: [{:choice, items.()}],
      list: [{:choice, items.()}, 30],
      binary: [{:choice, items.()}, 30],
      take: [items.(), 5],
      take: [items.(), 99],
      shuffle: [items.()],
      rand_shuffle: [items.()]
    ]
  end

  defp calls(:elixir, items),
    do: calls(:erlang, items) ++ [reservoir: [items.(), 5], stream: [{:choice, items.()}]]

  defp ways(:erlang),
    do: [{:xorshift_generator, :handle}, {:xorshift, :state}, {:xorshift, :process}]

  defp ways(:elixir),
    do: [{Generator, :handle}, {Xorshift, :state}, {Xorshift, :process}, {Xorshift, :foreign}]

  # The result, and the float that follows it.
  defp outcome({module, :handle}, name, args) do
    rng = Generator.new(7)
    {read(apply(module, name, [rng | args])), Generator.uniform(rng)}
  end

  defp outcome({module, :process}, name, args) do
    Xorshift.seed(:default, 7)
    {read(apply(module, name, count_first(name, args))), Xorshift.uniform()}
  end

  defp outcome({module, kind}, name, args) do
    state = Xorshift.seed_s(if(kind == :foreign, do: :exrop, else: :default), 7)

    case apply(module, :"#{name}_s", count_first(name, args) ++ [state]) do
      {value, state} -> {value, elem(:rand.uniform_s(state), 0)}
      stream -> read(stream)
    end
  end

  defp count_first(name, args),
    do: if(name in [:take, :reservoir], do: Enum.reverse(args), else: args)

  defp read(result), do: if(is_function(result), do: Enum.take(result, 30), else: result)

  test "every function takes every kind of collection, and reads it once" do
    for {origin, items, listed} <- kinds(),
        language <- Enum.uniq([origin, :elixir]),
        way <- ways(language) do
      for {{name, args}, {_, plain}} <-
            Enum.zip(calls(language, items), calls(language, fn -> listed end)) do
        assert {way, name, outcome(way, name, args)} == {way, name, outcome(way, name, plain)}
      end
    end
  end

  test "weights mean the same in choice, {choice, _} and take, in every form" do
    forms = [
      {:erlang, fn -> {:weighted, @pairs} end},
      {:erlang, fn -> {:weighted, Map.new(@pairs)} end},
      {:erlang, fn -> Xorshift.weighted(@pairs) end},
      {:erlang, fn -> :xorshift.weighted(List.to_tuple(@pairs)) end},
      {:erlang, fn -> Xorshift.weighted(Once.new(@pairs)) end},
      {:elixir, fn -> {:weighted, MapSet.new(@pairs)} end},
      {:elixir, fn -> {:weighted, Once.new(@pairs)} end}
    ]

    weights = {:weighted, @pairs}

    for {origin, items} <- forms,
        language <- Enum.uniq([origin, :elixir]),
        way <- ways(language),
        {name, args} <- calls(language, items) do
      case {name, args} do
        {:choice, _} ->
          assert outcome(way, name, args) == outcome(way, :draw, [weights])

        {:shuffle, _} ->
          assert message(fn -> outcome(way, name, args) end) =~ "take orders by weight"

        {name, _} when name in [:rand_shuffle, :reservoir] ->
          assert message(fn -> outcome(way, name, args) end) =~ "without weights"

        {_, [_ | rest]} ->
          assert outcome(way, name, args) == outcome(way, name, [weights | rest])
      end
    end
  end

  test "an empty collection has nothing to take or to shuffle" do
    for items <- [[], {}, %{}, MapSet.new(), 1..0//1, Stream.concat([])],
        way <- ways(:elixir),
        {name, args} <- calls(:elixir, fn -> items end) do
      if name in [:take, :shuffle, :rand_shuffle, :reservoir],
        do: assert({[], _} = outcome(way, name, args)),
        else: assert(message(fn -> outcome(way, name, args) end) =~ "not empty")
    end
  end

  @tag :linux
  test "lines that are piped in reach a reservoir" do
    code = ~s[IO.inspect(length(Xorshift.reservoir(3, File.stream!("/dev/fd/3"))))]
    script = ~s[seq 9 | elixir -pa "$0" -e '#{code}' 3<&0 </dev/null]
    assert System.cmd("sh", ["-c", script, to_string(Xorshift.VM.ebin(:xorshift))]) == {"3\n", 0}
  end

  test "`take` and `reservoir` have the collection and the count in either order" do
    state = Xorshift.seed_s(:default, 1)

    for items <- [1..49, ~w(a b c d)a, {1, 2, 3}, Stream.map(1..9, & &1)],
        {name, name_s} <- [take: :take_s, reservoir: :reservoir_s] do
      {expected, moved} = apply(Xorshift, name_s, [2, items, state])

      for args <- [[items, 2], [2, items]] do
        assert apply(Xorshift, name_s, args ++ [state]) == {expected, moved}
        Xorshift.seed(state)
        assert {apply(Xorshift, name, args), Process.get(:rand_seed)} == {expected, moved}

        assert apply(Xorshift.Generator, name, [Xorshift.Generator.from_state(state) | args]) ==
                 expected
      end

      for args <- [[items, -1], [-1, items], [items, 1.0], [1.0, items]] do
        assert Xorshift.Cases.message(fn -> apply(Xorshift, name, args) end) =~ "expected a count"
      end
    end
  end
end
