%% Errors that say what was expected and what was given, in the Erlang shell and in Elixir alike.
%%
%% Inner code, native code included, raises a fault(). The public function turns that into an
%% ordinary reason such as `badarg' (see ?CHECKED), and the text travels as `error_info'.
-module(xorshift_error).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([expected/2, bad_state/1, from_rand/3, info/4, format_error/2]).
-export_type([fault/0]).

-type fault() :: {xorshift, Reason :: atom(), unicode:chardata(), Got :: [] | [term()]}.

-spec expected(unicode:chardata(), term()) -> no_return().
expected(What, Got) ->
    erlang:error({xorshift, badarg, ["expected ", What], [Got]}).

-spec bad_state(term()) -> no_return().
bad_state(Got) ->
    expected("an undamaged state {Handler, AlgState}, as seed_s/2 returns", Got).

%% Raises the right error for an exception from `rand' or from a handler. `rand' does not validate a
%% state, and crashes somewhere inside on a damaged one, so such a crash is reported as a bad state.
%% Errors raised on purpose, by us or by another plug-in, pass through.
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

%% The shell and Elixir call this to explain an error that has our `error_info'. Elixir supplies its own
%% function for printing terms, which also shows that the message should use Elixir's syntax.
-spec format_error(term(), erlang:stacktrace()) -> #{general | reason => binary()}.
format_error(_Reason, Stack) ->
    case cause(Stack) of
        {ok, {xorshift, Reason, Text, Got}, Info} ->
            Print = maps:get(pretty_printer, Info, fun(T) -> io_lib:format("~0tp", [T]) end),
            Language = language(Print),
            Given = [[", got: ", xorshift_print:abridged(xorshift_spelling:as_given(Term, Language), Print)] || Term <- Got],
            <<General/binary>> = unicode:characters_to_binary([xorshift_spelling:spell(Text, Language) | Given]),
            case Reason of
                badarg -> #{general => General, reason => <<"bad argument">>};
                system_limit -> #{general => General, reason => <<"a limit has been reached">>};
                _ -> #{general => General}
            end;
        none ->
            #{}
    end.

-spec language(fun((term()) -> unicode:chardata())) -> erlang | elixir.
language(Print) ->
    case string:find(Print(atom), ":atom") of
        nomatch -> erlang;
        _ -> elixir
    end.

-spec cause(term()) -> {ok, fault(), map()} | none.
cause([{_, _, _, [_ | _] = Location} | _]) when length(Location) > 0 ->
    case lists:keyfind(error_info, 1, Location) of
        {_, #{module := ?MODULE, cause := {xorshift, _, _, _} = Fault} = Info} -> {ok, Fault, Info};
        _ -> none
    end;
cause(_) ->
    none.
