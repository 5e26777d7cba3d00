defmodule Xorshift.Release do
  @moduledoc "Two OTP releases that differ in their native library, for `:release_handler` to change between."
  alias Xorshift.VM

  @doc "Writes releases 1 and 2 under `dir`, and starts a VM on the first, with the second unpacked."
  def boot(dir, first_library, second_library) do
    [first, second] =
      for {version, library} <- [{~c"1", first_library}, {~c"2", second_library}],
          do: write(dir, version, library)

    options = [:silent, path: [~c"#{dir}/lib/*/ebin"], outdir: ~c"#{dir}/releases/2"]
    {:ok, _, _, _} = :systools.make_relup(second, [first], [first], options)
    ours = &[{:xorshift, &1, ~c"#{dir}/lib"}]

    :ok =
      :release_handler.create_RELEASES(
        :code.root_dir(),
        ~c"#{dir}/releases",
        first ++ ~c".rel",
        ours.(~c"1")
      )

    paths = Enum.flat_map([:elixir, :ex_unit], &[~c"-pa", VM.ebin(&1)])
    args = [~c"-boot", first, ~c"-sasl", ~c"releases_dir", ~c"\"#{dir}/releases\"" | paths]

    options = %{connection: :standard_io, args: args, env: [{~c"RUST_BACKTRACE", ~c"0"}]}
    {:ok, vm, _} = :peer.start_link(options)

    {:ok, _} = :peer.call(vm, :release_handler, :set_unpacked, [second ++ ~c".rel", ours.(~c"2")])
    # Elixir is no part of the release, and only evaluates the test's code.
    {:ok, _} = :peer.call(vm, :application, :ensure_all_started, [:elixir])
    vm
  end

  defp write(dir, version, library) do
    {app, release} = {"#{dir}/lib/xorshift-#{version}", "#{dir}/releases/#{version}"}
    Enum.each(["#{app}/priv", release], &File.mkdir_p!/1)
    File.cp_r!(to_string(VM.ebin(:xorshift)), "#{app}/ebin")
    File.cp!(library, "#{app}/priv/#{Path.basename(VM.library())}")

    {:ok, [{:application, _, keys}]} = :file.consult("#{app}/ebin/xorshift.app")
    keys = Keyword.merge(keys, vsn: version, applications: [:kernel, :stdlib])
    put("#{app}/ebin/xorshift.app", {:application, :xorshift, keys})
    steps = [{~c"1", [{:load_module, :xorshift_nif}]}]
    put("#{app}/ebin/xorshift.appup", {version, steps, steps})

    otp =
      for name <- [:kernel, :stdlib, :sasl],
          _ = Application.load(name),
          do: {name, Application.spec(name, :vsn)}

    put(
      "#{release}/start.rel",
      {:release, {~c"test", version}, {:erts, :erlang.system_info(:version)},
       otp ++ [xorshift: version]}
    )

    put("#{release}/sys.config", [])
    name = ~c"#{release}/start"
    {:ok, _, _} = :systools.make_script(name, [:silent, :local, path: [~c"#{app}/ebin"]])
    name
  end

  defp put(file, term),
    do: File.write!(file, :unicode.characters_to_binary(:io_lib.format(~c"~tp.~n", [term])))
end
