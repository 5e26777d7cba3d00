%% Samples without replacement, and shuffles, from a handle or from a state of any algorithm. Errors are
%% raised as faults (see xorshift_error).
-module(xorshift_sample).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([take/3, shuffle/2, rand_shuffle/2]).

-import(xorshift_collection, [classify/1, count/1, to_list/1, weights/1]).

-type source() :: xorshift_state:source().
-type drawn() :: xorshift_state:drawn(list()).

-spec take(source(), term(), term()) -> drawn().
take(Source, From, Count) ->
    case classify(From) of
        {list, List} -> ?ON_SOURCE(Source, take(Source, List, Count));
        {integer, _, _, _} = Range -> ?ON_SOURCE(Source, take(Source, Range, Count));
        Weights when element(1, Weights) =:= weighted -> ?ON_SOURCE(Source, take(Source, weights(Weights), Count));
        Collection -> take_positions(Source, Collection, count(Collection), Count)
    end.

-spec take_positions(source(), xorshift_collection:t(), non_neg_integer(), term()) -> drawn().
take_positions(Source, _, 0, Count) ->
    take(Source, [], Count);
take_positions(Source, Collection, Size, Count) ->
    xorshift_collection:check_memory(if is_integer(Count) -> min(Count, Size); true -> Count end, Collection),
    xorshift_collection:fetch(take(Source, {integer, 0, Size - 1}, Count), Collection).

%% A range is passed on as it is, because the native code can expand it in less memory than a list would take.
-spec shuffle(source(), term()) -> drawn().
shuffle(Source, From) ->
    Items = case classify(From) of {integer, _, _, _} = Range -> Range; Other -> to_list(Other) end,
    ?ON_SOURCE(Source, shuffle(Source, Items)).

-spec rand_shuffle(source(), term()) -> drawn().
rand_shuffle(Source, From) ->
    Items = to_list(classify(From)),
    ?ON_SOURCE(Source, rand_shuffle(Source, Items)).
