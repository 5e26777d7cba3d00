defmodule Bench do
  @moduledoc "Runs every benchmark of the BEAM side, each in a VM of its own."
  alias Xorshift.VM

  @spec run :: :ok
  def run do
    IO.puts("OTP #{System.otp_release()}, Elixir #{System.version()}")
    against_peers()
    in_new_vm("Bench.Catalog.common()")
    in_new_vm("Bench.Catalog.all([150_000])")
    in_new_vm("Bench.Each.run()")
    in_new_vm("Bench.MKL.run()")

    # Repeats the benchmarks whose speed depends on the vector path, on each slower path.
    [_ | slower] =
      Enum.drop_while(~w(avx512 avx2 portable scalar)a, &(&1 != Xorshift.vector_path()))

    for path <- slower do
      in_new_vm(~s{Bench.Peers.run("1 MiB")}, [{"XORSHIFT_VECTOR_PATH", "#{path}"}])

      for code <- ~w[Bench.Catalog.run() Bench.Each.packed(100_000) Bench.Rows.run()],
          path == :avx2,
          do: in_new_vm(code, [{"XORSHIFT_VECTOR_PATH", "avx2"}])
    end

    in_new_vm("Bench.Sizes.run()")
    in_new_vm("Bench.Cores.run()")
    in_new_vm("Bench.Memory.run()")
    in_new_vm("Bench.Replay.run()")
    in_new_vm("Bench.Neighbour.waiters()")
    in_new_vm("Bench.Neighbour.crowds()")
    in_new_vm("Bench.Neighbour.full_process_table()", [{"ERL_FLAGS", "+P 1024"}])
    in_new_vm("Bench.Neighbour.run()", [{"ERL_FLAGS", "+S 1"}])
  end

  @doc "The races of single calls. Each row is from the one of three runs where its speed-up is the median."
  @spec against_peers :: :ok
  def against_peers do
    for module <- ~w(Exports Singles Peers Picks Rows) do
      runs = for _ <- 1..3, do: lines("Bench.#{module}.run()")
      Enum.zip_with(runs, &IO.puts(Enum.at(Enum.sort_by(&1, fn row -> speed_up(row) end), 1)))
    end

    :ok
  end

  defp lines(code) do
    {output, 0} = VM.elixir(["-e", code])
    String.split(output, "\n")
  end

  defp speed_up(row) do
    with [_, figure] <- Regex.run(~r/([\d.]+)x \|$/, row), do: Float.parse(figure)
  end

  defp in_new_vm(code, env \\ []) do
    {_, 0} = VM.elixir(["-e", code], env: env, into: IO.stream())
    :ok
  end
end
