%% Building the library from source.
-module(xorshift_build_cargo).

-export([build/4, settings/0, configs/0]).

-import(xorshift_build_os, [env/1, fail/2, match/2, must/3, run/3]).

-define(DYNAMIC, "-Ctarget-feature=-crt-static").

%% Returns the library. Why is the reason that no prebuilt library is used, for the error message if
%% Cargo is missing or too old.
-spec build({host | {cross, [string()]}, string()}, binary(), string(), string()) -> binary().
build({Kind, Triple}, Mark, Dir, Why) ->
    Cargo = cargo(Triple, Why),
    io:format("Compiling the native library of xorshift (Rust, ~ts)~n", [Triple]),
    Args =
        ["build", "--release", "--locked", "--quiet", "--package", "xorshift-nif"] ++
            ["--message-format", "json-render-diagnostics"] ++
            %% The NIF turns a panic into an exception, which needs unwinding. This option overrides
            %% any setting in the environment.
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
            _ -> run_with_dynamic_libc(Run)
        end,
    Status =:= 0 orelse
        fail("Cargo failed for ~ts with status ~b: see its messages above.", [Triple, Status]),
    artifact(Messages).

%% Reads the library whose path is in Cargo's JSON messages. The path is kept as raw bytes, so it
%% works in any locale.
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

%% Whether this is Rust's default target, so that `--target' can be left out. It may differ from the
%% VM's, as under Rosetta. A distribution may also have its own name for the same target, such as
%% x86_64-alpine-linux-musl, and then installs the standard library only under that name.
-spec is_default(string()) -> boolean().
is_default(Triple) ->
    case os:find_executable(hd([Name || [_ | _] = Name <- [env("RUSTC"), "rustc"]])) of
        false ->
            true;
        Rustc ->
            {_, Output} = run(Rustc, ["--print", "host-tuple"], []),
            [xorshift_platform:triple(Name) || Name <- match(Output, "(\\S+)")] =:= [Triple]
    end.

%% A cross build uses the command in CC as its linker, unless the user has named a linker to Cargo.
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

%% Cargo's linker must be a program without arguments. So a command such as `zig cc' is wrapped in a
%% script.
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
%% flags from the first of four places that has any, so our flag must be added in the same place as
%% the user's flags.
-spec run_with_dynamic_libc(fun()) -> {integer(), binary()}.
run_with_dynamic_libc(Run) ->
    Joined = fun(Name, Space) -> [{Name, lists:append([Old ++ Space || [_ | _] = Old <- [env(Name)]]) ++ ?DYNAMIC}] end,
    case [Name || Name <- ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS"], os:getenv(Name) =/= false] of
        ["RUSTFLAGS"] ->
            Run([], Joined("RUSTFLAGS", " "), []);
        [Encoded | _] ->
            Run([], Joined(Encoded, "\x1f"), []);
        [] ->
            %% If the user has configured rustflags for the target, Cargo ignores those for the
            %% build. That shows only when the build fails, and it is then repeated with the flag
            %% set for the target.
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

%% The contents of Cargo's configuration files, in order of precedence.
-spec configs() -> [binary()].
configs() ->
    Parts = filename:split(filename:absname("")),
    Above = [filename:join(lists:sublist(Parts, N) ++ [".cargo"]) || N <- lists:seq(length(Parts), 1, -1)],
    Homes = [env("CARGO_HOME") | [filename:join(Home, ".cargo") || {ok, [[Home]]} <- [init:get_argument(home)]]],
    Dirs = Above ++ lists:sublist([Dir || [_ | _] = Dir <- Homes], 1),
    [Text || Dir <- Dirs, File <- ["config", "config.toml"], {ok, Text} <- [file:read_file(filename:join(Dir, File))]].
