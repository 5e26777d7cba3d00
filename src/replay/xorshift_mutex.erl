%% Mutual exclusion for work that is done once in a VM, with a registered name as the lock.
%% global:trans/2 would not do, because it draws from the caller's `rand' state while it waits.
-module(xorshift_mutex).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([run/2]).

%% Returns or raises what Fun does. Fun runs in a new process while no other call with this name
%% does, and runs to its end even if the caller is killed.
-spec run(atom(), fun(() -> Result)) -> Result.
run(Name, Fun) ->
    {_, Monitor} = spawn_monitor(erlang, apply, [fun work/2, [Name, Fun]]),
    receive
        {'DOWN', Monitor, _, _, {returned, Result}} -> Result;
        {'DOWN', Monitor, _, _, {raised, Class, Reason, Stack}} -> erlang:raise(Class, Reason, Stack);
        {'DOWN', Monitor, _, _, Reason} -> exit(Reason)
    end.

-spec work(atom(), fun(() -> term())) -> no_return().
work(Name, Fun) ->
    lock(Name),
    exit(
        try
            {returned, Fun()}
        catch
            Class:Reason:Stack -> {raised, Class, Reason, Stack}
        end
    ).

-spec lock(atom()) -> true.
lock(Name) ->
    try
        register(Name, self())
    catch
        error:badarg ->
            Holder = monitor(process, Name),
            receive
                {'DOWN', Holder, _, _, _} -> lock(Name)
            end
    end.
