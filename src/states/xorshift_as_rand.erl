%% Makes a `rand' state that draws from a handle, for xorshift_generator:as_rand/1. The AlgState is the
%% handle's resource, so each draw moves the handle and returns the same state.
-module(xorshift_as_rand).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([state/1, next/1, uniform/1, uniform/2]).

-spec state(reference()) -> rand:state().
state(Resource) ->
    {Own, _} = ?CHECKED([Resource], xorshift_state:restore(Resource)),
    Handler = Own#{
        type := xorshift_generator,
        next := fun ?MODULE:next/1,
        uniform => fun ?MODULE:uniform/1,
        uniform_n => fun ?MODULE:uniform/2,
        jump => fun xorshift_plugin:jump/1,
        bytes => fun xorshift_plugin:bytes/2
    },
    {maps:without([xorshift], Handler), Resource}.

-spec next(reference()) -> {non_neg_integer(), reference()}.
next(Resource) ->
    {?CHECKED([Resource], ?NIF(next(Resource))), Resource}.

-spec uniform(rand:state()) -> {float(), rand:state()}.
uniform(State) ->
    {?CHECKED([State], ?NIF(uniform(resource(State)))), State}.

-spec uniform(pos_integer(), rand:state()) -> {pos_integer(), rand:state()}.
uniform(N, State) ->
    {?CHECKED([N, State], ?NIF(uniform(resource(State), N))), State}.

-spec resource(term()) -> reference().
resource({_, Resource}) when is_reference(Resource) -> Resource;
resource(Other) -> xorshift_error:bad_state(Other).
