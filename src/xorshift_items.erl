%% Lists, tuples and maps as things to pick from.
%% Except for room/2, everything here raises a fault (see xorshift_error), for the public function to dress.
-module(xorshift_items).
-include("xorshift.hrl").
?MODULEDOC(false).

-export([last/1, at/2, dist/1, take/3, listed/1, room/2]).

%% Elixir's structs are maps too, but no collections of their fields.
-define(IS_MAP(Term), is_map(Term), not is_map_key('__struct__', Term)).

%% The position of the last item, from 0.
-spec last(term()) -> non_neg_integer().
last({weighted, Values, Table} = Dist) when is_tuple(Values), is_binary(Table) -> no_items(Dist);
last({weighted, Pairs} = Dist) when is_list(Pairs); is_map(Pairs) -> no_items(Dist);
last(Tuple) when tuple_size(Tuple) > 0 -> tuple_size(Tuple) - 1;
last(Map) when ?IS_MAP(Map), map_size(Map) > 0 -> map_size(Map) - 1;
last(List) ->
    try length(List) of
        0 -> empty(List);
        Length -> Length - 1
    catch
        error:badarg -> empty(List)
    end.

-spec empty(term()) -> no_return().
empty(Got) -> xorshift_error:expected("a proper list, a tuple or a map that is not empty", Got).

-spec no_items(term()) -> no_return().
no_items(Got) -> xorshift_error:expected("items; a weighted choice is a distribution, for draw", Got).

-spec at(non_neg_integer(), xorshift:items()) -> term().
at(Index, Tuple) when is_tuple(Tuple) -> element(Index + 1, Tuple);
at(Index, Map) when is_map(Map) -> hd(xorshift_order:at([Index], Map, pairs));
at(Index, List) -> nth(Index, List).

-spec nth(non_neg_integer(), nonempty_list()) -> term().
nth(Index, [_, _, _, _, _, _, _, _ | Rest]) when Index >= 8 -> nth(Index - 8, Rest);
nth(0, [Item | _]) -> Item;
nth(Index, [_ | Rest]) -> nth(Index - 1, Rest).

%% A distribution as the native code takes it.
-spec dist(term()) -> term().
dist({Name, Items}) when Name =:= choice; Name =:= weighted -> {Name, listed(Items)};
dist(Other) -> Other.

-spec listed(term()) -> term().
listed(Map) when ?IS_MAP(Map) -> xorshift_order:sorted(Map, pairs);
listed(Other) -> Other.

-spec take(reference() | rand:state(), term(), term()) -> list() | {list(), rand:state()}.
take(Source, Map, Count) when ?IS_MAP(Map), map_size(Map) > 0 ->
    case xorshift_nif:take(Source, {integer, 0, map_size(Map) - 1}, Count) of
        {Ranks, State} -> {xorshift_order:at(Ranks, Map, pairs), State};
        Ranks -> xorshift_order:at(Ranks, Map, pairs)
    end;
take(Source, From, Count) ->
    xorshift_nif:take(Source, listed(dist(From)), Count).

%% Raises unless a list of so many elements, of so many heap words each, is within the limit and has room.
-spec room(non_neg_integer(), non_neg_integer()) -> ok.
room(Count, Words) -> ?CHECKED([Count, Words], xorshift_nif:room(Count, Words)).
