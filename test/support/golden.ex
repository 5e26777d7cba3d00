defmodule Xorshift.Golden do
  @moduledoc "Digests of what a seed gives, to compare with test/fixtures/golden.eterm."
  import Xorshift.Pins, only: [bytes: 1, streams: 0]
  alias Xorshift.{Cases, Generator}

  @doc "Appends the digests that the fixture has no line for. It changes none."
  def record(file \\ "test/fixtures/golden.eterm") do
    {:ok, golden} = :file.consult(file)
    known = for {function, args, _} <- golden, do: {function, args}

    lines =
      for {function, args, _} = line <- digests(),
          {function, args} not in known,
          do: :io_lib.format("~0tp.~n", [line])

    File.write!(file, lines, [:append])
  end

  def digests do
    draws = for dist <- Cases.dists() ++ Cases.big_dists(), do: {:list, [dist, 3000]}
    pairs = for i <- 1..9, do: {i, i}

    others = [
      {:bytes, [100_000]},
      {:take, [{:integer, 1, 3000}, 3000]},
      {:shuffle, [~c"abcdefghijklmnopqrstuvwxyz"]},
      {:take, [{:integer, 1, 10 ** 20}, 100]},
      {:take, [{:weighted, pairs}, 7]},
      {:derive, ["key"]},
      {:derive, [-7]},
      {:derive, [{:chunk, -1, ["a", 2 ** 70]}]},
      {:choice, [Enum.to_list(1..60)]},
      {:reservoir, [Enum.to_list(1..60), 7]},
      {:rand_shuffle, [~c"abcdefghijklmnopqrstuvwxyz"]},
      {:binary, [{:integer, -100, 100}, 3000, [type: :s8]]},
      {:string, [:alphanumeric, 3000]},
      {:string, [:hex, 20]},
      {:string, [{:integer, 0x3B1, 0x3C9}, 300]},
      {:list, [{:choice, {:each, [[:a, :b, :c], {:weighted, pairs}, {:integer, 1, 99}]}}, 3]},
      {:binary, [{:categorical, {:each, :u8, "three rows of seven!!"}}, 3]},
      {:export_text, []},
      {:substream, [12_345]}
    ]

    for {function, args} <- draws ++ others do
      results =
        for algorithm <- streams(), seed <- [42, "level-7", {1, 2, 3}] do
          rng = Generator.new(algorithm, seed)
          [bytes(apply(Generator, function, [rng | args])), bytes(rng)]
        end

      {function, args, to_charlist(Base.encode16(:erlang.md5(results)))}
    end
  end
end
