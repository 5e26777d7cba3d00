defmodule Xorshift.Busy do
  @moduledoc "Keeps a handle busy, and watches who waits for it."
  alias Xorshift.Generator

  @doc "A call that takes twenty seconds or more, in little memory unless it runs that long."
  def endless(rng), do: Generator.binary(rng, {:poisson, 11}, 2 ** 30, type: :u8)

  @doc "Starts a process that makes `call`, and returns it once it holds the handle."
  def hold(rng, call \\ &endless/1) do
    holder = spawn(fn -> call.(rng) end)
    until(fn -> held?(rng) or not Process.alive?(holder) end)
    holder
  end

  def held?(rng) do
    :xorshift_nif.export(rng.resource) && false
  catch
    :error, {:xorshift, :busy, _, _} -> true
  end

  @doc "Starts a task, and returns it once it sleeps for a handle. It raises if the task ends first."
  def queue(fun) do
    task = Task.async(fn -> {fun.(), Process.info(self(), :messages)} end)
    until(fn -> waiting?(task.pid) or not Process.alive?(task.pid) end)
    Process.alive?(task.pid) or raise "the call did not wait"
    task
  end

  def waiting?(pid) do
    match?(
      [status: :waiting, current_function: {:xorshift_wait, _, _}],
      Process.info(pid, [:status, :current_function])
    )
  end

  def kill(pid) do
    monitor = Process.monitor(pid)
    Process.unlink(pid)
    Process.exit(pid, :kill)
    receive do: ({:DOWN, ^monitor, _, _, _} -> :ok)
  end

  @doc "Waits until `fun` holds, and raises after about ten seconds."
  def until(fun, deadline \\ System.monotonic_time(:second) + 10) do
    cond do
      fun.() -> :ok
      System.monotonic_time(:second) > deadline -> raise "waited in vain"
      true -> :erlang.yield() && until(fun, deadline)
    end
  end
end
