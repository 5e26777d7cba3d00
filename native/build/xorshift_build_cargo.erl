%% Building the library from source.
-module(xorshift_build_cargo).

-export([build/4, settings/0, configs/0]).

-import(xorshift_build_os, [env/1, fail/2, match/2, must/3, run/3]).

-define(DYNAMIC, "-Ctarget-feature=-crt-static").

%% Returns the library. Why says how it came to a build, for the error if Cargo can't be had.
-spec build({host | {cross, [string()]}, string()}, binary(), string(), string()) -> binary().
build({Kind, Triple}, Mark, Dir, Why) ->
    Cargo = cargo(Triple, Why),
    io:format("Compiling the native library of xorshift (Rust, ~ts)~n", [Triple]),
    Args =
        ["build", "--release", "--locked", "--quiet", "--package", "xorshift-nif"] ++
            ["--message-format", "json-render-diagnostics"] ++
            %% This outranks the environment. The NIF turns a panic into an exception.
            ["--config", "profile.release.panic='unwind'"] ++
            ["--target=" ++ Triple || Kind =/= host orelse not is_default(Triple)],
    Env =
        [{"XORSHIFT_MARK", binary_to_list(Mark)}, {"CARGO_TARGET_DIR", target_dir(Dir)}] ++
            linker(Kind, Triple, target_dir(Dir)),
    Run = fun(MoreArgs, MoreEnv, Options) ->
        run(Cargo, Args ++ MoreArgs, [{env, MoreEnv ++ Env} | Options])
    end,
    {Status, Messages} =
        case string:find(Triple, "musl") of
            nomatch -> Run([], [], []);
            _ -> dynamically(Run)
        end,
    Status =:= 0 orelse
        fail("Cargo failed for ~ts with status ~b: see its messages above.", [Triple, Status]),
    artifact(Messages).

%% Cargo says where the library is. The name stays in bytes, which need no locale.
-spec artifact(binary()) -> binary().
artifact(Messages) ->
    Pattern = "\"((?:[^\"\\\\]|\\\\.)*xorshift_nif\\.(?:so|dylib|dll))\"",
    case re:run(Messages, Pattern, [{capture, all_but_first, binary}]) of
        {match, [Escaped]} ->
            File = re:replace(Escaped, "\\\\(.)", "\\1", [global, {return, binary}]),
            must(file:read_file(File), "read", File);
        nomatch ->
            fail("Cargo made no dynamic library. Is the target linked statically?", [])
    end.

-spec target_dir(string()) -> string().
target_dir(Default) ->
    Given = [Dir || [_ | _] = Dir <- [env("CARGO_TARGET_DIR"), env("CARGO_BUILD_TARGET_DIR")]],
    filename:absname(hd(Given ++ [Default]), xorshift_build_os:users_dir()).

%% Rust's default target may be another than the VM's, as under Rosetta. If it is the same but for a
%% distribution's own name, such as x86_64-alpine-linux-musl, then only that name has a standard library.
-spec is_default(string()) -> boolean().
is_default(Triple) ->
    case os:find_executable(hd([Name || [_ | _] = Name <- [env("RUSTC"), "rustc"]])) of
        false ->
            true;
        Rustc ->
            {_, Output} = run(Rustc, ["--print", "host-tuple"], []),
            [xorshift_platform:triple(Name) || Name <- match(Output, "(\\S+)")] =:= [Triple]
    end.

%% CC links a cross build, unless the user has named a linker to Cargo.
-spec linker(host | {cross, [string()]}, string(), string()) -> [{string(), string()}].
linker({cross, [_ | _] = Command}, Triple, Dir) ->
    Name = re:replace(string:uppercase(Triple), "\\W", "_", [global, {return, list}]),
    Variable = "CARGO_TARGET_" ++ Name ++ "_LINKER",
    Pattern = "(\\[target\\.[\"']?\\Q" ++ Triple ++ "\\E.*(?:\\n(?!\\s*\\[).*)*?\\n\\s*linker\\b)",
    case env(Variable) ++ lists:append([match(Config, Pattern) || Config <- configs()]) of
        [] -> [{Variable, as_program(Command, Dir)}];
        _ -> []
    end;
linker(_, _, _) ->
    [].

%% Cargo takes a linker without arguments, and `zig cc' needs its own to come first.
-spec as_program([string(), ...], string()) -> string().
as_program([Program], _) ->
    Program;
as_program(Command, Dir) ->
    {Extension, Script} =
        case os:type() of
            {win32, _} -> {".cmd", ["@", [[$", Word, "\" "] || Word <- Command], "%*\r\n"]};
            _ -> {"", ["#!/bin/sh\nexec ", [[$', string:replace(Word, "'", "'\\''", all), "' "] || Word <- Command], "\"$@\"\n"]}
        end,
    File = filename:join(Dir, lists:concat(["linker", erlang:phash2(Command), Extension])),
    must(filelib:ensure_path(Dir), "create", Dir),
    must(file:write_file(File, unicode:characters_to_binary(Script, unicode, file:native_name_encoding())), "write", File),
    must(file:change_mode(File, 8#755), "write", File),
    File.

%% Rust links musl statically by default, and can't make a dynamic library that way. Cargo takes its
%% flags from the first of four places that has any, so ours must join the user's where they are.
-spec dynamically(fun()) -> {integer(), binary()}.
dynamically(Run) ->
    Joined = fun(Name, Space) -> [{Name, lists:append([Old ++ Space || [_ | _] = Old <- [env(Name)]]) ++ ?DYNAMIC}] end,
    case [Name || Name <- ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS"], os:getenv(Name) =/= false] of
        ["RUSTFLAGS"] ->
            Run([], Joined("RUSTFLAGS", " "), []);
        [Encoded | _] ->
            Run([], Joined(Encoded, "\x1f"), []);
        [] ->
            %% Flags for the target hide those for the build. Only Cargo knows if the user has any.
            {Status, Output} = Run([], Joined("CARGO_BUILD_RUSTFLAGS", " "), [stderr_to_stdout]),
            case Status =/= 0 andalso string:find(Output, "cannot produce cdylib") =/= nomatch of
                true ->
                    Key = "target.'cfg(all(target_env = \"musl\"))'.rustflags",
                    Run(["--config", Key ++ "=['" ?DYNAMIC "']"], [], []);
                false ->
                    _ = file:write(standard_error, re:replace(Output, "(?m)^{.*\\n", "", [global])),
                    {Status, Output}
            end
    end.

-spec cargo(string(), string()) -> string().
cargo(Triple, Why) ->
    Needed = version(must(file:read_file("Cargo.toml"), "read", "Cargo.toml"), "rust-version = \""),
    Format =
        "can't make the native library for ~ts: ~s, and ~s. Either install Rust ~b.~b or later, for "
        "example with rustup (https://rustup.rs), or use a prebuilt library: the Hex package has them "
        "for the common targets, and XORSHIFT_NIF can name your own.",
    Cargo = os:find_executable("cargo"),
    Problem =
        case Cargo =/= false andalso version(element(2, run(Cargo, ["--version"], [])), "cargo ") of
            false -> "Cargo is not on the PATH";
            [] -> "`cargo --version` gives no version";
            Found when Found < Needed -> io_lib:format("Cargo ~b.~b is too old", Found);
            _ -> none
        end,
    Problem =:= none orelse fail(Format, [Triple, Why, Problem | Needed]),
    Cargo.

-spec version(binary(), string()) -> [integer()].
version(Text, Prefix) -> [list_to_integer(N) || N <- match(Text, Prefix ++ "(\\d+)\\.(\\d+)")].

%% What the user has told Cargo that can change the library.
-spec settings() -> term().
settings() ->
    Pattern = "^(RUSTC|RUSTFLAGS|RUSTUP_TOOLCHAIN|CARGO_(ENCODED_RUSTFLAGS|BUILD_RUST\\w+|PROFILE_\\w+|TARGET_(?!DIR)\\w+))$",
    {lists:sort([Pair || {Name, _} = Pair <- os:env(), match(Name, Pattern) =/= []]), configs()}.

%% The contents of Cargo's configuration files, the strongest first.
-spec configs() -> [binary()].
configs() ->
    Parts = filename:split(filename:absname("")),
    Above = [filename:join(lists:sublist(Parts, N) ++ [".cargo"]) || N <- lists:seq(length(Parts), 1, -1)],
    Homes = [env("CARGO_HOME") | [filename:join(Home, ".cargo") || {ok, [[Home]]} <- [init:get_argument(home)]]],
    Dirs = Above ++ lists:sublist([Dir || [_ | _] = Dir <- Homes], 1),
    [Text || Dir <- Dirs, File <- ["config", "config.toml"], {ok, Text} <- [file:read_file(filename:join(Dir, File))]].
