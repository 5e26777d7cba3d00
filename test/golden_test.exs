defmodule Xorshift.GoldenTest do
  # A seed means the same numbers in every release. These values come from this
  # library, so they show only that nothing has changed. Add to the fixture; never change a line.
  use ExUnit.Case, async: true
  alias Xorshift.VM

  # A CPU supports the vector path that it uses by default, and every slower one.
  for path <- Enum.drop_while(~w(avx512 avx2 portable scalar)a, &(&1 != Xorshift.vector_path())) do
    if path != Xorshift.vector_path(), do: @tag(:slow)

    test "golden values pin our own streams, on the #{path} path" do
      vm = VM.start(env: [{~c"XORSHIFT_VECTOR_PATH", ~c"#{unquote(path)}"}])
      assert :peer.call(vm, Xorshift, :vector_path, []) == unquote(path)

      {:ok, golden} = :file.consult("test/fixtures/golden.eterm")
      digests = :peer.call(vm, Xorshift.Golden, :digests, [], :infinity)
      assert {digests -- golden, golden -- digests} == {[], []}

      assert :peer.call(vm, Xorshift.Pins, :changed, ["test/fixtures/pins.eterm"], :infinity) ==
               []
    end
  end
end
