%% Starts and stops a replay. xorshift_test does both around a function. The support for ExUnit and
%% Common Test does them in separate callbacks.
-module(xorshift_replay).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([start/2, stop/1, report/0]).
-export_type([t/0]).

-opaque t() :: {Server :: pid(), xorshift_replay_server:id()}.

%% Starts a replay of the calling process, and leaves its `rand' state alone. The replay lasts until
%% stop/1 or until its owner exits. xorshift_replay_server explains `shared'.
-spec start(xorshift_generator:t(), #{scope := tree | node, owner => pid(), shared => boolean()}) -> t().
start(From, Options) ->
    ?CHECKED([From, Options], begin
        xorshift_rand_hook:install(),
        %% xorshift_tracing can trace only a module that is loaded. Without Elixir there is none.
        _ = code:ensure_loaded('Elixir.DynamicSupervisor'),
        Defaults = #{owner => self(), shared => false, watched => xorshift_lineage:task_supervisors()},
        Settings = maps:merge(Defaults, Options#{from => xorshift_generator:to_state(From)}),
        register_with(whereis(xorshift_replay_server), Settings)
    end).

%% Ends a replay, and returns the processes that took entropy outside it, each with its registered
%% name or its initial call.
-spec stop(t()) -> [{pid(), atom() | mfa()}].
stop({Server, Id} = Replay) ->
    case xorshift_replay_client:call(Server, {stop, Id}) of
        {ok, #{outside := Outside}} -> lists:sort(maps:to_list(Outside));
        _ -> ?CHECKED([Replay], lost())
    end.

%% Raises a fault (see xorshift_error) outside a replay.
-spec report() -> xorshift_test:report().
report() ->
    Server = whereis(xorshift_replay_server),
    case is_pid(Server) andalso xorshift_replay_client:call(Server, report) of
        {ok, #{seeded := Seeded, outside := Outside}} ->
            #{seeded => lists:sort(maps:keys(Seeded)), outside => lists:sort(maps:keys(Outside))};
        _ ->
            refuse(no_replay, "the calling process is in no replay; call report/0 inside one")
    end.

-spec register_with(pid() | undefined, xorshift_replay_server:settings()) -> t().
register_with(undefined, Settings) ->
    %% The server must keep up with processes that do nothing but spawn. A mailbox off the heap would
    %% let the VM reorder the messages of different senders.
    Options = [{priority, high}, {message_queue_data, on_heap}],
    register_with(spawn_opt(xorshift_replay_server, init, [self()], Options), Settings);
register_with(Server, Settings) ->
    case xorshift_replay_client:call(Server, {start, Settings}) of
        {ok, {error, already_traced}} ->
            refuse(already_traced, [
                "a replay traces the processes in its scope, but another tracer has them, and before "
                "OTP 27 a process can have only one; stop that tracer, or use OTP 27 or later"
            ]);
        {ok, {error, node_replay_running}} ->
            refuse(node_replay_running, [
                "a replay in `node` scope is running already, and only one can run at a time; "
                "run these tests one after another, or use `tree` scope"
            ]);
        {ok, Id} ->
            {Server, Id};
        %% That server's last replay ended just then, or another server was quicker to start.
        {down, Reason} when Reason =:= noproc; element(1, Reason) =:= shutdown ->
            register_with(whereis(xorshift_replay_server), Settings);
        {down, _} ->
            lost()
    end.

-spec lost() -> no_return().
lost() ->
    refuse(replay_lost, "the process xorshift_replay_server ended before the replay did, so draws took entropy").

-spec refuse(atom(), unicode:chardata()) -> no_return().
refuse(Reason, Text) -> erlang:error({xorshift, Reason, Text, []}).
