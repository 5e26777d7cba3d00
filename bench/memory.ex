defmodule Bench.Memory do
  @moduledoc "The memory of large results, of idle processes and of busy states."
  alias Bench.Race
  alias Xorshift.VM

  @spec run :: :ok
  def run do
    if File.exists?("/proc/self/clear_refs"),
      do: peaks(),
      else: IO.puts("Skipping peak memory, which is read from Linux's /proc.")

    exsp = per_process(:exsp)

    Race.table(
      "A million processes with one draw made (`exsp`: #{round(exsp)} bytes each)",
      ["Algorithm", "Bytes a process", "Against `exsp`", "Bytes in a busy state"],
      Stream.map([:xorshift116plus, :xorshift128plus, :xorshift1024plus], fn algorithm ->
        bytes = per_process(algorithm)
        ["`#{algorithm}`", round(bytes), "#{Race.figure(bytes / exsp)}x", busy(algorithm)]
      end)
    )
  end

  defp peaks do
    packed =
      for dist <- [":uniform", ":normal", "{:integer, 1, 1000}"] do
        ratio = peak("", "binary(rng, #{dist}, 10 ** 8)") / 8.0e8
        ["10^8 packed `#{dist}`", "#{Race.figure(ratio)} times the result"]
      end

    shuffles =
      for power <- 5..7 do
        bytes = peak("list = Enum.to_list(1..(10 ** #{power}))", "shuffle(rng, list)")
        ["shuffle of 10^#{power}", "#{Race.figure(bytes / 10 ** power)} bytes an element"]
      end

    Race.table("Peak memory of one call", ["Call", "Peak"], packed ++ shuffles)
  end

  # The bytes by which `call` raises the peak resident size of a new VM, after `prepare`.
  @spec peak(String.t(), String.t()) :: integer
  defp peak(prepare, call) do
    script = """
    status = &String.to_integer(Enum.at(Regex.run(&1, File.read!("/proc/self/status")), 1))
    rng = Xorshift.Generator.new(:xorshift128plus, 42)
    #{prepare}
    :erlang.garbage_collect()
    File.write!("/proc/self/clear_refs", "5")
    before = status.(~r/VmRSS:\\s*(\\d+)/)
    Xorshift.Generator.#{call}
    IO.write((status.(~r/VmHWM:\\s*(\\d+)/) - before) * 1024)
    """

    # This turns off the VM's cache of free segments. A call could reuse those without raising the
    # peak.
    {bytes, 0} = VM.elixir(["--erl", "+MMmcs 0", "-e", script])
    String.to_integer(bytes)
  end

  defp per_process(algorithm) do
    code = "IO.write(Bench.Memory.hold_a_million(#{inspect(algorithm)}))"
    {bytes, 0} = VM.elixir(["--erl", "+P 2000000", "-e", code])
    String.to_float(bytes)
  end

  @doc "Starts a million processes that seed a state and draw once. Returns the bytes for each."
  @spec hold_a_million(atom) :: float
  def hold_a_million(algorithm) do
    {parent, before} = {self(), in_use()}

    for seed <- 1..1_000_000 do
      spawn(fn -> hold(parent, algorithm, seed) end)
      receive do: (:ready -> :ok)
    end

    (in_use() - before) / 1_000_000
  end

  defp hold(parent, algorithm, seed) do
    Xorshift.seed(algorithm, seed)
    :rand.uniform()
    send(parent, :ready)
    Process.sleep(:infinity)
  end

  defp in_use do
    :erlang.garbage_collect()
    :erlang.memory(:total)
  end

  # The most bytes that a state holds during 10,000 draws. Its handler is a shared literal.
  @spec busy(atom) :: integer
  defp busy(algorithm) do
    Xorshift.seed_s(algorithm, 42)
    |> Stream.iterate(&elem(:rand.uniform_s(&1), 1))
    |> Stream.map(fn {_handler, alg_state} -> bytes(alg_state) end)
    |> Enum.take(10_000)
    |> Enum.max()
  end

  # A binary of more than 64 bytes lies outside the heap.
  defp bytes(alg_state) do
    trailer = List.last(alg_state)

    outside =
      for part <- Tuple.to_list(trailer),
          is_binary(part),
          byte_size(part) > 64,
          do: byte_size(part)

    8 * :erts_debug.size(alg_state) + Enum.sum(outside)
  end
end
