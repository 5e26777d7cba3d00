defmodule Bench.Python do
  @moduledoc "A Python process that times the peers' calls, with `python_peers.py`."

  @doc "Whether `python3` can import this package. If not, it says that the peer is skipped."
  @spec has?(String.t()) :: boolean
  def has?(package) do
    python = System.find_executable("python3")
    import = ["-c", "import #{package}"]
    found? = python != nil and elem(System.cmd(python, import, stderr_to_stdout: true), 1) == 0
    unless found?, do: IO.puts("Skipping a peer: python3 with #{package} is not installed.")
    found?
  end

  @doc "Starts the process. `Port.close/1` ends it."
  @spec open :: port
  def open do
    options = [:binary, line: 80, args: ["-B", Path.join(__DIR__, "python_peers.py")]]
    Port.open({:spawn_executable, System.find_executable("python3")}, options)
  end

  @doc "Calls `fun` with the port of a new process, if the package is installed."
  @spec with_package(String.t(), (port -> term)) :: :ok
  def with_package(package, fun) do
    if has?(package) do
      port = open()
      fun.(port)
      Port.close(port)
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
