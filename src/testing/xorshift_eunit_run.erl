%% Runs EUnit's tests, generators and fixtures in replays. The code that xorshift_eunit adds calls this.
-module(xorshift_eunit_run).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([is_inside/4, run/4]).

-type kind() :: test | generator | wrapper.

%% A place among the tests of one test function.
-record(place, {
    function :: {kind(), module(), atom()},
    stream :: xorshift_generator:t(),
    scope :: auto | tree | node | false,
    is_alone = true :: boolean(),
    %% The generators and fixtures that lead here.
    set_ups = [] :: [xorshift_case:t()],
    %% A process whose `rand' state a fixture's setup has chosen, and which its tests must find as it is.
    keeps_state = none :: pid() | none
}).
%% A running case, or `paused' for a place that does not replay, and the `rand' state to put back.
-type entered() :: {xorshift_case:t() | paused, Saved :: term()}.

%% Whether a function's own body is to run now. That is so once run/4 has called it, when a test calls it as
%% a helper, and when EUnit could not have called it since it is not exported.
-spec is_inside(kind(), module(), atom(), list()) -> boolean().
is_inside(_Kind, Module, Function, Args) ->
    get(?MODULE) =:= inside orelse not erlang:function_exported(Module, Function, length(Args)).

-spec run(kind(), module(), atom(), list()) -> term().
run(test, Module, Function, []) ->
    test(fun Module:Function/0, root({test, Module, Function}));
run(Kind, Module, Function, Args) ->
    generate(fun() -> apply(Module, Function, Args) end, root({Kind, Module, Function})).

%%% Places

-spec root({kind(), module(), atom()}) -> #place{}.
root({_, Module, Name} = Function) ->
    Settings = lists:append([Values || {xorshift_replay, Values} <- Module:module_info(attributes)]),
    [Scope | _] = [Own || {Of, Own} <- Settings, Of =:= Name] ++ lists:filter(fun is_atom/1, Settings) ++ [auto],
    Stream = xorshift_generator:derive(xorshift_generator:new(xorshift_test:seed()), {xorshift_eunit, Module, Name}),
    #place{function = Function, stream = Stream, scope = Scope}.

%% Under a module's wrapper, a test function has the numbers that it has alone.
-spec step(term(), #place{}) -> #place{}.
step(inparallel, Place) ->
    Place#place{is_alone = false};
step({_, _, _} = Function, #place{function = {wrapper, _, _}} = Place) ->
    #place{stream = Stream, scope = Scope} = root(Function),
    Place#place{function = Function, stream = Stream, scope = Scope};
step(Key, #place{stream = Stream} = Place) ->
    Place#place{stream = xorshift_generator:derive(Stream, Key)}.

-spec wrap(term(), entered(), #place{}) -> term().
wrap(Tests, {Case, _}, #place{set_ups = SetUps} = Place) ->
    Within = step(within, Place#place{set_ups = [Case || Case =/= paused] ++ SetUps}),
    Wrappers = #{step => fun step/2, test => fun test/2, generator => fun generate/2, fixture => fun fixture/2},
    xorshift_eunit_forms:wrap(Tests, Within, Wrappers).

%%% Tests, generators and fixtures

%% The replay belongs to a second process, which prints the note if the test is killed, as at a timeout.
%% EUnit shows a failed test's output, but loses that of a killed one.
-spec test(fun(() -> Result), #place{}) -> Result.
test(Fun, Place) ->
    Test = self(),
    Watcher = spawn_opt(fun() -> watch(monitor(process, Test), none, Place) end, [{priority, high}]),
    try
        {Case, _} = Entered = enter(#{owner => Watcher}, Place),
        Watcher ! {entered, Case},
        try inside(Fun) of
            Result ->
                _ = [xorshift_case:check(Outcome) || Outcome <- leave(Entered)],
                Result
        catch
            Class:Reason:Stack ->
                _ = [io:put_chars(note(Outcome, Place)) || Outcome <- leave(Entered)],
                erlang:raise(Class, Reason, Stack)
        end
    after
        exit(Watcher, kill)
    end.

-spec watch(reference(), xorshift_case:t() | paused | none, #place{}) -> ok.
watch(Monitor, Case, Place) ->
    receive
        {entered, Entered} -> watch(Monitor, Entered, Place);
        {'DOWN', Monitor, _, _, _} when is_atom(Case) -> xorshift_replay:resume();
        {'DOWN', Monitor, _, _, _} -> io:put_chars(user, note(xorshift_case:stop(Case), Place))
    end.

%% A generator takes the place of the one that made it, so a long lazy list keeps no long list of set-ups.
-spec generate(fun(() -> term()), #place{}) -> term().
generate(Fun, #place{set_ups = SetUps} = Place) ->
    {Nearest, Outer} = lists:split(min(1, length(SetUps)), SetUps),
    Entered = enter(maps:from_list([{continues, Case} || Case <- Nearest]), Place),
    try
        wrap(inside(Fun), Entered, Place#place{set_ups = Outer})
    after
        leave(Entered)
    end.

%% EUnit calls all three functions in one process. It skips the cleanup if either of the others fails.
-spec fixture({setup, term(), function(), function(), function()}, #place{}) -> tuple().
fixture({setup, Where, Setup, Cleanup, Instantiate}, Place) ->
    Start = fun() ->
        Entered = enter(#{suite_level => true}, Place),
        Seeded = get(?SLOT),
        Value = leave_on_error(Entered, fun() -> inside(Setup) end),
        {Entered, Value, Seeded}
    end,
    Stop = fun({Entered, Value, _}) ->
        try inside(fun() -> Cleanup(Value) end) after leave(Entered) end
    end,
    Tests = fun({Entered, Value, Seeded}) ->
        Made = leave_on_error(Entered, fun() -> inside(fun() -> Instantiate(Value) end) end),
        case {Where, get(?SLOT)} of
            {{spawn, _Node}, _} -> Made;
            {_, Seeded} -> wrap(Made, Entered, Place);
            {_, _} -> wrap(Made, Entered, Place#place{keeps_state = self()})
        end
    end,
    {setup, Where, Start, Stop, Tests}.

-spec enter(map(), #place{}) -> entered().
enter(_, #place{scope = false}) ->
    xorshift_replay:pause(),
    {paused, keep};
enter(Options, #place{scope = Scope, is_alone = IsAlone, set_ups = SetUps} = Place) ->
    Seeds = Place#place.keeps_state =/= self(),
    Saved = if Seeds -> get(?SLOT); true -> keep end,
    All = Options#{scope => Scope, is_alone => IsAlone, set_ups => SetUps, seeds_caller => Seeds},
    {xorshift_case:start(Place#place.stream, All), Saved}.

-spec leave(entered()) -> [xorshift_case:outcome()].
leave({paused, _}) ->
    xorshift_replay:resume(),
    [];
leave({Case, Saved}) ->
    _ = Saved =:= keep orelse restore(?SLOT, Saved),
    [xorshift_case:stop(Case)].

-spec leave_on_error(entered(), fun(() -> Result)) -> Result.
leave_on_error(Entered, Fun) ->
    try
        Fun()
    catch
        Class:Reason:Stack ->
            _ = leave(Entered),
            erlang:raise(Class, Reason, Stack)
    end.

-spec inside(fun(() -> Result)) -> Result.
inside(Fun) ->
    Before = put(?MODULE, inside),
    try Fun() after restore(?MODULE, Before) end.

-spec restore(atom(), term()) -> term().
restore(Key, undefined) -> erase(Key);
restore(Key, Value) -> put(Key, Value).

-spec note(xorshift_case:outcome(), #place{}) -> unicode:chardata().
note(Outcome, #place{function = {Kind, Module, Name}}) ->
    Selection =
        case Kind of
            wrapper -> io_lib:format("module=~ts", [Module]);
            _ -> io_lib:format("~ts=~ts:~ts", [Kind, Module, Name])
        end,
    Wording = #{
        command => io_lib:format("XORSHIFT_SEED=~b rebar3 eunit --~ts", [xorshift_test:seed(), Selection]),
        print => fun(Term) -> io_lib:format("~0tp", [Term]) end,
        opt_out => io_lib:format("write -xorshift_replay({~tw, false}) in ~tw", [Name, Module]),
        node_scope => "run the test in node scope, which it has outside inparallel",
        reseed => "call xorshift_test:seed_process(Name, Name) for each in the test",
        seed_process => "call xorshift_test:seed_process/2"
    },
    case xorshift_failure_note:lines(Outcome, Wording) of
        [] -> [];
        Lines -> [[$\n | Line] || Line <- Lines] ++ "\n"
    end.
