%% Our algorithms as `rand' plug-ins.
%%
%% A NIF call costs about as much as a whole draw in Erlang, so the NIF generates words ahead and the
%% functions here pop them. An AlgState is a list of words that ends in a tuple;
%% native/nif/src/source/plugin.rs has the layout. A 64-bit word is kept as its high 58 bits and its low 6,
%% because 58 bits fit an immediate and 64 need a bignum.
%%
%% Users store states, whose handlers refer to the exported functions here by name. So none of those functions
%% may be renamed or removed.
-module(xorshift_plugin).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([next58/1, uniform58/1, uniform58/2, next64/1, uniform64/1, uniform64/2, jump/1, bytes/2]).

-type alg_state() :: [non_neg_integer() | tuple(), ...].

-spec next58(alg_state()) -> {non_neg_integer(), alg_state()}.
next58([Word | Rest]) when is_integer(Word) -> {?MASK_58(Word), Rest};
next58(AlgState) -> next58(refill(AlgState)).

-spec uniform58({map(), term()}) -> {float(), {map(), term()}}.
uniform58({Handler, [Word | Rest]}) when is_integer(Word) -> {?FLOAT(Word), {Handler, Rest}};
uniform58(State) -> uniform58(refill_state(State)).

-spec uniform58(pos_integer(), {map(), term()}) -> {pos_integer(), {map(), term()}}.
uniform58(N, {Handler, [Word | Rest]} = State) when is_integer(N), is_integer(Word) ->
    if
        %% `rand' can reject a word only if it is among the N largest.
        0 < N, ?MASK_58(Word) + N =< ?TWO_58 -> {?MASK_58(Word) rem N + 1, {Handler, Rest}};
        true -> uniform_slow_path(N, 58, fun next58/1, State)
    end;
uniform58(N, State) ->
    uniform58(range(N), refill_state(State)).

-spec next64(alg_state()) -> {non_neg_integer(), alg_state()}.
next64([High, Low | Rest]) when is_integer(High), is_integer(Low) ->
    {(?MASK_58(High) bsl 6) bor ?LOW(Low), Rest};
next64(AlgState) ->
    next64(refill(AlgState)).

-spec uniform64({map(), term()}) -> {float(), {map(), term()}}.
uniform64({Handler, [High, _ | Rest]}) when is_integer(High) -> {?FLOAT(High), {Handler, Rest}};
uniform64(State) -> uniform64(refill_state(State)).

-spec uniform64(pos_integer(), {map(), term()}) -> {pos_integer(), {map(), term()}}.
uniform64(N, {Handler, [High, Low | Rest]} = State) when
    is_integer(N), is_integer(High), is_integer(Low)
->
    if
        %% The remainder of the 64-bit word is taken in two steps, so that no bignum is made.
        0 < N, N =< 1 bsl 53, ?MASK_58(High) + N < ?TWO_58 ->
            Upper = (?MASK_58(High) rem N) band ((1 bsl 53) - 1),
            {((Upper bsl 6) bor ?LOW(Low)) rem N + 1, {Handler, Rest}};
        true ->
            uniform_slow_path(N, 64, fun next64/1, State)
    end;
uniform64(N, State) ->
    uniform64(range(N), refill_state(State)).

-spec jump({map(), term()}) -> {map(), term()}.
jump(State) ->
    ?CHECKED([State], ?NIF(jump(xorshift_check:state(State)))).

%% `rand' calls this in OTP 29 and later. A few bytes are made in Erlang, because the NIF would
%% discard the words that were generated ahead.
-spec bytes(non_neg_integer(), {map(), term()}) -> {binary(), {map(), term()}}.
bytes(Count, {#{xorshift := 58} = Handler, AlgState}) when is_integer(Count), Count >= 0, Count =< 56 ->
    few_bytes(Count, <<>>, Handler, AlgState);
bytes(Count, State) ->
    ?CHECKED([Count, State], ?NIF(bytes(xorshift_check:state(State), Count))).

%% As in `rand', each word gives its top 56 bits, except that the last word gives the leading bytes
%% of its low 56 bits.
-spec few_bytes(non_neg_integer(), binary(), map(), alg_state()) -> {binary(), {map(), term()}}.
few_bytes(Count, Bytes, Handler, AlgState) ->
    case next58(AlgState) of
        {Word, Rest} when Count > 7 ->
            few_bytes(Count - 7, <<Bytes/binary, (Word bsr 2):56>>, Handler, Rest);
        {Word, Rest} ->
            {<<Bytes/binary, (Word bsr (56 - 8 * Count)):Count/unit:8>>, {Handler, Rest}}
    end.

%% Rejections and ranges wider than a word are left to `rand', which needs only `next'.
-spec uniform_slow_path(integer(), 58 | 64, function(), {map(), term()}) -> {pos_integer(), {map(), term()}}.
uniform_slow_path(N, _, _, State) when ?IS_HUGE(N) ->
    ?CHECKED([N, State], xorshift_nif:draw(xorshift_check:state(State), {uniform, N}));
uniform_slow_path(N, Bits, Next, {Handler, AlgState}) ->
    Weak = case Handler of #{weak_low_bits := 0} -> 0; _ -> 1 end,
    Plain = #{type => plain, bits => Bits, weak_low_bits => Weak, next => Next},
    {Value, {_, After}} = rand:uniform_s(range(N), {Plain, AlgState}),
    {Value, {Handler, After}}.

-spec range(term()) -> pos_integer().
range(N) -> ?CHECKED([N], xorshift_check:range(N)).

-spec refill(term()) -> alg_state().
refill(AlgState) -> ?CHECKED([AlgState], xorshift_nif:refill(AlgState)).

-spec refill_state(term()) -> {map(), term()}.
refill_state({Handler, AlgState}) -> {Handler, refill(AlgState)};
refill_state(Other) -> ?CHECKED([Other], xorshift_error:bad_state(Other)).
