-module(xorshift_cth).
-include("../xorshift.hrl").
?MODULEDOC("
A Common Test hook that makes a suite's random numbers follow from one seed.

For a whole project, put `{ct_opts, [{ct_hooks, [{xorshift_cth, [{replay, auto}]}]}]}` in `rebar.config`. A suite may
install the hook again, and its options then override the project's.

- `{replay, Scope}` makes the processes that a case starts replay too. The scope is `tree` or `node`, as in
  `xorshift_test:replay/3`, or `auto`, which is `tree` in a `parallel` group and `node` anywhere else. The default
  is `false`. A case chooses its own with `{userdata, [{xorshift_replay, Scope}]}` in its information function.
- `{reseed, Names}` seeds `rand` in these servers before every case that is in no `parallel` group.

With any options, the hook seeds `rand` in each case, gives a `shuffle` group its order, and puts a generator in
the config as `rng`, unless `init_per_suite` or `init_per_group` has put its own there.

A case's numbers depend on `xorshift_test:seed/0`, its suite, its groups, its name, and how often it has
run before in this run. `init_per_suite` and `init_per_group` get numbers of their own in the same way.
The page [Tests](tests.md) has an example.
").

-export([id/1, init/2, terminate/1, post_groups/2, post_all/3]).
-export([pre_init_per_suite/3, post_init_per_suite/4, post_end_per_suite/4]).
-export([pre_init_per_group/4, post_init_per_group/5]).
-export([pre_init_per_testcase/4, post_init_per_testcase/5, post_end_per_testcase/5, on_tc_fail/4, on_tc_skip/4]).

%% A suite, its groups from the innermost out, and a case or a configuration function.
-type place() :: {module(), [atom()], atom()}.
%% A callback gets a config, or else an earlier hook's verdict such as {skip, Reason}.
-type config() :: term().

%% This is the importance that ct:log/2 gives a message.
-define(STANDARD_IMPORTANCE, 50).
-define(OPT_OUT, "[{userdata, [{xorshift_replay, false}]}]").

-record(state, {
    options :: list(),
    runs = #{} :: #{place() => pos_integer()},
    %% The replays of init_per_suite and init_per_group. They go on while the cases run, so that the processes
    %% which those functions started still replay.
    set_ups = #{} :: #{place() => xorshift_test_replay:t()},
    %% The running cases, by their processes. One that has turned replay off is `paused'.
    cases = #{} :: #{pid() => {place(), xorshift_test_replay:t() | paused}}
}).

%% Common Test ignores a hook whose id it has already, so the id includes the options.
?DOC(false).
-spec id(term()) -> term().
id(Options) -> {?MODULE, Options}.

?DOC(false).
-spec init(term(), term()) -> {ok, #state{}}.
init(_Id, Options) ->
    try
        #{replay := Scope} = xorshift_cth_options:add(Options),
        _ = xorshift_test:seed(),
        %% The changed `rand' is compiled here, so that this counts against no case's time limit.
        _ = Scope =/= false andalso xorshift_test_replay:prepare(),
        {ok, #state{options = Options}}
    catch
        %% The cause is printed here, because Common Test would only say that a hook failed to start.
        error:Reason:Stack ->
            io:format(user, "~nxorshift_cth: ~ts~n", [explanation(Reason, Stack)]),
            erlang:raise(error, Reason, Stack)
    end.

?DOC(false).
-spec terminate(#state{}) -> ok.
terminate(#state{options = Options} = State) ->
    xorshift_cth_options:remove(Options),
    _ = stop_set_ups(State),
    ok.

?DOC(false).
-spec post_groups(module(), Groups) -> Groups.
post_groups(Suite, Groups) -> xorshift_cth_shuffle:with_seeds(Suite, Groups).

?DOC(false).
-spec post_all(module(), Tests, term()) -> Tests.
post_all(Suite, Tests, _Groups) -> xorshift_cth_shuffle:with_seeds(Suite, Tests).

?DOC(false).
-spec pre_init_per_suite(module(), config(), #state{}) -> {config(), #state{}}.
pre_init_per_suite(Suite, Config, State) -> enter(Suite, init_per_suite, Config, stop_set_ups(State)).

?DOC(false).
-spec post_init_per_suite(module(), config(), Result, #state{}) -> {Result, #state{}}.
post_init_per_suite(Suite, _Config, Result, State) ->
    {Result, leave_set_up({Suite, [], init_per_suite}, Result, State)}.

?DOC(false).
-spec post_init_per_group(module(), atom(), config(), Result, #state{}) -> {Result, #state{}}.
post_init_per_group(Suite, _Group, Config, Result, State) ->
    {Result, leave_set_up(place(Suite, init_per_group, Config), Result, State)}.

?DOC(false).
-spec post_end_per_suite(module(), config(), Result, #state{}) -> {Result, #state{}}.
post_end_per_suite(_Suite, _Config, Result, State) -> {Result, stop_set_ups(State)}.

?DOC(false).
-spec pre_init_per_group(module(), atom(), config(), #state{}) -> {config(), #state{}}.
pre_init_per_group(Suite, _Group, Config, State) -> enter(Suite, init_per_group, Config, State).

?DOC(false).
-spec pre_init_per_testcase(module(), atom(), config(), #state{}) -> {config(), #state{}}.
pre_init_per_testcase(Suite, Case, Config, State) -> enter(Suite, Case, Config, State).

%% A case ends here if init_per_testcase has failed or skipped it.
?DOC(false).
-spec post_init_per_testcase(module(), atom(), config(), Result, #state{}) -> {Result, #state{}}.
post_init_per_testcase(_, _, _, Result, State) when Result =:= ok; is_list(Result) ->
    {Result, State};
post_init_per_testcase(Suite, Case, _, Result, State) ->
    IsSkipped = case Result of {skip, {failed, _}} -> false; {skip, _} -> true; _ -> false end,
    {Result, element(2, leave(Suite, Case, not IsSkipped, State))}.

?DOC(false).
-spec post_end_per_testcase(module(), atom(), config(), term(), #state{}) -> {term(), #state{}}.
post_end_per_testcase(Suite, Case, Config, Result, State) ->
    HasFailed = has_failed(is_list(Config) andalso proplists:get_value(tc_status, Config)) orelse has_failed(Result),
    {Outcomes, Left} = leave(Suite, Case, HasFailed, State),
    try [xorshift_test_replay:check(Outcome) || not HasFailed, Outcome <- Outcomes] of
        _ -> {Result, Left}
    catch
        error:Reason:Stack -> {{fail, explanation(Reason, Stack)}, Left}
    end.

%% Common Test may kill a case and call neither of the two callbacks above.
?DOC(false).
-spec on_tc_fail(module(), atom() | {atom(), atom()}, term(), #state{}) -> #state{}.
on_tc_fail(Suite, {Case, _Group}, Reason, State) -> on_tc_fail(Suite, Case, Reason, State);
on_tc_fail(Suite, Case, _, State) -> element(2, leave(Suite, Case, true, State)).

?DOC(false).
-spec on_tc_skip(module(), atom() | {atom(), atom()}, term(), #state{}) -> #state{}.
on_tc_skip(Suite, Case, Reason, State) -> on_tc_fail(Suite, Case, Reason, State).

%%% Entering a case or a configuration function

-spec enter(module(), atom(), config(), #state{}) -> {config(), #state{}}.
enter(Suite, Function, Config, #state{options = Own, runs = Runs} = State) when is_list(Config) ->
    Place = place(Suite, Function, Config),
    Earlier = maps:get(Place, Runs, 0),
    Counted = State#state{runs = Runs#{Place => Earlier + 1}},
    try
        case xorshift_cth_options:in_force(Own) of
            overridden -> {Config, Counted};
            Options -> seed(Place, xorshift_test:generator({Place, Earlier}), Options, Config, Counted)
        end
    catch
        error:Reason:Stack -> {{fail, explanation(Reason, Stack)}, Counted}
    end;
enter(_, _, Verdict, State) ->
    {Verdict, State}.

-spec seed(place(), xorshift_generator:t(), xorshift_cth_options:t(), list(), #state{}) -> {config(), #state{}}.
seed({_, _, Function} = Place, Generator, Options, Config, State) ->
    %% For init_per_group, the first group in the list is the one that it starts. That group is left out,
    %% because init_per_group runs before its cases even if they run in parallel.
    Enclosing = if Function =:= init_per_group -> tl(groups(Config)); true -> groups(Config) end,
    IsSerial = not lists:any(fun(Properties) -> lists:member(parallel, Properties) end, Enclosing),
    _ = rand:seed(xorshift_generator:to_state(xorshift_generator:derive(Generator, {?MODULE, rand}))),
    %% The owner is a process that lasts for the whole run.
    Common = #{is_serial => IsSerial, owner => whereis(ct_util_server), rng => Generator},
    {with_rng(Generator, Config), replay(Place, Generator, Options, Common, State)}.

-spec replay(place(), xorshift_generator:t(), xorshift_cth_options:t(), map(), #state{}) -> #state{}.
replay({_, _, Function} = Place, Generator, #{replay := Scope}, Common, #state{set_ups = SetUps} = State) when
    Function =:= init_per_suite; Function =:= init_per_group
->
    _ = is_map_key(Place, SetUps) andalso xorshift_test_replay:stop(map_get(Place, SetUps)),
    Options = Common#{scope => Scope, suite_level => true},
    Started = [{Place, xorshift_test_replay:start(Generator, Options)} || Scope =/= false],
    State#state{set_ups = maps:merge(maps:remove(Place, SetUps), maps:from_list(Started))};
replay({Suite, Groups, Name} = Place, Generator, Options, #{is_serial := IsSerial} = Common, State) ->
    #{replay := Scope, reseed := Names} = xorshift_cth_options:for_case(Suite, Name, Options),
    Reseeded = xorshift_old_servers:reseed([Server || IsSerial, Server <- Names], Generator),
    SetUps = [SetUp || {{_, Outer, _}, SetUp} <- maps:to_list(State#state.set_ups), lists:suffix(Outer, Groups)],
    Case =
        case Scope of
            false -> xorshift_replay:pause(), paused;
            _ -> xorshift_test_replay:start(Generator, Common#{scope => Scope, set_ups => SetUps, reseeded => Reseeded})
        end,
    State#state{cases = (State#state.cases)#{self() => {Place, Case}}}.

-spec place(module(), atom(), config()) -> place().
place(Suite, Function, Config) ->
    {Suite, [Name || is_list(Config), Properties <- groups(Config), {name, Name} <- Properties], Function}.

%% The properties of each group, from the innermost out.
-spec groups(list()) -> [list()].
groups(Config) ->
    [proplists:get_value(tc_group_properties, Config, []) | proplists:get_value(tc_group_path, Config, [])].

%% Adds the generator to the config as `rng', unless the suite has put an `rng' of its own there. The
%% generator is also stored under this module's name, so that a later call can tell our `rng' from the
%% suite's.
-spec with_rng(xorshift_generator:t(), list()) -> list().
with_rng(Generator, Config) ->
    Theirs = Config -- [{rng, Ours} || {?MODULE, Ours} <- Config],
    Added = [{rng, Generator} || not lists:keymember(rng, 1, Theirs)],
    lists:keystore(?MODULE, 1, Theirs, {?MODULE, Generator}) ++ Added.

%%% Leaving

%% Ends the replay of a case. If the case's process was killed, Common Test calls this in another process.
-spec leave(module(), atom(), boolean(), #state{}) -> {[xorshift_test_replay:outcome()], #state{}}.
leave(Suite, Name, HasFailed, #state{cases = Cases} = State) ->
    IsOver = fun(Pid, {{Of, _, Case}, _}) ->
        {Of, Case} =:= {Suite, Name} andalso (Pid =:= self() orelse not is_process_alive(Pid))
    end,
    Over = maps:filter(IsOver, Cases),
    Stop = fun
        ({_, paused}) ->
            xorshift_replay:resume(),
            [];
        ({Place, Case}) ->
            Outcome = xorshift_test_replay:stop(Case),
            _ = HasFailed andalso print_note(Place, Outcome),
            [Outcome]
    end,
    {lists:flatmap(Stop, maps:values(Over)), State#state{cases = maps:without(maps:keys(Over), Cases)}}.

%% The replay of a configuration function goes on, unless that function has failed.
-spec leave_set_up(place(), term(), #state{}) -> #state{}.
leave_set_up(Place, Result, #state{set_ups = SetUps} = State) ->
    case has_failed(Result) andalso maps:take(Place, SetUps) of
        {SetUp, Rest} ->
            print_note(Place, xorshift_test_replay:stop(SetUp)),
            State#state{set_ups = Rest};
        _ ->
            State
    end.

-spec stop_set_ups(#state{}) -> #state{}.
stop_set_ups(#state{set_ups = SetUps} = State) ->
    lists:foreach(fun xorshift_test_replay:stop/1, maps:values(SetUps)),
    State#state{set_ups = #{}}.

-spec has_failed(term()) -> boolean().
has_failed({Verdict, _}) -> lists:member(Verdict, [failed, fail, error, 'EXIT', timetrap_timeout]);
has_failed(_) -> false.

%% rebar3 keeps what ct:pal/2 prints off the console, so this writes to `user' and to the log separately.
-spec print_note(place(), xorshift_test_replay:outcome()) -> ok.
print_note({Suite, Groups, Name}, Outcome) ->
    Group = [io_lib:format(" --group=~ts", [Innermost]) || Innermost <- lists:sublist(Groups, 1)],
    {Case, OptOut} =
        case Name of
            _ when Name =:= init_per_suite; Name =:= init_per_group ->
                {"", "install the hook in its suite with [{replay, false}]"};
            _ ->
                {[" --case=", atom_to_list(Name)], io_lib:format("export ~tw() -> ~s", [Name, ?OPT_OUT])}
        end,
    Selection = io_lib:format("--suite=~ts~ts~ts", [Suite, Group, Case]),
    Wording = #{
        command => io_lib:format("XORSHIFT_SEED=~b rebar3 ct ~ts", [xorshift_test:seed(), Selection]),
        print => fun(Term) -> io_lib:format("~0tp", [Term]) end,
        opt_out => OptOut,
        node_scope => "run the case in node scope, outside any parallel group",
        reseed => "list them in the hook's option {reseed, Names}",
        seed_process => "call xorshift_test:seed_process/2"
    },
    case xorshift_failure_note:lines(Outcome, Wording) of
        [] ->
            ok;
        Lines ->
            Text = lists:join($\n, Lines),
            io:format(user, "~n~ts~n", [Text]),
            ct:log(default, ?STANDARD_IMPORTANCE, "~ts", [Text], [esc_chars])
    end.

-spec explanation(term(), erlang:stacktrace()) -> string().
explanation({xorshift, Reason, _, _} = Fault, _) ->
    explanation(Reason, [{?MODULE, init, 2, xorshift_error:info(Fault, ?MODULE, init, [])}]);
explanation(Reason, Stack) ->
    Text = maps:get(general, xorshift_error:format_error(Reason, Stack), io_lib:format("~tp", [{Reason, Stack}])),
    lists:flatten(io_lib:format("~ts", [Text])).
