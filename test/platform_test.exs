defmodule Xorshift.PlatformTest do
  use ExUnit.Case, async: true

  test "a VM's word size and C library count for more than its name" do
    for {name, word_size, libc, triple} <- [
          {"x86_64-pc-linux-gnux32", 8, "gnu", "x86_64-unknown-linux-gnu"},
          {"x86_64-pc-linux-gnux32", 4, "gnu", "x86_64-unknown-linux-gnux32"},
          {"x86_64-pc-linux-gnu", 8, "musl", "x86_64-unknown-linux-musl"},
          {"x86_64-pc-linux-musl", 8, "", "x86_64-unknown-linux-musl"},
          {"x86_64-suse-linux", 4, "gnu", "i686-unknown-linux-gnu"},
          {"i686-pc-linux-gnu", 8, "gnu", "x86_64-unknown-linux-gnu"},
          {"aarch64-unknown-linux-gnu", 4, "gnu", "armv7-unknown-linux-gnueabihf"},
          {"armv8l-unknown-linux-gnueabihf", 8, "musl", "aarch64-unknown-linux-musl"},
          {"arm-unknown-linux-gnueabi", 4, "gnu", "arm-unknown-linux-gnueabi"},
          {"arm-apple-darwin22.1.0", 8, "", "aarch64-apple-darwin"},
          {"amd64-portbld-freebsd14.0", 8, "", "x86_64-unknown-freebsd"},
          {"win32", 8, "", "x86_64-pc-windows-msvc"},
          {"win32", 4, "", "i686-pc-windows-msvc"}
        ] do
      assert {name, :xorshift_platform.of_vm(to_charlist(name), word_size, to_charlist(libc))} ==
               {name, to_charlist(triple)}
    end
  end

  test "a header is for its own target and for no other" do
    elf = &(<<127, "ELF", 2, 1, 0::96, &1::little-16, 0>> <> &2 <> <<0>>)

    libraries = [
      {~c"x86_64-unknown-linux-gnu", elf.(62, "libc.so.6")},
      {~c"x86_64-unknown-linux-musl", elf.(62, "libc.so")},
      {~c"aarch64-unknown-linux-gnu", elf.(183, "libc.so.6")},
      {~c"powerpc64le-unknown-linux-gnu", elf.(21, "libc.so.6")},
      {~c"aarch64-apple-darwin", <<0xFEEDFACF::little-32, 0x100000C::little-32>>},
      {~c"x86_64-apple-darwin", <<0xCAFEBABE::32, 2::32, 7::32, 0::128, 0x1000007::32, 0::128>>},
      {~c"x86_64-pc-windows-msvc", <<"MZ", 0::464, 64::little-32, "PE", 0, 0, 0x8664::little-16>>}
    ]

    for {own, bytes} <- [{nil, "text"} | libraries], {triple, _} <- libraries do
      assert {own, triple, :xorshift_library_target.mismatch(bytes, triple) == :none} ==
               {own, triple, own == triple}
    end

    assert :xorshift_library_target.mismatch(
             File.read!(Xorshift.VM.library()),
             :xorshift_platform.host()
           ) ==
             :none
  end
end
