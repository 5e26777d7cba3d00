%% Draws, samples and shuffles for a "foreign" state, which is one of an algorithm that the native code lacks.
%% The functions take the same arguments as the functions of the same names in xorshift_nif. Errors are raised
%% as faults (see xorshift_error).
%%
%% The distributions that `rand' has are left to xorshift_foreign_rand. For the others, xorshift_tape hands
%% the handler's words to the native code. A bulk draw goes in chunks, so that few words are held at a time.
-module(xorshift_foreign).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([draw/2, list/3, binary/4, string/3, take/3, shuffle/2, rand_shuffle/2]).

%% A chunk grows until it reads about this many words.
-define(CHUNK_WORDS, 16384).

%% A distribution, and a number of draws from it.
-type draws() :: {term(), non_neg_integer()}.

%% A single draw can't have a parameter with `each', and xorshift_nif:prepare/1 refuses one.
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
    Pack = fun(Values) -> <<<<(xorshift_packed:pack(Value, Dist, Type))/binary>> || Value <- Values>> end,
    binary_from_chunks(chunk_drawer(Native, Pack), {Prepared, Count}, State).

-spec string(term(), term(), term()) -> {binary(), rand:state()}.
string(State, Alphabet, Length) ->
    _ = xorshift_nif:string(none, Alphabet, Length),
    Native = fun(Tape, _, Size) -> xorshift_nif:string(Tape, Alphabet, Size) end,
    binary_from_chunks(fun(Chunk, From) -> from_tape(Native, Chunk, From) end, {string, Length}, State).

-spec binary_from_chunks(function(), draws(), term()) -> {binary(), rand:state()}.
binary_from_chunks(Draw, Draws, State) ->
    Empty = xorshift_binary_builder:new(),
    {Pieces, After} = fold_chunks(Draw, fun xorshift_binary_builder:add/2, Empty, Draws, 1, usable(State)),
    {xorshift_binary_builder:join(Pieces), After}.

-spec take(term(), term(), term()) -> {list(), rand:state()}.
take(State, From, Count) ->
    with_one_tape(fun(Tape) -> xorshift_nif:take(Tape, From, Count) end, high_bits, State).

%% This draws a seed from the state, and shuffles with one of our generators instead of a tape. A seed must
%% give the same order in every release, so the method can't be changed.
-spec shuffle(term(), term()) -> {list(), rand:state()}.
shuffle(State, Items) ->
    _ = xorshift_nif:shuffle(none, Items),
    {Seed, After} = xorshift_rand_compat:bytes(32, usable(State)),
    {Shuffled, _} = xorshift_nif:shuffle(xorshift_state:seed(xorshift128plus, Seed), Items),
    {Shuffled, After}.

-spec rand_shuffle(term(), term()) -> {list(), rand:state()}.
rand_shuffle(State, List) ->
    with_one_tape(fun(Tape) -> xorshift_nif:rand_shuffle(Tape, List) end, low_bits, State).

-spec with_one_tape(function(), xorshift_tape:view(), term()) -> {term(), rand:state()}.
with_one_tape(Native, View, State) ->
    {Value, _, After} = xorshift_tape:run(Native, View, {at_least, 1}, usable(State)),
    {Value, After}.

%% Checks a state, and repairs it if its handler no longer works. A test's replay loads a changed `rand'. If
%% the original module is then purged, the funs in the states that it made can't be called any more. Such a
%% fun has no name, which is how this recognises it.
-spec usable(term()) -> rand:state().
usable({#{type := Type, next := Next}, AlgState} = State) when is_function(Next, 1) ->
    case erlang:fun_info(Next, name) =:= {name, []} andalso erlang:fun_info(Next, module) of
        {module, rand} -> usable(rand:seed_s({Type, AlgState}));
        _ -> xorshift_check:not_zero(State)
    end;
usable(Other) ->
    xorshift_error:bad_state(Other).

%% Makes the draws in chunks, the first of Size values, and folds Collect over the chunks.
-spec fold_chunks(function(), function(), Acc, draws(), non_neg_integer(), rand:state()) -> {Acc, rand:state()}.
fold_chunks(_, _, Acc, {_, 0}, _, State) ->
    {Acc, State};
fold_chunks(Draw, Collect, Acc, {Dist, Left}, Size, State) ->
    {Now, Later} = xorshift_params:split(Size, Left, Dist),
    {Chunk, Words, After} = Draw({Now, Size}, State),
    %% A handler that may keep its position elsewhere can't take spare words back. So its chunks stay at one
    %% value, unless each value is known to read at least one word.
    MayReadAhead = xorshift_tape:may_read_ahead(State) orelse expected_words(Dist, 2) =:= {at_least, 2},
    Grows = MayReadAhead andalso Words < ?CHUNK_WORDS andalso Size < ?CHUNK_WORDS,
    Next = if Grows -> 2 * Size; true -> Size end,
    fold_chunks(Draw, Collect, Collect(Chunk, Acc), {Later, Left - Size}, min(Next, Left - Size), After).

%% Returns a function that takes some draws and a state, and gives a chunk, the number of words that
%% the chunk read from a tape, and the next state. Native draws a chunk from a tape. Finish makes a
%% chunk from a list of values that `rand' drew.
-spec chunk_drawer(function(), function()) -> function().
chunk_drawer(Native, Finish) ->
    fun({Dist, Size} = Draws, State) ->
        case xorshift_foreign_rand:list(Dist, Size, State) of
            none -> from_tape(Native, Draws, State);
            {Values, After} -> {Finish(Values), 0, After}
        end
    end.

-spec from_tape(function(), draws(), rand:state()) -> {term(), non_neg_integer(), rand:state()}.
from_tape(Native, {Dist, Size}, State) ->
    xorshift_tape:run(fun(Tape) -> Native(Tape, Dist, Size) end, high_bits, expected_words(Dist, Size), State).

%% How many words Size draws are expected to read. Draws with the same parameters either all read a word or
%% none does, so if Size of them read any words, they read at least Size. With `each', some draws may read
%% none. A multinomial or multivariate hypergeometric draw stops as soon as it has shared out all its items,
%% so only a rough upper limit is known for it.
-spec expected_words(term(), pos_integer()) -> xorshift_tape:expected_words().
expected_words({multinomial, _, Weights}, _) -> {up_to, 4 * xorshift_params:list_length(Weights) + 1};
expected_words({multivariate_hypergeometric, Counts, _}, _) -> {up_to, 4 * xorshift_params:list_length(Counts) + 1};
expected_words(Dist, Size) -> {at_least, case xorshift_params:has_each(Dist) of true -> 1; false -> Size end}.

%% Does the set-up of a distribution once, so that the chunks need not repeat it. With `each' the parameters
%% differ from draw to draw, and the only set-up that can be shared is the factoring of a covariance.
-spec prepare(term()) -> term().
prepare(Dist) ->
    case {xorshift_params:has_each(Dist), Dist} of
        {false, _} -> xorshift_nif:prepare(Dist);
        {true, {multivariate_normal, Means, [_ | _] = Rows}} -> {multivariate_normal, Means, xorshift_nif:factor(Rows)};
        {true, _} -> Dist
    end.
