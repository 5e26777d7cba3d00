%% Reads and writes packed binaries of numbers, in the cases that the native code does not handle. Errors are
%% raised as faults (see xorshift_error).
-module(xorshift_packed).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([type/1, count/2, at/3, pack/3]).

-define(BITS, #{u8 => 8, s8 => 8, u16 => 16, s16 => 16, u32 => 32, s32 => 32, f32 => 32, u64 => 64, s64 => 64, f64 => 64}).

%% Converts Nx's name for a packed type, such as {f, 32}, to ours, such as f32. Any other term stays as it is.
-spec type(term()) -> term().
type(Type) -> xorshift_check:packed_type([{type, Type}]).

%% The number of values in a binary. It refuses an unknown type, and a binary that ends in the middle of a value.
-spec count(term(), binary()) -> non_neg_integer().
count(Type, Binary) ->
    case ?BITS of
        #{Type := Bits} when bit_size(Binary) rem Bits =:= 0 -> bit_size(Binary) div Bits;
        #{Type := _} -> xorshift_error:expected("whole packed values, but the binary ends in a part of one", Binary);
        #{} -> xorshift_error:expected("a packed type, such as `f32` or `s64`", Type)
    end.

%% The value at a position, from 0. Erlang has no float for an infinity or a NaN, so those are returned as
%% atoms, as in Nx.
-spec at(non_neg_integer(), atom(), binary()) -> number() | infinity | neg_infinity | nan.
at(Position, Type, Binary) ->
    Bits = map_get(Type, ?BITS),
    case {atom_to_list(Type), binary_part(Binary, Position * Bits div 8, Bits div 8)} of
        {"u" ++ _, <<Value:Bits/little>>} -> Value;
        {"s" ++ _, <<Value:Bits/signed-little>>} -> Value;
        {"f" ++ _, <<Value:Bits/float-little>>} -> Value;
        {"f" ++ _, <<Value:Bits/little>>} when Value =:= 16#7F800000; Value =:= 16#7FF bsl 52 -> infinity;
        {"f" ++ _, <<Value:Bits/little>>} when Value =:= 16#FF800000; Value =:= 16#FFF bsl 52 -> neg_infinity;
        _ -> nan
    end.

%% Packs a value of Dist as native/core/src/draw/machinery/pack.rs does. Rounding to f32 must not turn a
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
    <<Integer:(maps:get(Type, ?BITS, 64))/little>>;
pack(_, _, _) ->
    erlang:error({xorshift, badarg, "a value drawn does not fit the packed type", []}).
