%% Finds and loads the native library, and explains it when that fails. The build step uses
%% `is_cut_short/1' before anything is compiled, so this module includes no generated header.
-module(xorshift_library).
-include("../xorshift.hrl").
-include_lib("kernel/include/file.hrl").
?MODULEDOC(false).

-export([load/1, fault/0, is_cut_short/1]).

%% The key of this module's persistent terms. An upgrade reads those that an earlier release has
%% written, so the key keeps the name that this module had in those releases.
-define(KEY, 'xorshift_loader').

%% If the library can't be loaded, xorshift_nif's `on_load' still succeeds. Otherwise callers would see
%% only `undef', and the reason would be a log entry. The reason is stored instead, and every native
%% function raises it.
-spec load(fun((string()) -> ok | {error, {atom(), string()}})) -> ok | {error, term()}.
load(LoadNif) when is_function(LoadNif, 1) ->
    File = file(),
    case load_if_whole(LoadNif, File) of
        ok ->
            _ = persistent_term:erase(?KEY),
            ok;
        {error, {Reason, Detail}} = Error ->
            case works() of
                %% This is an upgrade. Failing it keeps the old module, whose library works.
                true ->
                    logger:error("xorshift: ~ts", [message(File, Reason, Detail)]),
                    Error;
                false ->
                    persistent_term:put(?KEY, message(File, Reason, Detail))
            end
    end;
load(Other) ->
    ?CHECKED([Other], xorshift_error:expected("a function that loads a NIF", Other)).

-spec load_if_whole(function(), string()) -> ok | {error, {atom(), string()}}.
load_if_whole(LoadNif, File) ->
    Bytes = case file:read_file(File) of {ok, Read} -> Read; {error, _} -> <<>> end,
    case is_cut_short(Bytes) of
        true -> {error, {cut_short, "the file is cut short"}};
        false -> LoadNif(fresh_name(File))
    end.

%% Whether this is an ELF file that has lost its end, where its table of sections lies. The system would
%% map the missing pages all the same, and the VM would die of SIGBUS. It is not in xorshift_header,
%% because a hot upgrade may load xorshift_nif while that module is still the old one.
-spec is_cut_short(binary()) -> boolean().
is_cut_short(<<127, "ELF", Class, 1, _/binary>> = Bytes) when Class =:= 1; Class =:= 2 ->
    Width = 32 * Class,
    case Bytes of
        <<_:24/binary, _:Width, _:Width, Table:Width/little, _:10/binary, Size:16/little, Count:16/little, _/binary>> ->
            byte_size(Bytes) < Table + Size * Count;
        _ ->
            true
    end;
is_cut_short(_) ->
    false.

-spec works() -> boolean().
works() -> erlang:module_loaded(xorshift_nif) andalso persistent_term:get(?KEY, none) =:= none.

%% Given a path that it has loaded before, the operating system returns the same library again, even
%% if the file has been replaced. So each new file at one path gets a new spelling of that path, with
%% one more "/." in it. The count starts at 1, because the earliest releases loaded the plain path and
%% kept no count.
-spec fresh_name(string()) -> string().
fresh_name(File) ->
    Identity =
        case file:read_file_info(File, [raw, {time, posix}]) of
            {ok, #file_info{inode = Inode, mtime = Changed}} -> {Inode, Changed};
            {error, _} -> none
        end,
    Key = {?KEY, File},
    Count = case persistent_term:get(Key, {Identity, 1}) of {Identity, N} -> N; {_, N} -> N + 1 end,
    persistent_term:put(Key, {Identity, Count}),
    Dots = lists:duplicate(Count, "/."),
    lists:flatten([filename:dirname(File), Dots, "/", filename:basename(File, extension())]).

-spec fault() -> xorshift_error:fault().
fault() ->
    Message = persistent_term:get(?KEY, <<"the native library is not loaded">>),
    log_once(Message),
    {xorshift, nif_not_loaded, Message, []}.

%% A `rescue' or a crash report may show `nif_not_loaded' without the message, so the message is logged
%% too. That happens at the first call and not on loading, because in a cross build the compiler loads
%% this code on a host that the library is not meant for.
-spec log_once(binary()) -> ok.
log_once(Message) ->
    case persistent_term:get({?KEY, logged}, false) of
        true ->
            ok;
        false ->
            persistent_term:put({?KEY, logged}, true),
            logger:error("xorshift: ~ts", [Message]),
            %% Flush the log, since the error may be about to halt the VM.
            _ = [logger_std_h:filesync(Id) || #{id := Id, module := logger_std_h} <- logger:get_handler_config()],
            ok
    end.

-spec file() -> string().
file() ->
    case os:getenv("XORSHIFT_NIF", "") of
        "" ->
            filename:join(priv_dir(), "xorshift_nif" ++ extension());
        File ->
            %% Mix changes to a dependency's folder to compile it, and may load this code there. A
            %% relative path is then still meant to start from the user's folder.
            FromShell = filename:join(os:getenv("PWD", "."), File),
            hd([Found || Found <- [File, FromShell], filelib:is_regular(Found)] ++ [File])
    end.

-spec priv_dir() -> file:filename().
priv_dir() ->
    case {code:priv_dir(xorshift), code:which(?MODULE)} of
        {{error, _}, [_ | _] = Beam} -> filename:join([filename:dirname(Beam), "..", "priv"]);
        {{error, _}, _} -> "priv";
        {Dir, _} -> Dir
    end.

%% The library's file extension, which `erlang:load_nif/2' adds to the path that it is given.
-spec extension() -> string().
extension() -> xorshift_platform:extension(xorshift_platform:triple(erlang:system_info(system_architecture))).

-spec message(string(), atom(), string()) -> binary().
message(File, Reason, Detail) ->
    {Cause, Fix} =
        case file:read_file(File) of
            {ok, Bytes} -> diagnosis(xorshift_header:mismatch(Bytes, xorshift_platform:host()), Reason, Detail);
            {error, _} -> {"there is no such file", cure()}
        end,
    Text = io_lib:format("can't load the native library ~ts: ~ts. ~ts", [File, Cause, Fix]),
    <<_/binary>> = unicode:characters_to_binary(Text).

%% The cause and the fix. The file's header is consulted first, because for a library of another
%% platform the operating system reports only that there is no such file.
-spec diagnosis(string() | none, atom(), string()) -> {unicode:chardata(), unicode:chardata()}.
diagnosis("a library for " ++ _ = Found, Reason, _) when Reason =/= cut_short ->
    {
        ["it is ", Found, ", and this VM is ", xorshift_platform:host()],
        [
            "A cached _build or a release was made for another machine. Make a release on this "
            "platform, or with CARGO_BUILD_TARGET set to it. ",
            cure()
        ]
    };
diagnosis(_, Reason, _) when Reason =:= load; Reason =:= upgrade; Reason =:= bad_lib ->
    {"it was built from another version of xorshift", cure()};
diagnosis(_, _, Detail) ->
    %% How glibc and musl each report a missing shared library.
    Missing = "(?|(lib[\\w+-]+\\.so[.\\d]*): cannot open|loading shared library (lib[\\w+-]+\\.so[.\\d]*))",
    case re:run(Detail, Missing, [unicode, {capture, all_but_first, list}]) of
        {match, ["libgcc_s" ++ _ = Name]} ->
            {["it needs ", Name], "Install it: apk add libgcc on Alpine, or apt-get install libgcc-s1 on Debian."};
        {match, [Name]} ->
            {["it needs ", Name], "Install the system's package that has it."};
        nomatch ->
            {Detail, cure()}
    end.

%% How to get a sound file, which depends on where this one came from.
-spec cure() -> string().
cure() ->
    case {os:getenv("XORSHIFT_NIF", ""), file:read_file_info(priv_dir(), [raw])} of
        %% The path leads through a file, which is the archive.
        {"", {error, enotdir}} ->
            "A library can't be loaded from inside an escript. Ship the one that the build put in xorshift's "
            "priv folder, and set XORSHIFT_NIF to it.";
        {"", _} ->
            "Build it again where the source is: mix deps.compile xorshift --force, in the same MIX_ENV, or "
            "rebar3 do clean --all, compile. Then restart the VM, or load xorshift_nif again.";
        _ ->
            "XORSHIFT_NIF chose this file. Set it to a library built from this version, or unset it and "
            "rebuild. Then restart the VM."
    end.
