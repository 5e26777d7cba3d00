%% Fast paths in Erlang for the commonest draws from a state. They exist because a NIF call costs
%% about as much as a whole draw.
%%
%% Each function repeats the usual case of a function under native/core/src/draw, which its comment names. It
%% handles a valid state whose next word needs no NIF call, when that word is enough to finish the draw. For
%% anything else it returns `undecided', and its caller draws from the same state in the general way.
%% test/fast_paths_test.exs and test/thresholds_test.exs check that each fast path gives the same results as
%% the native function, and Bench.Singles measures what it gains.
-module(xorshift_fast_paths).
-include("../xorshift.hrl").
-include("../xorshift_floats.hrl").
-include("xorshift_ziggurats.hrl").
?MODULEDOC(false).

-export([uniform/1, uniform/2, uniform_real/1, normal/1, integer/3, draw/2]).
-export([process_uniform/1, process_position/1]).

-compile({inline, [uniform/2, integer/3, store/1, step/2, starstar/1, real/3, normal/3, below/5, exponential/5]}).
%% ?WITH_NEXT copies the test `Bits =:= 58' of uniform/2 into clauses where Bits is a constant. Dialyzer would
%% warn that the test always has the same outcome there.
-dialyzer([no_improper_lists, {no_match, [uniform/2, process_uniform/1]}]).

-type drawn(Value) :: {Value, rand:state()} | undecided.

%% Matches the pattern Next against {Bits, Word, Handler, Rest}, and evaluates Draw. Bits is the width of the
%% state's next word, Word is its top 58 bits, and {Handler, Rest} is the state after it. This is a macro so
%% that the compiler need not build that tuple. Draw should build the new state last, in the same expression
%% as its result, because a draw of a float then takes up to a third less time.
-define(WITH_NEXT(State, Next, Draw),
    case State of
        {#{type := exsss} = H__, [A__ | B__]} when is_integer(A__), is_integer(B__) ->
            Next = {58, starstar(?MASK_58(B__)), H__, [B__ | step(A__, ?MASK_58(B__))]},
            Draw;
        {#{type := exsp} = H__, [A__ | B__]} when is_integer(A__), is_integer(B__) ->
            C__ = step(A__, ?MASK_58(B__)),
            Next = {58, ?MASK_58((?MASK_58(B__) + C__)), H__, [B__ | C__]},
            Draw;
        {#{xorshift := 58} = H__, [W__ | R__]} when is_integer(W__) ->
            Next = {58, ?MASK_58(W__), H__, R__},
            Draw;
        {#{xorshift := 64} = H__, [W__, _ | R__]} when is_integer(W__) ->
            Next = {64, ?MASK_58(W__), H__, R__},
            Draw;
        _ ->
            undecided
    end
).

%% This repeats otp/uniform.rs.
-spec uniform(term()) -> drawn(float()).
uniform(State) -> ?WITH_NEXT(State, {_, Word, Handler, Rest}, {?FLOAT(Word), {Handler, Rest}}).

%% This repeats otp/uniform_n.rs. It handles only 58-bit words. The remainder of a 64-bit word depends on the
%% low bits that ?WITH_NEXT drops, so xorshift_plugin handles that case.
-spec uniform(term(), term()) -> drawn(pos_integer()).
uniform(N, State) when is_integer(N), N =< ?TWO_58, 0 < N ->
    ?WITH_NEXT(
        State,
        {Bits, Word, Handler, Rest},
        if
            %% `rand' can reject a word only if it is among the N largest.
            Bits =:= 58, Word + N =< ?TWO_58 -> {Word rem N + 1, {Handler, Rest}};
            true -> undecided
        end
    );
uniform(_, _) ->
    undecided.

%% This repeats otp/uniform_real.rs.
-spec uniform_real(term()) -> drawn(float()).
uniform_real(State) -> ?WITH_NEXT(State, {_, Word, Handler, Rest}, real(Word, Handler, Rest)).

%% Reads the top 56 bits of the word as a fraction, and masks off all but its 53 most significant bits. The
%% mask depends on the word's top four bits. It is looked up in a table, because the CPU would mispredict a
%% branch on those bits half the time.
-spec real(non_neg_integer(), map(), term()) -> drawn(float()).
real(Word, Handler, Rest) when Word >= 1 bsl 54 ->
    Masks = {-1, -2, -2, -4, -4, -4, -4, -8, -8, -8, -8, -8, -8, -8, -8},
    {((Word bsr 2) band element(Word bsr 54, Masks)) * (1 / (1 bsl 56)), {Handler, Rest}};
real(_, _, _) ->
    undecided.

%% This repeats otp/normal.rs, for a point in the core of a layer of the ziggurat: the part that lies
%% wholly under the curve, where a point is accepted at once.
-spec normal(term()) -> drawn(float()).
normal(State) -> ?WITH_NEXT(State, {_, Word, Handler, Rest}, normal(Word, Handler, Rest)).

%% The top 51 bits are the magnitude, and the next is the sign. The sign of a zero differs between
%% versions of `rand', so a magnitude of zero is left undecided.
-spec normal(non_neg_integer(), map(), term()) -> drawn(float()).
normal(Word, Handler, Rest) ->
    Magnitude = Word bsr 7,
    case element((Magnitude band 255) + 1, ?NORMAL_LAYERS) of
        {Certain, Width} when ?ROUNDS_ONCE, Magnitude < Certain, Magnitude > 0, is_float(Width) ->
            Negative = (Word bsr 6) band 1,
            {((Magnitude bxor (0 - Negative)) + Negative) * Width, {Handler, Rest}};
        _ ->
            undecided
    end.

%% This repeats methods/below.rs.
-spec integer(term(), term(), term()) -> drawn(integer()).
integer(Lo, Hi, State) when is_integer(Lo), is_integer(Hi), Lo =< Hi, Hi - Lo < 1 bsl 30 ->
    ?WITH_NEXT(State, {_, Word, Handler, Rest}, below(Word, Lo, Hi, Handler, Rest));
integer(_, _, _) ->
    undecided.

%% Lemire's method multiplies 56 bits by the span. That is done in two halves, which stay small
%% integers. A product whose low 56 bits are 2^30 or more is never rejected.
-spec below(non_neg_integer(), integer(), integer(), map(), term()) -> drawn(integer()).
below(Word, Lo, Hi, Handler, Rest) ->
    Span = ((Hi - Lo) band 16#3fffffff) + 1,
    Upper = (Word bsr 30) * Span + ((((Word bsr 2) band 16#fffffff) * Span) bsr 28),
    case Upper band 16#ffffffc of
        0 -> undecided;
        _ -> {Lo + (Upper bsr 28), {Handler, Rest}}
    end.

%% process_uniform/1 and process_position/1 draw from the process's state and store the next one. Because one
%% function does both, no result tuple is built, which saves at least a fifth of the time of the whole call.
-spec process_uniform(term()) -> pos_integer() | undecided.
process_uniform(N) -> store(uniform(N, get(?RAND_KEY))).

%% Picks an item of a list at random, and returns its position, counted from 0.
-spec process_position(term()) -> non_neg_integer() | undecided.
process_position(List) when length(List) > 0 -> store(integer(0, length(List) - 1, get(?RAND_KEY)));
process_position(_) -> undecided.

-spec store(drawn(Value)) -> Value | undecided.
store({Value, State}) ->
    ?NOTE_DRAW,
    put(?RAND_KEY, State),
    Value;
store(undecided) ->
    undecided.

%% A draw from a distribution. Unlike the functions of `rand', draw/1 and draw_s/2 must refuse the
%% all-zero state. A word of zero may come from that state, so it is left to the general path, which
%% checks.
-spec draw(term(), term()) -> drawn(term()).
draw({integer, Lo, Hi}, State) ->
    integer(Lo, Hi, State);
draw(uniform, State) ->
    ?WITH_NEXT(State, {_, Word, Handler, Rest}, if Word > 0 -> {?FLOAT(Word), {Handler, Rest}}; true -> undecided end);
draw({uniform, N}, {#{type := exsss}, [A | B]} = State) when ?IS_VALID_116(A, B) ->
    uniform(N, State);
%% This repeats discrete/bernoulli.rs.
draw({bernoulli, P}, State) when is_float(P), P >= 0.0, P =< 1.0 ->
    ?WITH_NEXT(State, {_, Word, Handler, Rest}, if Word > 0 -> {?FLOAT(Word) < P, {Handler, Rest}}; true -> undecided end);
draw({exponential, Rate}, State) when is_integer(Rate), 0 < Rate, Rate < 1 bsl 53; is_float(Rate), Rate > 1.0e-300 ->
    case State of
        {#{type := exsss} = Handler, [A | B]} when is_integer(A), is_integer(B) ->
            C = step(A, ?MASK_58(B)),
            exponential(starstar(?MASK_58(B)), starstar(C), Rate, Handler, [C | step(B, C)]);
        {#{xorshift := 58} = Handler, [A, B | Rest]} when is_integer(A), is_integer(B) ->
            exponential(?MASK_58(A), ?MASK_58(B), Rate, Handler, Rest);
        {#{xorshift := 64} = Handler, [A, _, B, _ | Rest]} when is_integer(A), is_integer(B) ->
            exponential(?MASK_58(A), ?MASK_58(B), Rate, Handler, Rest);
        _ ->
            undecided
    end;
draw(_, _) ->
    undecided.

%% This repeats the exponential in methods/ziggurat.rs, for a point in the core of a layer. The top 32 bits of
%% two words are joined into 64 bits. The low 8 of those choose a layer, and the top 52 choose a place in it.
-spec exponential(non_neg_integer(), non_neg_integer(), number(), map(), term()) -> drawn(float()).
exponential(First, Second, Rate, Handler, Rest) ->
    Odd = ((First bsr 26) bsl 21) bor (Second bsr 37) bor 1,
    case element(((Second bsr 26) band 255) + 1, ?EXPONENTIAL_LAYERS) of
        {Certain, Width} when ?ROUNDS_ONCE, Odd < Certain, Odd > 1, is_float(Width) ->
            {Odd * Width * (1 / Rate), {Handler, Rest}};
        _ ->
            undecided
    end.

%% The next word of xorshift116's state. The bits that the left shift would push past 58 are masked
%% off first, so that no bignum is made.
-spec step(integer(), non_neg_integer()) -> non_neg_integer().
step(Oldest, Newest) ->
    T = ?MASK_58(Oldest) bxor ((Oldest band ((1 bsl 34) - 1)) bsl 24),
    T bxor (T bsr 11) bxor Newest bxor (Newest bsr 41).

%% The ** scrambler: times 5, rotated left by 7, times 9. The rotation has two parts: the bits that shift
%% left, and the 7 that wrap round. Each part is multiplied by 9 separately, so that every product is a small
%% integer. The 7 bits are the top of the low 58 bits of Word * 5. That product could be a bignum, so they are
%% read from Word + Word div 4, which is a quarter of it.
-spec starstar(non_neg_integer()) -> non_neg_integer().
starstar(Word) ->
    Shifted = ((Word band ((1 bsl 51) - 1)) * (5 * 9)) band ((1 bsl 51) - 1),
    Wrapped = ((Word + (Word bsr 2)) bsr 49) band 127,
    ?MASK_58(((Shifted bsl 7) + Wrapped * 9)).
