defmodule Bench.Rows do
  @moduledoc """
  Draws from bare weights and logits, and a walk whose steps have a covariance, against loops over
  `:rand` and against NumPy.
  """
  use Bench.Race
  alias Bench.Python
  alias Xorshift.Generator

  @doc "Runs the rows whose name contains `only`."
  @spec run(String.t()) :: :ok
  def run(only \\ "") do
    path = "on the #{Xorshift.vector_path()} path"
    Race.report("Weights and factors as lists, #{path}", picks() ++ walks(), only)

    Python.with_package(
      "numpy",
      &Race.report("Packed weights and logits, #{path}", packed(&1), only)
    )
  end

  defp picks do
    g = Generator.new(42)
    [weights | _] = rows = Enum.chunk_every(Generator.list(g, :uniform, 3000 * 6), 6)
    {pairs, sum} = {Enum.map(rows, &Enum.zip(~w(a b c d e f)a, &1)), "a cumulative sum"}

    [
      {"3,000 rows of 6 weights", sum,
       repeat_on({g, r}, {g, rows}, do: Generator.list(g, {:categorical, {:each, r}}, 3000)),
       repeat_on(r, rows, do: Enum.map(r, &position/1))},
      {"one draw from 6 weights, from a handle", sum,
       repeat_on({g, w}, {g, weights}, do: Generator.draw(g, {:categorical, w})),
       repeat_on(w, weights, do: position(w))},
      {"one draw from 6 weights, from the process", sum,
       repeat_on(w, weights, do: Xorshift.draw({:categorical, w})),
       repeat_on(w, weights, do: position(w))},
      {"3,000 rows of 6 weighted pairs", "a loop of `draw`",
       repeat_on({g, r}, {g, pairs}, do: Generator.list(g, {:weighted, {:each, r}}, 3000)),
       repeat_on({g, r}, {g, pairs}, do: Enum.map(r, &Generator.draw(g, {:weighted, &1})))},
      {"3,000 rows of 6 items", "`Enum.random/1` for each",
       repeat_on({g, r}, {g, rows}, do: Generator.list(g, {:choice, {:each, r}}, 3000)),
       repeat_on(r, rows, do: Enum.map(r, fn row -> Enum.random(row) end))}
    ]
  end

  defp position(weights), do: position(weights, :rand.uniform() * :lists.sum(weights), 0)

  defp position([weight | [_ | _] = rest], left, i) when left >= weight,
    do: position(rest, left - weight, i + 1)

  defp position(_, _, i), do: i

  # The covariance of neighbours is 1/2, and their variance 1, so its factor is a lower triangle.
  # The peer leaves out the zeros above the diagonal.
  defp walks do
    for size <- [4, 25] do
      {g, start} = {Generator.new(42), List.duplicate(0.0, size)}
      factor = Xorshift.factor(for i <- 1..size, do: for(j <- 1..size, do: 0.5 ** abs(i - j)))

      triangle =
        for i <- 1..size do
          for j <- 1..i, do: 0.5 ** (i - j) * if(j == 1, do: 1.0, else: :math.sqrt(0.75))
        end

      {"a step of a walk in #{size} dimensions", "`:rand` and a factor by hand",
       repeat({g, f, x}, {g, factor, start},
         do: {g, f, Generator.draw(g, {:multivariate_normal, x, f})}
       ), repeat({t, x}, {triangle, start}, do: {t, step(x, t, for(_ <- x, do: :rand.normal()))})}
    end
  end

  defp step([x | xs], [row | rows], normals), do: [dot(row, normals, x) | step(xs, rows, normals)]
  defp step([], [], _), do: []

  defp dot([a | as], [b | bs], sum) when is_float(a) and is_float(b) and is_float(sum),
    do: dot(as, bs, sum + a * b)

  defp dot([], _, sum), do: sum

  defp packed(port) do
    g = Generator.new(42)
    Python.define(port, "rows", "g.random((10000, 8))")
    Python.define(port, "p", "g.dirichlet(numpy.ones(10000))")
    Python.define(port, "logits", "3 * g.standard_normal(50000, dtype='f4')")

    rows = {:categorical, {:each, :f64, Generator.binary(g, :uniform, 10_000 * 8)}}
    weights = {:categorical, {:packed, :f64, Generator.binary(g, {:exponential, 1}, 10_000)}}
    logits = {:softmax, {:packed, :f32, Generator.binary(g, {:normal, 0, 9}, 50_000, type: :f32)}}
    many = &repeat_on({g, d}, {g, &1}, do: Generator.binary(g, d, 10_000))
    one = repeat_on({g, d}, {g, logits}, do: Generator.draw(g, d))

    for {work, ours, peer, call} <- [
          {"10,000 rows of 8 weights", many.(rows), "`cumsum` and `argmax`",
           "((c := rows.cumsum(1)) > g.random((10000, 1)) * c[:, -1:]).argmax(1)"},
          {"10,000 draws from 10,000 weights", many.(weights), "`choice` with `p`",
           "g.choice(10000, 10000, p=p)"},
          {"one draw from 50,000 `f32` logits", one, "`exp` and `choice`",
           "g.choice(50000, p=(e := numpy.exp(logits - logits.max())) / e.sum())"},
          {"one draw from 50,000 `f32` logits", one, "Gumbel `argmax`",
           "(logits + g.gumbel(size=50000)).argmax()"}
        ],
        do: {work, "NumPy's #{peer}", ours, Python.runner(port, call)}
  end
end
