defmodule Xorshift.EUnitTest do
  use ExUnit.Case, async: true
  import Xorshift.ErlangSuites

  @moduletag :slow
  @transform "{parse_transform, xorshift_eunit}"

  setup :copy

  defp eunit(dir, seed, module, options, tests \\ nil) do
    erl(dir, seed, """
    compile:file(#{module}, [report, warnings_as_errors, #{options}]),
    eunit:test(#{tests || module}, [verbose, {report, {eunit_surefire, [{dir, "."}]}}])
    """)
  end

  test "parallel tests with replays of their own print one seed, which replays them all", %{
    dir: dir
  } do
    run = &eunit(dir, &1, "dice_tests", "debug_info")
    assert {output, [seed], drawn} = run.(nil)
    assert output =~ "All 8 tests passed"
    assert map_size(drawn) == 8 and distinct?(drawn)
    assert {_, [^seed], ^drawn} = run.(" #{seed}\n")
    assert {_, [other], fresh} = run.(" ")
    assert other != seed and fresh != drawn
  end

  test "every form of test replays, with numbers of its own, whichever others run", %{dir: dir} do
    run = &eunit(dir, &1, "forms_tests", &2, &3)
    assert {_, [seed], drawn} = run.(nil, @transform, nil)
    assert map_size(drawn) == 141 and distinct?(drawn)
    assert {_, _, ^drawn} = run.(seed, "#{@transform}, #{@transform}", nil)

    {_, _, other} = run.("#{seed}1", @transform, nil)
    assert distinct?(%{both: [Map.values(drawn), Map.values(other)]})

    for one <- ["{test, forms_tests, simple_test}", "{generator, forms_tests, fixtures_test_}"] do
      {_, _, alone} = run.(seed, @transform, one)
      assert alone != %{} and alone == Map.take(drawn, Map.keys(alone))
    end
  end

  test "the report keeps its titles, line numbers and counts", %{dir: dir} do
    [plain, transformed] =
      for options <- ["debug_info", @transform] do
        {output, _, _} = eunit(dir, "1", "forms_tests", options)
        xml = File.read!(Path.join(dir, "TEST-forms_tests.xml"))

        {Regex.run(~r/Failed: .*/, output),
         Regex.scan(~r/<testcase .*?(name=".*")/, xml, capture: :all_but_first)}
      end

    assert {["Failed: 0.  Skipped: 0.  Passed: 145."], [_ | _]} = plain
    assert transformed == plain
  end

  test "a failure says how to get it back, if anything drew", %{dir: dir} do
    {output, _, _} = eunit(dir, "5", "failing_tests", "debug_info")

    commands =
      Regex.scan(~r/XORSHIFT_SEED=5 rebar3 eunit --(\S+)/, output, capture: :all_but_first)

    assert Enum.sort(List.flatten(commands)) ==
             ~w(generator=failing_tests:fixture_drew_test_ generator=failing_tests:killed_test_) ++
               ~w(generator=failing_tests:setup_drew_test_) ++
               ~w(test=failing_tests:drew_test test=failing_tests:outsider_test)

    assert output =~ ~r/running before the test:\n.* outsider\n.*seed_process/
    assert output =~ ~r/nothing_drew_test\/0 .*\nin call from eunit_test:/
    assert output =~ ~r/opted_out_test\.\.\..*ok/
    assert output =~ "-xorshift_replay({traces_test, false})" == not Xorshift.Replays.sessions?()
  end

  test "modules that run in parallel, which they can't know, keep their numbers", %{dir: dir} do
    for name <- ~w(one other) do
      File.write!("#{dir}/#{name}.erl", """
      -module(#{name}).
      -export([server_test_/0]).
      server_test_() ->
          Serve = fun Loop() -> receive From -> spawn(fun() -> From ! rand:uniform(1 bsl 58) end), Loop() end end,
          Ask = fun(Server) -> Server ! self(), receive N -> io:format(user, "~ndrew #{name}: ~b~n", [N]) end end,
          {setup, fun() -> spawn(Serve) end, fun(Server) -> [fun() -> timer:sleep(2), Ask(Server) end || _ <- lists:seq(1, 20)] end}.
      """)
    end

    compile = "[compile:file(M, [#{@transform}]) || M <- [one, other]]"
    {_, _, in_order} = erl(dir, "1", "#{compile}, eunit:test([one, other])")
    assert map_size(in_order) == 2 and distinct?(in_order)

    assert {_, _, ^in_order} =
             erl(dir, "1", "eunit:test({inparallel, [{inorder, one}, {inorder, other}]})")
  end

  test "a bad attribute fails the compilation, with its line", %{dir: dir} do
    for setting <- ["nodes", "{misspelt_test, false}"] do
      File.write!("#{dir}/bad.erl", "-module(bad).\n-xorshift_replay(#{setting}).\n")
      {output, _, _} = erl(dir, "1", "error = compile:file(bad, [report, #{@transform}])")
      assert output =~ ~r/^bad.erl:2:.* expected -xorshift_replay to be auto/
    end
  end
end
