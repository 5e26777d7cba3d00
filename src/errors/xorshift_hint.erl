%% Advice to append to an error message when the call's arguments show a common mistake, such as a
%% wrong order. It depends only on the arguments, and not on which check failed.
-module(xorshift_hint).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([for_call/3]).

-define(IS_ITEMS(N), is_list(N); map_get('__struct__', N) =:= 'Elixir.Range'; element(1, N) =:= integer).
-define(USE_DRAW, "; for an integer of a range use draw, and for an item of a list use choice").

-spec for_call(module(), atom(), list()) -> string().
for_call(xorshift_generator, uniform, [_, N]) when ?IS_ITEMS(N) ->
    ?USE_DRAW;
for_call(xorshift, uniform, [N]) when ?IS_ITEMS(N) ->
    ?USE_DRAW;
for_call(xorshift, uniform_s, [N, {#{}, _}]) when ?IS_ITEMS(N) ->
    ?USE_DRAW;
for_call(xorshift_generator, Function, [First | Rest]) ->
    case {kind(First), lists:member(handle, [kind(Arg) || Arg <- Rest])} of
        {handle, _} when Function =:= from_state; Function =:= new ->
            "; that is a generator already, which copy/1 duplicates";
        {state, _} when Function =/= from_state, Function =/= new ->
            "; a state goes to the _s functions of the module xorshift, or to from_state/1";
        {other, true} ->
            "; the generator is the first argument";
        _ ->
            ""
    end;
for_call(xorshift, seed_s, [Seed]) when is_integer(Seed); tuple_size(Seed) =:= 3 ->
    "; a seed comes after an algorithm: call seed(`default`, Seed) or seed_s(`default`, Seed)";
for_call(xorshift, with_seed, [Seed, _]) when tuple_size(Seed) =:= 3 ->
    "; any seed but an integer comes after an algorithm: call with_seed/3";
for_call(xorshift, Function, Args) ->
    %% Options may follow the state.
    Count = case Function of binary_s -> 3; _ -> length(Args) end,
    Kinds = [kind(Arg) || Arg <- lists:sublist(Args, Count)],
    case {lists:member(handle, Kinds), lists:reverse(Kinds)} of
        {true, _} ->
            "; a generator goes to the module xorshift_generator (Xorshift.Generator), or to its to_state/1";
        {false, [_ | Earlier]} ->
            [C || lists:member(state, Earlier), C <- "; the state is the last argument of an _s function"];
        {false, []} ->
            ""
    end;
for_call(_, _, _) ->
    "".

-spec kind(term()) -> handle | state | other.
kind(#{'__struct__' := 'Elixir.Xorshift.Generator'}) -> handle;
kind({#{type := _, next := _}, _}) -> state;
kind(_) -> other.
