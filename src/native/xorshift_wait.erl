%% Waiting for a handle that another call is using, without holding a scheduler.
%%
%% The native code refuses such a call and gives it a ticket, which records its order of arrival.
%% The caller then sleeps in a `receive' until the other call ends, and tries again. The handle is
%% not reserved for it, but the ticket lets it interrupt a long call that came after it.
%% native/core/src/shared/lease.rs has the rules.
-module(xorshift_wait).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([until_served/1]).

-define(LONGEST_PAUSE_MS, 16).

%% The exception that native/nif/src/vm/entry.rs raises for a busy handle. The list holds the
%% arguments of xorshift_nif:retry/3.
-type busy() :: {xorshift, busy, Resource :: reference(), {retry, list()}}.

%% Returns the result of the call that was turned away, or raises its error.
-spec until_served(busy()) -> term().
until_served({xorshift, busy, Resource, {retry, [Ticket, Function, Args]}}) ->
    await_turn(Resource, Ticket, 0),
    try
        xorshift_nif:retry(Ticket, Function, Args)
    catch
        error:{xorshift, busy, _, _} = Busy -> until_served(Busy)
    end.

-spec await_turn(reference(), non_neg_integer(), non_neg_integer()) -> ok.
await_turn(Resource, Ticket, Pauses) ->
    %% A new reference lets the `receive' skip the messages that are in the mailbox already.
    Wake = make_ref(),
    case xorshift_nif:wait(Resource, Ticket, Wake) of
        retry ->
            ok;
        sleep ->
            receive Wake -> await_turn(Resource, Ticket, 0) end;
        pause ->
            %% A short call has held the lock for longer than the native code spins, so the system
            %% has probably descheduled its thread.
            timer:sleep(min(Pauses, ?LONGEST_PAUSE_MS)),
            await_turn(Resource, Ticket, Pauses + 1)
    end.
