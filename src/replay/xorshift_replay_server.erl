%% The process that serves all running replays. It starts with the first and exits soon after the last.
%%
%% It traces the caller of each replay, and children inherit that trace, so it learns of every spawn
%% (xorshift_tracing) and can give each new process a name (xorshift_members). A process that is about to
%% take entropy asks here first (xorshift_replay_client), and a member gets a seed made from its name.
%%
%% The server reads all waiting events before it handles any message. The event for a spawn is recorded before
%% the new process runs. So by the time a process asks for a seed, the server knows of it and can answer at
%% once.
-module(xorshift_replay_server).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([init/1]).

%% Setting up the tracing and taking it down each wait for every scheduler, and from OTP 27 the second visits
%% every process. So the server waits this many milliseconds for another replay before it exits.
-define(LINGER, 200).

-record(state, {
    session :: xorshift_tracing:session(),
    members = xorshift_members:new() :: xorshift_members:t(),
    findings = #{} :: xorshift_findings:t(),
    %% Whether tracing has been turned off, by a pause or by another tool.
    is_off = false :: boolean()
}).

%% The server registers its name only after it has received the first request from the process that started
%% it. So if that process dies first, no server is left running without a replay.
-spec init(pid()) -> no_return().
init(Starter) ->
    %% The server changes its group leader, because an application that stops kills every process that has the
    %% application's group leader.
    group_leader(whereis(init), self()),
    Monitor = monitor(process, Starter),
    receive
        {request, Starter, _, _} = First ->
            demonitor(Monitor, [flush]),
            try register(?MODULE, self()) catch error:badarg -> exit({shutdown, second}) end,
            _LeftByAnEarlierServer = xorshift_tracing:events(),
            loop(First, #state{session = xorshift_tracing:open()});
        {'DOWN', Monitor, _, _, _} ->
            exit({shutdown, idle})
    end.

-spec loop(term(), #state{}) -> no_return().
loop(Message, Before) ->
    State = lists:foldl(fun event/2, Before, xorshift_tracing:events()),
    Next =
        case Message of
            {request, Pid, Tag, Request} ->
                {Reply, Answered} = request(Request, Pid, State),
                Tag ! {Tag, Reply},
                Answered;
            {{owner_exited, Id}, _, _, Owner, _} ->
                element(2, request({stop, Id}, Owner, State));
            _ ->
                State
        end,
    receive
        Later -> loop(Later, Next)
    after if map_size(Next#state.findings) =:= 0 -> ?LINGER; true -> infinity end ->
        xorshift_tracing:close(Next#state.session),
        exit({shutdown, idle})
    end.

%%% Events

-spec event(xorshift_tracing:event(), #state{}) -> #state{}.
event({traces, _, Who, On, Flags}, #state{members = Members} = State) ->
    Ids = if is_atom(Who) -> xorshift_members:replays(Members); true -> xorshift_members:replays_of(Who, Members) end,
    Flagged = flag(Ids, other_tracer, State),
    case On =:= false andalso Ids =/= [] andalso has_our_flags(Flags) of
        true -> flag(Ids, tracing_cleared, Flagged#state{is_off = true});
        false -> Flagged
    end;
event(Event, #state{members = Members} = State) ->
    Next = State#state{members = xorshift_members:event(Event, Members)},
    release([Child || {spawned, Child, _, _} <- [Event]], Next).

-spec has_our_flags(term()) -> boolean().
has_our_flags([Flag | Rest]) -> lists:member(Flag, [all, procs, set_on_spawn]) orelse has_our_flags(Rest);
has_our_flags(_) -> false.

%%% Requests

-spec request(term(), pid(), #state{}) -> {term(), #state{}}.
request({seed, Callers}, Pid, #state{session = Session, members = Members} = State) ->
    case xorshift_members:seed(Pid, Callers, Members) of
        none ->
            {false, unseen_process(Pid, entropy, State)};
        {member, Seed, Name, Next} ->
            {Seed, note_seeded(Pid, Name, State#state{members = Next})};
        {How, Seed, Name, Next} ->
            _ = xorshift_tracing:set(Session, Pid, true),
            {Seed, unseen_process(Pid, How, note_seeded(Pid, Name, State#state{members = Next}))}
    end;
request({start, #{scope := Scope, owner := Owner} = Settings}, Caller, Before) ->
    #state{session = Session, members = Members, findings = Findings} = State = repair(Before),
    IsTraced = fun(Who) -> xorshift_tracing:set(Session, Who, true) =:= ok end,
    Rivals = [Other || Other <- xorshift_members:node_replays(Members), is_rival(Other, Members)],
    HasRival = is_sole_node_replay(Settings) andalso Rivals =/= [],
    case not HasRival andalso lists:all(IsTraced, [Caller | [new_processes || Scope =:= node]]) of
        true ->
            Id = erlang:unique_integer([monotonic]),
            Monitor = monitor(process, Owner, [{tag, {owner_exited, Id}}]),
            Started = xorshift_members:start(Id, Settings#{monitor => Monitor}, Members),
            {Id, State#state{members = Started, findings = Findings#{Id => xorshift_findings:empty()}}};
        false ->
            {if HasRival -> node_replay_running; true -> already_traced end, release([Caller], State)}
    end;
request({stop, Id}, _, #state{findings = All} = Before) when is_map_key(Id, All) ->
    #state{members = Members, findings = #{Id := Findings} = Running} = State = notice_clearing(Before),
    #{scope := Scope, monitor := Monitor} = xorshift_members:settings(Id, Members),
    demonitor(Monitor, [flush]),
    {Survivors, Left} = xorshift_members:stop(Id, Members),
    %% After the last replay, the supervisors that were asked for children are freed too.
    {Freed, Kept} =
        case map_size(Running) of
            1 -> {xorshift_members:traced(Left), xorshift_members:new()};
            _ -> {[], Left}
        end,
    Stopped = State#state{members = Kept, findings = maps:remove(Id, Running)},
    {{Findings, Survivors}, release([new_processes || Scope =:= node] ++ Survivors ++ Freed, Stopped)};
request(report, Pid, #state{members = Members, findings = Findings} = State) ->
    {[map_get(Id, Findings) || Id <- xorshift_members:replays_of(Pid, Members)], State};
request({reseeded, Member}, Pid, #state{members = Members, findings = Findings} = State) ->
    Ids = xorshift_members:replays_of(Member, Members),
    {ok, State#state{findings = xorshift_findings:add(Ids, reseeded, {Pid, []}, Findings)}};
request(from, Pid, #state{members = Members} = State) ->
    {[map_get(from, xorshift_members:settings(Id, Members)) || Id <- xorshift_members:replays_of(Pid, Members)], State};
%% If any replay is running other than the suite-level ones that the caller is in, it still needs tracing.
%% Then only the caller stops being traced.
request(pause, Pid, #state{session = Session, members = Members} = State) ->
    IsSuiteLevel = fun(Id) -> map_get(suite_level, xorshift_members:settings(Id, Members)) end,
    Enclosing = lists:filter(IsSuiteLevel, xorshift_members:replays_of(Pid, Members)),
    case xorshift_members:replays(Members) -- Enclosing of
        [] -> {ok, set_tracing(false, State)};
        _ -> {xorshift_tracing:set(Session, Pid, false), State}
    end;
request(resume, _, State) ->
    {ok, repair(State)};
request({stop, _}, _, State) ->
    {none, State}.

%% Only one replay for which the user chose `node' scope can run at a time. A replay that got that scope
%% through `auto' does not count, or else a test could not start a `node' replay of its own. is_rival/2 also
%% leaves out a suite's replay, since that goes on while its tests run theirs.
-spec is_sole_node_replay(xorshift_members:settings()) -> boolean().
is_sole_node_replay(#{scope := Scope, auto := IsAuto}) -> Scope =:= node andalso not IsAuto.

%% Whether this running replay keeps another from starting in `node' scope. One whose caller is dead does not,
%% although the message that will end it may not have arrived yet.
-spec is_rival(xorshift_members:id(), xorshift_members:t()) -> boolean().
is_rival(Id, Members) ->
    #{suite_level := IsSuiteLevel, caller := Caller} = Settings = xorshift_members:settings(Id, Members),
    is_sole_node_replay(Settings) andalso not IsSuiteLevel andalso is_process_alive(Caller).

%%% Findings

%% Records that a process has been seeded, and sets the flag `has_drawn', which decides whether a failed test
%% gets a note. The flag is not set for the replay's caller, which may be seeded at the start and never draw.
%% The caller sets the flag itself when it draws.
-spec note_seeded(pid(), xorshift_lineage:name(), #state{}) -> #state{}.
note_seeded(Pid, Name, #state{members = Members, findings = Findings} = State) ->
    [Id | _] = xorshift_members:replays_of(Pid, Members),
    _ = [atomics:put(Flag, 1, 1) || Name =/= [], #{has_drawn := Flag} <- [xorshift_members:settings(Id, Members)]],
    State#state{findings = xorshift_findings:add([Id], seeded, {Name, []}, Findings)}.

-spec unseen_process(pid(), entropy | adopted | unordered, #state{}) -> #state{}.
unseen_process(Pid, Kind, #state{findings = Before} = State) ->
    Findings = if Kind =:= adopted -> Before; true -> xorshift_findings:outsider(Pid, Kind, Before) end,
    flag(maps:keys(Findings), unseen_process, State#state{findings = Findings}).

-spec flag([xorshift_members:id()], other_tracer | tracing_cleared | unseen_process, #state{}) -> #state{}.
flag(Ids, Flag, #state{findings = Findings} = State) ->
    State#state{findings = xorshift_findings:flag(Ids, Flag, Findings)}.

%%% Tracing

%% Stops tracing each of these processes that no replay needs any longer.
-spec release([pid() | new_processes], #state{}) -> #state{}.
release(Traced, #state{session = Session, members = Members} = State) ->
    _ = [xorshift_tracing:set(Session, Who, false) || Who <- Traced, not xorshift_members:is_traced(Who, Members)],
    State.

-spec notice_clearing(#state{}) -> #state{}.
notice_clearing(#state{session = Session, findings = Findings, is_off = IsOff} = State) ->
    case IsOff orelse xorshift_tracing:has_patterns(Session) of
        true -> State;
        false -> flag(maps:keys(Findings), tracing_cleared, State#state{is_off = true})
    end.

-spec repair(#state{}) -> #state{}.
repair(Before) ->
    case notice_clearing(Before) of
        #state{is_off = true} = State -> set_tracing(true, State);
        State -> State
    end.

-spec set_tracing(boolean(), #state{}) -> #state{}.
set_tracing(On, #state{session = Session, members = Members} = State) ->
    xorshift_tracing:set_patterns(Session, On),
    _ = [xorshift_tracing:set(Session, Who, On) || Who <- xorshift_members:traced(Members)],
    State#state{is_off = not On}.
