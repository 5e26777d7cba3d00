%% Starts and stops a replay, and makes the other requests to xorshift_replay_server. xorshift_test starts and
%% stops one around a function, and xorshift_test_replay in a framework's callbacks. Errors are raised as faults (see
%% xorshift_error).
-module(xorshift_replay).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([start/2, stop/1, check/1, report/0, from/0, note_reseeded/1, pause/0, resume/0]).
-export_type([t/0, options/0]).

-opaque t() :: {Server :: pid(), xorshift_members:id()}.
%% xorshift_members explains most of these options. The server sets the flag `has_drawn' when it seeds
%% a process other than the caller.
-type options() :: #{
    scope := tree | node,
    owner => pid(),
    suite_level => boolean(),
    auto => boolean(),
    root => prelude,
    set_ups => [t()],
    has_drawn => atomics:atomics_ref()
}.

%% Starts a replay of the calling process, and leaves its `rand' state alone. The replay lasts until
%% stop/1 or until its owner exits.
-spec start(xorshift_generator:t(), options()) -> t().
start(From, Options) ->
    xorshift_rand_hook:install(),
    Defaults = #{owner => self(), suite_level => false, auto => false},
    SetUps = [Id || {_, Id} <- maps:get(set_ups, Options, [])],
    Given = Options#{from => xorshift_generator:export(From), caller => self(), set_ups => SetUps},
    Settings = maps:merge(Defaults, Given),
    register_with(whereis(xorshift_replay_server), Settings).

%% Ends a replay, and returns its findings and its members that are still alive.
-spec stop(t()) -> {xorshift_findings:findings(), [pid()]}.
stop({Server, Id}) ->
    case xorshift_replay_client:call(Server, {stop, Id}) of
        {ok, {_, _} = Result} -> Result;
        _ -> lost()
    end.

%% Raises an error if a replay with these findings has just ended, and its seed did not fix its draws.
-spec check(xorshift_findings:findings()) -> ok.
check(#{tracing_cleared := true, unseen_process := true}) ->
    refuse(tracing_cleared, [
        "something cleared the node's tracing during the replay, as recon_trace:clear/0 does, and a process "
        "drew without the replay's seed; turn replay off for the test that traces, or use OTP 27 or later"
    ]);
check(_) ->
    xorshift_rand_hook:check().

-spec report() -> #{seeded := [xorshift_lineage:name()], outside := [pid()]}.
report() ->
    #{seeded := Seeded, outside := Outside} = of_innermost(report, "report/0"),
    #{seeded => lists:sort(maps:keys(Seeded)), outside => lists:sort(maps:keys(Outside))}.

%% The position that the caller's replay was started from.
-spec from() -> xorshift:exported().
from() -> of_innermost(from, "seed_process/2").

%% A server calls this when Member has just seeded it (see xorshift_old_servers). It records the server as
%% reseeded in each replay that Member is in.
-spec note_reseeded(pid()) -> ok.
note_reseeded(Member) ->
    _ = ask({reseeded, Member}),
    ok.

%% Stops tracing the caller, and if possible the whole node, so that another tracer can be used. Tracing
%% starts again at resume/0, or when a replay starts. From OTP 27 a process can have several tracers, and so
%% this does nothing.
-spec pause() -> ok.
pause() ->
    _ = xorshift_tracing:is_exclusive() andalso ask(pause),
    ok.

-spec resume() -> ok.
resume() ->
    _ = ask(resume),
    ok.

-spec of_innermost(report | from, string()) -> term().
of_innermost(Request, Function) ->
    case ask(Request) of
        {ok, [Innermost | _]} -> Innermost;
        _ -> refuse(no_replay, ["the calling process is in no replay; call ", Function, " inside one"])
    end.

-spec ask(term()) -> {ok | down, term()} | false.
ask(Request) ->
    Server = whereis(xorshift_replay_server),
    is_pid(Server) andalso xorshift_replay_client:call(Server, Request).

-spec register_with(pid() | undefined, map()) -> t().
register_with(undefined, Settings) ->
    %% Members wait for the server, so it must not wait behind busy processes.
    register_with(spawn_opt(xorshift_replay_server, init, [self()], [{priority, high}]), Settings);
register_with(Server, Settings) ->
    case xorshift_replay_client:call(Server, {start, Settings}) of
        {ok, already_traced} ->
            refuse(already_traced, [
                "a replay traces the processes in its scope, but another tracer has them, and before "
                "OTP 27 a process can have only one; stop that tracer, or use OTP 27 or later"
            ]);
        {ok, node_replay_running} ->
            refuse(node_replay_running, [
                "a replay in `node` scope is running already, and only one can run at a time; "
                "run these tests one after another, or use `tree` scope"
            ]);
        {ok, Id} ->
            {Server, Id};
        %% The server exited before it could answer, because it had been idle for too long, or because
        %% another new server registered the name first.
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
