defmodule Xorshift.GoldenTest do
  # The third promise: a seed means the same numbers in every release. These values come from this
  # library, so they show only that nothing has changed. Add to the fixture; never change a line.
  use ExUnit.Case, async: true
  alias Xorshift.VM

  # A CPU that lacks a path runs its fastest instead.
  for path <- ~w(avx512 avx2 portable scalar) do
    test "golden values pin our own streams, on the #{path} path" do
      vm = VM.start(env: [{~c"XORSHIFT_VECTOR_PATH", ~c"#{unquote(path)}"}])
      active = to_string(:peer.call(vm, Xorshift, :vector_path, []))
      assert active == unquote(path) or unquote(path) in ~w(avx512 avx2)

      {:ok, golden} = :file.consult("test/fixtures/golden.eterm")
      digests = :peer.call(vm, Xorshift.Golden, :digests, [], :infinity)
      assert {digests -- golden, golden -- digests} == {[], []}

      assert :peer.call(vm, Xorshift.Pins, :changed, ["test/fixtures/pins.eterm"], :infinity) ==
               []
    end
  end
end
