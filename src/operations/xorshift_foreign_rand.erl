%% Draws from a state of an algorithm that the native code lacks, for those distributions that `rand' itself
%% can draw. Errors are raised as faults (see xorshift_error).
-module(xorshift_foreign_rand).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([list/3]).

%% Draws Count values from a distribution that the native code has checked. It returns `none' if `rand' lacks
%% that distribution.
-spec list(term(), non_neg_integer(), rand:state()) -> {list(), rand:state()} | none.
list(Dist, Count, State) ->
    case {rand_draw(Dist), xorshift_params:has_each(Dist)} of
        {none, _} -> none;
        {Draw, false} -> repeat(lists:duplicate(Count, Draw), State);
        {_, true} -> repeat([rand_draw(Single) || Single <- xorshift_params:singles(Dist, Count)], State)
    end.

%% If `rand' has this distribution, returns a function that draws from it, and a rough upper limit on the
%% words that one trial reads.
-spec rand_draw(term()) -> {function(), pos_integer()} | none.
rand_draw(word) ->
    {fun xorshift_tape:word/1, 1};
rand_draw(uniform) ->
    {fun xorshift_rand_compat:uniform/1, 1};
rand_draw({uniform, N}) ->
    {fun(State) -> xorshift_rand_compat:uniform(N, State) end, erlang:external_size(N)};
rand_draw(uniform_real) ->
    {fun xorshift_rand_compat:uniform_real/1, 40};
rand_draw(normal) ->
    {fun xorshift_rand_compat:normal/1, 4};
rand_draw({normal, Mean, Variance}) ->
    {fun(State) -> xorshift_rand_compat:normal(Mean, Variance, State) end, 4};
rand_draw(_) ->
    none.

%% Makes the draws. `rand' would loop for ever on a handler whose words it always rejects, so it is
%% given a `next' that counts the words of each draw, and raises past a limit.
-spec repeat([{function(), pos_integer()}], rand:state()) -> {list(), rand:state()}.
repeat(Draws, {#{next := Next} = Handler, AlgState} = State) ->
    Allowed = atomics:new(1, []),
    Counting = fun(From) ->
        atomics:sub_get(Allowed, 1, 1) < 0 andalso xorshift_tape:raise_not_random(State),
        Next(From)
    end,
    One = fun({Draw, Words}, From) -> atomics:put(Allowed, 1, xorshift_tape:word_limit(Words)), Draw(From) end,
    {Values, {_, After}} = lists:mapfoldl(One, {Handler#{next := Counting}, AlgState}, Draws),
    {Values, {Handler, After}}.
