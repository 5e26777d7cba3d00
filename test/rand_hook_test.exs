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

  @tag :tmp_dir
  test "a stripped rand, a replaced one and a missing compiler are named", %{tmp_dir: dir} do
    {:ok, {:rand, stripped}} = :beam_lib.strip(File.read!(:code.which(:rand)))
    File.write!(Path.join(dir, "rand.beam"), stripped)
    vm = VM.start()
    true = :peer.call(vm, :code, :add_patha, [to_charlist(dir)])
    assert {:no_debug_info, text} = replay(vm)
    assert text =~ "no debug information"
    true = :peer.call(vm, :code, :del_path, [to_charlist(dir)])

    true = :peer.call(vm, :code, :del_path, [:compiler])
    :peer.call(vm, :code, :delete, [:compile])
    assert {:no_compiler, _} = replay(vm)

    {:ok, {_, [abstract_code: {_, forms}]}} =
      :beam_lib.chunks(:code.which(:rand), [:abstract_code])

    {:ok, :rand, mock} = :compile.forms(forms, [:export_all, :nowarn_export_all])
    {:module, :rand} = :peer.call(vm, :erlang, :load_module, [:rand, mock])
    assert {:rand_changed, text} = replay(vm)
    assert text =~ "mocked"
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
      for file <- Path.wildcard("src/testing/*.erl"),
          do: String.to_atom(Path.basename(file, ".erl"))

    covered = :peer.call(vm, :cover, :compile_beam, [[Task, :xorshift_replay_client | ours]], :infinity)
    assert Enum.all?(covered, &match?({:ok, _}, &1))
    assert draws.() == plain
  end
end
