%% The functions of `rand', on a state of any algorithm. What the native code can't do, or can't do faster,
%% goes to `rand' itself. Errors are raised as faults (see xorshift_error).
-module(xorshift_rand_compat).
-include("../xorshift.hrl").
-include("../xorshift_floats.hrl").
?MODULEDOC(false).

-export([seed/1, seed/2, export/1, jump/1]).
-export([uniform/1, uniform/2, uniform_real/1, normal/1, normal/3, bytes/2]).

%% Evaluates a call to `rand', which does not validate its state, and reports a damaged state with a
%% clear error.
-define(RAND(State, Expr),
    try
        is_unusable(State) andalso xorshift_error:bad_state(State),
        Expr
    catch
        error:Reason__:Stack__ -> xorshift_error:from_rand(Reason__, Stack__, State)
    end
).

%% Matches a state from xorshift_generator:as_rand/1. A draw of several words from such a state goes to the
%% native code, because `rand' would read the words one by one, and another process could draw in between.
-define(AS_RAND_STATE, {#{type := xorshift_generator}, _}).

-spec seed(term()) -> rand:state().
seed({#{}, _} = State) ->
    _ = xorshift_state:is_native(State) andalso ?NIF(position(State)),
    State;
seed({xorshift_generator, Resource}) when is_reference(Resource) ->
    xorshift_as_rand:state(Resource);
seed({Algorithm, _} = Exported) ->
    case only_rand_has(Algorithm) of
        true -> rand:seed_s(Exported);
        false -> xorshift_state:restore(Exported)
    end;
seed(Text) when is_binary(Text); is_list(Text) ->
    xorshift_state:restore(xorshift_text:decode(Text));
seed(Algorithm) ->
    case only_rand_has(Algorithm) of
        true -> rand:seed_s(Algorithm);
        false -> xorshift_state:seed(Algorithm)
    end.

-spec seed(term(), term()) -> rand:state().
seed(Algorithm, Seed) ->
    case only_rand_has(Algorithm) of
        true ->
            try
                rand:seed_s(Algorithm, Seed)
            catch
                error:Reason ->
                    Named = [zero_seed, too_many_seed_integers, non_integer_seed],
                    Hint = "; a list is the state itself, so give a name as a binary, or to derive",
                    Text = [
                        "expected a seed that rand takes for this algorithm"
                        | [Hint || Reason =:= too_many_seed_integers]
                    ],
                    Kind = case lists:member(Reason, Named) of true -> Reason; false -> badarg end,
                    erlang:error({xorshift, Kind, Text, [Seed]})
            end;
        false ->
            xorshift_state:seed(Algorithm, Seed)
    end.

%% Whether `rand' has this algorithm and the native code does not. `rand' answers no with an exception, which
%% takes time in proportion to the depth of the stack. So it is asked only about names that the native code
%% lacks. If it lacks the name too, the call is about to fail anyway.
-spec only_rand_has(term()) -> boolean().
only_rand_has(default) ->
    false;
only_rand_has(Algorithm) ->
    is_atom(Algorithm) andalso not xorshift_state:is_native(Algorithm) andalso
        try rand:seed_s({Algorithm, 0}) of
            _ -> true
        catch
            error:_ -> false
        end.

-spec export(term()) -> rand:export_state().
export(State) ->
    case xorshift_state:is_native(State) of
        true -> ?NIF(export(State));
        false -> rand:export_seed_s(xorshift_check:state(State))
    end.

-spec jump(term()) -> rand:state().
jump(State) ->
    case xorshift_state:is_native(State) of
        true -> ?NIF(jump(State));
        false -> ?RAND(State, rand:jump(xorshift_check:state(State)))
    end.

-spec uniform(term()) -> {float(), rand:state()}.
uniform(State) -> ?RAND(State, rand:uniform_s(State)).

-spec uniform(term(), term()) -> {pos_integer(), rand:state()}.
uniform(N, {#{type := Type} = Handler, _} = State) when
    ?IS_BIG(N), Type =:= exsss orelse Type =:= exsp orelse is_map_key(xorshift, Handler)
->
    try
        ?UNIFORM_BIG(State, N)
    catch
        %% `rand' draws from some states that the native code refuses.
        error:{xorshift, _, _, _} -> ?RAND(State, rand:uniform_s(N, State))
    end;
uniform(N, {#{xorshift := 64}, _} = State) when is_integer(N), N >= 1 ->
    xorshift_plugin:uniform64(N, State);
uniform(N, State) ->
    case ?IS_HUGE(N) andalso xorshift_state:is_native(State) of
        true -> ?NIF(draw(State, {uniform, N}));
        false -> ?RAND(State, rand:uniform_s(xorshift_check:range(N), State))
    end.

-spec uniform_real(term()) -> {float(), rand:state()}.
uniform_real(?AS_RAND_STATE = State) ->
    ?NIF(draw(State, uniform_real));
uniform_real(State) ->
    %% On the all-zero state `rand' would never return.
    _ = xorshift_check:not_zero(State),
    ?RAND(State, rand:uniform_real_s(State)).

-spec normal(term()) -> {float(), rand:state()}.
normal(?AS_RAND_STATE = State) -> ?NIF(draw(State, normal));
normal(State) -> ?FLOAT_DRAW(State, ?NIF(draw(State, normal)), ?RAND(State, rand:normal_s(State))).

-spec normal(term(), term(), term()) -> {float(), rand:state()}.
normal(Mean, Variance, State) ->
    xorshift_check:normal(Mean, Variance),
    ?FLOAT_DRAW(State, ?NIF(draw(State, {normal, Mean, Variance})), begin
        {Standard, After} = ?FAST_PATH_OR(normal(State), normal(State)),
        {Mean + math:sqrt(Variance) * Standard, After}
    end).

-spec bytes(term(), term()) -> {binary(), rand:state()}.
bytes(Count, State) ->
    case xorshift_state:is_native(State) of
        true ->
            ?NIF(bytes(State, Count));
        false ->
            _ = xorshift_nif:bytes(none, Count),
            ?RAND(State, rand:bytes_s(Count, State))
    end.

%% Whether a state is damaged in a way that would make `rand' loop for ever or build huge integers.
%% Other damage makes it crash, which ?RAND catches.
-spec is_unusable(term()) -> boolean().
is_unusable({#{bits := Bits}, _}) when not is_integer(Bits); Bits < 32; Bits > 256 -> true;
is_unusable({#{weak_low_bits := Weak}, _}) when not is_integer(Weak); Weak < 0; Weak > 31 -> true;
is_unusable({#{type := Type}, {[_], []}}) -> lists:member(Type, [exs1024s, exs1024, exro928ss]);
is_unusable(_) -> false.
