defmodule Bench.Singles do
  @moduledoc "Single values of distributions, and long moves, against the `:rand` code on `exsss`."
  use Bench.Race
  alias Xorshift.Generator

  @doc "Runs the rows whose name contains `only`."
  @spec run(String.t()) :: :ok
  def run(only \\ "") do
    Race.report("One value at a time", handles() ++ states() ++ moves(), only)
    Race.report("The fast paths in Erlang, against their originals in Rust", fast_paths(), only)
  end

  @spec fast_paths :: [Race.row()]
  defp fast_paths do
    s = state()

    [
      race_s(:xorshift.uniform_s(s), :xorshift_nif.draw(s, :uniform)),
      race_s(:xorshift.uniform_s(20, s), :xorshift_nif.draw(s, {:uniform, 20})),
      race_s(:xorshift.uniform_real_s(s), :xorshift_nif.draw(s, :uniform_real)),
      race_s(:xorshift.normal_s(s), :xorshift_nif.draw(s, :normal)),
      race_s(
        :xorshift.draw_s({:integer, 1, 20}, s),
        :xorshift_nif.draw(s, {:integer, 1, 20})
      ),
      race_s(
        :xorshift.draw_s({:bernoulli, 0.3}, s),
        :xorshift_nif.draw(s, {:bernoulli, 0.3})
      ),
      race_s(:xorshift.draw_s({:exponential, 2}, s), :xorshift_nif.draw(s, {:exponential, 2}))
    ]
  end

  @spec handles :: [Race.row()]
  defp handles do
    draw = &repeat({g, d} = both, {handle(), &1}, do: second(Generator.draw(g, d), both))
    take = &repeat_on(s, &1, do: Enum.take(s, 1000))

    [
      {"`Generator.draw`, exponential", "`log` of `uniform_real`", draw.({:exponential, 2.0}),
       repeat(r, 2.0, do: second(-:math.log(:rand.uniform_real()) / r, r))},
      {"`Generator.draw`, lognormal", "`exp` of `normal`", draw.({:lognormal, 0.5, 0.5}),
       repeat(v, 0.25, do: second(:math.exp(:rand.normal(0.5, v)), v))},
      {"`Generator.draw`, `1..20`", "`:rand.uniform/1`", draw.(1..20),
       repeat(_, nil, do: :rand.uniform(20))},
      {"`Generator.draw`, Bernoulli", "`:rand.uniform() < p`", draw.({:bernoulli, 0.3}),
       repeat(p, 0.3, do: second(:rand.uniform() < p, p))},
      {"`Generator.stream`, 1,000 floats", "`Stream.repeatedly/1`",
       take.(Generator.stream(handle(), :uniform)), take.(Stream.repeatedly(&:rand.uniform/0))}
    ]
  end

  @spec states :: [Race.row()]
  defp states do
    draw = &repeat(s, &1, do: elem(Xorshift.draw_s({:exponential, 2.0}, s), 1))

    mixed =
      &repeat(s, &1,
        do: elem(Xorshift.uniform_s(elem(Xorshift.draw_s({:exponential, 2.0}, s), 1)), 1)
      )

    range = &repeat(s, &1, do: elem(Xorshift.draw_s(1..20, s), 1))
    lognormal = &repeat(s, &1, do: elem(Xorshift.draw_s({:lognormal, 0.5, 0.5}, s), 1))

    for {work, peer, ours, theirs} <- [
          {"exponential", "`log` of `uniform_real_s`", draw,
           repeat(s, state(), do: elem(exponential(s), 1))},
          {"in turn with `uniform_s`", "the same on `:rand`", mixed,
           repeat(s, state(), do: elem(:rand.uniform_s(elem(exponential(s), 1)), 1))},
          {"`1..20`", "`:rand.uniform_s/2`", range, die()},
          {"lognormal", "`exp` of `normal_s`", lognormal,
           repeat(s, state(), do: elem(lognormal(s), 1))}
        ],
        {name, algorithm} <- [{"`exsss`", :exsss}, {"plug-in", :xorshift116starstar}],
        do: {"`draw_s`, #{work}, #{name}", peer, ours.(state(algorithm)), theirs}
  end

  @spec moves :: [Race.row()]
  defp moves do
    jump = &repeat(s, state(&1), do: :rand.jump(s))
    substream = &repeat(s, state(&1), do: Xorshift.substream(1_000_003, s))
    advance = &repeat(s, state(&1), do: Xorshift.advance(12_345_678_901_234_567_890, s))

    [
      {"`substream` 1,000,003, `exsss`", "one `:rand.jump/1`", substream.(:exsss), jump.(:exsss)},
      {"`substream` 1,000,003, `exs1024s`", "one `:rand.jump/1`", substream.(:exs1024s),
       jump.(:exs1024s)},
      {"`advance` by 64 bits, `exs1024s`", "one `:rand.jump/1`", advance.(:exs1024s),
       jump.(:exs1024s)}
    ]
  end

  defp die, do: repeat(s, state(), do: elem(:rand.uniform_s(20, s), 1))

  defp exponential(state) do
    {u, state} = :rand.uniform_real_s(state)
    {-:math.log(u) / 2.0, state}
  end

  defp lognormal(state) do
    {x, state} = :rand.normal_s(0.5, 0.25, state)
    {:math.exp(x), state}
  end

  # Public, so that the compiler can't drop the first argument as unused.
  @doc false
  @spec second(term, value) :: value when value: term
  def second(_, value), do: value

  defp state(algorithm \\ :exsss), do: Xorshift.seed_s(algorithm, 42)
  defp handle, do: Generator.new(:exsss, 42)
end
