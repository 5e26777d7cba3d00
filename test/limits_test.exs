defmodule Xorshift.LimitsTest do
  use ExUnit.Case, async: true
  alias Xorshift.{Generator, VM}
  require VM

  test "past a limit comes system_limit, with a hint, and the generator stays" do
    rng = Generator.new(:xorshift128plus, [1, 2])

    for call <- [
          fn -> Generator.bytes(rng, 2 ** 32 + 1) end,
          fn -> Xorshift.bytes_s(2 ** 32 + 1, :rand.seed_s(:exrop, 1)) end,
          fn -> Generator.binary(rng, :word, 2 ** 29 + 1) end,
          fn -> Generator.binary(rng, :uniform, 2 ** 30 + 1, type: :f32) end,
          # Times eight, this count wraps round to 8.
          fn -> Generator.binary(rng, :word, 2 ** 61 + 1) end,
          fn -> Generator.list(rng, :uniform, 50_000_001) end,
          fn -> Generator.list(rng, :uniform, 2 ** 200) end,
          fn -> Generator.list(rng, {:dirichlet, [1, 1]}, 25_000_001) end,
          fn -> Generator.list(rng, {:uniform, 2 ** 8000}, 5_000_000) end,
          fn -> Generator.list(rng, {:choice, (2 ** 95_000)..(2 ** 95_000 + 2)}, 900_000) end,
          fn -> Generator.take(rng, 1..(10 ** 12), 50_000_001) end,
          fn -> Generator.shuffle(rng, 1..50_000_001) end,
          fn -> Generator.rand_shuffle(rng, 1..(10 ** 12)) end,
          fn -> Generator.reservoir(rng, 1..(10 ** 12), 50_000_001) end,
          fn -> Xorshift.weighted(1..(10 ** 12)) end
        ] do
      assert_raise SystemLimitError, ~r/draw in chunks/, call
    end

    for row <- [
          {:multinomial, 1, List.duplicate(1, 1_000_001)},
          {:sphere, 1_000_001},
          {:ball, 1_000_001},
          {:sphere, 2 ** 70}
        ],
        call <- [&Generator.draw/2, &Generator.binary(&1, &2, 1), &Generator.stream/2] do
      assert_raise SystemLimitError, ~r/1000000 components/, fn -> call.(rng, row) end
    end

    assert Generator.next(rng) == 3
  end

  @tag :linux
  test "an allocation that fails below the limits is an exception" do
    # The VM gets 2.5 GB of address space, of which it reserves about half as it starts. Crash dumps
    # are off, since a VM that has run out of memory would hang while writing one.
    limited =
      ~c"ulimit -v 2500000; export MALLOC_ARENA_MAX=1 ERL_CRASH_DUMP_SECONDS=0; exec erl \"$@\""

    vm =
      VM.start(exec: {~c"/bin/sh", [~c"-c", limited, ~c"sh"]}, args: ~w(+S 1 +SDcpu 1 +SDio 1)c)

    {errors, word} =
      VM.run vm do
        rng = Generator.new(:xorshift128plus, [1, 2])

        b = Bitwise.bsl(1, 95_000)
        huge = Bitwise.bsl(1, 4_000_000)
        exrop = :rand.seed_s(:exrop, 1)

        calls = [
          fn -> Generator.list(rng, {:choice, b..(b + 2)}, 300_000) end,
          fn -> Generator.list(rng, {:choice, 0..(2 * b)//b}, 300_000) end,
          fn -> Generator.list(rng, {:choice, huge..(huge + 9)}, 5000) end,
          fn -> Generator.take(rng, b..(b + 300_000), 300_000) end,
          fn -> Generator.rand_shuffle(rng, b..(b + 900_000)) end,
          fn -> Generator.rand_shuffle(rng, 0..(900_000 * b)//b) end,
          fn -> Generator.reservoir(rng, b..(b + 900_000), 900_000) end,
          fn -> Xorshift.weighted(b..(b + 900_000)) end,
          fn -> Generator.shuffle(rng, %Xorshift.Bulging{size: 900_000, middle: b}) end,
          fn -> Xorshift.bytes_s(3_000_000_000, exrop) end,
          fn -> Xorshift.binary_s(:normal, 400_000_000, exrop) end,
          fn -> Xorshift.list_s(:uniform, 50_000_000, exrop) end,
          fn -> Xorshift.list_s({:choice, b..(b + 2)}, 300_000, exrop) end,
          fn -> Xorshift.take_s(30_000_000, 1..(10 ** 30), exrop) end,
          fn -> Generator.bytes(rng, 2 ** 32) end,
          fn -> Generator.binary(rng, :normal, 400_000_000) end,
          fn -> Generator.list(rng, :uniform, 50_000_000) end,
          fn -> Generator.list(rng, {:uniform, 2 ** 8000}, 3_000_000) end,
          fn -> Generator.take(rng, 1..(10 ** 30), 30_000_000) end,
          fn -> Generator.shuffle(rng, 1..49_000_000) end,
          fn -> Generator.rand_shuffle(rng, 1..49_000_000) end,
          fn -> Generator.shuffle(rng, Date.range(~D[-9999-01-01], ~D[9999-12-31])) end,
          fn ->
            Generator.list(rng, {:choice, Date.range(~D[2000-01-01], ~D[2001-01-01])}, 30_000_000)
          end,
          fn -> Xorshift.shuffle_s(1..49_000_000, :rand.seed_s(:exrop, 1)) end
        ]

        {Enum.map(calls, &Xorshift.Cases.message/1), Generator.next(rng)}
      end

    for error <- errors, do: assert(error =~ ~r/SystemLimitError.*out of memory/)
    assert word == 3
  end

  for {name, megabytes, count} <- [
        {:list, 100, 2_000_000},
        {:rands_own_list, 100, 2_000_000},
        {:rows, 100, 2_000_000},
        {:list_one_by_one, 60, 1_000_000},
        {:binary, 30, 4_000_000},
        {:rands_own_binary, 60, 4_000_000},
        {:binary_one_by_one, 20, 600_000},
        {:bytes, 30, 30_000_000},
        {:take, 30, 1_000_000},
        {:shuffle, 30, 1_000_000},
        {:rand_shuffle, 30, 1_000_000}
      ] do
    @tag :linux
    @tag :slow
    test "#{name} on another algorithm: the largest call that a memory cap allows completes" do
      env = [{~c"MALLOC_ARENA_MAX", ~c"1"}, {~c"ERL_CRASH_DUMP_SECONDS", ~c"0"}]
      vm = VM.start(env: env, args: ~w(+S 1 +SDcpu 1 +SDio 1)c)
      args = [unquote(name), unquote(megabytes), unquote(count)]
      # If the VM aborts, this call exits.
      assert :peer.call(vm, Xorshift.MemoryCap, :largest_count, args, :infinity) > 10_000
    end
  end

  @tag :slow
  test "ten million handles, made and dropped, leave memory flat" do
    assert :peer.call(VM.start(), Xorshift.Churn, :growth, [10_000_000], :infinity) < 5_000_000
  end
end
