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

%% A distribution, and a number of draws from it.
-type draws() :: {term(), non_neg_integer()}.

%% Preparing the distribution also refuses `each'.
-spec draw(term(), term()) -> {term(), rand:state()}.
draw(State, Dist) ->
    {[Value], After} = list_prepared(State, xorshift_nif:prepare(Dist), 1),
    {Value, After}.

-spec list(term(), term(), term()) -> {list(), rand:state()}.
list(State, Dist, Count) -> list_prepared(State, prepare(Dist), Count).

%% With the source `none', the native code checks the arguments and that there is memory for the
%% result, and draws nothing.
-spec list_prepared(term(), term(), term()) -> {list(), rand:state()}.
list_prepared(State, Dist, Count) ->
    _ = xorshift_nif:list(none, Dist, Count),
    Draw = chunk_drawer(fun xorshift_nif:list/3, fun(Values) -> Values end),
    {Reversed, After} = fold_chunks(Draw, fun lists:reverse/2, [], {Dist, Count}, 1, usable(State)),
    {lists:reverse(Reversed), After}.

-spec binary(term(), term(), term(), term()) -> {binary(), rand:state()}.
binary(State, Dist, Count, Type) ->
    Prepared = prepare(Dist),
    _ = xorshift_nif:binary(none, Prepared, Count, Type),
    Native = fun(Tape, Part, Size) -> xorshift_nif:binary(Tape, Part, Size, Type) end,
    Pack = fun(Values) -> <<<<(pack(Value, Dist, Type))/binary>> || Value <- Values>> end,
    binary_from_chunks(chunk_drawer(Native, Pack), {Prepared, Count}, State).

-spec string(term(), term(), term()) -> {binary(), rand:state()}.
string(State, Alphabet, Length) ->
    _ = xorshift_nif:string(none, Alphabet, Length),
    Native = fun(Tape, _, Size) -> xorshift_nif:string(Tape, Alphabet, Size) end,
    binary_from_chunks(fun(Chunk, From) -> from_tape(Native, Chunk, From) end, {string, Length}, State).

-spec binary_from_chunks(function(), draws(), term()) -> {binary(), rand:state()}.
binary_from_chunks(Draw, Draws, State) ->
    {Pieces, After} = fold_chunks(Draw, fun xorshift_pieces:add/2, xorshift_pieces:new(), Draws, 1, usable(State)),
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
    {Value, _, After} = xorshift_tape:run(Native, View, {at_least, 1}, usable(State)),
    {Value, After}.

-spec usable(term()) -> rand:state().
usable({#{type := _, next := Next}, _} = State) when is_function(Next, 1) ->
    xorshift_check:not_zero(State);
usable(Other) ->
    xorshift_error:bad_state(Other).

%% Makes the draws in chunks, the first of Size values, and folds Collect over the chunks.
-spec fold_chunks(function(), function(), Acc, draws(), non_neg_integer(), rand:state()) -> {Acc, rand:state()}.
fold_chunks(_, _, Acc, {_, 0}, _, State) ->
    {Acc, State};
fold_chunks(Draw, Collect, Acc, {Dist, Left}, Size, State) ->
    {Now, Later} = split(Size, Dist),
    {Chunk, Words, After} = Draw({Now, Size}, State),
    %% A handler that may keep its position elsewhere can't take spare words back. It draws one value
    %% at a time, unless it is known that each value reads a word.
    MayReadAhead = xorshift_tape:may_read_ahead(State) orelse need(Dist, 2) =:= {at_least, 2},
    Grows = MayReadAhead andalso Words < ?CHUNK_WORDS andalso Size < ?CHUNK_WORDS,
    Next = if Grows -> 2 * Size; true -> Size end,
    fold_chunks(Draw, Collect, Collect(Chunk, Acc), {Later, Left - Size}, min(Next, Left - Size), After).

%% Returns a function that takes some draws and a state, and gives a chunk, the number of words that
%% the chunk read from a tape, and the next state. Native draws a chunk from a tape. Finish makes a
%% chunk from a list of values that `rand' drew.
-spec chunk_drawer(function(), function()) -> function().
chunk_drawer(Native, Finish) ->
    fun(Draws, State) ->
        case rand_draws(Draws) of
            none ->
                from_tape(Native, Draws, State);
            Singles ->
                {Values, After} = repeat(Singles, State),
                {Finish(Values), 0, After}
        end
    end.

-spec from_tape(function(), draws(), rand:state()) -> {term(), non_neg_integer(), rand:state()}.
from_tape(Native, {Dist, Size}, State) ->
    xorshift_tape:run(fun(Tape) -> Native(Tape, Dist, Size) end, high_bits, need(Dist, Size), State).

%% Draws with the same parameters each read a word, if any of them does. A row of counts ends as soon
%% as its last item is placed.
-spec need(term(), pos_integer()) -> xorshift_tape:need().
need({multinomial, _, Weights}, _) -> {up_to, 4 * length(Weights) + 1};
need({multivariate_hypergeometric, Counts, _}, _) -> {up_to, 4 * length(Counts) + 1};
need(Dist, Size) -> {at_least, case has_each(Dist) of true -> 1; false -> Size end}.

%% What rand_draw/1 gives for every one of the draws.
-spec rand_draws(draws()) -> [{function(), pos_integer()}] | none.
rand_draws({Dist, Count}) ->
    case {rand_draw(Dist), has_each(Dist)} of
        {none, _} -> none;
        {Draw, false} -> lists:duplicate(Count, Draw);
        {_, true} -> singles(Dist, Count)
    end.

-spec singles(tuple(), non_neg_integer()) -> [{function(), pos_integer()}].
singles(_, 0) ->
    [];
singles(Dist, Count) ->
    {First, Rest} = split(1, Dist),
    [rand_draw(list_to_tuple([only_value(Field) || Field <- tuple_to_list(First)])) | singles(Rest, Count - 1)].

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

%% Makes the draws. `rand' would loop for ever on a handler whose words it always rejects, so it is
%% given a `next' that counts the words of each draw, and raises past a limit.
-spec repeat([{function(), pos_integer()}], rand:state()) -> {list(), rand:state()}.
repeat(Draws, {#{next := Next} = Handler, AlgState} = State) ->
    Allowed = atomics:new(1, []),
    Counting = fun(From) ->
        atomics:sub_get(Allowed, 1, 1) < 0 andalso xorshift_tape:never_settles(State),
        Next(From)
    end,
    One = fun({Draw, Words}, From) -> atomics:put(Allowed, 1, xorshift_tape:word_limit(Words)), Draw(From) end,
    {Values, {_, After}} = lists:mapfoldl(One, {Handler#{next := Counting}, AlgState}, Draws),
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
    <<Integer:(bits(Type))/little>>;
pack(_, _, _) ->
    erlang:error({xorshift, badarg, "a value drawn does not fit the packed type", []}).

%% A distribution with `each' has no set-up that its draws share.
-spec prepare(term()) -> term().
prepare(Dist) ->
    case has_each(Dist) of
        true -> Dist;
        false -> xorshift_nif:prepare(Dist)
    end.

%% A tuple of items may start with `each' too.
-spec has_each(term()) -> boolean().
has_each(Dist) when tuple_size(Dist) =< 5, element(1, Dist) =/= choice, element(1, Dist) =/= weighted ->
    lists:keymember(each, 1, tuple_to_list(Dist));
has_each(_) ->
    false.

%% The distributions of the first Count draws and of the rest. The native code has checked Dist.
-spec split(non_neg_integer(), term()) -> {term(), term()}.
split(Count, Dist) ->
    case has_each(Dist) of
        true ->
            {First, Rest} = lists:unzip([split_field(Count, Field) || Field <- tuple_to_list(Dist)]),
            {list_to_tuple(First), list_to_tuple(Rest)};
        false ->
            {Dist, Dist}
    end.

-spec split_field(non_neg_integer(), term()) -> {term(), term()}.
split_field(Count, {each, List}) ->
    {First, Rest} = lists:split(Count, List),
    {{each, First}, {each, Rest}};
%% A chunk is short enough for the VM to copy on any scheduler.
split_field(Count, {each, Type, {slice, Packed}}) ->
    split_field(Count, {each, Type, Packed});
split_field(Count, {each, Type, Packed}) ->
    {First, Rest} = split_binary(Packed, Count * bits(Type) div 8),
    {{each, Type, First}, {each, Type, Rest}};
split_field(_, Field) ->
    {Field, Field}.

%% The number that a field stands for in the distribution of a single draw.
-spec only_value(term()) -> term().
only_value({each, [Value]}) ->
    Value;
only_value({each, Type, Packed}) ->
    Bits = bits(Type),
    case {atom_to_list(Type), Packed} of
        {"f" ++ _, <<Value:Bits/float-little>>} -> Value;
        {"s" ++ _, <<Value:Bits/signed-little>>} -> Value;
        {"u" ++ _, <<Value:Bits/little>>} -> Value
    end;
only_value(Field) ->
    Field.

-spec bits(atom()) -> 8 | 16 | 32 | 64.
bits(Type) -> maps:get(Type, #{u8 => 8, s8 => 8, u16 => 16, s16 => 16, u32 => 32, s32 => 32, f32 => 32}, 64).
