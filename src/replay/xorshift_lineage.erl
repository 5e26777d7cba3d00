%% The names of the processes in a replay, and the seeds that follow from them.
%%
%% A name is the parent's name and one more step: what the process runs, and how many such children
%% the parent started before it. No pid, time or order of draws is in it, so it is the same in each run.
-module(xorshift_lineage).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([root/2, child/2, seed/1, name/1, origin/1, under/2, by_callers/0]).
-export_type([t/0, entry_point/0, name/0]).

%% What a process runs. An atom before that keeps it apart from other children that run the same.
-type entry_point() :: {module(), atom()} | {atom(), entry_point()}.
-type step() :: node | {entry_point(), non_neg_integer()}.
-type name() :: [step()].

%% A stream is derived only when its process draws or starts a child, which most never do.
-record(lineage, {
    stream :: {own | parents, xorshift:exported()},
    steps :: [step()],
    children = #{} :: #{entry_point() => pos_integer()},
    seeds = 0 :: non_neg_integer(),
    is_prelude = false :: boolean()
}).
-opaque t() :: #lineage{}.

%% Only this many steps are kept, newest first, so a long chain of spawns takes no more memory than a
%% short one. The stream depends on all of them.
-define(MOST_STEPS, 32).

%% The lineage of a replay's caller. In `node' scope a second root stands in for every parent outside the replay.
%%
%% A `prelude' is the part of a test that runs before a replay from the same position begins, such as the
%% set-up of an ExUnit template. Its seeds and names differ from that replay's, except for its tasks: they
%% have the names that `$callers' would give them there, and released numbers rest on those.
-spec root(caller | prelude | node, xorshift:exported()) -> t().
root(prelude, From) ->
    (root(caller, From))#lineage{seeds = 1 bsl 32, is_prelude = true};
root(Kind, From) ->
    #lineage{stream = {own, xorshift_key:derive(From, {?MODULE, Kind})}, steps = [node || Kind =:= node]}.

%% The lineage of a new child, and the parent's with that child counted.
-spec child(entry_point(), t()) -> {t(), t()}.
child(Runs, #lineage{steps = Steps, children = Children, is_prelude = IsPrelude} = Parent) ->
    EntryPoint = if IsPrelude -> in_prelude(Runs); true -> Runs end,
    Stream = stream(Parent),
    Earlier = maps:get(EntryPoint, Children, 0),
    Child = #lineage{stream = {parents, Stream}, steps = lists:sublist([{EntryPoint, Earlier} | Steps], ?MOST_STEPS)},
    {Child, Parent#lineage{stream = {own, Stream}, children = Children#{EntryPoint => Earlier + 1}}}.

-spec in_prelude(entry_point()) -> entry_point().
in_prelude({Module, _}) when Module =:= 'Elixir.Task'; Module =:= 'Elixir.Task.Supervised' -> by_callers();
in_prelude(EntryPoint) -> {prelude, EntryPoint}.

%% What a process counts as running if it is known only by its `$callers'.
-spec by_callers() -> entry_point().
by_callers() -> {xorshift_replay_server, '$callers'}.

%% The next seed of a process. Each one is different.
-spec seed(t()) -> {xorshift_replay_client:seed(), t()}.
seed(#lineage{seeds = Earlier} = Lineage) ->
    {<<A:64, B:64, C:64>>, _} = xorshift_nif:bytes(xorshift_key:derive(stream(Lineage), Earlier), 24),
    {{A, B, C}, Lineage#lineage{seeds = Earlier + 1}}.

-spec name(t()) -> name().
name(#lineage{steps = Steps}) -> lists:reverse(Steps).

-spec stream(t()) -> xorshift:exported().
stream(#lineage{stream = {own, Stream}}) -> Stream;
stream(#lineage{stream = {parents, Stream}, steps = [Step | _]}) -> xorshift_key:derive(Stream, Step).

%% Reads the call of a spawn. It returns what the child runs, looking through the wrappers that OTP and
%% Elixir start a process with. For a supervised task it also returns the process that the task is for.
-spec origin({module(), atom(), list()}) -> {entry_point(), Owners :: [term()]}.
origin({erlang, apply, [Fun, _]}) when is_function(Fun) ->
    {Module, Name, _} = erlang:fun_info_mfa(Fun),
    {{Module, Name}, []};
origin({proc_lib, init_p, [_, _, Fun]}) ->
    origin({erlang, apply, [Fun, []]});
origin({proc_lib, init_p, [_, _, Module, Function, Args]}) when is_atom(Module), is_atom(Function) ->
    origin({Module, Function, Args});
origin({gen, init_it, [_, _, _, _ | _] = Args}) when length(Args) > 0 ->
    case lists:reverse(Args) of
        [_Options, {_Name, Module, _}, supervisor | _] when is_atom(Module) -> {{Module, init}, []};
        [_Options, _Argument, Module | _] when is_atom(Module) -> {{Module, init}, []};
        _ -> {{gen, init_it}, []}
    end;
%% A task's first argument names its owner. A task whose last argument is `nomonitor' has no supervisor.
%% It counts under its real parent, which keeps the tasks of each Task.async_stream/3 apart.
origin({'Elixir.Task.Supervised', Function, [{_, _, Owner} | _] = Args}) when length(Args) > 0 ->
    case lists:last(Args) of
        nomonitor -> {{'Elixir.Task', Function}, []};
        _ -> {{'Elixir.Task.Supervised', Function}, [Owner]}
    end;
origin({Module, Function, _}) ->
    {{Module, Function}, []}.

%% What a child runs, with the name of a parent that is outside the replay. That keeps the children of
%% one pool from shifting those of another. A parent without a name can't be recognised in the next run,
%% and so all such parents count their children together.
-spec under(pid(), entry_point()) -> entry_point().
under(Parent, EntryPoint) ->
    case node(Parent) =:= node() andalso process_info(Parent, registered_name) of
        {registered_name, Name} -> {Name, EntryPoint};
        _ -> EntryPoint
    end.
