-module(xorshift_generator).
-include("../xorshift.hrl").
?MODULEDOC("
Generators that advance in place.

A generator is an opaque handle, so there is no state to thread through your code. Processes may
share one: each call is atomic, and no word is lost or handed out twice. It gives the same numbers as
a state of `m:xorshift` from the same seed.

```erlang
1> G = xorshift_generator:new(default, 42).
2> xorshift_generator:uniform(G, 6).
2
3> xorshift_generator:list(G, {uniform, 6}, 4).
[3,1,6,5]
```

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
Returns the `default` generator for an integer seed, or one of an algorithm from the system's entropy.

Keep the `export/1` of the second kind to replay a run.

```erlang
1> xorshift_generator:uniform(xorshift_generator:new(42), 1000).
294
2> xorshift_generator:uniform(xorshift_generator:new(xorshift128plus)) < 1.0.
true
```
").
-spec new(integer() | xorshift:algorithm() | default) -> t().
new(Seed) when is_integer(Seed) ->
    new(default, Seed);
new(Algorithm) ->
    ?CHECKED([Algorithm], open(xorshift_state:seeded(algorithm(Algorithm)))).

?DOC("
Returns the generator for a seed. See `t:xorshift:seed/0` for the seeds to avoid.

```erlang
1> xorshift_generator:next(xorshift_generator:new(xorshift128plus, [1, 2])).
3
```
").
-spec new(xorshift:algorithm() | default, xorshift:seed()) -> t().
new(Algorithm, Seed) -> ?CHECKED([Algorithm, Seed], open(xorshift_state:seeded(Algorithm, Seed))).

?DOC("
Returns a new generator at the position of a state, an exported seed or a text.

```erlang
1> xorshift_generator:uniform(xorshift_generator:from_state(rand:seed_s(exsss, 42)), 1000).
294
```
").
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
-spec to_state(t()) -> xorshift:state().
to_state(G) -> ?CHECKED([G], xorshift_state:restore(resource(G))).

?DOC("
Returns the position in the form to store, as `xorshift:export_seed_s/1` does.

```erlang
1> xorshift_generator:export(xorshift_generator:new(default, 42)).
{exsss,[132629853624823445|67522330609774851]}
```
").
-spec export(t()) -> xorshift:exported().
export(G) -> ?CHECKED([G], ?NIF(export(resource(G)))).

?DOC("
Returns the algorithm and the position as one line of ASCII, as `xorshift:export_text_s/1` does.

```erlang
1> xorshift_generator:export_text(xorshift_generator:new(xorshift128plus, [1, 2])).
<<\"xs1-xorshift128plus-00000000000000010000000000000002-4613142b\">>
```
").
-spec export_text(t()) -> binary().
export_text(G) -> ?CHECKED([G], xorshift_text:encode(resource(G))).

?DOC("
Returns a generator at the same position that moves on its own.

```erlang
1> G = xorshift_generator:new(default, 42), Copy = xorshift_generator:copy(G).
2> xorshift_generator:next(G) =:= xorshift_generator:next(Copy).
true
```
").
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
-spec as_rand(t()) -> xorshift:state().
as_rand(G) -> ?CHECKED([G], xorshift_as_rand:state(resource(G))).

%%% The draws of rand

?DOC("
Returns the next raw word, of 58 or 64 bits.

```erlang
1> xorshift_generator:next(xorshift_generator:new(default, 42)).
105846883643999293
```
").
-spec next(t()) -> non_neg_integer().
next(G) -> ?CHECKED([G], ?NIF(next(resource(G)))).

?DOC("
Draws a float from 0.0 up to but not including 1.0, as `rand:uniform/0` does.

```erlang
1> xorshift_generator:uniform(xorshift_generator:new(default, 42)).
0.3672301478324621
```
").
-spec uniform(t()) -> float().
uniform(G) -> ?CHECKED([G], ?NIF(uniform(resource(G)))).

?DOC("
Draws an integer from 1 to `N`, as `rand:uniform/1` does.

```erlang
1> xorshift_generator:uniform(xorshift_generator:new(default, 42), 1000).
294
```
").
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
-spec uniform_real(t()) -> float().
uniform_real(G) -> ?CHECKED([G], ?NIF(uniform_real(resource(G)))).

?DOC("
Draws from the standard normal distribution, as `rand:normal/0` does.

```erlang
1> xorshift_generator:normal(xorshift_generator:new(default, 42)).
0.5838885427196223
```
").
-spec normal(t()) -> float().
normal(G) -> ?CHECKED([G], ?NIF(normal(resource(G)))).

?DOC("
Draws from a normal distribution. The second parameter is the variance, and may be 0.

```erlang
1> xorshift_generator:normal(xorshift_generator:new(default, 42), 100, 225).
108.75832814079433
```
").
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
-spec bytes(t(), non_neg_integer()) -> binary().
bytes(G, Count) -> ?CHECKED([G, Count], ?NIF(bytes(resource(G), Count))).

%%% Moving and branching

?DOC("
Moves the generator 2^64 words ahead, or 2^512 with 1024 bits of state, and returns it.

```erlang
1> G = xorshift_generator:new(default, 42).
2> xorshift_generator:uniform(xorshift_generator:jump(G), 1000).
942
```
").
-spec jump(t()) -> t().
jump(G) -> G#{resource := ?CHECKED([G], ?NIF(jump(resource(G))))}.

?DOC("
Moves the generator by any number of words, and returns it. A negative number goes back.

```erlang
1> G = xorshift_generator:new(default, 42), Word = xorshift_generator:next(G).
2> xorshift_generator:next(xorshift_generator:advance(G, -1)) =:= Word.
true
```
").
-spec advance(t(), integer()) -> t().
advance(G, Steps) -> G#{resource := ?CHECKED([G, Steps], ?NIF(advance(resource(G), Steps)))}.

?DOC("
Returns a new generator `Index` jumps ahead, as `xorshift:substream/2` does. `G` stays where it is.

```erlang
1> G = xorshift_generator:new(default, 42).
2> [xorshift_generator:uniform(xorshift_generator:substream(G, I), 1000) || I <- [0, 1, 2]].
[294,942,493]
```
").
-spec substream(t(), non_neg_integer()) -> t().
substream(G, Index) ->
    G#{resource := ?CHECKED([G, Index], ?NIF(substream(resource(G), Index)))}.

?DOC("
Returns a new generator, hashed from this position and a key. `G` stays where it is.

```erlang
1> World = xorshift_generator:new(default, 42).
2> xorshift_generator:uniform(xorshift_generator:derive(World, <<\"weather\">>), 1000).
630
```
").
-spec derive(t(), xorshift:key()) -> t().
derive(G, Key) -> G#{resource := ?CHECKED([G, Key], xorshift_key:derive(resource(G), Key))}.

%%% Distributions, bulk draws and sampling

?DOC("
Draws one value from a distribution.

```erlang
1> xorshift_generator:draw(xorshift_generator:new(default, 42), {exponential, 2}).
1.0404383222999007
```
").
-spec draw
    (t(), xorshift:real_dist()) -> float();
    (t(), xorshift:positive_dist()) -> float();
    (t(), xorshift:other_dist()) -> term().
%% The first three have NIFs of their own. Looking them up in the catalog would take half as long again.
draw(G, {integer, Lo, Hi} = Dist) ->
    ?CHECKED([G, Dist], ?NIF(integer(resource(G), Lo, Hi)));
draw(G, uniform) ->
    ?CHECKED([G, uniform], ?NIF(uniform(resource(G))));
draw(G, {bernoulli, P} = Dist) when is_float(P), P >= 0.0, P =< 1.0 ->
    ?CHECKED([G, Dist], ?NIF(uniform(resource(G)))) < P;
draw(G, Dist) ->
    ?CHECKED([G, Dist], xorshift_draw:draw(resource(G), Dist)).

?DOC("
Draws a list of the values that `Count` calls of `draw/2` would give.

```erlang
1> G = xorshift_generator:new(default, 42).
2> xorshift_generator:list(G, {multinomial, 10, [1, 1, 2]}, 2).
[[2,0,8],[4,3,3]]
```
").
-spec list
    (t(), xorshift:real_dist(), non_neg_integer()) -> [float()];
    (t(), xorshift:positive_dist(), non_neg_integer()) -> [float()];
    (t(), xorshift:other_dist(), non_neg_integer()) -> list().
list(G, Dist, Count) ->
    ?CHECKED([G, Dist, Count], xorshift_draw:list(resource(G), Dist, Count)).

?DOC("
As `list/3`, packed little-endian: `u64` words, `s64` integers, `f64` floats or `u8` booleans.

```erlang
1> xorshift_generator:binary(xorshift_generator:new(xorshift128plus, [1, 2]), word, 1).
<<3,0,0,0,0,0,0,0>>
```
").
-spec binary
    (t(), xorshift:real_dist(), non_neg_integer()) -> binary();
    (t(), xorshift:positive_dist(), non_neg_integer()) -> binary();
    (t(), xorshift:other_dist(), non_neg_integer()) -> binary().
binary(G, Dist, Count) ->
    ?CHECKED([G, Dist, Count], xorshift_draw:binary(resource(G), Dist, Count, default)).

?DOC("
As `binary/3`. The option `type` is `f32` for floats, or one of `u8` to `s32` for integers.

```erlang
1> G = xorshift_generator:new(default, 42).
2> byte_size(xorshift_generator:binary(G, normal, 1000, [{type, f32}])).
4000
```
").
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
-spec string(t(), xorshift:alphabet(), non_neg_integer()) -> binary().
string(G, Alphabet, Length) ->
    ?CHECKED([G, Alphabet, Length], xorshift_draw:string(resource(G), Alphabet, Length)).

?DOC("
Shuffles a collection, as `xorshift:shuffle_s/2` does.

```erlang
1> xorshift_generator:shuffle(xorshift_generator:new(default, 42), [a, b, c, d, e]).
[b,e,c,a,d]
```
").
-spec shuffle(t(), xorshift:items()) -> list().
shuffle(G, Items) -> ?CHECKED([G, Items], xorshift_sample:shuffle(resource(G), Items)).

?DOC("
Shuffles a collection in the order of OTP 29, as `xorshift:rand_shuffle_s/2` does.

```erlang
1> xorshift_generator:rand_shuffle(xorshift_generator:new(42), [a, b, c, d, e, f]).
[c,b,a,f,d,e]
```
").
-spec rand_shuffle(t(), xorshift:items()) -> list().
rand_shuffle(G, Items) -> ?CHECKED([G, Items], xorshift_sample:rand_shuffle(resource(G), Items)).

?DOC("
Picks one item of a collection, as `xorshift:choice_s/2` does.

```erlang
1> xorshift_generator:choice(xorshift_generator:new(42), [rock, paper, scissors]).
paper
```
").
-spec choice(t(), xorshift:items()) -> term().
choice(G, Items) -> ?CHECKED([G, Items], xorshift_draw:choice(resource(G), Items)).

?DOC("
Takes `Count` elements without replacement, as `xorshift:take_s/3` does.

```erlang
1> xorshift_generator:take(xorshift_generator:new(default, 42), [a, b, c, d, e], 2).
[b,e]
```
").
-spec take(t(), xorshift:population(), non_neg_integer()) -> list().
take(G, From, Count) -> ?CHECKED([G, From, Count], xorshift_sample:take(resource(G), From, Count)).

%% Returns the name that new/1 was given. For any other term, the error names the function that takes it.
-spec algorithm(term()) -> atom().
algorithm(Name) when is_atom(Name) ->
    Name;
algorithm(Other) ->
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
