%% Which processes are in which replays, and under which names. Such a process is a *member*.
%%
%% A new process becomes a member if a member spawned it, or asked a supervisor to start it. It is then named
%% as that member's child. A process that is in several nested replays is named by the innermost one.
-module(xorshift_members).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([new/0, start/3, stop/2, event/2, seed/3]).
-export([replays/1, replays_of/2, node_replays/1, settings/2, traced/1, is_traced/2]).
-export_type([t/0, id/0, settings/0]).

%% A replay that starts later has a larger id.
-type id() :: integer().
%% A `suite_level' replay covers the set-up of a suite or a group, and goes on while its tests run in replays
%% of their own. `set_ups' are the suite-level replays that a replay runs under. `auto' means that the scope was
%% chosen by the support for a test framework, and not by the user. xorshift_lineage:root/2 explains `prelude'.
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
    %% The caller's record in the enclosing replay, if there is one. It is restored when this replay ends.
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

%% A member's key is its pid. A replay in `node' scope also has a stand-in member, whose key is the replay's
%% id. That one acts as the parent of each new process whose real parent is outside the replay.
-type key() :: pid() | id().
%% A possible parent for a new process. IsRequested is true if it did not spawn the process, but asked a
%% supervisor to start it.
-type candidate() :: {term(), IsRequested :: boolean()}.

%% The worst rank that a possible parent can have. It applies only where a request to a supervisor is
%% involved. See rank/3.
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

%% Ends a replay, and returns its members that are still alive. The caller gets back the record that it had
%% before the replay. The other members stay in the enclosing replay, if there is one.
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

%% The processes that must be traced for the running replays, with `new_processes' if any replay is in `node' scope.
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
        StandIn -> adopt(Pid, StandIn, xorshift_lineage:with_parent_name(Parent, EntryPoint), Members)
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
    case has_final_name(Pid, Members) of
        true -> Members;
        false -> Members#members{newcomers = Newcomers#{Pid => erlang:unique_integer([monotonic])}}
    end;
event(_, Members) ->
    Members.

%% Returns the next seed of a process, with its name, or `none' if it is in no replay.
%%
%% A process that no member started may still say, in `$callers', that it works for one. Such processes are
%% counted in the order of their first draws. That order depends on timing. So only the first such process of
%% each member is returned as `adopted', and the later ones as `unordered'.
-spec seed(pid(), Callers :: term(), t()) ->
    {member | adopted | unordered, xorshift_replay_client:seed(), xorshift_lineage:name(), t()} | none.
seed(Pid, Callers, Members) ->
    Others = [Caller || not has_final_name(Pid, Members), Caller <- proper(Callers), is_pid(Caller)],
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

%% The possible parents of a new process, in order of preference. For a supervised task, the first is the
%% process that asked the supervisor for it. Each Task.Supervisor.async_stream/4 asks from a process of its
%% own, so the tasks of one such call don't change the names of another's.
-spec candidates(pid(), [term()], t()) -> [candidate()].
candidates(Parent, Owners, #members{nodes = Nodes, supervisors = Supervisors, newcomers = Newcomers} = Members) ->
    Request = maps:get(Parent, Supervisors, none),
    Clients = [Client || {Client, _} <- [Request]],
    Started = maps:get(Parent, Newcomers, none),
    Askers = [Client || {Client, start_task} <- [Request]] ++ Owners,
    ForTask = [Key || Key <- Askers, not started_during_replay(Started, Key, Members)],
    StandIns = [Id || Id <- Nodes, may_stand_in(Id, [Parent | Clients], Members)],
    [{Key, false} || Key <- ForTask ++ [Parent | StandIns]] ++ [{Client, true} || Client <- Clients].

%% A framework may give `node' scope to tests that turn out to run at once. So an `auto' replay takes no child
%% that a member had a part in, unless that is a member of the replay's own set-ups.
-spec may_stand_in(id(), [term()], t()) -> boolean().
may_stand_in(Id, Involved, Members) ->
    #{auto := IsAuto, set_ups := SetUps} = settings(Id, Members),
    Others = [Of || IsAuto, Key <- Involved, [Of | _] <- [replays_of(Key, Members)], not lists:member(Of, SetUps)],
    Others =:= [].

%% Whether a supervisor is younger than a member's replay, and the user chose that replay's scope. Started is
%% set only for a supervisor that no member started. The member's tasks under such a supervisor are named
%% through `$callers' (see seed/3). Earlier releases named them so, and a seed must keep giving the same
%% numbers.
-spec started_during_replay(id() | none, term(), t()) -> boolean().
started_during_replay(Started, Key, Members) ->
    case is_integer(Started) andalso replays_of(Key, Members) of
        [Id | _] -> Id < Started andalso not map_get(auto, settings(Id, Members));
        _ -> false
    end.

%% Returns the candidate with the lowest rank, among those that are members. The earlier one wins a tie.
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

%% Ranks a member as the parent of a new process, where the lowest rank wins. A test's own members come before
%% those of its suite, so that the name of a process that a test starts through the suite's processes does not
%% depend on earlier tests. In an `auto' replay, a member that asked a supervisor for the process ranks
%% between those two. In any other replay it ranks last, and so becomes the parent only of a process that
%% would otherwise be no member.
-spec rank(#member{}, boolean(), t()) -> 0..?LAST_RESORT.
rank(#member{replays = [Id | _], is_requested = WasRequested}, IsRequested, Members) ->
    case {WasRequested orelse IsRequested, settings(Id, Members)} of
        {true, #{auto := false}} -> ?LAST_RESORT;
        {_, #{suite_level := true}} -> 2;
        {true, _} -> 1;
        {false, _} -> 0
    end.

%% Whether a process is a member whose name `$callers' can't change.
-spec has_final_name(pid(), t()) -> boolean().
has_final_name(Pid, #members{table = Table} = Members) ->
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
