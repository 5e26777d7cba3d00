%% Prints a term for an error message. A large term is shortened first, so that printing is quick.
-module(xorshift_print).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([abridged/2]).

%% A term with fewer subterms than this is printed whole.
-define(WHOLE, 200).
%% A larger term is cut to PARTS subterms, with at most ELEMENTS elements in each list, tuple or
%% map. The printed text is cut to BYTES bytes.
-define(PARTS, 64).
-define(ELEMENTS, 16).
-define(BYTES, 1500).

%% Print is the function that prints a term in the reader's language, Erlang or Elixir.
-spec abridged(term(), fun((term()) -> unicode:chardata())) -> unicode:chardata().
abridged(Term, Print) ->
    Kept =
        case cut(Term, ?WHOLE, ?WHOLE) of
            {Whole, Left} when Left > 0 -> Whole;
            _ -> element(1, cut(Term, ?PARTS, ?ELEMENTS))
        end,
    Text = Print(Kept),
    %% A shortened or damaged struct may crash its `Inspect' implementation. It is then printed as a
    %% map.
    case string:find(Text, "Inspect.Error") of
        nomatch -> shortened(Text);
        _ -> shortened(Print(without_structs(Kept)))
    end.

-spec shortened(unicode:chardata()) -> unicode:chardata().
shortened(Text) ->
    case unicode:characters_to_binary(Text) of
        <<Start:?BYTES/binary, _, _/binary>> ->
            [case unicode:characters_to_list(Start) of {_, Valid, _} -> Valid; Valid -> Valid end, "..."];
        Short ->
            Short
    end.

%% Returns the term cut to about Budget subterms, and what is left of Budget.
-spec cut(term(), integer(), pos_integer()) -> {term(), integer()}.
cut(Integer, Budget, _) when is_integer(Integer), Integer > 1 bsl 600 orelse Integer < -(1 bsl 600) ->
    %% Printing it would take minutes.
    {'a huge integer', Budget - 1};
cut(<<Start:80/binary, _, _/bits>>, Budget, _) ->
    {<<Start/binary, "...">>, Budget - 1};
cut(List, Budget, Most) when is_list(List) ->
    cut_list(List, Budget - 1, Most, Most);
cut(Tuple, Budget, Most) when is_tuple(Tuple) ->
    {Kept, Left} = cut([element(I, Tuple) || I <- lists:seq(1, min(tuple_size(Tuple), Most + 1))], Budget, Most),
    {list_to_tuple(Kept), Left};
cut(Map, Budget, Most) when is_map(Map) ->
    Pairs = first_pairs(maps:next(maps:iterator(Map)), Most),
    Kind = [{'__struct__', Name} || #{'__struct__' := Name} <- [Map], is_atom(Name)],
    {Kept, Left} = cut_pairs(Pairs, Budget - 1, Most, maps:from_list(Kind)),
    {if map_size(Kept) < map_size(Map) -> Kept#{'...' => []}; true -> Kept end, Left};
cut(Term, Budget, _) ->
    {Term, Budget - 1}.

-spec cut_list(term(), integer(), non_neg_integer(), pos_integer()) -> {term(), integer()}.
cut_list([], Budget, _, _) ->
    {[], Budget};
cut_list([_ | _], Budget, Elements, _) when Budget =< 0; Elements =:= 0 ->
    {['...'], Budget};
cut_list([Head | Tail], Budget, Elements, Most) ->
    {KeptHead, Left} = cut(Head, Budget, Most),
    {KeptTail, Rest} = cut_list(Tail, Left, Elements - 1, Most),
    {[KeptHead | KeptTail], Rest};
cut_list(Improper, Budget, _, Most) ->
    cut(Improper, Budget, Most).

-spec first_pairs(term(), non_neg_integer()) -> [{term(), term()}].
first_pairs({Key, Value, Next}, Count) when Count > 0 -> [{Key, Value} | first_pairs(maps:next(Next), Count - 1)];
first_pairs(_, _) -> [].

-spec cut_pairs([{term(), term()}], integer(), pos_integer(), map()) -> {map(), integer()}.
cut_pairs([{Key, Value} | Pairs], Budget, Most, Kept) when Budget > 0 ->
    {KeptKey, Left} = cut(Key, Budget, Most),
    {KeptValue, Rest} = cut(Value, Left, Most),
    cut_pairs(Pairs, Rest, Most, Kept#{KeptKey => KeptValue});
cut_pairs(_, Budget, _, Kept) ->
    {Kept, Budget}.

-spec without_structs(term()) -> term().
without_structs([Head | Tail]) ->
    [without_structs(Head) | without_structs(Tail)];
without_structs(Tuple) when is_tuple(Tuple) ->
    list_to_tuple(without_structs(tuple_to_list(Tuple)));
without_structs(Map) when is_map(Map) ->
    maps:from_list(without_structs(maps:to_list(Map)));
without_structs('__struct__') ->
    struct;
without_structs(Term) ->
    Term.
