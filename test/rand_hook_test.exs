defmodule Xorshift.RandHookTest do
  # What the first replay does to `rand`, each time in a new VM.
  use ExUnit.Case, async: true
  alias Xorshift.VM
  require VM

  @moduletag :slow

  defp replay(vm) do
    VM.run vm do
      try do
        :xorshift_test.replay(42, fn -> :rand.uniform(1000) end)
      catch
        :error, reason -> {reason, Exception.format_banner(:error, reason, __STACKTRACE__)}
      end
    end
  end

  defp md5(vm), do: :peer.call(vm, :rand, :module_info, [:md5])

  test "rand is untouched until then, and its states are the same terms before, after and elsewhere" do
    [vm, plain] = [VM.start(), VM.start()]
    algorithms = [:exsss, :exsp, :exrop, :exro928ss, :exs1024s, :exs1024, :exs64, :exsplus]
    states = fn vm -> for name <- algorithms, do: :peer.call(vm, :rand, :seed_s, [name, 1]) end
    draws = fn vm, states -> for s <- states, do: :peer.call(vm, :rand, :normal_s, [s]) end

    before = states.(vm)
    VM.run(vm, do: Xorshift.uniform() && Xorshift.ExUnit.setup(%{module: A, test: :a}, seed: 1))
    assert md5(vm) == md5(plain)
    assert replay(vm) == 766
    assert md5(vm) != md5(plain)

    assert states.(vm) == before
    assert draws.(vm, before) == draws.(plain, states.(vm))
    assert :peer.call(vm, :rand, :uniform, []) != :peer.call(vm, :rand, :uniform, [])

    :peer.call(vm, :code, :purge, [:rand])
    assert replay(vm) == 766
  end

  test "first replays may start at once, and one of them may be killed" do
    drawn =
      VM.run VM.start() do
        replay = fn -> :xorshift_test.replay(42, fn -> :rand.uniform(1000) end) end
        first = spawn(replay)

        Enum.find(
          Stream.repeatedly(fn ->
            Process.sleep(1)
            Process.whereis(:xorshift_rand_hook)
          end),
          & &1
        )

        Process.exit(first, :kill)
        Task.await_many(for(_ <- 1..8, do: Task.async(replay)), :infinity)
      end

    assert drawn == List.duplicate(766, 8)
  end

  test "a process inside an older rand is not killed, and the replay works once it has left" do
    vm = VM.start()

    inside =
      VM.run vm do
        parent = self()

        next = fn state ->
          send(parent, :inside)
          receive(do: (:leave -> {1, state}))
        end

        inside = spawn(fn -> :rand.uniform_s({%{type: :waits, bits: 58, next: next}, 0}) end)
        receive do: (:inside -> :ok)
        {:module, :rand} = :erlang.load_module(:rand, elem(:code.get_object_code(:rand), 1))
        inside
      end

    assert {:rand_changed, text} = replay(vm)
    assert text =~ "still runs an older version"

    assert (VM.run vm, inside: inside do
              monitor = Process.monitor(inside)
              send(inside, :leave)
              receive do: ({:DOWN, ^monitor, _, _, reason} -> reason)
            end) == :normal

    assert replay(vm) == 766
  end

  # A VM with a copy of the application in `dir`, and so with no changed `rand` from an earlier run.
  defp with_new_build(dir) do
    app = Path.join(dir, "xorshift")
    File.mkdir_p!(app)

    for part <- ~w(ebin priv),
        do: File.cp_r!(Application.app_dir(:xorshift, part), Path.join(app, part))

    vm = VM.start()
    true = :peer.call(vm, :code, :replace_path, [:xorshift, ~c"#{app}/ebin"])
    vm
  end

  defp rand_forms do
    file = ~c"#{:code.lib_dir(:stdlib)}/ebin/rand.beam"
    {:ok, {_, [abstract_code: {_, forms}]}} = :beam_lib.chunks(file, [:abstract_code])
    forms
  end

  @tag :tmp_dir
  test "a stripped rand, a replaced one and a missing compiler are named", %{tmp_dir: dir} do
    {:ok, :rand, stripped} = :compile.forms(rand_forms(), [])
    File.write!(Path.join(dir, "rand.beam"), stripped)
    vm = with_new_build(dir)
    true = :peer.call(vm, :code, :add_patha, [to_charlist(dir)])
    assert {:no_debug_info, text} = replay(vm)
    assert text =~ "no debug information"
    true = :peer.call(vm, :code, :del_path, [to_charlist(dir)])

    true = :peer.call(vm, :code, :del_path, [:compiler])
    :peer.call(vm, :code, :delete, [:compile])
    assert {:no_compiler, _} = replay(vm)

    vm = VM.start()
    {:ok, :rand, mock} = :compile.forms(rand_forms(), [:export_all, :nowarn_export_all])
    {:module, :rand} = :peer.call(vm, :erlang, :load_module, [:rand, mock])
    assert {:rand_changed, text} = replay(vm)
    assert text =~ "mocked"
  end

  @tag :tmp_dir
  test "the compiled rand is kept, made again if it is damaged, and not needed", %{tmp_dir: dir} do
    assert replay(with_new_build(dir)) == 766
    [file] = Path.wildcard("#{dir}/xorshift/changed_rand/*/*")
    whole = File.read!(file)

    without_compiler = with_new_build(dir)
    true = :peer.call(without_compiler, :code, :del_path, [:compiler])
    :peer.call(without_compiler, :code, :delete, [:compile])
    assert replay(without_compiler) == 766

    File.write!(file, binary_part(whole, 0, 5000))
    assert replay(with_new_build(dir)) == 766
    assert :beam_lib.md5(File.read!(file)) == :beam_lib.md5(whole)

    File.rm_rf!("#{dir}/xorshift/changed_rand")
    File.write!("#{dir}/xorshift/changed_rand", "no folder can be made here")
    assert replay(with_new_build(dir)) == 766
  end

  @tag :tmp_dir
  test "a rand that takes its entropy elsewhere is refused, each time", %{tmp_dir: dir} do
    # This one keeps default_seed/0 for mwc59_seed/0, but its first draw seeds from the clock.
    {:ok, tokens, _} =
      :erl_scan.string(
        ~c"seed_get() -> case get(rand_seed) of undefined -> seed(exsss, erlang:unique_integer()); S -> S end."
      )

    {:ok, seed_get} = :erl_parse.parse_form(tokens)
    forms = List.keyreplace(rand_forms(), :seed_get, 2, seed_get)
    forms = for form <- forms, not match?({:attribute, _, :dialyzer, _}, form), do: form
    {:ok, :rand, future} = :compile.forms(forms, [:debug_info])
    File.write!(Path.join(dir, "rand.beam"), future)
    vm = with_new_build(dir)
    true = :peer.call(vm, :code, :add_patha, [to_charlist(dir)])
    {:module, :rand} = :peer.call(vm, :erlang, :load_module, [:rand, future])

    for _ <- 1..2 do
      assert {:rand_changed, text} = replay(vm)
      assert text =~ "takes entropy where the change does not reach"
    end
  end

  test "every state outlives c:lm/0 and a purge, in the dictionary or not" do
    plain = VM.start()

    draws = fn vm, upset ->
      VM.run vm, upset: upset do
        states = for name <- [:exsss, :exrop, :exs1024s, :exro928ss], do: :rand.seed_s(name, 1)
        :rand.seed(:exsss, 1)
        for {module, function, args} <- upset, do: apply(module, function, args)

        [
          :rand.uniform(6),
          for state <- states do
            {normal, _} = :rand.normal_s(0, 1, :rand.jump(state))
            {ours, _} = Xorshift.list_s({:integer, 1, 6}, 3, state)
            [normal, ours, elem(:rand.bytes_s(9, state), 0), elem(:rand.uniform_s(6, state), 0)]
          end,
          try do
            :rand.uniform_s(0, hd(states))
          rescue
            error -> {error.function, error.arity}
          end
        ]
      end
    end

    for upset <- [{:c, :lm, []}, {:code, :purge, [:rand]}] do
      vm = VM.start()
      assert replay(vm) == 766
      assert draws.(vm, [upset]) == draws.(plain, [])
      assert replay(vm) == 766
    end
  end

  test "a node that copies the code path draws from our states, and can replay" do
    vm = VM.start()
    assert replay(vm) == 766
    copy = VM.start(args: [~c"-pa", hd(:peer.call(vm, :code, :get_path, []))])
    state = :peer.call(vm, :rand, :seed_s, [:exsss, 1])

    assert elem(:peer.call(copy, :rand, :uniform_s, [state]), 0) ==
             elem(:peer.call(vm, :rand, :uniform_s, [state]), 0)

    assert replay(copy) == 766
  end

  test "a replay during which OTP's own rand comes back raises an error, and the next one works" do
    vm = VM.start()

    reason =
      VM.run vm do
        original = File.read!("#{:code.lib_dir(:stdlib)}/ebin/rand.beam")

        try do
          :xorshift_test.replay(1, fn ->
            :code.purge(:rand)
            :erlang.load_module(:rand, original)
          end)
        catch
          :error, reason -> reason
        end
      end

    assert reason == :rand_changed
    assert replay(vm) == 766
  end

  # Mix takes the applications that a project does not name off the code path.
  @meck Path.wildcard("#{:code.lib_dir()}/meck*/ebin")
  @tag skip: @meck == [] && "meck is not installed"
  test "meck may pass calls through to rand after a replay, before one and inside one" do
    vm = VM.start()

    [alone | mocked] =
      VM.run vm do
        child = fn -> Task.await(Task.async(fn -> Enum.random(1..1_000_000_000) end)) end
        mock = fn -> :meck.new(:rand, [:unstick, :passthrough]) end
        replay = &:xorshift_test.replay(1, &1)
        alone = replay.(fn -> [Enum.random(1..1000), child.(), child.()] end)

        :rand.seed(:exsss, 1)
        mock.()
        true = Enum.random(1..6) in 1..6

        before =
          replay.(fn -> [Enum.random(1..1000), child.(), :meck.unload(:rand) && child.()] end)

        true = Enum.random(1..6) in 1..6

        inside =
          replay.(fn ->
            [mock.() && Enum.random(1..1000), child.(), :meck.unload(:rand) && child.()]
          end)

        mock.()
        options = %{scope: :tree, is_serial: true, seeds_caller: true}

        :xorshift_test_replay.stop(
          :xorshift_test_replay.start(Xorshift.Generator.new(1), options)
        )

        [] = :meck.history(:rand)
        [alone, before, inside]
      end

    assert mocked == [alone, alone]
  end

  test "cover changes no draw, on the library or on the code under test" do
    vm = VM.start()

    draws = fn ->
      VM.run vm do
        :xorshift_test.replay(1, fn ->
          Task.await(Task.async(fn -> {Xorshift.uniform(), :rand.uniform()} end))
        end)
      end
    end

    plain = draws.()

    ours =
      for file <- Path.wildcard("src/{replay,testing}/*.erl"),
          do: String.to_atom(Path.basename(file, ".erl"))

    covered =
      :peer.call(vm, :cover, :compile_beam, [[Task, :xorshift_replay_client | ours]], :infinity)

    assert Enum.all?(covered, &match?({:ok, _}, &1))
    assert draws.() == plain
  end
end
