defmodule Xorshift.SchedulingTest do
  # These tests watch where calls run. How long they take is for the benchmark to show.
  use ExUnit.Case
  alias Xorshift.Generator
  require Xorshift.VM

  # Runs `fun` in a traced process, and returns whether a NIF of ours ran on a dirty scheduler.
  defp dirty?(fun) do
    {pid, monitor} = spawn_monitor(fn -> receive(do: (:go -> fun.())) end)
    :erlang.trace(pid, true, [:running, :scheduler_id])
    send(pid, :go)
    assert_receive {:DOWN, ^monitor, _, _, :normal}, 60_000
    delivered = :erlang.trace_delivered(:all)
    assert_receive {:trace_delivered, _, ^delivered}, 60_000
    saw_dirty?(pid, false)
  end

  # A trace gives every dirty scheduler the id 0.
  defp saw_dirty?(pid, saw) do
    receive do
      {:trace, ^pid, :in, {:xorshift_nif, _, _}, 0} -> saw_dirty?(pid, true)
      {:trace, ^pid, _, _, _} -> saw_dirty?(pid, saw)
    after
      0 -> saw
    end
  end

  setup do: %{rng: Generator.new(:xorshift128plus, 1)}

  test "long work goes to a dirty scheduler", %{rng: rng} do
    {long, huge, key} =
      {Enum.to_list(1..200_000), Bitwise.bsl(1, 1_000_000), :binary.copy("k", 200_000)}

    pairs = Enum.map(1..20_000, &{&1, 1})
    {:weighted, values, table} = Xorshift.weighted(pairs)
    {unaligned, few} = {unaligned(table), Enum.take(long, 1000)}
    odd = unaligned(key <> "k")
    states = for algorithm <- Xorshift.Cases.algorithms(), do: Xorshift.seed_s(algorithm, 1)

    for state <- states,
        call <- [&Xorshift.uniform_s(huge, &1), &(Xorshift.seed(&1) && Xorshift.uniform(huge))] do
      assert dirty?(fn -> call.(state) end)
    end

    assert dirty?(fn -> :rand.uniform_s(huge, Xorshift.seed_s(:xorshift128plus, 1)) end)

    for {name, call} <- [
          bytes: fn -> Generator.bytes(rng, 8 * 2 ** 20) end,
          binary: fn -> Generator.binary(rng, :word, 2 ** 20) end,
          list: fn -> Generator.list(rng, :uniform, 200_000) end,
          slow_sampler: fn -> Generator.binary(rng, {:binomial, 1000, 0.5}, 10_000) end,
          each: fn -> Generator.binary(rng, {:normal, {:each, long}, 1}, 200_000) end,
          each_set_up: fn ->
            Generator.binary(rng, {:hypergeometric, 5000, 9, {:each, few}}, 1000)
          end,
          each_row: fn -> Generator.binary(rng, {:sphere, {:each, [1, 100_000]}}, 2) end,
          each_unaligned: fn ->
            catch_error(Generator.list(rng, {:poisson, {:each, :u8, unaligned}}, 1))
          end,
          weights_listed: fn -> Generator.draw(rng, {:categorical, long}) end,
          logits_packed: fn -> Generator.draw(rng, {:softmax, {:packed, :u8, key}}) end,
          rows_listed: fn ->
            Generator.binary(rng, {:categorical, {:each, List.duplicate(few, 200)}}, 200)
          end,
          rows_packed: fn -> Generator.binary(rng, {:softmax, {:each, :u8, key}}, 2) end,
          wide_first_row: fn ->
            dist = {:multivariate_hypergeometric, {:each, :u8, key}, {:each, []}}
            catch_error(Generator.binary(rng, dist, 1))
          end,
          rows_of_weights: fn -> Generator.list(rng, {:weighted, {:each, [pairs]}}, 1) end,
          row_unaligned: fn ->
            catch_error(Generator.list(rng, {:softmax, {:each, [{:packed, :u64, odd}]}}, 1))
          end,
          packed_unaligned: fn ->
            catch_error(Generator.draw(rng, {:softmax, {:packed, :u64, odd}}))
          end,
          factor_rows: fn ->
            Generator.draw(rng, {:multivariate_normal, few, {:factor, List.duplicate(few, 1000)}})
          end,
          factoring: fn -> Xorshift.factor(List.duplicate(List.duplicate(1, 100), 100)) end,
          long_row: fn -> Generator.draw(rng, {:dirichlet, Enum.take(long, 20_000)}) end,
          shuffle: fn -> Generator.shuffle(rng, long) end,
          length_alone: fn -> Generator.take(rng, long, 1) end,
          range: fn -> Generator.take(rng, 1..(10 ** 12), 10_000) end,
          weights: fn -> Xorshift.weighted(pairs) end,
          huge_range: fn -> Generator.uniform(rng, huge) end,
          huge_step: fn -> Generator.binary(rng, {:choice, 0..huge//huge}, 0) end,
          unaligned_draw: fn -> Generator.draw(rng, {:weighted, values, unaligned}) end,
          unaligned_take: fn -> Generator.take(rng, {:weighted, values, unaligned}, 0) end,
          stream_of_list: fn -> Generator.stream(rng, {:choice, long}) end,
          huge_seed: fn -> Xorshift.seed_s(:exsp, [huge + 1]) end,
          long_seed: fn -> Xorshift.seed_s(:exsp, key) end,
          long_key: fn -> Generator.derive(rng, key) end,
          unaligned_seed: fn -> Xorshift.seed_s(:exsp, odd) end,
          unaligned_key: fn -> Generator.derive(rng, odd) end,
          unaligned_alphabet: fn ->
            Generator.string(rng, unaligned(binary_part(key, 0, 70_000)), 1)
          end,
          unaligned_symbol: fn ->
            Generator.string(rng, [unaligned(binary_part(key, 0, 70_000))], 0)
          end,
          huge_advance: fn -> Generator.advance(rng, huge) end,
          advance_1024: fn -> Xorshift.advance(3 ** 600, Xorshift.seed_s(:exs1024s, 1)) end,
          substream_1024: fn -> Xorshift.substream(3 ** 300, Xorshift.seed_s(:exs1024s, 1)) end
        ] do
      assert dirty?(call), "#{name} stayed on a normal scheduler"
    end
  end

  defp unaligned(binary) do
    <<_::3, rest::bitstring>> = <<0::3, binary::binary>>
    rest
  end

  test "a binary that starts in mid-byte is refused without a copy" do
    # The VM makes such copies in its temporary allocator, which remembers its peak for good.
    [refused, copied] =
      Xorshift.VM.run Xorshift.VM.start() do
        <<_::3, unaligned::bitstring>> = <<0::3, :binary.copy(<<1>>, 50_000_000)::binary>>
        rng = Generator.new(1)

        peak = fn ->
          for {:instance, _, info} <- :erlang.system_info({:allocator, :temp_alloc}),
              {:carriers_size, _, _, ever} <- info[:sbcs],
              reduce: 0,
              do: (peak -> max(peak, ever))
        end

        for dist <- [{:gamma, 1, unaligned}, {:poisson, unaligned}, {:dirichlet, unaligned}],
            call <- [&Generator.draw(&1, dist), &Generator.list(&1, dist, 1)] do
          true = Xorshift.Cases.message(fn -> call.(rng) end) =~ "ArgumentError"
        end

        [peak.(), Generator.derive(rng, unaligned) && peak.()]
      end

    assert refused < 50_000_000 and copied >= 50_000_000
  end

  test "short calls stay off the dirty pool", %{rng: rng} do
    weights = Xorshift.weighted(Enum.map(1..20_000, &{&1, 1}))

    refute dirty?(fn ->
             Generator.draw(rng, weights)

             for dist <- Xorshift.Cases.dists() ++ Xorshift.Cases.big_dists() do
               Generator.list(rng, dist, 100)
             end

             Generator.list(rng, {:beta, {:each, Enum.to_list(1..1000)}, 2}, 1000)
             Generator.draw(rng, {:softmax, {:packed, :f32, :binary.copy(<<0::32>>, 50_000)}})
             Generator.bytes(rng, 2 ** 20)
             Generator.shuffle(rng, 1..10_000)
             rng |> Generator.advance(-(3 ** 99)) |> Generator.substream(2 ** 64 - 1)
             Generator.new(:xorshift1024plus, "seed") |> Generator.jump() |> Generator.derive(1)
           end)
  end

  test "a packed draw that is fast on vector lanes stays off the dirty pool only there" do
    wide? = Xorshift.vector_path() in [:avx512, :avx2]
    dirty? = &dirty?(fn -> Generator.binary(Generator.new(&1, 1), &2, &3) end)

    for {dist, count} <- [
          {:normal, 150_000},
          {{:exponential, 2}, 150_000},
          {{:gamma, 2.5, 2}, 50_000},
          {{:lognormal, 0, 1}, 50_000},
          {{:beta, 2, 5}, 20_000},
          {{:student_t, 5}, 20_000},
          {{:f, 4, 9}, 20_000}
        ] do
      assert {dist, dirty?.(:exsss, dist, count)} == {dist, not wide?}
      assert dirty?.(:exsss, dist, 2 * count)
      assert dirty?.(:exs1024s, dist, count)
    end

    # Most of these values are left to the plain draw.
    for dist <- [{:gamma, 1.0e-5, 1}, {:gamma, 2.5, 1.0e-310}, {:lognormal, -800, 1}],
        do: assert(dirty?.(:exsss, dist, 20_000))
  end

  test "a call reports its share of the time slice", %{rng: rng} do
    [tiny, small, medium] =
      for count <- [1, 10_000, 1_000_000] do
        # A fresh time slice, so that the count is not cut off at its end.
        :erlang.yield()
        {:reductions, before} = Process.info(self(), :reductions)
        Generator.bytes(rng, count)
        elem(Process.info(self(), :reductions), 1) - before
      end

    assert tiny < 40 and small >= 40 and medium >= 1000
  end
end
