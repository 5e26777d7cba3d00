defmodule Xorshift.CommonTestTest do
  use ExUnit.Case, async: true
  import Xorshift.ErlangSuites

  @moduletag :slow
  @auto "{xorshift_cth, [{replay, auto}, {reseed, [dealer, not_running]}]}"

  setup :copy

  defp ct(dir, seed, hook, more \\ "", suite \\ "dice_SUITE"),
    do: erl(dir, seed, "ct:run_test([{suite, #{suite}}, {ct_hooks, [#{hook}]}#{more}])")

  defp project(dir, seed, more \\ ""), do: ct(dir, seed, @auto, more, "project_SUITE")

  defp order(output, group),
    do: List.flatten(Regex.scan(~r/drew {#{group},(.)}/, output, capture: :all_but_first))

  test "auto replays an application, a parallel group, a shuffle and an old server", %{dir: dir} do
    assert {output, [seed], drawn} = project(dir, nil)
    assert output =~ "30 ok, 5 failed, 2 skipped"
    assert map_size(drawn) == 26 and distinct?(drawn)
    assert {again, _, ^drawn} = project(dir, seed)
    {other, _, _} = project(dir, "#{seed}1")

    for group <- ~w(mixed again), do: assert(order(again, group) == order(output, group))
    assert order(other, "(?:mixed|again)") != order(output, "(?:mixed|again)")

    assert {_, _, alone} = project(dir, seed, ", {group, together}, {testcase, h}")
    assert alone == Map.take(drawn, ["{together,h}"])
  end

  test "a failure says how to get it back, if anything drew, in the log too", %{dir: dir} do
    {output, _, _} = project(dir, "5")
    command = ~r/XORSHIFT_SEED=5 rebar3 ct --suite=project_SUITE --case=(\w+)/
    cases = &List.flatten(Regex.scan(command, &1, capture: :all_but_first))
    assert cases.(output) == ~w(drew killed timed_out bad_init)

    for name <- cases.(output) do
      [log] = Path.wildcard("#{dir}/ct_run*/*/run.*/project_suite.#{name}.html")
      assert cases.(File.read!(log)) == [name]
    end

    assert output =~ "XORSHIFT_SEED=5 rebar3 ct --suite=project_SUITE --group=bad\n"
    assert output =~ "export traces() -> [{userdata" == not Xorshift.Replays.sessions?()
  end

  test "a suite's options override the project's, for that suite alone", %{dir: dir} do
    {_, _, alone} = ct(dir, "1", @auto)
    {output, _, drawn} = ct(dir, "1", @auto, "", "[override_SUITE, dice_SUITE]")
    assert output =~ "override_SUITE: TEST COMPLETE, 1 ok, 0 failed"
    assert drawn == alone
  end

  test "golden: what a suite draws in each scope", %{dir: dir} do
    for scope <- [:tree, :node] do
      {_, _, drawn} = ct(dir, "5", "{xorshift_cth, [{replay, #{scope}}]}")
      assert [_ | _] = recorded = Xorshift.Replays.recorded(:"ct_#{scope}")

      for {{_, name}, values} <- recorded,
          do: assert(Enum.sort(for numbers <- drawn[name], do: Enum.join(numbers, " ")) == values)
    end
  end

  test "a case's numbers depend on its groups, its name and its repetition alone", %{dir: dir} do
    hook = "{xorshift_cth, [{replay, tree}]}"
    assert {output, [seed], drawn} = ct(dir, nil, hook)
    assert output =~ "10 ok, 2 failed"
    assert length(drawn["again roll"]) == 5 and map_size(drawn) == 7 and distinct?(drawn)
    assert output =~ ~r/--case=fails\n.*outside the replay.*\n +<.*> outsider\n.*reseed/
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
          {"1", "{xorshift_cth, [{replays, tree}]}", "ServerNames}, got: [{replays,tree}]"},
          {"12x", "xorshift_cth", ~S(XORSHIFT_SEED to be an integer or empty, got: <<"12x">>)}
        ] do
      {output, _, drawn} = ct(dir, seed, hook)
      assert output =~ text
      assert drawn == %{}
    end
  end
end
