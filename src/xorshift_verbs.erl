%% The drawing verbs, for every kind of source and of collection.
%%
%% A source is a handle's resource, which gives a bare value, or a state of any algorithm, which
%% gives {Value, State}. Except for prepare/1, everything here raises a fault (see xorshift_error).
-module(xorshift_verbs).
-include("xorshift.hrl").
?MODULEDOC(false).

-export([draw/2, choice/2, list/3, binary/4, take/3, shuffle/2, rand_shuffle/2, weighted/1, prepare/1]).

-compile({inline, [is_native/1, pairs/1]}).

-import(xorshift_collection, [classify/1, count/1, expect_room/2, item/2, items/2, to_list/1]).

-type source() :: reference() | rand:state().
-type drawn(Value) :: Value | {Value, rand:state()}.

%% Calls the native code, directly or on the words of another algorithm's handler.
-define(ON(Source, Call),
    case is_native(Source) of
        true -> ?NIF(Call);
        false -> xorshift_foreign:Call
    end
).

-spec is_native(source()) -> boolean().
is_native(Resource) when is_reference(Resource) -> true;
is_native({#{type := exsss}, _}) -> true;
is_native(State) -> xorshift_state:is_native(State).

-spec draw(source(), term()) -> drawn(term()).
draw(Source, {choice, Items}) -> choice(Source, Items);
draw(Source, Dist) -> ?ON(Source, draw(Source, pairs(Dist))).

-spec choice(source(), term()) -> drawn(term()).
choice(Source, Items) ->
    case xorshift_collection:choice(Items) of
        {dist, Dist} ->
            draw(Source, Dist);
        {among, Last, Collection} when is_reference(Source) ->
            item(?NIF(integer(Source, 0, Last)), Collection);
        {among, Last, Collection} ->
            {Position, After} = draw(Source, {integer, 0, Last}),
            {item(Position, Collection), After}
    end.

-spec list(source(), term(), term()) -> drawn(list()).
list(Source, {choice, Items}, Count) ->
    case xorshift_collection:choice(Items) of
        {dist, Dist} ->
            list(Source, Dist, Count);
        %% The native code picks from a list or a tuple itself.
        {among, _, {_, Elements}} ->
            ?ON(Source, list(Source, {choice, Elements}, Count));
        {among, Last, Collection} ->
            expect_room(Count, Collection),
            fetch(list(Source, {integer, 0, Last}, Count), Collection)
    end;
list(Source, Dist, Count) ->
    ?ON(Source, list(Source, pairs(Dist), Count)).

%% A packed choice is the position, in a range too.
-spec binary(source(), term(), term(), term()) -> drawn(binary()).
binary(Source, {choice, Items}, Count, Type) ->
    Positions =
        case xorshift_collection:choice(Items) of
            {dist, {integer, _, _, _} = Range} -> {integer, 0, count(Range) - 1};
            {dist, Weights} -> Weights;
            {among, Last, _} -> {integer, 0, Last}
        end,
    binary(Source, Positions, Count, Type);
binary(Source, Dist, Count, Type) ->
    ?ON(Source, binary(Source, pairs(Dist), Count, Type)).

-spec take(source(), term(), term()) -> drawn(list()).
take(Source, From, Count) ->
    case classify(From) of
        {list, List} -> ?ON(Source, take(Source, List, Count));
        {integer, _, _, _} = Range -> ?ON(Source, take(Source, Range, Count));
        Weights when element(1, Weights) =:= weighted -> ?ON(Source, take(Source, pairs(Weights), Count));
        Collection -> take_positions(Source, Collection, count(Collection), Count)
    end.

-spec take_positions(source(), xorshift_collection:t(), non_neg_integer(), term()) -> drawn(list()).
take_positions(Source, _, 0, Count) ->
    take(Source, [], Count);
take_positions(Source, Collection, Size, Count) ->
    expect_room(if is_integer(Count) -> min(Count, Size); true -> Count end, Collection),
    fetch(take(Source, {integer, 0, Size - 1}, Count), Collection).

%% The native code lists a range itself, in less memory.
-spec shuffle(source(), term()) -> drawn(list()).
shuffle(Source, From) ->
    Items = case classify(From) of {integer, _, _, _} = Range -> Range; Other -> to_list(Other) end,
    ?ON(Source, shuffle(Source, Items)).

-spec rand_shuffle(source(), term()) -> drawn(list()).
rand_shuffle(Source, From) ->
    Items = to_list(classify(From)),
    ?ON(Source, rand_shuffle(Source, Items)).

-spec weighted(term()) -> xorshift:weighted().
weighted(Pairs) -> xorshift_nif:weighted(to_list(classify(Pairs))).

%% The same distribution, with its set-up done, for a stream to draw from one value at a time.
-spec prepare(term()) -> term().
prepare(Dist) -> ?CHECKED([Dist], prepared(Dist)).

-spec prepared(term()) -> term().
prepared({choice, Items}) ->
    case xorshift_collection:choice(Items) of
        {dist, Dist} -> prepared(Dist);
        {among, _, Collection} -> {choice, xorshift_collection:wrap(indexable(Collection))}
    end;
prepared(Dist) ->
    xorshift_nif:prepare(pairs(Dist)).

-spec indexable(xorshift_collection:t()) -> xorshift_collection:t().
indexable(Collection) when element(1, Collection) =:= indexed; element(1, Collection) =:= tuple ->
    Collection;
indexable(Collection) ->
    case xorshift_nif:prepare({choice, to_list(Collection)}) of
        {choice, Tuple} when is_tuple(Tuple) -> {tuple, Tuple};
        {choice, TooLongForOne} -> {list, TooLongForOne}
    end.

-spec pairs(term()) -> term().
pairs({weighted, Pairs}) when not is_list(Pairs) -> {weighted, to_list(classify(Pairs))};
pairs({weighted, Values, Table} = Prepared) when ?IS_LONG_BINARY(Table) ->
    %% Only a part of another binary can start in mid-byte, and then the VM copies it for the NIF.
    case binary:referenced_byte_size(Table) > byte_size(Table) of
        true -> {weighted, Values, {slice, Table}};
        false -> Prepared
    end;
pairs(Other) -> Other.

-spec fetch(drawn([non_neg_integer()]), xorshift_collection:t()) -> drawn(list()).
fetch({Positions, State}, Collection) -> {items(Positions, Collection), State};
fetch(Positions, Collection) -> items(Positions, Collection).
