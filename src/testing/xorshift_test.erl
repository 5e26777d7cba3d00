-module(xorshift_test).
-include("../xorshift.hrl").
?MODULEDOC("
Replays a test from one seed, in the test's own process and in those that it starts.

The code under test needs no change. These functions work in any test framework; `m:xorshift_eunit`,
`m:xorshift_cth` and `Xorshift.ExUnit` apply them to a whole project.
The page [Tests](tests.md) says what replays and what doesn't.

```erlang
1> Roll = fun() -> Self = self(), spawn(fun() -> Self ! {rolled, rand:uniform(1000000)} end), receive {rolled, N} -> N end end.
2> xorshift_test:replay(42, Roll) =:= xorshift_test:replay(42, Roll).
true
```
").

-export([seed/0, generator/1, replay/2, replay/3, report/0, seed_process/2]).
-export_type([scope/0, name/0, report/0]).

-type scope() :: tree | node.
-type name() :: [node | {entry_point() | {start_child | atom(), entry_point()}, Earlier :: non_neg_integer()}].
-type entry_point() :: {module(), Function :: atom()}.
-type report() :: #{seeded := [name()], outside := [pid()]}.

?DOC("
Returns the seed of this run of the tests.

That is the integer in the environment variable `XORSHIFT_SEED`. If the variable is unset or blank, a
seed is chosen once for the VM. The first call prints `XORSHIFT_SEED=N`.

```erlang
1> xorshift_test:seed() =:= xorshift_test:seed().
true
```
").
-spec seed() -> integer().
seed() ->
    Given = ?CHECKED([], given_seed()),
    case persistent_term:get({?MODULE, Given}, none) of
        none -> xorshift_mutex:run(?MODULE, fun() -> settle(Given) end);
        Seed -> Seed
    end.

?DOC("
Returns a new generator that depends on `seed/0` and the key alone.

```erlang
1> Roll = fun(Key) -> xorshift_generator:next(xorshift_test:generator(Key)) end.
2> {Roll({dice, 1}) =:= Roll({dice, 1}), Roll({dice, 1}) =:= Roll({dice, 2})}.
{true,false}
```
").
-spec generator(xorshift:key()) -> xorshift_generator:t().
generator(Key) ->
    xorshift_replay_client:note_draw(),
    xorshift_generator:derive(xorshift_generator:new(seed()), Key).

?DOC("
Calls `Fun` so that its draws, and those of the processes that it starts, depend on `From` alone.

This is `replay/3` in `tree` scope.

```erlang
1> xorshift_test:replay(42, fun() -> rand:uniform(1000) end).
766
```
").
-spec replay(integer() | xorshift_generator:t(), fun(() -> Result)) -> Result.
replay(From, Fun) -> run(?CHECKED([From, Fun], from(From, Fun)), Fun, tree).

?DOC("
Calls `Fun`, and meanwhile gives each process in scope a seed whenever it would take entropy.

It returns what `Fun` returns. `From` is an integer, or a generator, which does not move. The caller's
own `rand` state is replaced while `Fun` runs, and is put back even if `Fun` raises.

The scope `tree`, which is the default, is the caller, its descendants, and each child or task that one of
them asks a supervisor elsewhere to start. The scope `node` adds every process that starts on the node meanwhile
and belongs to no other replay. While one `node` replay runs, a second raises `node_replay_running`.

A nested replay gives the values that it would give alone, and does not change the values that the outer
replay gives. Processes that outlive it stay in the outer replay.

The first replay in a VM loads a changed `rand`. Compiling it takes about half a second, and the result
is kept in the build for later runs.

```erlang
1> Draw = fun() -> xorshift_generator:next(xorshift_generator:new(default)) end.
2> xorshift_test:replay(1, Draw, #{scope => node}) =:= xorshift_test:replay(1, Draw, #{scope => tree}).
true
```
").
-spec replay(integer() | xorshift_generator:t(), fun(() -> Result), #{scope => scope()}) -> Result.
replay(From, Fun, Options) ->
    {Generator, Scope} = ?CHECKED([From, Fun, Options], {from(From, Fun), scope(Options)}),
    run(Generator, Fun, Scope).

?DOC("
Returns which processes the caller's replay has seeded so far, and which took entropy outside any replay.

A name has a step for each spawn that leads from the replay's caller to the process: what the child runs,
and how many such children its parent had started before. A child that a supervisor elsewhere started on
request counts under the process that asked, and is marked `start_child`. A name shows the last 32 steps, and each
list stops at 1,000 processes.

`outside` also has tasks that were seeded in the order of their draws, because their
supervisor was started outside the tree during the replay. Outside a replay this raises `no_replay`.

```erlang
1> maps:get(seeded, xorshift_test:replay(42, fun xorshift_test:report/0)).
[[]]
```
").
-spec report() -> report().
report() -> ?CHECKED([], xorshift_replay:report()).

?DOC("
Seeds `rand` inside an OTP process that was running before the caller's replay.

The seed depends on what the replay started from, and on the key. The process must answer system messages,
as a `gen_server` does, and its own state is left as it is. Outside a replay this raises `no_replay`.

```erlang
1> {ok, Server} = pg:start_link(dealers).
2> Seeded = fun() -> xorshift_test:seed_process(Server, dealer), process_info(Server, dictionary) end.
3> xorshift_test:replay(42, Seeded) =:= xorshift_test:replay(42, Seeded).
true
```
").
-spec seed_process(pid() | atom() | {global, term()} | {via, module(), term()}, xorshift:key()) -> ok.
seed_process(Process, Key) ->
    ?CHECKED([Process, Key], begin
        Generator = xorshift_generator:derive(xorshift_generator:from_state(xorshift_replay:from()), Key),
        xorshift_old_servers:seed(Process, Generator)
    end).

%% The caller is seeded at once, for libraries such as PropEr that use a state if they find one.
-spec run(xorshift_generator:t(), fun(() -> Result), scope()) -> Result.
run(Generator, Fun, Scope) ->
    Replay = ?CHECKED([Generator, Fun, Scope], xorshift_replay:start(Generator, #{scope => Scope})),
    try
        xorshift:with_seed(exsss, Fun)
    after
        finish(Replay)
    end.

-spec finish(xorshift_replay:t()) -> ok.
finish(Replay) -> ?CHECKED([Replay], xorshift_replay:check(element(1, xorshift_replay:stop(Replay)))).

-spec from(term(), term()) -> xorshift_generator:t().
from(From, Fun) ->
    xorshift_check:thunk(Fun),
    case From of
        #{resource := Resource} when is_reference(Resource) -> From;
        Seed when is_integer(Seed) -> xorshift_generator:new(Seed);
        _ -> xorshift_error:expected("an integer or a generator to replay from", From)
    end.

-spec scope(term()) -> scope().
scope(Options) when Options =:= #{} -> tree;
scope(Options) when Options =:= #{scope => tree}; Options =:= #{scope => node} -> map_get(scope, Options);
scope(Other) -> xorshift_error:expected("a map of options whose only key is `scope`, with `tree` or `node`", Other).

-spec given_seed() -> integer() | none.
given_seed() ->
    Text = string:trim(os:getenv("XORSHIFT_SEED", "")),
    case string:to_integer(Text) of
        {Seed, ""} -> Seed;
        _ when Text =:= "" -> none;
        _ -> xorshift_error:expected("XORSHIFT_SEED to be an integer or empty", unicode:characters_to_binary(Text))
    end.

%% Chooses, prints and stores the seed, unless another caller has just done so. It prints to `user'
%% because test frameworks hide other output.
-spec settle(integer() | none) -> integer().
settle(Given) ->
    case persistent_term:get({?MODULE, Given}, none) of
        none ->
            Seed = case Given of none -> entropy(); _ -> Given end,
            io:format(user, "~nTo replay this run, set XORSHIFT_SEED=~b~n", [Seed]),
            persistent_term:put({?MODULE, Given}, Seed),
            Seed;
        Seed ->
            Seed
    end.

%% This is the system's entropy even inside a replay.
-spec entropy() -> non_neg_integer().
entropy() -> erlang:phash2(xorshift_nif:seed(exsss), 1 bsl 32).
