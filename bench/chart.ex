defmodule Bench.Chart do
  @moduledoc """
  Draws the speed-ups in the first table of docs/performance.md. After changing that table, run
  `elixir -r bench/chart.ex -e 'Bench.Chart.run()'`.

  The labels and the bars have separate areas. The area of the labels is as wide as the longest
  label, and the axis spans every speed-up, so that no bar can reach a label.
  """

  # These are in pixels. The font is monospaced, so the width of a text follows from its length.
  @character 8
  @gap 12
  @plot 400
  @top 50
  @pitch 22

  @spec run :: :ok
  def run,
    do: File.write!("docs/images/speed.svg", "docs/performance.md" |> File.read!() |> svg())

  @doc "The chart for the text of the page."
  @spec svg(String.t()) :: String.t()
  def svg(page) do
    {column, rows} = table(page)
    {least, most} = rows |> Enum.map(& &1.ratio) |> Enum.concat([0.5, 2]) |> Enum.min_max()
    labels_end = @gap + widest(rows, :label)
    left = labels_end + @gap
    width = left + @plot + @gap + widest(rows, :figure) + @gap
    bottom = @top + @pitch * length(rows)
    x = fn ratio -> left + round(@plot * :math.log(ratio / least) / :math.log(most / least)) end

    grid =
      for ratio <- ticks(least, most) do
        colour = if ratio == 1, do: "#333", else: "#ddd"

        ~s(<path d="M#{x.(ratio)} #{@top}V#{bottom}" stroke="#{colour}"/>) <>
          ~s(<text x="#{x.(ratio)}" y="#{bottom + 16}" text-anchor="middle">#{ratio}x</text>\n)
      end

    bars =
      for {%{label: label, figure: figure, ratio: ratio}, index} <- Enum.with_index(rows) do
        y = @top + @pitch * index
        colour = if ratio < 1, do: "#d55e00", else: "#0072b2"

        ~s(<text x="#{labels_end}" y="#{y + 15}" text-anchor="end">#{escape(label)}</text>) <>
          ~s(<path d="M#{x.(1)} #{y + 11}H#{x.(ratio)}" stroke="#{colour}" stroke-width="14"/>) <>
          ~s(<text x="#{x.(max(ratio, 1)) + 5}" y="#{y + 15}">#{figure}</text>\n)
      end

    """
    <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 #{width} #{bottom + 30}" font-family="monospace" font-size="13">
    <rect width="100%" height="100%" fill="white"/>
    <text x="50%" y="28" text-anchor="middle" font-family="sans-serif" font-size="17">Speed-up over each peer (#{escape(column)}), on a logarithmic scale</text>
    #{grid}#{bars}</svg>
    """
  end

  # The first two columns name the work and the peer. The chart shows the first column of speed-ups,
  # whose heading is returned with the rows.
  defp table(page) do
    [headings, _rule | rows] =
      page
      |> String.split("\n")
      |> Enum.drop_while(&(not String.starts_with?(&1, "|")))
      |> Enum.take_while(&String.starts_with?(&1, "|"))
      |> Enum.map(fn line -> line |> String.trim("|") |> String.split(" | ") end)
      |> Enum.map(fn cells -> Enum.map(cells, &String.trim/1) end)

    column = Enum.find_index(hd(rows), &(&1 =~ ~r/^[\d.]+x$/)) || raise "no column of speed-ups"
    {Enum.at(headings, column), Enum.map(rows, &row(&1, column))}
  end

  defp row([work, peer | _] = cells, column) do
    figure = Enum.at(cells, column, "")

    case Float.parse(figure) do
      {ratio, "x"} when ratio > 0 ->
        %{
          label: String.replace("#{work} / #{peer}", ["`", "\\"], ""),
          figure: figure,
          ratio: ratio
        }

      _ ->
        raise "expected a speed-up above 0 for #{work}, such as 1.25x, got: #{inspect(figure)}"
    end
  end

  # The powers of ten on the axis, and the multiples by 3 between them if there is room.
  defp ticks(least, most) do
    multiples = if most / least <= 1.0e4, do: [1, 3], else: [1]

    for power <- floor(:math.log10(least))..floor(:math.log10(most)),
        multiple <- multiples,
        tick = if(power < 0, do: multiple / 10 ** -power, else: multiple * 10 ** power),
        tick >= least and tick <= most,
        do: tick
  end

  defp widest(rows, key), do: @character * Enum.max(for row <- rows, do: String.length(row[key]))

  defp escape(text), do: text |> String.replace("&", "&amp;") |> String.replace("<", "&lt;")
end
