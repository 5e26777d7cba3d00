%% The order of a map's pairs, or of its keys alone, which is the same on every runtime.
%%
%% It is the order of xorshift_term_order. The VM's own comparison is far faster, and so is used first.
%% Its result stands unless the keys are of the few kinds on which the two can differ.
-module(xorshift_order).
-include("../xorshift.hrl").
?MODULEDOC(false).

-compile({inline, [key/2, is_portable/2]}).
-export([sorted/2, at/3]).

-type view() :: keys | pairs.

%% For more positions than this, one sort is faster than a selection for each.
-define(MOST_SELECTIONS, 4).
%% Up to this many keys, plain quickselect is faster than taking pivots from a sample.
-define(MOST_UNSAMPLED, 64).

-spec sorted(map(), view()) -> list().
sorted(Map, View) ->
    %% A small map often lists its keys in order already.
    Items = case View of keys -> maps:keys(Map); pairs -> maps:to_list(Map) end,
    case is_ascending(Items, View) of
        true -> Items;
        false -> sort(Items, View)
    end.

%% The elements at these positions of sorted/2, from 0.
-spec at([non_neg_integer()], map(), view()) -> list().
at(Ranks, Map, View) when length(Ranks) =< ?MOST_SELECTIONS ->
    Keys = maps:keys(Map),
    [at_rank(Rank, Keys, Map, View) || Rank <- Ranks];
at(Ranks, Map, View) ->
    Sorted = array:from_list(sorted(Map, View)),
    [array:get(Rank, Sorted) || Rank <- Ranks].

%% The native code rules out most keys of a large map if they are tuples or structs of integers.
-spec at_rank(non_neg_integer(), nonempty_list(), map(), view()) -> term().
at_rank(Rank, Keys, Map, View) ->
    Item =
        case map_size(Map) > ?MOST_UNSAMPLED andalso xorshift_nif:narrow(Rank, Keys) of
            {Narrowed, Fewer} -> select(Narrowed, Fewer, length(Fewer), Map, View);
            _ -> select(Rank, Keys, map_size(Map), Map, View)
        end,
    %% A key that compares rightly with every other has the right rank, whatever order those others had.
    Key = key(Item, View),
    AgreesOn = fun(Other) -> Other =:= Key orelse is_portable(Key, Other) end,
    case xorshift_term_order:is_portable(Key) orelse lists:all(AgreesOn, Keys) of
        true -> Item;
        false -> lists:nth(Rank + 1, sorted(Map, View))
    end.

%% Floyd and Rivest's selection: two keys from a sample very likely enclose the one that is sought.
%% A large map lists its keys by their hashes, so the first few are a fair sample.
-spec select(non_neg_integer(), list(), pos_integer(), map(), view()) -> term().
select(Rank, Keys, Size, Map, View) when Size > ?MOST_UNSAMPLED ->
    Root = round(math:pow(Size, 1 / 4)),
    Sample = list_to_tuple(lists:sort(lists:sublist(Keys, Root * Root))),
    Place = Rank * Root * Root div Size + 1,
    Lo = element(max(Place - Root, 1), Sample),
    Hi = element(min(Place + Root, Root * Root), Sample),
    {Below, Within, Above} =
        case Rank < Size div 2 of
            true -> from_above(Keys, Lo, Hi, [], [], []);
            false -> from_below(Keys, Lo, Hi, [], [], [])
        end,
    case {length(Below), length(Within)} of
        {_, Size} -> nth(Rank, Keys, Map, View);
        {Low, _} when Rank < Low -> select(Rank, Below, Low, Map, View);
        {Low, Middle} when Rank < Low + Middle -> select(Rank - Low, Within, Middle, Map, View);
        {Low, Middle} -> select(Rank - Low - Middle, Above, Size - Low - Middle, Map, View)
    end;
select(Rank, Keys, _, Map, View) ->
    case is_ascending(Keys, keys) of
        true -> view(lists:nth(Rank + 1, Keys), Map, View);
        false -> unless_tied(among_few(Rank, Keys), Rank, Keys, Map, View)
    end.

%% From OTP 26 even a small map has its atoms out of order, and the VM is slow to compare them.
-spec among_few(non_neg_integer(), nonempty_list()) -> term().
among_few(Rank, [First | _] = Keys) when is_atom(First) ->
    case xorshift_nif:atom_of_rank(Rank, Keys) of
        [] -> quickselect(Rank, Keys);
        Atom -> Atom
    end;
among_few(Rank, Keys) ->
    quickselect(Rank, Keys).

-spec unless_tied(term(), non_neg_integer(), list(), map(), view()) -> term().
unless_tied(Key, Rank, Keys, Map, View) ->
    case is_atom(Key) orelse is_binary(Key) orelse [K || K <- Keys, K == Key] =:= [Key] of
        true -> view(Key, Map, View);
        false -> nth(Rank, Keys, Map, View)
    end.

%% Hoare's selection. Among keys that compare equal, it gives any.
-spec quickselect(non_neg_integer(), nonempty_list()) -> term().
quickselect(Rank, [Pivot | Keys]) ->
    case split(Keys, Pivot, [], 0, []) of
        {Below, Low, _} when Rank < Low -> quickselect(Rank, Below);
        {_, Rank, _} -> Pivot;
        {_, Low, Above} -> quickselect(Rank - Low - 1, Above)
    end.

-spec split(list(), term(), list(), non_neg_integer(), list()) -> {list(), non_neg_integer(), list()}.
split([K | Ks], Pivot, B, Low, A) when K < Pivot -> split(Ks, Pivot, [K | B], Low + 1, A);
split([K | Ks], Pivot, B, Low, A) -> split(Ks, Pivot, B, Low, [K | A]);
split([], _, B, Low, A) -> {B, Low, A}.

-spec view(term(), map(), view()) -> term().
view(Key, _, keys) -> Key;
view(Key, Map, pairs) -> {Key, map_get(Key, Map)}.

%% These two split keys into those below Lo, those from Lo to Hi, and those above Hi. They differ in
%% which comparison comes first, since the one that settles most keys should.
-spec from_above(list(), term(), term(), list(), list(), list()) -> {list(), list(), list()}.
from_above([K | Ks], Lo, Hi, B, W, A) when K > Hi -> from_above(Ks, Lo, Hi, B, W, [K | A]);
from_above([K | Ks], Lo, Hi, B, W, A) when K < Lo -> from_above(Ks, Lo, Hi, [K | B], W, A);
from_above([K | Ks], Lo, Hi, B, W, A) -> from_above(Ks, Lo, Hi, B, [K | W], A);
from_above([], _, _, B, W, A) -> {B, W, A}.

-spec from_below(list(), term(), term(), list(), list(), list()) -> {list(), list(), list()}.
from_below([K | Ks], Lo, Hi, B, W, A) when K < Lo -> from_below(Ks, Lo, Hi, [K | B], W, A);
from_below([K | Ks], Lo, Hi, B, W, A) when K > Hi -> from_below(Ks, Lo, Hi, B, W, [K | A]);
from_below([K | Ks], Lo, Hi, B, W, A) -> from_below(Ks, Lo, Hi, B, [K | W], A);
from_below([], _, _, B, W, A) -> {B, W, A}.

-spec nth(non_neg_integer(), list(), map(), view()) -> term().
nth(Rank, Keys, Map, View) -> lists:nth(Rank + 1, sort([view(Key, Map, View) || Key <- Keys], View)).

-spec sort(list(), view()) -> list().
sort(Items, View) ->
    %% The VM compares two atoms far faster than two tuples that start with them.
    Sorted = case View of keys -> lists:sort(Items); pairs -> lists:keysort(1, Items) end,
    case is_ascending(Sorted, View) of
        true -> Sorted;
        false -> xorshift_term_order:sort(Items)
    end.

%% Whether the keys rise strictly, and would on any runtime.
-spec is_ascending(list(), view()) -> boolean().
is_ascending([A | [B | _] = Rest], View) ->
    key(A, View) < key(B, View) andalso is_portable(key(A, View), key(B, View)) andalso is_ascending(Rest, View);
is_ascending(_, _) ->
    true.

-spec key(term(), view()) -> term().
key(Key, keys) -> Key;
key({Key, _}, pairs) -> Key.

-spec is_portable(term(), term()) -> boolean().
is_portable(A, B) -> is_atom(A) orelse xorshift_term_order:is_portable(A, B).
