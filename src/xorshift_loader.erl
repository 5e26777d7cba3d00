%% Finds and loads the native library, and explains it when that fails.
-module(xorshift_loader).
-include("xorshift.hrl").
?MODULEDOC(false).

-export([load/1, fault/0]).

%% A failure does not fail xorshift_nif's `on_load': callers would then see only `undef', and the
%% reason would be a log entry. It is kept, and every native function raises it.
-spec load(fun((string()) -> ok | {error, {atom(), string()}})) -> ok | {error, term()}.
load(LoadNif) when is_function(LoadNif, 1) ->
    File = file(),
    case LoadNif(filename:rootname(File, extension())) of
        ok ->
            ok;
        {error, {Reason, Detail}} = Error ->
            case Reason =:= upgrade andalso erlang:module_loaded(xorshift_nif) of
                %% Refusing the new module keeps the one that works.
                true -> Error;
                false -> persistent_term:put(?MODULE, message(File, Reason, Detail))
            end
    end;
load(Other) ->
    ?CHECKED([Other], xorshift_error:expected("a function that loads a NIF", Other)).

-spec fault() -> xorshift_error:fault().
fault() ->
    Message = persistent_term:get(?MODULE, <<"the native library is not loaded">>),
    log_once(Message),
    {xorshift, nif_not_loaded, Message, []}.

%% A `rescue' or a crash report may show the reason alone. It is logged at the first call and not on
%% loading, since a compiler loads this code on the host of a cross build too.
-spec log_once(binary()) -> ok.
log_once(Message) ->
    case persistent_term:get({?MODULE, logged}, false) of
        true ->
            ok;
        false ->
            persistent_term:put({?MODULE, logged}, true),
            logger:error("xorshift: ~ts", [Message]),
            %% The VM may be about to halt.
            _ = [logger_std_h:filesync(Id) || #{id := Id, module := logger_std_h} <- logger:get_handler_config()],
            ok
    end.

-spec file() -> string().
file() ->
    case os:getenv("XORSHIFT_NIF", "") of
        "" ->
            filename:join(priv_dir(), "xorshift_nif" ++ extension());
        File ->
            %% Mix is in a dependency's folder while it compiles, and may load this code there.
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

%% The VM adds this itself, on macOS too.
-spec extension() -> string().
extension() ->
    case os:type() of
        {win32, _} -> ".dll";
        _ -> ".so"
    end.

-spec message(string(), atom(), string()) -> binary().
message(File, Reason, Detail) ->
    Rebuild =
        "Build it again (mix deps.compile xorshift --force, or rebar3 do clean --all, compile), "
        "or set XORSHIFT_NIF to a " ++ extension() ++ " file built from this version, as an escript must. "
        "Then restart the VM.",
    {Cause, Fix} =
        case {Reason, filelib:is_regular(File)} of
            {upgrade, _} -> {"an earlier load of it is still in use", "Restart the VM."};
            {load, _} -> {"it was built from another version of xorshift", Rebuild};
            {_, false} -> {"there is no such file", Rebuild};
            {_, true} -> {Detail, Rebuild}
        end,
    Text = io_lib:format("can't load the native library ~ts: ~ts. ~ts", [File, Cause, Fix]),
    <<_/binary>> = unicode:characters_to_binary(Text).
