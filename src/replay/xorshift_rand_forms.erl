%% The changes that a replay needs in `rand', made to the forms in that module's debug information.
-module(xorshift_rand_forms).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([is_known/1, change/1]).

%% Two private functions get a new name, and a wrapper takes the old one.
%%
%% default_seed/0 is where `rand' takes all its entropy. While no replay runs, its wrapper calls nothing of
%% this library. To test that the wrapper works, xorshift_rand_hook leaves a seed in the process dictionary,
%% which the wrapper then returns.
%%
%% mk_alg/1 makes a state's handler, which holds funs of the version that made it. The wrapper hands out the
%% original's handler, so a state is the same term as before, and works on a node whose `rand' is unchanged.
%% Once the original module has been purged, its funs can't be called, and the wrapper hands out a handler of
%% its own instead. Such a dead fun is recognised by having no name.
-define(WRAPPERS, #{
    {default_seed, 0} =>
        "default_seed() ->"
        "    case erase(xorshift_rand_hook) of"
        "        undefined ->"
        "            case is_pid(whereis(xorshift_replay_server)) andalso xorshift_replay_client:replayed() of"
        "                false -> original_default_seed();"
        "                Seed -> Seed"
        "            end;"
        "        Given -> Given"
        "    end.",
    {mk_alg, 1} =>
        "mk_alg(Alg) ->"
        "    {Own, SeedFun} = original_mk_alg(Alg),"
        "    Original = maps:get(Alg, persistent_term:get(xorshift_rand_forms, #{}), Own),"
        "    {case is_dead(Original) of true -> Own; false -> Original end, SeedFun}."
}).

%% revive/3 is called when a function that takes a state has failed. If the funs in the state's handler are
%% dead, it returns the state with a new handler. Otherwise it raises the error again.
-define(ADDED, [
    "is_dead(#{next := Next}) -> is_function(Next) andalso erlang:fun_info(Next, name) =:= {name, []};"
    "is_dead(_) -> false.",
    "revive(State, Reason, Stack) ->"
    "    try"
    "        {#{type := Alg} = Handler, AlgState} = State,"
    "        true = is_dead(Handler),"
    "        {element(1, original_mk_alg(Alg)), AlgState}"
    "    catch error:_ -> erlang:raise(error, Reason, Stack)"
    "    end."
]).

%% These functions of `rand' read the process's state. Each gets the expression in ?NOTING put at its start,
%% which records that the running test has drawn.
-define(READERS, [{seed_get, 0}, {export_seed, 0}]).
-define(NOTING, "f() -> get(xorshift_has_drawn) =:= undefined orelse xorshift_replay_client:note_draw().").

%% Whether this version of `rand' has the private functions that change/1 relies on.
-spec is_known([erl_parse:abstract_form()]) -> boolean().
is_known(Forms) -> maps:keys(?WRAPPERS) -- [{Name, Arity} || {function, _, Name, Arity, _} <- Forms] =:= [].

%% The changed module has the attribute `xorshift_algorithms', which lists the algorithms of mk_alg/1.
-spec change([erl_parse:abstract_form()]) -> [erl_parse:abstract_form()].
change(Forms) ->
    Exports = lists:append([Functions || {attribute, _, export, Functions} <- Forms]),
    Algorithms = [Name || {function, _, mk_alg, 1, Clauses} <- Forms, {clause, _, [{atom, _, Name}], _, _} <- Clauses],
    Change = fun
        ({attribute, Anno, module, rand} = Form) -> [Form, {attribute, Anno, xorshift_algorithms, Algorithms}];
        ({function, _, _, _, _} = Form) -> function(Form, Exports);
        ({eof, _}) -> [];
        (Form) -> [Form]
    end,
    lists:flatmap(Change, Forms) ++ lists:map(fun parse/1, ?ADDED).

-spec function(erl_parse:abstract_form(), [{atom(), arity()}]) -> [erl_parse:abstract_form()].
function({function, Anno, Name, Arity, Clauses}, _) when is_map_key({Name, Arity}, ?WRAPPERS) ->
    Renamed = list_to_atom(lists:concat([original_, Name])),
    [parse(map_get({Name, Arity}, ?WRAPPERS)), {function, Anno, Renamed, Arity, Clauses}];
function({function, Anno, Name, Arity, Clauses}, Exports) ->
    TakesState = lists:member({Name, Arity}, Exports) andalso takes_state(Name, Arity),
    Change =
        case {lists:member({Name, Arity}, ?READERS), TakesState} of
            {true, _} -> fun noting_draw/1;
            {_, true} -> fun(Clause) -> reviving(Name, Clause) end;
            _ -> fun(Clause) -> Clause end
        end,
    [{function, Anno, Name, Arity, lists:map(Change, Clauses)}].

%% Whether an exported function draws from a state, which is then its last argument.
-spec takes_state(atom(), arity()) -> boolean().
takes_state(Name, _) when Name =:= seed_s; Name =:= export_seed_s -> false;
takes_state(Name, Arity) -> {Name, Arity} =:= {jump, 1} orelse lists:suffix("_s", atom_to_list(Name)).

-spec noting_draw(erl_parse:abstract_clause()) -> erl_parse:abstract_clause().
noting_draw({clause, Anno, Patterns, Guards, Body}) ->
    {function, _, _, _, [{clause, _, _, _, [Note]}]} = parse(?NOTING),
    {clause, Anno, Patterns, Guards, [Note | Body]}.

%% Makes a clause start again with a revived state if it fails. The function keeps its name and its
%% clauses, so its errors stay as they were.
-spec reviving(atom(), erl_parse:abstract_clause()) -> erl_parse:abstract_clause().
reviving(Name, {clause, A, Patterns, Guards, Body}) ->
    Args = [{var, A, list_to_atom(lists:concat(["Argument@", I]))} || I <- lists:seq(1, length(Patterns))],
    [Reason, Stack] = [{var, A, 'Reason@'}, {var, A, 'Stack@'}],
    Revived = {call, A, {atom, A, revive}, [lists:last(Args), Reason, Stack]},
    Again = {call, A, {atom, A, Name}, lists:droplast(Args) ++ [Revived]},
    Catch = {clause, A, [{tuple, A, [{atom, A, error}, Reason, Stack]}], [], [Again]},
    Named = [{match, A, Arg, Pattern} || {Arg, Pattern} <- lists:zip(Args, Patterns)],
    {clause, A, Named, Guards, [{'try', A, Body, [], [Catch], []}]}.

-spec parse(string()) -> erl_parse:abstract_form().
parse(Text) ->
    {ok, Tokens, _} = erl_scan:string(Text),
    {ok, Form} = erl_parse:parse_form(Tokens),
    Form.
