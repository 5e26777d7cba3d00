-module(xorshift).
-include("../xorshift.hrl").
?MODULEDOC("
Fast, repeatable random numbers: distributions, picks and shuffles, one at a time or in bulk.

Call `draw/1`, `list/2`, `choice/1`, `take/2` or `shuffle/1`, with no set-up. To get the same
results in every run, seed the process first:

```erlang
1> xorshift:seed(default, 42).
2> xorshift:draw({integer, 1, 6}).
3
3> xorshift:list({exponential, 2}, 2).
[0.39825175916967587,0.45049052802438644]
4> xorshift:choice([rock, paper, scissors]).
paper
5> xorshift:take(6, {integer, 1, 49}).
[41,38,14,10,22,17]
```

## Three ways to keep the state

| Functions | Where the state is |
| --- | --- |
| those without `_s`, such as `draw/1` | In the process dictionary, where `m:rand` keeps it too. It is seeded from the system's entropy on first use. |
| those with `_s`, such as `draw_s/2` | In an immutable term from `seed_s/2`, which `m:rand` takes too. Each draw returns a value and the next state. |
| `m:xorshift_generator` | In a handle that advances in place, and that processes can share. |

## Coming from rand

This module has the functions of `m:rand`, and they give the same numbers. The exception is
`shuffle/1`, which has an order of its own: `rand_shuffle/1` gives that of `m:rand`.

Every function that draws accepts a state of any `m:rand` algorithm, such as one that a test tool
has seeded. `advance/2`, `substream/2`, `derive/2` and `export_text_s/1` accept only the algorithms
in `t:algorithm/0`.
").

-export([seed/1, seed/2, seed_s/1, seed_s/2, export_seed/0, export_seed_s/1, jump/0, jump/1]).
-export([with_seed/2, with_seed/3]).
-export([uniform/0, uniform/1, uniform_s/1, uniform_s/2, uniform_real/0, uniform_real_s/1]).
-export([normal/0, normal/2, normal_s/1, normal_s/3, bytes/1, bytes_s/2, shuffle/1, shuffle_s/2]).
-export([exsp_next/1, exsp_jump/1, splitmix64_next/1]).
-export([mwc59/1, mwc59_value32/1, mwc59_value/1, mwc59_float/1, mwc59_seed/0, mwc59_seed/1]).
-export([advance/1, advance/2, substream/2, derive/2, export_text/0, export_text_s/1]).
-export([choice/1, choice_s/2, rand_shuffle/1, rand_shuffle_s/2]).
-export([draw/1, draw_s/2, list/2, list_s/3, binary/2, binary/3, binary_s/3, binary_s/4]).
-export([string/2, string_s/3, take/2, take_s/3, weighted/1, factor/1, vector_path/0]).

-export_type([algorithm/0, seed/0, state/0, exported/0, key/0]).
-export_type([text/0, dist/0, real_dist/0, positive_dist/0, other_dist/0]).
-export_type([param/1, numbers/1, list_param/1, factor/0]).
-export_type([items/0, weights/0, weighted/0, population/0, alphabet/0, binary_options/0]).

?DOC("An algorithm that every function supports. The last three are OTP's own.").
-type algorithm() ::
    xorshift116starstar | xorshift116plus | xorshift128plus | xorshift1024plus
    | exsss | exsp | exs1024s.

?DOC("
A seed. [Streams](streams.md#seeds) gives the recipe for each kind.

Prefer an integer or a binary, and `derive/2` for a family of streams. Different triples can give
related or equal streams, as in `m:rand`. A list becomes the state without any mixing, and so
`[42, Worker]` and `\"level-7\"` are poor seeds. A text from `export_text_s/1` would be hashed like any
other binary: to restore it, call `seed_s/1`.
").
-type seed() :: integer() | [integer()] | {integer(), integer(), integer()} | binary().

-type state() :: rand:state().

?DOC("An algorithm and a position in its stream, as a term to store. `seed/1` restores it.").
-type exported() :: {atom(), term()}.

?DOC("An algorithm and a position as one line of ASCII, from `export_text_s/1`.").
-type text() :: binary() | string().

?DOC("The name of a derived stream. The elements of a tuple are keys too.").
-type key() :: binary() | integer() | atom() | tuple() | [key()].

?DOC("A name, or a name with parameters. [Distributions](distributions.md) lists them.").
-type dist() :: real_dist() | positive_dist() | other_dist().

?DOC("
A parameter that is one number. In `list/2`, `binary/2` and their like, it may instead have
[a value for each draw](distributions.md#a-parameter-for-each-draw).
").
-type param(Number) :: Number | {each, [Number]} | {each, packed_type(), binary()}.

?DOC("A list of numbers, or [the same in a binary](distributions.md#packed-binaries).").
-type numbers(Number) :: [Number] | {packed, packed_type(), binary()}.

?DOC("A parameter that is a list of numbers. It too may have a value for each draw, as a `t:param/1` may.").
-type list_param(Number) :: param(numbers(Number)).

?DOC("A matrix with a row for each component, whose product with its transpose is a covariance.").
-type factor() :: {factor, Rows :: [[number()]]}.

%% Dialyzer forgets the names in a union of more than 13 tuples of one size. So dist() is split into three
%% types, and each spec that takes a distribution has a clause for each of them.
?DOC("The distributions of floats over all real numbers, or within an interval.").
-type real_dist() ::
    uniform
    | uniform_real
    | normal
    | {normal, Mean :: param(number()), Variance :: param(number())}
    | {float, Lo :: param(number()), Hi :: param(number())}
    | {student_t, Df :: param(number())}
    | {cauchy, Location :: param(number()), Scale :: param(number())}
    | {laplace, Location :: param(number()), Scale :: param(number())}
    | {logistic, Location :: param(number()), Scale :: param(number())}
    | {gumbel, Location :: param(number()), Scale :: param(number())}
    | {triangular, Lo :: param(number()), Mode :: param(number()), Hi :: param(number())}
    | {truncated_normal, Mean :: param(number()), Variance :: param(number()),
        Lo :: param(number() | neg_infinity), Hi :: param(number() | infinity)}
    | {von_mises, Mean :: param(number()), Kappa :: param(number())}.

?DOC("The distributions of floats that are never negative.").
-type positive_dist() ::
    {exponential, Rate :: param(number())}
    | {gamma, Shape :: param(number()), Scale :: param(number())}
    | {beta, A :: param(number()), B :: param(number())}
    | {lognormal, Mu :: param(number()), Sigma :: param(number())}
    | {chi_squared, Df :: param(number())}
    | {f, Df1 :: param(number()), Df2 :: param(number())}
    | {noncentral_chi_squared, Df :: param(number()), Noncentrality :: param(number())}
    | {noncentral_f, Df1 :: param(number()), Df2 :: param(number()), Noncentrality :: param(number())}
    | {pareto, Shape :: param(number()), Scale :: param(number())}
    | {weibull, Shape :: param(number()), Scale :: param(number())}
    | {inverse_gaussian, Mean :: param(number()), Shape :: param(number())}.

?DOC("The distributions whose values are integers, booleans, items of a collection or lists.").
-type other_dist() ::
    word
    | {uniform, N :: param(pos_integer())}
    | {integer, Lo :: param(integer()), Hi :: param(integer())}
    | {integer, First :: param(integer()), Last :: param(integer()), Step :: param(integer())}
    | {bernoulli, P :: param(number())}
    | {choice, Items :: items()}
    | {weighted, Pairs :: param(weights())}
    | {weighted, Values :: tuple(), Table :: binary()}
    | {poisson, Mean :: param(number())}
    | {binomial, N :: param(non_neg_integer()), P :: param(number())}
    | {negative_binomial, R :: param(number()), P :: param(number())}
    | {geometric, P :: param(number())}
    | {hypergeometric, Population :: param(non_neg_integer()), Successes :: param(non_neg_integer()),
        Draws :: param(non_neg_integer())}
    | {zipf, N :: param(pos_integer()), Exponent :: param(number())}
    | {logseries, P :: param(number())}
    | {categorical, Weights :: list_param(number())}
    | {softmax, Logits :: list_param(number() | neg_infinity)}
    | {sphere, N :: param(pos_integer())}
    | {ball, N :: param(pos_integer())}
    | {dirichlet, Alphas :: list_param(number())}
    | {multinomial, N :: param(non_neg_integer()), Weights :: list_param(number())}
    | {multivariate_hypergeometric, Counts :: list_param(non_neg_integer()), Drawn :: param(non_neg_integer())}
    | {multivariate_normal, Means :: list_param(number()), CovarianceRows :: [[number()]] | factor()}.

?DOC("
A [collection](distributions.md#collections). A map gives its `{Key, Value}` pairs, in sorted order.

The items of a tuple are its elements, unless it is a range `{integer, Lo, Hi}` or
`{integer, First, Last, Step}`, packed numbers, or weights: `{weighted, Pairs}` or what `weighted/1`
returns. Any other tuple that looks like a distribution is refused: that is, one that starts with a
distribution's name and goes on with a number, a list, a tuple or a map. `{each, List}` is refused too.
Convert the containers of `m:sets`, `m:gb_sets`, `m:queue` and `m:array` to lists first.
").
-type items() :: list() | tuple() | map().

-type weights() :: [{Value :: term(), Weight :: number()}] | #{term() => number()}.

?DOC("A weighted choice that `weighted/1` has prepared. It is plain data.").
-type weighted() :: {weighted, Values :: tuple(), Table :: binary()}.

?DOC("The collection that `take/2` samples from.").
-type population() :: items().

?DOC("
The symbols of a string: a UTF-8 binary, a range of code points, a name, or a list of parts.

`hex` is 0-9 and a-f, `letters` is A-Z and a-z, and `alphanumeric` is 0-9, A-Z and a-z, each in that
order. A binary alone counts as its code points, and a range leaves out the surrogates. In a list, a
range, a name or a charlist stands for its code points, and a binary is one symbol, such as a grapheme.
A symbol that appears twice is twice as likely.
").
-type alphabet() :: digits | hex | letters | alphanumeric | binary() | items().

-type packed_type() ::
    u64 | s64 | u32 | s32 | u16 | s16 | u8 | s8 | f64 | f32
    | {u | s, 8 | 16 | 32 | 64} | {f, 32 | 64}.
-type binary_options() :: [{type, packed_type()}] | #{type => packed_type()}.

%%% Seeds and positions

?DOC("
Seeds the process from the system's entropy or from a saved position, and returns the new state.

Given an algorithm's name, it takes a seed from the system's entropy. It also restores a saved
position: an exported seed, a text from `export_text/0`, a state, or what `rand:export_seed/0`
returns for one of this library's states.

```erlang
1> xorshift:seed({xorshift128plus, [1, 2]}), xorshift:export_seed().
{xorshift128plus,[1,2]}
```
").
?GROUP("Seeding and saving").
-spec seed(atom() | state() | exported() | text()) -> state().
seed(From) -> store(seed_s(From)).

?DOC("
Seeds the process with an algorithm and a seed, and returns the new state.

The functions without `_s` draw from that state, and so does `m:rand`. The algorithm `default`
stands for `exsss`. See `t:algorithm/0` for the others, and `t:seed/0` for the seeds to avoid.

```erlang
1> xorshift:seed(xorshift128plus, 42), rand:uniform(1000).
705
```
").
?GROUP("Seeding and saving").
-spec seed(atom(), seed()) -> state().
seed(Algorithm, Seed) -> store(seed_s(Algorithm, Seed)).

?DOC("
Returns a state from the system's entropy or from a saved position.

Given an algorithm's name, it takes a seed from the system's entropy. It also restores a saved
position: an exported seed, a text from `export_text_s/1`, a state, or what `rand:export_seed/0`
returns for one of this library's states.

```erlang
1> {N, _} = xorshift:uniform_s(1000, xorshift:seed_s({xorshift128plus, [1, 2]})), N.
4
```
").
?GROUP("Seeding and saving").
-spec seed_s(atom() | state() | exported() | text()) -> state().
seed_s({exsss, [A | B]} = Exported) when ?IS_VALID_116(A, B) -> rand:seed_s(Exported);
seed_s({#{type := exsss}, [A | B]} = State) when ?IS_VALID_116(A, B) -> State;
seed_s(From) -> ?CHECKED([From], xorshift_rand_compat:seed(From)).

?DOC("
Returns the state for a seed. `default` stands for `exsss`.

See `t:seed/0` for the seeds to avoid. Raises `zero_seed`,
`too_many_seed_integers` or `non_integer_seed` where `m:rand` does.

```erlang
1> {N, _} = xorshift:uniform_s(1000, xorshift:seed_s(default, <<\"level-7\">>)), N.
802
```
").
?GROUP("Seeding and saving").
-spec seed_s(atom(), seed()) -> state().
seed_s(Algorithm, Seed) -> ?CHECKED([Algorithm, Seed], xorshift_rand_compat:seed(Algorithm, Seed)).

?DOC("
Calls `Fun` with the process seeded from `From`, and then puts back the state that was there.

`From` is an integer, which seeds the default algorithm, or anything that `seed/1` takes.

```erlang
1> xorshift:with_seed(42, fun() -> xorshift:uniform(1000) end).
294
```
").
?GROUP("Seeding and saving").
-spec with_seed(integer() | atom() | state() | exported() | text(), fun(() -> Result)) -> Result.
with_seed(Seed, Fun) when is_integer(Seed) ->
    with_seed(default, Seed, Fun);
with_seed(From, Fun) ->
    State = ?CHECKED([From, Fun], begin xorshift_check:thunk(Fun), xorshift_rand_compat:seed(From) end),
    with_state(State, Fun).

?DOC("
Calls `Fun` with the process seeded as by `seed/2`, and then puts back the state that was there.

It returns what `Fun` returns. The earlier state comes back after an exception of any class too, and
a process that had none is left with none.

```erlang
1> xorshift:seed(default, 1), Before = xorshift:export_seed().
2> xorshift:with_seed(xorshift128plus, 42, fun() -> rand:uniform(1000) end).
705
3> xorshift:export_seed() =:= Before.
true
```
").
?GROUP("Seeding and saving").
-spec with_seed(atom(), seed(), fun(() -> Result)) -> Result.
with_seed(Algorithm, Seed, Fun) ->
    State = ?CHECKED([Algorithm, Seed, Fun], begin
        xorshift_check:thunk(Fun),
        xorshift_rand_compat:seed(Algorithm, Seed)
    end),
    with_state(State, Fun).

?DOC("
Returns the position of the process's state as a term to store, which `seed/1` restores.

It returns `undefined` if the process has no state.

```erlang
1> xorshift:seed(default, 42), xorshift:export_seed().
{exsss,[132629853624823445|67522330609774851]}
```
").
?GROUP("Seeding and saving").
-spec export_seed() -> exported() | undefined.
export_seed() ->
    case get(?RAND_KEY) of
        {#{type := _}, _} = State -> export_seed_s(State);
        _ -> undefined
    end.

?DOC("
Returns the position of a state as a term to store, which `seed_s/1` reads in every later release.

`xorshift116starstar` is exported as `exsss` and `xorshift116plus` as `exsp`, so that `m:rand` alone
can continue the stream.

```erlang
1> xorshift:export_seed_s(xorshift:seed_s(xorshift128plus, 42)).
{xorshift128plus,[13679457532755275413,2949826092126892291]}
```
").
?GROUP("Seeding and saving").
-spec export_seed_s(state()) -> exported().
export_seed_s({#{type := exsss}, [A | B] = Words}) when ?IS_VALID_116(A, B) -> {exsss, Words};
export_seed_s(State) -> ?CHECKED([State], xorshift_rand_compat:export(State)).

?DOC("
Returns the process's state as one line of ASCII, for JSON, a database column or a URL.

`seed/1` restores it. The result is `undefined` if the process has no state. It works only with the
algorithms in `t:algorithm/0`.

```erlang
1> xorshift:seed(xorshift128plus, [1, 2]), xorshift:export_text().
<<\"xs1-xorshift128plus-00000000000000010000000000000002-4613142b\">>
```
").
?GROUP("Seeding and saving").
-spec export_text() -> binary() | undefined.
export_text() ->
    case get(?RAND_KEY) of
        {#{type := _}, _} = State -> export_text_s(State);
        _ -> undefined
    end.

?DOC("
Returns the algorithm and the position as one line of ASCII, for JSON, a database column or a URL.

`seed_s/1` reads it in every later release, and refuses one that is cut or mistyped.

```erlang
1> S = xorshift:seed_s(default, 42).
2> xorshift:seed_s(xorshift:export_text_s(S)) =:= S.
true
```
").
?GROUP("Seeding and saving").
-spec export_text_s(state()) -> binary().
export_text_s(State) -> ?CHECKED([State], xorshift_text:encode(native_state(State))).

?DOC("
Moves the process's state one jump ahead in its stream, and returns the new state.

A jump is 2^64 raw outputs (words), or 2^512 for an algorithm with 1024 bits of state.

```erlang
1> xorshift:seed(default, 42), xorshift:jump(), xorshift:uniform(1000).
942
```
").
?GROUP("Moving along a stream").
-spec jump() -> state().
jump() -> store(jump(current())).

?DOC("
Returns the state one jump ahead in the stream.

A jump is 2^64 raw outputs (words), or 2^512 for an algorithm with 1024 bits of state.

```erlang
1> xorshift:export_seed_s(xorshift:jump(xorshift:seed_s(default, 42))).
{exsss,[191001638507602019|34679036167824359]}
```
").
?GROUP("Moving along a stream").
-spec jump(state()) -> state().
jump(State) -> ?CHECKED([State], xorshift_rand_compat:jump(State)).

?DOC("
Moves the process's state by any number of raw outputs (words), and returns the new state.

A negative number goes back. It works only with the algorithms in `t:algorithm/0`.

```erlang
1> xorshift:seed(xorshift128plus, [1, 2]), xorshift:advance(1), xorshift:draw(word).
8388645
```
").
?GROUP("Moving along a stream").
-spec advance(integer()) -> state().
advance(Steps) -> store(advance(Steps, current())).

?DOC("
Returns the state any number of raw outputs (words) further along the stream.

A negative number goes back. It works only with the algorithms in `t:algorithm/0`.

```erlang
1> S = xorshift:seed_s(xorshift128plus, [1, 2]).
2> {Word, _} = xorshift:draw_s(word, xorshift:advance(1, S)), Word.
8388645
```
").
?GROUP("Moving along a stream").
-spec advance(integer(), state()) -> state().
advance(Steps, State) -> ?CHECKED([Steps, State], ?NIF(advance(native_state(State), Steps))).

?DOC("
Returns the state `Index` jumps ahead, in O(log Index). Substreams never overlap.

The index must be below 2^52 with 116 bits of state, 2^64 with 128, and 2^512 with 1024.

```erlang
1> S = xorshift:seed_s(exsss, 42).
2> xorshift:substream(2, S) =:= rand:jump(rand:jump(S)).
true
```
").
?GROUP("Moving along a stream").
-spec substream(non_neg_integer(), state()) -> state().
substream(Index, State) -> ?CHECKED([Index, State], ?NIF(substream(native_state(State), Index))).

?DOC("
Returns the state of a new stream, hashed from this position and a key such as `{chunk, X, Y}`.

The same position and key always give the same stream. It works only with the algorithms in
`t:algorithm/0`.

```erlang
1> World = xorshift:seed_s(default, 42).
2> {N, _} = xorshift:uniform_s(1000, xorshift:derive(<<\"weather\">>, World)), N.
630
```
").
?GROUP("Moving along a stream").
-spec derive(key(), state()) -> state().
derive(Key, State) -> ?CHECKED([Key, State], xorshift_key:derive(native_state(State), Key)).

%%% The draws of rand

?DOC("
Draws a float from 0.0 up to but not including 1.0, in steps of 2^-53.

```erlang
1> xorshift:seed(default, 42), xorshift:uniform().
0.3672301478324621
```
").
?GROUP("The draws of rand").
-spec uniform() -> float().
uniform() -> store_next(uniform_s(current())).

?DOC("
Draws an integer from 1 to `N`.

For any other range, use `draw/1`.

```erlang
1> xorshift:seed(default, 42), xorshift:uniform(6).
2
```
").
?GROUP("The draws of rand").
-spec uniform(pos_integer()) -> pos_integer().
uniform(N) -> ?FAST_PATH_OR(process_uniform(N), store_next(?CHECKED([N], xorshift_rand_compat:uniform(N, current())))).

?DOC("
Draws a float from 0.0 up to but not including 1.0, and returns it with the next state.

The float is a multiple of 2^-53.

```erlang
1> {X, _} = xorshift:uniform_s(xorshift:seed_s(default, 42)), X.
0.3672301478324621
```
").
?GROUP("The draws of rand").
-spec uniform_s(state()) -> {float(), state()}.
uniform_s(State) -> ?FAST_PATH_OR(uniform(State), ?CHECKED([State], xorshift_rand_compat:uniform(State))).

?DOC("
Draws an integer from 1 to `N`, and returns it with the next state.

```erlang
1> {X, _} = xorshift:uniform_s(1 bsl 70, xorshift:seed_s(default, 42)), X.
312989182233384936671
```
").
?GROUP("The draws of rand").
-spec uniform_s(pos_integer(), state()) -> {pos_integer(), state()}.
uniform_s(N, State) -> ?FAST_PATH_OR(uniform(N, State), ?CHECKED([N, State], xorshift_rand_compat:uniform(N, State))).

?DOC("
Draws a float above 0.0 and below 1.0, with all 53 bits random however small it is.

```erlang
1> xorshift:seed(default, 42), xorshift:uniform_real().
0.36723014783246216
```
").
?GROUP("The draws of rand").
-spec uniform_real() -> float().
uniform_real() -> store_next(uniform_real_s(current())).

?DOC("
Draws a float above 0.0 and below 1.0, and returns it with the next state.

All 53 bits of the float are random, however small it is.

```erlang
1> {X, _} = xorshift:uniform_real_s(xorshift:seed_s(default, 42)), X.
0.36723014783246216
```
").
?GROUP("The draws of rand").
-spec uniform_real_s(state()) -> {float(), state()}.
uniform_real_s(State) ->
    ?FAST_PATH_OR(uniform_real(State), ?CHECKED([State], xorshift_rand_compat:uniform_real(State))).

?DOC("
Draws a float from the standard normal distribution, with mean 0 and variance 1.

```erlang
1> xorshift:seed(default, 42), xorshift:normal().
0.5838885427196223
```
").
?GROUP("The draws of rand").
-spec normal() -> float().
normal() -> store_next(normal_s(current())).

?DOC("
Draws a float from the normal distribution with this mean and variance.

The variance is the square of the standard deviation, and may be 0.

```erlang
1> xorshift:seed(default, 42), xorshift:normal(100, 225).
108.75832814079433
```
").
?GROUP("The draws of rand").
-spec normal(number(), number()) -> float().
normal(Mean, Variance) ->
    store_next(?CHECKED([Mean, Variance], xorshift_rand_compat:normal(Mean, Variance, current()))).

?DOC("
Draws a float from the standard normal distribution, and returns it with the next state.

```erlang
1> {X, _} = xorshift:normal_s(xorshift:seed_s(default, 42)), X.
0.5838885427196223
```
").
?GROUP("The draws of rand").
-spec normal_s(state()) -> {float(), state()}.
normal_s(State) -> ?FAST_PATH_OR(normal(State), ?CHECKED([State], xorshift_rand_compat:normal(State))).

?DOC("
Draws a float from the normal distribution with this mean and variance, and returns it with the next
state.

The variance is the square of the standard deviation, and may be 0.

```erlang
1> {X, _} = xorshift:normal_s(100, 225, xorshift:seed_s(default, 42)), X.
108.75832814079433
```
").
?GROUP("The draws of rand").
-spec normal_s(number(), number(), state()) -> {float(), state()}.
normal_s(Mean, Variance, State) ->
    ?CHECKED([Mean, Variance, State], xorshift_rand_compat:normal(Mean, Variance, State)).

?DOC("
Draws a binary of `Count` random bytes.

They are the bytes that `m:rand` gives. As with `m:rand`, two calls don't give the same bytes as one
longer call. The bytes are not for secrets.

```erlang
1> xorshift:seed(default, 42), xorshift:bytes(4).
<<120,11,46,12>>
```
").
?GROUP("The draws of rand").
-spec bytes(non_neg_integer()) -> binary().
bytes(Count) -> store_next(bytes_s(Count, current())).

?DOC("
Draws a binary of `Count` random bytes, and returns it with the next state.

They are the bytes that `m:rand` gives. As with `m:rand`, two calls don't give the same bytes as one
longer call. The bytes are not for secrets.

```erlang
1> {Bytes, _} = xorshift:bytes_s(4, xorshift:seed_s(default, 42)), Bytes.
<<120,11,46,12>>
```
").
?GROUP("The draws of rand").
-spec bytes_s(non_neg_integer(), state()) -> {binary(), state()}.
bytes_s(Count, State) -> ?CHECKED([Count, State], xorshift_rand_compat:bytes(Count, State)).

%%% Distributions, bulk draws and sampling

?DOC("
Draws one value from a distribution.

A distribution is an atom, or a tuple of a name and its parameters. These are the common ones:

| Distribution | Value |
| --- | --- |
| `{integer, Lo, Hi}` | an integer, with both ends included |
| `{float, Lo, Hi}` | a float from `Lo` up to but not including `Hi` |
| `{bernoulli, P}` | `true` with probability `P`, and otherwise `false` |
| `{normal, Mean, Variance}` | a float. Give the variance, not the standard deviation. |
| `{exponential, Rate}` | a float with a mean of 1 / `Rate` |
| `{gamma, Shape, Scale}` | a float with a mean of `Shape` times `Scale` |
| `{beta, A, B}` | a float from 0 to 1 with a mean of `A` / (`A` + `B`) |
| `{poisson, Mean}` | a number of events |
| `{binomial, N, P}` | the number of successes in `N` trials of probability `P` |
| `{choice, Items}` | one item of a collection |
| `{weighted, Pairs}` | a value from `{Value, Weight}` pairs, in proportion to its weight |

[Distributions](distributions.md#reference) lists all of them, with the valid ranges of their
parameters. For many values, `list/2` and `binary/3` are faster.

```erlang
1> xorshift:seed(default, 42).
2> xorshift:draw({integer, 1, 6}).
3
3> xorshift:draw({normal, 100, 225}).
71.48537871751529
4> xorshift:draw({poisson, 20}).
16
5> xorshift:draw({weighted, [{sword, 1}, {coin, 3}]}).
coin
```
").
?GROUP("Drawing from distributions").
-spec draw
    (real_dist()) -> float();
    (positive_dist()) -> float();
    (other_dist()) -> term().
draw(Dist) ->
    State = current(),
    store_next(?FAST_PATH_OR(draw(Dist, State), ?CHECKED([Dist], xorshift_draw:draw(checked(State), Dist)))).

?DOC("
Draws one value from a distribution, and returns it with the next state.

`draw/1` shows the common distributions, and [Distributions](distributions.md#reference) lists all
of them.

```erlang
1> {X, _} = xorshift:draw_s({poisson, 20}, xorshift:seed_s(default, 42)), X.
30
```
").
?GROUP("Drawing from distributions").
-spec draw_s
    (real_dist(), state()) -> {float(), state()};
    (positive_dist(), state()) -> {float(), state()};
    (other_dist(), state()) -> {term(), state()}.
draw_s(Dist, State) ->
    ?FAST_PATH_OR(draw(Dist, State), ?CHECKED([Dist, State], xorshift_draw:draw(checked(State), Dist))).

?DOC("
Draws a list of `Count` values from a distribution.

The values are those that `Count` calls of `draw/1` would give, and one call is faster. `draw/1`
describes the distributions.

Any parameter but a matrix may be `{each, List}` or `{each, Type, Packed}`, with
[a value for each draw](distributions.md#a-parameter-for-each-draw).

```erlang
1> xorshift:seed(default, 42), xorshift:list({integer, -5, 5}, 4).
[-1,4,-5,4]
```
").
?GROUP("Drawing from distributions").
-spec list
    (real_dist(), non_neg_integer()) -> [float()];
    (positive_dist(), non_neg_integer()) -> [float()];
    (other_dist(), non_neg_integer()) -> list().
list(Dist, Count) -> store_next(?CHECKED([Dist, Count], xorshift_draw:list(checked(current()), Dist, Count))).

?DOC("
Draws a list of `Count` values from a distribution, and returns it with the next state.

The values are those that `Count` calls of `draw_s/2` would give, and one call is faster. `draw/1`
describes the distributions.

Any parameter but a matrix may be `{each, List}` or `{each, Type, Packed}`, with
[a value for each draw](distributions.md#a-parameter-for-each-draw).

```erlang
1> {List, _} = xorshift:list_s({integer, -5, 5}, 4, xorshift:seed_s(default, 42)), List.
[-1,4,-5,4]
```
").
?GROUP("Drawing from distributions").
-spec list_s
    (real_dist(), non_neg_integer(), state()) -> {[float()], state()};
    (positive_dist(), non_neg_integer(), state()) -> {[float()], state()};
    (other_dist(), non_neg_integer(), state()) -> {list(), state()}.
list_s(Dist, Count, State) ->
    ?CHECKED([Dist, Count, State], xorshift_draw:list(checked(State), Dist, Count)).

?DOC("
Draws `Count` values from a distribution, packed into a binary.

The values are little-endian, and by default have 64 bits: `f64` for floats, `s64` for integers and
`u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's position,
from 0. `binary/3` can choose a narrower type, and `draw/1` describes the distributions.

```erlang
1> xorshift:seed(default, 42), xorshift:binary({bernoulli, 0.5}, 4).
<<1,0,1,0>>
```
").
?GROUP("Drawing from distributions").
-spec binary
    (real_dist(), non_neg_integer()) -> binary();
    (positive_dist(), non_neg_integer()) -> binary();
    (other_dist(), non_neg_integer()) -> binary().
binary(Dist, Count) -> store_next(?CHECKED([Dist, Count], packed(current(), Dist, Count, []))).

?DOC("
Draws `Count` values from a distribution, packed into a binary of a chosen type.

The values are little-endian, and by default have 64 bits: `f64` for floats, `s64` for integers and
`u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's position,
from 0. `draw/1` describes the distributions.

The option `type` chooses a narrower type: `f32` for floats, and `u8`, `s8`, `u16`, `s16`, `u32` or
`s32` for integers. Nx's names, such as `{f, 32}`, work too. A value that does not fit the type is
an error. See [Packed binaries](distributions.md#packed-binaries).

```erlang
1> xorshift:seed(default, 42), xorshift:binary({integer, $a, $z}, 8, [{type, u8}]).
<<\"jxaxvovt\">>
```
").
?GROUP("Drawing from distributions").
-spec binary
    (real_dist(), non_neg_integer(), binary_options()) -> binary();
    (positive_dist(), non_neg_integer(), binary_options()) -> binary();
    (other_dist(), non_neg_integer(), binary_options()) -> binary().
binary(Dist, Count, Options) ->
    store_next(?CHECKED([Dist, Count, Options], packed(current(), Dist, Count, Options))).

?DOC("
Draws `Count` values into a packed binary, and returns it with the next state.

The values are little-endian, and by default have 64 bits: `f64` for floats, `s64` for integers and
`u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's position,
from 0. `binary_s/4` can choose a narrower type.

```erlang
1> {Packed, _} = xorshift:binary_s({bernoulli, 0.5}, 4, xorshift:seed_s(exsss, 42)), Packed.
<<1,0,1,0>>
```
").
?GROUP("Drawing from distributions").
-spec binary_s
    (real_dist(), non_neg_integer(), state()) -> {binary(), state()};
    (positive_dist(), non_neg_integer(), state()) -> {binary(), state()};
    (other_dist(), non_neg_integer(), state()) -> {binary(), state()}.
binary_s(Dist, Count, State) -> ?CHECKED([Dist, Count, State], packed(State, Dist, Count, [])).

?DOC("
Draws `Count` values into a packed binary of a chosen type, and returns it with the next state.

The values are little-endian, and by default have 64 bits: `f64` for floats, `s64` for integers and
`u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's position,
from 0.

The option `type` chooses a narrower type: `f32` for floats, and `u8`, `s8`, `u16`, `s16`, `u32` or
`s32` for integers. Nx's names, such as `{f, 32}`, work too. A value that does not fit the type is
an error. See [Packed binaries](distributions.md#packed-binaries).

```erlang
1> S = xorshift:seed_s(default, 42).
2> {<<X:32/float-little>>, _} = xorshift:binary_s(uniform, 1, S, [{type, f32}]), X.
0.3672301471233368
```
").
?GROUP("Drawing from distributions").
-spec binary_s
    (real_dist(), non_neg_integer(), state(), binary_options()) -> {binary(), state()};
    (positive_dist(), non_neg_integer(), state(), binary_options()) -> {binary(), state()};
    (other_dist(), non_neg_integer(), state(), binary_options()) -> {binary(), state()}.
binary_s(Dist, Count, State, Options) ->
    ?CHECKED([Dist, Count, State, Options], packed(State, Dist, Count, Options)).

?DOC("
Draws a UTF-8 string of `Length` characters from an alphabet.

The alphabet is a UTF-8 binary, a range of code points, a list of code points, ranges and binaries, or
one of `digits`, `hex`, `letters` and `alphanumeric`. See `t:alphabet/0`.

It is not for secrets: whoever sees some of the output can predict the rest. Use `m:crypto` for
tokens and passwords.

```erlang
1> xorshift:seed(default, 42), xorshift:string({integer, $a, $z}, 8).
<<\"jxaxvovt\">>
```
").
?GROUP("Drawing from distributions").
-spec string(alphabet(), non_neg_integer()) -> binary().
string(Alphabet, Length) ->
    store_next(?CHECKED([Alphabet, Length], xorshift_draw:string(checked(current()), Alphabet, Length))).

?DOC("
Draws a UTF-8 string of `Length` characters from an alphabet, and returns it with the next state.

Each character is a separate choice among the alphabet's symbols. It is not for secrets.

```erlang
1> {Id, _} = xorshift:string_s(hex, 8, xorshift:seed_s(default, 42)), Id.
<<\"5e0ed9dc\">>
```
").
?GROUP("Drawing from distributions").
-spec string_s(alphabet(), non_neg_integer(), state()) -> {binary(), state()}.
string_s(Alphabet, Length, State) ->
    ?CHECKED([Alphabet, Length, State], xorshift_draw:string(checked(State), Alphabet, Length)).

?DOC("
Returns the items of a collection as a list in random order.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range `{integer, Lo, Hi}`. A
seed gives the same order in every release and on every runtime. A map is sorted first, because its own
order differs between runtimes.

The order differs from that of `rand:shuffle_s/2`, which `rand_shuffle/1` gives. Don't use a shuffle for
secrets: even a state of `m:crypto` is used only to seed a generator with 128 bits of state, which then
does the shuffling.

```erlang
1> xorshift:seed(default, 42), xorshift:shuffle([a, b, c, d, e]).
[b,e,c,a,d]
```
").
?GROUP("Picking and shuffling").
-spec shuffle(items()) -> list().
shuffle(Items) -> store_next(shuffle_s(Items, current())).

?DOC("
Shuffles a collection into a list, and returns it with the next state.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range `{integer, Lo, Hi}`. A
seed gives the same order in every release and on every runtime. A map is sorted first, because its own
order differs between runtimes.

The order differs from that of `rand:shuffle_s/2`, which `rand_shuffle_s/2` gives. Don't use a shuffle
for secrets: even a state of `m:crypto` is used only to seed a generator with 128 bits of state, which
then does the shuffling.

```erlang
1> {List, _} = xorshift:shuffle_s([a, b, c, d, e], xorshift:seed_s(default, 42)), List.
[b,e,c,a,d]
```
").
?GROUP("Picking and shuffling").
-spec shuffle_s(items(), state()) -> {list(), state()}.
shuffle_s(Items, State) -> ?CHECKED([Items, State], xorshift_sample:shuffle(checked(State), Items)).

?DOC("
Shuffles a collection into the order that OTP 29's `rand:shuffle/1` gives.

It works on every OTP from 25. Use it to keep the results of a program that calls that function, and
otherwise use `shuffle/1`.

```erlang
1> xorshift:seed(exsss, 42), xorshift:rand_shuffle([a, b, c, d, e, f]).
[c,b,a,f,d,e]
```
").
?GROUP("Picking and shuffling").
-spec rand_shuffle(items()) -> list().
rand_shuffle(Items) -> store_next(rand_shuffle_s(Items, current())).

?DOC("
Shuffles a collection into the order that OTP 29's `rand:shuffle_s/2` gives.

It returns the same list and the same next state as that function, on every OTP from 25.

```erlang
1> {List, _} = xorshift:rand_shuffle_s([a, b, c, d, e, f], rand:seed_s(exsss, 42)), List.
[c,b,a,f,d,e]
```
").
?GROUP("Picking and shuffling").
-spec rand_shuffle_s(items(), state()) -> {list(), state()}.
rand_shuffle_s(Items, State) ->
    ?CHECKED([Items, State], xorshift_sample:rand_shuffle(checked(State), Items)).

?DOC("
Picks one item of a collection at random.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range
`{integer, Lo, Hi}`. Its items are equally likely, unless you give `{weighted, Pairs}` with
`{Value, Weight}` pairs. An empty collection is an error.

A pick costs O(1) from a tuple, a range or prepared weights, and O(n) otherwise. A map is read in
sorted order, so a seed picks the same item on every runtime.

```erlang
1> xorshift:seed(default, 42), xorshift:choice([rock, paper, scissors]).
paper
2> xorshift:choice({weighted, [{sword, 1}, {coin, 3}]}).
coin
```
").
?GROUP("Picking and shuffling").
-spec choice(items()) -> term().
choice(Items) ->
    case is_list(Items) andalso xorshift_fast_paths:process_position(Items) of
        Position when is_integer(Position) -> xorshift_collection:nth(Position, Items);
        _ -> store_next(?CHECKED([Items], xorshift_draw:choice(checked(current()), Items)))
    end.

?DOC("
Picks one item of a collection at random, and returns it with the next state.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range
`{integer, Lo, Hi}`. Its items are equally likely, unless you give `{weighted, Pairs}` with
`{Value, Weight}` pairs. An empty collection is an error.

A pick costs O(1) from a tuple, a range or prepared weights, and O(n) otherwise. A map is read in
sorted order, so a seed picks the same item on every runtime.

```erlang
1> {Side, _} = xorshift:choice_s({heads, tails}, xorshift:seed_s(default, 42)), Side.
heads
```
").
?GROUP("Picking and shuffling").
-spec choice_s(items(), state()) -> {term(), state()}.
choice_s(Items, State) -> ?CHECKED([Items, State], xorshift_draw:choice(checked(State), Items)).

?DOC("
Takes `Count` items of a collection at random, without replacement.

The items come in random order. If there are fewer than `Count`, it returns all of them.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range
`{integer, Lo, Hi}`. A range costs O(`Count`) whatever its size. From `{weighted, Pairs}`, heavier
values tend to come first, and a value of weight 0 is never taken.

```erlang
1> xorshift:seed(default, 42), xorshift:take(6, {integer, 1, 49}).
[18,45,3,2,42,30]
```
").
?GROUP("Picking and shuffling").
-spec take(non_neg_integer(), items()) -> list().
take(Count, From) -> store_next(?CHECKED([Count, From], xorshift_sample:take(checked(current()), From, Count))).

?DOC("
Takes `Count` items at random without replacement, and returns them with the next state.

The items come in random order. If there are fewer than `Count`, it returns all of them.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range
`{integer, Lo, Hi}`. A range costs O(`Count`) whatever its size. From `{weighted, Pairs}`, heavier
values tend to come first, and a value of weight 0 is never taken.

```erlang
1> S = xorshift:seed_s(default, 42).
2> {Lottery, _} = xorshift:take_s(6, {integer, 1, 49}, S), Lottery.
[18,45,3,2,42,30]
3> {Winners, _} = xorshift:take_s(2, {weighted, [{ann, 5}, {bo, 1}, {cy, 1}]}, S), Winners.
[bo,ann]
```
").
?GROUP("Picking and shuffling").
-spec take_s(non_neg_integer(), population(), state()) -> {list(), state()}.
take_s(Count, From, State) ->
    ?CHECKED([Count, From, State], xorshift_sample:take(checked(State), From, Count)).

?DOC("
Prepares a weighted choice from `{Value, Weight}` pairs, so that each draw from it costs O(1).

The result is plain data. It is a distribution for `draw/1` and `list/2`, and a collection for
`choice/1` and `take/2`.

```erlang
1> Loot = xorshift:weighted([{sword, 1}, {coin, 3}]).
2> {Drops, _} = xorshift:list_s(Loot, 5, xorshift:seed_s(default, 42)), Drops.
[coin,coin,coin,coin,sword]
```
").
?GROUP("Picking and shuffling").
-spec weighted(weights()) -> weighted().
weighted(Pairs) -> ?CHECKED([Pairs], xorshift_draw:weighted(Pairs)).

?DOC("
Factors a covariance matrix once, so that repeated draws from a multivariate normal need not do it again.

The result is plain data, and gives the same values as the [covariance](distributions.md#covariances).
Its number of columns is the rank of the covariance.

```erlang
1> Factor = xorshift:factor([[4, 2], [2, 1]]).
{factor,[[2.0],[1.0]]}
2> {[X, Y], _} = xorshift:draw_s({multivariate_normal, [0, 0], Factor}, xorshift:seed_s(default, 42)), X / Y.
2.0
```
").
?GROUP("Drawing from distributions").
-spec factor([[number()]]) -> factor().
factor(CovarianceRows) -> ?CHECKED([CovarianceRows], xorshift_nif:factor(CovarianceRows)).

?DOC("
Returns the instruction set that bulk draws use on this machine. The values are the same with every instruction set.

```erlang
1> lists:member(xorshift:vector_path(), [avx512, avx2, portable, scalar]).
true
```
").
?GROUP("Drawing from distributions").
-spec vector_path() -> avx512 | avx2 | portable | scalar.
vector_path() -> ?CHECKED([], xorshift_nif:vector_path()).

%%% The bare generators of rand

%% Calls the function of this name in `rand', and turns a crash into a clear error. These functions
%% take a few instructions, so a NIF call would be slower.
-define(IN_RAND(Function, Arg, Expected),
    try
        rand:Function(Arg)
    catch
        error:_ -> ?CHECKED([Arg], xorshift_error:expected(Expected, Arg))
    end
).

?DOC("
Returns the next word of a bare `exsp` state, and the state after it, as `rand:exsp_next/1` does.

```erlang
1> xorshift:exsp_next([1 | 2]) =:= rand:exsp_next([1 | 2]).
true
```
").
?GROUP("Low-level generators").
-spec exsp_next(rand:exsplus_state()) -> {non_neg_integer(), rand:exsplus_state()}.
exsp_next(State) -> ?IN_RAND(exsp_next, State, "two integers [S0|S1]").

?DOC("
Moves a bare `exsp` state 2^64 words ahead, as `rand:exsp_jump/1` does.

```erlang
1> xorshift:exsp_jump([1 | 2]) =:= rand:exsp_jump([1 | 2]).
true
```
").
?GROUP("Low-level generators").
-spec exsp_jump(rand:exsplus_state()) -> rand:exsplus_state().
exsp_jump([A | B] = State) when ?IS_VALID_116(A, B) ->
    element(2, ?CHECKED([State], xorshift_nif:jump({exsp, State})));
exsp_jump(State) ->
    ?IN_RAND(exsp_jump, State, "two integers [S0|S1]").

?DOC("
Returns the next output of SplitMix64, and its state, as `rand:splitmix64_next/1` does.

```erlang
1> xorshift:splitmix64_next(42) =:= rand:splitmix64_next(42).
true
```
").
?GROUP("Low-level generators").
-spec splitmix64_next(integer()) -> {non_neg_integer(), non_neg_integer()}.
splitmix64_next(State) -> ?IN_RAND(splitmix64_next, State, "an integer").

?DOC("
Returns the next state of the multiply-with-carry generator, as `rand:mwc59/1` does.

```erlang
1> xorshift:mwc59(42) =:= rand:mwc59(42).
true
```
").
?GROUP("Low-level generators").
-spec mwc59(rand:mwc59_state()) -> rand:mwc59_state().
mwc59(State) -> ?IN_RAND(mwc59, State, "a state from mwc59_seed/1").

?DOC("
Scrambles a state of `mwc59/1` into 32 bits, as `rand:mwc59_value32/1` does.

```erlang
1> xorshift:mwc59_value32(42) =:= rand:mwc59_value32(42).
true
```
").
?GROUP("Low-level generators").
-spec mwc59_value32(rand:mwc59_state()) -> non_neg_integer().
mwc59_value32(State) -> ?IN_RAND(mwc59_value32, State, "a state from mwc59_seed/1").

?DOC("
Scrambles a state of `mwc59/1` into 59 bits, as `rand:mwc59_value/1` does.

```erlang
1> xorshift:mwc59_value(42) =:= rand:mwc59_value(42).
true
```
").
?GROUP("Low-level generators").
-spec mwc59_value(rand:mwc59_state()) -> non_neg_integer().
mwc59_value(State) -> ?IN_RAND(mwc59_value, State, "a state from mwc59_seed/1").

?DOC("
Scrambles a state of `mwc59/1` into a float below 1.0, as `rand:mwc59_float/1` does.

```erlang
1> xorshift:mwc59_float(42) =:= rand:mwc59_float(42).
true
```
").
?GROUP("Low-level generators").
-spec mwc59_float(rand:mwc59_state()) -> float().
mwc59_float(State) -> ?IN_RAND(mwc59_float, State, "a state from mwc59_seed/1").

?DOC("
Returns the state of `mwc59/1` for a seed, as `rand:mwc59_seed/1` does.

```erlang
1> xorshift:mwc59_seed(42) =:= rand:mwc59_seed(42).
true
```
").
?GROUP("Low-level generators").
-spec mwc59_seed(integer()) -> rand:mwc59_state().
mwc59_seed(Seed) -> ?IN_RAND(mwc59_seed, Seed, "an integer from 0 to 2^58 - 1").

?DOC("
Returns a state of `mwc59/1` from the time and the process, as `rand:mwc59_seed/0` does.

```erlang
1> xorshift:mwc59_seed() > 0.
true
```
").
?GROUP("Low-level generators").
-spec mwc59_seed() -> rand:mwc59_state().
mwc59_seed() -> rand:mwc59_seed().

-spec packed(term(), term(), term(), term()) -> {binary(), state()}.
packed(State, Dist, Count, Options) ->
    xorshift_draw:binary(checked(State), Dist, Count, xorshift_check:packed_type(Options)).

-spec native_state(term()) -> state().
native_state(State) -> xorshift_state:native(State).

%% The modules in operations/ accept a handle's resource as well as a state. The functions here
%% accept only a state, and so they check that first.
-spec checked(term()) -> state().
checked({#{type := _}, _} = State) -> State;
checked(Other) -> xorshift_error:bad_state(Other).

-compile({inline, [uniform_s/1, uniform_s/2, uniform_real_s/1, normal_s/1]}).
-compile({inline, [export_seed_s/1, checked/1, current/0, store/1, store_next/1]}).

%% The state in the process dictionary, which is seeded on first use. A new state is not stored here, so that
%% a call which fails leaves the process unseeded.
-spec current() -> state().
current() ->
    ?NOTE_DRAW,
    case get(?RAND_KEY) of
        undefined -> seed_s(default);
        State -> State
    end.

-spec with_state(state(), fun(() -> Result)) -> Result.
with_state(State, Fun) ->
    Before = put(?RAND_KEY, State),
    try
        Fun()
    after
        case Before of
            undefined -> erase(?RAND_KEY);
            _ -> put(?RAND_KEY, Before)
        end
    end.

-spec store(state()) -> state().
store(State) ->
    put(?RAND_KEY, State),
    State.

%% Stores the next state of a draw in the process dictionary, and returns the value that was drawn.
-spec store_next({Value, state()}) -> Value.
store_next({Value, State}) ->
    put(?RAND_KEY, State),
    Value.
