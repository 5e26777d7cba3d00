%% OTP 25's order of terms, computed in the same way on every runtime.
%%
%% The VM's own comparison falls short in two ways. It holds 1 and 1.0 equal. And from OTP 26, when it
%% compares two maps that are inside the keys of other maps, as the dates in two sets are, the result
%% depends on the order in which their atoms were created.
-module(xorshift_term_order).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([is_portable/1, is_portable/2, sort/1]).

%% How numbers compare: by value; as in the keys of a map, with every integer before every float; or
%% in that way and also with -0.0 before 0.0, which are different keys from OTP 27.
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
    is_portable(tuple_to_list(A), tuple_to_list(B));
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

-spec has_map_in_key(term(), InKey :: boolean()) -> boolean().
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
sort(Terms) -> sort(Terms, [by_value, as_keys, with_sign]).

-spec sort(list(), [numbers()]) -> list().
sort([_, _ | _] = Terms, [Numbers | TieBreakers]) ->
    break_ties(lists:keysort(1, [{sort_key(Term, Numbers), Term} || Term <- Terms]), TieBreakers);
sort(Terms, _) ->
    Terms.

-spec break_ties([{term(), term()}], [numbers()]) -> list().
break_ties([{Key, _} | _] = Sorted, TieBreakers) ->
    {Tied, Rest} = lists:splitwith(fun({Other, _}) -> Other == Key end, Sorted),
    sort([Term || {_, Term} <- Tied], TieBreakers) ++ break_ties(Rest, TieBreakers);
break_ties([], _) ->
    [].

%% A term without maps that stands where Term does in the order. Maps compare by size, then by their
%% sorted keys, and then by their values. The types that come between integers and lists become pairs,
%% whose first element keeps those types in order.
-spec sort_key(term(), numbers()) -> term().
sort_key([Head | Tail], Numbers) ->
    [sort_key(Head, Numbers) | sort_key(Tail, Numbers)];
sort_key(Term, Numbers) when is_integer(Term); is_bitstring(Term); Term =:= []; is_float(Term), Numbers =:= by_value ->
    Term;
sort_key(Float, as_keys) when is_float(Float) ->
    {0, Float};
sort_key(Float, with_sign) when is_float(Float) ->
    <<Sign:1, _:63>> = <<Float/float>>,
    {0, {Float, -Sign}};
sort_key(Tuple, Numbers) when is_tuple(Tuple) ->
    {2, {tuple_size(Tuple), sort_key(tuple_to_list(Tuple), Numbers)}};
sort_key(Map, Numbers) when is_map(Map) ->
    InKeys = if Numbers =:= by_value -> as_keys; true -> Numbers end,
    Pairs = lists:sort([{sort_key(Key, InKeys), sort_key(Value, Numbers)} || {Key, Value} <- maps:to_list(Map)]),
    {3, {map_size(Map), lists:unzip(Pairs)}};
sort_key(AtomOrIdentifier, _) ->
    {1, AtomOrIdentifier}.
