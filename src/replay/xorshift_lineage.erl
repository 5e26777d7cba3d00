%% The names of the processes in a replay, and the seeds that follow from them.
%%
%% A process's name is its parent's name with one step added. The step is the child's entry point, and the
%% number of children with that entry point that the parent has started before. A name contains no pid, no
%% time and nothing about the order of draws, so it is the same in each run.
-module(xorshift_lineage).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([root/2, child/2, seed/1, name/1, origin/1, with_parent_name/2, by_callers/0]).
-export_type([t/0, entry_point/0, name/0]).

%% The function that a process was started with. It may be tagged with an atom, such as `start_child' or the
%% name of a parent, so that the process is counted apart from other children that run the same function.
-type entry_point() :: {module(), atom()} | {atom(), entry_point()}.
-type step() :: node | {entry_point(), non_neg_integer()}.
-type name() :: [step()].

%% A process's own stream is derived only when it draws or starts a child, which most processes never do.
%% Until then, the field `stream' holds its parent's stream.
-record(lineage, {
    stream :: {own | parents, xorshift:exported()},
    steps :: [step()],
    children = #{} :: #{entry_point() => pos_integer()},
    seeds = 0 :: non_neg_integer(),
    is_prelude = false :: boolean()
}).
-opaque t() :: #lineage{}.

%% Only this many steps of a name are kept, newest first, so a long chain of spawns takes no more memory than
%% a short one. The stream still depends on every step, including those that were dropped.
-define(MOST_STEPS, 32).

%% The lineage of a replay's caller. In `node' scope a second root stands in for every parent outside the replay.
%%
%% A `prelude' is a replay of the part of a test that runs before the test's main replay, such as the set-up
%% of an ExUnit template. Both start from the same position, so the prelude uses other seeds and names than
%% the main replay does. Tasks are the exception. They get the names that the main replay would give them
%% through `$callers', because earlier releases named them so, and a seed must keep giving the same numbers.
-spec root(caller | prelude | node, xorshift:exported()) -> t().
root(prelude, From) ->
    (root(caller, From))#lineage{seeds = 1 bsl 32, is_prelude = true};
root(Kind, From) ->
    #lineage{stream = {own, xorshift_key:derive(From, {?MODULE, Kind})}, steps = [node || Kind =:= node]}.

%% Returns the lineage of a new child, and the parent's lineage updated to count that child.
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

%% The entry point that is assumed for a process which is tied to a member only by its `$callers'.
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

%% Takes the call that a process was spawned with, and returns the process's entry point, looking through the
%% wrappers that OTP and Elixir start a process with. For a supervised task it also returns the process that
%% the task is for.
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
%% A task's first argument names its owner. A task whose last argument is `nomonitor' has no supervisor. Such
%% a task is named as a child of the process that spawned it, and not of its owner. So the tasks of each
%% Task.async_stream/3 are counted separately.
origin({'Elixir.Task.Supervised', Function, [{_, _, Owner} | _] = Args}) when length(Args) > 0 ->
    case lists:last(Args) of
        nomonitor -> {{'Elixir.Task', Function}, []};
        _ -> {{'Elixir.Task.Supervised', Function}, [Owner]}
    end;
origin({Module, Function, _}) ->
    {{Module, Function}, []}.

%% Tags a child's entry point with the registered name of its parent, which is outside the replay. The
%% children of each such parent are then counted separately, so that those of one pool don't change the names
%% of those of another. A parent without a name can't be recognised in the next run, and so all such parents
%% count their children together.
-spec with_parent_name(pid(), entry_point()) -> entry_point().
with_parent_name(Parent, EntryPoint) ->
    case node(Parent) =:= node() andalso process_info(Parent, registered_name) of
        {registered_name, Name} -> {Name, EntryPoint};
        _ -> EntryPoint
    end.
