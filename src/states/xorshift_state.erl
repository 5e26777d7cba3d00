%% Making states, and telling their kinds apart. Errors are raised as faults (see xorshift_error).
-module(xorshift_state).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([seed/1, seed/2, seed_position/1, seed_position/2, restore/1, is_native/1, native/1]).
-export_type([source/0, drawn/1]).

%% What a draw reads: a handle's resource, or a state of any algorithm.
-type source() :: reference() | rand:state().
%% A draw from a resource returns only the value. A draw from a state returns the next state too.
-type drawn(Value) :: Value | {Value, rand:state()}.
-type position() :: {xorshift:algorithm(), AlgState :: term()}.

%% A state of an algorithm that the native code has, from the system's entropy or a test's replay.
-spec seed(term()) -> rand:state().
seed(Algorithm) -> new(seed_position(Algorithm)).

-spec seed(term(), term()) -> rand:state().
seed(Algorithm, Seed) -> new(seed_position(Algorithm, Seed)).

%% Returns the algorithm and the AlgState for a seed. Unlike seed/1 it builds no `rand' handler, since a
%% handle does not need one.
-spec seed_position(term()) -> position().
seed_position(default) ->
    seed_position(exsss);
seed_position(Algorithm) ->
    case xorshift_replay_client:replayed() of
        false -> {Algorithm, xorshift_nif:seed(Algorithm)};
        Seed -> seed_position(Algorithm, Seed)
    end.

-spec seed_position(term(), term()) -> position().
seed_position(default, Seed) ->
    seed_position(exsss, Seed);
seed_position(Algorithm, Seed) when is_binary(Seed) ->
    {Algorithm, xorshift_nif:seed(Algorithm, xorshift_slice:tag(Seed))};
seed_position(Algorithm, Seed) ->
    {Algorithm, xorshift_nif:seed(Algorithm, Seed)}.

%% An immutable state at the position of a resource, a state or an exported seed.
-spec restore(reference() | {term(), term()}) -> rand:state().
restore(Source) -> new(?NIF(position(Source))).

-spec new(position()) -> rand:state().
new({Algorithm, AlgState}) ->
    case xorshift_algorithms:lookup(Algorithm) of
        #{} = Handler -> {Handler, AlgState};
        otp -> rand:seed_s({Algorithm, AlgState});
        unknown -> xorshift_error:expected("an algorithm", Algorithm)
    end.

%% Returns the state if the native code has its algorithm, and otherwise raises. Only such a state can be
%% given to advance, substream, derive and export_text.
-spec native(term()) -> rand:state().
native(State) ->
    {#{type := Type}, _} = xorshift_check:state(State),
    is_atom(Type) andalso is_native(Type) orelse
        xorshift_error:expected(
            [
                "a state of one of the algorithms ",
                lists:join(", ", [["`", atom_to_list(Name), "`"] || Name <- xorshift_algorithms:names()]),
                " (draws take any algorithm, but advance, substream, derive and export_text only these)"
            ],
            Type
        ),
    State.

%% Whether the native code can draw from this state, or from states of this type.
-spec is_native(term()) -> boolean().
is_native({#{type := exsss}, _}) -> true;
is_native({#{type := Type}, _}) -> is_native(Type);
is_native(xorshift_generator) -> true;
is_native(Type) -> xorshift_algorithms:lookup(Type) =/= unknown.
