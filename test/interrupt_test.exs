defmodule Xorshift.InterruptTest do
  # A long native call stops soon after its caller is killed. Each test kills the caller when a twentieth
  # of the work is done, and checks that most of the rest is never done.
  use ExUnit.Case, async: true
  alias Xorshift.{Busy, Generator, Interrupt, VM}
  require VM

  # The tests reserve up to several GiB of address space, which only Linux is sure to grant untouched.
  @moduletag :linux

  @most_done 0.25

  test "a killed caller frees the handle, even if its draws read no words",
    do: assert_frees_the_handle({:binomial, 10, 0})

  test "a killed caller frees the handle, even if its wide rows read no words",
    do: assert_frees_the_handle({:multivariate_hypergeometric, List.duplicate(1, 2 ** 16), 0})

  defp assert_frees_the_handle(dist) do
    {done, held?, next} =
      VM.run Interrupt.start_vm(), dist: dist do
        rng = Generator.new(:xorshift128plus, [1, 2])
        prepare = fn count -> fn -> Generator.binary(rng, dist, count, type: :u8) end end
        done = Interrupt.share_done(prepare, fn -> true = Busy.held?(rng) end)
        {done, Busy.held?(rng), Generator.next(rng)}
      end

    assert done < @most_done
    # The first word is still there, so even the short calls that ran to their end read none.
    assert {held?, next} == {false, 3}
  end

  @tag :slow
  test "a killed caller frees its dirty scheduler while each draw's parameters are checked in bulk",
    do: assert_stops_checking({:hypergeometric, 10_000, 300, nil}, 3)

  @tag :slow
  test "a killed caller frees its dirty scheduler while they are checked one by one",
    do: assert_stops_checking({:multinomial, nil, [1, 2, 3]}, 1)

  defp assert_stops_checking(dist, position) do
    done =
      VM.run Interrupt.start_vm(), dist: dist, position: position do
        Interrupt.share_done(fn count ->
          dist = put_elem(dist, position, {:each, :u8, :binary.copy(<<200>>, count)})
          # With the source `none` nothing is drawn, so all of the work is the check.
          fn -> :xorshift_nif.binary(:none, dist, count, :u8) end
        end)
      end

    assert done < @most_done
  end

  test "a killed caller frees its dirty scheduler, on a state of an algorithm that only rand has" do
    done =
      VM.run Interrupt.start_vm() do
        # Each element is a product of two integers of 100,000 bits.
        step = Bitwise.bsl(1, 100_000) - 1
        range = {:integer, 0, Bitwise.bsl(step, 100_000), step}

        Interrupt.share_done(fn count ->
          # `take_s` on such a state makes several native calls, of which this is the first. A kill ends
          # that series in any case, and would hide that one of the calls had run on.
          fn -> :xorshift_nif.take({:tape, 64, <<>>}, range, count) end
        end)
      end

    assert done < @most_done
  end
end
