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
    [missing, damaged, cut] =
      for name <- ~w(missing damaged cut), do: Path.join(dir, "#{name}.so")

    File.write!(cut, binary_part(File.read!(VM.library()), 0, 100_000))
    File.write!(damaged, String.duplicate("not a library", 100))

    [source] = Path.wildcard("src/**/xorshift_nif.erl")

    {:ok, _} = :compile.file(to_charlist(source), [{:d, :INTERFACE, 0}, outdir: to_charlist(dir)])

    for {options, file, cause} <- [
          {VM.loading(missing), missing, "no such file"},
          {VM.loading(damaged), damaged, "Failed to load"},
          {VM.loading(cut), cut,
           if(:os.type() == {:unix, :linux}, do: "cut short", else: "load")},
          {[args: [~c"-pa", to_charlist(dir)]], VM.library(), "another version"}
        ] do
      [message] =
        VM.run VM.start(options) do
          :logger.set_primary_config(:level, :none)

          [fn -> Xorshift.uniform() end, fn -> Generator.new(:exsp, 1) end]
          |> Enum.map(&Xorshift.Cases.message/1)
          |> Enum.uniq()
        end

      for part <- [file, cause, "mix deps.compile xorshift --force"], do: assert(message =~ part)
    end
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
      assert message =~ "Build it again" == (message =~ "RISC-V")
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
    other = binary_part(File.read!(VM.library()), 0, 8192)
    File.write!(Path.join(dir, "other.so"), other)
    install.(Path.join(dir, "other.so"))
    assert File.read!(installed) == other

    assert VM.run(vm, do: byte_size(Generator.binary(Generator.new(:exsss, 1), :normal, 99))) ==
             792
  end
end
