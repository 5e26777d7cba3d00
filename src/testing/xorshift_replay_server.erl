%% The process that serves all running replays. It starts with the first and exits with the last.
%%
%% It traces the caller of each replay, and children inherit that trace, so it learns of every spawn
%% and gives each new process a name (xorshift_lineage). Such a process is a member of the replay. A
%% process that is about to take entropy asks here first (xorshift_replay_client), and a member gets a seed
%% made from its name.
%%
%% Only the trace messages of one process are sure to arrive in order. So messages are collected in a
%% log, each with a stamp from the VM's monotonic counter. Before the server answers a request, it waits
%% for all earlier trace messages and sorts the log, and event/2 sees things in the order in which they
%% happened. That wait wakes every scheduler, so the commonest events skip the log: see is_ready/2.
-module(xorshift_replay_server).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([init/1]).
-export_type([id/0, settings/0, findings/0]).

%% A replay is identified by the monitor of its owner, whose exit ends it.
-type id() :: reference().
%% A `shared' replay is that of a suite's set-up, which lasts while the tests run their own. `watched'
%% are processes to trace that are no members.
-type settings() :: #{
    from := rand:state(), scope := tree | node, owner := pid(), shared := boolean(), watched := [pid()]
}.
%% An outsider comes with its registered name or its initial call, since it may soon be gone.
-type findings() :: #{seeded := #{xorshift_lineage:name() => []}, outside := #{pid() => atom() | mfa()}}.

%% The replays that a process is in, innermost first, and its name in the innermost.
-type member() :: {[id()], xorshift_lineage:t()}.
-type log() :: [{Stamp :: integer(), Event :: tuple()}].

-record(replay, {
    settings :: settings(),
    caller :: pid(),
    %% What the caller was before, if this replay is nested in another.
    outer :: member() | none,
    findings = #{seeded => #{}, outside => #{}} :: findings()
}).
-record(state, {
    session :: xorshift_tracing:session(),
    replays = #{} :: #{id() => #replay{}},
    %% Under the id of a `node' replay is the stand-in for all parents outside it.
    members = #{} :: #{pid() | id() => member()},
    %% The `node' replays, newest first. At most one of them is not shared.
    nodes = [] :: [id()],
    %% Whether the start of a process waits in the log.
    is_behind = false :: boolean()
}).

%% With no request to answer, the log is worked off at this length, or after this many quiet ms.
-define(LONGEST_LOG, 1000).
-define(QUIET, 10).
%% After this many ms, a missing trace message is taken to mean that someone has turned tracing off.
-define(PATIENCE, 2000).
%% A report lists at most this many processes of each kind.
-define(MOST_FINDINGS, 1000).

%% The server takes its name only once it has its starter's request, so it can't be left without work.
-spec init(pid()) -> no_return().
init(Starter) ->
    %% An application that stops kills the processes that have its group leader.
    group_leader(whereis(init), self()),
    Monitor = monitor(process, Starter),
    receive
        {request, Starter, _, _} = First ->
            demonitor(Monitor, [flush]),
            try register(?MODULE, self()) catch error:badarg -> exit({shutdown, second}) end,
            catch_up(logged(First, []), #state{session = xorshift_tracing:open()});
        {'DOWN', Monitor, _, _, _} ->
            exit({shutdown, idle})
    end.

%%% Putting messages in order

-spec loop(log(), non_neg_integer(), #state{}) -> no_return().
loop(Log, ?LONGEST_LOG, State) ->
    catch_up(Log, State);
loop(Log, Length, State) ->
    receive
        Message ->
            case logged(Message, []) of
                [] ->
                    loop(Log, Length, State);
                [{_, Event} = Entry] ->
                    case {is_ready(Event, State), element(1, Event)} of
                        {true, _} -> loop(Log, Length, event(Event, State));
                        {false, request} -> catch_up([Entry | Log], State);
                        {false, exited} -> loop([Entry | Log], Length + 1, State);
                        {false, _} -> loop([Entry | Log], Length + 1, State#state{is_behind = true})
                    end
            end
    after
        case Log of [] -> infinity; _ -> ?QUIET end -> catch_up(Log, State)
    end.

%% Whether no message that is logged or on its way can change the outcome of an event. A member's name
%% is final. The name of its child depends only on its earlier children, and none of those is waiting.
-spec is_ready(tuple(), #state{}) -> boolean().
is_ready({request, Pid, _, {seed, _}}, #state{members = Members}) -> is_map_key(Pid, Members);
is_ready({spawned, Pid, _}, #state{members = Members}) -> is_map_key(Pid, Members);
is_ready({spawn, _, {[Parent | _], _}}, #state{members = Members, is_behind = false}) -> is_map_key(Parent, Members);
is_ready(_, _) -> false.

%% Handles all that happened before now. What happened later may still have gaps, and stays in the log.
-spec catch_up(log(), #state{}) -> no_return().
catch_up(Log, State) ->
    Now = erlang:unique_integer([monotonic]),
    in_order(lists:keysort(1, until_delivered(erlang:trace_delivered(all), Log)), Now, State).

-spec in_order(log(), integer(), #state{}) -> no_return().
in_order([{Stamp, Event} = Entry | Rest] = Log, Now, State) when Stamp < Now ->
    case straggler(Entry, State) of
        none -> in_order(Rest, Now, event(Event, State));
        Message -> catch_up(logged(Message, Log), State)
    end;
in_order(Later, _, State) ->
    Kinds = [element(1, Event) || {_, Event} <- Later],
    case lists:member(request, Kinds) of
        true -> catch_up(Later, State);
        false -> loop(Later, 0, State#state{is_behind = lists:any(fun(Kind) -> Kind =/= exited end, Kinds)})
    end.

%% If this mailbox is locked, the VM holds a process's trace messages back until that process is next
%% scheduled, and trace_delivered/1 does not wait for those. A `spawned' that has overtaken its `spawn'
%% shows such a gap. The parent's earlier messages may be missing too, so this takes them one at a time.
-spec straggler({integer(), tuple()}, #state{}) -> tuple() | none.
straggler({Stamp, {spawned, Pid, {Parents, _}}}, State) when not is_map_key(Pid, State#state.members) ->
    Parent = lists:last(Parents),
    case is_traced(Parent, State) andalso parent(Parents ++ State#state.nodes, State) =/= none of
        true ->
            receive
                {trace_ts, Parent, _, _, _, {_, Earlier}} = Message when Earlier < Stamp -> Message
            after ?PATIENCE -> none
            end;
        false ->
            none
    end;
straggler(_, _) ->
    none.

-spec until_delivered(reference(), log()) -> log().
until_delivered(Tag, Log) ->
    receive
        {trace_delivered, all, Tag} -> Log;
        Message -> until_delivered(Tag, logged(Message, Log))
    end.

%% A start is reported as `spawn' if the parent is traced, and as `spawned' if the child is.
%%
%% A supervised task counts first as a child of the process that asked for it, which waits in the
%% dictionary from the supervisor's `call' to its `spawn'. Each Task.Supervisor.async_stream/4 asks
%% from a process of its own, so streams that overlap don't shift each other.
-spec logged(term(), log()) -> log().
logged({trace_ts, Supervisor, call, {'Elixir.DynamicSupervisor', _, _}, Client, _}, Log) ->
    put(Supervisor, Client),
    Log;
logged({trace_ts, Parent, spawn, Pid, Call, {_, Stamp}}, Log) when node(Pid) =:= node() ->
    {Parents, Runs} = xorshift_lineage:origin(Parent, Call),
    [{Stamp, {spawn, Pid, {[Client || Client <- [erase(Parent)], is_pid(Client)] ++ Parents, Runs}}} | Log];
logged({trace_ts, Pid, spawned, Parent, Call, {_, Stamp}}, Log) ->
    [{Stamp, {spawned, Pid, xorshift_lineage:origin(Parent, Call)}} | Log];
logged({trace_ts, Pid, exit, _, {_, Stamp}}, Log) ->
    [{Stamp, {exited, Pid}} | Log];
logged({request, _, _, _} = Request, Log) ->
    [{erlang:unique_integer([monotonic]), Request} | Log];
logged({'DOWN', Id, _, Owner, _}, Log) ->
    %% The reply goes nowhere, since this monitor is no alias.
    logged({request, Owner, Id, {stop, Id}}, Log);
logged(_, Log) ->
    Log.

%%% Events and requests

-spec event(tuple(), #state{}) -> #state{}.
event({_Start, Pid, _}, #state{members = Members} = State) when is_map_key(Pid, Members) ->
    State;
event({_Start, Pid, {Parents, Runs}}, #state{nodes = Nodes} = State) ->
    case parent(Parents ++ Nodes, State) of
        none -> release([Pid], State);
        Parent when is_pid(Parent) -> adopt(Pid, Parent, Runs, State);
        StandIn -> adopt(Pid, StandIn, xorshift_lineage:under(lists:last(Parents), Runs), State)
    end;
event({exited, Pid}, #state{members = Members} = State) ->
    State#state{members = maps:remove(Pid, Members)};
event({request, Pid, Tag, Request}, State) ->
    case request(Request, Pid, State) of
        {Reply, #state{replays = Replays, session = Session}} when map_size(Replays) =:= 0 ->
            _ = xorshift_tracing:close(Session),
            exit({shutdown, {Tag, Reply}});
        {Reply, Next} ->
            Tag ! {Tag, Reply},
            Next
    end.

-spec request(term(), pid(), #state{}) -> {term(), #state{}}.
request({start, #{watched := Watched} = Settings}, Caller, State) ->
    case trace(Settings, Caller, State) of
        ok -> start(Settings, Caller, State);
        Error -> {Error, release([Caller | Watched], State)}
    end;
request({stop, Id}, _, #state{replays = Replays} = State) when is_map_key(Id, Replays) ->
    {findings(Id, State), stop(Id, State)};
request({stop, _}, _, State) ->
    {none, State};
request(report, Pid, #state{members = Members} = State) ->
    case Members of
        #{Pid := {[Id | _], _}} -> {findings(Id, State), State};
        #{} -> {none, State}
    end;
request({seed, _}, Pid, #state{members = Members} = State) when is_map_key(Pid, Members) ->
    #{Pid := {[Id | _] = Ids, Lineage}} = Members,
    {Seed, Next} = xorshift_lineage:seed(Lineage),
    {Seed, note(Id, seeded, xorshift_lineage:name(Lineage), [], State#state{members = Members#{Pid := {Ids, Next}}})};
%% A process whose start was not seen may still say, in `$callers', that it works for a member. Such
%% processes are counted in the order of their first draws. No seed fixes that order, so all but a
%% member's first are reported too.
request({seed, Callers}, Pid, #state{session = Session} = State) ->
    case parent(Callers, State) of
        none ->
            {false, outsider(Pid, State)};
        Parent ->
            _ = xorshift_tracing:set(Session, Pid, true),
            #state{members = #{Pid := {_, Lineage}}} = Next = adopt(Pid, Parent, {?MODULE, '$callers'}, State),
            {_, Earlier} = lists:last(xorshift_lineage:name(Lineage)),
            request({seed, []}, Pid, if Earlier =:= 0 -> Next; true -> outsider(Pid, Next) end)
    end.

%%% Members

%% The first of the candidates that is a member. One in a shared replay is the last resort, so that
%% what a test starts through its suite's processes does not depend on the tests before it.
-spec parent(term(), #state{}) -> pid() | id() | none.
parent(Candidates, #state{members = Members} = State) when length(Candidates) >= 0 ->
    Found = [{is_shared(Id, State), Key} || Key <- Candidates, {[Id | _], _} <- [maps:get(Key, Members, none)]],
    case lists:keysort(1, Found) of
        [{_, Parent} | _] -> Parent;
        [] -> none
    end;
parent(_, _) ->
    none.

-spec adopt(pid(), pid() | id(), xorshift_lineage:runs(), #state{}) -> #state{}.
adopt(Pid, Parent, Runs, #state{members = Members} = State) ->
    #{Parent := {Ids, Lineage}} = Members,
    {Child, Counted} = xorshift_lineage:child(Runs, Lineage),
    State#state{members = Members#{Parent := {Ids, Counted}, Pid => {Ids, Child}}}.

%% Stops tracing those of the processes that no replay needs.
-spec release([pid() | id()], #state{}) -> #state{}.
release(Keys, #state{session = Session} = State) ->
    _ = [xorshift_tracing:set(Session, Key, false) || Key <- Keys, is_pid(Key), not is_traced(Key, State)],
    State.

-spec is_traced(pid(), #state{}) -> boolean().
is_traced(Pid, #state{members = Members, replays = Replays}) ->
    is_map_key(Pid, Members) orelse
        lists:any(fun(#replay{settings = #{watched := Pids}}) -> lists:member(Pid, Pids) end, maps:values(Replays)).

%%% Starting and stopping

%% Turns on the tracing that a new replay needs, or says what is in its way. From OTP 27 no tracer is
%% ever in the way, which Dialyzer would report as a clause that can't match.
-dialyzer({no_match, trace/3}).
-spec trace(settings(), pid(), #state{}) -> ok | {error, already_traced | node_replay_running}.
trace(#{scope := Scope, watched := Watched}, Caller, #state{session = Session, nodes = Nodes} = State) ->
    %% The notice of an owner's exit may still be on its way.
    IsRival = fun(Id) -> not is_shared(Id, State) andalso is_process_alive(setting(owner, Id, State)) end,
    IsTraced = fun(Who) -> xorshift_tracing:set(Session, Who, true) =:= ok end,
    case Scope =:= node andalso lists:any(IsRival, Nodes) of
        true ->
            {error, node_replay_running};
        false ->
            lists:foreach(IsTraced, Watched),
            case lists:all(IsTraced, [Caller | [new_processes || Scope =:= node]]) of
                true -> ok;
                false -> {error, already_traced}
            end
    end.

-spec start(settings(), pid(), #state{}) -> {id(), #state{}}.
start(#{from := From, scope := Scope, owner := Owner} = Settings, Caller, State) ->
    #state{replays = Replays, members = Members, nodes = Nodes} = State,
    Id = monitor(process, Owner),
    Outer = maps:get(Caller, Members, none),
    Ids = case Outer of {Enclosing, _} -> [Id | Enclosing]; none -> [Id] end,
    Roots = [{Caller, caller} | [{Id, node} || Scope =:= node]],
    Added = maps:from_list([{Key, {Ids, xorshift_lineage:root(Kind, From)}} || {Key, Kind} <- Roots]),
    {Id, State#state{
        replays = Replays#{Id => #replay{settings = Settings, caller = Caller, outer = Outer}},
        members = maps:merge(Members, Added),
        nodes = [Id || Scope =:= node] ++ Nodes
    }}.

%% The caller becomes what it was before. Other members stay in the enclosing replays, if there are any.
-spec stop(id(), #state{}) -> #state{}.
stop(Id, #state{session = Session, replays = Replays, members = Members, nodes = Nodes} = State) ->
    demonitor(Id),
    _ = Nodes =:= [Id] andalso xorshift_tracing:set(Session, new_processes, false),
    {#replay{caller = Caller, outer = Outer, settings = #{watched := Watched}}, Running} = maps:take(Id, Replays),
    Restored =
        case Members of
            #{Caller := {[Id | _], _}} when Outer =/= none -> Members#{Caller := Outer};
            #{} -> Members
        end,
    StillIn = fun(_, {Ids, Lineage}) ->
        Left = [Other || Other <- Ids, is_map_key(Other, Running)],
        Left =/= [] andalso {true, {Left, Lineage}}
    end,
    Staying = maps:filtermap(StillIn, maps:remove(Id, Restored)),
    release(Watched ++ maps:keys(Members), State#state{replays = Running, members = Staying, nodes = Nodes -- [Id]}).

-spec is_shared(id(), #state{}) -> boolean().
is_shared(Id, State) -> setting(shared, Id, State).

-spec setting(atom(), id(), #state{}) -> term().
setting(Key, Id, #state{replays = Replays}) -> map_get(Key, (map_get(Id, Replays))#replay.settings).

%%% Findings

-spec findings(id(), #state{}) -> findings().
findings(Id, #state{replays = Replays}) -> (map_get(Id, Replays))#replay.findings.

%% Tells every replay of a process that takes entropy. One that was killed while it asked takes none.
-spec outsider(pid(), #state{}) -> #state{}.
outsider(Pid, #state{replays = Replays} = State) ->
    Note = fun(Label) -> maps:fold(fun(Id, _, Acc) -> note(Id, outside, Pid, Label, Acc) end, State, Replays) end,
    case {proc_lib:translate_initial_call(Pid), process_info(Pid, [registered_name, initial_call])} of
        {_, undefined} -> State;
        {{proc_lib, init_p, _}, [{_, []}, {_, Call}]} -> Note(Call);
        {Call, [{_, []}, _]} -> Note(Call);
        {_, [{_, Name}, _]} -> Note(Name)
    end.

-spec note(id(), seeded | outside, term(), term(), #state{}) -> #state{}.
note(Id, Kind, Key, Value, #state{replays = Replays} = State) ->
    case map_get(Id, Replays) of
        #replay{findings = #{Kind := Found} = Findings} = Replay when map_size(Found) < ?MOST_FINDINGS ->
            State#state{replays = Replays#{Id := Replay#replay{findings = Findings#{Kind := Found#{Key => Value}}}}};
        #replay{} ->
            State
    end.
