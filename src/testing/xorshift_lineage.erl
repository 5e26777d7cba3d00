%% The names of the processes in a replay, and the seeds that follow from them.
%%
%% A name is the parent's name and one more step: what the process runs, and how many such children
%% the parent started before it. No pid, time or order of draws is in it, so it is the same in each run.
-module(xorshift_lineage).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([root/2, child/2, seed/1, name/1, origin/2, under/2, task_supervisors/0]).
-export_type([t/0, runs/0, name/0]).

-type runs() :: {module(), atom()} | {RegisteredParent :: atom(), {module(), atom()}}.
-type step() :: node | {runs(), non_neg_integer()}.
-type name() :: [step()].

%% A stream is derived only when its process draws or starts a child, which most never do.
-record(lineage, {
    stream :: {own | parents, rand:state()},
    steps :: [step()],
    children = #{} :: #{runs() => pos_integer()},
    seeds = 0 :: non_neg_integer()
}).
-opaque t() :: #lineage{}.

%% Only this many steps are kept, newest first, so a long chain of spawns takes no more memory than a
%% short one. The stream depends on all of them.
-define(MOST_STEPS, 32).

%% The lineage of a replay's caller, or of the stand-in for every parent outside a `node' replay.
-spec root(caller | node, rand:state()) -> t().
root(Kind, From) ->
    #lineage{stream = {own, xorshift_key:derive(From, {?MODULE, Kind})}, steps = [node || Kind =:= node]}.

%% The lineage of a new child, and the parent's with that child counted.
-spec child(runs(), t()) -> {t(), t()}.
child(Runs, #lineage{steps = Steps, children = Children} = Parent) ->
    Stream = stream(Parent),
    Earlier = maps:get(Runs, Children, 0),
    Child = #lineage{stream = {parents, Stream}, steps = lists:sublist([{Runs, Earlier} | Steps], ?MOST_STEPS)},
    {Child, Parent#lineage{stream = {own, Stream}, children = Children#{Runs => Earlier + 1}}}.

%% The next seed of a process. Each one is different.
-spec seed(t()) -> {xorshift_replay_client:seed(), t()}.
seed(#lineage{seeds = Earlier} = Lineage) ->
    {<<A:64, B:64, C:64>>, _} = xorshift_mirror:bytes(24, xorshift_key:derive(stream(Lineage), Earlier)),
    {{A, B, C}, Lineage#lineage{seeds = Earlier + 1}}.

-spec name(t()) -> name().
name(#lineage{steps = Steps}) -> lists:reverse(Steps).

-spec stream(t()) -> rand:state().
stream(#lineage{stream = {own, Stream}}) -> Stream;
stream(#lineage{stream = {parents, Stream}, steps = [Step | _]}) -> xorshift_key:derive(Stream, Step).

%% From the parent and the call of a spawn: the processes that may count as the parent, best first and
%% the real one last, and what the child runs. It looks through the wrappers that OTP and Elixir
%% start a process with.
-spec origin(pid(), {module(), atom(), list()}) -> {[pid()], runs()}.
origin(Parent, {erlang, apply, [Fun, _]}) when is_function(Fun) ->
    {Module, Name, _} = erlang:fun_info_mfa(Fun),
    {[Parent], {Module, Name}};
origin(Parent, {proc_lib, init_p, [_, _, Fun]}) ->
    origin(Parent, {erlang, apply, [Fun, []]});
origin(Parent, {proc_lib, init_p, [_, _, Module, Function, Args]}) when is_atom(Module), is_atom(Function) ->
    origin(Parent, {Module, Function, Args});
origin(Parent, {gen, init_it, [_, _, _, _ | _] = Args}) when length(Args) > 0 ->
    case lists:reverse(Args) of
        [_Options, {_Name, Module, _}, supervisor | _] when is_atom(Module) -> {[Parent], {Module, init}};
        [_Options, _Argument, Module | _] when is_atom(Module) -> {[Parent], {Module, init}};
        _ -> {[Parent], {gen, init_it}}
    end;
%% A task's first argument is the process that asked for it, and a Task.Supervisor starts tasks for
%% others. The rest end in `nomonitor'. They stay with their parent, which keeps the tasks of each
%% Task.async_stream/3 apart.
origin(Parent, {'Elixir.Task.Supervised', Function, [{_, _, Owner} | _] = Args}) when length(Args) > 0 ->
    case lists:last(Args) of
        nomonitor -> {[Parent], {'Elixir.Task', Function}};
        _ -> {[Owner, Parent], {'Elixir.Task.Supervised', Function}}
    end;
origin(Parent, {Module, Function, _}) ->
    {[Parent], {Module, Function}}.

%% What a child runs, with the name of a parent that is outside the replay. That keeps the children of
%% one pool from shifting those of another. A parent without a name can't be recognised in the next run,
%% and so all such parents count their children together.
-spec under(pid(), runs()) -> runs().
under(Parent, Runs) ->
    case node(Parent) =:= node() andalso process_info(Parent, registered_name) of
        {registered_name, Name} -> {Name, Runs};
        _ -> Runs
    end.

%% The node's Task.Supervisor processes. A replay traces them too, since only their spawns show in
%% which order a member started its tasks there.
-spec task_supervisors() -> [pid()].
task_supervisors() ->
    [
        Pid
     || erlang:module_loaded('Elixir.Task.Supervisor'),
        Pid <- processes(),
        proc_lib:translate_initial_call(Pid) =:= {supervisor, 'Elixir.Task.Supervisor', 1}
    ].
