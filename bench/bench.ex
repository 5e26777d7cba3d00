defmodule Bench do
  @moduledoc "Runs every benchmark of the BEAM side, each in a VM of its own."
  alias Xorshift.VM

  @spec run :: :ok
  def run do
    IO.puts("OTP #{System.otp_release()}, Elixir #{System.version()}")
    in_new_vm("Bench.Exports.run()")
    in_new_vm("Bench.Singles.run()")
    in_new_vm("Bench.Peers.run()")
    in_new_vm("Bench.Picks.run()")
    in_new_vm("Bench.Catalog.run()")
    in_new_vm(~s{Bench.Catalog.run("", 131_072)})

    # The rows that the vector path decides, on each slower path.
    [_ | slower] =
      Enum.drop_while(~w(avx512 avx2 portable scalar)a, &(&1 != Xorshift.vector_path()))

    for path <- slower do
      in_new_vm(~s{Bench.Peers.run("1 MiB")}, [{"XORSHIFT_VECTOR_PATH", "#{path}"}])
      if path == :avx2, do: in_new_vm("Bench.Catalog.run()", [{"XORSHIFT_VECTOR_PATH", "avx2"}])
    end

    in_new_vm("Bench.Sizes.run()")
    in_new_vm("Bench.Cores.run()")
    in_new_vm("Bench.Memory.run()")
    in_new_vm("Bench.Neighbour.waiters()")
    in_new_vm("Bench.Neighbour.crowds()")
    in_new_vm("Bench.Neighbour.full_process_table()", [{"ERL_FLAGS", "+P 1024"}])
    in_new_vm("Bench.Neighbour.run()", [{"ERL_FLAGS", "+S 1"}])
  end

  defp in_new_vm(code, env \\ []) do
    {_, 0} = VM.elixir(["-e", code], env: env, into: IO.stream())
    :ok
  end
end
