%% Tracing of the starts and exits of processes, with the calling process as the tracer.
%% From OTP 27 it uses a trace session, which leaves room for other tracers.
%%
%% Just before a traced Task.Supervisor starts a task, it also reports a `call' with the pid that asked.
-module(xorshift_tracing).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([open/0, close/1, set/3]).
-export_type([session/0]).

-type session() :: term().

-define(FLAGS, [procs, call, arity, set_on_spawn, strict_monotonic_timestamp]).

-define(HANDLE_CALL, {'Elixir.DynamicSupervisor', handle_call, 3}).
-define(START_TASK, [{['$1', {'$2', '_'}, '_'], [{'=:=', {element, 1, '$1'}, start_task}], [{message, '$2'}]}]).

-spec open() -> session().
-spec close(session()) -> boolean().
%% Turns tracing on or off. It returns `taken', and changes nothing, if another tracer is in the way.
%% A process that has exited is no error.
-spec set(session(), pid() | new_processes, boolean()) -> ok | taken.

-if(?OTP_RELEASE >= 27).

open() ->
    Session = trace:session_create(xorshift_replay, self(), []),
    _ = trace:function(Session, ?HANDLE_CALL, ?START_TASK, [local]),
    Session.

close(Session) -> trace:session_destroy(Session).

set(Session, Who, On) ->
    try trace:process(Session, Who, On, ?FLAGS) of
        _ -> ok
    catch
        error:badarg -> ok
    end.

-else.

open() ->
    _ = erlang:trace_pattern(?HANDLE_CALL, ?START_TASK, [local]),
    self().

%% The VM drops a tracer that has exited, but not its patterns.
close(_Tracer) -> erlang:trace_pattern(?HANDLE_CALL, false, [local]) > 0.

set(Tracer, Who, On) ->
    case erlang:trace_info(Who, tracer) of
        {tracer, Other} when Other =/= [], Other =/= Tracer ->
            taken;
        _ ->
            try erlang:trace(Who, On, [{tracer, Tracer} | ?FLAGS]) of
                _ -> ok
            catch
                error:badarg -> ok
            end
    end.

-endif.
