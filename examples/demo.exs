# A seeded stream beside :rand's, a jump, and a bulk draw. Run it with `make demo`.

ours = Xorshift.seed_s(:default, 42)
otp = :rand.seed_s(:default, 42)

beside = fn ours, otp ->
  floats = &Stream.unfold(&1, fn state -> :rand.uniform_s(state) end)

  for {x, y} <- floats.(ours) |> Stream.zip(floats.(otp)) |> Enum.take(3) do
    IO.puts("  Xorshift #{String.pad_trailing("#{x}", 24)} :rand #{y}")
  end
end

IO.puts("Seed 42:")
beside.(ours, otp)
IO.puts("After a jump of 2^64 words:")
beside.(Xorshift.jump(ours), :rand.jump(otp))

# The median microseconds of 51 runs, and the bytes. Each run can reuse the last one's memory.
race = fn bytes_s, state ->
  run = fn -> elem(bytes_s.(1024 * 1024, state), 0) end
  times = for _ <- 1..51, :erlang.garbage_collect(), do: elem(:timer.tc(run), 0)
  {times |> Enum.sort() |> Enum.at(25) |> max(1), run.()}
end

{our_time, bytes} = race.(&Xorshift.bytes_s/2, ours)
{otp_time, ^bytes} = race.(&:rand.bytes_s/2, otp)

IO.puts("""
1 MiB of identical bytes:
  Xorshift #{our_time} us, :rand #{otp_time} us
  #{round(otp_time / our_time)} times as fast, on the #{Xorshift.vector_path()} path\
""")
