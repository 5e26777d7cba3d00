defmodule Xorshift.Replays do
  @moduledoc "What the tests of replay share."
  import ExUnit.Assertions
  import :xorshift_test, only: [replay: 3]

  @doc "Whether this OTP has trace sessions, so that a process can have several tracers."
  def sessions?, do: String.to_integer(System.otp_release()) >= 27

  def draw, do: :rand.uniform(2 ** 58)

  @doc "Calls `fun` in a plain child process."
  def in_child(fun) do
    {_, monitor} = spawn_monitor(fn -> exit({:result, fun.()}) end)
    assert_receive {:DOWN, ^monitor, _, _, {:result, result}}, 60_000
    result
  end

  @doc "A process that calls the functions that `run/2` hands it."
  def worker, do: elem(Agent.start_link(fn -> nil end), 1)
  def run(worker, fun), do: Agent.get(worker, fn _ -> fun.() end, :infinity)

  def reason(fun) do
    fun.()
  catch
    :error, reason -> reason
  end

  @doc "One seed gives the same draws each time, and no draw comes twice, with that seed or another."
  def assert_replays(fun, options \\ %{}) do
    assert [first] = Enum.uniq(for _ <- 1..10, do: replay(1, fun, options))
    draws = List.flatten([first, replay(2, fun, options)])
    assert draws != [] and draws == Enum.uniq(draws)
  end

  def assert_nothing_left(pids) do
    assert Enum.all?([:new_processes | pids], &untraced?/1)
    server = Process.monitor(:xorshift_replay_server)
    assert_receive {:DOWN, ^server, _, _, _}, 60_000
    refute_received _
  end

  if String.to_integer(System.otp_release()) >= 27 do
    def untraced?(who), do: :trace.session_info(who) in [[], :undefined]
  else
    def untraced?(who), do: :erlang.trace_info(who, :tracer) in [{:tracer, []}, :undefined]
  end

  @doc "The goldens in `test/fixtures/replay.eterm` whose key has this first or second element."
  def recorded(part) do
    {:ok, lines} = :file.consult("test/fixtures/replay.eterm")
    for {key, values} <- lines, part in Tuple.to_list(key), do: {key, values}
  end
end
