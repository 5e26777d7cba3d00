-module(xorshift_cth).
-include("../xorshift.hrl").
?MODULEDOC("
A Common Test hook that gives each case a generator, as `rng` in its config, and seeds `rand` in it.

Install it with `{ct_hooks, [xorshift_cth]}`. With `{ct_hooks, [{xorshift_cth, [{replay, tree}]}]}` the
processes that a case starts replay too. The scope is `tree` or `node`, as in `xorshift_test:replay/3`,
and `node` does not suit a `parallel` group.

A case's numbers depend on `xorshift_test:seed/0`, its suite, its groups, its name, and how often it has
run before in this run. `init_per_suite` and `init_per_group` get numbers of their own in the same way.
The page [Tests](tests.md) has an example.
").

-export([id/1, init/2, terminate/1]).
-export([pre_init_per_suite/3, post_end_per_suite/4, pre_init_per_group/4]).
-export([pre_init_per_testcase/4, post_end_per_testcase/5]).

%% A suite, its groups from the innermost out, and a case or a configuration function.
-type place() :: {module(), [atom()], atom()}.
%% A callback gets a config, or else an earlier hook's verdict such as {skip, Reason}.
-type config() :: term().

-record(state, {
    scope :: xorshift_test:scope() | false,
    runs = #{} :: #{place() => pos_integer()},
    %% What init_per_suite and init_per_group start must still replay while the cases run.
    shared = #{} :: #{place() => xorshift_replay:t()}
}).

%% Common Test ignores a hook whose id it has already, so the id includes the options.
?DOC(false).
-spec id(term()) -> term().
id(Options) -> {?MODULE, Options}.

?DOC(false).
-spec init(term(), term()) -> {ok, #state{}}.
init(_Id, Options) ->
    try
        Scope = scope(Options),
        _ = xorshift_test:seed(),
        %% Done here, the compiling counts against no case's time limit.
        _ = Scope =/= false andalso xorshift_rand_hook:install(),
        {ok, #state{scope = Scope}}
    catch
        %% Common Test would only say that a hook failed to start.
        error:Reason:Stack ->
            io:format(user, "~nxorshift_cth: ~ts~n", [explanation(Reason, Stack)]),
            erlang:raise(error, Reason, Stack)
    end.

?DOC(false).
-spec terminate(#state{}) -> ok.
terminate(#state{shared = Shared}) -> lists:foreach(fun xorshift_replay:stop/1, maps:values(Shared)).

?DOC(false).
-spec pre_init_per_suite(module(), config(), #state{}) -> {config(), #state{}}.
pre_init_per_suite(Suite, Config, State) -> enter(Suite, init_per_suite, Config, State).

?DOC(false).
-spec post_end_per_suite(module(), config(), Result, #state{}) -> {Result, #state{}}.
post_end_per_suite(_Suite, _Config, Result, State) ->
    terminate(State),
    {Result, State#state{shared = #{}}}.

?DOC(false).
-spec pre_init_per_group(module(), atom(), config(), #state{}) -> {config(), #state{}}.
pre_init_per_group(Suite, _Group, Config, State) -> enter(Suite, init_per_group, Config, State).

?DOC(false).
-spec pre_init_per_testcase(module(), atom(), config(), #state{}) -> {config(), #state{}}.
pre_init_per_testcase(Suite, Case, Config, State) -> enter(Suite, Case, Config, State).

%% If the case's process was killed, its replay has ended with it, and this runs in another process.
?DOC(false).
-spec post_end_per_testcase(module(), atom(), config(), Result, #state{}) -> {Result, #state{}}.
post_end_per_testcase(Suite, Case, Config, Result, #state{scope = Scope} = State) ->
    Outside = [Found || Replay <- [erase({?MODULE, Scope})], Replay =/= undefined, Found <- xorshift_replay:stop(Replay)],
    case is_list(Config) andalso lists:keyfind(tc_status, 1, Config) of
        {_, {failed, _}} when Outside =/= [] ->
            io:format(
                user,
                "~nThese processes took entropy outside the replay of ~tw:~tw: ~tp~n"
                "If the case depends on one of them, start it in the case, or use {replay, node}.~n",
                [Suite, Case, Outside]
            );
        _ ->
            ok
    end,
    {Result, State}.

%% Seeds the process that is about to run a case or a configuration function.
-spec enter(module(), atom(), config(), #state{}) -> {config(), #state{}}.
enter(Suite, Function, Config, #state{runs = Runs} = State) when is_list(Config) ->
    Place = {Suite, groups(Config), Function},
    Earlier = maps:get(Place, Runs, 0),
    Counted = State#state{runs = Runs#{Place => Earlier + 1}},
    try
        Generator = xorshift_test:generator({Place, Earlier}),
        _ = rand:seed(xorshift_generator:to_state(xorshift_generator:derive(Generator, {?MODULE, rand}))),
        {lists:keystore(rng, 1, Config, {rng, Generator}), replay(Place, Generator, Counted)}
    catch
        error:Reason:Stack -> {{fail, explanation(Reason, Stack)}, Counted}
    end;
enter(_, _, Verdict, State) ->
    {Verdict, State}.

-spec replay(place(), xorshift_generator:t(), #state{}) -> #state{}.
replay(_, _, #state{scope = false} = State) ->
    State;
replay({_, _, Function} = Place, Generator, #state{scope = Scope, shared = Shared} = State) when
    Function =:= init_per_suite; Function =:= init_per_group
->
    _ = is_map_key(Place, Shared) andalso xorshift_replay:stop(map_get(Place, Shared)),
    %% The owner is a process that lasts for the whole run.
    Options = #{scope => Scope, shared => true, owner => whereis(ct_util_server)},
    State#state{shared = Shared#{Place => xorshift_replay:start(Generator, Options)}};
replay(_, Generator, #state{scope = Scope} = State) ->
    put({?MODULE, Scope}, xorshift_replay:start(Generator, #{scope => Scope})),
    State.

-spec groups(list()) -> [atom()].
groups(Config) ->
    Groups = [proplists:get_value(tc_group_properties, Config, []) | proplists:get_value(tc_group_path, Config, [])],
    [Name || Properties <- Groups, {name, Name} <- Properties].

-spec scope(term()) -> xorshift_test:scope() | false.
scope([]) -> false;
scope([{replay, Scope}]) when Scope =:= tree; Scope =:= node; Scope =:= false -> Scope;
scope(Other) -> xorshift_error:expected("the options [], [{replay, tree}] or [{replay, node}]", Other).

-spec explanation(term(), erlang:stacktrace()) -> string().
explanation({xorshift, Reason, _, _} = Fault, _) ->
    explanation(Reason, [{?MODULE, init, 2, xorshift_error:info(Fault, ?MODULE, init, [])}]);
explanation(Reason, Stack) ->
    Text = maps:get(general, xorshift_error:format_error(Reason, Stack), io_lib:format("~tp", [{Reason, Stack}])),
    lists:flatten(io_lib:format("~ts", [Text])).
