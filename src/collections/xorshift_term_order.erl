%% OTP 25's order of terms, computed in the same way on every runtime.
%%
%% The VM's own comparison falls short in two ways. It treats 1 and 1.0 as equal. And from OTP 26, when it
%% compares two maps that are inside the keys of other maps, as the dates in two sets are, the result depends
%% on the order in which their atoms were created.
-module(xorshift_term_order).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([is_portable/1, is_portable/2, sort/1, sort/2, sort_keys/1]).

%% The three ways to compare numbers. With `by_value', 1 and 1.0 are equal. With `as_keys', every integer
%% comes before every float, as in the keys of a map. `with_sign' is like `as_keys', but also puts -0.0 before
%% 0.0, since those are different keys from OTP 27.
-type numbers() :: by_value | as_keys | with_sign.

%% Whether every runtime compares this term with any other in the same way. That is so unless it has a
%% map inside the key of a map.
-spec is_portable(term()) -> boolean().
is_portable(Term) -> not has_map_in_key(Term, false).

%% Whether every runtime compares these two terms in the same way. It skips the parts that are equal,
%% and those after the first difference in a list or a tuple.
-spec is_portable(term(), term()) -> boolean().
is_portable([A | As], [B | Bs]) when A == B ->
    is_portable(As, Bs);
is_portable([A | _], [B | _]) ->
    is_portable(A, B);
is_portable(A, B) when tuple_size(A) =:= tuple_size(B) ->
    is_portable_from(1, A, B);
is_portable(A, B) when map_size(A) =:= map_size(B) ->
    %% Any value may be the one that decides, since the VM lists the keys in an order of its own.
    IsPortableAt = fun({Key, Value}) ->
        case B of
            #{Key := Other} when Other /= Value -> is_portable(Value, Other);
            #{} -> true
        end
    end,
    not has_map_in_key(maps:keys(A), true) andalso lists:all(IsPortableAt, maps:to_list(A));
is_portable(_, _) ->
    true.

-spec is_portable_from(pos_integer(), tuple(), tuple()) -> boolean().
is_portable_from(I, A, B) when I < tuple_size(A), element(I, A) == element(I, B) -> is_portable_from(I + 1, A, B);
is_portable_from(I, A, B) -> I > tuple_size(A) orelse is_portable(element(I, A), element(I, B)).

-spec has_map_in_key(term(), InKey :: boolean()) -> boolean().
has_map_in_key([Head | Tail], InKey) when is_atom(Head); is_integer(Head) ->
    has_map_in_key(Tail, InKey);
has_map_in_key([Head | Tail], InKey) ->
    has_map_in_key(Head, InKey) orelse has_map_in_key(Tail, InKey);
has_map_in_key(Tuple, InKey) when is_tuple(Tuple) ->
    has_map_in_key(tuple_to_list(Tuple), InKey);
has_map_in_key(Map, InKey) when is_map(Map) ->
    InKey orelse has_map_in_key(maps:keys(Map), true) orelse has_map_in_key(maps:values(Map), false);
has_map_in_key(_, _) ->
    false.

%% Sorts any terms. Among those that are equal by value, such as 1 and 1.0, the integer comes first.
-spec sort(list()) -> list().
sort(Terms) -> sort_in_turn(Terms, [by_value, as_keys, with_sign]).

%% Sorts as sort/1 does, but is faster for large terms. Start must return the part of a term that is compared
%% first, such as the key of a pair. The rest of a term is read only if that part is equal in another term.
-spec sort(list(), fun((term()) -> term())) -> list().
sort(Terms, Start) ->
    Keyed = lists:zip(sort_keys(lists:map(Start, Terms)), Terms),
    break_ties(lists:keysort(1, Keyed), [by_value, as_keys, with_sign]).

-spec sort_in_turn(list(), [numbers()]) -> list().
sort_in_turn([_, _ | _] = Terms, [Numbers | TieBreakers]) ->
    break_ties(lists:keysort(1, [{sort_key(Term, Numbers), Term} || Term <- Terms]), TieBreakers);
sort_in_turn(Terms, _) ->
    Terms.

-spec break_ties([{term(), term()}], [numbers()]) -> list().
break_ties([{Key, _} | _] = Sorted, TieBreakers) ->
    {Tied, Rest} = lists:splitwith(fun({Other, _}) -> Other == Key end, Sorted),
    sort_in_turn([Term || {_, Term} <- Tied], TieBreakers) ++ break_ties(Rest, TieBreakers);
break_ties([], _) ->
    [].

%% Returns a sort key for each term. On every runtime, the VM's own comparison puts the sort keys of one list
%% in the order of their terms. Terms that are equal by value, such as 1 and 1.0, get equal sort keys.
%%
%% Taking apart the keys of a map, such as the dates in a set, is most of the work. That is needless if all
%% those keys pass is_plain/1. So the first attempt leaves them whole, and gives up if it meets one that does
%% not pass.
-spec sort_keys(list()) -> list().
sort_keys(Terms) ->
    try
        [sort_key(Term, plain_keys) || Term <- Terms]
    catch
        throw:not_plain -> [sort_key(Term, by_value) || Term <- Terms]
    end.

%% Whether a term is portable and has no float. For such terms, the VM's `<' agrees with the order that OTP 25
%% uses for the keys of a map.
-spec is_plain(term()) -> boolean().
is_plain([Head | Tail]) when is_atom(Head); is_integer(Head) -> is_plain(Tail);
is_plain([Head | Tail]) -> is_plain(Head) andalso is_plain(Tail);
is_plain(Tuple) when is_tuple(Tuple) -> is_plain(tuple_to_list(Tuple));
is_plain(Map) when is_map(Map) -> not has_map_in_key(maps:keys(Map), true) andalso is_plain(maps:values(Map));
is_plain(Other) -> not is_float(Other).

%% Returns the sort key of a term, which takes the term's place in the order. Its maps are replaced by tuples.
%% Maps compare by size, then by their sorted keys, and then by their values. The types that come between
%% integers and lists become pairs, whose first element keeps those types in order.
-spec sort_key(term(), numbers() | plain_keys) -> term().
sort_key([Head | Tail], Numbers) ->
    [sort_key(Head, Numbers) | sort_key(Tail, Numbers)];
sort_key(Term, _) when is_integer(Term); is_bitstring(Term); Term =:= [] ->
    Term;
sort_key(Float, Numbers) when is_float(Float), Numbers =:= by_value orelse Numbers =:= plain_keys ->
    Float;
sort_key(Float, as_keys) when is_float(Float) ->
    {0, Float};
sort_key(Float, with_sign) when is_float(Float) ->
    <<Sign:1, _:63>> = <<Float/float>>,
    {0, {Float, -Sign}};
sort_key(Tuple, Numbers) when is_tuple(Tuple) ->
    {2, {tuple_size(Tuple), sort_key(tuple_to_list(Tuple), Numbers)}};
sort_key(Map, plain_keys) when is_map(Map) ->
    {Keys, Values} = lists:unzip(lists:keysort(1, maps:to_list(Map))),
    is_plain(Keys) orelse throw(not_plain),
    {3, {map_size(Map), {Keys, sort_key(Values, plain_keys)}}};
sort_key(Map, Numbers) when is_map(Map) ->
    InKeys = if Numbers =:= by_value -> as_keys; true -> Numbers end,
    Pairs = lists:sort([{sort_key(Key, InKeys), sort_key(Value, Numbers)} || {Key, Value} <- maps:to_list(Map)]),
    {3, {map_size(Map), lists:unzip(Pairs)}};
sort_key(AtomOrIdentifier, _) ->
    {1, AtomOrIdentifier}.
