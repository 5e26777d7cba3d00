defmodule Xorshift.ChartTest do
  # The chart of speed-ups in docs/performance.md.
  use ExUnit.Case, async: true

  defp chart(rows) do
    lines = for {work, figure} <- rows, do: "| #{work} | `peer` | 1 ns | #{figure} |\n"
    Bench.Chart.svg("| Work | Peer | Ours | OTP 29 |\n| --- | --- | ---: | ---: |\n#{lines}")
  end

  test "every bar lies between its label and the right edge, whatever the speed-ups" do
    for figures <- [~w(0.08x 85.9x), ~w(0.0001x), ~w(1.00x), ~w(250000x 0.01x 1.01x)] do
      svg = chart(for figure <- figures, do: {"work", figure})
      [_, width] = Regex.run(~r/viewBox="0 0 (\d+)/, svg)
      row = ~r/<text x="(\d+)"[^>]*"end">[^<]*<\/text><path d="M(-?\d+) \d+H(-?\d+)"/
      bars = Regex.scan(row, svg, capture: :all_but_first)
      assert length(bars) == length(figures)

      for bar <- bars, [label_end | ends] = Enum.map(bar, &String.to_integer/1), x <- ends do
        assert x > label_end and x < String.to_integer(width)
      end
    end
  end

  test "a label is escaped" do
    assert chart([{"`&(&1 < 2)`", "2x"}]) =~ ">&amp;(&amp;1 &lt; 2) / peer<"
  end

  test "a row without a speed-up is an error, and is not left out" do
    for figure <- ["-", "0.00x"] do
      assert_raise RuntimeError, ~r/for second/, fn ->
        chart([{"first", "2x"}, {"second", figure}])
      end
    end
  end

  test "the chart in the manual shows the figures of its table" do
    assert File.read!("docs/images/speed.svg") ==
             Bench.Chart.svg(File.read!("docs/performance.md")),
           "redraw it: MIX_ENV=test mix run -e 'Bench.Chart.run()'"
  end
end
