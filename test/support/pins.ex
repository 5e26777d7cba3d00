defmodule Xorshift.Pins do
  @moduledoc """
  Digests for each algorithm apart, to compare with test/fixtures/pins.eterm.

  A line there is `{Subject, Digests}`, with one digest for each of `streams/0`. A subject is
  `{dist, Dist}`, `{mix, Seed}`, `{call, Function, Arguments}`, `{items, Kind, Size}` for the picks and
  shuffles of a collection, or `{foreign, Algorithm, Function, Arguments}` for a state that only `:rand` has.
  """
  import Xorshift.Cases, only: [between: 2, one_of: 1, seed_choices: 1]
  alias Xorshift.Generator

  def streams,
    do: [:xorshift116plus, :xorshift128plus, :xorshift1024plus, :exsp, :exsss, :exs1024s]

  # A `{mix, Seed}` subject picks its calls from this list, so changing it would change the
  # digests.
  @mixed [
    :word,
    :uniform,
    :uniform_real,
    :normal,
    {:uniform, 1000},
    {:integer, 1, 20},
    {:integer, -5, 2 ** 29},
    {:integer, 0, 2 ** 70},
    {:integer, 30, 0, -3},
    {:float, -1, 3},
    {:bernoulli, 0.4},
    {:exponential, 2},
    {:exponential, 0.37},
    {:gamma, 0.5, 1},
    {:lognormal, 0, 1},
    {:poisson, 9},
    {:beta, 0.05, 3},
    {:dirichlet, [1, 2]},
    {:weighted, [{1, 1}, {2, 5}]}
  ]

  @doc "The subjects in `file` that no longer give their digest, each with the algorithm."
  def changed(file) do
    {:ok, [_ | _] = pins} = :file.consult(file)

    for {subject, digests} <- pins,
        algorithm <- Xorshift.Cases.algorithms(),
        pinned = Enum.at(digests, column(algorithm)),
        digest(subject, algorithm) != pinned,
        do: {subject, algorithm}
  end

  # An algorithm that is exported under another's name has that one's stream.
  defp column(algorithm) do
    {name, _} = Generator.export(Generator.new(algorithm, 1))
    Enum.find_index(streams(), &(&1 == algorithm)) || Enum.find_index(streams(), &(&1 == name))
  end

  @doc "Eight hexadecimal digits for what `subject` gives on `algorithm`."
  def digest(subject, algorithm) do
    results = results(subject, algorithm)
    to_charlist(Base.encode16(binary_part(:erlang.md5(bytes(results)), 0, 4)))
  end

  defp results({:dist, dist}, algorithm) do
    rng = Generator.new(algorithm, 2026)

    for call <- [
          fn -> for _ <- 1..20, do: Generator.draw(rng, dist) end,
          fn -> Generator.list(rng, dist, 150) end,
          fn -> Generator.binary(rng, dist, 5000) end,
          fn -> Generator.next(rng) end
        ] do
      try do
        call.()
      rescue
        ArgumentError -> :refused
      end
    end
  end

  defp results({:call, function, args}, algorithm) do
    rng = Generator.new(algorithm, 2026)
    [apply(Generator, function, [rng | args]), rng]
  end

  defp results({:items, kind, size}, algorithm) do
    {items, rng} = {items(kind, size), Generator.new(algorithm, size)}
    choice = if kind in [:weights, :prepared], do: items, else: {:choice, items}

    drawn = [
      for(_ <- 1..9, do: Generator.draw(rng, choice)),
      Generator.list(rng, choice, 70),
      Generator.binary(rng, choice, 70),
      Enum.take(Generator.stream(rng, choice), 9)
    ]

    counted =
      for function <- functions_for(kind), count <- [1, 4, 30, size] do
        args = if function in [:take, :reservoir], do: [items, count], else: [items]
        state_args = Enum.reverse([Generator.to_state(rng) | args])

        [
          elem(apply(Xorshift, :"#{function}_s", state_args), 0),
          apply(Generator, function, [rng | args])
        ]
      end

    [drawn, counted, rng]
  end

  # Here `algorithm` only generates the seed for the foreign algorithm.
  defp results({:foreign, foreign, function, args}, algorithm) do
    state = :rand.seed_s(foreign, Generator.next(Generator.new(algorithm, 2026)))
    {value, state} = apply(Xorshift, function, args ++ [state])
    [value, elem(:rand.uniform_s(state), 0)]
  end

  defp results({:mix, seed}, algorithm) do
    seed_choices(seed)
    calls = for _ <- 1..400, do: call(between(1, 100), one_of(@mixed))
    {values, state} = Enum.map_reduce(calls, Xorshift.seed_s(algorithm, seed), & &1.(&2))
    [values, Generator.from_state(state)]
  end

  defp items(:list, size), do: Enum.to_list(1..size)
  defp items(:tuple, size), do: List.to_tuple(items(:list, size))
  defp items(:map, size), do: Map.new(1..size, &{"key #{&1}", &1})
  defp items(:set, size), do: MapSet.new(1..size, &"key #{&1}")
  defp items(:range, size), do: (7 * size)..1//-7
  defp items(:big_range, size), do: (2 ** 70)..(2 ** 70 + size - 1)
  defp items(:dates, size), do: Date.range(~D[2000-01-01], Date.add(~D[2000-01-01], size - 1))
  defp items(:stream, size), do: Stream.map(1..size, &(&1 * &1))
  defp items(:weights, size), do: {:weighted, items(:map, size)}
  defp items(:prepared, size), do: Xorshift.weighted(items(:map, size))

  # The functions that accepted this kind of collection when its digests were recorded.
  defp functions_for(:tuple), do: [:choice]
  defp functions_for(kind) when kind in [:weights, :prepared], do: [:take]
  defp functions_for(_), do: [:choice, :take, :shuffle, :rand_shuffle, :reservoir]

  defp call(n, _) when n <= 15, do: &Xorshift.uniform_s/1
  defp call(n, _) when n <= 20, do: &:rand.uniform_s/1
  defp call(n, _) when n <= 30, do: with_argument(:uniform_s, between(1, 2 ** between(1, 70)))
  defp call(n, _) when n <= 38, do: &Xorshift.uniform_real_s/1
  defp call(n, _) when n <= 46, do: &Xorshift.normal_s/1
  defp call(n, dist) when n <= 90, do: with_argument(:draw_s, dist)
  defp call(n, dist) when n <= 92, do: then(between(0, 300), &fn s -> list(dist, &1, s) end)
  defp call(93, _), do: with_argument(:bytes_s, between(0, 60))
  defp call(94, _), do: with_argument(:shuffle_s, 1..between(1, 30))
  defp call(95, _), do: &Xorshift.take_s(3, 1..1000, &1)
  defp call(96, _), do: &{0, Xorshift.jump(&1)}
  defp call(97, _), do: move(:advance, between(-(2 ** 40), 2 ** between(1, 140)))
  defp call(98, _), do: move(:substream, between(0, 2 ** between(1, 51)))
  defp call(99, _), do: move(:derive, between(-99, 99))
  defp call(100, _), do: move(:advance, between(-20, 20))

  defp list(dist, count, state), do: Xorshift.list_s(dist, count, state)
  defp with_argument(function, argument), do: &apply(Xorshift, function, [argument, &1])
  defp move(function, argument), do: &{0, apply(Xorshift, function, [argument, &1])}

  @doc "A result as bytes that are the same on every runtime. A handle stands for its next word."
  def bytes(%Generator{} = rng), do: <<Generator.next(rng)::64>>
  def bytes(list) when is_list(list), do: Enum.map(list, &bytes/1)
  def bytes(tuple) when is_tuple(tuple), do: bytes(Tuple.to_list(tuple))
  def bytes(float) when is_float(float), do: <<float::float>>
  def bytes(other), do: "#{other},"
end
