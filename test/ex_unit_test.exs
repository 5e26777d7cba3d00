defmodule Xorshift.ExUnitTest do
  use ExUnit.Case, async: true
  use Xorshift.ExUnit
  alias Xorshift.{Generator, VM}

  defp suite(args, file \\ "suite.exs"), do: VM.suite(file, args)

  @tag :slow
  test "a test's numbers depend on the seed, its module and its name alone" do
    {_, drawn} = suite(~w(--seed 5 --max-cases 1))
    assert drawn |> Map.values() |> Enum.uniq() |> length() == 6
    assert elem(suite(~w(--seed 5 --max-cases 8)), 1) == drawn
    {_, other} = suite(~w(--seed 6))
    assert length(Enum.uniq(Map.values(drawn) ++ Map.values(other))) == 12
  end

  @tag :slow
  test "a failure replays alone from the line and the seed that ExUnit prints" do
    {output, drawn} = suite([])
    [_, line] = Regex.run(~r/1\) test fails .*\n.*suite.exs:(\d+)/, output)
    [_, seed] = Regex.run(~r/seed:? (\d+)/, output)
    {_, replayed} = suite(~w(--seed #{seed} --line #{line}))
    assert Map.keys(replayed) == ["First test fails", "Second test fails"]
    assert replayed == Map.take(drawn, Map.keys(replayed))
  end

  @tag :slow
  test "an option or a tag pins the seed, and each set of parameters has its own stream" do
    {output, drawn} = suite(~w(1), "pinned_suite.exs")
    refute output =~ "warning"

    word = fn module, test, seed ->
      "#{Generator.next(Xorshift.ExUnit.setup(%{module: module, test: test}, seed: seed).rng)}"
    end

    assert drawn["Pinned test option"] == word.(Pinned, :"test option", 5)
    assert drawn["Pinned test tag"] == word.(Pinned, :"test tag", 7)
    assert drawn["Free test own seed"] == word.(Free, :"test own seed", 1)
    assert drawn["Free test tag"] == word.(Free, :"test tag", 7)
    assert drawn["Overridden test tag"] == word.(Overridden, :"test tag", 7)
    assert drawn["Triple setup_all"] == word.(Triple, :setup_all, {1, 2, 3})

    if Version.match?(System.version(), ">= 1.18.0") do
      assert drawn |> Map.values() |> Enum.uniq() |> length() == 15
      assert elem(suite(~w(1), "pinned_suite.exs"), 1) == drawn
    end
  end

  @tag :slow
  test "without replay, setup_all gives generator/2 its streams and changes nothing else" do
    {_, drawn} = suite(~w(1), "pinned_suite.exs")
    context = &Xorshift.ExUnit.setup(%{module: &1, test: &2}, seed: &3)
    keyed = Xorshift.ExUnit.generator(context.(OwnRand, :setup_all, 1), 1)
    {own, _} = :rand.uniform_s(1000, :rand.seed_s(:exsss, 1))

    assert Map.take(drawn, ["OwnRand setup_all", "OwnRng setup", "SeedFromSetup test option"]) ==
             %{
               "OwnRand setup_all" => "#{own}",
               "OwnRng setup" => "nil",
               "SeedFromSetup test option" =>
                 "#{Generator.next(context.(SeedFromSetup, :"test option", 3).rng)}"
             }

    assert drawn["OwnRand test key"] == "#{Generator.next(keyed)}"
  end

  @tag :slow
  test "replay covers a test, its callbacks and its processes, in a whole run and alone" do
    {output, drawn} = suite(~w(5), "replay_suite.exs")
    refute output =~ "warning"
    assert drawn |> Map.values() |> Enum.uniq() |> length() == 17, output
    assert elem(suite(~w(5), "replay_suite.exs"), 1) == drawn
    {_, other} = suite(~w(6), "replay_suite.exs")
    assert for({name, value} <- other, drawn[name] == value, do: name) == ["pinned"]

    # Whichever of each pair ran second must not depend on the other.
    for name <- ["test first", "test second", "test one", "test two"] do
      {_, alone} = suite(["5", name], "replay_suite.exs")
      assert Enum.any?(Map.keys(alone), &String.starts_with?(&1, name))
      assert alone == Map.take(drawn, Map.keys(alone))
    end
  end

  @tag :slow
  test "a failure, and only that, is followed by who took entropy outside its replay" do
    {output, _} = suite(~w(5), "replay_suite.exs")
    [before | failures] = String.split(output, ~r/^ +\d+\) test /m)
    failures = Map.new(failures, &{hd(String.split(&1, " (")), &1})
    advice = ~r/outside the replay.*\n +#PID<.*> App.Cache\n.*:reseed/

    assert for({name, text} <- failures, text =~ advice, do: name) == [
             "outsider, failing",
             "outsider, killed"
           ]

    assert length(Regex.scan(advice, output)) == 2
    refute before =~ advice
    assert map_size(failures) == 5

    assert failures["misspelt"] =~
             ":replay to be one of :tree, :node, :auto, false, nil, got: :nodes"

    assert failures["inner async"] =~ "`async: false` with `replay: :node`"
  end

  test "an unknown or malformed option is refused", context do
    for {options, text} <- [
          {[seed: 1, replays: :tree], ~r/one of the options :algorithm, .* got: :replays/},
          {[seed: 1, replay: true], ":replay to be one of :tree"},
          {[seed: 1, reseed: App.Cache], ":reseed to be a list of server names"},
          {[seed: 1, algorithm: :xorshift], "algorithm"},
          {:tree, "a keyword list of options, got: :tree"}
        ] do
      assert Xorshift.Cases.message(fn -> Xorshift.ExUnit.setup(context, options) end) =~ text
    end
  end

  test "seed_process makes Enum.random/1 replay in a server, and leaves its state", context do
    run = fn key ->
      {:ok, agent} = Agent.start_link(fn -> :kept end)
      :ok = Xorshift.ExUnit.seed_process(context, agent, key)
      Agent.get(agent, &{&1, Enum.random(1..(10 ** 18))})
    end

    assert {:kept, _} = run.(:dealer)
    assert run.(:dealer) == run.(:dealer)
    assert run.(:dealer) != run.(:other)

    assert_raise ArgumentError, ~r/a live OTP process/, fn ->
      Xorshift.ExUnit.seed_process(context, :no_such_server, 1)
    end
  end

  test "the two `use` lines in the wrong order get the fix" do
    assert_raise ArgumentError, ~r/swap the two lines/, fn ->
      Code.compile_string("defmodule Swapped do use Xorshift.ExUnit; use ExUnit.Case end")
    end
  end

  test "tasks get streams that ignore what the test has drawn", %{rng: rng} = context do
    draw = fn ->
      Task.await_many(for i <- 1..3, do: Xorshift.ExUnit.async(context, i, &Generator.next/1))
    end

    words = draw.()
    assert length(Enum.uniq([Generator.next(rng) | words])) == 4
    assert draw.() == words
  end

  test "ExUnit's own :rand seed is left alone, so export and import work as StreamData needs",
       context do
    before = :rand.export_seed()
    Xorshift.ExUnit.setup(context, seed: 1)
    assert :rand.export_seed() == before
    assert {%{}, _} = :rand.seed_s(:rand.export_seed())
  end

  test "seed_rand seeds :rand in the test and its tasks, with a state that :rand can import",
       context do
    run = fn ->
      context =
        Xorshift.ExUnit.setup(context, seed: 1, seed_rand: true, algorithm: :xorshift128plus)

      :rand.seed(:rand.export_seed())

      {:rand.uniform(),
       Task.await(Xorshift.ExUnit.async(context, 1, fn _ -> :rand.uniform() end))}
    end

    {in_test, in_task} = run.()
    assert in_test != in_task
    assert run.() == {in_test, in_task}
  end

  describe "a suite's own use of a name" do
    @tag replay: "games/1.json"
    test "the tag replay", context do
      assert context.replay == "games/1.json"
      assert catch_error(:xorshift_test.report()) == :no_replay
    end

    @tag :replay
    test "the bare tag replay", do: assert(catch_error(:xorshift_test.report()) == :no_replay)
  end
end
