%% Runs the replay of one test or one set-up, which is called a *case* here. The support for every test
%% framework uses this module. In addition to what xorshift_replay does, it keeps track of whether anything
%% drew, which decides whether a failure gets a note.
-module(xorshift_test_replay).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([prepare/0, start/2, stop/1, check/1]).
-export_type([t/0, options/0, outcome/0]).

%% - `suite_level' marks a set-up, whose replay lasts while tests run their own.
%% - `seeds_caller' gives the caller's `rand' its first seed from the replay.
%% - `reseeded' are servers from before the test that have just been seeded for it.
%% - `rng' is a generator that the test is given, and `set_ups' are the cases of the set-ups that the test depends on.
%% - `continues' is a case that began earlier. The two count their draws together.
-type options() :: #{
    scope := tree | node | auto,
    is_serial := boolean(),
    owner => pid(),
    suite_level => boolean(),
    root => prelude,
    seeds_caller => boolean(),
    reseeded => [pid()],
    rng => xorshift_generator:t(),
    set_ups => [t()],
    continues => t()
}.

-record(test, {
    replay :: xorshift_replay:t(),
    options :: options(),
    %% Each set-up is stored without its own list of set-ups. Otherwise the size of a copy of this record
    %% would double with each level of nesting.
    set_ups :: [t()],
    caller :: pid(),
    has_drawn :: atomics:atomics_ref(),
    %% The flag that the caller had before, which belongs to an enclosing set-up.
    outer_flag :: atomics:atomics_ref() | undefined,
    rng_start :: [xorshift:exported()],
    old_states :: xorshift_state_holders:states()
}).
-opaque t() :: #test{}.

%% `pid_at_start' is a process that started at about the same time as the test, so a larger pid probably started
%% during the test. `own' are the live processes that were seeded for the test. `old_states' are the `rand'
%% states that registered processes were known to hold when the test began.
-type outcome() :: #{
    findings := xorshift_findings:findings(),
    has_drawn := boolean(),
    scope := tree | node,
    pid_at_start := pid(),
    own := [pid()],
    old_states := xorshift_state_holders:states()
}.

%% Does the slow work of a VM's first replay. A framework's support calls this outside any time limit.
-spec prepare() -> ok.
prepare() ->
    ?CHECKED([], xorshift_rand_hook:install()),
    ok.

-spec scope(tree | node | auto, IsSerial :: boolean()) -> tree | node.
scope(auto, true) -> node;
scope(auto, false) -> tree;
scope(Scope, _) -> Scope.

-spec start(xorshift_generator:t(), options()) -> t().
start(From, #{scope := Scope, is_serial := IsSerial} = Options) ->
    Flag = case Options of #{continues := Earlier} -> Earlier#test.has_drawn; #{} -> atomics:new(1, []) end,
    ?CHECKED([From, Options], begin
        SetUps = maps:get(set_ups, Options, []),
        Under = [SetUp#test.replay || SetUp <- SetUps],
        Chosen = #{scope => scope(Scope, IsSerial), auto => Scope =:= auto, has_drawn => Flag, set_ups => Under},
        Replay = xorshift_replay:start(From, maps:merge(maps:with([owner, suite_level, root], Options), Chosen)),
        OuterFlag = erase(?HAS_DRAWN),
        _ = maps:get(seeds_caller, Options, false) andalso seed_caller(),
        put(?HAS_DRAWN, Flag),
        #test{
            replay = Replay,
            options = maps:without([set_ups, continues], Options),
            set_ups = [SetUp#test{set_ups = []} || SetUp <- SetUps],
            caller = self(),
            has_drawn = Flag,
            outer_flag = OuterFlag,
            rng_start = rng_position(Options),
            old_states = xorshift_state_holders:known()
        }
    end).

%% A mock of `rand' must see no call of ours. There the caller's first draw asks for the same seed.
-spec seed_caller() -> term().
seed_caller() ->
    case xorshift_rand_hook:is_mocked() of
        true -> erase(?RAND_KEY);
        false -> rand:seed(exsss)
    end.

%% Any process may stop a case, even after its caller was killed.
-spec stop(t()) -> outcome().
stop(#test{replay = Replay, options = Options, caller = Caller, old_states = Before} = Test) ->
    {#{outside := Outside} = Findings, Own} = ?CHECKED([Test], xorshift_replay:stop(Replay)),
    _ = self() =:= Caller andalso restore(Test#test.outer_flag),
    After = xorshift_state_holders:known(),
    IsChanged = maps:intersect(Before, After) =/= maps:intersect(After, Before),
    HasDrawn = IsChanged orelse map_size(Outside) > 0 orelse lists:any(fun has_drawn/1, [Test | Test#test.set_ups]),
    _ = HasDrawn andalso atomics:put(Test#test.has_drawn, 1, 1),
    xorshift_state_holders:remember_holders(Own),
    #{
        findings => Findings,
        has_drawn => HasDrawn,
        scope => scope(map_get(scope, Options), map_get(is_serial, Options)),
        pid_at_start => max(Caller, maps:get(owner, Options, Caller)),
        own => Own ++ maps:get(reseeded, Options, []) ++ maps:keys(map_get(reseeded, Findings)),
        old_states => Before
    }.

%% Raises an error if something kept the seed from fixing the test's draws.
-spec check(outcome()) -> ok.
check(#{findings := Findings}) -> ?CHECKED([], xorshift_replay:check(Findings)).

-spec has_drawn(t()) -> boolean().
has_drawn(#test{has_drawn = Flag, options = Options, rng_start = Start}) ->
    atomics:get(Flag, 1) =:= 1 orelse rng_position(Options) =/= Start.

-spec rng_position(options()) -> [xorshift:exported()].
rng_position(Options) -> [xorshift_generator:export(Generator) || #{rng := Generator} <- [Options]].

-spec restore(atomics:atomics_ref() | undefined) -> term().
restore(undefined) -> erase(?HAS_DRAWN);
restore(Flag) -> put(?HAS_DRAWN, Flag).
