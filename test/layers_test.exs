defmodule Xorshift.LayersTest do
  # Checks the calls between modules against the table of layers in docs/architecture.md.
  use ExUnit.Case, async: true

  # `{folder, module}` for each module in the table, from the lowest up.
  defp table do
    [_, rest] = String.split(File.read!("docs/architecture.md"), "| In `src` |")
    [rows | _] = String.split(rest, "\n\n")

    for [_, folder, modules] <- Regex.scan(~r/^\| `(\w+)\/` \| (.*?) \|/m, rows),
        [_, module] <- Regex.scan(~r/`(\w+)`/, modules),
        do: {folder, String.to_atom(module)}
  end

  # Our Erlang modules that `module` calls, or makes a fun of.
  defp used_by(module) do
    beam = Path.join(Xorshift.VM.ebin(:xorshift), "#{module}.beam")
    {:beam_file, _, _, _, _, code} = :beam_disasm.file(to_charlist(beam))
    text = inspect(code, limit: :infinity)

    for [_, _, name] <- Regex.scan(~r/(:extfunc, |&):(xorshift\w*)/, text),
        name != "#{module}",
        uniq: true,
        do: String.to_atom(name)
  end

  test "the table has every Erlang module, in its folder" do
    assert Enum.sort(for {folder, module} <- table(), do: "src/#{folder}/#{module}.erl") ==
             Enum.sort(Path.wildcard("src/**/*.erl"))
  end

  test "an Erlang module uses only those before it in the table" do
    assert :xorshift_plugin in used_by(:xorshift_algorithms)

    Enum.reduce(table(), [], fn {_, module}, earlier ->
      assert {module, used_by(module) -- earlier} == {module, []}
      [module | earlier]
    end)
  end

  test "Elixir uses the two public modules, and the one that is meant for it" do
    used =
      for module <- Application.spec(:xorshift, :modules),
          Path.relative_to_cwd(to_string(module.module_info(:compile)[:source])) =~ ~r/^lib/,
          name <- used_by(module),
          uniq: true,
          do: name

    assert Enum.sort(used) == [:xorshift, :xorshift_elixir, :xorshift_generator]
  end
end
