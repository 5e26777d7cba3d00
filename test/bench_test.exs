defmodule Xorshift.BenchTest do
  # No time is measured here.
  use ExUnit.Case, async: true

  test "every distribution has a row of packed draws" do
    assert Bench.Catalog.missing() == []
  end
end
