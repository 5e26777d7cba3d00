%% Decides which terms are collections, and fetches their items by position. Every function that takes a
%% collection, in both languages, asks classify/1. Errors are raised as faults (see xorshift_error).
-module(xorshift_collection).
-include("../xorshift.hrl").
?MODULEDOC(false).

-compile({inline, [count/1, range/3]}).
-export([classify/1, wrap/1, count/1, last/1, weights/1, indexable/1]).
-export([item/2, nth/2, items/2, fetch/2, to_list/1, check_memory/2]).
-export_type([t/0]).

-type t() ::
    {list, list()}
    | {tuple, tuple()}
    | {map, map(), keys | pairs}
    | {integer, First :: integer(), Last :: integer(), Step :: integer()}
    | {indexed, Size :: non_neg_integer(), fun((non_neg_integer()) -> term())}
    | {weighted, Pairs :: term()}
    | {weighted, Values :: tuple(), Table :: binary()}.

%% A range or a set of weights is returned as a term that is also a valid distribution. A list is
%% not walked here, so an improper one is refused by whatever walks it.
-spec classify(term()) -> t().
classify(List) when is_list(List) ->
    {list, List};
classify({integer, Lo, Hi}) when is_integer(Lo), is_integer(Hi) ->
    range(Lo, Hi, 1);
classify({integer, First, Last, Step}) when is_integer(First), is_integer(Last), is_integer(Step) ->
    range(First, Last, Step);
classify({weighted, Pairs} = Weights) when is_list(Pairs); is_map(Pairs); is_tuple(Pairs) ->
    Weights;
classify({weighted, Values, Table} = Weights) when is_tuple(Values), is_binary(Table) ->
    Weights;
classify({packed, Name, Binary}) when is_binary(Binary), ?IS_TYPE(Name) ->
    Type = xorshift_packed:type(Name),
    {indexed, xorshift_packed:count(Type, Binary), fun(Position) -> xorshift_packed:at(Position, Type, Binary) end};
classify(Tuple) when is_tuple(Tuple) ->
    xorshift_lookalike:refuse(Tuple),
    {tuple, Tuple};
classify(#{'__struct__' := ?MODULE, kind := Collection}) ->
    Collection;
%% An Elixir struct is a map too, but it is not treated as a collection of its fields.
classify(Map) when is_map(Map), not is_map_key('__struct__', Map) ->
    {map, Map, pairs};
classify(Other) ->
    not_a_collection(Other).

%% Wraps a classified collection, so that classify/1 returns it unchanged. The wrapper is a struct
%% of this module, which can't be mistaken for a user's collection.
-spec wrap(t()) -> map().
wrap(Collection) -> #{'__struct__' => ?MODULE, kind => Collection}.

-spec range(integer(), integer(), integer()) -> t().
range(First, Last, Step) when Step > 0, First =< Last; Step < 0, First >= Last ->
    {integer, First, Last, Step};
range(First, Last, Step) ->
    Given = if Step =:= 1 -> {integer, First, Last}; true -> {integer, First, Last, Step} end,
    Cause = if Step =:= 0 -> "its step is 0"; true -> "the range is empty" end,
    xorshift_error:expected(["a range of one or more integers, but ", Cause], Given).

-spec not_a_collection(term()) -> no_return().
not_a_collection(Got) ->
    Kinds = "a proper list, a tuple, a map or a range; in Elixir, any enumerable",
    xorshift_error:expected(["a collection (", Kinds, ")"], Got).

-spec count(t()) -> non_neg_integer().
count({list, List}) -> try length(List) catch error:badarg -> not_a_collection(List) end;
count({tuple, Tuple}) -> tuple_size(Tuple);
count({map, Map, _}) -> map_size(Map);
count({integer, _, _, Step} = Range) when ?IS_HUGE(abs(Step)) -> xorshift_nif:range_size(Range);
count({integer, First, Last, Step}) -> (Last - First) div Step + 1;
count({indexed, Size, _}) -> Size;
count(Weights) -> xorshift_error:expected("items without weights; take orders by weight", Weights).

%% The position of the last item, from 0. It refuses an empty collection.
-spec last(t()) -> non_neg_integer().
last(Collection) ->
    case count(Collection) of
        0 -> xorshift_error:expected("a collection that is not empty", to_list(Collection));
        Count -> Count - 1
    end.

%% Weights in the form that the native code reads. Any other term stays as it is.
-spec weights(term()) -> term().
weights({weighted, Pairs}) when not is_list(Pairs) ->
    {weighted, to_list(classify(Pairs))};
weights({weighted, Values, Table}) when ?IS_LONG_BINARY(Table) ->
    {weighted, Values, xorshift_slice:tag(Table)};
weights(Other) ->
    Other.

%% Returns a collection of the same items from which item/2 fetches in O(1). If there are more items than a
%% tuple can hold, they stay in a list. It refuses an empty collection.
-spec indexable(t()) -> t().
indexable(Collection) when element(1, Collection) =:= indexed; element(1, Collection) =:= tuple ->
    _ = last(Collection),
    Collection;
indexable(Collection) ->
    _ = last(Collection),
    case xorshift_nif:prepare({choice, to_list(Collection)}) of
        {choice, Tuple} when is_tuple(Tuple) -> {tuple, Tuple};
        {choice, List} -> {list, List}
    end.

-spec item(non_neg_integer(), t()) -> term().
item(Position, {list, List}) -> nth(Position, List);
item(Position, {tuple, Tuple}) -> element(Position + 1, Tuple);
item(Position, {map, Map, View}) -> hd(xorshift_order:at([Position], Map, View));
item(Position, {integer, First, _, Step}) -> First + Position * Step;
item(Position, {indexed, _, At}) -> At(Position).

%% Returns the item at a position in a list, counted from 0. It skips eight cells at a time, and so takes
%% three quarters of the time that lists:nth/2 does.
-spec nth(non_neg_integer(), nonempty_list()) -> term().
nth(Position, [_, _, _, _, _, _, _, _ | Rest]) when Position >= 8 -> nth(Position - 8, Rest);
nth(0, [Item | _]) -> Item;
nth(Position, [_ | Rest]) -> nth(Position - 1, Rest).

-spec items([non_neg_integer()], t()) -> list().
items(Positions, {map, Map, View}) -> xorshift_order:at(Positions, Map, View);
items(Positions, {indexed, _, At}) -> compute_items(Positions, length(Positions), At, 0, []);
items(Positions, Collection) -> [item(Position, Collection) || Position <- Positions].

%% Replaces drawn positions by their items. A draw from a state comes with the next state, which is
%% passed on.
-spec fetch([non_neg_integer()] | {[non_neg_integer()], State}, t()) -> list() | {list(), State}.
fetch({Positions, State}, Collection) -> {items(Positions, Collection), State};
fetch(Positions, Collection) -> items(Positions, Collection).

%% Computes the items of an indexed collection. check_memory/2 has judged their size from the first
%% item and the last, but one between may be far larger. So the check for memory is repeated
%% whenever an item is larger than Largest words.
-spec compute_items([non_neg_integer()], non_neg_integer(), function(), non_neg_integer(), list()) -> list().
compute_items([Position | Positions], Left, At, Largest, Items) ->
    Item = At(Position),
    Words = words(Item),
    Checked = if Words > Largest -> check_list_memory(Left, Words), 2 * Words; true -> Largest end,
    compute_items(Positions, Left - 1, At, Checked, [Item | Items]);
compute_items([], _, _, _, Items) ->
    lists:reverse(Items).

-spec to_list(t()) -> list().
to_list({list, List}) ->
    List;
%% tuple_to_list/1 does not yield, so a larger tuple is read element by element.
to_list({tuple, Tuple}) when tuple_size(Tuple) < 65536 ->
    tuple_to_list(Tuple);
to_list({map, Map, View}) ->
    xorshift_order:sorted(Map, View);
to_list(Collection) ->
    Count = count(Collection),
    check_memory(Count, Collection),
    items(lists:seq(0, Count - 1), Collection).

%% Raises unless there is memory for a list of Count items. The items of a list, a tuple or a map
%% exist already, so for those only the list cells count.
-spec check_memory(non_neg_integer(), t()) -> ok.
check_memory(Count, {integer, _, _, _} = Range) ->
    check_list_memory(Count, largest_end(Range));
check_memory(Count, {indexed, Size, _} = Indexed) when Size > 0, Count > 1 ->
    check_list_memory(Count, largest_end(Indexed));
check_memory(Count, _) ->
    check_list_memory(Count, 0).

-spec largest_end(t()) -> non_neg_integer().
largest_end({integer, First, Last, _}) -> max(words(First), words(Last));
largest_end({indexed, Size, At}) -> max(words(At(0)), words(At(Size - 1))).

%% Estimates the size of a term in words, including the bytes of any binaries in it.
-spec words(term()) -> non_neg_integer().
words(Term) -> erlang:external_size(Term) div 8.

%% The six extra words are three list cells for each item: in the list of positions, in the result,
%% and in a reversed copy of the result.
-spec check_list_memory(non_neg_integer(), non_neg_integer()) -> ok.
check_list_memory(Count, Words) -> xorshift_nif:check_memory(Count, Words + 6).
