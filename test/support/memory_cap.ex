defmodule Xorshift.MemoryCap do
  @moduledoc "Finds the largest draw that fits under a memory cap. Run it in a VM of its own, on Linux."

  @doc """
  Caps this VM's address space at `megabytes` above its present size. Then it makes the call with this
  name for `count`, and for 3% less each time that raises `system_limit`. Returns the count that worked.
  """
  def largest_count(name, megabytes, count) do
    # This loads the code before memory is short.
    call(name, 10)
    [_, kilobytes] = Regex.run(~r/VmSize:\s+(\d+)/, File.read!("/proc/self/status"))
    bytes = (String.to_integer(kilobytes) + 1024 * megabytes) * 1024
    {_, 0} = System.cmd("prlimit", ["--pid", System.pid(), "--as=#{bytes}"])

    count
    |> Stream.iterate(&div(&1 * 97, 100))
    |> Enum.find(&Task.await(Task.async(fn -> fits?(name, &1) end), :infinity))
  end

  defp fits?(name, count) do
    {_result, _state} = call(name, count)
    true
  catch
    :error, :system_limit -> false
  end

  defp call(:list, count), do: Xorshift.list_s({:exponential, 1}, count, exrop())
  defp call(:rands_own_list, count), do: Xorshift.list_s(:uniform, count, exrop())
  defp call(:rows, count), do: Xorshift.list_s({:multivariate_normal, [0], [[1]]}, count, exrop())
  defp call(:list_one_by_one, count), do: Xorshift.list_s({:exponential, 1}, count, in_place())
  defp call(:binary, count), do: Xorshift.binary_s({:float, 0, 1}, count, exrop())
  defp call(:rands_own_binary, count), do: Xorshift.binary_s(:uniform, count, exrop())

  defp call(:binary_one_by_one, count),
    do: Xorshift.binary_s({:bernoulli, 0.5}, count, in_place())

  defp call(:bytes, count), do: Xorshift.bytes_s(count, exrop())
  defp call(:take, count), do: Xorshift.take_s(count, 1..(10 ** 30), exrop())
  defp call(:shuffle, count), do: Xorshift.shuffle_s(1..count, exrop())
  defp call(:rand_shuffle, count), do: Xorshift.rand_shuffle_s(1..count, exrop())

  defp exrop, do: :rand.seed_s(:exrop, 1)

  # A handler that keeps its position elsewhere, from which values are drawn one at a time.
  defp in_place do
    next = &{Xorshift.Generator.next(&1), &1}
    {%{type: :in_place, bits: 58, next: next}, Xorshift.Generator.new(1)}
  end
end
