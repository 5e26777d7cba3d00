%% Tells the calling process which processes start and exit, and whom a supervisor starts a child for.
%%
%% The tracer is the native code in native/nif/src/functions/tracer.rs, which keeps events in the order
%% in which they happened. It sends the caller the atom `traced' when there are new ones. From OTP 27
%% the tracing is a trace session, which leaves room for other tracers.
-module(xorshift_tracing).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([open/0, close/1, set/3, set_patterns/2, has_patterns/1, events/0, is_exclusive/0]).
-export_type([session/0, event/0]).

-type session() :: term().
%% A supervisor that has been `asked' for a child is traced from then on. The event `started' is that of
%% a Task.Supervisor. The event `traces' is someone else's call of erlang:trace/3, before OTP 27.
-type event() ::
    {spawned, Child :: pid(), Parent :: pid(), {module(), atom(), list()}}
    | {exited, pid()}
    | {asked, Supervisor :: pid(), Client :: term(), start_task | start_child | restart_child}
    | {answered, Supervisor :: pid()}
    | {started, Supervisor :: pid()}
    | {traces, Caller :: pid(), Who :: term(), On :: term(), Flags :: term()}.

-define(FLAGS, [procs, set_on_spawn]).

%% Returns the events since the last call, from the oldest on.
-spec events() -> [event()].
events() -> lists:flatmap(fun event/1, xorshift_nif:take_events()).

-spec event({atom(), pid(), term()}) -> [event()].
event({spawned, Child, {Parent, Call}}) -> [{spawned, Child, Parent, Call}];
event({exit, Pid, _}) -> [{exited, Pid}];
event({call, Supervisor, {asked, Client, Request}}) -> [{asked, Supervisor, Client, Request}];
event({call, Supervisor, started}) -> [{started, Supervisor}];
event({call, Caller, {traces, Who, On, Flags}}) -> [{traces, Caller, Who, On, Flags}];
event({Return, Supervisor, _}) when Return =:= return_from; Return =:= exception_from -> [{answered, Supervisor}];
event(_) -> [].

%% The functions of supervisors to watch, with their match specifications. They are meta traced, which
%% covers every process of the node, and so nobody has to search the node for supervisors.
-spec supervisor_patterns() -> [{mfa(), [tuple()]}].
supervisor_patterns() ->
    Actions = [trace_self(), {message, {{asked, '$2', {element, 1, '$1'}}}}, {exception_trace}],
    Asked = [{['$1', {'$2', '_'}, '_'], [asks_for_child('$1')], Actions}],
    [{{supervisor, handle_call, 3}, Asked}, {{'Elixir.DynamicSupervisor', handle_call, 3}, Asked}].

-spec start_pattern() -> {mfa(), [tuple()]}.
start_pattern() ->
    {{'Elixir.DynamicSupervisor', init, 1}, [{[{'Elixir.Task.Supervisor', '_', '_'}], [], [{message, started}]}]}.

%% A guard on the request that a variable holds.
-spec asks_for_child(atom()) -> tuple().
asks_for_child(Request) ->
    Kinds = [start_task, start_child, restart_child],
    list_to_tuple(['orelse' | [{'=:=', {element, 1, Request}, Kind} || Kind <- Kinds]]).

%% Whether a process can have only one tracer.
-spec is_exclusive() -> boolean().
is_exclusive() -> erlang:list_to_integer(erlang:system_info(otp_release)) < 27.

-spec open() -> session().
-spec close(session()) -> ok.
%% Turns tracing on or off. It returns `taken', and changes nothing, if another tracer is in the way.
%% A process that has exited is no error.
-spec set(session(), pid() | new_processes, boolean()) -> ok | taken.
-spec set_patterns(session(), boolean()) -> ok.
%% Whether the patterns are set. Before OTP 27, any tool may clear them.
-spec has_patterns(session()) -> boolean().
%% The action of a match specification that turns tracing on for the process that runs it.
-spec trace_self() -> tuple().

-if(?OTP_RELEASE >= 27).

open() ->
    Session = trace:session_create(xorshift_replay, {xorshift_nif, self()}, []),
    set_patterns(Session, true),
    Session.

close(Session) ->
    _ = trace:session_destroy(Session),
    ok.

set(Session, Who, On) ->
    try trace:process(Session, Who, On, ?FLAGS) of
        _ -> ok
    catch
        error:badarg -> ok
    end.

set_patterns(Session, On) ->
    Set = fun({MFA, Spec}) -> trace:function(Session, MFA, On andalso Spec, [meta]) end,
    lists:foreach(Set, [start_pattern() | supervisor_patterns()]).

has_patterns(Session) -> trace:info(Session, {supervisor, handle_call, 3}, meta) =/= {meta, false}.

trace_self() -> {trace, [], ?FLAGS}.

-else.

open() ->
    set_patterns({xorshift_nif, self()}, true),
    {xorshift_nif, self()}.

%% Only the patterns need to be cleared. The VM stops tracing processes by itself once the process that reads
%% the events has exited.
close(Tracer) -> set_patterns(Tracer, false).

set({Module, State} = Tracer, Who, On) ->
    case erlang:trace_info(Who, tracer) of
        {tracer, Other} when Other =/= [], Other =/= Tracer ->
            taken;
        _ ->
            try erlang:trace(Who, On, [{tracer, Module, State} | ?FLAGS]) of
                _ -> ok
            catch
                error:badarg -> ok
            end
    end.

%% A supervisor that only untraced processes ask for children must stay free for their own tracers. So its
%% patterns apply only while a process with our flags is in a call to it, which the pattern on `gen' reports.
set_patterns({Module, Reader}, On) ->
    Traces = [{['$1', '$2', '$3'], [{'=/=', {self}, {const, self()}}], [{message, {{traces, '$1', '$2', '$3'}}}]}],
    Actions = [{message, {'andalso', flips([set_on_spawn], []), '$2'}}, {exception_trace}],
    Asks = [{['$2', '_', '$1', '_'], [asks_for_child('$1')], Actions}],
    Set = fun(State, {MFA, Spec}) -> erlang:trace_pattern(MFA, On andalso Spec, [{meta, Module, State}]) end,
    _ = [Set(Reader, Pattern) || Pattern <- [{{erlang, trace, 3}, Traces}, start_pattern()]],
    _ = [Set({supervisor, Reader}, Pattern) || Pattern <- supervisor_patterns()],
    _ = Set({client, Reader}, {{gen, do_call, 4}, Asks}),
    ok.

has_patterns(Tracer) -> erlang:trace_info({erlang, trace, 3}, meta) =:= {meta, Tracer}.

%% The action `trace' would replace another tracer, so this first looks for one, with a harmless flag.
trace_self() ->
    Take = {trace, [], [{const, {tracer, xorshift_nif, self()}} | ?FLAGS]},
    {'orelse', flips([], [scheduler_id]), flips([scheduler_id], []), {'=:=', Take, true}}.

%% A match specification can't read a process's flags. But the action `trace' returns whether it changed
%% something, and without a tracer of its own it changes nothing in an untraced process. So this expression
%% tells whether some flags can be turned off and others on, and it undoes that change.
-spec flips([atom()], [atom()]) -> tuple().
flips(Off, On) -> {'andalso', {'=:=', {trace, Off, On}, true}, {'=:=', {trace, On, Off}, true}}.

-endif.
