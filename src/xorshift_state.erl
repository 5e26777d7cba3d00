%% Making states.
%% Everything here raises a fault (see xorshift_error), for the public function to dress.
-module(xorshift_state).
-include("xorshift.hrl").
?MODULEDOC(false).

-export([seed/1, seed/2, seeded/1, seeded/2, restore/1, is_native/1, native/1]).

-type position() :: {xorshift:algorithm(), AlgState :: term()}.

%% A state of an algorithm that the native code has, from the system's entropy.
-spec seed(term()) -> rand:state().
seed(Algorithm) -> new(seeded(Algorithm)).

-spec seed(term(), term()) -> rand:state().
seed(Algorithm, Seed) -> new(seeded(Algorithm, Seed)).

%% The same without a handler, which a handle has no use for.
-spec seeded(term()) -> position().
seeded(default) -> seeded(exsss);
seeded(Algorithm) -> {Algorithm, xorshift_nif:seed(Algorithm)}.

-spec seeded(term(), term()) -> position().
seeded(default, Seed) -> seeded(exsss, Seed);
seeded(Algorithm, Seed) when ?IS_LONG_BINARY(Seed) -> {Algorithm, xorshift_nif:seed_dirty(Algorithm, Seed)};
seeded(Algorithm, Seed) -> {Algorithm, xorshift_nif:seed(Algorithm, Seed)}.

%% A value state at the position of a resource, a state or an exported seed.
-spec restore(reference() | {term(), term()}) -> rand:state().
restore(Source) -> new(?NIF(position(Source))).

-spec new(position()) -> rand:state().
new({Algorithm, AlgState}) ->
    case xorshift_algorithms:lookup(Algorithm) of
        #{} = Handler -> {Handler, AlgState};
        otp -> rand:seed_s({Algorithm, AlgState});
        unknown -> xorshift_error:expected("an algorithm", Algorithm)
    end.

%% The state, if it can be moved and written as a text.
-spec native(term()) -> rand:state().
native(State) ->
    {#{type := Type}, _} = xorshift_check:state(State),
    is_atom(Type) andalso is_native(Type) orelse
        xorshift_error:expected(
            [
                "a state of one of the algorithms ",
                lists:join(", ", [atom_to_list(Name) || Name <- xorshift_algorithms:names()]),
                ", which moves and texts need (draws take any)"
            ],
            Type
        ),
    State.

%% Whether the native code can draw from this state, or from states of this type.
-spec is_native(term()) -> boolean().
is_native({#{type := Type}, _}) -> is_native(Type);
is_native(xorshift_generator) -> true;
is_native(Type) -> xorshift_algorithms:lookup(Type) =/= unknown.
