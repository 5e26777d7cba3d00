defmodule Xorshift.Bulging do
  @moduledoc "An enumerable that can be sliced, whose items are 0 at both ends and about `middle` between."
  defstruct [:size, :middle]

  defimpl Enumerable do
    def count(%{size: size}), do: {:ok, size}
    def member?(_, _), do: {:error, __MODULE__}

    def reduce(%{size: size} = items, acc, fun),
      do: Enumerable.reduce(Stream.map(0..(size - 1), &at(items, &1)), acc, fun)

    def slice(items) do
      {:ok, items.size,
       fn first, count, step -> for i <- 0..(count - 1), do: at(items, first + i * step) end}
    end

    defp at(%{size: size, middle: middle}, i), do: if(i in [0, size - 1], do: 0, else: middle + i)
  end
end
