defmodule Xorshift.ReplayAllTest do
  # Real runs of ExUnit on a project that calls `replay_all/1`, and on case templates.
  use ExUnit.Case, async: true
  alias Xorshift.{Replays, VM}

  @moduletag :slow

  defp project(args), do: VM.suite("project_suite.exs", args)

  # The text under each failure, by the test's name.
  defp failures(output) do
    [_ | failures] = String.split(output, ~r/^ +\d+\) test /m)
    Map.new(failures, &{hd(String.split(&1, " (")), &1})
  end

  test "every test, doctest and setup_all replays, in a whole run and alone" do
    {output, drawn} = project(~w(5))
    refute output =~ "warning"
    assert drawn |> Map.values() |> Enum.uniq() |> length() == 42, output
    assert Enum.all?(Map.values(failures(output)), &(&1 =~ "(Failing"))
    assert elem(project(~w(5)), 1) == drawn

    {_, other} = project(~w(6))
    same = for {name, value} <- other, drawn[name] == value, do: name
    assert Enum.sort(same) == ["pinned by a call", "pinned by a line", "pinned by a tag"]

    for name <- ["test First one", "test First two", "test alone one", "test alone two"] do
      {_, alone} = project(["5", name])
      assert Enum.any?(Map.keys(alone), &String.starts_with?(&1, name))
      assert alone == Map.take(drawn, Map.keys(alone))
    end
  end

  for {formatter, args} <- [{"our formatter", ~w(0)}, {"another formatter", ~w(0 plain)}] do
    test "a failure says how to get it back, if anything drew, under #{formatter}" do
      failures = failures(elem(project(unquote(args)), 0))
      noted = fn text -> for {name, note} <- failures, note =~ text, do: name end
      assert map_size(failures) == 13

      assert Map.keys(failures) -- noted.("mix test") == [
               "nothing drew",
               "nothing drew, killed",
               "traces"
             ]

      [_, location] = Regex.run(~r/\n +(\S+)\n/, failures["rand drew"])
      assert failures["rand drew"] =~ "mix test #{location} --seed 0\n"

      # The first of the two makes the server take entropy, and the second finds the state there.
      [first] = noted.(~r/took entropy.*running before the test:\n.* App.Cache\n.*:reseed/)
      [second] = ["the cache drew once", "the cache drew again"] -- [first]
      assert failures[second] =~ ~r/hold a rand state.*\n.* App.Cache\n.*:reseed/

      assert noted.("> App.Dealer") == []
      assert noted.(~r/started them:\n.* Map.new\/0\n.*:node scope/) == ["the pool's child drew"]
      assert noted.("@tag replay: false") == if(Replays.sessions?(), do: [], else: ["traces"])
    end
  end

  test "it raises an error if its callback is not used, or if it sees no test module" do
    module = "defmodule T do use ExUnit.Case; test \"t\", do: :ok end"

    # This stands for an ExUnit that has compiled its callbacks before ours can be added.
    other_ex_unit = """
    ExUnit.start(); Xorshift.ExUnit.replay_all()
    Code.compile_string("defmodule T do def __ex_unit__, do: :ok end")
    """

    too_late = "ExUnit.start(); #{module}; Xorshift.ExUnit.replay_all()"

    for {code, text} <- [
          {other_ex_unit, "can't add a callback to T"},
          {too_late, "saw no test module"}
        ] do
      assert {output, status} = VM.script(["-e", code])
      assert status != 0 and output =~ text
    end
  end

  test "a template's callbacks replay, above the use line too" do
    {output, drawn} = VM.suite("template_suite.exs", ~w(5))
    assert output =~ ~r/4 (tests, 0 failures|passed)/
    assert drawn |> Map.values() |> Enum.uniq() |> length() == 34
    assert elem(VM.suite("template_suite.exs", ~w(5)), 1) == drawn
  end

  test "golden: what the suites with a use line draw" do
    for suite <- [:replay_suite, :template_suite] do
      {_, drawn} = VM.suite("#{suite}.exs", ~w(5))
      recorded = Replays.recorded(suite)
      assert recorded != []
      assert for({{_, name}, values} <- recorded, drawn[name] not in values, do: name) == []
    end
  end
end
