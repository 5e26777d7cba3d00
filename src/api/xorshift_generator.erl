-module(xorshift_generator).
-include("../xorshift.hrl").
?MODULEDOC("
Random number generators that advance in place, so there is no state to thread through your code.

Make one with `new/2`, and pass it to `draw/2`, `list/3`, `choice/2` or any other function here:

```erlang
1> G = xorshift_generator:new(default, 42).
2> xorshift_generator:uniform(G, 6).
2
3> xorshift_generator:list(G, {uniform, 6}, 4).
[3,1,6,5]
```

A generator is an opaque handle. Processes may share one: each call is atomic, and no part of the
stream is skipped or used twice. It gives the same numbers as the functions of `m:xorshift` do from the same
seed.

A handle lives on one node, until the last process drops it. To store or send a position, use
`export/1`.
").

-export([new/1, new/2, from_state/1, to_state/1, export/1, export_text/1, copy/1, as_rand/1]).
-export([next/1, uniform/1, uniform/2, uniform_real/1, normal/1, normal/3, bytes/2]).
-export([jump/1, advance/2, substream/2, derive/2]).
-export([draw/2, list/3, binary/3, binary/4, string/3]).
-export([shuffle/2, rand_shuffle/2, take/3, choice/2]).

-export_type([t/0]).

-compile({inline, [resource/1]}).

?DOC("A generator. Its fields are private; to Elixir it is a `Xorshift.Generator`.").
-type t() :: #{
    '__struct__' := module(),
    algorithm := xorshift:algorithm(),
    resource := reference()
}.

%%% Making and converting

?DOC("
Returns a generator for an integer seed, or for an algorithm's name.

An integer seeds the `default` algorithm. Given an algorithm's name, it takes a seed from the system's
entropy. To replay such a run, save the result of `export/1` before the first draw.

```erlang
1> xorshift_generator:uniform(xorshift_generator:new(42), 1000).
294
2> xorshift_generator:uniform(xorshift_generator:new(xorshift128plus)) < 1.0.
true
```
").
?GROUP("Seeding and saving").
-spec new(integer() | xorshift:algorithm() | default) -> t().
new(Seed) when is_integer(Seed) ->
    new(default, Seed);
new(Algorithm) ->
    ?CHECKED([Algorithm], open(xorshift_state:seed_position(algorithm(Algorithm)))).

?DOC("
Returns the generator for a seed. See `t:xorshift:seed/0` for the seeds to avoid.

```erlang
1> xorshift_generator:next(xorshift_generator:new(xorshift128plus, [1, 2])).
3
```
").
?GROUP("Seeding and saving").
-spec new(xorshift:algorithm() | default, xorshift:seed()) -> t().
new(Algorithm, Seed) -> ?CHECKED([Algorithm, Seed], open(xorshift_state:seed_position(Algorithm, Seed))).

?DOC("
Returns a new generator at the position of a state, an exported seed or a text.

```erlang
1> xorshift_generator:uniform(xorshift_generator:from_state(rand:seed_s(exsss, 42)), 1000).
294
```
").
?GROUP("Seeding and saving").
-spec from_state(From :: xorshift:state() | xorshift:exported() | xorshift:text()) -> t().
from_state({_, _} = From) ->
    ?CHECKED([From], open(From));
from_state(Text) when is_binary(Text); is_list(Text) ->
    ?CHECKED([Text], open(xorshift_text:decode(Text)));
from_state(Other) ->
    ?CHECKED([Other], xorshift_error:expected("a state, an exported seed or a text", Other)).

?DOC("
Returns an immutable state at the generator's position.

```erlang
1> xorshift_generator:to_state(xorshift_generator:new(exsss, 42)) =:= rand:seed_s(exsss, 42).
true
```
").
?GROUP("Seeding and saving").
-spec to_state(t()) -> xorshift:state().
to_state(G) -> ?CHECKED([G], xorshift_state:restore(resource(G))).

?DOC("
Returns the generator's position as a term to store, as `xorshift:export_seed_s/1` does.

```erlang
1> xorshift_generator:export(xorshift_generator:new(default, 42)).
{exsss,[132629853624823445|67522330609774851]}
```
").
?GROUP("Seeding and saving").
-spec export(t()) -> xorshift:exported().
export(G) -> ?CHECKED([G], ?NIF(export(resource(G)))).

?DOC("
Returns the algorithm and the position as one line of ASCII, as `xorshift:export_text_s/1` does.

```erlang
1> xorshift_generator:export_text(xorshift_generator:new(xorshift128plus, [1, 2])).
<<\"xs1-xorshift128plus-00000000000000010000000000000002-4613142b\">>
```
").
?GROUP("Seeding and saving").
-spec export_text(t()) -> binary().
export_text(G) -> ?CHECKED([G], xorshift_text:encode(resource(G))).

?DOC("
Returns an independent copy of the generator, at the same position.

```erlang
1> G = xorshift_generator:new(default, 42), Copy = xorshift_generator:copy(G).
2> xorshift_generator:next(G) =:= xorshift_generator:next(Copy).
true
```
").
?GROUP("Seeding and saving").
-spec copy(t()) -> t().
copy(G) -> ?CHECKED([G], open(resource(G))).

?DOC("
Returns a `m:rand` state that draws from this very generator, for code that knows only `m:rand`.

Unlike other states it is mutable: each draw from it moves the generator.

```erlang
1> G = xorshift_generator:new(xorshift128plus, [1, 2]).
2> rand:seed(xorshift_generator:as_rand(G)), rand:uniform(), xorshift_generator:next(G).
8388645
```
").
?GROUP("Seeding and saving").
-spec as_rand(t()) -> xorshift:state().
as_rand(G) -> ?CHECKED([G], xorshift_as_rand:state(resource(G))).

%%% The draws of rand

?DOC("
Returns the generator's next raw output: a word of 58 or 64 bits, depending on the algorithm.

```erlang
1> xorshift_generator:next(xorshift_generator:new(default, 42)).
105846883643999293
```
").
?GROUP("Low-level generators").
-spec next(t()) -> non_neg_integer().
next(G) -> ?CHECKED([G], ?NIF(next(resource(G)))).

?DOC("
Draws a float from 0.0 up to but not including 1.0, as `rand:uniform/0` does.

```erlang
1> xorshift_generator:uniform(xorshift_generator:new(default, 42)).
0.3672301478324621
```
").
?GROUP("The draws of rand").
-spec uniform(t()) -> float().
uniform(G) -> ?CHECKED([G], ?NIF(uniform(resource(G)))).

?DOC("
Draws an integer from 1 to `N`, as `rand:uniform/1` does.

```erlang
1> xorshift_generator:uniform(xorshift_generator:new(default, 42), 1000).
294
```
").
?GROUP("The draws of rand").
-spec uniform(t(), pos_integer()) -> pos_integer().
uniform(G, N) when ?IS_BIG(N) -> ?CHECKED([G, N], ?UNIFORM_BIG(resource(G), N));
uniform(G, N) -> ?CHECKED([G, N], ?NIF(uniform(resource(G), N))).

?DOC("
Draws a float above 0.0 and below 1.0, as `rand:uniform_real/0` does.

```erlang
1> xorshift_generator:uniform_real(xorshift_generator:new(default, 42)).
0.36723014783246216
```
").
?GROUP("The draws of rand").
-spec uniform_real(t()) -> float().
uniform_real(G) -> ?CHECKED([G], ?NIF(uniform_real(resource(G)))).

?DOC("
Draws from the standard normal distribution, as `rand:normal/0` does.

```erlang
1> xorshift_generator:normal(xorshift_generator:new(default, 42)).
0.5838885427196223
```
").
?GROUP("The draws of rand").
-spec normal(t()) -> float().
normal(G) -> ?CHECKED([G], ?NIF(normal(resource(G)))).

?DOC("
Draws from a normal distribution. The last argument is the variance, and may be 0.

```erlang
1> xorshift_generator:normal(xorshift_generator:new(default, 42), 100, 225).
108.75832814079433
```
").
?GROUP("The draws of rand").
-spec normal(t(), number(), number()) -> float().
normal(G, Mean, Variance) ->
    ?CHECKED([G, Mean, Variance], ?NIF(draw(resource(G), {normal, Mean, Variance}))).

?DOC("
Draws `Count` bytes, as `rand:bytes/1` does.

```erlang
1> xorshift_generator:bytes(xorshift_generator:new(default, 42), 4).
<<120,11,46,12>>
```
").
?GROUP("The draws of rand").
-spec bytes(t(), non_neg_integer()) -> binary().
bytes(G, Count) -> ?CHECKED([G, Count], ?NIF(bytes(resource(G), Count))).

%%% Moving and branching

?DOC("
Moves the generator one jump ahead in its stream, and returns it.

A jump is 2^64 raw outputs (words), or 2^512 for an algorithm with 1024 bits of state.

```erlang
1> G = xorshift_generator:new(default, 42).
2> xorshift_generator:uniform(xorshift_generator:jump(G), 1000).
942
```
").
?GROUP("Moving along a stream").
-spec jump(t()) -> t().
jump(G) -> G#{resource := ?CHECKED([G], ?NIF(jump(resource(G))))}.

?DOC("
Moves the generator by any number of raw outputs (words), and returns it.

A negative number goes back.

```erlang
1> G = xorshift_generator:new(default, 42), Word = xorshift_generator:next(G).
2> xorshift_generator:next(xorshift_generator:advance(G, -1)) =:= Word.
true
```
").
?GROUP("Moving along a stream").
-spec advance(t(), integer()) -> t().
advance(G, Steps) -> G#{resource := ?CHECKED([G, Steps], ?NIF(advance(resource(G), Steps)))}.

?DOC("
Returns a new generator that is `Index` jumps ahead. The given one does not move.

Substreams never overlap. `xorshift:substream/2` gives the limits of the index.

```erlang
1> G = xorshift_generator:new(default, 42).
2> [xorshift_generator:uniform(xorshift_generator:substream(G, I), 1000) || I <- [0, 1, 2]].
[294,942,493]
```
").
?GROUP("Moving along a stream").
-spec substream(t(), non_neg_integer()) -> t().
substream(G, Index) ->
    G#{resource := ?CHECKED([G, Index], ?NIF(substream(resource(G), Index)))}.

?DOC("
Returns a new generator, hashed from this position and a key. The given one does not move.

The same position and key, such as `{chunk, X, Y}`, always give the same stream.

```erlang
1> World = xorshift_generator:new(default, 42).
2> xorshift_generator:uniform(xorshift_generator:derive(World, <<\"weather\">>), 1000).
630
```
").
?GROUP("Moving along a stream").
-spec derive(t(), xorshift:key()) -> t().
derive(G, Key) -> G#{resource := ?CHECKED([G, Key], xorshift_key:derive(resource(G), Key))}.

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
parameters. For many values, `list/3` and `binary/4` are faster.

```erlang
1> G = xorshift_generator:new(default, 42).
2> xorshift_generator:draw(G, {integer, 1, 6}).
3
3> xorshift_generator:draw(G, {normal, 100, 225}).
71.48537871751529
4> xorshift_generator:draw(G, {poisson, 20}).
16
5> xorshift_generator:draw(G, {weighted, [{sword, 1}, {coin, 3}]}).
coin
```
").
?GROUP("Drawing from distributions").
-spec draw
    (t(), xorshift:real_dist()) -> float();
    (t(), xorshift:positive_dist()) -> float();
    (t(), xorshift:other_dist()) -> term().
%% The first three clauses call NIFs that take no distribution. Looking the distribution up in the
%% catalog would make these draws take about 1.5 times as long.
draw(G, {integer, Lo, Hi} = Dist) ->
    ?CHECKED([G, Dist], ?NIF(integer(resource(G), Lo, Hi)));
draw(G, uniform) ->
    ?CHECKED([G, uniform], ?NIF(uniform(resource(G))));
draw(G, {bernoulli, P} = Dist) when is_float(P), P >= 0.0, P =< 1.0 ->
    ?CHECKED([G, Dist], ?NIF(uniform(resource(G)))) < P;
draw(G, Dist) ->
    ?CHECKED([G, Dist], xorshift_draw:draw(resource(G), Dist)).

?DOC("
Draws a list of `Count` values from a distribution.

The values are those that `Count` calls of `draw/2` would give, and one call is faster. `draw/2`
describes the distributions.

Any parameter but a matrix may be `{each, List}` or `{each, Type, Packed}`, with
[a value for each draw](distributions.md#a-parameter-for-each-draw).

```erlang
1> G = xorshift_generator:new(default, 42).
2> xorshift_generator:list(G, {multinomial, 10, [1, 1, 2]}, 2).
[[2,0,8],[4,3,3]]
```
").
?GROUP("Drawing from distributions").
-spec list
    (t(), xorshift:real_dist(), non_neg_integer()) -> [float()];
    (t(), xorshift:positive_dist(), non_neg_integer()) -> [float()];
    (t(), xorshift:other_dist(), non_neg_integer()) -> list().
list(G, Dist, Count) ->
    ?CHECKED([G, Dist, Count], xorshift_draw:list(resource(G), Dist, Count)).

?DOC("
Draws `Count` values from a distribution, packed into a binary.

The values are little-endian, and by default have 64 bits: `f64` for floats, `s64` for integers and
`u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's position,
from 0. `binary/4` can choose a narrower type, and `draw/2` describes the distributions.

```erlang
1> xorshift_generator:binary(xorshift_generator:new(xorshift128plus, [1, 2]), word, 1).
<<3,0,0,0,0,0,0,0>>
```
").
?GROUP("Drawing from distributions").
-spec binary
    (t(), xorshift:real_dist(), non_neg_integer()) -> binary();
    (t(), xorshift:positive_dist(), non_neg_integer()) -> binary();
    (t(), xorshift:other_dist(), non_neg_integer()) -> binary().
binary(G, Dist, Count) ->
    ?CHECKED([G, Dist, Count], xorshift_draw:binary(resource(G), Dist, Count, default)).

?DOC("
Draws `Count` values from a distribution, packed into a binary of a chosen type.

The values are little-endian, and by default have 64 bits: `f64` for floats, `s64` for integers and
`u64` for raw words. A boolean is one byte, 0 or 1, and a choice is packed as the item's position,
from 0. `draw/2` describes the distributions.

The option `type` chooses a narrower type: `f32` for floats, and `u8`, `s8`, `u16`, `s16`, `u32` or
`s32` for integers. Nx's names, such as `{f, 32}`, work too. A value that does not fit the type is
an error. See [Packed binaries](distributions.md#packed-binaries).

```erlang
1> G = xorshift_generator:new(default, 42).
2> byte_size(xorshift_generator:binary(G, normal, 1000, [{type, f32}])).
4000
```
").
?GROUP("Drawing from distributions").
-spec binary
    (t(), xorshift:real_dist(), non_neg_integer(), xorshift:binary_options()) -> binary();
    (t(), xorshift:positive_dist(), non_neg_integer(), xorshift:binary_options()) -> binary();
    (t(), xorshift:other_dist(), non_neg_integer(), xorshift:binary_options()) -> binary().
binary(G, Dist, Count, Options) ->
    ?CHECKED(
        [G, Dist, Count, Options],
        xorshift_draw:binary(resource(G), Dist, Count, xorshift_check:packed_type(Options))
    ).

?DOC("
Draws a UTF-8 string of `Length` characters from an alphabet. It is not for secrets.

```erlang
1> xorshift_generator:string(xorshift_generator:new(default, 42), hex, 8).
<<\"5e0ed9dc\">>
```
").
?GROUP("Drawing from distributions").
-spec string(t(), xorshift:alphabet(), non_neg_integer()) -> binary().
string(G, Alphabet, Length) ->
    ?CHECKED([G, Alphabet, Length], xorshift_draw:string(resource(G), Alphabet, Length)).

?DOC("
Returns the items of a collection as a list in random order.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range `{integer, Lo, Hi}`. A
seed gives the same order in every release and on every runtime. A map is sorted first, because its own
order differs between runtimes.

The order differs from that of `rand:shuffle_s/2`, which `rand_shuffle/2` gives. Don't use a shuffle
for secrets.

```erlang
1> xorshift_generator:shuffle(xorshift_generator:new(default, 42), [a, b, c, d, e]).
[b,e,c,a,d]
```
").
?GROUP("Picking and shuffling").
-spec shuffle(t(), xorshift:items()) -> list().
shuffle(G, Items) -> ?CHECKED([G, Items], xorshift_sample:shuffle(resource(G), Items)).

?DOC("
Shuffles a collection into the order that OTP 29's `rand:shuffle_s/2` gives.

It works on every OTP from 25. Use it to keep the results of a program that calls that function, and
otherwise use `shuffle/2`.

```erlang
1> xorshift_generator:rand_shuffle(xorshift_generator:new(42), [a, b, c, d, e, f]).
[c,b,a,f,d,e]
```
").
?GROUP("Picking and shuffling").
-spec rand_shuffle(t(), xorshift:items()) -> list().
rand_shuffle(G, Items) -> ?CHECKED([G, Items], xorshift_sample:rand_shuffle(resource(G), Items)).

?DOC("
Picks one item of a collection at random.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range
`{integer, Lo, Hi}`. Its items are equally likely, unless you give `{weighted, Pairs}` with
`{Value, Weight}` pairs. An empty collection is an error.

A pick costs O(1) from a tuple, a range or prepared weights, and O(n) otherwise. A map is read in
sorted order, so a seed picks the same item on every runtime.

```erlang
1> xorshift_generator:choice(xorshift_generator:new(42), [rock, paper, scissors]).
paper
```
").
?GROUP("Picking and shuffling").
-spec choice(t(), xorshift:items()) -> term().
choice(G, Items) -> ?CHECKED([G, Items], xorshift_draw:choice(resource(G), Items)).

?DOC("
Takes `Count` items of a collection at random, without replacement.

The items come in random order. If there are fewer than `Count`, it returns all of them.

A [collection](distributions.md#collections) is a list, a tuple, a map or a range
`{integer, Lo, Hi}`. A range costs O(`Count`) whatever its size. From `{weighted, Pairs}`, heavier
values tend to come first, and a value of weight 0 is never taken.

```erlang
1> xorshift_generator:take(xorshift_generator:new(default, 42), [a, b, c, d, e], 2).
[b,e]
```
").
?GROUP("Picking and shuffling").
-spec take(t(), xorshift:population(), non_neg_integer()) -> list().
take(G, From, Count) -> ?CHECKED([G, From, Count], xorshift_sample:take(resource(G), From, Count)).

%% Returns the argument of new/1 if it is an atom. Otherwise it raises an error that names the
%% function which the caller probably wanted.
-spec algorithm(term()) -> atom().
algorithm(Name) when is_atom(Name) ->
    Name;
algorithm(Other) ->
    xorshift_text:refuse_number(Other),
    IsSaved = is_tuple(Other) andalso tuple_size(Other) =:= 2 orelse xorshift_text:is_text(Other),
    Fix =
        case IsSaved of
            true -> "to go on from a state, an exported seed or a saved text, call from_state/1";
            false -> "for any other seed call new(`default`, Seed), and give an algorithm's name as an atom"
        end,
    xorshift_error:expected(["an integer or an algorithm; ", Fix], Other).

-spec open(reference() | {term(), term()}) -> t().
open(Source) ->
    {Algorithm, Resource} = ?NIF(open(Source)),
    #{'__struct__' => 'Elixir.Xorshift.Generator', algorithm => Algorithm, resource => Resource}.

-spec resource(term()) -> reference().
resource(#{resource := Resource}) when is_reference(Resource) -> Resource;
resource(Other) -> xorshift_error:expected("a generator, as new/2 returns", Other).
