defmodule Xorshift.ErlangSuites do
  @moduledoc "Runs EUnit and Common Test on the suites in `test/fixtures/replay`, each time in a new VM."
  alias Xorshift.VM

  @doc "Copies the suites to a new folder."
  def copy(_context) do
    # On the code path, a folder whose name started with `xorshift-` would pass for the application's.
    name = "replay_#{System.pid()}_#{System.unique_integer([:positive])}"
    dir = Path.join(System.tmp_dir!(), name)
    File.cp_r!("test/fixtures/replay", dir)
    ExUnit.Callbacks.on_exit(fn -> File.rm_rf!(dir) end)
    [dir: dir]
  end

  # These two processes stand for the application under test.
  @application """
  register(outsider, spawn(fun Loop() -> receive {From, Fun} -> From ! {served, Fun()}, Loop() end end)),
  pg:start(dealer),
  """

  @doc "The output, the seeds that it shows, and the numbers that each test drew in each of its runs."
  def erl(dir, seed, code) do
    args = [
      "-noshell",
      "-pa",
      "#{VM.ebin(:xorshift)}",
      "-eval",
      "#{@application}#{code}, halt()."
    ]

    options = [cd: dir, env: [{"XORSHIFT_SEED", seed}], stderr_to_stdout: true]
    {output, _} = System.cmd("erl", args, options)
    lines = Regex.scan(~r/^drew (.+): (.+)\n/m, output)
    drawn = Enum.group_by(lines, &Enum.at(&1, 1), &String.split(Enum.at(&1, 2)))
    seeds = Regex.scan(~r/set XORSHIFT_SEED=(\S+)/, output, capture: :all_but_first)
    {output, List.flatten(seeds), drawn}
  end

  def distinct?(drawn) do
    numbers = drawn |> Map.values() |> List.flatten() |> Enum.reject(&(&1 == "0"))
    numbers == Enum.uniq(numbers)
  end
end
