%% Waiting for a busy handle, in order of arrival, on no scheduler.
%%
%% A waiter's place in the queue is a small process, which lives until the waiter is done or dead.
%% Each place watches the one before it, and the handle knows only the last. So nothing is ever sent
%% to a process that has stopped waiting, and a killed waiter needs no clearing up.
%%
%% A call that found the handle free has no place, and so no one hears when it ends. The first waiter
%% alone looks for that, at growing intervals. Later calls line up behind it.
-module(xorshift_queue).
-include("xorshift.hrl").
?MODULEDOC(false).

-export([in_turn/1]).

-define(LONGEST_PAUSE_MS, 16).

%% Makes the call that native/nif/src/vm/call.rs has turned away.
-spec in_turn({xorshift, busy, reference(), {atom(), list()}}) -> term().
in_turn({xorshift, busy, Resource, {Function, Args}}) ->
    Waiter = self(),
    Tag = make_ref(),
    {Place, Monitor} = spawn_opt(fun() -> keep_place(Resource, Waiter, Tag) end, [{monitor, [{tag, Tag}]}]),
    %% If someone kills the place, only the order is lost.
    receive
        {Tag, first} -> ok;
        {Tag, Monitor, process, _, _} -> ok
    end,
    try
        when_free(Resource, Function, Args, 0)
    after
        demonitor(Monitor, [flush]),
        Place ! done,
        xorshift_nif:leave(Resource, Place)
    end.

-spec keep_place(reference(), pid(), reference()) -> ok.
keep_place(Resource, Waiter, Tag) ->
    case xorshift_nif:join(Resource) of
        none -> ok;
        Before -> await_end(Before)
    end,
    Waiter ! {Tag, first},
    await_end(Waiter).

-spec await_end(pid()) -> ok.
await_end(Process) ->
    Monitor = monitor(process, Process),
    receive
        {'DOWN', Monitor, _, _, _} -> ok;
        done -> ok
    end.

-spec when_free(reference(), atom(), list(), non_neg_integer()) -> term().
when_free(Resource, Function, Args, Waited) ->
    try xorshift_nif:claim(Resource) andalso {made, apply(xorshift_nif, Function, Args)} of
        {made, Result} -> Result;
        false -> after_pause(Resource, Function, Args, Waited)
    catch
        error:{xorshift, busy, _, _} -> after_pause(Resource, Function, Args, Waited)
    end.

-spec after_pause(reference(), atom(), list(), non_neg_integer()) -> term().
after_pause(Resource, Function, Args, Waited) ->
    Pause = min(1 + Waited div 8, ?LONGEST_PAUSE_MS),
    receive after Pause -> when_free(Resource, Function, Args, Waited + Pause) end.
