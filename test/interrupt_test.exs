defmodule Xorshift.InterruptTest do
  # A long native call stops soon after its caller is killed. Each call here would run for several
  # times the ten seconds that `Busy.until/1` waits, and takes little memory if it is stopped.
  use ExUnit.Case, async: true
  alias Xorshift.{Busy, Generator, VM}
  require VM

  # The tests reserve several GiB of address space, which only Linux is sure to grant untouched.
  @moduletag :linux

  test "a killed caller frees the handle, even if its draws read no words" do
    ones = List.duplicate(1, 2 ** 16)

    for {dist, count} <- [
          {{:binomial, 10, 0}, 2 ** 32},
          {{:multivariate_hypergeometric, ones, 0}, 2 ** 16}
        ] do
      rng = Generator.new(:xorshift128plus, [1, 2])
      holder = Busy.hold(rng, &Generator.binary(&1, dist, count, type: :u8))
      # Every draw checks for its caller as it starts, so the kill must come after that.
      Process.sleep(200)
      assert Busy.held?(rng)
      Busy.kill(holder)
      Busy.until(fn -> not Busy.held?(rng) end)
      assert Generator.next(rng) == 3
    end
  end

  @tag :slow
  test "a killed caller frees its dirty scheduler while the parameters of each draw are checked" do
    stopped =
      VM.run VM.start() do
        working? = fn -> Enum.at(:erlang.statistics(:active_tasks_all), -2) > 0 end
        # Both take a minute or so: one checks its draws in bulk, and the other one by one.
        draws = {:each, :u8, :binary.copy(<<200>>, 2 ** 27)}

        for dist <- [{:hypergeometric, 10_000, 300, draws}, {:multinomial, draws, [1, 2, 3]}] do
          rng = Xorshift.Generator.new(1)
          caller = spawn(fn -> Xorshift.Generator.binary(rng, dist, 2 ** 27, type: :u8) end)
          Busy.until(working?)
          Process.sleep(100)
          Busy.kill(caller)
          Busy.until(fn -> not working?.() end)
        end
      end

    assert stopped == [:ok, :ok]
  end

  test "a killed caller frees its dirty scheduler, on a state of an algorithm that only rand has" do
    stopped =
      VM.run VM.start() do
        # The last two entries count the work of the dirty CPU and the dirty I/O schedulers.
        working? = fn -> Enum.at(:erlang.statistics(:active_tasks_all), -2) > 0 end
        # Each element is a product of two integers of 1.6 million bits, which takes milliseconds.
        step = Bitwise.bsl(1, 1_600_000) - 1
        range = {:integer, 0, Bitwise.bsl(step, 1_600_000), step}
        caller = spawn(fn -> :xorshift.take_s(1000, range, :rand.seed_s(:exrop, 1)) end)

        # The kill must come after the arguments have been read.
        Process.sleep(500)
        Busy.until(working?)
        Busy.kill(caller)
        Busy.until(fn -> not working?.() end)
      end

    assert stopped == :ok
  end
end
