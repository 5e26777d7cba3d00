defmodule Xorshift.ReloadingTest do
  use ExUnit.Case, async: true
  alias Xorshift.{Busy, Cases, Generator, VM}
  require VM

  @moduletag :slow
  @moduletag :tmp_dir

  # Makes a handle and two states in `vm`, and keeps them there.
  defp draw_before(vm) do
    VM.run vm do
      :logger.set_primary_config(:level, :none)
      rng = Generator.new(:xorshift128plus, [1, 2])
      {_, state} = :rand.uniform_s(Generator.to_state(rng))
      :persistent_term.put(:kept, {rng, state, Generator.as_rand(rng)})
    end

    vm
  end

  defp assert_streams_continue(vm) do
    words =
      VM.run vm do
        {rng, state, shared} = :persistent_term.get(:kept)
        draw = &(elem(:rand.uniform_s(2 ** 32, &1), 0) - 1)

        [
          Generator.next(rng),
          draw.(state),
          draw.(shared),
          Generator.uniform(Generator.new(42), 1000)
        ]
      end

    assert words == [0x3, 0x800025, 0x800025, 294]
  end

  # Whether `vm` has loaded the library that `VM.checked_library/1` builds. Only that one panics here.
  defp checked?(vm) do
    VM.run vm do
      try do
        {<<_::binary-13>>, _} = Xorshift.bytes_s(13, :rand.seed_s(:exs1024s, 1))
        false
      catch
        :error, :internal_error -> true
      end
    end
  end

  test "handles and states outlive loading every module again" do
    vm = draw_before(VM.start())

    VM.run vm do
      Application.load(:xorshift)

      # Twice, so that the code which made them is purged.
      for _ <- 1..2, module <- Application.spec(:xorshift, :modules) -- [Xorshift.VM] do
        {:module, _} = :c.l(module)
      end
    end

    assert_streams_continue(vm)
  end

  test "handles and states outlive a code reloader's delete, call and purge" do
    vm = draw_before(VM.start())

    VM.run vm do
      Application.load(:xorshift)

      for modules <- [[:xorshift_nif], Application.spec(:xorshift, :modules) -- [Xorshift.VM]],
          _ <- 1..2 do
        for module <- modules, do: {:code.purge(module), :code.delete(module)}
        Generator.new(1)
        Enum.each(modules, &:code.purge/1)
      end
    end

    assert_streams_continue(vm)
  end

  test "handles and states outlive cover, and a restart of the application" do
    vm = VM.start()

    assert VM.run(vm,
             do:
               Enum.uniq(for {ok, _} <- :cover.compile_beam_directory(VM.ebin(:xorshift)), do: ok)
           ) == [:ok]

    draw_before(vm)

    VM.run vm do
      Application.ensure_all_started(:xorshift)
      for step <- [:stop, :unload, :start], do: :ok = apply(:application, step, [:xorshift])
    end

    assert :peer.call(vm, :cover, :stop, [], :infinity) == :ok
    assert_streams_continue(vm)
  end

  test "a purge with no new code loaded ends the handles, and the error says so" do
    {error, value} =
      VM.run draw_before(VM.start()) do
        :code.delete(:xorshift_nif)
        :code.purge(:xorshift_nif)
        {rng, _, _} = :persistent_term.get(:kept)
        {Cases.message(fn -> Generator.next(rng) end), Generator.uniform(Generator.new(42), 1000)}
      end

    assert error =~ "a purge of xorshift_nif"
    assert value == 294
  end

  test "another build at the same path takes over handles and their waiters, unless its layout differs",
       %{tmp_dir: dir} do
    path = Path.join(dir, "xorshift_nif.so")
    replace = fn file -> File.cp!(file, path <> ".new") == File.rename!(path <> ".new", path) end
    replace.(VM.library())
    vm = draw_before(VM.start(VM.loading(path)))
    refute checked?(vm)

    replace.(VM.checked_library())

    waited =
      VM.run vm do
        rng = Generator.new(:xorshift128plus, [1, 2])
        holder = Busy.hold(rng)
        waiter = Busy.queue(fn -> Generator.next(rng) end)
        {:module, _} = :c.l(:xorshift_nif)
        Busy.kill(holder)
        elem(Task.await(waiter), 0)
      end

    assert {waited, checked?(vm)} == {3, true}

    # A library that can't be loaded is refused, and the one that works stays.
    replace.("README.md")
    assert VM.run(vm, do: :c.l(:xorshift_nif)) == {:error, :on_load_failure}
    assert_streams_continue(vm)

    replace.(VM.checked_library("test-layout"))

    error =
      VM.run vm do
        {:module, _} = :c.l(:xorshift_nif)
        Generator.next(Generator.new(1))
        Cases.message(fn -> Generator.next(elem(:persistent_term.get(:kept), 0)) end)
      end

    assert error =~ "an upgrade that changes the layout of handles"
  end

  # The earliest releases gave the plain path to `:erlang.load_nif/2`, and kept no record of that.
  test "a library that was loaded by its plain path is replaced too", %{tmp_dir: dir} do
    path = Path.join(dir, "xorshift_nif.so")
    File.cp!(VM.library(), path)
    vm = VM.start(VM.loading(path))

    source = """
    defmodule :xorshift_library do
      def load(load_nif), do: load_nif.(~c"#{Path.rootname(path)}")
    end
    """

    VM.run vm, source: source do
      Code.put_compiler_option(:ignore_module_conflict, true)
      [{_, _}] = Code.compile_string(source)
    end

    refute checked?(draw_before(vm))

    File.rm!(path)
    File.cp!(VM.checked_library(), path)

    VM.run(vm,
      do: for(module <- [:xorshift_library, :xorshift_nif], do: {:module, _} = :c.l(module))
    )

    assert checked?(vm)
    assert_streams_continue(vm)
  end

  test "release_handler upgrades to another build, and back", %{tmp_dir: dir} do
    vm = Xorshift.Release.boot(dir, VM.library(), VM.checked_library())
    draw_before(vm)

    for {version, checked?} <- [{~c"2", true}, {~c"1", false}, {~c"2", true}] do
      assert {:ok, _, _} =
               :peer.call(vm, :release_handler, :install_release, [version], :infinity)

      assert checked?(vm) == checked?
    end

    assert :peer.call(vm, :release_handler, :make_permanent, [~c"2"]) == :ok
    assert_streams_continue(vm)
  end
end
