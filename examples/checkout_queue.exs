# A shop's checkouts for one day. It seeds once, and passes no generator around.
#
#     mix run examples/checkout_queue.exs [SEED]

defmodule Shop do
  @minutes_open 600
  @payment Xorshift.weighted([{0.2, 70}, {0.6, 25}, {3.0, 5}])

  # Each customer's minute of arrival, and the minutes that they need at a till.
  @spec customers :: [{float, float}]
  def customers do
    Xorshift.stream({:exponential, 1.2})
    |> Stream.scan(&+/2)
    |> Stream.take_while(&(&1 < @minutes_open))
    |> Enum.map(&{&1, service()})
  end

  defp service do
    scans = Xorshift.list({:gamma, 2, 0.05}, 1 + Xorshift.draw({:poisson, 14}))
    Enum.sum(scans) + Xorshift.draw(@payment)
  end

  # The minutes that each customer waits. Each looks at so many tills, and joins the best of those.
  @spec waits([{float, float}], pos_integer, pos_integer) :: [float]
  def waits(customers, tills, looks) do
    {waits, _} =
      Enum.map_reduce(customers, Map.new(1..tills, &{&1, 0.0}), fn {arrival, service}, free_at ->
        till = Enum.min_by(Xorshift.take(1..tills, looks), &free_at[&1])
        start = max(arrival, free_at[till])
        {start - arrival, %{free_at | till => start + service}}
      end)

    waits
  end
end

seed = String.to_integer(List.first(System.argv(), "42"))
Xorshift.seed(:default, seed)
customers = Shop.customers()
IO.puts("Seed #{seed}: #{length(customers)} customers at 4 tills")

for looks <- [1, 2, 4] do
  waits = Shop.waits(customers, 4, looks)

  [mean, worst] =
    Enum.map([Enum.sum(waits) / length(waits), Enum.max(waits)], &Float.round(&1, 1))

  IO.puts("  looking at #{looks}: a wait of #{mean} minutes on average, and #{worst} at worst")
end
