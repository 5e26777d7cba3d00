%% Runs EUnit's tests, generators and fixtures in replays. The code that xorshift_eunit adds calls this.
-module(xorshift_eunit_run).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([is_inside/4, run/4]).

-type kind() :: test | generator | wrapper.

%% A place in the tree of tests that one test function returns, with the stream and the settings that apply there.
-record(place, {
    function :: {kind(), module(), atom()},
    stream :: xorshift_generator:t(),
    scope :: auto | tree | node | false,
    is_serial = true :: boolean(),
    %% The cases of the generators and fixtures that enclose this place.
    set_ups = [] :: [xorshift_test_replay:t()]
}).
%% A running case, or `paused' for a place that does not replay, and the `rand' state from before it.
-type entered() :: {xorshift_test_replay:t() | paused, Saved :: term()}.

%% Under this key is the test function that has explicitly seeded the process.
-define(SEEDED_BY, {?MODULE, seeded_by}).

%% Whether a function's own body is to run now. That is so in three cases: run/4 has called the function, a
%% test calls it as a helper, or it is not exported, so that the caller can't be EUnit.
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

%% Returns the place of one part of a set of tests. When a module's eunit_wrapper_/1 leads to a test function,
%% that function starts again from its own root. So it gets the same numbers as when it is run alone.
-spec step(term(), #place{}) -> #place{}.
step(inparallel, Place) ->
    Place#place{is_serial = false};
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

%% Runs one test in a replay. The replay is owned by a second process, which prints the failure note if the
%% test is killed, as at a timeout. That process prints to `user', because EUnit shows the output of a failed
%% test but loses that of a killed one.
-spec test(fun(() -> Result), #place{}) -> Result.
test(Fun, Place) ->
    Test = self(),
    Watcher = spawn_opt(fun() -> watch(monitor(process, Test), none, Place) end, [{priority, high}]),
    try
        {Case, _} = Entered = enter(#{owner => Watcher}, Place),
        Watcher ! {entered, Case},
        try inside(Fun, Place) of
            Result ->
                lists:foreach(fun(Outcome) -> check(Outcome, Place) end, leave(Entered)),
                Result
        catch
            Class:Reason:Stack -> fail({Class, Reason, Stack}, leave(Entered), group_leader(), Place)
        end
    after
        exit(Watcher, kill)
    end.

-spec check(xorshift_test_replay:outcome(), #place{}) -> ok.
check(Outcome, Place) ->
    try
        xorshift_test_replay:check(Outcome)
    catch
        Class:Reason:Stack -> fail({Class, Reason, Stack}, [Outcome], group_leader(), Place)
    end.

%% Prints the note, and raises the exception again. Without our frames, a report finds the test's own line.
-spec fail({error | exit | throw, term(), list()}, [xorshift_test_replay:outcome()], io:device(), #place{}) ->
    no_return().
fail({Class, Reason, Stack}, Outcomes, Device, Place) ->
    _ = [io:put_chars(Device, note(Outcome, Place)) || Outcome <- Outcomes],
    erlang:raise(Class, Reason, [Frame || Frame <- Stack, element(1, Frame) =/= ?MODULE]).

-spec watch(reference(), xorshift_test_replay:t() | paused | none, #place{}) -> ok.
watch(Monitor, Case, Place) ->
    receive
        {entered, Entered} -> watch(Monitor, Entered, Place);
        {'DOWN', Monitor, _, _, _} when is_atom(Case) -> xorshift_replay:resume();
        {'DOWN', Monitor, _, _, _} -> io:put_chars(user, note(xorshift_test_replay:stop(Case), Place))
    end.

%% Runs one of EUnit's generators in a replay, and wraps the tests that it returns. Its case replaces the
%% innermost of the set-ups, and counts its draws together with that one. Otherwise a long lazy chain of
%% generators would build an equally long list of set-ups.
-spec generate(fun(() -> term()), #place{}) -> term().
generate(Fun, #place{set_ups = SetUps} = Place) ->
    {Nearest, Outer} = lists:split(min(1, length(SetUps)), SetUps),
    Entered = enter(maps:from_list([{continues, Case} || Case <- Nearest]), Place),
    Tests = set_up(Fun, Entered, Place),
    _ = leave(Entered),
    wrap(Tests, Entered, Place#place{set_ups = Outer}).

%% EUnit calls a fixture's setup, instantiator and cleanup in one process. It skips the cleanup if either of
%% the first two fails, so those must then end the replay themselves.
-spec fixture({setup, term(), function(), function(), function()}, #place{}) -> tuple().
fixture({setup, Where, Setup, Cleanup, Instantiate}, Place) ->
    Start = fun() ->
        Entered = enter(#{suite_level => true}, Place),
        {Entered, set_up(Setup, Entered, Place)}
    end,
    Stop = fun({Entered, Value}) ->
        set_up(fun() -> Cleanup(Value) end, Entered, Place),
        leave(Entered)
    end,
    Tests = fun({Entered, Value}) ->
        Made = set_up(fun() -> Instantiate(Value) end, Entered, Place),
        case Where of
            {spawn, _OtherNode} -> Made;
            _ -> wrap(Made, Entered, Place)
        end
    end,
    {setup, Where, Start, Stop, Tests}.

%% Calls a function of a generator or a fixture, and ends the replay if it fails. EUnit shows no output for those.
-spec set_up(fun(() -> Result), entered(), #place{}) -> Result.
set_up(Fun, Entered, Place) ->
    try
        inside(Fun, Place)
    catch
        Class:Reason:Stack -> fail({Class, Reason, Stack}, leave(Entered), user, Place)
    end.

%%% Entering and leaving
%%%
%%% The parts of a test function may run in one process, and a later part may rely on an explicit seed from
%%% an earlier one. So a state that a replay chose has a mark in its handler, and one without the mark is kept.

-spec enter(map(), #place{}) -> entered().
enter(_, #place{scope = false}) ->
    xorshift_replay:pause(),
    {paused, get(?RAND_KEY)};
enter(Options, #place{function = {_, Module, _} = Function, scope = Scope, is_serial = IsSerial} = Place) ->
    Saved = get(?RAND_KEY),
    Keeps = is_explicit(Saved) andalso lists:member(get(?SEEDED_BY), [Function, {wrapper, Module, eunit_wrapper_}]),
    All = Options#{scope => Scope, is_serial => IsSerial, set_ups => Place#place.set_ups, seeds_caller => not Keeps},
    Case = xorshift_test_replay:start(Place#place.stream, All),
    _ = [put(?RAND_KEY, {Handler#{?MODULE => true}, AlgState}) || not Keeps, {Handler, AlgState} <- [get(?RAND_KEY)]],
    {Case, Saved}.

-spec leave(entered()) -> [xorshift_test_replay:outcome()].
leave({paused, _}) ->
    xorshift_replay:resume(),
    [];
leave({Case, Saved}) ->
    _ = is_explicit(get(?RAND_KEY)) orelse restore(?RAND_KEY, Saved),
    [xorshift_test_replay:stop(Case)].

-spec inside(fun(() -> Result), #place{}) -> Result.
inside(Fun, #place{function = Function}) ->
    {Before, WasExplicit} = {put(?MODULE, inside), is_explicit(get(?RAND_KEY))},
    try
        Fun()
    after
        _ = not WasExplicit andalso is_explicit(get(?RAND_KEY)) andalso put(?SEEDED_BY, Function),
        restore(?MODULE, Before)
    end.

-spec is_explicit(term()) -> boolean().
is_explicit({#{} = Handler, _}) -> not is_map_key(?MODULE, Handler);
is_explicit(_) -> false.

-spec restore(atom(), term()) -> term().
restore(Key, undefined) -> erase(Key);
restore(Key, Value) -> put(Key, Value).

-spec note(xorshift_test_replay:outcome(), #place{}) -> unicode:chardata().
note(Outcome, #place{function = {Kind, Module, Name}}) ->
    Selection =
        case Kind of
            wrapper -> io_lib:format("--module=~ts", [Module]);
            _ -> io_lib:format("--~ts=~ts:~ts", [Kind, Module, Name])
        end,
    Wording = #{
        command => io_lib:format("XORSHIFT_SEED=~b rebar3 eunit ~ts", [xorshift_test:seed(), quoted(Selection)]),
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

-spec quoted(unicode:chardata()) -> unicode:chardata().
quoted(Argument) ->
    case re:run(Argument, "^[-\\w=:@]*$", [unicode]) of
        nomatch -> [$', string:replace(Argument, "'", "'\\''", all), $'];
        _ -> Argument
    end.
