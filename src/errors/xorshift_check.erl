%% Checks on arguments that Erlang code uses or converts, and that the native code therefore can't check.
%% Errors are raised as faults (see xorshift_error).
-module(xorshift_check).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([state/1, not_zero/1, range/1, normal/2, packed_type/1, thunk/1]).

-define(IS_PLAIN_NUMBER(X), (is_float(X) orelse is_integer(X) andalso -?TWO_58 < X andalso X < ?TWO_58)).

-spec state(term()) -> rand:state().
state({#{type := _}, _} = State) -> State;
state(Other) -> xorshift_error:bad_state(Other).

%% A state of all zeros gives zeros for ever. This refuses such a state only for OTP's algorithms, since it
%% does not know the layout of any other.
-spec not_zero(term()) -> rand:state().
not_zero({#{type := Type}, AlgState} = State) ->
    Masks = #{
        exsss => ?TWO_58 - 1, exsp => ?TWO_58 - 1, exsplus => ?TWO_58 - 1, exrop => ?TWO_58 - 1,
        exro928ss => ?TWO_58 - 1, exs64 => (1 bsl 64) - 1, exs1024 => (1 bsl 64) - 1,
        exs1024s => (1 bsl 64) - 1
    },
    is_map_key(Type, Masks) andalso is_zero(AlgState, map_get(Type, Masks)) andalso
        erlang:error({xorshift, zero_seed, "expected a state other than zero", [State]}),
    State;
not_zero(Other) ->
    xorshift_error:bad_state(Other).

-spec is_zero(term(), integer()) -> boolean().
is_zero(Word, Mask) when is_integer(Word) -> Word band Mask =:= 0;
is_zero([Word | Rest], Mask) -> is_zero(Word, Mask) andalso is_zero(Rest, Mask);
is_zero({Front, Back}, Mask) -> is_zero(Front, Mask) andalso is_zero(Back, Mask);
is_zero(Other, _) -> Other =:= [].

-spec range(term()) -> pos_integer().
range(N) when is_integer(N), N >= 1 -> N;
range(Other) -> xorshift_error:expected("a range N (an integer of 1 or more)", Other).

-spec normal(term(), term()) -> ok.
%% The usual case comes first, because the later clauses may compare an integer with a float, which is slow.
normal(Mean, Variance) when ?IS_PLAIN_NUMBER(Mean), ?IS_PLAIN_NUMBER(Variance), Variance >= 0 ->
    ok;
normal(Mean, _) when not is_number(Mean); abs(Mean) > 1.7976931348623157e308 ->
    xorshift_error:expected("Mean to be a number within the range of a float", Mean);
normal(_, Variance) when Variance >= 0, Variance =< 1.7976931348623157e308 ->
    ok;
normal(_, Variance) ->
    xorshift_error:expected("Variance to be a number of 0 or more", Variance).

-spec thunk(term()) -> ok.
thunk(Fun) when is_function(Fun, 0) -> ok;
thunk(Other) -> xorshift_error:expected("a function of no arguments", Other).

-spec packed_type(term()) -> term().
packed_type([]) -> default;
packed_type([{type, Type}]) -> type_name(Type);
packed_type(Options) when Options =:= #{} -> default;
packed_type(#{type := Type} = Options) when map_size(Options) =:= 1 -> type_name(Type);
packed_type(Other) -> xorshift_error:expected("options such as [{type, f32}]", Other).

%% Converts Nx's name for a packed type, such as {f, 32}, to ours, such as f32. Any other term is left for the
%% native code to judge.
-spec type_name(term()) -> term().
type_name({_, _} = Pair) ->
    Names = #{
        {u, 8} => u8, {u, 16} => u16, {u, 32} => u32, {u, 64} => u64, {f, 32} => f32,
        {s, 8} => s8, {s, 16} => s16, {s, 32} => s32, {s, 64} => s64, {f, 64} => f64
    },
    maps:get(Pair, Names, Pair);
type_name(Type) ->
    Type.
