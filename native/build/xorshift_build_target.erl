%% Which Rust target the library is for.
-module(xorshift_build_target).

-export([choose/0]).
-export_type([t/0]).

-import(xorshift_build_os, [env/1, match/2]).
-import(xorshift_platform, [triple/1]).

%% `host' is the VM's own target, which is used when no setting names another. A cross build has the
%% command in CC, split into words, if that is to be its linker.
-type t() :: {host | {cross, Linker :: [string()]}, Triple :: string()}.

%% A compiler whose name starts with a target, such as the Android NDK's aarch64-linux-android21-clang.
-define(COMPILER, "(?:^|[/\\\\])([^/\\\\]+-(?:linux|apple|w64|\\w+bsd)[^/\\\\]*?)-(?:gcc|cc|clang)[-.\\d]*(?:\\.exe|\\.cmd)?$").

-spec choose() -> t().
choose() ->
    Host = xorshift_platform:host(),
    Compiler = words(env("CC")),
    FromCc = compiler_target(Compiler, "", Host),
    Linker = [Word || FromCc =/= "", Word <- Compiler],
    case [Triple || [_ | _] = Triple <- [env("CARGO_BUILD_TARGET"), nerves(FromCc), FromCc, configured()]] of
        [] -> {host, Host};
        [Host | _] when FromCc =/= Host -> {{cross, []}, Host};
        [Triple | _] -> {{cross, Linker}, Triple}
    end.

%% Splits a command into words as a shell does. It knows quotes, but not escapes.
-spec words(string()) -> [string()].
words(Command) ->
    case re:run(Command, "(?|\"([^\"]*)\"|'([^']*)'|(\\S+))", [global, unicode, {capture, all_but_first, list}]) of
        {match, Words} -> lists:append(Words);
        nomatch -> []
    end.

%% The target of a command such as `ccache aarch64-linux-gnu-gcc' or `zig cc -target TARGET', or "".
%% A later argument overrides an earlier one, as it does for the compiler.
-spec compiler_target([string()], string(), string()) -> string().
compiler_target([], Target, _) ->
    Target;
compiler_target([Flag, Name | Rest], _, Host) when Flag =:= "-target"; Flag =:= "--target" ->
    compiler_target(Rest, if Name =:= "native" -> ""; true -> triple(Name) end, Host);
compiler_target(["--target=" ++ Name | Rest], Target, Host) ->
    compiler_target(["--target", Name | Rest], Target, Host);
compiler_target(["-arch", Arch | Rest], _, Host) ->
    compiler_target(Rest, triple(Arch ++ "-apple-darwin"), Host);
compiler_target(["-m32" | Rest], Target, Host) ->
    compiler_target(Rest, xorshift_platform:of_vm(if Target =:= "" -> Host; true -> Target end, 4, ""), Host);
compiler_target([Word | Rest], Target, Host) ->
    Named = [triple(Name) || not lists:prefix("-", Word), Name <- match(Word, ?COMPILER)],
    compiler_target(Rest, hd(Named ++ [Target]), Host).

-spec nerves(string()) -> string().
nerves(FromCc) ->
    case {env("TARGET_ARCH"), env("TARGET_OS"), FromCc} of
        {[], _, _} -> "";
        {_, [], _} -> "";
        %% Only the compiler's name tells ARMv7 from ARMv6.
        {"arm", _, "armv7" ++ _} -> FromCc;
        {Arch, Os, _} -> triple(lists:concat([Arch, "-", Os, "-", env("TARGET_ABI")]))
    end.

-spec configured() -> string().
configured() ->
    Pattern = "(?m)^\\s*(?:\\[build\\].*(?:\\n(?!\\s*\\[).*)*?\\n\\s*|build\\.)target\\s*=\\s*[\"']([^\"']+)",
    hd([Triple || Config <- xorshift_build_cargo:configs(), Triple <- match(Config, Pattern)] ++ [""]).
