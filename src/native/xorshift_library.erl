%% Finds and loads the native library. If that fails, it keeps the reason for the native functions to raise.
-module(xorshift_library).
-include("../xorshift.hrl").
-include_lib("kernel/include/file.hrl").
?MODULEDOC(false).

-export([load/1, fault/0]).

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
            Message = xorshift_load_advice:message(File, origin(), Reason, Detail),
            case works() of
                %% This is an upgrade. Failing it keeps the old module, whose library works.
                true ->
                    logger:error("xorshift: ~ts", [Message]),
                    Error;
                false ->
                    persistent_term:put(?KEY, Message)
            end
    end;
load(Other) ->
    ?CHECKED([Other], xorshift_error:expected("a function that loads a NIF", Other)).

-spec load_if_whole(function(), string()) -> ok | {error, {atom(), string()}}.
load_if_whole(LoadNif, File) ->
    Bytes = case file:read_file(File) of {ok, Read} -> Read; {error, _} -> <<>> end,
    case xorshift_elf:is_cut_short(Bytes) of
        true -> {error, {cut_short, "the file is cut short"}};
        false -> LoadNif(fresh_name(File))
    end.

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

-spec origin() -> xorshift_load_advice:origin().
origin() ->
    case {os:getenv("XORSHIFT_NIF", ""), file:read_file_info(priv_dir(), [raw])} of
        %% A part of the path is a file and not a folder, so the application is inside an escript's archive.
        {"", {error, enotdir}} -> escript;
        {"", _} -> build;
        _ -> variable
    end.
