# Estimates pi on several nodes. Chunk i draws from substream i, so the result is the same on any
# number of nodes, and when a node dies and its chunk runs again on another.
#
#     mix run examples/monte_carlo.exs --nodes 3 --kill
#
# The nodes here are started on the loopback interface. On a real cluster, pass `Node.list()` to
# `MonteCarlo.run/4` instead.

{:module, _, worker_code, _} =
  defmodule MonteCarlo.Worker do
    # The stream arrives as an exported seed, since a handle lives on one node.
    @spec hits(Xorshift.exported(), non_neg_integer, pos_integer) :: non_neg_integer
    def hits(seed, chunk, points) do
      rng = seed |> Xorshift.Generator.from_state() |> Xorshift.Generator.substream(chunk)
      floats = Xorshift.Generator.binary(rng, :uniform, 2 * points)

      for <<x::float-little, y::float-little <- floats>>, x * x + y * y < 1, reduce: 0 do
        hits -> hits + 1
      end
    end
  end

defmodule MonteCarlo do
  # Hands each free node the next chunk, and sums the hits. `progress` gets the chunks done.
  @spec run([node], pos_integer, (node, non_neg_integer -> integer), (integer -> term)) :: integer
  def run(nodes, chunks, work, progress) do
    loop(%{idle: nodes, busy: 0, todo: Enum.to_list(0..(chunks - 1)), done: []}, work, progress)
  end

  defp loop(%{todo: [], busy: 0} = run, _work, _progress), do: Enum.sum(run.done)
  defp loop(%{idle: [], busy: 0}, _work, _progress), do: raise("every node is down")

  defp loop(%{idle: [node | idle], todo: [chunk | todo]} = run, work, progress) do
    coordinator = self()
    spawn_link(fn -> send(coordinator, {node, chunk, attempt(work, node, chunk)}) end)
    loop(%{run | idle: idle, todo: todo, busy: run.busy + 1}, work, progress)
  end

  defp loop(run, work, progress) do
    receive do
      {node, chunk, :down} ->
        IO.puts("\n#{node} is down: chunk #{chunk} runs again")
        loop(%{run | todo: [chunk | run.todo], busy: run.busy - 1}, work, progress)

      {node, _chunk, hits} when is_integer(hits) ->
        progress.(length(run.done) + 1)
        run = %{run | idle: run.idle ++ [node], done: [hits | run.done], busy: run.busy - 1}
        loop(run, work, progress)
    end
  end

  defp attempt(work, node, chunk) do
    work.(node, chunk)
  catch
    :error, {:erpc, :noconnection} -> :down
  end
end

switches = [nodes: :integer, chunks: :integer, points: :integer, seed: :integer, kill: :boolean]
{given, []} = OptionParser.parse!(System.argv(), strict: switches)
options = Enum.into(given, %{nodes: 2, chunks: 100, points: 500_000, seed: 42, kill: false})

if options.chunks < 1 or options.points < 1 or options.nodes < if(options.kill, do: 2, else: 1) do
  IO.puts(:stderr, "--nodes, --chunks and --points must be 1 or more, and --kill needs 2 nodes")
  System.halt(2)
end

# This node only dials out. The workers, and the port mapper that they start, listen on loopback.
{:ok, _} = :net_kernel.start(:"coordinator@127.0.0.1", %{dist_listen: false})

cookie =
  Xorshift.Generator.new(:default)
  |> Xorshift.Generator.bytes(14)
  |> Base.encode32(padding: false)

Node.set_cookie(String.to_atom(cookie))

nodes =
  for _ <- 1..options.nodes do
    {:ok, peer, node} =
      :peer.start(%{
        name: :peer.random_name(~c"worker"),
        host: ~c"127.0.0.1",
        longnames: true,
        connection: :standard_io,
        env: [{~c"ERL_EPMD_ADDRESS", ~c"127.0.0.1"}],
        args: ~w(-setcookie #{cookie} -kernel inet_dist_use_interface {127,0,0,1})c
      })

    :peer.call(peer, :code, :add_pathsa, [:code.get_path()])
    :peer.call(peer, :code, :load_binary, [MonteCarlo.Worker, ~c"worker", worker_code])
    node
  end

seed = Xorshift.export_seed_s(Xorshift.seed_s(:default, options.seed))

work = fn node, chunk ->
  # The first node dies as it takes the first chunk.
  if options.kill and node == hd(nodes), do: :erpc.call(node, :erlang, :halt, [])
  :erpc.call(node, MonteCarlo.Worker, :hits, [seed, chunk, options.points])
end

hits = MonteCarlo.run(nodes, options.chunks, work, &IO.write("\r#{&1}/#{options.chunks} chunks"))
total = options.chunks * options.points
IO.puts("\n#{hits} of #{total} points are in the circle: pi is about #{4 * hits / total}")
