defmodule Xorshift.NoExceptionsTest do
  # Raising an exception takes time in proportion to the depth of the stack. A call that raises and
  # catches one on its way to a result is therefore quadratic under `Enum.map/2` on a long list.
  use ExUnit.Case
  import Xorshift.Cases
  alias Xorshift.Generator

  defp exceptions(fun) do
    modules = [:rand | Application.spec(:xorshift, :modules)]
    Enum.each(modules, &Code.ensure_loaded!/1)
    {pid, monitor} = spawn_monitor(fn -> receive(do: (:go -> fun.())) end)
    pattern = [{:_, [], [{:message, false}, {:exception_trace}]}]
    for module <- modules, do: :erlang.trace_pattern({module, :_, :_}, pattern, [:local])
    :erlang.trace(pid, true, [:call])
    send(pid, :go)
    assert_receive {:DOWN, ^monitor, _, _, :normal}, 60_000
    delivered = :erlang.trace_delivered(pid)
    assert_receive {:trace_delivered, _, ^delivered}, 60_000
    for module <- modules, do: :erlang.trace_pattern({module, :_, :_}, false, [:local])
    {:messages, messages} = Process.info(self(), :messages)
    for {:trace, ^pid, :exception_from, function, _} <- messages, uniq: true, do: function
  end

  test "no way to seed raises an exception on its way" do
    assert exceptions(fn ->
             Xorshift.with_seed(1, &Xorshift.uniform/0)
             Xorshift.uniform()

             for name <- [:default, :exrop | algorithms()] do
               Xorshift.seed_s(name)
               Xorshift.with_seed(name, {1, 2, 3}, &Xorshift.uniform/0)
               name |> Xorshift.seed(1) |> Xorshift.export_seed_s() |> Xorshift.seed_s()
             end

             for name <- [:default | algorithms()] do
               Generator.new(name)
               name |> Generator.new("a") |> Generator.export_text() |> Xorshift.seed_s()
             end
           end) == []
  end

  test "no draw raises an exception on its way" do
    assert exceptions(fn ->
             for name <- [:exrop | algorithms()] do
               Xorshift.seed(name, 1)
               for dist <- dists() ++ big_dists(), do: Xorshift.draw(dist)
               for dist <- dists(), do: {Xorshift.list(dist, 2), Xorshift.binary(dist, 2)}
               for n <- [6, 2 ** 64, 2 ** 600], do: Xorshift.uniform(n)

               for items <- [[1, 2], {:a, 1}, 1..9, %{a: 1}, Stream.take(1..9, 3)] do
                 {Xorshift.choice(items), Xorshift.shuffle(items), Xorshift.reservoir(items, 1)}
               end
             end
           end) == []
  end
end
