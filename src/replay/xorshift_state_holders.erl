%% Keeps track of the registered processes that hold a `rand' state.
%%
%% Such a server may carry its state from one test into the next, and then draws without asking any replay.
%% To ask every registered process before every test would be slow, so the few known holders are remembered.
-module(xorshift_state_holders).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([known/0, unknown/0, remember/1, remember_holders/1]).
-export_type([states/0]).

-type states() :: #{atom() => {pid(), State :: term()}}.

%% The states of the known holders. The first call in a VM looks for them.
-spec known() -> states().
known() ->
    _ = persistent_term:get({?MODULE, has_looked}, false) orelse unknown(),
    states(names()).

%% Asks every other registered process, and returns the holders among them. They are known from then on.
-spec unknown() -> states().
unknown() ->
    States = states(registered() -- names()),
    remember(maps:keys(States)),
    persistent_term:put({?MODULE, has_looked}, true),
    States.

-spec remember([atom()]) -> ok.
remember(Names) -> persistent_term:put(?MODULE, lists:usort(Names ++ names())).

%% Remembers those of the processes that are registered and hold a state.
-spec remember_holders([pid()]) -> ok.
remember_holders(Pids) ->
    Names = [Name || Pid <- Pids, {registered_name, Name} <- [process_info(Pid, registered_name)]],
    remember(maps:keys(states(Names -- names()))).

-spec names() -> [atom()].
names() -> persistent_term:get(?MODULE, []).

%% The kernel's own servers are left out. For example, `global' holds a state only to choose how long it waits
%% between retries.
-spec states([atom()]) -> states().
states(Names) ->
    maps:from_list([
        {Name, {Pid, State}}
     || Name <- Names,
        Pid <- [whereis(Name)],
        is_pid(Pid),
        {dictionary, Dictionary} <- [process_info(Pid, dictionary)],
        {?RAND_KEY, State} <- Dictionary,
        application:get_application(Pid) =/= {ok, kernel}
    ]).
