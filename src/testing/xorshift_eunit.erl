-module(xorshift_eunit).
-include("../xorshift.hrl").
?MODULEDOC("
A parse transform that makes EUnit's tests replay from one seed.

For a whole project, put `{eunit_compile_opts, [{parse_transform, xorshift_eunit}]}` in `rebar.config`. For one
module, write `-compile({parse_transform, xorshift_eunit}).`

Each test has a replay of its own, and a fixture has one from its setup to its cleanup. The scope is `tree` under
`inparallel`, and `node` anywhere else. The numbers depend on `xorshift_test:seed/0`, the module, the test
function, and the test's place among those that the function returns.

The attribute `-xorshift_replay(Scope).` sets another scope for a module, and `-xorshift_replay({Function, Scope}).`
sets it for one test function. The scope is `auto`, `tree`, `node`, or `false` to turn replay off.
The page [Tests](tests.md) says what replays and what doesn't.
").

-export([parse_transform/2, format_error/1]).

%% A module may get this transform twice, from its project and from its own attribute. Each test is then
%% wrapped twice. The inner wrapper sees that the replay has already started, and just runs the body.
?DOC(false).
-spec parse_transform([erl_parse:abstract_form()], list()) -> [erl_parse:abstract_form() | erl_parse:form_info()].
parse_transform(Forms, _Options) ->
    Functions = [{Name, Arity} || {function, _, Name, Arity, _} <- Forms],
    Tests = [Name || {Name, 0} <- Functions, kind(Name, 0) =/= none],
    case [Name || {attribute, _, module, Name} <- Forms] of
        [Module] ->
            NeedsWrapper = Tests =/= [] andalso not lists:member({eunit_wrapper_, 1}, Functions),
            Whole = if NeedsWrapper -> with_wrapper(Tests, Forms); true -> Forms end,
            lists:flatmap(fun(Form) -> form(Form, Module, Tests) end, Whole);
        _ ->
            Forms
    end.

?DOC(false).
-spec format_error(term()) -> io_lib:chars().
format_error(Setting) ->
    Expected = "auto, tree, node or false, or else {Function, Scope} with a test function of this module",
    io_lib:format("expected -xorshift_replay to be ~s, got: ~tp", [Expected, Setting]).

-spec kind(atom(), arity()) -> test | generator | wrapper | none.
kind(eunit_wrapper_, 1) ->
    wrapper;
kind(Name, Arity) ->
    case {Arity, lists:reverse(atom_to_list(Name))} of
        {0, "tset_" ++ _} -> test;
        {0, "_tset_" ++ _} -> generator;
        _ -> none
    end.

-spec form(erl_parse:abstract_form(), module(), [atom()]) -> [erl_parse:abstract_form() | erl_parse:form_info()].
form({function, Anno, Name, Arity, Clauses} = Form, Module, _) ->
    case kind(Name, Arity) of
        none -> [Form];
        Kind -> [{function, Anno, Name, Arity, [clause(Clause, [Kind, Module, Name]) || Clause <- Clauses]}]
    end;
form({attribute, Anno, xorshift_replay, Setting} = Form, _, Tests) ->
    case Setting of
        {Name, Scope} when ?IS_SCOPE(Scope) -> [Form | [error_form(Anno, Setting) || not lists:member(Name, Tests)]];
        Scope when ?IS_SCOPE(Scope) -> [Form];
        _ -> [error_form(Anno, Setting)]
    end;
form(Form, _, _) ->
    [Form].

-spec error_form(erl_anno:anno(), term()) -> erl_parse:form_info().
error_form(Anno, Setting) -> {error, {erl_anno:location(Anno), ?MODULE, Setting}}.

%% Rewrites a clause of a test function so that it first calls xorshift_eunit_run. That module starts a replay
%% and calls the function again, and this time the body runs. So the body stays where it is, and stack traces
%% and the names of its funs stay as they were.
-spec clause(erl_parse:abstract_clause(), [atom()]) -> erl_parse:abstract_clause().
clause({clause, Anno, Patterns, Guards, Body}, Place) ->
    A = erl_anno:set_generated(true, Anno),
    Variables = [{var, A, 'Tests@xorshift'} || _ <- Patterns],
    List = lists:foldr(fun(Head, Tail) -> {cons, A, Head, Tail} end, {nil, A}, Variables),
    Args = [{atom, A, Atom} || Atom <- Place] ++ [List],
    Call = fun(Function) -> {call, A, {remote, A, {atom, A, xorshift_eunit_run}, {atom, A, Function}}, Args} end,
    Branches = [{clause, A, [{atom, A, true}], [], Body}, {clause, A, [{atom, A, false}], [], [Call(run)]}],
    Named = [{match, A, Variable, Pattern} || {Variable, Pattern} <- lists:zip(Variables, Patterns)],
    {clause, Anno, Named, Guards, [{'case', A, Call(is_inside), Branches}]}.

%% EUnit passes a module's tests through its eunit_wrapper_/1 before any time limit runs. That is the best
%% moment to load the changed `rand', which the rewritten wrapper does. So a module that has no such function
%% is given one that returns its argument.
%%
%% If the tests are not exported yet, EUnit's own transform is still to come. That one exports the wrapper
%% too, and a second export would draw a warning.
-spec with_wrapper([atom()], [erl_parse:abstract_form()]) -> [erl_parse:abstract_form()].
with_wrapper(Names, Forms) ->
    Exported = [Name || {attribute, _, export, Functions} <- Forms, {Name, 0} <- Functions],
    Export = [{eunit_wrapper_, 1} || Names -- Exported =:= []],
    A = erl_anno:new(0),
    {Tests, Any} = {{var, A, 'Tests'}, {type, A, term, []}},
    Insert = fun
        ({attribute, _, module, _} = Form) ->
            MayBeUnused = {attribute, A, compile, {nowarn_unused_function, [{eunit_wrapper_, 1}]}},
            [Form, {attribute, A, export, Export}, MayBeUnused];
        ({eof, _} = Form) ->
            Spec = {attribute, A, spec, {{eunit_wrapper_, 1}, [{type, A, 'fun', [{type, A, product, [Any]}, Any]}]}},
            [Spec, {function, A, eunit_wrapper_, 1, [{clause, A, [Tests], [], [Tests]}]}, Form];
        (Form) ->
            [Form]
    end,
    lists:flatmap(Insert, Forms ++ [{eof, 0} || not lists:keymember(eof, 1, Forms)]).
