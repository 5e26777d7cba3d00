%% What each running replay has to report: whom it seeded, who took entropy meanwhile, and whether
%% another tool interfered with its tracing.
-module(xorshift_findings).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([empty/0, add/4, flag/3, outsider/3]).
-export_type([t/0, findings/0, outsider/0]).

-type t() :: #{xorshift_members:id() => findings()}.
-type findings() :: #{
    seeded := #{xorshift_lineage:name() => []},
    outside := #{pid() => outsider()},
    %% These are the processes that were there before the replay, and that it was told to seed.
    reseeded := #{pid() => []},
    flag() => true
}.
%% An *outsider* is a process whose numbers the replay's seed does not fix. It is recorded with its registered
%% name or its initial call, since it may have exited by the time of the report. Either it took `entropy', or
%% it is `unordered': it got a seed, but which seed depended on timing (see xorshift_members:seed/3).
-type outsider() :: {entropy | unordered, atom() | mfa()}.
%% `unseen_process' says that a process asked for a seed although no replay had seen it start.
-type flag() :: other_tracer | tracing_cleared | unseen_process.

%% A report lists at most this many processes of each kind.
-define(MOST, 1000).

-spec empty() -> findings().
empty() -> #{seeded => #{}, outside => #{}, reseeded => #{}}.

-spec add([xorshift_members:id()], seeded | outside | reseeded, {term(), term()}, t()) -> t().
add(Ids, Kind, {Key, Value}, All) ->
    Add = fun
        (#{Kind := Found} = Findings) when map_size(Found) < ?MOST -> Findings#{Kind := Found#{Key => Value}};
        (Full) -> Full
    end,
    update(Ids, Add, All).

-spec flag([xorshift_members:id()], flag(), t()) -> t().
flag(Ids, Flag, All) -> update(Ids, fun(Findings) -> Findings#{Flag => true} end, All).

%% Records an outsider in the findings of every running replay. A process that was killed while it asked for a
%% seed will draw nothing, and so is left out.
-spec outsider(pid(), entropy | unordered, t()) -> t().
outsider(Pid, Kind, All) ->
    Add = fun(Label) -> add(maps:keys(All), outside, {Pid, {Kind, Label}}, All) end,
    case {proc_lib:translate_initial_call(Pid), process_info(Pid, [registered_name, initial_call])} of
        {_, undefined} -> All;
        {{proc_lib, init_p, _}, [{_, []}, {_, Call}]} -> Add(Call);
        {Call, [{_, []}, _]} -> Add(Call);
        {_, [{_, Name}, _]} -> xorshift_state_holders:remember([Name]), Add(Name)
    end.

-spec update([xorshift_members:id()], fun((findings()) -> findings()), t()) -> t().
update(Ids, Fun, All) -> lists:foldl(fun(Id, Acc) -> maps:update_with(Id, Fun, Acc) end, All, Ids).
