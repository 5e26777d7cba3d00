%% Converts the names of platforms to Rust's target triples, and finds the triple of this VM. The
%% build step uses this module too, before anything is compiled, so it includes no header.
-module(xorshift_platform).
-if(?OTP_RELEASE >= 27).
-moduledoc(false).
-endif.

-export([host/0, of_vm/3, triple/1, extension/1]).

-spec host() -> string().
host() -> of_vm(erlang:system_info(system_architecture), erlang:system_info(wordsize), libc()).

%% The C library that this VM has loaded, or "" where that can't be seen.
-spec libc() -> string().
libc() ->
    Maps = case file:open("/proc/self/maps", [read, raw, binary]) of {ok, File} -> read_all(File); _ -> <<>> end,
    Loaded = [Name || {Name, Pattern} <- [{"musl", "/ld-musl-"}, {"gnu", "/libc(\\.so\\.6|-2\\.)"}], has(Maps, Pattern)],
    hd([Name || [_ | _] = Name <- [os:getenv("XORSHIFT_LIBC", "") | Loaded]] ++ [""]).

-spec read_all(file:fd()) -> binary().
read_all(File) ->
    case file:read(File, 65536) of
        {ok, Bytes} -> <<Bytes/binary, (read_all(File))/binary>>;
        _ -> _ = file:close(File), <<>>
    end.

%% A VM's name for its platform is a guess that was made when it was configured, and often describes
%% the kernel. So the VM's actual word size and C library override what that name says.
-spec of_vm(string(), 4 | 8, string()) -> string().
of_vm(Name, WordSize, Libc) ->
    [Named | System] = string:split(triple(Name), "-"),
    Arch = arch_for_word_size(Named, WordSize, lists:suffix("x32", Name)),
    case System of
        ["unknown-linux-" ++ Abi] ->
            Library = hd([Found || [_ | _] = Found <- [Libc, hd(groups(Abi, "^(gnu|musl)"))]]),
            Arch ++ "-unknown-linux-" ++ Library ++ calling_convention(Arch, WordSize, Abi);
        _ ->
            lists:flatten(lists:join("-", [Arch | System]))
    end.

-spec arch_for_word_size(string(), 4 | 8, boolean()) -> string().
arch_for_word_size("x86_64", 4, false) -> "i686";
arch_for_word_size("i686", 8, _) -> "x86_64";
arch_for_word_size("aarch64", 4, _) -> "armv7";
arch_for_word_size("arm" ++ _, 8, _) -> "aarch64";
arch_for_word_size(Arch, _, _) -> Arch.

-spec calling_convention(string(), 4 | 8, string()) -> string().
calling_convention("x86_64", 4, _) -> "x32";
calling_convention("arm" ++ _, _, Abi) -> hd(groups(Abi, "(eabi)$") ++ ["eabihf"]);
calling_convention(_, _, Abi) -> hd(groups(Abi, "(abi64)$") ++ [""]).

%% Rust's name for what GNU tools, Clang or Zig call Name.
-spec triple(string()) -> string().
triple(Name) ->
    Arch = arch(hd(string:split(Name, "-"))),
    Systems = ["android", "linux", "darwin", "macos", "ios", "mingw", "windows", "win32", "freebsd", "netbsd", "openbsd"],
    case [System || System <- Systems, string:find(Name, System) =/= nomatch] of
        ["android" | _] when Arch =:= "arm"; Arch =:= "armv7" -> Arch ++ "-linux-androideabi";
        ["android" | _] -> Arch ++ "-linux-android";
        ["linux" | _] -> Arch ++ "-unknown-linux-" ++ hd(groups(Name, "-((?:gnu|musl)[a-z0-9]*)[.\\d]*$") ++ ["gnu"]);
        [Mac | _] when Mac =:= "darwin"; Mac =:= "macos" -> arch_for_word_size(Arch, 8, false) ++ "-apple-darwin";
        ["ios" | _] -> Arch ++ "-apple-ios";
        ["mingw" | _] -> Arch ++ "-pc-windows-gnu";
        ["win" ++ _ | _] -> Arch ++ "-pc-windows-" ++ hd(groups(Name, "-(gnu)$") ++ ["msvc"]);
        [Bsd | _] -> Arch ++ "-unknown-" ++ Bsd;
        [] -> Name
    end.

-spec arch(string()) -> string().
arch(Arch) when Arch =:= "amd64"; Arch =:= "win32" -> "x86_64";
arch([$i, _, $8, $6]) -> "i686";
arch("x86") -> "i686";
arch("arm64") -> "aarch64";
arch("armv" ++ [Version | _]) when Version >= $7 -> "armv7";
arch("arm" ++ _) -> "arm";
arch("riscv64") -> "riscv64gc";
arch("ppc64le") -> "powerpc64le";
arch(Arch) -> Arch.

%% The file extension of a NIF library. On macOS the VM expects .so, and not .dylib.
-spec extension(string()) -> string().
extension(Triple) ->
    case has(Triple, "windows") of
        true -> ".dll";
        false -> ".so"
    end.

-spec has(iodata(), string()) -> boolean().
has(Text, Pattern) -> re:run(Text, Pattern) =/= nomatch.

-spec groups(string(), string()) -> [string()].
groups(Text, Pattern) ->
    case re:run(Text, Pattern, [{capture, all_but_first, list}]) of
        {match, Groups} -> Groups;
        nomatch -> []
    end.
