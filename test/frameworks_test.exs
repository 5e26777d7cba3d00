defmodule Xorshift.FrameworksTest do
  # Real runs of EUnit and Common Test on the suites in test/fixtures/replay, each in a new VM.
  use ExUnit.Case, async: true
  alias Xorshift.VM

  @moduletag :slow

  # On the code path, a folder whose name started with `xorshift-` would pass for the application's.
  setup do
    dir =
      Path.join(
        System.tmp_dir!(),
        "replay_#{System.pid()}_#{System.unique_integer([:positive])}"
      )

    File.cp_r!("test/fixtures/replay", dir)
    on_exit(fn -> File.rm_rf!(dir) end)
    [dir: dir]
  end

  # The output, the seeds that it shows, and the numbers that each test drew in each of its runs.
  defp erl(dir, seed, code) do
    args = ["-noshell", "-pa", "#{VM.ebin(:xorshift)}", "-eval", code <> ", halt()."]

    {output, _} =
      System.cmd("erl", args, cd: dir, env: [{"XORSHIFT_SEED", seed}], stderr_to_stdout: true)

    drawn =
      Enum.group_by(
        Regex.scan(~r/drew (.+): (.+)\n/, output),
        &Enum.at(&1, 1),
        &String.split(Enum.at(&1, 2))
      )

    {output, List.flatten(Regex.scan(~r/XORSHIFT_SEED=(\S+)/, output, capture: :all_but_first)),
     drawn}
  end

  defp eunit(dir, seed), do: erl(dir, seed, "compile:file(dice_tests), eunit:test(dice_tests)")

  defp ct(dir, seed, hook, more \\ "") do
    erl(dir, seed, """
    register(outsider, spawn(fun() -> receive {From, Fun} -> From ! {served, Fun()} end end)),
    ct:run_test([{suite, dice_SUITE}, {ct_hooks, [#{hook}]}#{more}])
    """)
  end

  defp distinct?(drawn) do
    numbers = drawn |> Map.values() |> List.flatten() |> Enum.reject(&(&1 == "0"))
    numbers == Enum.uniq(numbers)
  end

  test "parallel EUnit tests print one seed, which replays them all", %{dir: dir} do
    assert {output, [seed], drawn} = eunit(dir, nil)
    assert output =~ "All 8 tests passed"
    assert map_size(drawn) == 8 and distinct?(drawn)
    assert {_, [^seed], ^drawn} = eunit(dir, " #{seed}\n")
    assert {_, [other], fresh} = eunit(dir, " ")
    assert other != seed and fresh != drawn
  end

  test "a case's numbers depend on its groups, its name and its repetition alone", %{dir: dir} do
    hook = "{xorshift_cth, [{replay, tree}]}"
    assert {output, [seed], drawn} = ct(dir, nil, hook)
    assert output =~ "10 ok, 2 failed"
    assert length(drawn["again roll"]) == 5 and map_size(drawn) == 7 and distinct?(drawn)
    assert output =~ ~r/outside the replay of dice_SUITE:fails: \[{<.*>,\s*outsider}\]/
    assert {_, [^seed], ^drawn} = ct(dir, seed, hook)

    assert {_, _, alone} = ct(dir, seed, hook, ", {group, [inner]}")
    assert alone == Map.take(drawn, ["inner roll", "server"])

    # Without the option, `rng` and the case's own `rand` are the same, and its child takes entropy.
    assert {_, _, %{"inner roll" => [[word, own, child]]}} =
             ct(dir, seed, "xorshift_cth", ", {group, [inner]}")

    assert [[^word, ^own, replayed]] = drawn["inner roll"]
    assert child != replayed
  end

  test "node scope runs one case after another, past one that is killed", %{dir: dir} do
    {output, _, drawn} =
      ct(dir, "1", "{xorshift_cth, [{replay, node}]}", ", {testcase, [killed, roll, roll]}")

    assert output =~ "2 ok, 1 failed"
    assert length(drawn["none roll"]) == 2 and distinct?(drawn)
  end

  test "a bad option or seed is named, and no case runs", %{dir: dir} do
    for {seed, hook, text} <- [
          {"1", "{xorshift_cth, [{replays, tree}]}", "[{replay, node}], got: [{replays,tree}]"},
          {"12x", "xorshift_cth", ~S(XORSHIFT_SEED to be an integer or empty, got: <<"12x">>)}
        ] do
      {output, _, drawn} = ct(dir, seed, hook)
      assert output =~ text
      assert drawn == %{}
    end
  end
end
