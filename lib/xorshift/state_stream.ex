defmodule Xorshift.StateStream do
  @moduledoc false
  # The lazy stream behind `Xorshift.stream_s/2`. Drawing from an immutable state has no side
  # effect, so values that take little memory are drawn ahead in short lists, which is faster than
  # one at a time.

  # The longest list that the native code draws without the set-up of a bulk draw.
  @ahead 24

  # The caller has passed `dist` through `:xorshift_elixir.prepare/1`, and has checked `state`.
  @spec new(term, Xorshift.state()) :: Enumerable.t()
  def new(dist, state) do
    if :xorshift_elixir.is_immutable(state) and small_values?(dist),
      do: &ahead([], dist, state, &1, &2),
      else: Stream.unfold(state, &:xorshift.draw_s(dist, &1))
  end

  defp small_values?(name) when is_atom(name), do: true

  defp small_values?(dist),
    do: Enum.all?(tl(Tuple.to_list(dist)), &(is_number(&1) and abs(&1) < 1.0e18))

  defp ahead([value | values], dist, state, {:cont, acc}, fun),
    do: ahead(values, dist, state, fun.(value, acc), fun)

  defp ahead([], dist, state, {:cont, _} = command, fun) do
    {values, state} = refill(dist, state)
    ahead(values, dist, state, command, fun)
  end

  defp ahead(values, dist, state, {:suspend, acc}, fun),
    do: {:suspended, acc, &ahead(values, dist, state, &1, fun)}

  defp ahead(_, _, _, {:halt, acc}, _), do: {:halted, acc}

  # If one value of the list overflows, the error must be raised only when the reader reaches that
  # value. So after an error this draws a single value instead.
  defp refill(dist, state) do
    :xorshift.list_s(dist, @ahead, state)
  rescue
    ArgumentError ->
      {value, state} = :xorshift.draw_s(dist, state)
      {[value], state}
  end
end
