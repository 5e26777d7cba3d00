%% How a process that is about to take entropy asks a test's replay for a seed instead.
%% xorshift_state calls this, and so does `rand' once xorshift_rand_hook has changed it.
-module(xorshift_replay_client).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([replayed/0, note_draw/0, call/2]).
-export_type([seed/0]).

%% Three integers are the one form of seed that every algorithm takes.
-type seed() :: {non_neg_integer(), non_neg_integer(), non_neg_integer()}.

%% The caller's next seed, or `false' if it is in no replay.
-spec replayed() -> seed() | false.
replayed() ->
    Server = whereis(xorshift_replay_server),
    case is_pid(Server) andalso call(Server, {seed, get('$callers')}) of
        {ok, Seed} -> note_draw(), Seed;
        _ -> false
    end.

%% Records that the test which runs in this process has drawn a number. xorshift_test_replay leaves a flag for that
%% in the dictionary of the test's process. In any other process, a draw pays only for one look-up in the
%% dictionary.
-spec note_draw() -> ok.
note_draw() ->
    case erase(?HAS_DRAWN) of
        undefined -> ok;
        Flag -> atomics:put(Flag, 1, 1)
    end.

%% Sends a request to xorshift_replay_server, and waits for its reply or its end.
-spec call(pid(), term()) -> {ok, term()} | {down, term()}.
call(Server, Request) ->
    Tag = monitor(process, Server, [{alias, reply_demonitor}]),
    Server ! {request, self(), Tag, Request},
    receive
        {Tag, Reply} -> {ok, Reply};
        {'DOWN', Tag, _, _, Reason} -> {down, Reason}
    end.
