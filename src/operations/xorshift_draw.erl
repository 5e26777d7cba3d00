%% Drawing values, with replacement, from a handle or from a state of any algorithm. Errors are raised as
%% faults (see xorshift_error).
-module(xorshift_draw).
-include("../xorshift.hrl").
?MODULEDOC(false).

-compile({inline, [integer/3, for_nif/1, pairs_for_nif/1]}).
-export([draw/2, choice/2, list/3, binary/4, string/3, prepare/1, weighted/1]).

-import(xorshift_collection, [classify/1, item/2, last/1, to_list/1, weights/1]).

%% A choice from a range or from weights needs no positions: the classified collection is itself a
%% distribution to draw from.
-define(IS_DIST(Collection), element(1, Collection) =:= integer; element(1, Collection) =:= weighted).

%% The most weights that the native code takes as a map. It must equal `FEW' in native/nif/src/values/weights.rs.
-define(FEW_WEIGHTS, 16).

-type source() :: xorshift_state:source().
-type drawn(Value) :: xorshift_state:drawn(Value).

-spec draw(source(), term()) -> drawn(term()).
draw(Source, {choice, Items}) -> choice(Source, Items);
%% In a single draw, for_nif/1 has only weights and lists to convert. No distribution with three or more
%% parameters takes those, so this clause skips the call.
draw(Source, Dist) when tuple_size(Dist) > 3 -> ?ON_SOURCE(Source, draw(Source, Dist));
draw(Source, Dist) -> ?ON_SOURCE(Source, draw(Source, for_nif(Dist))).

%% An integer from Lo to Hi.
-spec integer(source(), term(), term()) -> drawn(integer()).
integer(Resource, Lo, Hi) when is_reference(Resource) ->
    ?NIF(integer(Resource, Lo, Hi));
integer(State, Lo, Hi) ->
    ?FAST_PATH_OR(integer(Lo, Hi, State), ?ON_SOURCE(State, draw(State, {integer, Lo, Hi}))).

-spec choice(source(), term()) -> drawn(term()).
choice(Source, {weighted, Pairs} = Weights) when is_list(Pairs); is_map(Pairs) ->
    ?ON_SOURCE(Source, draw(Source, for_nif(Weights)));
choice(Source, Items) ->
    case classify(Items) of
        {integer, Lo, Hi, 1} ->
            integer(Source, Lo, Hi);
        Dist when ?IS_DIST(Dist) ->
            draw(Source, Dist);
        Collection ->
            case integer(Source, 0, last(Collection)) of
                {Position, After} -> {item(Position, Collection), After};
                Position -> item(Position, Collection)
            end
    end.

-spec list(source(), term(), term()) -> drawn(list()).
list(Source, {Name, Each} = Dist, Count) when Name =:= choice orelse Name =:= weighted, ?IS_EACH(Each) ->
    {Positions, Rows} = xorshift_choice_each:positions(Dist, Count),
    xorshift_choice_each:fetch(?ON_SOURCE(Source, list(Source, Positions, Count)), Positions, Rows);
list(Source, {choice, Items}, Count) ->
    case classify(Items) of
        Dist when ?IS_DIST(Dist) -> list(Source, Dist, Count);
        Collection -> choices(Source, Collection, last(Collection), Count)
    end;
list(Source, Dist, Count) ->
    ?ON_SOURCE(Source, list(Source, for_nif(Dist), Count)).

%% The native code picks from a list or a tuple itself.
-spec choices(source(), xorshift_collection:t(), non_neg_integer(), term()) -> drawn(list()).
choices(Source, {Kind, Elements}, _, Count) when Kind =:= list; Kind =:= tuple ->
    ?ON_SOURCE(Source, list(Source, {choice, Elements}, Count));
choices(Source, Collection, Last, Count) ->
    xorshift_collection:check_memory(Count, Collection),
    xorshift_collection:fetch(list(Source, {integer, 0, Last}, Count), Collection).

%% A packed choice is the item's position, even if the items are a range.
-spec binary(source(), term(), term(), term()) -> drawn(binary()).
binary(Source, {Name, Each} = Dist, Count, Type) when Name =:= choice orelse Name =:= weighted, ?IS_EACH(Each) ->
    {Positions, _} = xorshift_choice_each:positions(Dist, Count),
    ?ON_SOURCE(Source, binary(Source, Positions, Count, Type));
binary(Source, {choice, Items}, Count, Type) ->
    Positions =
        case classify(Items) of
            Weights when element(1, Weights) =:= weighted -> Weights;
            Collection -> {integer, 0, last(Collection)}
        end,
    binary(Source, Positions, Count, Type);
binary(Source, Dist, Count, Type) ->
    ?ON_SOURCE(Source, binary(Source, for_nif(Dist), Count, Type)).

-spec string(source(), term(), term()) -> drawn(binary()).
string(Source, Alphabet, Length) ->
    Characters = xorshift_alphabet:for_nif(Alphabet),
    ?ON_SOURCE(Source, string(Source, Characters, Length)).

-spec weighted(term()) -> xorshift:weighted().
weighted(Pairs) -> xorshift_nif:weighted(to_list(classify(Pairs))).

%% Returns an equivalent distribution whose set-up is already done. A lazy stream draws one value at a time,
%% and would otherwise repeat the set-up for each.
-spec prepare(term()) -> term().
prepare({choice, Items}) ->
    case classify(Items) of
        Dist when ?IS_DIST(Dist) -> prepare(Dist);
        Collection -> {choice, xorshift_collection:wrap(xorshift_collection:indexable(Collection))}
    end;
prepare(Dist) ->
    xorshift_nif:prepare(for_nif(Dist)).

%% Converts a distribution to the form that the native code reads. weights/1 could convert all weights, and
%% xorshift_params:for_nif/1 all other tuples. The other clauses are shortcuts for the usual cases, because
%% those calls would take a tenth of the time of a single draw.
-spec for_nif(term()) -> term().
for_nif({weighted, [_ | _]} = Weights) -> Weights;
for_nif({weighted, Map}) when not is_map_key('__struct__', Map) -> {weighted, pairs_for_nif(Map)};
for_nif(Weights) when element(1, Weights) =:= weighted -> weights(Weights);
for_nif({_, Param} = Dist) when not is_tuple(Param) -> Dist;
for_nif({_, First, Second} = Dist) when not is_tuple(First), not is_tuple(Second) -> Dist;
for_nif(Dist) when is_tuple(Dist) -> xorshift_params:for_nif(Dist);
for_nif(Dist) -> Dist.

%% The native code sorts a map itself if its keys are a few atoms.
-spec pairs_for_nif(map()) -> map() | list().
pairs_for_nif(Map) ->
    case map_size(Map) =< ?FEW_WEIGHTS andalso are_atoms(maps:keys(Map)) of
        true -> Map;
        false -> xorshift_order:sorted(Map, pairs)
    end.

-spec are_atoms(list()) -> boolean().
are_atoms([Key | Keys]) when is_atom(Key) -> are_atoms(Keys);
are_atoms(Rest) -> Rest =:= [].
