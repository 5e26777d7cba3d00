defmodule Xorshift.Interrupt do
  @moduledoc """
  Kills the caller of a long native call, and measures how much of the call's work was done.

  Work is counted in the CPU time of the whole VM, so the VM should come from `start_vm/0` and do
  nothing else. No duration is assumed. The unit of work is a short call that is timed first, and the
  long call is many times its size.
  """
  alias Xorshift.{Busy, VM}

  # The long call is this many short ones.
  @units 32
  # The least time of a short call, in milliseconds. The clock may tick only once in ten.
  @least_time 40

  @doc "Starts a VM whose idle schedulers sleep at once, and so use no CPU time."
  def start_vm, do: VM.start(args: ~w(+sbwt none +sbwtdcpu none +sbwtdio none)c)

  @doc """
  The share of a long call's work that was done by the time it stopped.

  `prepare` takes a size and returns a call whose work is in proportion to it. The kill comes while the
  call is on a dirty scheduler, and has done a twentieth of its work. That is well past its start, where
  every call checks for its caller. `before_kill` runs at that point.
  """
  def share_done(prepare, before_kill \\ fn -> :ok end) do
    # The first call loads code. The second shows what a call of any size costs, to read its arguments.
    [_, fixed] = for _ <- 1..2, do: time(prepare.(1))
    {size, unit} = short_call(prepare, 2, max(@least_time, 4 * fixed))
    call = prepare.(@units * size)

    start = cpu_time()
    caller = spawn(call)

    wait_until(fn ->
      Process.alive?(caller) or raise "the call ended before its caller was killed"
      cpu_time() - start > @units * unit / 20 and working?()
    end)

    before_kill.()
    Busy.kill(caller)
    wait_until(fn -> not working?() end)
    (cpu_time() - start) / (@units * unit)
  end

  defp short_call(prepare, size, least_time) do
    time = time(prepare.(size))
    if time >= least_time, do: {size, time}, else: short_call(prepare, 2 * size, least_time)
  end

  defp time(call) do
    start = cpu_time()
    call.()
    cpu_time() - start
  end

  defp cpu_time, do: elem(:erlang.statistics(:runtime), 0)

  # The last two entries count the work of the dirty CPU and the dirty I/O schedulers.
  defp working?, do: Enum.at(:erlang.statistics(:active_tasks_all), -2) > 0

  # It pauses between its looks, since a busy wait would count as work. Every call ends in time, so it
  # needs no deadline.
  defp wait_until(fun) do
    unless fun.() do
      Process.sleep(2)
      wait_until(fun)
    end
  end
end
