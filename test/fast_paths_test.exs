defmodule Xorshift.FastPathsTest do
  # `xorshift_fast_paths` has a second copy of the usual case of some samplers. Each must give the value
  # and the position of its original in Rust, which a handle draws from.
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  # Each gives a distribution with random parameters, and the fast path's way to draw it.
  defp fast_paths do
    size = fn bits -> between(1, 2 ** between(0, bits)) end
    draw = &{&1, fn state -> :xorshift.draw_s(&1, state) end}
    uniform = &{{:uniform, &1}, fn state -> :xorshift.uniform_s(&1, state) end}

    [
      fn -> {:uniform, &:xorshift.uniform_s/1} end,
      fn -> {:uniform_real, &:xorshift.uniform_real_s/1} end,
      fn -> {:normal, &:xorshift.normal_s/1} end,
      fn -> uniform.(size.(130)) end,
      fn -> uniform.(2 ** between(1, 130) + between(-1, 1)) end,
      fn -> draw.(then(size.(62) - size.(62), &{:integer, &1, &1 + size.(32) - 1})) end,
      fn -> draw.(:uniform) end,
      fn -> draw.({:uniform, size.(59)}) end,
      fn -> draw.({:bernoulli, one_of([0.0, 1.0, :rand.uniform()])}) end,
      fn -> draw.({:exponential, one_of([size.(54), 10.0 ** between(-302, 302)])}) end
    ]
  end

  for algorithm <- algorithms() do
    test "#{algorithm}: each fast path in Erlang equals its original in Rust" do
      seed_choices(22)

      for fast_path <- fast_paths(), seed <- 1..60 do
        {dist, draw} = fast_path.()
        # A list seed is the state itself, so this gives small words, which reach the rare
        # branches of every sampler.
        seed = one_of([seed, seed, [seed, between(0, 2 ** between(1, 57))]])
        rng = Generator.new(unquote(algorithm), seed)

        {values, state} =
          Enum.map_reduce(1..100, Generator.to_state(rng), fn _, s -> draw.(s) end)

        assert {dist, values} === {dist, Generator.list(rng, dist, 100)}
        assert Xorshift.export_seed_s(state) == Generator.export(rng)
      end
    end
  end

  test "a fast path on the process's state stores the next one, or is undecided and stores nothing" do
    outcomes =
      for algorithm <- algorithms(),
          seed <- [1, 2, [1, 0]],
          {fast_path, dist} <- [
            {fn -> :xorshift_fast_paths.process_uniform(20) end, {:uniform, 20}},
            {fn -> :xorshift_fast_paths.process_position(~c"abcde") end, 0..4}
          ] do
        # A plug-in's state has words that were generated ahead only after its first draw.
        {_, state} = :rand.uniform_s(Xorshift.seed_s(algorithm, seed))
        Process.put(:rand_seed, state)
        rng = Generator.from_state(state)
        value = fast_path.()
        if value != :undecided, do: assert(value == Generator.draw(rng, dist))
        assert Xorshift.export_seed() == Generator.export(rng)
        value == :undecided
      end

    assert Enum.sort(Enum.uniq(outcomes)) == [false, true]
    Xorshift.seed(:exsss, 1)

    for items <- [[], [1 | 2], {1}],
        do: assert(:xorshift_fast_paths.process_position(items) == :undecided)
  end
end
