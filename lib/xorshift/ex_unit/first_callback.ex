defmodule Xorshift.ExUnit.FirstCallback do
  @moduledoc false
  # Gives a test module a `setup` and a `setup_all` that run before all its others, those of a case
  # template included. For `replay_all/1` it is also a compiler tracer, which does so for every test
  # module.
  #
  # ExUnit has no public way to do this. So this writes the attributes in which ExUnit collects the
  # callbacks, and checks afterwards that ExUnit has used them.

  @attributes [setup: :ex_unit_setup, setup_all: :ex_unit_setup_all]

  # From now on, each test module calls `callback.__first__/3`. If ExUnit runs tests but this tracer
  # has seen no test module being compiled, the run ends with an error.
  @spec add_to_all(module) :: :ok
  def add_to_all(callback) do
    tracers = Code.get_compiler_option(:tracers)
    Code.put_compiler_option(:tracers, Enum.uniq([__MODULE__ | tracers]))
    seen = :counters.new(1, [])
    :persistent_term.put(__MODULE__, {callback, seen})

    ExUnit.after_suite(fn %{total: total} ->
      if total > 0 and :counters.get(elem(:persistent_term.get(__MODULE__), 1), 1) == 0,
        do: defeated!("saw no test module being compiled. Call it in test_helper.exs")
    end)
  end

  @spec stop_adding :: :ok
  def stop_adding,
    do: Code.put_compiler_option(:tracers, Code.get_compiler_option(:tracers) -- [__MODULE__])

  # Call this while the module's macros are being expanded. ExUnit registers its own `before_compile`
  # only when the module's body runs, and so ours comes first.
  @spec add(module, module) :: :ok
  def add(module, callback) do
    if !Module.has_attribute?(module, :xorshift_lines) do
      Module.register_attribute(module, :xorshift_lines, accumulate: true)
      Module.put_attribute(module, :xorshift_callback, callback)
      Module.put_attribute(module, :before_compile, __MODULE__)
    end

    :ok
  end

  # Records a `use Xorshift.ExUnit` line when the module's body reaches it, and returns the name for a
  # function that gives its options.
  @spec add_line(module) :: atom
  def add_line(module) do
    name = :"__xorshift_line_#{length(Module.get_attribute(module, :xorshift_lines))}__"
    describe = with {_, text, _} <- Module.get_attribute(module, :ex_unit_describe), do: text
    above = for {kind, key} <- @attributes, Module.get_attribute(module, key) != [], do: kind
    Module.put_attribute(module, :xorshift_lines, {name, describe, above})
    name
  end

  @spec trace(tuple, Macro.Env.t()) :: :ok
  def trace({kind, _, ExUnit.Case, _, _}, %{module: module})
      when kind in [:imported_macro, :remote_macro] and module != nil do
    if Module.open?(module), do: add(module, elem(:persistent_term.get(__MODULE__), 0))
    :ok
  end

  # This checks that ExUnit has used the private callback that we added. If it has not, the compiler
  # drops that function, and `__first__/3` is then missing from the module's imports.
  def trace({:on_module, bytecode, _}, %{module: module}) do
    {:ok, {_, [exports: exports, imports: imports]}} =
      :beam_lib.chunks(bytecode, [:exports, :imports])

    if {:__ex_unit__, 0} in exports do
      {callback, seen} = :persistent_term.get(__MODULE__)
      :counters.add(seen, 1, 1)

      {callback, :__first__, 3} in imports or
        defeated!("can't add a callback to #{inspect(module)} in this version of ExUnit")
    end

    :ok
  end

  def trace(_event, _env), do: :ok

  # The callback gets the context, its kind, and the `use` lines that apply. Each line is a tuple of
  # its `describe`, a function that returns its options, and whether other callbacks may run before
  # that line's.
  defmacro __before_compile__(%{module: module}) do
    callback = Module.get_attribute(module, :xorshift_callback)
    lines = Enum.reverse(Module.get_attribute(module, :xorshift_lines))

    for {kind, key} <- @attributes,
        Module.has_attribute?(module, :ex_unit_tests),
        callbacks = Module.get_attribute(module, key),
        is_list(callbacks) do
      name = :"__xorshift_#{kind}__"
      Xorshift.ExUnit.Settings.persist_module_tags(module)
      Module.put_attribute(module, key, callbacks ++ [name])

      lines =
        for {line, describe, above} <- lines, kind == :setup or describe == nil do
          quote do:
                  {unquote(describe), fn -> unquote(line)() end,
                   unquote(describe != nil or kind in above)}
        end

      quote do
        defp unquote(name)(context),
          do: unquote(callback).__first__(context, unquote(kind), unquote(lines))
      end
    end
  end

  @spec defeated!(String.t()) :: no_return
  defp defeated!(cause),
    do:
      raise(
        "Xorshift.ExUnit.replay_all/1 #{cause}, or write `use Xorshift.ExUnit` in each module"
      )
end
