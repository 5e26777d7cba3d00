%% Sorts a map's pairs, or its keys alone, into an order that is the same on every runtime. It can also select
%% the item at one position of that order without sorting.
%%
%% It is the order of xorshift_term_order. The VM's own comparison is far faster, and so is used first. Its
%% result is kept unless the keys are of the few kinds for which the two orders can differ.
-module(xorshift_order).
-include("../xorshift.hrl").
?MODULEDOC(false).

-compile({inline, [key/2, view/3, is_portable/2, at_rank/4, has_portable_rank/2]}).
-export([sorted/2, at/3]).

-type view() :: keys | pairs.
%% The result of a selection. The list holds all keys that compare equal to the sought key, such as 1 and 1.0,
%% and the integer is the rank of the sought key among them. Usually the list has only one key.
-type selected() :: {non_neg_integer(), nonempty_list()}.

%% Atoms, numbers and binaries are the commonest keys. They contain no map, so every runtime orders them
%% alike, and there is no need to ask xorshift_term_order.
-define(IS_SIMPLE(Key), (is_atom(Key) orelse is_number(Key) orelse is_binary(Key))).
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
at([Rank], Map, View) ->
    [at_rank(Rank, maps:keys(Map), Map, View)];
at(Ranks, Map, View) when length(Ranks) =< ?MOST_SELECTIONS ->
    Keys = maps:keys(Map),
    [at_rank(Rank, Keys, Map, View) || Rank <- Ranks];
at(Ranks, Map, View) ->
    Sorted = array:from_list(sorted(Map, View)),
    [array:get(Rank, Sorted) || Rank <- Ranks].

%% A small map often lists its keys in order already, and then needs no selection.
-spec at_rank(non_neg_integer(), nonempty_list(), map(), view()) -> term().
at_rank(Rank, Keys, Map, View) ->
    case are_rising(Keys) of
        true ->
            Key = lists:nth(Rank + 1, Keys),
            case has_portable_rank(Key, Keys) of
                true -> view(Key, Map, View);
                false -> break_tie(select_by_sort_keys(Rank, Keys), Map, View)
            end;
        false ->
            {_, [Key | _]} = Selected = narrow_and_select(Rank, Keys, map_size(Map)),
            case has_portable_rank(Key, Keys) of
                true -> break_tie(Selected, Map, View);
                false -> break_tie(select_by_sort_keys(Rank, Keys), Map, View)
            end
    end.

%% Whether the keys rise strictly in the VM's own order. The VM calls a function to compare two tuples,
%% so the first clause compares keys like {X, Y} by their elements, which is faster.
-spec are_rising(list()) -> boolean().
are_rising([{A, X} | [{B, Y} | _] = Rest]) when A < B; A == B, X < Y -> are_rising(Rest);
are_rising([A | [B | _] = Rest]) -> A < B andalso are_rising(Rest);
are_rising(_) -> true.

%% Whether Key, which was selected with the VM's own comparison, has the same rank on every runtime. It is
%% enough that every runtime compares Key with each other key in the same way. The order of those other keys
%% among themselves does not affect its rank.
-spec has_portable_rank(term(), list()) -> boolean().
has_portable_rank(Key, _) when ?IS_SIMPLE(Key) ->
    true;
has_portable_rank(Key, Keys) ->
    xorshift_term_order:is_portable(Key) orelse
        lists:all(fun(Other) -> Other == Key orelse xorshift_term_order:is_portable(Key, Other) end, Keys).

%% Picks the sought item from among keys that compare equal, such as 1 and 1.0. This is the only case in which
%% the values of a map affect the order of its pairs.
-spec break_tie(selected(), map(), view()) -> term().
break_tie({_, [Key]}, Map, View) ->
    view(Key, Map, View);
break_tie({Rank, Equal}, Map, View) ->
    lists:nth(Rank + 1, xorshift_term_order:sort([view(Key, Map, View) || Key <- Equal])).

-spec select_by_sort_keys(non_neg_integer(), nonempty_list()) -> selected().
select_by_sort_keys(Rank, Keys) ->
    SortKeys = xorshift_term_order:sort_keys(Keys),
    {Among, [Found | _]} = select(Rank, SortKeys, length(Keys)),
    {Among, [Key || {SortKey, Key} <- lists:zip(SortKeys, Keys), SortKey == Found]}.

%% If a large map's keys are tuples or structs of integers, the native code first rules out most of them, and
%% the selection runs on the rest.
-spec narrow_and_select(non_neg_integer(), nonempty_list(), pos_integer()) -> selected().
narrow_and_select(Rank, Keys, Size) ->
    case Size > ?MOST_UNSAMPLED andalso xorshift_nif:narrow(Rank, Keys) of
        {Narrowed, Fewer} -> select(Narrowed, Fewer, length(Fewer));
        _ -> select(Rank, Keys, Size)
    end.

%% Floyd and Rivest's selection: two keys from a sample very likely enclose the one that is sought.
%% A large map lists its keys by their hashes, so the first few are a fair sample.
-spec select(non_neg_integer(), nonempty_list(), pos_integer()) -> selected().
select(Rank, Keys, Size) when Size > ?MOST_UNSAMPLED ->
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
        {_, Size} -> with_equals(lists:nth(Rank + 1, lists:sort(Keys)), Rank, Keys);
        {Low, _} when Rank < Low -> select(Rank, Below, Low);
        {Low, Middle} when Rank < Low + Middle -> select(Rank - Low, Within, Middle);
        {Low, Middle} -> select(Rank - Low - Middle, Above, Size - Low - Middle)
    end;
select(Rank, Keys, _) ->
    with_equals(among_few(Rank, Keys), Rank, Keys).

%% From OTP 26, even a small map does not list its atom keys in sorted order. The VM is slow to compare atoms,
%% so the native code is asked to select among them. It returns [] if it can't.
-spec among_few(non_neg_integer(), nonempty_list()) -> term().
among_few(Rank, [First | _] = Keys) when is_atom(First) ->
    case xorshift_nif:atom_of_rank(Rank, Keys) of
        [] -> quickselect(Rank, Keys);
        Atom -> Atom
    end;
among_few(Rank, Keys) ->
    quickselect(Rank, Keys).

-spec with_equals(term(), non_neg_integer(), nonempty_list()) -> selected().
with_equals(Key, Rank, Keys) ->
    case is_atom(Key) orelse is_binary(Key) orelse [K || K <- Keys, K == Key] of
        [_, _ | _] = Equal -> {Rank - length([K || K <- Keys, K < Key]), Equal};
        _ -> {0, [Key]}
    end.

%% Hoare's selection. If several keys compare equal to the sought one, it may return any of them.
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

%% These two split keys into those below Lo, those from Lo to Hi, and those above Hi. They differ only in
%% which comparison they make first. That should be the one which places most keys, so that those need no
%% second comparison.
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

-spec sort(list(), view()) -> list().
sort(Items, View) ->
    %% Pairs are sorted by key alone, because the VM compares two atoms far faster than two tuples that start
    %% with them.
    Sorted = case View of keys -> lists:sort(Items); pairs -> lists:keysort(1, Items) end,
    case is_ascending(Sorted, View) of
        true -> Sorted;
        false -> xorshift_term_order:sort(Items, fun(Item) -> key(Item, View) end)
    end.

%% Whether the keys are in strictly ascending order, both here and on any other runtime.
-spec is_ascending(list(), view()) -> boolean().
is_ascending([A | [B | _] = Rest], View) ->
    key(A, View) < key(B, View) andalso is_portable(key(A, View), key(B, View)) andalso is_ascending(Rest, View);
is_ascending(_, _) ->
    true.

-spec key(term(), view()) -> term().
key(Key, keys) -> Key;
key({Key, _}, pairs) -> Key.

-spec is_portable(term(), term()) -> boolean().
is_portable(A, B) -> ?IS_SIMPLE(A) orelse xorshift_term_order:is_portable(A, B).
