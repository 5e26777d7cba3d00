defmodule Xorshift.AnyTerm do
  @moduledoc "Calls every exported function with good arguments, damaged ones and unrelated ones."
  import Xorshift.Cases
  alias Xorshift.Generator

  # `xorshift_error` and the modules that load the library are left out: they report errors.
  @public [
    :xorshift,
    :xorshift_generator,
    Xorshift,
    Generator,
    :xorshift_plugin,
    :xorshift_as_rand
  ]
  @inner [:xorshift_nif, :xorshift_state, :xorshift_rand_compat, :xorshift_check] ++
           [:xorshift_key, :xorshift_text]
  @generated [:module_info, :__info__, :__struct__]
  # Only the VM calls this tracer's callback, and its five arguments have too many combinations.
  @left_out [:trace | @generated]

  @doc "Returns the calls that ended badly, and the functions that never gave a value."
  def run(seed, calls) do
    seed_choices(seed)
    choices = Process.get(:rand_seed)

    {outcomes, _} =
      for module <- @public ++ @inner,
          {name, arity} <- module.module_info(:exports),
          name not in @left_out do
        {module, name, arity}
      end
      |> Enum.map_reduce(choices, &try_function(&1, calls, &2))

    List.flatten(outcomes)
  end

  # First finds the kinds of argument that the function takes, and then damages such arguments.
  defp try_function({module, name, arity} = function, calls, choices) do
    Process.put(:rand_seed, choices)
    rng = Generator.new(one_of(algorithms()), 1)
    pools = good_terms(rng) ++ own_terms(name, rng)

    signatures =
      Enum.reduce(1..arity//1, [[]], fn _, all ->
        for rest <- all, pool <- pools, do: [pool | rest]
      end)
      |> Enum.filter(fn pools -> attempt(module, name, Enum.map(pools, &hd/1), rng) == :value end)

    problems =
      for _ <- 1..calls, signatures != [], reduce: [] do
        problems ->
          args = Enum.map(one_of(signatures), &maybe_damaged(one_of(&1), pools))
          slot = if arity < 3 and :rand.uniform(4) == 1, do: damaged(one_of(hd(pools)))

          case if(endless?(name, args), do: :value, else: attempt(module, name, args, rng, slot)) do
            clear when clear in [:value, :error] ->
              problems

            problem ->
              [inspect({module, name, args, problem}, limit: 20, structs: false) | problems]
          end
      end

    {if(signatures == [], do: [{:no_value, function}], else: Enum.take(problems, 2)),
     Process.get(:rand_seed)}
  end

  # A reservoir reads all of its input, however long that is.
  defp endless?(name, args), do: name in [:reservoir, :reservoir_s] and Enum.any?(args, &long?/1)

  defp long?(%{first: first, last: last}) when abs(first) + abs(last) > 10_000, do: true
  defp long?(range) when abs(elem(range, 1)) + abs(elem(range, 2)) > 10_000, do: true
  defp long?(_), do: false

  defp attempt(module, name, args, rng, slot \\ nil) do
    choices = Process.put(:rand_seed, slot || Generator.to_state(rng))
    before = Generator.export(rng)

    try do
      apply(module, name, args)
      :value
    catch
      :error, reason ->
        cond do
          not clear?(module, reason, __STACKTRACE__) ->
            {reason, __STACKTRACE__ |> List.first() |> Tuple.delete_at(2)}

          Generator.export(rng) != before ->
            :moved

          true ->
            :error
        end
    after
      Process.put(:rand_seed, choices)
    end
  end

  defp clear?(module, {:xorshift, reason, _text, _got}, _stack),
    do: module in @inner and reason != :internal_error

  defp clear?(_module, %ArgumentError{message: "expected " <> _}, _stack), do: true

  # What `:rand` raises for an algorithm that has no jump.
  defp clear?(_module, :not_implemented, _stack), do: true

  defp clear?(_module, reason, stack),
    do:
      reason != :internal_error and
        is_map_key(:xorshift_error.format_error(reason, stack), :general)

  # Arguments that only one function takes. They are kept apart, because each general kind of
  # argument lengthens the search for what a function accepts.
  defp own_terms(:retry, rng), do: [[:next, :uniform, :export], [[rng.resource]]]
  defp own_terms(:with_seed, _), do: [[&Xorshift.uniform/0]]
  defp own_terms(:thunk, _), do: [[&Xorshift.uniform/0]]
  defp own_terms(:factor, _), do: [[[[4, 2], [2, 1]], [[1.5]]]]
  defp own_terms(_, _), do: []

  defp good_terms(rng) do
    fresh =
      for algorithm <- Enum.uniq(plugins() ++ algorithms()) ++ [:exrop],
          do: Xorshift.seed_s(algorithm, 1)

    states = Enum.map(fresh, &elem(:rand.uniform_s(&1), 1)) ++ fresh ++ [Generator.as_rand(rng)]
    pairs = [a: 1, b: 2.5]

    [
      states,
      [Generator.as_rand(rng)],
      [rng],
      [rng.resource],
      Enum.map(states, &elem(&1, 1)),
      Enum.flat_map(states, &[Xorshift.export_seed_s(&1), :rand.export_seed_s(&1)]),
      algorithms(),
      Enum.map(algorithms(), &Generator.export_text(Generator.new(&1, 1))),
      [
        {:float, 0, 1},
        Xorshift.weighted(pairs),
        1..6,
        {:choice, MapSet.new(pairs)},
        {:choice, Map.new(pairs)} | dists() ++ big_dists()
      ],
      [3, 0, 1, 300],
      [pairs, {:weighted, pairs}, MapSet.new(pairs), Map.new(pairs)],
      [{:integer, 1, 9}, 9..1//-2],
      [Xorshift.weighted(pairs), {:a, [1, "b"]}],
      [[1 | 2]],
      ["seed", {1, 2, 3}, [1, 2]],
      [[type: :f32], %{}, []],
      [:default, :f32, :s64, :u8]
    ]
  end

  defp maybe_damaged(term, pools) do
    case :rand.uniform(8) do
      n when n <= 3 -> damaged(term)
      4 -> one_of(one_of(pools))
      _ -> term
    end
  end

  # Changes one part of a term, at any depth.
  defp damaged(term) do
    case {:rand.uniform(6), term} do
      {1, _} ->
        junk()

      {2, [head | _]} ->
        [head]

      {3, [head | tail]} ->
        [damaged(head) | tail]

      {_, [head | tail]} ->
        [head | damaged(tail)]

      {2, _} when tuple_size(term) > 0 ->
        Tuple.delete_at(term, tuple_size(term) - 1)

      {_, _} when tuple_size(term) > 0 ->
        damaged_element(term, between(0, tuple_size(term) - 1))

      {2, _} when map_size(term) > 0 ->
        Map.delete(term, one_of(Enum.sort(Map.keys(term))))

      {_, _} when map_size(term) > 0 ->
        Map.update!(term, one_of(Enum.sort(Map.keys(term))), fn _ -> junk() end)

      {2, <<_, rest::binary>>} ->
        rest

      {3, _} when is_binary(term) ->
        :binary.copy(one_of([<<0>>, <<255>>]), byte_size(term))

      {2, _} when is_integer(term) ->
        term + one_of([-1, 1])

      _ ->
        junk()
    end
  end

  defp damaged_element(tuple, index), do: put_elem(tuple, index, damaged(elem(tuple, index)))

  # Counts between a thousand and the limits are missing only because they are slow.
  defp junk do
    one_of(
      [
        0,
        1,
        -1,
        2,
        17,
        2 ** 32 + 1,
        2 ** 58,
        2 ** 63,
        2 ** 64 - 1,
        2 ** 64,
        -(2 ** 63),
        Bitwise.bsl(1, 5000)
      ] ++
        [
          -Bitwise.bsl(1, 5000),
          0.0,
          -1.5,
          0.5,
          5.0e-324,
          1.0e-300,
          1.0e15,
          1.0e300,
          1.7976931348623157e308
        ] ++
        [nil, :exsp, :weighted, :integer, "", "text", <<1::3>>, <<1::131>>, {}, {1}, {1, 2}, %{}] ++
        [
          [],
          [0 | 0],
          [1 | :tail],
          [[]],
          List.duplicate(1, 17),
          self(),
          make_ref(),
          &Function.identity/1
        ] ++
        [:atomics.new(1, []), :ets.match_spec_compile([{:_, [], [true]}])]
    )
  end
end
