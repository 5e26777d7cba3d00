%% What the Elixir modules need beyond xorshift and xorshift_generator. They call no other private
%% module.
-module(xorshift_elixir).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([set/1, indexed/2, prepare/1, positions/2, entrants/4, is_immutable/1, abridged/2]).

%% A collection of the keys of a map, as a `MapSet' has them.
-spec set(map()) -> map().
set(Map) -> xorshift_collection:wrap({map, Map, keys}).

%% A collection of Size items, which At computes from their positions.
-spec indexed(non_neg_integer(), fun((non_neg_integer()) -> term())) -> map().
indexed(Size, At) -> xorshift_collection:wrap({indexed, Size, At}).

%% For a stream: checks a distribution, and does the set-up that each draw would repeat.
-spec prepare(term()) -> term().
prepare(Dist) -> ?CHECKED([Dist], xorshift_draw:prepare(Dist)).

%% For a reservoir: the number of items, and a function that gives the items at up to Most positions.
-spec positions(term(), non_neg_integer()) -> {non_neg_integer(), fun(([non_neg_integer()]) -> list())}.
positions(Items, Most) ->
    ?CHECKED([Items, Most], begin
        Collection = xorshift_collection:classify(Items),
        Count = xorshift_collection:count(Collection),
        xorshift_collection:expect_room(min(Most, Count), Collection),
        {Count, fun(Positions) -> ?CHECKED([Items], xorshift_collection:items(Positions, Collection)) end}
    end).

%% For a reservoir of Count: draws the places of Items items from the index First on, and returns
%% {Index, Place} for those that enter. No other process has the generator, so it is never busy.
-spec entrants(xorshift_generator:t(), pos_integer(), pos_integer(), pos_integer()) -> [{pos_integer(), non_neg_integer()}].
entrants(#{resource := Resource} = G, Count, First, Items) ->
    ?CHECKED([G, Count, First, Items], xorshift_nif:reservoir(Resource, Count, First, Items)).

%% Whether a draw from this state is sure to have no effect. A state from `as_rand' moves its handle,
%% and another algorithm's handler may keep its position anywhere.
-spec is_immutable(rand:state()) -> boolean().
is_immutable({#{type := Type}, _}) -> xorshift_algorithms:lookup(Type) =/= unknown.

%% Prints a term for an error message, shortened if it is large.
-spec abridged(term(), fun((term()) -> unicode:chardata())) -> unicode:chardata().
abridged(Term, Print) -> xorshift_print:abridged(Term, Print).
