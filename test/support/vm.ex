defmodule Xorshift.VM do
  @moduledoc "Other VMs for tests. They are reached over standard I/O, and open no port."

  @doc "Starts a VM with our code, linked to the caller. The options are `:peer`'s."
  def start(options \\ []) do
    paths = Enum.flat_map([:elixir, :ex_unit, :xorshift], &[~c"-pa", ebin(&1)])
    options = Keyword.update(options, :args, paths, &(paths ++ &1))
    {:ok, vm, _node} = :peer.start_link(Map.new([connection: :standard_io] ++ options))
    {:ok, _} = :peer.call(vm, :application, :ensure_all_started, [:elixir])
    vm
  end

  def ebin(app), do: :filename.join(:code.lib_dir(app), ~c"ebin")

  def library,
    do: hd(Path.wildcard(Path.join(:code.priv_dir(:xorshift), "xorshift_nif.{so,dll}")))

  @doc "The option that makes a VM load this native library."
  def loading(file),
    do: [env: [{~c"XORSHIFT_NIF", to_charlist(file)}, {~c"RUST_BACKTRACE", ~c"0"}]]

  @doc "Evaluates a block in `vm`. It sees the caller's aliases, and the variables in `binding`."
  defmacro run(vm, binding \\ [], do: block) do
    block =
      Macro.prewalk(block, fn
        {:__aliases__, _, _} = name -> Macro.expand(name, __CALLER__)
        other -> other
      end)

    quote do
      args = [unquote(Macro.escape(block)), unquote(binding)]
      :peer.call(unquote(vm), Xorshift.VM, :evaluate, args, :infinity)
    end
  end

  def evaluate(quoted, binding), do: elem(Code.eval_quoted(quoted, binding), 0)

  @doc "Runs `elixir` with our code on its path. The options and the result are `System.cmd/3`'s."
  def elixir(args, options \\ []),
    do: System.cmd("elixir", ["-pa", to_string(ebin(:xorshift)) | args], options)

  @doc "As `elixir/2`, with standard error in the output."
  def script(args, options \\ []), do: elixir(args, [stderr_to_stdout: true] ++ options)

  @doc "Runs a suite in `test/fixtures`, and returns its output and what each test drew."
  def suite(file, args) do
    {output, _} = script(["test/fixtures/#{file}" | args])
    lines = Regex.scan(~r/drew ([^"\n]+): (.+)\n/, output)
    {output, Map.new(lines, fn [_, name, drew] -> {name, drew} end)}
  end

  @doc """
  Builds the library with overflow checks and a feature of native/nif/Cargo.toml. With the default,
  `bytes` panics on a count of 13.
  """
  def checked_library(feature \\ "test-panic") do
    library = Path.expand("target/checked/#{System.unique_integer([:positive])}.so")
    build = ~w(build --quiet --locked --profile test --package xorshift-nif --features #{feature})

    :global.trans({__MODULE__, self()}, fn ->
      {_, 0} = System.cmd("cargo", build ++ ~w(--target-dir target/checked))
      [built] = Path.wildcard("target/checked/debug/{lib,}xorshift_nif.{so,dylib,dll}")
      File.cp!(built, library)
    end)

    ExUnit.Callbacks.on_exit(fn -> File.rm(library) end)
    library
  end
end
