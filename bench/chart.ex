defmodule Bench.Chart do
  @moduledoc "Draws the speed-ups in the first table of docs/performance.md."

  @spec run :: :ok
  def run do
    rows =
      Regex.scan(
        ~r/^\| (.+) \| (.+) \| .+s \| .+s \| ([\d.]+)x \|/m,
        File.read!("docs/performance.md")
      )
      |> Enum.map(fn [_, work, peer, ratio] ->
        {String.replace("#{work} / #{peer}", ["`", "\\"], ""), ratio}
      end)

    {top, pitch} = {50, 22}
    bottom = top + pitch * length(rows)
    x = fn ratio -> round(530 + 160 * :math.log10(ratio)) end

    grid =
      for ratio <- [0.2, 0.5, 1, 2, 5, 10, 20, 50, 100] do
        colour = if ratio == 1, do: "#333", else: "#ddd"

        ~s(<path d="M#{x.(ratio)} #{top}V#{bottom}" stroke="#{colour}"/>) <>
          ~s(<text x="#{x.(ratio)}" y="#{bottom + 16}" text-anchor="middle">#{ratio}x</text>\n)
      end

    bars =
      for {{label, figure}, index} <- Enum.with_index(rows) do
        {{ratio, ""}, y} = {Float.parse(figure), top + pitch * index}
        colour = if ratio < 1, do: "#d55e00", else: "#0072b2"

        ~s(<text x="385" y="#{y + 15}" text-anchor="end">#{label}</text>) <>
          ~s(<path d="M#{x.(1)} #{y + 11}H#{x.(ratio)}" stroke="#{colour}" stroke-width="14"/>) <>
          ~s(<text x="#{x.(max(ratio, 1)) + 5}" y="#{y + 15}">#{figure}x</text>\n)
      end

    File.write!("docs/images/speed.svg", """
    <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 #{bottom + 30}" font-family="sans-serif" font-size="13">
    <rect width="100%" height="100%" fill="white"/>
    <text x="450" y="28" text-anchor="middle" font-size="17">Speed-up over each peer, on a logarithmic scale</text>
    #{grid}#{bars}</svg>
    """)
  end
end
