%% Tracing of the starts and exits of processes, with the calling process as the tracer.
%% From OTP 27 it uses a trace session, which leaves room for other tracers.
-module(xorshift_tracing).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([open/0, close/1, set/3]).
-export_type([session/0]).

-type session() :: term().

-define(FLAGS, [procs, set_on_spawn, strict_monotonic_timestamp]).

-spec open() -> session().
-spec close(session()) -> boolean().
%% Turns tracing on or off. It returns `taken', and changes nothing, if another tracer is in the way.
%% A process that has exited is no error.
-spec set(session(), pid() | new_processes, boolean()) -> ok | taken.

-if(?OTP_RELEASE >= 27).

open() -> trace:session_create(xorshift_replay, self(), []).

close(Session) -> trace:session_destroy(Session).

set(Session, Who, On) ->
    try trace:process(Session, Who, On, ?FLAGS) of
        _ -> ok
    catch
        error:badarg -> ok
    end.

-else.

open() -> self().

%% The VM drops a tracer that has exited.
close(_Tracer) -> true.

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
