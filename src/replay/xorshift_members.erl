%% Which processes are in which replays, and under which names. Such a process is a *member*.
%%
%% A new process becomes the child of a member, if one had a part in its start. A process that is in
%% several nested replays has its name in the innermost.
-module(xorshift_members).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([new/0, start/3, stop/2, event/2, seed/3]).
-export([replays/1, replays_of/2, node_replays/1, settings/2, traced/1, is_traced/2]).
-export_type([t/0, id/0, settings/0]).

%% A replay that starts later has a larger id.
-type id() :: integer().
%% A `suite_level' replay is that of a set-up, which lasts while tests run their own. An `auto' replay is
%% one whose scope a framework chose. `set_ups' are the suite-level replays that it runs under.
%% xorshift_lineage:root/2 explains `prelude'.
-type settings() :: #{
    from := xorshift:exported(),
    scope := tree | node,
    caller := pid(),
    suite_level := boolean(),
    auto := boolean(),
    set_ups := [id()],
    root => prelude,
    atom() => term()
}.

-record(member, {
    %% These are in order from the innermost out. All but the first may have ended.
    replays :: [id(), ...],
    lineage :: xorshift_lineage:t(),
    %% Whether the process, or an ancestor, is a member only because a member asked a supervisor for it.
    is_requested = false :: boolean()
}).
-record(replay, {
    settings :: settings(),
    %% What the caller was before, if this replay is nested in another.
    outer :: #member{} | none,
    %% The members whose innermost replay is this one, so that its end need not look at the others.
    keys = #{} :: #{key() => []}
}).
-record(members, {
    table = #{} :: #{key() => #member{}},
    replays = #{} :: #{id() => #replay{}},
    %% The replays in `node' scope, newest first.
    nodes = [] :: [id()],
    %% The supervisors that have been asked for a child, each with the request that it is working on.
    supervisors = #{} :: #{pid() => {Client :: term(), Kind :: atom()} | none},
    %% The task supervisors that were started from outside the replays, and when, on the scale of ids.
    newcomers = #{} :: #{pid() => id()}
}).
-opaque t() :: #members{}.

%% Under the id of a `node' replay is the member that stands in for all parents outside it.
-type key() :: pid() | id().
%% A member that a new process may count as the child of, and whether that would be on request.
-type candidate() :: {term(), IsRequested :: boolean()}.

%% A rank that only a requested process has. See rank/3.
-define(LAST_RESORT, 3).

-spec new() -> t().
new() -> #members{}.

%%% Replays

-spec start(id(), settings(), t()) -> t().
start(Id, #{from := From, scope := Scope, caller := Caller} = Settings, Members) ->
    #members{table = Table, replays = Replays, nodes = Nodes} = Members,
    Replay = #replay{settings = Settings, outer = maps:get(Caller, Table, none)},
    Started = Members#members{replays = Replays#{Id => Replay}, nodes = [Id || Scope =:= node] ++ Nodes},
    Root = fun({Key, Kind}, Acc) ->
        Lineage = xorshift_lineage:root(Kind, From),
        insert(Key, #member{replays = [Id | replays_of(Caller, Members)], lineage = Lineage}, Acc)
    end,
    lists:foldl(Root, Started, [{Caller, maps:get(root, Settings, caller)} | [{Id, node} || Scope =:= node]]).

%% Ends a replay, and returns its members that are still alive. The caller becomes what it was before.
%% The others stay in the enclosing replay, if there is one.
-spec stop(id(), t()) -> {[pid()], t()}.
stop(Id, #members{table = Table, replays = Replays, nodes = Nodes} = Members) ->
    {#replay{settings = #{caller := Caller}, outer = Outer, keys = Keys}, Running} = maps:take(Id, Replays),
    Left = Members#members{table = maps:without(maps:keys(Keys), Table), replays = Running, nodes = Nodes -- [Id]},
    MoveOut = fun(Pid, Acc) ->
        Member = if Pid =:= Caller, Outer =/= none -> Outer; true -> map_get(Pid, Table) end,
        case [Other || Other <- Member#member.replays, is_map_key(Other, Running)] of
            [] -> Acc;
            Enclosing -> insert(Pid, Member#member{replays = Enclosing}, Acc)
        end
    end,
    Pids = lists:filter(fun is_pid/1, maps:keys(Keys)),
    {Pids, lists:foldl(MoveOut, Left, Pids)}.

-spec replays(t()) -> [id()].
replays(#members{replays = Replays}) -> maps:keys(Replays).

%% The running replays that a process is in, from the innermost out.
-spec replays_of(term(), t()) -> [id()].
replays_of(Pid, #members{table = Table, replays = Replays}) ->
    [Id || #member{replays = Ids} <- [maps:get(Pid, Table, none)], Id <- Ids, is_map_key(Id, Replays)].

-spec node_replays(t()) -> [id()].
node_replays(#members{nodes = Nodes}) -> Nodes.

-spec settings(id(), t()) -> settings().
settings(Id, #members{replays = Replays}) -> (map_get(Id, Replays))#replay.settings.

%%% Processes

%% All that the replays need to have traced.
-spec traced(t()) -> [pid() | new_processes].
traced(#members{table = Table, nodes = Nodes, supervisors = Supervisors}) ->
    [new_processes || Nodes =/= []] ++ [Pid || Pid <- maps:keys(maps:merge(Table, Supervisors)), is_pid(Pid)].

-spec is_traced(pid() | new_processes, t()) -> boolean().
is_traced(new_processes, #members{nodes = Nodes}) -> Nodes =/= [];
is_traced(Pid, Members) -> is_map_key(Pid, Members#members.table) orelse is_map_key(Pid, Members#members.supervisors).

-spec event(xorshift_tracing:event(), t()) -> t().
event({spawned, Pid, Parent, Call}, Members) ->
    {EntryPoint, Owners} = xorshift_lineage:origin(Call),
    case best(candidates(Parent, Owners, Members), Members) of
        none -> Members;
        {Key, true} -> adopt(Pid, {Key, true}, {start_child, EntryPoint}, Members);
        {Key, false} when is_pid(Key) -> adopt(Pid, {Key, false}, EntryPoint, Members);
        StandIn -> adopt(Pid, StandIn, xorshift_lineage:under(Parent, EntryPoint), Members)
    end;
event({exited, Pid}, #members{supervisors = Supervisors, newcomers = Newcomers} = Members) ->
    remove(Pid, Members#members{supervisors = maps:remove(Pid, Supervisors), newcomers = maps:remove(Pid, Newcomers)});
%% A Task.Supervisor handles `start_task' by asking itself for `start_child'. The first request counts.
event({asked, Pid, Client, Kind}, #members{supervisors = Supervisors} = Members) ->
    case Supervisors of
        #{Pid := {Client, start_task}} -> Members;
        #{} -> Members#members{supervisors = Supervisors#{Pid => {Client, Kind}}}
    end;
event({answered, Pid}, #members{supervisors = Supervisors} = Members) when is_map_key(Pid, Supervisors) ->
    Members#members{supervisors = Supervisors#{Pid := none}};
event({started, Pid}, #members{newcomers = Newcomers} = Members) ->
    case is_settled(Pid, Members) of
        true -> Members;
        false -> Members#members{newcomers = Newcomers#{Pid => erlang:unique_integer([monotonic])}}
    end;
event(_, Members) ->
    Members.

%% Returns the next seed of a process, with its name, or `none' if it is in no replay.
%%
%% A process that no member started may still say, in `$callers', that it works for one. Such processes
%% are counted in the order of their first draws. No seed fixes that order, so all but a member's first
%% come back as `unordered'.
-spec seed(pid(), Callers :: term(), t()) ->
    {member | adopted | unordered, xorshift_replay_client:seed(), xorshift_lineage:name(), t()} | none.
seed(Pid, Callers, Members) ->
    Others = [Caller || not is_settled(Pid, Members), Caller <- proper(Callers), is_pid(Caller)],
    case best([{Key, false} || Key <- [Pid | Others]], Members) of
        none ->
            none;
        {Pid, _} ->
            #{Pid := #member{lineage = Lineage} = Member} = Table = Members#members.table,
            {Seed, Next} = xorshift_lineage:seed(Lineage),
            Seeded = Members#members{table = Table#{Pid := Member#member{lineage = Next}}},
            {member, Seed, xorshift_lineage:name(Next), Seeded};
        Caller ->
            {_, Seed, Name, Next} = seed(Pid, [], adopt(Pid, Caller, xorshift_lineage:by_callers(), Members)),
            {case lists:last(Name) of {_, 0} -> adopted; _ -> unordered end, Seed, Name, Next}
    end.

%%% Choosing a parent
%%%
%%% The rules here decide the numbers that a seed gives, and so they are frozen.

%% The candidates in order of preference. A supervised task counts first under the process that asked for
%% it. Each Task.Supervisor.async_stream/4 asks from a process of its own, so streams don't shift each other.
-spec candidates(pid(), [term()], t()) -> [candidate()].
candidates(Parent, Owners, #members{nodes = Nodes, supervisors = Supervisors, newcomers = Newcomers} = Members) ->
    Request = maps:get(Parent, Supervisors, none),
    Clients = [Client || {Client, _} <- [Request]],
    Started = maps:get(Parent, Newcomers, none),
    ForTask = [Key || Key <- [Client || {Client, start_task} <- [Request]] ++ Owners, not is_younger(Started, Key, Members)],
    StandIns = [Id || Id <- Nodes, may_stand_in(Id, [Parent | Clients], Members)],
    [{Key, false} || Key <- ForTask ++ [Parent | StandIns]] ++ [{Client, true} || Client <- Clients].

%% A framework may give `node' scope to tests that turn out to run at once. So an `auto' replay takes no child
%% that a member had a part in, unless that is a member of the replay's own set-ups.
-spec may_stand_in(id(), [term()], t()) -> boolean().
may_stand_in(Id, Involved, Members) ->
    #{auto := IsAuto, set_ups := SetUps} = settings(Id, Members),
    Others = [Of || IsAuto, Key <- Involved, [Of | _] <- [replays_of(Key, Members)], not lists:member(Of, SetUps)],
    Others =:= [].

%% Whether a supervisor was started from outside during a member's replay, in a scope that the user
%% chose. The member's tasks there are named by `$callers' (see seed/3), which released numbers rest on.
-spec is_younger(id() | none, term(), t()) -> boolean().
is_younger(Started, Key, Members) ->
    case is_integer(Started) andalso replays_of(Key, Members) of
        [Id | _] -> Id < Started andalso not map_get(auto, settings(Id, Members));
        _ -> false
    end.

%% The first of the candidates that are members with the lowest rank.
-spec best([candidate()], t()) -> candidate() | none.
best(Candidates, #members{table = Table} = Members) ->
    Ranked = [
        {rank(Member, IsRequested, Members), Candidate}
     || {Key, IsRequested} = Candidate <- Candidates, #member{} = Member <- [maps:get(Key, Table, none)]
    ],
    case lists:keysort(1, Ranked) of
        [{_, Best} | _] -> Best;
        [] -> none
    end.

%% A test's own members come before those of its suite, so that what it starts through the suite's processes
%% does not depend on the tests before it. A request to a supervisor comes between the two in an `auto'
%% replay. In any other it comes last, where it names only the processes that would have had no name.
-spec rank(#member{}, boolean(), t()) -> 0..?LAST_RESORT.
rank(#member{replays = [Id | _], is_requested = WasRequested}, IsRequested, Members) ->
    case {WasRequested orelse IsRequested, settings(Id, Members)} of
        {true, #{auto := false}} -> ?LAST_RESORT;
        {_, #{suite_level := true}} -> 2;
        {true, _} -> 1;
        {false, _} -> 0
    end.

%% Whether a process is a member whose name `$callers' can't change.
-spec is_settled(pid(), t()) -> boolean().
is_settled(Pid, #members{table = Table} = Members) ->
    is_map_key(Pid, Table) andalso rank(map_get(Pid, Table), false, Members) < ?LAST_RESORT.

%%% The tables

-spec adopt(pid(), candidate(), xorshift_lineage:entry_point(), t()) -> t().
adopt(Pid, {Key, IsRequested}, EntryPoint, #members{table = Table} = Members) ->
    #{Key := #member{lineage = Lineage, is_requested = WasRequested} = Parent} = Table,
    {Child, Counted} = xorshift_lineage:child(EntryPoint, Lineage),
    Member = Parent#member{lineage = Child, is_requested = WasRequested orelse IsRequested},
    insert(Pid, Member, Members#members{table = Table#{Key := Parent#member{lineage = Counted}}}).

-spec insert(key(), #member{}, t()) -> t().
insert(Key, #member{replays = [Id | _]} = Member, Members) ->
    #members{table = Table, replays = Replays} = Without = remove(Key, Members),
    #{Id := #replay{keys = Keys} = Replay} = Replays,
    Without#members{table = Table#{Key => Member}, replays = Replays#{Id := Replay#replay{keys = Keys#{Key => []}}}}.

-spec remove(key(), t()) -> t().
remove(Key, #members{table = Table, replays = Replays} = Members) ->
    case maps:take(Key, Table) of
        {#member{replays = [Id | _]}, Rest} ->
            #{Id := #replay{keys = Keys} = Replay} = Replays,
            Members#members{table = Rest, replays = Replays#{Id := Replay#replay{keys = maps:remove(Key, Keys)}}};
        error ->
            Members
    end.

-spec proper(term()) -> list().
proper(List) when length(List) >= 0 -> List;
proper(_) -> [].
