defmodule Xorshift.StorageTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.{Generator, VM}
  require VM

  defp used(algorithm, draws), do: stepped(Xorshift.seed_s(algorithm, 7), draws)

  defp floats(state),
    do: elem(Enum.map_reduce(1..600, state, fn _, state -> :rand.uniform_s(state) end), 0)

  test "format version 1 opens, and golden words follow" do
    {:ok, fixtures} = :file.consult("test/fixtures/format_1.eterm")
    assert Enum.sort(Enum.uniq(Enum.map(fixtures, & &1.algorithm))) == algorithms()

    for %{exported: exported, words: words} = fixture <- fixtures do
      assert Xorshift.export_seed_s(Xorshift.seed_s(exported)) == exported
      assert Generator.list(Generator.from_state(exported), :word, length(words)) == words
      assert Xorshift.export_seed_s(Xorshift.seed_s(fixture.rand_exported)) == exported

      # Only our own states hold no local fun, and so open on any OTP release.
      with %{state: stored} <- fixture do
        state = :erlang.binary_to_term(Base.decode64!(stored))
        assert floats(state) == floats(Xorshift.seed_s(exported))

        assert Xorshift.export_seed_s(:rand.jump(state)) ==
                 Xorshift.export_seed_s(:rand.jump(Xorshift.seed_s(exported)))

        for dist <- [:normal, 1..20, {:exponential, 2}, {:gamma, 2, 1}] do
          assert Enum.take(Xorshift.stream_s(dist, state), 300) ==
                   elem(Xorshift.list_s(dist, 300, Xorshift.seed_s(exported)), 0)
        end

        assert elem(Xorshift.uniform_s(99, state), 0) == rem(hd(words), 99) + 1
        assert elem(:rand.uniform_s(99, state), 0) == rem(hd(words), 99) + 1
      end
    end
  end

  test "prepared weights of every release open, and give what their pairs give" do
    {:ok, [_ | _] = fixtures} = :file.consult("test/fixtures/weighted.eterm")

    for {pairs, stored, drawn} <- fixtures do
      prepared = :erlang.binary_to_term(:base64.decode(stored))
      assert Generator.list(Generator.new(1), prepared, length(drawn)) == drawn

      for seed <- 1..100 do
        assert Generator.take(Generator.new(seed), prepared, 99) ==
                 Generator.take(Generator.new(seed), {:weighted, pairs}, 99)
      end
    end
  end

  test "a VM that has only loaded the application decodes exports safely" do
    exports = for algorithm <- algorithms(), do: Xorshift.export_seed_s(used(algorithm, 3))
    saved = Base.encode64(:erlang.term_to_binary([Xorshift.weighted([{1, 1}]) | exports]))
    decode = ~s{io:write(length(binary_to_term(base64:decode("#{saved}"), [safe]))), halt().}
    args = ["-noshell", "-pa", to_string(VM.ebin(:xorshift)), "-eval"]

    assert System.cmd("erl", args ++ ["application:load(xorshift), " <> decode]) ==
             {"#{length(exports) + 1}", 0}

    assert algorithms() -- Application.fetch_env!(:xorshift, :stored_atoms) == []
  end

  test "an export holds the position that the user sees, and no words generated ahead" do
    for algorithm <- algorithms(), draws <- [0, 1, 4, 5, 20, 21, 400] do
      state = used(algorithm, draws)
      rng = Generator.new(algorithm, 7)
      Generator.list(rng, :uniform, draws)
      assert Xorshift.export_seed_s(state) == Generator.export(rng)

      for exported <- [Xorshift.export_seed_s(state), :rand.export_seed_s(state)] do
        assert floats(Xorshift.seed_s(exported)) == floats(state)
      end
    end
  end

  test ":rand alone continues an exported xorshift116plus or xorshift116starstar" do
    for {algorithm, name} <- [xorshift116plus: :exsp, xorshift116starstar: :exsss] do
      state = used(algorithm, 30)
      assert {^name, _} = exported = Xorshift.export_seed_s(state)
      assert floats(:rand.seed_s(exported)) == floats(state)
    end
  end

  test "the export of an as_rand state is the position; :rand's export is the handle" do
    rng = Generator.new(:xorshift128plus, [1, 2])
    assert Xorshift.export_seed_s(Generator.as_rand(rng)) == {:xorshift128plus, [1, 2]}
    assert Xorshift.seed_s(:rand.export_seed_s(Generator.as_rand(rng))) == Generator.as_rand(rng)
  end

  @tag :tmp_dir
  test "exports and states survive a file and a new VM, and a handle points to export", context do
    file = Path.join(context.tmp_dir, "saved")
    states = for algorithm <- algorithms(), do: used(algorithm, 30)
    rng = Generator.new(:xorshift116plus, 1)
    saved = {states ++ Enum.map(states, &Xorshift.export_seed_s/1), rng, Generator.as_rand(rng)}
    File.write!(file, :erlang.term_to_binary(saved))

    {drawn, errors} =
      VM.run VM.start(), file: file do
        {positions, rng, as_rand} = :erlang.binary_to_term(File.read!(file))

        drawn =
          for position <- positions do
            :rand.seed(Xorshift.seed_s(position))
            for _ <- 1..600, do: :rand.uniform()
          end

        calls = [fn -> Generator.uniform(rng) end, fn -> :rand.uniform_s(as_rand) end]
        {drawn, Enum.map(calls, &Xorshift.Cases.message/1)}
      end

    assert drawn == Enum.map(states ++ states, &floats/1)
    for error <- errors, do: assert(error =~ "export/1")
  end
end
