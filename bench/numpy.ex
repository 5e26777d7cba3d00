defmodule Bench.NumPy do
  @moduledoc "NumPy as a peer, in a Python process that runs `python_peers.py`."

  @doc "Calls `fun` with a port to a new Python process, if NumPy is installed."
  @spec with_port((port -> term)) :: :ok
  def with_port(fun) do
    python = System.find_executable("python3")

    if python && elem(System.cmd(python, ["-c", "import numpy"], stderr_to_stdout: true), 1) == 0 do
      options = [:binary, line: 80, args: [Path.join(__DIR__, "python_peers.py")]]
      port = Port.open({:spawn_executable, python}, options)
      fun.(port)
      Port.close(port)
    else
      IO.puts("Skipping a peer: python3 with numpy is not installed.")
    end

    :ok
  end

  @doc "Gives a name to the value of an expression, for later expressions to use."
  @spec define(port, String.t(), String.t()) :: :ok
  def define(port, name, expression) do
    runner(port, "globals().update(#{name}=#{expression})").(1)
    :ok
  end

  @doc "A runner that repeats an expression."
  @spec runner(port, String.t()) :: Bench.Race.runner()
  def runner(port, expression) do
    fn times ->
      Port.command(port, "#{times} #{expression}\n")
      receive do: ({^port, {:data, {:eol, nanos}}} -> String.to_integer(nanos))
    end
  end
end
