defmodule Xorshift.AnyTermTest do
  use ExUnit.Case, async: true
  alias Xorshift.{AnyTerm, VM}
  require VM

  @tag :slow
  test "any term gives a value or a clear error, and an error leaves the generator where it was" do
    assert AnyTerm.run(1, 1500) == []
  end

  test "no nesting of arguments makes the native code recurse" do
    nested = Enum.reduce(1..20_000, [], fn _, args -> [0, :retry, args] end)
    assert {:xorshift, :badarg, _, [:retry]} = catch_error(apply(:xorshift_nif, :retry, nested))

    deep =
      for wrap <- [&[&1], &{&1}, &{:choice, &1}, &{:weighted, [{&1, &1}]}, &{:each, &1}],
          do: Enum.reduce(1..20_000, 1, fn _, term -> wrap.(term) end)

    rng = Xorshift.Generator.new(1)

    for {name, arity} <- :xorshift_nif.module_info(:exports),
        term <- deep,
        first <- [rng.resource, 0, term],
        arity > 0 and name != :module_info do
      try do
        apply(:xorshift_nif, name, [first | List.duplicate(term, arity - 1)])
      catch
        :error, fault -> assert elem(fault, 1) in [:badarg, :system_limit, :non_integer_seed]
      end
    end
  end

  @tag :slow
  test "no arithmetic overflows, and a panic leaves a handle where it was" do
    vm = VM.start(VM.loading(VM.checked_library()))
    assert :peer.call(vm, AnyTerm, :run, [2, 500], :infinity) == []

    {error, word} =
      VM.run vm do
        rng = Xorshift.Generator.new(:xorshift128plus, [1, 2])
        error = Xorshift.Cases.message(fn -> Xorshift.Generator.bytes(rng, 13) end)
        {error, Xorshift.Generator.next(rng)}
      end

    assert error =~ "a bug in xorshift: the test-panic feature is on"
    assert word == 3
  end
end
