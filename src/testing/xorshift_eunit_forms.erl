%% Walks EUnit's representation of a set of tests, and wraps each function in it.
%% The result has the same titles, line numbers and groups, so EUnit reports on it in the same way.
%% Whatever EUnit would refuse is left as it is, for EUnit to refuse.
-module(xorshift_eunit_forms).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([wrap/3]).
-export_type([wrappers/1]).

%% The caller supplies a context, which this module only passes on. The function `step' returns the context
%% for a part of a set: an item of a list, the tests under `inparallel', or those of an exported function.
-type wrappers(Context) :: #{
    step := fun((pos_integer() | tail | inparallel | {test | generator, module(), atom()}, Context) -> Context),
    test := fun((fun(() -> term()), Context) -> term()),
    generator := fun((fun(() -> term()), Context) -> term()),
    fixture := fun(({setup, term(), function(), function(), function()}, Context) -> tuple())
}.

-spec wrap(term(), Context, wrappers(Context)) -> term().
wrap([First | _] = Path, _, _) when is_integer(First) ->
    Path;
wrap(Tests, C, W) when is_list(Tests) ->
    items(Tests, 1, C, W);
wrap({Title, Tests}, C, W) when is_list(Title); is_binary(Title) ->
    {Title, wrap(Tests, C, W)};
wrap(Titled, C, W) when tuple_size(Titled) > 2, is_list(element(1, Titled)) orelse is_binary(element(1, Titled)) ->
    wrap({element(1, Titled), erlang:delete_element(1, Titled)}, C, W);
wrap({inparallel, Tests}, C, #{step := Step} = W) ->
    {inparallel, wrap(Tests, Step(inparallel, C), W)};
wrap({inparallel, Most, Tests}, C, #{step := Step} = W) ->
    {inparallel, Most, wrap(Tests, Step(inparallel, C), W)};
wrap({Control, Tests}, C, W) when Control =:= inorder; Control =:= spawn ->
    {Control, wrap(Tests, C, W)};
wrap({Control, Setting, Tests}, C, W) when Control =:= timeout; Control =:= node ->
    {Control, Setting, wrap(Tests, C, W)};
wrap({node, Node, Args, Tests}, C, W) ->
    {node, Node, Args, wrap(Tests, C, W)};
wrap({with, Value, Funs} = Form, C, W) when length(Funs) >= 0 ->
    case lists:all(fun(Fun) -> is_function(Fun, 1) end, Funs) of
        true -> wrap([{erlang:fun_info_mfa(Fun), fun() -> Fun(Value) end} || Fun <- Funs], C, W);
        false -> Form
    end;
wrap({generator, Fun}, C, W) when is_function(Fun, 0) ->
    wrap({generator, Fun, erlang:fun_info_mfa(Fun)}, C, W);
wrap({generator, Fun, Place}, C, #{generator := Generate}) when is_function(Fun, 0) ->
    {generator, fun() -> Generate(Fun, C) end, Place};
wrap({generator, M, F} = Form, C, #{step := Step} = W) ->
    if_exported(M, F, Form, fun() -> wrap({generator, fun M:F/0}, Step(Form, C), W) end);
wrap(Fixture, C, W) when is_map_key(element(1, Fixture), #{setup => [], foreach => [], foreachx => []}) ->
    case fixture(with_defaults(tuple_to_list(Fixture)), C, W) of
        invalid -> Fixture;
        Wrapped -> Wrapped
    end;
wrap(Other, C, W) ->
    simple(Other, C, W).

%% A list's tail may be any set of tests, such as a generator.
-spec items(term(), pos_integer(), Context, wrappers(Context)) -> list().
items([], _, _, _) -> [];
items([Tests | Rest], Index, C, #{step := Step} = W) -> [wrap(Tests, Step(Index, C), W) | items(Rest, Index + 1, C, W)];
items(Tail, _, C, #{step := Step} = W) -> [wrap(Tail, Step(tail, C), W)].

%% Wraps a single test. Any other form is left as it is: either it stands for whole modules, which wrap their
%% own tests, or it runs on another node.
-spec simple(term(), Context, wrappers(Context)) -> term().
simple(Fun, C, #{test := Test}) when is_function(Fun, 0) ->
    {erlang:fun_info_mfa(Fun), fun() -> Test(Fun, C) end};
simple({Place, Simple}, C, W) when is_integer(Place); tuple_size(Place) =:= 3 ->
    {Place, simple(Simple, C, W)};
simple({test, M, F} = Form, C, #{step := Step} = W) ->
    if_exported(M, F, Form, fun() -> simple(fun M:F/0, Step(Form, C), W) end);
simple({M, F}, C, W) when is_atom(M), is_atom(F), M =/= module, M =/= application, M =/= ok, M =/= error ->
    simple({test, M, F}, C, W);
simple(Other, _, _) ->
    Other.

-spec if_exported(term(), term(), term(), fun(() -> term())) -> term().
if_exported(M, F, Form, Wrap) ->
    IsLoaded = is_atom(M) andalso code:ensure_loaded(M) =:= {module, M},
    IsExported = IsLoaded andalso is_atom(F) andalso erlang:function_exported(M, F, 0),
    if IsExported -> Wrap(); true -> Form end.

%% A fixture may leave out where its tests run, and its cleanup.
-spec with_defaults(list()) -> list().
with_defaults([Kind, Setup | Rest]) when is_function(Setup); is_list(Setup) ->
    with_defaults([Kind, spawn, Setup | Rest]);
with_defaults([setup, Where, Setups, Tests]) when is_list(Setups) ->
    {Setup, Cleanup} = eunit_test:multi_setup(Setups),
    [setup, Where, Setup, Cleanup, Tests];
with_defaults([foreachx, Where, Setup, Pairs]) ->
    [foreachx, Where, Setup, fun(_, _) -> ok end, Pairs];
with_defaults([Kind, Where, Setup, Tests]) ->
    [Kind, Where, Setup, fun(_) -> ok end, Tests];
with_defaults(Whole) ->
    Whole.

%% Each round of a `foreach' is a fixture of its own.
-spec fixture(list(), Context, wrappers(Context)) -> term().
fixture([foreach, Where, Setup, Cleanup, Rounds], C, W) when
    is_function(Setup, 0), is_function(Cleanup, 1), length(Rounds) >= 0
->
    wrap([{setup, Where, Setup, Cleanup, Tests} || Tests <- Rounds], C, W);
fixture([foreachx, Where, Setup, Cleanup, Pairs], C, W) when
    is_function(Setup, 1), is_function(Cleanup, 2), length(Pairs) >= 0
->
    Rounds = [
        {setup, Where, fun() -> Setup(X) end, fun(Value) -> Cleanup(X, Value) end, fun(Value) -> Tests(X, Value) end}
     || {X, Tests} <- Pairs, is_function(Tests, 2)
    ],
    if length(Rounds) =:= length(Pairs) -> wrap(Rounds, C, W); true -> invalid end;
fixture([setup, Where, Setup, Cleanup, Tests], C, #{fixture := Fixture}) when
    is_function(Setup, 0), is_function(Cleanup, 1)
->
    case Tests of
        _ when is_function(Tests, 1) -> Fixture({setup, Where, Setup, Cleanup, Tests}, C);
        %% If the tests are a single function, EUnit ignores the fixture's Where, and so this does too.
        _ when is_function(Tests, 0) -> Fixture({setup, spawn, Setup, Cleanup, fun(_) -> Tests end}, C);
        {with, Funs} -> Fixture({setup, Where, Setup, Cleanup, fun(Value) -> {with, Value, Funs} end}, C);
        _ -> Fixture({setup, Where, Setup, Cleanup, fun(_) -> Tests end}, C)
    end;
fixture(_, _, _) ->
    invalid.
