defmodule Xorshift.Once do
  @moduledoc "An enumerable that, like a pipe, gives its items once, and is read when it is counted."
  defstruct [:items, :reads]

  def new(items), do: %__MODULE__{items: items, reads: :atomics.new(1, [])}

  def read(%{items: items, reads: reads}),
    do: if(:atomics.add_get(reads, 1, 1) == 1, do: items, else: [])

  defimpl Enumerable do
    def count(once), do: {:ok, length(Xorshift.Once.read(once))}
    def member?(_, _), do: {:error, __MODULE__}
    def slice(_), do: {:error, __MODULE__}
    def reduce(once, acc, fun), do: Enumerable.reduce(Xorshift.Once.read(once), acc, fun)
  end
end
