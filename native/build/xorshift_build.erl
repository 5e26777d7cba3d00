%% Chooses where the native library comes from, and places it in the application's priv.
-module(xorshift_build).

-export([main/1]).

-import(xorshift_build_os, [env/1, fail/2, must/3]).
-import(xorshift_platform, [extension/1]).

-define(TARGET_HEADER, "priv/xorshift_nif.hrl").

-type make() :: fun(() -> {string(), binary()}).

-spec main([string()]) -> ok.
main(["mark"]) -> main(["mark", element(2, xorshift_build_target:choose())]);
main(["mark", Target]) -> io:format("~s~n", [mark(Target)]);
main(["check", Target, File]) ->
    Bytes = for_target(must(file:read_file(File), "read", File), Target, File),
    case {binary:match(Bytes, mark(Target)), binary:match(Bytes, <<"xorshift-mark:">>)} of
        {nomatch, nomatch} -> fail("~ts has no mark, so it is no library from scripts/build-library.", [File]);
        {nomatch, _} -> fail("~ts was built from other source, or for another target.", [File]);
        _ -> ok
    end;
main(["--into", App | Command]) -> run(Command, filename:absname(App));
main(["--rebar3" | Command]) ->
    App = rebar3_app(),
    run(Command, App),
    case App =/= filename:absname("") andalso filename:dirname(App) =:= env("REBAR_DEPS_DIR") of
        true -> share_target_header(App);
        false -> ok
    end;
main(Command) -> run(Command, filename:absname("")).

-spec run([string()], string()) -> ok.
run([], App) ->
    {_, Triple} = Target = xorshift_build_target:choose(),
    Library = filename:join([App, "priv", "xorshift_nif" ++ extension(Triple)]),
    {Inputs, Make} = origin(Target, App),
    own_priv(App),
    write_target_header(Triple, App),
    %% The stamp covers the library's own bytes too, so that a damaged one is replaced.
    Stamp = fun() -> digest([Triple, Inputs, file:read_file(Library)]) end,
    case file:read_file(stamp_file(App)) =:= {ok, Stamp()} of
        true ->
            ok;
        false ->
            {Origin, Bytes} = Make(),
            install(for_target(Bytes, Triple, Origin), Library),
            must(file:write_file(stamp_file(App), Stamp()), "write", stamp_file(App))
    end;
run(["force"], App) ->
    _ = file:delete(stamp_file(App)),
    run([], App);
run(["clean"], App) ->
    _ = file:del_dir_r(cargo_dir(App)),
    remove_library(App);
run(_, _) ->
    fail("usage: escript native/build.escript [--into DIR | --rebar3] [force | clean]", []).

%% Returns the inputs that decide whether the library is up to date, and a function that makes it
%% and gives a description and its bytes. The inputs are file contents and not modification times,
%% so a copied or cached tree is not built again.
-spec origin(xorshift_build_target:t(), string()) -> {term(), make()}.
origin(Target, App) ->
    case env("XORSHIFT_NIF") of
        "" -> from_source(Target, App);
        Path -> from_given_file(Path, Target)
    end.

-spec from_source(xorshift_build_target:t(), string()) -> {term(), make()}.
from_source({_, Triple} = Target, App) ->
    Mark = mark(Triple),
    case lists:member(env("XORSHIFT_BUILD"), ["", "0", "false"]) andalso prebuilt(Triple, Mark) of
        {ok, Bytes} ->
            {Mark, fun() -> {"the prebuilt library", Bytes} end};
        Prebuilt ->
            Why =
                case Prebuilt of
                    false -> "XORSHIFT_BUILD asks for a build from source";
                    missing -> "this copy has no prebuilt library for that target";
                    stale -> "its prebuilt library was made from other source"
                end,
            Build = fun() -> {"what Cargo built", xorshift_build_cargo:build(Target, Mark, cargo_dir(App), Why)} end,
            {[Mark, Target, xorshift_build_cargo:settings()], Build}
    end.

-spec from_given_file(string(), xorshift_build_target:t()) -> {term(), make()}.
from_given_file(Path, {_, Triple}) ->
    File = filename:absname(Path, xorshift_build_os:users_dir()),
    filelib:is_regular(File) orelse fail("XORSHIFT_NIF names ~ts, which is no file.", [File]),
    Bytes = must(file:read_file(File), "read", File),
    Damaged = "~ts is ~s. Set XORSHIFT_NIF to a whole library, or unset it.",
    case {xorshift_elf:is_cut_short(Bytes), xorshift_library_target:mismatch(Bytes, Triple)} of
        {true, _} -> fail(Damaged, [File, "cut short"]);
        {_, "no dynamic library" = Found} -> fail(Damaged, [File, Found]);
        _ -> {Bytes, fun() -> {File, Bytes} end}
    end.

-spec for_target(binary(), string(), string()) -> binary().
for_target(Bytes, Triple, Origin) ->
    case xorshift_library_target:mismatch(Bytes, Triple) of
        none -> Bytes;
        Found -> fail("~ts is ~s, but the target is ~s. CARGO_BUILD_TARGET can name another.", [Origin, Found, Triple])
    end.

%% What the Erlang code must know of the target: see src/xorshift_floats.hrl.
-spec write_target_header(string(), string()) -> ok.
write_target_header(Triple, App) ->
    File = filename:join(App, ?TARGET_HEADER),
    Text = iolist_to_binary(["%% From the build step.\n" | ["-define(X87, true).\n" || [$i, _, $8, $6 | _] <- [Triple]]]),
    case file:read_file(File) of
        {ok, Text} ->
            ok;
        _ ->
            %% Not every build tool sees that a module depends on this file.
            _ = [file:delete(filename:join(App, Beam)) || Beam <- filelib:wildcard("ebin/xorshift*.beam", App)],
            must(file:write_file(File, Text), "write", File)
    end.

%% An application of rebar3's own project is not on the code path while it compiles, and so
%% `include_lib' needs a copy on the include path of rebar.config. A dependency needs none.
-spec share_target_header(string()) -> ok.
share_target_header(App) ->
    Copy = "_build/xorshift_include/xorshift/" ?TARGET_HEADER,
    _ = filelib:ensure_dir(Copy),
    %% Writing the same text again would make rebar3 compile again.
    Text = file:read_file(filename:join(App, ?TARGET_HEADER)),
    _ = [file:write_file(Copy, Bytes) || {ok, Bytes} <- [Text], file:read_file(Copy) =/= Text],
    ok.

-spec prebuilt(string(), binary()) -> {ok, binary()} | missing | stale.
prebuilt(Triple, Mark) ->
    case file:read_file(filename:join("prebuilt", Triple ++ extension(Triple))) of
        {ok, Bytes} ->
            case binary:match(Bytes, Mark) of
                nomatch -> stale;
                _ -> {ok, Bytes}
            end;
        {error, _} ->
            missing
    end.

%% The "mark" is a string with a digest of the Rust source and the target. It is compiled into the
%% library (see native/nif/src/load.rs), which shows what a prebuilt one was made from. Carriage
%% returns are ignored, so that a checkout on Windows has the same mark.
-spec mark(string()) -> binary().
mark(Triple) ->
    Patterns = ["Cargo.{lock,toml}", "native/{core,nif}/Cargo.toml", "native/{core,nif}/src/**/*.rs"],
    Files = lists:flatmap(fun filelib:wildcard/1, Patterns),
    Text = fun(File) ->
        binary:replace(must(file:read_file(File), "read", File), <<"\r">>, <<>>, [global])
    end,
    Digest = erlang:md5([[File, 0, Text(File), 0] || File <- lists:sort(Files)]),
    iolist_to_binary(["xorshift-mark:", binary:encode_hex(Digest), ":", Triple, ":"]).

-spec digest(term()) -> binary().
digest(Term) -> binary:encode_hex(erlang:md5(term_to_binary(Term))).

-spec stamp_file(string()) -> string().
stamp_file(App) -> filename:join(App, "priv/xorshift_nif.stamp").

%% Environments, profiles and targets under one _build share what Cargo has compiled.
-spec cargo_dir(string()) -> string().
cargo_dir(App) ->
    case lists:reverse(filename:split(App)) of
        [_, _, _, "_build" | Above] -> filename:join(lists:reverse(Above, ["_build", "xorshift_cargo"]));
        _ -> filename:join(App, "target")
    end.

%% rebar3 doesn't tell a hook where the application goes. A fetched dependency is there already.
-spec rebar3_app() -> string().
rebar3_app() ->
    Here = filename:absname(""),
    Under = fun(Name) -> [filename:join(Dir, "xorshift") || [_ | _] = Dir <- [env(Name)]] end,
    Fetched = [Here || ["xorshift", "lib", _, "_build" | _] <- [lists:reverse(filename:split(Here))]],
    Places = Fetched ++ [env("REBAR_BARE_COMPILER_OUTPUT_DIR")] ++ Under("REBAR_CHECKOUTS_OUT_DIR") ++ Under("REBAR_DEPS_DIR"),
    hd([Place || [_ | _] = Place <- Places, filelib:is_dir(Place)] ++ [Here]).

%% Gives the application a priv folder of its own. Mix and rebar3 make it a link to the source's
%% priv, which all targets would then share. Mix does so only if the source has a priv, as it does
%% after a build without `--into', so the library there is removed too.
-spec own_priv(string()) -> ok.
own_priv(App) ->
    Priv = filename:join(App, "priv"),
    case file:read_link(Priv) of
        {ok, _} ->
            remove_library("."),
            _ = file:delete(Priv) =:= ok orelse file:del_dir(Priv),
            ok;
        {error, _} ->
            ok
    end,
    must(filelib:ensure_path(Priv), "create", Priv).

-spec remove_library(string()) -> ok.
remove_library(App) ->
    Priv = filename:join(App, "priv"),
    _ = [file:delete(filename:join(Priv, File)) || File <- filelib:wildcard("xorshift_nif.*", Priv)],
    _ = file:del_dir(Priv),
    ok.

%% A running VM may have the old file mapped, and would crash if its contents changed. A rename
%% leaves it the old contents. Windows won't replace a loaded file, but lets it be moved aside.
-spec install(binary(), string()) -> ok.
install(Bytes, Library) ->
    New = Library ++ "." ++ os:getpid(),
    must(file:write_file(New, Bytes), "write", New),
    must(file:change_mode(New, 8#755), "write", New),
    case file:rename(New, Library) of
        ok ->
            ok;
        {error, _} ->
            must(file:rename(Library, New ++ ".old"), "replace", Library),
            must(file:rename(New, Library), "replace", Library)
    end.
