%% Handles the parameters of a distribution that are packed in a binary, or that have a value for each draw.
%% It converts them to the form that the native code reads, and divides them among the chunks of a bulk draw.
-module(xorshift_params).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([for_nif/1, has_each/1, split/3, singles/2, list_length/1]).

%% Converts Nx's names of packed types to ours, and tags long binaries (see xorshift_slice). The distribution
%% need not be valid, since the native code checks it afterwards.
-spec for_nif(tuple()) -> tuple().
for_nif(Dist) -> for_nif(tuple_size(Dist), Dist).

%% Most parameters are numbers, and the distribution is then returned without a copy.
-spec for_nif(non_neg_integer(), tuple()) -> tuple().
for_nif(Index, Dist) when Index < 2 ->
    Dist;
for_nif(Index, Dist) when not is_tuple(element(Index, Dist)) ->
    for_nif(Index - 1, Dist);
for_nif(Index, Dist) when element(1, element(Index, Dist)) =:= each; element(1, element(Index, Dist)) =:= packed ->
    list_to_tuple([param_for_nif(Field) || Field <- tuple_to_list(Dist)]);
for_nif(Index, Dist) ->
    for_nif(Index - 1, Dist).

-spec param_for_nif(term()) -> term().
param_for_nif({each, [First | _] = Rows} = Each) when not is_number(First), length(Rows) > 0 ->
    case lists:keymember(packed, 1, Rows) of
        true -> {each, [packed_for_nif(Row) || Row <- Rows]};
        false -> Each
    end;
param_for_nif(Param) ->
    packed_for_nif(Param).

-spec packed_for_nif(term()) -> term().
packed_for_nif({Tag, Type, Binary}) when Tag =:= each; Tag =:= packed ->
    {Tag, xorshift_packed:type(Type), xorshift_slice:tag(Binary)};
packed_for_nif(Other) ->
    Other.

%% Whether a distribution, in its form for the native code, has a parameter with `each'. Choices and weights
%% are left out, because their tuple of items may happen to start with that atom.
-spec has_each(term()) -> boolean().
has_each(Dist) when element(1, Dist) =/= choice, element(1, Dist) =/= weighted ->
    lists:keymember(each, 1, tuple_to_list(Dist));
has_each(_) ->
    false.

%% Splits a distribution for Total draws into one for the first Count draws and one for the rest. The native
%% code has checked Dist.
-spec split(non_neg_integer(), pos_integer(), term()) -> {term(), term()}.
split(Count, Total, Dist) ->
    case has_each(Dist) of
        true ->
            {First, Rest} = lists:unzip([split_param(Count, Total, Field) || Field <- tuple_to_list(Dist)]),
            {list_to_tuple(First), list_to_tuple(Rest)};
        false ->
            {Dist, Dist}
    end.

-spec split_param(non_neg_integer(), pos_integer(), term()) -> {term(), term()}.
split_param(Count, _, {each, List}) ->
    {First, Rest} = lists:split(Count, List),
    {{each, First}, {each, Rest}};
split_param(Count, Total, {each, Type, Packed}) ->
    Binary = xorshift_slice:untag(Packed),
    {First, Rest} = split_binary(Binary, byte_size(Binary) div Total * Count),
    {{each, Type, xorshift_slice:tag(First)}, {each, Type, Rest}};
split_param(_, _, Field) ->
    {Field, Field}.

%% Splits a distribution with `each' into Count distributions, one for each draw. Every parameter must be a
%% single number, and not a list.
-spec singles(tuple(), non_neg_integer()) -> [tuple()].
singles(_, 0) ->
    [];
singles(Dist, Count) ->
    {First, Rest} = split(1, Count, Dist),
    [list_to_tuple([only_value(Field) || Field <- tuple_to_list(First)]) | singles(Rest, Count - 1)].

-spec only_value(term()) -> term().
only_value({each, [Value]}) -> Value;
only_value({each, Type, Binary}) -> xorshift_packed:at(0, Type, Binary);
only_value(Field) -> Field.

%% The number of entries in a checked parameter that is a list. With `each', the result is the length of the
%% first draw's list, or the number of entries for all the draws if they are packed in one binary.
-spec list_length(term()) -> non_neg_integer().
list_length({each, [First | _]}) -> list_length(First);
list_length({_, Type, Packed}) -> xorshift_packed:count(Type, xorshift_slice:untag(Packed));
list_length(List) -> length(List).
