%% Single draws from a state, in Erlang, since a NIF call costs about as much as a whole draw.
%%
%% Only the usual case is here: a good state whose next word is at hand, and a word that decides the
%% draw. Everything else starts again from the same state, in xorshift_mirror or in the native code,
%% and only there does anything look for the cause of an error.
%%
%% Each draw is the twin of one under native/core/src/draw, which it names. test/twins_test.exs holds
%% the two together, and Bench.Singles shows that each twin pays.
-module(xorshift_single).
-include("xorshift.hrl").
-include("xorshift_floats.hrl").
-include("xorshift_ziggurats.hrl").
?MODULEDOC(false).

-export([uniform/0, uniform/1, uniform_real/0, normal/0]).
-export([uniform_s/1, uniform_s/2, uniform_real_s/1, normal_s/1, draw_s/2, integer_s/3, choice_s/2]).
-export([draw/1, choice/1, integer/2, current/0]).

-compile({inline, [current/0, integer/2, step/2, starstar/1, real/4, normal/4, below/6, exponential/6]}).
-dialyzer([no_improper_lists, {no_fail_call, uniform_s/2}]).

%% Our handlers have keys that `rand's own type lacks.
-type state() :: {map(), term()}.

%% Evaluates Draw with `Word' bound to the top 58 bits of the next word, and `{H, Rest}' the state after
%% it. Draw stands in each clause, so that no tuple is made for the three. It should make that state
%% last, together with its result: a float then takes up to a third less time.
-define(WITH_WORD(State, Draw, Otherwise),
    case State of
        {#{type := exsss} = H, [A | B]} when is_integer(A), is_integer(B) ->
            Word = starstar(?SMALL(B)), Rest = [B | step(A, ?SMALL(B))], Draw;
        {#{type := exsp} = H, [A | B]} when is_integer(A), is_integer(B) ->
            C = step(A, ?SMALL(B)), Word = ?SMALL((?SMALL(B) + C)), Rest = [B | C], Draw;
        {#{xorshift := 58} = H, [W | Rest]} when is_integer(W) ->
            Word = ?SMALL(W), Draw;
        {#{xorshift := 64} = H, [W, _ | Rest]} when is_integer(W) ->
            Word = ?SMALL(W), Draw;
        _ ->
            Otherwise
    end
).

%% The same for our own verbs, which refuse the zero state. A word of zeros may come from that.
-define(WITH_LIVE_WORD(State, Draw, Otherwise),
    ?WITH_WORD(State, if Word > 0 -> Draw; true -> Otherwise end, Otherwise)
).

%% The last position in a list. An improper one gets its error from xorshift_collection.
-define(LAST(List, Args),
    try length(List) - 1 catch error:badarg -> ?CHECKED(Args, xorshift_collection:count({list, List})) end
).

-define(IS_SMALL_RANGE(N), is_integer(N), N =< ?TWO_58, 0 < N).

%% Calls the `_s' function on the state in the process dictionary.
-define(ON_SLOT(State, Call),
    begin
        State = current(),
        {Value, Moved} = Call,
        put(?SLOT, Moved),
        Value
    end
).

-spec uniform() -> float().
uniform() ->
    ?WITH_WORD(
        get(?SLOT),
        begin put(?SLOT, {H, Rest}), ?FLOAT(Word) end,
        ?ON_SLOT(State, uniform_s(State))
    ).

-spec uniform(pos_integer()) -> pos_integer().
uniform(N) ->
    case get(?SLOT) of
        {#{type := exsss} = H, [A | B]} when is_integer(A), is_integer(B), ?IS_SMALL_RANGE(N) ->
            case starstar(?SMALL(B)) of
                Word when Word + N =< ?TWO_58 ->
                    put(?SLOT, {H, [B | step(A, ?SMALL(B))]}),
                    Word rem N + 1;
                _ ->
                    uniform_on_slot(N)
            end;
        _ ->
            uniform_on_slot(N)
    end.

-spec uniform_on_slot(pos_integer()) -> pos_integer().
uniform_on_slot(N) -> ?ON_SLOT(State, uniform_s(N, State)).

-spec uniform_real() -> float().
uniform_real() -> ?ON_SLOT(State, uniform_real_s(State)).

-spec normal() -> float().
normal() -> ?ON_SLOT(State, normal_s(State)).

%% The state in the process dictionary, which is seeded on first use.
-spec current() -> state().
current() ->
    case get(?SLOT) of
        undefined -> seed_slot();
        State -> State
    end.

-spec seed_slot() -> state().
seed_slot() ->
    State = ?CHECKED([], xorshift_state:seed(default)),
    put(?SLOT, State),
    State.

%% The twin of otp/uniform.rs.
-spec uniform_s(state()) -> {float(), state()}.
uniform_s(State) ->
    ?WITH_WORD(State, {?FLOAT(Word), {H, Rest}}, ?CHECKED([State], xorshift_mirror:uniform(State))).

%% The twin of otp/uniform_n.rs.
-spec uniform_s(pos_integer(), state()) -> {pos_integer(), state()}.
uniform_s(N, {#{type := exsss} = H, [A | B]} = State) when
    is_integer(A), is_integer(B), ?IS_SMALL_RANGE(N)
->
    Word = starstar(?SMALL(B)),
    Rest = [B | step(A, ?SMALL(B))],
    if
        %% Only the last N words can be rejected.
        Word + N =< ?TWO_58 -> {Word rem N + 1, {H, Rest}};
        true -> any_uniform(N, State)
    end;
uniform_s(N, {#{type := Type} = Handler, _} = State) when
    ?IS_BIG(N), Type =:= exsss orelse Type =:= exsp orelse is_map_key(xorshift, Handler)
->
    try
        ?UNIFORM_BIG(State, N)
    catch
        %% `rand' draws from some states that the native code refuses.
        error:{xorshift, _, _, _} -> any_uniform(N, State)
    end;
uniform_s(N, {#{xorshift := 58}, _} = State) ->
    xorshift_plugin:uniform58(N, State);
uniform_s(N, {#{xorshift := 64}, _} = State) ->
    xorshift_plugin:uniform64(N, State);
uniform_s(N, State) when ?IS_SMALL_RANGE(N) ->
    ?WITH_WORD(
        State,
        if
            Word + N =< ?TWO_58 -> {Word rem N + 1, {H, Rest}};
            true -> any_uniform(N, State)
        end,
        any_uniform(N, State)
    );
uniform_s(N, State) ->
    any_uniform(N, State).

-spec any_uniform(term(), term()) -> {pos_integer(), state()}.
any_uniform(N, State) -> ?CHECKED([N, State], xorshift_mirror:uniform(N, State)).

-spec uniform_real_s(state()) -> {float(), state()}.
uniform_real_s(State) -> ?WITH_WORD(State, real(Word, H, Rest, State), any_real(State)).

%% The top 56 bits as a fraction, cut after 53 significant ones. A table of masks in place of
%% branches, which the CPU would guess wrong every other time. The twin of otp/uniform_real.rs.
-spec real(non_neg_integer(), map(), term(), state()) -> {float(), state()}.
real(Word, H, Rest, _) when Word >= 1 bsl 54 ->
    Masks = {-1, -2, -2, -4, -4, -4, -4, -8, -8, -8, -8, -8, -8, -8, -8},
    {((Word bsr 2) band element(Word bsr 54, Masks)) * (1 / (1 bsl 56)), {H, Rest}};
real(_, _, _, State) ->
    any_real(State).

-spec any_real(term()) -> {float(), state()}.
any_real(State) -> ?CHECKED([State], xorshift_mirror:uniform_real(State)).

-spec normal_s(state()) -> {float(), state()}.
normal_s(State) -> ?WITH_WORD(State, normal(Word, H, Rest, State), any_normal(State)).

%% The top 51 bits are the magnitude, and the next is the sign. The sign of a zero differs between
%% versions of `rand', so that is left to it. The twin of `point' in otp/normal.rs.
-spec normal(non_neg_integer(), map(), term(), state()) -> {float(), state()}.
normal(Word, H, Rest, State) ->
    Magnitude = Word bsr 7,
    case element((Magnitude band 255) + 1, ?NORMAL_LAYERS) of
        {Certain, Width} when ?ROUNDS_ONCE, Magnitude < Certain, Magnitude > 0, is_float(Width) ->
            Negative = (Word bsr 6) band 1,
            {((Magnitude bxor (0 - Negative)) + Negative) * Width, {H, Rest}};
        _ ->
            any_normal(State)
    end.

-spec any_normal(term()) -> {float(), state()}.
any_normal(State) -> ?CHECKED([State], xorshift_mirror:normal(State)).

-spec draw(term()) -> term().
draw(Dist) -> ?ON_SLOT(State, draw_s(Dist, State)).

-spec draw_s(term(), state()) -> {term(), state()}.
draw_s({integer, Lo, Hi}, State) when is_integer(Lo), is_integer(Hi), Lo =< Hi ->
    integer_s(Lo, Hi, State);
draw_s({integer, Lo, Hi, 1}, State) ->
    integer_s(Lo, Hi, State);
draw_s(uniform, State) ->
    ?WITH_LIVE_WORD(State, {?FLOAT(Word), {H, Rest}}, any_draw(uniform, State));
draw_s({uniform, N}, {#{type := exsss}, [A | B]} = State) when ?IS_POSITION(A, B), ?IS_SMALL_RANGE(N) ->
    uniform_s(N, State);
%% The twin of discrete/bernoulli.rs.
draw_s({bernoulli, P} = Dist, State) when is_float(P), P >= 0.0, P =< 1.0 ->
    ?WITH_LIVE_WORD(State, {?FLOAT(Word) < P, {H, Rest}}, any_draw(Dist, State));
draw_s({exponential, Rate} = Dist, State) when
    is_integer(Rate), 0 < Rate, Rate < 1 bsl 53; is_float(Rate), Rate > 1.0e-300
->
    case State of
        {#{type := exsss} = H, [A | B]} when is_integer(A), is_integer(B) ->
            C = step(A, ?SMALL(B)),
            exponential(starstar(?SMALL(B)), starstar(C), H, [C | step(B, C)], Dist, State);
        {#{xorshift := 58} = H, [A, B | Rest]} when is_integer(A), is_integer(B) ->
            exponential(?SMALL(A), ?SMALL(B), H, Rest, Dist, State);
        {#{xorshift := 64} = H, [A, _, B, _ | Rest]} when is_integer(A), is_integer(B) ->
            exponential(?SMALL(A), ?SMALL(B), H, Rest, Dist, State);
        _ ->
            any_draw(Dist, State)
    end;
draw_s({choice, Items}, State) ->
    choice_s(Items, State);
draw_s(Dist, {#{type := Type} = Handler, _} = State) when
    is_atom(Dist) orelse (is_number(element(2, Dist)) andalso element(1, Dist) =/= weighted),
    Type =:= exsss orelse is_map_key(xorshift, Handler)
->
    %% Neither the distribution nor the state needs anything of xorshift_verbs.
    ?CHECKED([Dist, State], ?NIF(draw(State, Dist)));
draw_s(Dist, State) ->
    any_draw(Dist, State).

-spec choice(term()) -> term().
choice([_ | _] = List) ->
    xorshift_collection:nth(integer(0, ?LAST(List, [List])), List);
choice(Tuple) when ?IS_UNTAGGED(Tuple) ->
    element(integer(1, tuple_size(Tuple)), Tuple);
choice(Items) ->
    case ?CHECKED([Items], xorshift_collection:choice(Items)) of
        {among, Last, Collection} -> xorshift_collection:item(integer(0, Last), Collection);
        {dist, Dist} -> draw(Dist)
    end.

-spec integer(term(), term()) -> integer().
integer(Lo, Hi) -> ?ON_SLOT(State, integer_s(Lo, Hi, State)).

-spec choice_s(term(), term()) -> {term(), state()}.
choice_s([_ | _] = List, {#{type := _}, _} = State) ->
    {Position, After} = integer_s(0, ?LAST(List, [List, State]), State),
    {xorshift_collection:nth(Position, List), After};
choice_s(Tuple, {#{type := _}, _} = State) when ?IS_UNTAGGED(Tuple) ->
    {Place, After} = integer_s(1, tuple_size(Tuple), State),
    {element(Place, Tuple), After};
choice_s(Items, {#{type := _}, _} = State) ->
    case ?CHECKED([Items, State], xorshift_collection:choice(Items)) of
        {among, Last, Collection} ->
            {Position, After} = integer_s(0, Last, State),
            {xorshift_collection:item(Position, Collection), After};
        {dist, Dist} ->
            draw_s(Dist, State)
    end;
choice_s(Items, Other) ->
    ?CHECKED([Items, Other], xorshift_error:bad_state(Other)).

%% A draw from an Elixir range of step 1.
-spec integer_s(term(), term(), term()) -> {integer(), state()}.
integer_s(Lo, Hi, State) when is_integer(Lo), is_integer(Hi), Lo =< Hi, Hi - Lo < 1 bsl 30 ->
    ?WITH_WORD(State, below(Word, Lo, Hi, H, Rest, State), any_integer(Lo, Hi, State));
integer_s(Lo, Hi, State) ->
    any_integer(Lo, Hi, State).

-spec any_integer(term(), term(), term()) -> {integer(), state()}.
any_integer(Lo, Hi, State) -> any_draw({integer, Lo, Hi, 1}, State).

%% Lemire's product of 56 bits and the span, in halves that stay small. A low part of 2^30 or more
%% is never rejected. The twin of methods/below.rs.
-spec below(non_neg_integer(), integer(), integer(), map(), term(), state()) ->
    {integer(), state()}.
below(Word, Lo, Hi, H, Rest, State) ->
    Span = ((Hi - Lo) band 16#3fffffff) + 1,
    Upper = (Word bsr 30) * Span + ((((Word bsr 2) band 16#fffffff) * Span) bsr 28),
    case Upper band 16#ffffffc of
        0 -> any_integer(Lo, Hi, State);
        _ -> {Lo + (Upper bsr 28), {H, Rest}}
    end.

%% The top halves of two words make 64 bits. The low 8 choose a layer, and the top 52 a place in it.
%% The twin of `exponential_point' in methods/ziggurat.rs.
-spec exponential(non_neg_integer(), non_neg_integer(), map(), term(), tuple(), state()) ->
    {float(), state()}.
exponential(First, Second, H, Rest, {_, Rate} = Dist, State) ->
    Odd = ((First bsr 26) bsl 21) bor (Second bsr 37) bor 1,
    case element(((Second bsr 26) band 255) + 1, ?EXPONENTIAL_LAYERS) of
        {Certain, Width} when ?ROUNDS_ONCE, Odd < Certain, Odd > 1, is_float(Width) ->
            {Odd * Width * (1 / Rate), {H, Rest}};
        _ ->
            any_draw(Dist, State)
    end.

-spec any_draw(term(), term()) -> {term(), state()}.
any_draw(Dist, State) ->
    ?CHECKED([Dist, State], xorshift_verbs:draw(xorshift_check:state(State), Dist)).

%% The next word of xorshift116's state. Bits that a shift would push out are dropped before it.
-spec step(integer(), non_neg_integer()) -> non_neg_integer().
step(Oldest, Newest) ->
    T = ?SMALL(Oldest) bxor ((Oldest band ((1 bsl 34) - 1)) bsl 24),
    T bxor (T bsr 11) bxor Newest bxor (Newest bsr 41).

%% Times 5, rotated left by 7, times 9. The rotation's two parts are multiplied apart, so that every
%% product stays small. The 7 bits that come round are read from a quarter of the first product.
-spec starstar(non_neg_integer()) -> non_neg_integer().
starstar(Word) ->
    Shifted = ((Word band ((1 bsl 51) - 1)) * (5 * 9)) band ((1 bsl 51) - 1),
    Round = ((Word + (Word bsr 2)) bsr 49) band 127,
    ?SMALL(((Shifted bsl 7) + Round * 9)).
