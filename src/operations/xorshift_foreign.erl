%% Draws, samples and shuffles on a state of an algorithm that only `rand' has. They take the same
%% arguments as the functions of the same names in xorshift_nif, and raise a fault (see
%% xorshift_error).
%%
%% The distributions that `rand' has are drawn by `rand'. For the others, xorshift_tape hands the
%% handler's words to the native code. A bulk draw goes in chunks, so that few words are held at a
%% time.
-module(xorshift_foreign).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([draw/2, list/3, binary/4, string/3, take/3, shuffle/2, rand_shuffle/2]).

%% A chunk grows until it reads about this many words.
-define(CHUNK_WORDS, 16384).

-spec draw(term(), term()) -> {term(), rand:state()}.
draw(State, Dist) ->
    {[Value], After} = list(State, Dist, 1),
    {Value, After}.

%% With the source `none', the native code checks the arguments and that there is memory for the
%% result, and draws nothing.
-spec list(term(), term(), term()) -> {list(), rand:state()}.
list(State, Dist, Count) ->
    Prepared = xorshift_nif:prepare(Dist),
    _ = xorshift_nif:list(none, Prepared, Count),
    Native = fun(Tape, Size) -> xorshift_nif:list(Tape, Prepared, Size) end,
    Draw = chunk_drawer(Dist, Native, fun(Values) -> Values end),
    {Reversed, After} = fold_chunks(Draw, fun lists:reverse/2, [], Count, 1, usable(State)),
    {lists:reverse(Reversed), After}.

-spec binary(term(), term(), term(), term()) -> {binary(), rand:state()}.
binary(State, Dist, Count, Type) ->
    Prepared = xorshift_nif:prepare(Dist),
    _ = xorshift_nif:binary(none, Prepared, Count, Type),
    Native = fun(Tape, Size) -> xorshift_nif:binary(Tape, Prepared, Size, Type) end,
    Pack = fun(Values) -> <<<<(pack(Value, Dist, Type))/binary>> || Value <- Values>> end,
    binary_from_chunks(chunk_drawer(Dist, Native, Pack), Count, State).

-spec string(term(), term(), term()) -> {binary(), rand:state()}.
string(State, Alphabet, Length) ->
    _ = xorshift_nif:string(none, Alphabet, Length),
    binary_from_chunks(tape_drawer(fun(Tape, Size) -> xorshift_nif:string(Tape, Alphabet, Size) end), Length, State).

-spec binary_from_chunks(function(), non_neg_integer(), term()) -> {binary(), rand:state()}.
binary_from_chunks(Draw, Count, State) ->
    {Pieces, After} = fold_chunks(Draw, fun xorshift_pieces:add/2, xorshift_pieces:new(), Count, 1, usable(State)),
    {xorshift_pieces:join(Pieces), After}.

-spec take(term(), term(), term()) -> {list(), rand:state()}.
take(State, From, Count) ->
    with_one_tape(fun(Tape) -> xorshift_nif:take(Tape, From, Count) end, high_bits, State).

%% This seeds one of our generators from the state, and uses no tape. A seed must give the same order
%% in every release, so the method can't be changed.
-spec shuffle(term(), term()) -> {list(), rand:state()}.
shuffle(State, Items) ->
    _ = xorshift_nif:shuffle(none, Items),
    {Seed, After} = xorshift_mirror:bytes(32, usable(State)),
    {Shuffled, _} = xorshift_nif:shuffle(xorshift_state:seed(xorshift128plus, Seed), Items),
    {Shuffled, After}.

-spec rand_shuffle(term(), term()) -> {list(), rand:state()}.
rand_shuffle(State, List) ->
    with_one_tape(fun(Tape) -> xorshift_nif:rand_shuffle(Tape, List) end, low_bits, State).

-spec with_one_tape(function(), xorshift_tape:view(), term()) -> {term(), rand:state()}.
with_one_tape(Native, View, State) ->
    {Value, _, After} = xorshift_tape:run(Native, View, usable(State)),
    {Value, After}.

-spec usable(term()) -> rand:state().
usable({#{type := _, next := Next}, _} = State) when is_function(Next, 1) ->
    xorshift_check:not_zero(State);
usable(Other) ->
    xorshift_error:bad_state(Other).

%% Draws Left values in chunks, the first of Size values, and folds Collect over the chunks.
-spec fold_chunks(function(), function(), Acc, non_neg_integer(), non_neg_integer(), rand:state()) ->
    {Acc, rand:state()}.
fold_chunks(_, _, Acc, 0, _, State) ->
    {Acc, State};
fold_chunks(Draw, Collect, Acc, Left, Size, State) ->
    {Chunk, Words, After} = Draw(Size, State),
    %% A handler that may keep its position elsewhere can't take spare words back, so it draws one
    %% value at a time.
    MayReadAhead = Words =:= 0 orelse xorshift_tape:may_read_ahead(State),
    Grows = MayReadAhead andalso Words < ?CHUNK_WORDS andalso Size < ?CHUNK_WORDS,
    Next = if Grows -> 2 * Size; true -> Size end,
    fold_chunks(Draw, Collect, Collect(Chunk, Acc), Left - Size, min(Next, Left - Size), After).

%% Returns a function that takes a size and a state, and gives a chunk, the number of words that the
%% chunk read from a tape, and the next state. Native draws a chunk from a tape. Finish makes a
%% chunk from a list of values that `rand' drew.
-spec chunk_drawer(term(), function(), function()) -> function().
chunk_drawer(Dist, Native, Finish) ->
    case rand_draw(Dist) of
        none ->
            tape_drawer(Native);
        {Draw, Words} ->
            fun(Size, State) ->
                {Values, After} = repeat(Draw, Words, Size, State),
                {Finish(Values), 0, After}
            end
    end.

-spec tape_drawer(function()) -> function().
tape_drawer(Native) ->
    fun(Size, State) -> xorshift_tape:run(fun(Tape) -> Native(Tape, Size) end, high_bits, State) end.

%% For a distribution that `rand' has: its draw, and about the most words that one trial reads.
-spec rand_draw(term()) -> {function(), pos_integer()} | none.
rand_draw(word) ->
    {fun xorshift_tape:word/1, 1};
rand_draw(uniform) ->
    {fun xorshift_mirror:uniform/1, 1};
rand_draw({uniform, N}) ->
    {fun(State) -> xorshift_mirror:uniform(N, State) end, erlang:external_size(N)};
rand_draw(uniform_real) ->
    {fun xorshift_mirror:uniform_real/1, 40};
rand_draw(normal) ->
    {fun xorshift_mirror:normal/1, 4};
rand_draw({normal, Mean, Variance}) ->
    {fun(State) -> xorshift_mirror:normal(Mean, Variance, State) end, 4};
rand_draw(_) ->
    none.

%% Makes Count draws. `rand' would loop for ever on a handler whose words it always rejects, so it is
%% given a `next' that counts the words of each draw, and raises past a limit.
-spec repeat(function(), pos_integer(), pos_integer(), rand:state()) -> {list(), rand:state()}.
repeat(Draw, Words, Count, {#{next := Next} = Handler, AlgState} = State) ->
    Read = atomics:new(1, []),
    Most = xorshift_tape:word_limit(Words),
    Counting = fun(From) ->
        atomics:add_get(Read, 1, 1) > Most andalso xorshift_tape:never_settles(State),
        Next(From)
    end,
    One = fun(_, From) -> atomics:put(Read, 1, 0), Draw(From) end,
    {Values, {_, After}} = lists:mapfoldl(One, {Handler#{next := Counting}, AlgState}, lists:seq(1, Count)),
    {Values, {Handler, After}}.

%% Packs a value as native/core/src/draw/machinery/pack.rs does. Rounding to f32 must not turn a
%% `uniform' into 1.0, nor a `uniform_real' into 0.0 or 1.0.
-spec pack(number(), term(), atom()) -> binary().
pack(Float, Dist, f32) when Dist =:= uniform; Dist =:= uniform_real ->
    Least = if Dist =:= uniform -> 0.0; true -> 1.401298464324817e-45 end,
    <<(max(Least, min(Float, 0.9999999403953552))):32/float-little>>;
pack(Float, _, f32) when abs(Float) < 3.4028235677973366e38 ->
    <<Float:32/float-little>>;
pack(Float, _, Type) when is_float(Float), Type =/= f32 ->
    <<Float:64/float-little>>;
pack(Integer, _, Type) when is_integer(Integer), Integer < 1 bsl 64 ->
    Bits = maps:get(Type, #{u8 => 8, s8 => 8, u16 => 16, s16 => 16, u32 => 32, s32 => 32}, 64),
    <<Integer:Bits/little>>;
pack(_, _, _) ->
    erlang:error({xorshift, badarg, "a value drawn does not fit the packed type", []}).
