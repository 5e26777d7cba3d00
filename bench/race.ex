defmodule Bench.Race do
  @moduledoc """
  Times runners in turn, so that a change in the machine's load hits them all alike.

  A runner takes a number of repetitions, and returns the nanoseconds that they took.
  """

  @type runner :: (pos_integer -> number)
  @type row :: {work :: String.t(), peer :: String.t(), runner, runner}

  @rounds 31
  @nanos_per_turn 10_000_000

  @doc """
  A runner that repeats `body`, in which `state` is what the last repetition returned.

  It is a macro so that the loop is compiled around the body, and no call of a fun is timed.
  Each turn has a new process, with the default heap, that is seeded with `exsss`.
  """
  defmacro repeat(state, first, do: body), do: runner(__CALLER__, state, first, body)

  @doc "As `repeat/3`, where every repetition gets `input`."
  defmacro repeat_on(pattern, input, do: body) do
    body =
      quote do
        _ = unquote(body)
        input
      end

    runner(__CALLER__, quote(do: unquote(pattern) = input), input, body)
  end

  @doc """
  A row that is named after its two expressions.

  The expressions may use the caller's variables.
  """
  defmacro race(ours, theirs), do: row(__CALLER__, ours, theirs, nil)

  @doc "As `race/2`, where each expression gives `{value, s}`, and the next repetition gets that `s`."
  defmacro race_s(ours, theirs), do: row(__CALLER__, ours, theirs, :s)

  defp row(caller, ours, theirs, threaded) do
    names = for code <- [ours, theirs], do: "`#{Macro.to_string(code)}`"
    runners = for code <- [ours, theirs], do: expression_runner(caller, code, threaded)
    quote do: {unquote_splicing(names ++ runners)}
  end

  # The last result is an argument too, so that the compiler can't drop the work.
  defp expression_runner(caller, code, threaded) do
    variables = for {name, _, nil} <- Macro.prewalker(code), uniq: true, do: Macro.var(name, nil)

    case Enum.split_with(variables, &(elem(&1, 0) == threaded)) do
      {[], inputs} ->
        loop(caller, [quote(do: _) | inputs], [nil | inputs], [code | inputs])

      {[state], inputs} ->
        next = quote do: elem(unquote(code), 1)
        loop(caller, [state | inputs], [state | inputs], [next | inputs])
    end
  end

  defp runner(caller, state, first, body), do: loop(caller, [state], [first], [body])

  # Defines a function of these patterns that calls itself with `nexts`, and starts it with `firsts`.
  defp loop(caller, patterns, firsts, nexts) do
    name = :"loop_#{System.unique_integer([:positive])}"
    unused = for _ <- tl(patterns), do: quote(do: _)
    arguments = Macro.generate_arguments(length(firsts), __MODULE__)

    Module.put_attribute(
      caller.module,
      :loops,
      quote do
        defp unquote(name)(0, last, unquote_splicing(unused)), do: last

        defp unquote(name)(left, unquote_splicing(patterns)),
          do: unquote(name)(left - 1, unquote_splicing(nexts))
      end
    )

    quote do
      unquote(arguments) = unquote(firsts)

      fn times ->
        Bench.Race.alone(fn ->
          :rand.seed(:exsss, 42)
          Bench.Race.nanos(fn -> unquote(name)(times, unquote_splicing(arguments)) end)
        end)
      end
    end
  end

  defmacro __using__(_) do
    quote do
      alias Bench.Race
      import Bench.Race, only: :macros
      Module.register_attribute(__MODULE__, :loops, accumulate: true)
      @before_compile Bench.Race
    end
  end

  defmacro __before_compile__(env), do: Module.get_attribute(env.module, :loops)

  @doc "The median nanoseconds of a repetition of each runner, and the median of their ratio."
  @spec run(runner, runner) :: {float, float, float}
  def run(ours, peer) do
    [ours, theirs] = rounds([ours, peer], @rounds)
    {median(ours), median(theirs), ratio(ours, theirs)}
  end

  @doc "For each runner, the nanoseconds of a repetition in each of `count` rounds."
  @spec rounds([runner], pos_integer) :: [[float]]
  def rounds(runners, count) do
    turns = Enum.map(runners, &calibrated(&1, 1))
    Enum.zip_with(for(_ <- 1..count, do: Enum.map(turns, & &1.())), & &1)
  end

  @doc "The median of our speed-up in each round."
  @spec ratio([float], [float]) :: float
  def ratio(ours, theirs), do: median(Enum.zip_with(theirs, ours, &(&1 / &2)))

  @doc "Races the rows whose name contains `only`, and prints a table."
  @spec report(String.t(), [row], String.t()) :: :ok
  def report(title, rows, only) do
    rows =
      rows
      |> Stream.filter(fn {work, _, _, _} -> String.contains?(work, only) end)
      |> Stream.map(fn {work, peer, ours, theirs} ->
        {our_time, peer_time, ratio} = run(ours, theirs)
        [work, peer, time(our_time), time(peer_time), "#{figure(ratio)}x"]
      end)

    table(title, ["Work", "Peer", "Ours", "Theirs", "Speed-up"], rows)
  end

  defp calibrated(runner, times) do
    if min(runner.(times), runner.(times)) < @nanos_per_turn / 2,
      do: calibrated(runner, times * 2),
      else: fn -> runner.(times) / times end
  end

  @spec median([number]) :: number
  def median(numbers), do: numbers |> Enum.sort() |> Enum.at(div(length(numbers), 2))

  @spec nanos(fun) :: integer
  def nanos(work) do
    start = System.monotonic_time(:nanosecond)
    work.()
    System.monotonic_time(:nanosecond) - start
  end

  @spec alone(fun) :: term
  def alone(work), do: work |> Task.async() |> Task.await(:infinity)

  @doc "Prints a Markdown table, each row as soon as it is measured."
  @spec table(String.t(), [String.t()], Enumerable.t()) :: :ok
  def table(title, columns, rows) do
    IO.puts("\n#{title}\n")
    head = [columns, Enum.map(columns, fn _ -> "---" end)]
    Enum.each(Stream.concat(head, rows), &IO.puts("| #{Enum.join(&1, " | ")} |"))
  end

  @spec time(number) :: String.t()
  def time(nanos) when nanos >= 1.0e6, do: "#{figure(nanos / 1.0e6)} ms"
  def time(nanos) when nanos >= 1.0e3, do: "#{figure(nanos / 1.0e3)} us"
  def time(nanos), do: "#{figure(nanos)} ns"

  @spec figure(number) :: String.t()
  def figure(number) when number >= 99.95, do: "#{round(number)}"
  def figure(number), do: :erlang.float_to_binary(number / 1, decimals: decimals(number))

  defp decimals(number), do: if(number >= 9.995, do: 1, else: 2)
end
