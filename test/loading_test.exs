defmodule Xorshift.LoadingTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.{Generator, VM}
  require VM

  @moduletag :slow
  @moduletag :tmp_dir

  test "no handler holds a local fun" do
    states = for algorithm <- plugins(), do: Xorshift.seed_s(algorithm, 1)
    shared = for algorithm <- algorithms(), do: Generator.as_rand(Generator.new(algorithm, 1))

    for {handler, _} <- states ++ shared do
      types = for {_, fun} <- handler, is_function(fun), uniq: true, do: Function.info(fun, :type)
      assert types == [type: :external]
    end
  end

  test "a missing, damaged or mismatched library gives one message with the file and the fix", %{
    tmp_dir: dir
  } do
    [missing, damaged, cut, stub] =
      for name <- ~w(missing damaged cut stub), do: Path.join(dir, "#{name}.so")

    File.write!(cut, binary_part(File.read!(VM.library()), 0, 100_000))
    File.write!(stub, binary_part(File.read!(VM.library()), 0, 1000))
    cut_short = if :os.type() == {:unix, :linux}, do: "cut short", else: "load"
    File.write!(damaged, String.duplicate("not a library", 100))

    [source] = Path.wildcard("src/**/xorshift_nif.erl")

    {:ok, _} = :compile.file(to_charlist(source), [{:d, :INTERFACE, 0}, outdir: to_charlist(dir)])

    {unset, rebuild} = {"XORSHIFT_NIF chose this file", "mix deps.compile xorshift --force"}

    for {options, file, cause, fix} <- [
          {VM.loading(missing), missing, "no such file", unset},
          {VM.loading(damaged), damaged, "Failed to load", unset},
          {VM.loading(cut), cut, cut_short, unset},
          {VM.loading(stub), stub, cut_short, unset},
          {[args: [~c"-pa", to_charlist(dir)]] ++ VM.loading(""), "priv/xorshift_nif",
           "another version", rebuild}
        ] do
      [message] =
        VM.run VM.start(options) do
          :logger.set_primary_config(:level, :none)

          [fn -> Xorshift.uniform() end, fn -> Generator.new(:exsp, 1) end]
          |> Enum.map(&Xorshift.Cases.message/1)
          |> Enum.uniq()
        end

      for part <- [file, cause, fix], do: assert(message =~ part)
    end
  end

  test "an escript is told to ship the library, since no rebuild would help", %{tmp_dir: dir} do
    main = Path.join(dir, "roll.erl")

    File.write!(main, """
    -module(roll).
    -export([main/1]).
    main(_) -> catch xorshift:uniform().
    """)

    {:ok, :roll, roll} = :compile.file(to_charlist(main), [:binary])

    beams =
      for file <- Path.wildcard(Application.app_dir(:xorshift, "ebin/xorshift*.beam")),
          do: {to_charlist(Path.basename(file)), File.read!(file)}

    escript = Path.join(dir, "roll")
    archive = {:archive, [{~c"roll.beam", roll} | beams], []}
    :ok = :escript.create(to_charlist(escript), [:shebang, archive])

    {output, 0} = System.cmd("escript", [escript], env: [{"XORSHIFT_NIF", nil}])
    assert output =~ "inside an escript"
    assert output =~ "set XORSHIFT_NIF"
    refute output =~ "Build it again"

    assert System.cmd("escript", [escript], env: [{"XORSHIFT_NIF", VM.library()}]) == {"", 0}
  end

  test "the first call logs a missing library, and later ones don't", %{tmp_dir: dir} do
    missing = Path.join(dir, "missing.so")
    calls = "for _ <- 1..3, do: try(do: Xorshift.uniform(), rescue: (_ -> :ok))"
    {output, 0} = VM.script(["-e", calls], env: [{"XORSHIFT_NIF", missing}])
    assert [_, _] = String.split(output, "can't load the native library")
  end

  @tag :linux
  test "a library for another machine, or one that needs a missing one, names its own fix", %{
    tmp_dir: dir
  } do
    <<start::binary-18, _::16, rest::binary>> = own = File.read!(VM.library())

    for {bytes, parts} <- [
          {<<start::binary, 243::little-16, rest::binary>>,
           [
             "for RISC-V on Linux",
             "this VM is #{:xorshift_platform.host()}",
             "CARGO_BUILD_TARGET"
           ]},
          {String.replace(own, "libgcc_s.so.1", "libgcc_s.so.9"),
           ["it needs libgcc_s.so.9", "apk add libgcc"]},
          {String.replace(own, "libgcc_s.so.1", "libother.so.1"),
           ["it needs libother.so.1", "Install"]}
        ] do
      File.write!(Path.join(dir, "other.so"), bytes)

      message =
        VM.run VM.start(VM.loading(Path.join(dir, "other.so"))) do
          :logger.set_primary_config(:level, :none)
          Xorshift.Cases.message(fn -> Xorshift.uniform() end)
        end

      for part <- parts, do: assert(message =~ part)
      assert message =~ "XORSHIFT_NIF" == (message =~ "RISC-V")
    end
  end

  test "the build step refuses a damaged library, and names the damage", %{tmp_dir: dir} do
    whole = File.read!(VM.library())

    options = [
      cd: dir,
      env: [{"XORSHIFT_NIF", Path.expand("given.so", dir)}],
      stderr_to_stdout: true
    ]

    for {size, cause} <- [{0, "no dynamic library"}, {100, "cut short"}, {100_000, "cut short"}] do
      File.write!(Path.join(dir, "given.so"), binary_part(whole, 0, size))
      assert {output, 1} = System.cmd("escript", [Path.expand("native/build.escript")], options)
      assert output =~ "#{cause}. Set XORSHIFT_NIF to a whole library"
      refute File.exists?(Path.join(dir, "priv/xorshift_nif.so"))
    end
  end

  test "a rebuild replaces the library's file, and a VM that has the old one runs on", %{
    tmp_dir: dir
  } do
    install = fn library ->
      script = Path.expand("native/build.escript")
      {"", 0} = System.cmd("escript", [script], cd: dir, env: [{"XORSHIFT_NIF", library}])
    end

    installed = Path.join(dir, "priv/xorshift_nif.so")
    install.(VM.library())
    vm = VM.start(VM.loading(installed))
    assert VM.run(vm, do: Generator.next(Generator.new(:xorshift128plus, [1, 2]))) == 3

    # This file passes the check of its header, but would crash a VM that ran code from it.
    <<start::binary-8192, rest::binary>> = File.read!(VM.library())
    other = start <> :binary.copy(<<0>>, byte_size(rest))
    File.write!(Path.join(dir, "other.so"), other)
    install.(Path.join(dir, "other.so"))
    assert File.read!(installed) == other

    assert VM.run(vm, do: byte_size(Generator.binary(Generator.new(:exsss, 1), :normal, 99))) ==
             792
  end
end
