%% The options of the Common Test hook, of which several instances may be installed at once.
%%
%% Common Test calls every instance: the project's, a suite's and a group's. Only the newest acts, and its
%% options override those of the others, key by key. Errors are raised as faults (see xorshift_error).
-module(xorshift_cth_options).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([add/1, remove/1, in_force/1, for_case/3]).
-export_type([t/0]).

-type t() :: #{replay := auto | tree | node | false, reseed := [term()]}.

%% Checks the options of a new instance, and returns those that are then in force.
-spec add(term()) -> t().
add(Options) ->
    Expected = "a list of the options {replay, auto | tree | node | false} and {reseed, ServerNames}",
    are_valid(Options) orelse xorshift_error:expected(Expected, Options),
    Instances = [Options | instances()],
    store(Instances),
    merged(Instances).

-spec remove(list()) -> ok.
remove(Options) -> store(instances() -- [Options]).

%% The options to act on, or `overridden' if the instance with these options is not the newest.
-spec in_force(list()) -> t() | overridden.
in_force(Options) ->
    case instances() of
        [Options | _] = Instances -> merged(Instances);
        _ -> overridden
    end.

%% A case may choose its own scope, with {userdata, [{xorshift_replay, Scope}]} in its information function.
-spec for_case(module(), atom(), t()) -> t().
for_case(Suite, Case, Options) ->
    Information = try Suite:Case() catch error:_ -> [] end,
    UserData = lists:flatten([Data || is_list(Information), {userdata, Data} <- Information]),
    case [Scope || {xorshift_replay, Scope} <- UserData] of
        [] -> Options;
        [Scope | _] when ?IS_SCOPE(Scope) -> Options#{replay := Scope};
        [Other | _] -> xorshift_error:expected("xorshift_replay to be auto, tree, node or false", Other)
    end.

-spec are_valid(term()) -> boolean().
are_valid([{replay, Scope} | Rest]) ->
    ?IS_SCOPE(Scope) andalso are_valid(Rest);
are_valid([{reseed, Names} | Rest]) when length(Names) >= 0 ->
    lists:all(fun xorshift_old_servers:is_name/1, Names) andalso are_valid(Rest);
are_valid(Rest) ->
    Rest =:= [].

-spec merged([list()]) -> t().
merged(Instances) ->
    maps:merge(#{replay => false, reseed => []}, maps:from_list(lists:reverse(lists:append(Instances)))).

%% Returns the options of each instance, newest first. They are stored with the pid of ct_util_server, which
%% lasts for one run of Common Test. So the instances that an aborted run left behind are ignored in the next.
-spec instances() -> [list()].
instances() ->
    Run = whereis(ct_util_server),
    case persistent_term:get(?MODULE, none) of
        {Run, Instances} -> Instances;
        _ -> []
    end.

-spec store([list()]) -> ok.
store(Instances) -> persistent_term:put(?MODULE, {whereis(ct_util_server), Instances}).
