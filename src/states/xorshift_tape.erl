%% Runs a native draw on the words of any `rand' handler. Errors are raised as faults (see xorshift_error).
%%
%% Native code can't call a handler, so it is given a "tape": a binary of words that were read from the
%% handler beforehand. Past the end of the tape it reads placeholder words, and it reports how many words
%% it has read in all. If that is more than the tape has, the result is discarded, the tape is extended
%% to about that length, and the draw starts again.
%%
%% How far the tape may be read ahead depends on the state:
%%
%% - A state of one of OTP's own algorithms is known to be a plain value, so spare words cost only time.
%%   The state after the last word that was used is computed again.
%% - Any other handler may keep its position elsewhere, such as in ETS or in a cipher, and then can't
%%   take a word back. Its tape starts with the words that the draw is sure to read, and then grows in
%%   small steps, and word by word near the end.
%% - The state of crypto:rand_seed_s/0 has no position at all, so spare words are simply dropped.
-module(xorshift_tape).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([run/4, word/1, is_entropy/1, may_read_ahead/1, word_limit/1, raise_not_random/1]).
-export_type([view/0, expected_words/0]).

%% Our samplers read the high bits of a word, and OTP's shuffle the low ones.
-type view() :: high_bits | low_bits.

%% How many words the caller expects a draw to read, if it reads any at all. With {at_least, N}, the draw is
%% sure to read N words, and its total varies little. With {up_to, N}, it may end after any word, and seldom
%% reads more than N.
-type expected_words() :: {at_least | up_to, pos_integer()}.

%% The most words that one call reads from crypto, which does not yield.
-define(ENTROPY_WORDS, 16384).

-record(tape, {
    draw :: function(),
    %% The number of usable bits in each word of the tape, and the left shift that makes such a word
    %% from one of the handler's.
    bits :: pos_integer(),
    shift :: integer(),
    expected_words :: expected_words(),
    words = <<>> :: binary(),
    %% The number of words that the draw read from an empty tape, where all were placeholders, or the
    %% number in `expected_words' if that is more.
    estimate = 0 :: non_neg_integer()
}).

%% Calls Draw with longer and longer tapes until one is long enough. Returns the drawn value, the number of
%% words that the draw read, and the state after the last of those words.
-spec run(fun((tuple()) -> {term(), non_neg_integer()}), view(), expected_words(), rand:state()) ->
    {term(), non_neg_integer(), rand:state()}.
run(Draw, View, {_, Needed} = Expected, State) ->
    {Bits, Shift} = layout(View, width(State), State),
    Tape = #tape{draw = Draw, bits = Bits, shift = Shift, expected_words = Expected},
    case Draw({tape, Bits, <<>>}) of
        {Value, 0} ->
            {Value, 0, State};
        {_, Estimate} ->
            case is_entropy(State) of
                true -> extend_with_entropy(Tape, Estimate, State);
                false -> extend(Tape#tape{estimate = max(Estimate, Needed)}, Estimate, State)
            end
    end.

%% Whether this is the state of crypto:rand_seed_s/0. A user's handler may have any `type', so this
%% compares the `next' function instead.
-spec is_entropy(rand:state()) -> boolean().
is_entropy({#{bits := 64, next := Next}, _}) -> Next =:= fun crypto:rand_plugin_next/1;
is_entropy(_) -> false.

%% Whether it is known to do no harm to read more words from this state than are used. That can't be seen from
%% the AlgState: a new state of OTP 29's `crypto_prng1' is plain data, but later holds a mutable cipher. So
%% this compares the handler's `next' with the functions that are known to be safe.
-spec may_read_ahead(rand:state()) -> boolean().
may_read_ahead({#{next := Next}, _}) ->
    case {erlang:fun_info(Next, module), erlang:fun_info(Next, name)} of
        {{_, rand}, _} -> true;
        {{_, crypto}, {_, Name}} -> lists:member(Name, [rand_plugin_next, rand_cache_plugin_next, rand_plugin_aes_next]);
        _ -> false
    end.

%% Extends the tape for the state of crypto:rand_seed_s/0, and draws again. That handler's `next' takes 64
%% bits at a time from crypto's strong generator, and it is far faster to take many words in one call. This
%% takes an eighth more than the last attempt read, so that the draw hardly ever has to start a third time.
-spec extend_with_entropy(#tape{}, pos_integer(), rand:state()) -> {term(), non_neg_integer(), rand:state()}.
extend_with_entropy(#tape{draw = Draw, bits = Bits, words = Words} = Tape, Wanted, State) ->
    Length = Wanted + Wanted div 8 + 16,
    check_memory(Length),
    Longer = iolist_to_binary([Words | entropy(Length - byte_size(Words) div 8)]),
    case Draw({tape, Bits, Longer}) of
        {_, Used} when Used > Length -> extend_with_entropy(Tape#tape{words = Longer}, Used, State);
        {Value, Used} -> {Value, Used, State}
    end.

-spec entropy(pos_integer()) -> [binary()].
entropy(Count) when Count =< ?ENTROPY_WORDS -> [crypto:strong_rand_bytes(8 * Count)];
entropy(Count) -> entropy(?ENTROPY_WORDS) ++ entropy(Count - ?ENTROPY_WORDS).

-spec layout(view(), pos_integer(), rand:state()) -> {pos_integer(), integer()}.
layout(high_bits, Width, _) when Width >= 56 ->
    {64, 64 - Width};
layout(high_bits, _, {Handler, _}) ->
    xorshift_error:expected("a handler whose words have 56 bits or more", Handler);
layout(low_bits, Width, {Handler, _} = State) ->
    Weak =
        case Handler of
            #{bits := _} -> maps:get(weak_low_bits, Handler, 0);
            %% `rand' assumes two weak bits for the old algorithms that declare only `max'.
            #{} -> 2
        end,
    is_integer(Weak) andalso Weak >= 0 andalso Width - Weak >= 29 orelse xorshift_error:bad_state(State),
    {min(Width - Weak, 58), -Weak}.

%% The number of bits in one of the handler's words. OTP's oldest algorithms don't declare `bits', but give
%% their largest word as `max'.
-spec width(rand:state()) -> pos_integer().
width({#{bits := Bits}, _}) when is_integer(Bits), Bits > 0, Bits =< 256 ->
    Bits;
width({#{max := Max} = Handler, _}) when
    not is_map_key(bits, Handler), is_integer(Max), Max > 0, Max < 1 bsl 256, Max band (Max + 1) =:= 0
->
    length(integer_to_list(Max, 2));
width({Handler, _}) ->
    xorshift_error:expected("a handler with `bits', or with a `max' of 2^K - 1", Handler).

%% Extends the tape and draws again. The last attempt read Wanted words, placeholders included, so the
%% draw is certain to need one more word, and likely to need about Wanted in all.
-spec extend(#tape{}, pos_integer(), rand:state()) -> {term(), non_neg_integer(), rand:state()}.
extend(#tape{draw = Draw, bits = Bits, words = Words, estimate = Estimate} = Tape, Wanted, State) ->
    Have = byte_size(Words) div 8,
    Have > word_limit(Estimate) andalso raise_not_random(State),
    {Word, Next} = word(State),
    InPlace = not may_read_ahead(State),
    Ahead =
        case Tape#tape.expected_words of
            %% Read far ahead if that is harmless. Do so too if the draw has already read far more than
            %% expected, since it will almost surely end in raise_not_random/1.
            _ when not InPlace; Have > 4 * Estimate + 256 -> max(Wanted - Have - 1, Have div 4);
            {at_least, Least} when Have < Least -> Least - Have - 1;
            {at_least, _} when Wanted - Have > 256 -> (Wanted - Have) div 8;
            _ -> 0
        end,
    check_memory(Have + 1 + Ahead),
    {Added, Last} = read_ahead(Ahead, append(xorshift_binary_builder:new(), Word, Tape), Next, Tape),
    Longer = iolist_to_binary([Words, xorshift_binary_builder:join(Added)]),
    case Draw({tape, Bits, Longer}) of
        {_, Used} when 8 * Used > byte_size(Longer) -> extend(Tape#tape{words = Longer}, Used, Last);
        {Value, Used} when InPlace; 8 * Used =:= byte_size(Longer) -> {Value, Used, Last};
        {Value, Used} -> {Value, Used, skip(Used - Have - 1, Next)}
    end.

%% Raises unless there is memory for a tape of this many words. The VM aborts if it can't grow a binary, and a
%% tape may be far larger than the result, as when a few items are taken by weight from a large collection.
-spec check_memory(pos_integer()) -> ok.
check_memory(Length) -> xorshift_nif:check_memory(1, Length).

%% An error from the handler only ends the reading, since the draw may not need that word. If it does,
%% extend/3 asks for the word again, and the error is raised then.
-spec read_ahead(non_neg_integer(), xorshift_binary_builder:t(), rand:state(), #tape{}) ->
    {xorshift_binary_builder:t(), rand:state()}.
read_ahead(0, Words, State, _) ->
    {Words, State};
read_ahead(Count, Words, State, Tape) ->
    try word(State) of
        {Word, Next} -> read_ahead(Count - 1, append(Words, Word, Tape), Next, Tape)
    catch
        _:_ -> {Words, State}
    end.

-spec append(xorshift_binary_builder:t(), non_neg_integer(), #tape{}) -> xorshift_binary_builder:t().
append(Words, Word, #tape{shift = Shift}) -> xorshift_binary_builder:add(<<(Word bsl Shift):64/little>>, Words).

-spec skip(non_neg_integer(), rand:state()) -> rand:state().
skip(0, State) -> State;
skip(Count, State) -> skip(Count - 1, element(2, word(State))).

-spec word(rand:state()) -> {non_neg_integer(), rand:state()}.
word({#{next := Next} = Handler, AlgState} = State) ->
    Largest = case Handler of #{bits := _} -> (1 bsl width(State)) - 1; #{} -> maps:get(max, Handler, 0) end,
    try Next(AlgState) of
        {Word, After} when is_integer(Word), Word >= 0, Word =< Largest -> {Word, {Handler, After}};
        Other -> xorshift_error:expected("the handler's `next' to return {Word, AlgState}, within its bits", Other)
    catch
        error:Reason:Stack -> xorshift_error:from_rand(Reason, Stack, State)
    end.

%% The number of words after which to give up a draw that usually reads Usual words. Every sampler
%% accepts about half of its trials or more, so random words never reach this limit.
-spec word_limit(non_neg_integer()) -> pos_integer().
word_limit(Usual) -> 2 * Usual + 128 * min(Usual, 65536) + 4096.

%% Raises the error for a handler whose words are so far from random that a draw rejects them all.
-spec raise_not_random(rand:state()) -> no_return().
raise_not_random({Handler, _}) ->
    xorshift_error:expected("a handler with random words, but its words never settle the draw", Handler).
