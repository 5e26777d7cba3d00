%% Checks on the arguments that the native code does not see as they come.
%% Everything here raises a fault (see xorshift_error), for the public function to dress.
-module(xorshift_check).
-include("xorshift.hrl").
?MODULEDOC(false).

-export([state/1, range/1, normal/2, packed_type/1]).

-spec state(term()) -> rand:state().
state({#{type := _}, _} = State) -> State;
state(Other) -> xorshift_error:bad_state(Other).

-spec range(term()) -> pos_integer().
range(N) when is_integer(N), N >= 1 -> N;
range(Other) -> xorshift_error:expected("a range N (an integer of 1 or more)", Other).

-spec normal(term(), term()) -> ok.
normal(Mean, _) when not is_number(Mean); abs(Mean) > 1.7976931348623157e308 ->
    xorshift_error:expected("Mean to be a number within the range of a float", Mean);
normal(_, Variance) when Variance >= 0, Variance =< 1.7976931348623157e308 ->
    ok;
normal(_, Variance) ->
    xorshift_error:expected("Variance to be a number of 0 or more", Variance).

-spec packed_type(term()) -> term().
packed_type([]) -> default;
packed_type([{type, Type}]) -> Type;
packed_type(Options) when Options =:= #{} -> default;
packed_type(#{type := Type} = Options) when map_size(Options) =:= 1 -> Type;
packed_type(Other) -> xorshift_error:expected("options such as [{type, f32}]", Other).
