# The part of scripts/check-upgrade that runs nodes:
#
#     elixir scripts/check-upgrade.exs OLD_BUILD NEW_BUILD kept|refused
#
# A build is a folder with `ebin` and `priv`. A node starts on a copy of the old one and draws. Then
# the files are replaced, and the node loads the changed modules with `l/1` and draws again. This is
# repeated on new nodes until every module has been loaded first once, and last once.

{:module, _, node_code, _} =
  defmodule UpgradedNode do
    @moduledoc "Runs on the node. It calls only public functions, since the others differ between builds."
    import ExUnit.Assertions
    @compile {:no_warn_undefined, [:xorshift, :xorshift_generator]}

    @algorithms [:exsss, :exsp, :exs1024s, :xorshift116plus, :xorshift128plus, :xorshift1024plus]
    # Enough words for a call to go to a dirty scheduler, and the number of such calls at one time.
    @chunk 60_000
    @callers 4

    @doc "Makes what the node keeps, and records how the old build continues from each."
    def before_upgrade(modules) do
      :ok = :code.ensure_modules_loaded(modules)

      kept =
        for algorithm <- @algorithms do
          {_, state} = :rand.uniform_s(:xorshift.seed_s(algorithm, 7))
          handle = :xorshift_generator.from_state(state)

          texts =
            if function_exported?(:xorshift, :export_text_s, 1),
              do: [:xorshift.export_text_s(state)],
              else: []

          %{
            state: state,
            saved: [:xorshift.export_seed_s(state) | texts],
            handle: handle,
            as_rand: :xorshift_generator.as_rand(handle),
            expected: continuation(state)
          }
        end

      :persistent_term.put(:kept, kept)
    end

    @doc "Loads `modules` in this order, and checks everything that was kept."
    def upgrade(modules, handles) do
      :logger.set_primary_config(:level, :none)
      for module <- modules, do: assert(:c.l(module) == {:module, module})
      # This frees the old code, and with it the old library.
      Enum.each(modules, &:code.purge/1)

      for kept <- :persistent_term.get(:kept) do
        fresh = :xorshift_generator.as_rand(:xorshift_generator.from_state(kept.state))

        for state <- [kept.state, fresh | Enum.map(kept.saved, &:xorshift.seed_s/1)],
            do: assert(continuation(state) == kept.expected)

        check_handle(handles, kept)
      end

      if handles == "kept" do
        check_atomic(hd(:persistent_term.get(:kept)).handle)
        check_waiting(hd(:persistent_term.get(:kept)).handle)
      end

      :ok
    catch
      kind, reason -> {:error, String.trim(Exception.format_banner(kind, reason, __STACKTRACE__))}
    end

    # This reads past the words that a state has generated ahead, through `:rand` and through us.
    defp continuation(state) do
      {floats, state} = Enum.map_reduce(1..300, state, fn _, s -> :rand.uniform_s(s) end)
      {dice, state} = Enum.map_reduce(1..300, state, fn _, s -> :xorshift.uniform_s(6, s) end)
      {normals, _} = :xorshift.list_s(:normal, 300, state)
      {floats, dice, normals}
    end

    defp check_handle("kept", kept) do
      assert :xorshift_generator.export(kept.handle) == hd(kept.saved)
      assert continuation(kept.as_rand) == kept.expected
    end

    defp check_handle("refused", %{handle: handle, as_rand: as_rand}) do
      for call <- [
            fn -> :xorshift_generator.next(handle) end,
            fn -> :xorshift_generator.list(handle, :normal, 100) end,
            fn -> :rand.uniform_s(as_rand) end
          ] do
        assert_raise ArgumentError, ~r/an upgrade that changes the layout of handles/, call
      end
    end

    # Calls from several processes each get one unbroken part of the stream.
    defp check_atomic(handle) do
      copy = :xorshift_generator.copy(handle)
      draws = &for(_ <- 1..5, do: :erlang.md5(:xorshift_generator.binary(&1, :normal, @chunk)))
      expected = Enum.flat_map(1..@callers, fn _ -> draws.(copy) end)
      tasks = for _ <- 1..@callers, do: Task.async(fn -> draws.(handle) end)
      assert Enum.sort(Enum.concat(Task.await_many(tasks, 60_000))) == Enum.sort(expected)
    end

    # A caller waits for a long call, and is served from the same position when that one is killed.
    defp check_waiting(handle) do
      position = :xorshift_generator.export(handle)
      long = fn -> :xorshift_generator.binary(handle, {:poisson, 11}, 2 ** 30, type: :u8) end
      holder = spawn(long)

      waiter =
        Enum.find_value(1..100_000, fn _ ->
          task = Task.async(fn -> :xorshift_generator.export(handle) end)
          if Task.yield(task, 100) == nil, do: task
        end)

      assert waiter, "no call had to wait for the long one"
      Process.exit(holder, :kill)
      assert Task.await(waiter, 60_000) == position
    end
  end

defmodule Upgrade do
  @moduledoc "Starts the nodes, and replaces their files."

  def modules(build) do
    for file <- File.ls!("#{build}/ebin"),
        Path.extname(file) == ".beam",
        do: String.to_atom(Path.rootname(file))
  end

  @doc "Every rotation of the sorted modules, and the reverse order."
  def orders(modules) do
    sorted = Enum.sort(modules)
    rotations = for i <- 1..length(sorted), do: Enum.drop(sorted, i) ++ Enum.take(sorted, i)
    [Enum.reverse(sorted) | rotations]
  end

  def run(old, new, order, handles, node_code) do
    app = Path.join(Path.dirname(old), "node-#{System.pid()}/xorshift")
    install(old, app)
    ebins = ["#{app}/ebin" | Enum.map([:elixir, :ex_unit], &"#{:code.lib_dir(&1)}/ebin")]
    args = Enum.flat_map(ebins, &[~c"-pa", to_charlist(&1)])
    {:ok, node, _} = :peer.start_link(%{connection: :standard_io, args: args})
    call = &:peer.call(node, &1, &2, &3, 300_000)

    try do
      {:ok, _} = call.(:application, :ensure_all_started, [:elixir])
      {:module, _} = call.(:code, :load_binary, [UpgradedNode, ~c"", node_code])
      :ok = call.(UpgradedNode, :before_upgrade, [modules(old)])
      install(new, app)
      call.(UpgradedNode, :upgrade, [order, handles])
    after
      :peer.stop(node)
      File.rm_rf!(Path.dirname(app))
    end
  end

  # The old files are deleted first, since writing over a loaded library would crash the node.
  defp install(build, app) do
    File.rm_rf!(app)
    File.mkdir_p!(app)
    for folder <- ~w(ebin priv), do: File.cp_r!("#{build}/#{folder}", "#{app}/#{folder}")
  end
end

[old, new, handles] = System.argv()
# The node finds a module that is new by itself, when something first calls it.
orders = Upgrade.orders(Enum.filter(Upgrade.modules(old), &(&1 in Upgrade.modules(new))))

failures =
  for order <- orders,
      {:error, message} <- [Upgrade.run(old, new, order, handles, node_code)],
      do: IO.puts(:stderr, "loading in the order #{inspect(order)}:\n#{message}\n")

passed = length(orders) - length(failures)
IO.puts("upgrade from #{Path.basename(old)}: #{passed} of #{length(orders)} load orders passed")
if failures != [], do: System.halt(1)
