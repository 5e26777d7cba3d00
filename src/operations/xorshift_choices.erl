%% Choices that each have a collection of their own: {choice, {each, Collections}} and
%% {weighted, {each, Weights}}. Everything here raises a fault (see xorshift_error).
%%
%% The native code draws all the positions in one call, so that the call is atomic on a shared handle.
%% The items stay in Erlang, which then fetches one from each collection.
-module(xorshift_choices).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([positions/2, fetch/2]).

%% About the heap words that this module takes for each draw.
-define(WORDS_PER_DRAW, 16).

%% The distribution of the positions, in the form for the native code, and the classified collections.
-spec positions({choice | weighted, tuple()}, term()) -> {tuple(), [xorshift_collection:t()]}.
positions({Name, Each}, Count) ->
    ok = xorshift_nif:room(Count, ?WORDS_PER_DRAW),
    {Params, Collections} = classify(Name, rows(Each, Count), 0, [], []),
    {{xorshift_position, {each, Params}}, Collections}.

-spec rows(tuple(), non_neg_integer()) -> list().
rows({each, Rows}, Count) when length(Rows) =:= Count ->
    Rows;
rows({each, Rows}, Count) when length(Rows) >= 0 ->
    wrong_length(Count, integer_to_list(length(Rows)), Rows);
rows({each, Name, Binary}, Count) ->
    Type = xorshift_packed:type(Name),
    case xorshift_packed:count(Type, Binary) of
        Values when Values rem Count =:= 0; Values =:= 0 ->
            Size = byte_size(Binary) div max(Count, 1),
            [{packed, Type, binary_part(Binary, Row * Size, Size)} || Row <- lists:seq(0, Count - 1)];
        Values ->
            wrong_length(Count, io_lib:format("~b values, which make no ~b equal rows", [Values, Count]), Binary)
    end;
rows(Other, _) ->
    xorshift_error:expected("{each, List} with a proper list of collections", Other).

-spec wrong_length(non_neg_integer(), unicode:chardata(), term()) -> no_return().
wrong_length(Count, Has, Got) ->
    xorshift_error:expected(["one collection for each of the ", integer_to_list(Count), " draws, but `each` has ", Has], Got).

-spec classify(choice | weighted, list(), non_neg_integer(), list(), list()) -> {list(), [xorshift_collection:t()]}.
classify(Name, [Row | Rows], Position, Params, Collections) ->
    try with_param(xorshift_collection:classify(if Name =:= weighted -> {weighted, Row}; true -> Row end)) of
        {Param, Collection} -> classify(Name, Rows, Position + 1, [Param | Params], [Collection | Collections])
    catch
        error:{xorshift, Reason, Text, Got} ->
            Place = [", in the draw at position ", integer_to_list(Position), " (from 0)"],
            erlang:error({xorshift, Reason, [Text, Place], Got})
    end;
classify(_, [], _, Params, Collections) ->
    {lists:reverse(Params), lists:reverse(Collections)}.

%% For weights the native code needs the weights, and for any other collection its last position.
-spec with_param(xorshift_collection:t()) -> {term(), xorshift_collection:t()}.
with_param(Weights) when element(1, Weights) =:= weighted ->
    Listed = xorshift_collection:weights(Weights),
    {Listed, Listed};
with_param(Collection) ->
    {xorshift_collection:last(Collection), Collection}.

%% Replaces drawn positions by their items. A draw from a state comes with the next state, which is
%% passed on.
-spec fetch(xorshift_state:drawn([non_neg_integer()]), [xorshift_collection:t()]) -> xorshift_state:drawn(list()).
fetch({Positions, State}, Collections) -> {fetch(Positions, Collections), State};
fetch(Positions, Collections) -> lists:zipwith(fun item/2, Positions, Collections).

-spec item(non_neg_integer(), xorshift_collection:t()) -> term().
item(Position, {weighted, Pairs}) -> element(1, xorshift_collection:item(Position, {list, Pairs}));
item(Position, {weighted, Values, _}) -> element(Position + 1, Values);
item(Position, Collection) -> xorshift_collection:item(Position, Collection).
