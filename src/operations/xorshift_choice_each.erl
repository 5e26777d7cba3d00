%% Draws in bulk where each draw picks from a collection of its own: {choice, {each, Collections}} and
%% {weighted, {each, Weights}}. Errors are raised as faults (see xorshift_error).
%%
%% The native code draws all the positions in one call, so that the call is atomic on a shared handle.
%% The items stay in Erlang, which then fetches one from each collection.
-module(xorshift_choice_each).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([positions/2, fetch/3]).

%% An estimate of the words of heap that this module uses for each draw.
-define(WORDS_PER_DRAW, 10).

%% Returns a distribution from which the native code draws one position in each collection, and the list of
%% those collections.
-spec positions({choice | weighted, tuple()}, term()) -> {tuple(), list()}.
positions({Name, Each}, Count) ->
    ok = xorshift_nif:check_memory(Count, ?WORDS_PER_DRAW),
    Rows = rows(Each, Count),
    {{xorshift_position, {each, params(Name, Rows, 0)}}, Rows}.

-spec rows(tuple(), non_neg_integer()) -> list().
rows({each, Rows}, Count) when length(Rows) =:= Count ->
    Rows;
rows({each, Rows}, Count) when length(Rows) >= 0 ->
    wrong_length(Count, integer_to_list(length(Rows)), Rows);
rows({each, Name, Binary}, Count) when is_binary(Binary) ->
    Type = xorshift_packed:type(Name),
    case xorshift_packed:count(Type, Binary) of
        Values when Values rem Count =:= 0; Values =:= 0 ->
            Size = byte_size(Binary) div max(Count, 1),
            [{packed, Type, binary_part(Binary, Row * Size, Size)} || Row <- lists:seq(0, Count - 1)];
        Values ->
            wrong_length(Count, io_lib:format("~b values, which make no ~b equal rows", [Values, Count]), Binary)
    end;
rows(Other, _) ->
    Forms = "{each, List} with a proper list of collections, or {each, Type, Packed} with a binary",
    xorshift_error:expected(Forms, Other).

-spec wrong_length(non_neg_integer(), unicode:chardata(), term()) -> no_return().
wrong_length(Count, Has, Got) ->
    xorshift_error:expected(["one collection for each of the ", integer_to_list(Count), " draws, but `each` has ", Has], Got).

-spec params(choice | weighted, list(), non_neg_integer()) -> list().
params(Name, [Row | Rows], Position) ->
    Param =
        try
            param(Name, Row)
        catch
            error:{xorshift, Reason, Text, Got} ->
                Place = [", in the draw at position ", integer_to_list(Position), " (from 0)"],
                erlang:error({xorshift, Reason, [Text, Place], Got})
        end,
    [Param | params(Name, Rows, Position + 1)];
params(_, [], _) ->
    [].

%% Returns what the native code needs to draw a position in one collection: the weights if it has any, and
%% otherwise its last position.
-spec param(choice | weighted, term()) -> tuple() | non_neg_integer().
param(choice, [_ | Rest]) when length(Rest) >= 0 ->
    length(Rest);
param(weighted, Pairs) ->
    xorshift_collection:weights({weighted, Pairs});
param(choice, Items) ->
    case xorshift_collection:classify(Items) of
        Weights when element(1, Weights) =:= weighted -> xorshift_collection:weights(Weights);
        Collection -> xorshift_collection:last(Collection)
    end.

%% Replaces drawn positions by their items, given what positions/2 returned. A draw from a state comes
%% with the next state, which is passed on.
-spec fetch(xorshift_state:drawn([non_neg_integer()]), tuple(), list()) -> xorshift_state:drawn(list()).
fetch({Positions, State}, Dist, Rows) -> {fetch(Positions, Dist, Rows), State};
fetch(Positions, {_, {each, Params}}, Rows) -> items(Positions, Params, Rows).

-spec items([non_neg_integer()], list(), list()) -> list().
items([Position | Positions], [Param | Params], [Row | Rows]) -> [item(Position, Param, Row) | items(Positions, Params, Rows)];
items([], [], []) -> [].

-spec item(non_neg_integer(), tuple() | non_neg_integer(), term()) -> term().
item(Position, {weighted, Pairs}, _) -> element(1, lists:nth(Position + 1, Pairs));
item(Position, {weighted, Values, _}, _) -> element(Position + 1, Values);
item(Position, _, List) when is_list(List) -> lists:nth(Position + 1, List);
item(Position, _, Items) -> xorshift_collection:item(Position, xorshift_collection:classify(Items)).
