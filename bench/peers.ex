defmodule Bench.Peers do
  @moduledoc "Races against `:rand`, `:crypto` and `Enum`."
  use Bench.Race

  @mib 1024 * 1024

  @doc "Runs the rows whose name contains `only`."
  @spec run(String.t()) :: :ok
  def run(only \\ "") do
    title = "Against peers, on the #{Xorshift.vector_path()} path"
    Race.report(title, single() ++ bulk(), only)
  end

  @spec single :: [Race.row()]
  defp single do
    [exsp, plus116, plus128] = for a <- ~w(exsp xorshift116plus xorshift128plus)a, do: state(a)
    float = &repeat(s, &1, do: elem(:rand.uniform_s(s), 1))
    integer = &repeat(s, &1, do: elem(:rand.uniform_s(1000, s), 1))
    normal = &repeat(s, &1, do: elem(:rand.normal_s(s), 1))

    [
      {"`:rand.uniform_s/1`, 116\\*\\*", "`exsss`", float.(state(:xorshift116starstar)),
       float.(state(:exsss))},
      {"`:rand.uniform_s/1`, 116+", "`exsp`", float.(plus116), float.(exsp)},
      {"`:rand.uniform_s/2`, 116+", "`exsp`", integer.(plus116), integer.(exsp)},
      {"`:rand.normal_s/1`, 116+", "`exsp`", normal.(plus116), normal.(exsp)},
      {"`:rand.uniform_s/1`, 128+", "`exsp`", float.(plus128), float.(exsp)},
      {"`:rand.uniform_s/2`, 128+", "`exsp`", integer.(plus128), integer.(exsp)},
      {"`:rand.normal_s/1`, 128+", "`exsp`", normal.(plus128), normal.(exsp)},
      {"one float from a handle", "`:rand.uniform_s/1`",
       repeat_on(g, handle(:xorshift116plus), do: :xorshift_generator.uniform(g)), float.(exsp)},
      {"seed, then one draw", "`exsp`",
       repeat(_, nil, do: :rand.uniform_s(:xorshift.seed_s(:xorshift116plus, 42))),
       repeat(_, nil, do: :rand.uniform_s(:rand.seed_s(:exsp, 42)))},
      {"`jump`", "`:rand.jump/1`", repeat(s, plus116, do: :xorshift.jump(s)),
       repeat(s, exsp, do: :rand.jump(s))}
    ]
  end

  @spec bulk :: [Race.row()]
  defp bulk do
    [exsp, exsss, plus116] = for a <- ~w(exsp exsss xorshift116plus)a, do: state(a)
    ours = &repeat(s, &1, do: elem(:xorshift.bytes_s(@mib, s), 1))
    otp = &repeat(s, &1, do: elem(:rand.bytes_s(@mib, s), 1))
    list = &repeat({d, s}, {&1, exsss}, do: {d, elem(:xorshift.list_s(d, 1000, s), 1)})
    through = &repeat(s, &1, do: elem(:rand.bytes_s(65_536, s), 1))
    crypto = repeat_on(_, nil, do: :crypto.strong_rand_bytes(@mib))

    [
      {"1 MiB of `bytes`, 116+", "`:rand.bytes_s/2`", ours.(plus116), otp.(exsp)},
      {"1 MiB of `bytes`, `exsss`", "`:rand.bytes_s/2`", ours.(exsss), otp.(exsss)},
      {"1 MiB of `bytes`, `exsss`", "`:crypto.strong_rand_bytes/1`", ours.(exsss), crypto},
      {"1 MiB of words, 128+", "`:crypto.strong_rand_bytes/1`", words(:xorshift128plus), crypto},
      {"1 MiB of words, 1024+", "`:crypto.strong_rand_bytes/1`", words(:xorshift1024plus),
       crypto},
      {"1 MiB of words, `exs1024s`", "`:crypto.strong_rand_bytes/1`", words(:exs1024s), crypto},
      {"list of 1,000 floats", "a loop over `:rand`", list.(:uniform),
       repeat(s, exsss, do: elem(floats(1000, s, []), 1))},
      {"list of 1,000 integers", "a loop over `:rand`", list.({:uniform, 1000}),
       repeat(s, exsss, do: elem(integers(1000, s, []), 1))},
      {"64 KiB of `:rand.bytes_s/2`, 116\\*\\*", "`exsss`", through.(state(:xorshift116starstar)),
       through.(exsss)}
    ]
  end

  defp words(algorithm) do
    repeat_on(g, handle(algorithm), do: :xorshift_generator.binary(g, :word, div(@mib, 8)))
  end

  defp floats(0, state, list), do: {list, state}

  defp floats(left, state, list) do
    {float, state} = :rand.uniform_s(state)
    floats(left - 1, state, [float | list])
  end

  defp integers(0, state, list), do: {list, state}

  defp integers(left, state, list) do
    {integer, state} = :rand.uniform_s(1000, state)
    integers(left - 1, state, [integer | list])
  end

  defp state(algorithm), do: :xorshift.seed_s(algorithm, 42)
  defp handle(algorithm), do: :xorshift_generator.new(algorithm, 42)
end
