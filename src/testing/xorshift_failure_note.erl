%% The note under a failed test, which says how to reproduce the failure, and which processes have numbers
%% that don't follow from the seed.
-module(xorshift_failure_note).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([lines/2]).
-export_type([wording/0]).

%% What differs between frameworks. The four pieces of advice each complete a sentence.
-type wording() :: #{
    command := unicode:chardata(),
    print := fun((pid() | atom() | mfa()) -> unicode:chardata()),
    opt_out := unicode:chardata(),
    node_scope := unicode:chardata(),
    reseed := unicode:chardata(),
    seed_process := unicode:chardata()
}.
-type process() :: {pid(), atom() | mfa()}.

%% A list shows at most this many processes.
-define(MOST_SHOWN, 10).

%% Returns no lines for a test in which nothing drew or traced.
-spec lines(xorshift_test_replay:outcome(), wording()) -> [unicode:chardata()].
lines(#{findings := Findings, has_drawn := HasDrawn} = Outcome, Wording) ->
    [Line || HasDrawn, Line <- draws(Outcome, Wording)] ++
        [Line || is_map_key(other_tracer, Findings), Line <- tracing(Wording)].

-spec draws(xorshift_test_replay:outcome(), wording()) -> [unicode:chardata()].
draws(#{findings := #{outside := Outside}} = Outcome, #{command := Command} = Wording) ->
    Outsiders = [{kind(Pid, How, Label, Outcome), {Pid, Label}} || {Pid, {How, Label}} <- maps:to_list(Outside)],
    Found = lists:sort(Outsiders ++ [{holder, Holder} || Holder <- holders(Outcome)]),
    Section = fun(Kind) -> section(proplists:get_all_values(Kind, Found), advice(Kind, Wording), Wording) end,
    ["To run this test again with the same random numbers:", ["    ", Command]] ++
        lists:flatmap(Section, [new, unordered, registered, unregistered, holder]).

%% The registered processes that hold a state which the replay did not choose.
-spec holders(xorshift_test_replay:outcome()) -> [process()].
holders(#{findings := #{outside := Outside}, own := Own, old_states := Before}) ->
    States = maps:merge(xorshift_state_holders:unknown(), Before),
    [{Pid, Name} || {Name, {Pid, _}} <- maps:to_list(States), not is_map_key(Pid, Outside), not lists:member(Pid, Own)].

%% The VM does not say when a process started, but it hands out pids in roughly increasing order. That is
%% good enough to choose the advice by. In `node' scope every new process is a member.
-spec kind(pid(), entropy | unordered, atom() | mfa(), xorshift_test_replay:outcome()) -> atom().
kind(_, unordered, _, _) -> unordered;
kind(Pid, _, _, #{scope := tree, pid_at_start := PidAtStart}) when Pid > PidAtStart -> new;
kind(_, _, Name, _) when is_atom(Name) -> registered;
kind(_, _, _, _) -> unregistered.

%% The line above a list of processes, and the line below it.
-spec advice(atom(), wording()) -> {string(), unicode:chardata()}.
advice(new, #{node_scope := Cure}) ->
    {"These processes took entropy outside the replay. A process that is outside it started them:",
        ["To replay them, ", Cure, "."]};
advice(unordered, #{node_scope := Cure}) ->
    {"These tasks got their seeds in the order of their draws, which no seed fixes:",
        ["To replay them, start their supervisor in the test or before it, or ", Cure, "."]};
advice(registered, #{reseed := Cure}) ->
    {"These servers took entropy outside the replay. They were running before the test:",
        ["To replay them, ", Cure, "."]};
advice(unregistered, #{seed_process := Cure}) ->
    {"These processes took entropy outside the replay. They were running before the test:",
        ["To replay them, start them in the test, or ", Cure, "."]};
advice(holder, #{reseed := Cure}) ->
    {"These servers hold a rand state from before the test, which the seed does not fix:",
        ["If the test draws from them, ", Cure, "."]}.

%% Lists the processes between a heading and a line of advice. One process of each name or initial call is
%% listed first, because concurrent tests may start many similar processes, which could crowd out the one that
%% matters.
-spec section([process()], {string(), unicode:chardata()}, wording()) -> [unicode:chardata()].
section([], _, _) ->
    [];
section(Processes, {Heading, Cure}, #{print := Print}) ->
    Unlike = lists:ukeysort(2, Processes),
    Shown = lists:sublist(Unlike ++ (Processes -- Unlike), ?MOST_SHOWN),
    More = length(Processes) - length(Shown),
    [Heading] ++
        [["    ", Print(Pid), " ", Print(Label)] || {Pid, Label} <- Shown] ++
        [io_lib:format("    and ~b more", [More]) || More > 0] ++
        [Cure].

-spec tracing(wording()) -> [unicode:chardata()].
tracing(#{opt_out := Cure}) ->
    [
        "This test called erlang:trace/3 during its replay. A replay traces the test's processes, and",
        "before OTP 27 a process can have only one tracer.",
        ["To turn replay off for this test, ", Cure, "."]
    ].
