%% Runs a native draw on the words of any `rand' handler. It raises a fault (see xorshift_error).
%%
%% Native code can't call a handler, so it gets a tape of words. Past the end of the tape it reads
%% stand-ins, and it says how many words it has read. If that is more than the tape has, the result
%% is dropped, the tape grows by about so many, and the draw starts again.
-module(xorshift_tape).
-include("xorshift.hrl").
?MODULEDOC(false).

-export([run/3, word/1, patience/1, unsettled/1]).
-export_type([view/0]).

%% Our samplers read the high bits of a word, and OTP's shuffle the low ones.
-type view() :: high_bits | low_bits.

-record(tape, {
    draw :: function(),
    %% The bits that count in each word, and how far a handler's word is shifted left to become one.
    bits :: pos_integer(),
    shift :: integer(),
    words = <<>> :: binary(),
    %% The words that the draw read when all were stand-ins.
    estimate = 0 :: non_neg_integer()
}).

%% The value, the number of words that it took, and the state after the last of those.
-spec run(fun((tuple()) -> {term(), non_neg_integer()}), view(), rand:state()) ->
    {term(), non_neg_integer(), rand:state()}.
run(Draw, View, State) ->
    {Bits, Shift} = layout(View, width(State), State),
    Tape = #tape{draw = Draw, bits = Bits, shift = Shift},
    case Draw({tape, Bits, <<>>}) of
        {Value, 0} -> {Value, 0, State};
        {_, Estimate} -> extend(Tape#tape{estimate = Estimate}, Estimate, State)
    end.

-spec layout(view(), pos_integer(), rand:state()) -> {pos_integer(), integer()}.
layout(high_bits, Width, _) when Width >= 56 ->
    {64, 64 - Width};
layout(high_bits, _, {Handler, _}) ->
    xorshift_error:expected("a handler whose words have 56 bits or more", Handler);
layout(low_bits, Width, {Handler, _} = State) ->
    Weak =
        case Handler of
            #{bits := _} -> maps:get(weak_low_bits, Handler, 0);
            %% As `rand' takes it, of an algorithm too old to declare it.
            #{} -> 2
        end,
    is_integer(Weak) andalso Weak >= 0 andalso Width - Weak >= 29 orelse xorshift_error:bad_state(State),
    {min(Width - Weak, 58), -Weak}.

%% The bits in a word. The oldest algorithms declare their largest word.
-spec width(rand:state()) -> pos_integer().
width({#{bits := Bits}, _}) when is_integer(Bits), Bits > 0, Bits =< 256 ->
    Bits;
width({#{max := Max} = Handler, _}) when
    not is_map_key(bits, Handler), is_integer(Max), Max > 0, Max < 1 bsl 256, Max band (Max + 1) =:= 0
->
    length(integer_to_list(Max, 2));
width({Handler, _}) ->
    xorshift_error:expected("a handler with `bits', or with a `max' of 2^K - 1", Handler).

%% The draw needs at least one more word, and with stand-ins it read Wanted in all.
-spec extend(#tape{}, pos_integer(), rand:state()) -> {term(), non_neg_integer(), rand:state()}.
extend(#tape{draw = Draw, bits = Bits, words = Words, estimate = Estimate} = Tape, Wanted, State) ->
    Have = byte_size(Words) div 8,
    Have > patience(Estimate) andalso unsettled(State),
    {Word, Next} = word(State),
    %% A state that a word leaves as it was keeps its position elsewhere, and can't take one back.
    InPlace = Next =:= State,
    Ahead =
        if
            not InPlace; Have > 4 * Estimate + 256 -> max(Wanted - Have - 1, Have div 4);
            Wanted - Have > 256 -> (Wanted - Have) div 8;
            true -> 0
        end,
    {Longer, Last} = read_ahead(Ahead, append(Words, Word, Tape), Next, Tape),
    case Draw({tape, Bits, Longer}) of
        {_, Used} when 8 * Used > byte_size(Longer) -> extend(Tape#tape{words = Longer}, Used, Last);
        {Value, Used} when InPlace; 8 * Used =:= byte_size(Longer) -> {Value, Used, Last};
        {Value, Used} -> {Value, Used, skip(Used - Have - 1, Next)}
    end.

%% A handler that fails here fails again if the word turns out to be needed.
-spec read_ahead(non_neg_integer(), binary(), rand:state(), #tape{}) -> {binary(), rand:state()}.
read_ahead(0, Words, State, _) ->
    {Words, State};
read_ahead(Count, Words, State, Tape) ->
    try word(State) of
        {Word, Next} -> read_ahead(Count - 1, append(Words, Word, Tape), Next, Tape)
    catch
        _:_ -> {Words, State}
    end.

-spec append(binary(), non_neg_integer(), #tape{}) -> binary().
append(Words, Word, #tape{shift = Shift}) -> <<Words/binary, (Word bsl Shift):64/little>>.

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

%% The words after which a draw that usually takes so many is given up. Every sampler accepts about
%% half of its tries or more, so random words never get there.
-spec patience(non_neg_integer()) -> pos_integer().
patience(Usual) -> 2 * Usual + 128 * min(Usual, 65536) + 4096.

-spec unsettled(rand:state()) -> no_return().
unsettled({Handler, _}) ->
    xorshift_error:expected("a handler with random words, but its words never settle the draw", Handler).
