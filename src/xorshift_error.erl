%% Errors that say what was expected and what came, in the Erlang shell and in Elixir alike.
%%
%% Inner code, native code included, raises a fault(). The public function turns that into an
%% ordinary reason such as `badarg' (see ?CHECKED), and the text travels as `error_info'.
-module(xorshift_error).
-include("xorshift.hrl").
?MODULEDOC(false).

-export([expected/2, bad_state/1, from_rand/3, info/4, format_error/2]).
-export_type([fault/0]).

-type fault() :: {xorshift, Reason :: atom(), unicode:chardata(), Got :: [] | [term()]}.

-spec expected(string(), term()) -> no_return().
expected(What, Got) ->
    erlang:error({xorshift, badarg, ["expected ", What], [Got]}).

-spec bad_state(term()) -> no_return().
bad_state(Got) ->
    expected("an undamaged state {Handler, AlgState}, as seed_s/2 returns", Got).

%% `rand' does not check a state: it crashes somewhere inside. Errors raised on purpose, by us or by
%% another plug-in, pass through.
-spec from_rand(term(), erlang:stacktrace(), term()) -> no_return().
from_rand(Reason, Stack, State) ->
    Kind = if tuple_size(Reason) =:= 2 -> element(1, Reason); true -> Reason end,
    Crashes = [
        badarg, badarith, badarity, badfun, badkey, badmap, badmatch,
        case_clause, function_clause, if_clause, system_limit, undef
    ],
    case {cause(Stack), lists:member(Kind, Crashes)} of
        {{ok, Fault, _}, _} -> erlang:error(Fault);
        {none, true} -> bad_state(State);
        {none, false} -> erlang:error(Reason)
    end.

-spec info(fault(), module(), atom(), list()) -> [{error_info, #{module := ?MODULE, cause := fault()}}].
info({xorshift, Reason, Text, Got}, Module, Function, Args) ->
    Hinted = [Text, xorshift_hint:for_call(Module, Function, Args)],
    [{error_info, #{module => ?MODULE, cause => {xorshift, Reason, Hinted, Got}}}].

%% The callback of `error_info'. Elixir passes its own way to print a term.
-spec format_error(term(), erlang:stacktrace()) -> #{general | reason => binary()}.
format_error(_Reason, Stack) ->
    case cause(Stack) of
        {ok, {xorshift, Reason, Text, Got}, Info} ->
            Print = maps:get(pretty_printer, Info, fun(T) -> io_lib:format("~0tp", [T]) end),
            Came = [[", got: ", Print(abridged(Term, 4))] || Term <- Got],
            <<General/binary>> = unicode:characters_to_binary([Text | Came]),
            case Reason of
                badarg -> #{general => General, reason => <<"bad argument">>};
                system_limit -> #{general => General, reason => <<"a limit has been reached">>};
                _ -> #{general => General}
            end;
        none ->
            #{}
    end.

-spec cause(term()) -> {ok, fault(), map()} | none.
cause([{_, _, _, [_ | _] = Location} | _]) when length(Location) > 0 ->
    case lists:keyfind(error_info, 1, Location) of
        {_, #{module := ?MODULE, cause := {xorshift, _, _, _} = Fault} = Info} -> {ok, Fault, Info};
        _ -> none
    end;
cause(_) ->
    none.

%% Enough of a term to recognise it. Printing a huge integer alone would take minutes.
-spec abridged(term(), non_neg_integer()) -> term().
abridged(Integer, _) when is_integer(Integer), abs(Integer) > 1 bsl 600 ->
    'a huge integer';
abridged(<<Start:40/binary, _, _/bits>>, _) ->
    <<Start/binary, "...">>;
abridged(Term, 0) when is_list(Term), Term =/= []; is_tuple(Term); is_map(Term) ->
    '...';
abridged([_ | _] = List, Depth) ->
    abridged_list(List, 16, Depth - 1);
abridged(Tuple, Depth) when is_tuple(Tuple) ->
    Start = [element(I, Tuple) || I <- lists:seq(1, min(tuple_size(Tuple), 9))],
    list_to_tuple(abridged_list(Start, 8, Depth - 1));
abridged(Map, _) when map_size(Map) > 16 ->
    'a large map';
abridged(Map, Depth) when is_map(Map) ->
    maps:from_list([{abridged(K, 0), abridged(V, Depth - 1)} || {K, V} <- maps:to_list(Map)]);
abridged(Term, _) ->
    Term.

-spec abridged_list(term(), non_neg_integer(), non_neg_integer()) -> term().
abridged_list([_ | _], 0, _) -> ['...'];
abridged_list([H | T], Room, Depth) -> [abridged(H, Depth) | abridged_list(T, Room - 1, Depth)];
abridged_list(Tail, _, Depth) -> abridged(Tail, Depth).
