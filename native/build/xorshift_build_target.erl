%% Which Rust target the library is for.
-module(xorshift_build_target).

-export([choose/0]).
-export_type([t/0]).

-import(xorshift_build_os, [env/1, match/2]).

%% For `host', Cargo is left to its own name for this machine, which may be a distribution's.
%% A cross build has the words of its linker's command, if CC gives one.
-type t() :: {host | {cross, Linker :: [string()]}, Triple :: string()}.

-define(COMPILER, "(?:^|[/\\\\])([^/\\\\]+-(?:linux|apple|w64)[^/\\\\]*?)-(?:gcc|cc|clang)[-.\\d]*(?:\\.exe)?$").

-spec choose() -> t().
choose() ->
    Host = triple(erlang:system_info(system_architecture), erlang:system_info(wordsize)),
    {FromCc, Linker} = compiler(string:lexemes(env("CC"), " ")),
    case [Triple || [_ | _] = Triple <- [env("CARGO_BUILD_TARGET"), nerves(FromCc), FromCc, configured()]] of
        [] -> {host, Host};
        [Host | _] -> {{cross, []}, Host};
        [Triple | _] -> {{cross, Linker}, Triple}
    end.

%% The target in a compiler's name, as in `ccache aarch64-linux-gnu-gcc --sysroot=DIR'.
-spec compiler([string()]) -> {string(), [string()]}.
compiler([]) ->
    {"", []};
compiler([Word | Rest] = Words) ->
    case match(Word, ?COMPILER) of
        [Name] -> {triple(Name, unknown), Words};
        [] when Rest =/= [], hd(hd(Rest)) =/= $- -> compiler(Rest);
        [] -> {"", []}
    end.

-spec nerves(string()) -> string().
nerves(FromCc) ->
    case {env("TARGET_ARCH"), env("TARGET_OS"), FromCc} of
        {[], _, _} -> "";
        {_, [], _} -> "";
        %% Only the compiler's name tells ARMv7 from ARMv6.
        {"arm", _, "armv7" ++ _} -> FromCc;
        {Arch, Os, _} -> triple(lists:concat([Arch, "-", Os, "-", env("TARGET_ABI")]), unknown)
    end.

-spec configured() -> string().
configured() ->
    Pattern = "(?m)^\\s*(?:\\[build\\].*(?:\\n(?!\\s*\\[).*)*?\\n\\s*|build\\.)target\\s*=\\s*[\"']([^\"']+)",
    hd([Triple || Config <- xorshift_build_cargo:configs(), Triple <- match(Config, Pattern)] ++ [""]).

%% Rust's name for what GNU tools call Name. A 32-bit VM may carry the name of a 64-bit kernel.
-spec triple(string(), 4 | 8 | unknown) -> string().
triple(Name, WordSize) ->
    Arch = arch(hd(string:split(Name, "-")), WordSize),
    case match(Name, "(linux|darwin|windows|win32|mingw|freebsd|netbsd|openbsd)") of
        ["linux"] -> Arch ++ "-unknown-linux-" ++ hd(match(Name, "((?:gnu|musl)\\w*)$") ++ ["gnu"]);
        ["darwin"] when Arch =:= "arm" -> "aarch64-apple-darwin";
        ["darwin"] -> Arch ++ "-apple-darwin";
        ["mingw"] -> Arch ++ "-pc-windows-gnu";
        ["win" ++ _] -> Arch ++ "-pc-windows-msvc";
        [Bsd] -> Arch ++ "-unknown-" ++ Bsd;
        [] -> Name
    end.

-spec arch(string(), 4 | 8 | unknown) -> string().
arch(Arch, WordSize) when Arch =:= "amd64"; Arch =:= "win32" -> arch("x86_64", WordSize);
arch("x86_64", 4) -> "i686";
arch([$i, _, $8, $6], _) -> "i686";
arch("x86", _) -> "i686";
arch("arm64", WordSize) -> arch("aarch64", WordSize);
arch("aarch64", 4) -> "armv7";
arch("armv" ++ [Version | _], _) when Version >= $7 -> "armv7";
arch("arm" ++ _, _) -> "arm";
arch("riscv64", _) -> "riscv64gc";
arch("ppc64le", _) -> "powerpc64le";
arch(Arch, _) -> Arch.
