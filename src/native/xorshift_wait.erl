%% Waiting for a handle that another call is using, without holding a scheduler.
%%
%% The native code refuses such a call and gives it a ticket, which records its order of arrival. The caller
%% then sleeps in a `receive' until the other call ends, and tries again. The handle is not reserved for the
%% caller. But a call that uses a handle for more than a moment holds a *lease* on it, and the ticket lets the
%% caller revoke the lease of a call that arrived later. native/core/src/shared/lease.rs has the rules.
-module(xorshift_wait).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([until_served/1]).

%% native/nif/src/vm/entry.rs raises this when a handle is busy. A long call is one that needs a dirty
%% scheduler, and the list holds the arguments of xorshift_nif:retry/3.
-type busy() :: {xorshift, busy, {Resource :: reference(), IsLong :: boolean()}, {retry, list()}}.

%% A call on a dirty scheduler takes at least about three times this many microseconds. So a caller
%% that pauses this long for each call ahead of it is back before its turn.
-define(MICROS_PER_CALL, 50).
-define(LONGEST_PAUSE_MS, 250).

%% `since' is the monotonic time of the first refusal, in milliseconds.
-record(waiter, {resource :: reference(), ticket :: non_neg_integer(), is_long :: boolean(), since :: integer()}).

%% Returns the result of the call that was turned away, or raises its error.
-spec until_served(busy()) -> term().
until_served(Busy) -> until_served(Busy, erlang:monotonic_time(millisecond), 0).

-spec until_served(busy(), integer(), non_neg_integer()) -> term().
until_served({xorshift, busy, {Resource, IsLong}, {retry, [Ticket, Function, Args]}}, Since, Refusals) ->
    %% A brief call holds a spin lock instead of a lease, and wakes nobody when it ends. If this caller is
    %% refused again and again with no lease to wait for, the system has probably descheduled the thread that
    %% holds the lock. So the caller pauses between attempts, for 16 ms at most.
    pause(min((Refusals + 14) div 16, 16)),
    Waiter = #waiter{resource = Resource, ticket = Ticket, is_long = IsLong, since = Since},
    InARow = await_turn(Waiter, 0, Refusals),
    try
        xorshift_nif:retry(Ticket, Function, Args)
    catch
        error:{xorshift, busy, _, _} = Busy -> until_served(Busy, Since, InARow + 1)
    end.

%% Returns when the call should be made again. The result is Refusals, or 0 if there was a lease to wait for.
%%
%% A caller with many others ahead of it may happen to ask in the short gap between two leases. If it took the
%% handle then, an earlier caller would revoke its lease, and the work would be wasted. So it first asks
%% Rechecks more times, with a pause before each.
-spec await_turn(#waiter{}, non_neg_integer(), non_neg_integer()) -> non_neg_integer().
await_turn(#waiter{resource = Resource, ticket = Ticket, is_long = IsLong} = Waiter, Rechecks, Refusals) ->
    %% A new reference lets the `receive' skip the messages that are in the mailbox already.
    Wake = make_ref(),
    case xorshift_nif:wait(Resource, Ticket, IsLong, Wake) of
        retry when Rechecks =:= 0 ->
            Refusals;
        retry ->
            pause(1),
            await_turn(Waiter, Rechecks - 1, 0);
        sleep ->
            receive Wake -> await_turn(Waiter, 0, 0) end;
        {behind, Count} ->
            pause(time_behind(Count, Waiter)),
            await_turn(Waiter, 2, 0)
    end.

%% How many milliseconds to pause when Count calls are ahead. The estimate may be too long, since those calls
%% may be short, or their callers may have died. So the pause is also limited to an eighth of the wait so far,
%% which bounds how long the caller can sleep while the handle is free.
-spec time_behind(pos_integer(), #waiter{}) -> pos_integer().
time_behind(Count, #waiter{since = Since}) ->
    Waited = erlang:monotonic_time(millisecond) - Since,
    1 + lists:min([Count * ?MICROS_PER_CALL div 1000, Waited div 8, ?LONGEST_PAUSE_MS]).

-spec pause(non_neg_integer()) -> ok.
pause(Milliseconds) -> receive after Milliseconds -> ok end.
