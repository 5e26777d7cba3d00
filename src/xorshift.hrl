%% Documentation attributes came with OTP 27. On earlier releases these macros expand to an attribute that has
%% no effect. ?GROUP names the heading under which the manual lists a function. mix.exs has the headings.
-if(?OTP_RELEASE >= 27).
-define(MODULEDOC(Text), -moduledoc(Text)).
-define(DOC(Text), -doc(Text)).
-define(GROUP(Name), -doc(#{group => <<Name>>})).
-else.
-define(MODULEDOC(Text), -compile([])).
-define(DOC(Text), -compile([])).
-define(GROUP(Name), -compile([])).
-endif.

%% Evaluates Expr, and raises a fault (see xorshift_error) as an error of the enclosing function,
%% whose arguments are Args. It is a macro because `error_info' is attached to the stack frame of
%% the function that raises.
-define(CHECKED(Args, Expr),
    try
        Expr
    catch
        error:{xorshift, Reason__, _, _} = Fault__ ->
            erlang:error(Reason__, Args, xorshift_error:info(Fault__, ?MODULE, ?FUNCTION_NAME, Args))
    end
).

%% Calls a function of xorshift_nif that may be given a handle. If another call is using that handle, this
%% waits until the call can be made.
-define(NIF(Call),
    try
        xorshift_nif:Call
    catch
        error:{xorshift, busy, _, _} = Busy__ -> xorshift_wait:until_served(Busy__)
    end
).

%% Evaluates Call, such as draw(Source, Dist), in xorshift_nif. If Source is a state of an algorithm
%% that the native code lacks, it calls the function of the same name in xorshift_foreign.
-define(ON_SOURCE(Source, Call),
    case is_reference(Source) orelse xorshift_state:is_native(Source) of
        true -> ?NIF(Call);
        false -> xorshift_foreign:Call
    end
).

%% Tries Call in xorshift_fast_paths, which has fast paths in Erlang for the commonest draws. If that
%% returns `undecided', it evaluates General.
-define(FAST_PATH_OR(Call, General),
    case xorshift_fast_paths:Call of
        undecided -> General;
        Drawn__ -> Drawn__
    end
).

%% Copying a binary that is this long would hold a normal scheduler for too long. See xorshift_slice.
-define(IS_LONG_BINARY(Term), is_binary(Term), byte_size(Term) > 65536).

%% The next three macros tell a tuple of items from a tuple that was meant as {each, List}, {each, Type, Binary} or
%% {packed, Type, Binary}. Their tests are loose, so that a malformed one is recognised too. A tuple such as
%% {each, all, none} does not count, and remains a collection of its elements. They work only in a guard.
-define(IS_TYPE(Term),
    (is_map_key(Term, #{
        u8 => [], s8 => [], u16 => [], s16 => [], u32 => [], s32 => [], u64 => [], s64 => [],
        f16 => [], bf16 => [], f32 => [], f64 => []
    }) orelse is_tuple(Term) andalso tuple_size(Term) =:= 2 andalso is_integer(element(2, Term)) andalso
        is_map_key(element(1, Term), #{u => [], s => [], f => [], bf => []}))
).
-define(HAS_TYPE(Term), (tuple_size(Term) =:= 3 andalso (?IS_TYPE(element(2, Term)) orelse ?IS_TYPE(element(3, Term))))).
-define(IS_EACH(Term),
    (is_tuple(Term) andalso element(1, Term) =:= each andalso
        (?HAS_TYPE(Term) orelse
            tuple_size(Term) =:= 2 andalso not is_atom(element(2, Term)) andalso not is_number(element(2, Term))))
).

%% Arithmetic on an integer this large is left to the native code, which can move to a dirty scheduler.
%% `rand' would join the words of such a range in quadratic time, and then divide without yielding.
-define(IS_HUGE(N), (is_integer(N) andalso N > 1 bsl 512)).

%% ?IS_BIG tests whether the N of uniform(N) is wider than a 58-bit word but not huge. ?UNIFORM_BIG calls the
%% NIF that draws from such a range.
-define(IS_BIG(N), is_integer(N), N > ?TWO_58, N =< 1 bsl 512).
-define(UNIFORM_BIG(Source, N), ?NIF(uniform_big(Source, binary:encode_unsigned(N, little)))).

%% A word of 58 bits is a small integer, which needs no heap. The masks do nothing to a real word, but
%% they tell the compiler that it is small.
-define(TWO_58, (1 bsl 58)).
-define(MASK_58(Word), (Word band (?TWO_58 - 1))).
-define(LOW(Bits), (Bits band 63)).
-define(FLOAT(Word), ((?MASK_58(Word) bsr 5) * (1 / (1 bsl 53)))).

%% Whether [A|B] is a valid state of xorshift116: two 58-bit words that are not both zero. The
%% native code then need not check it.
-define(IS_VALID_116(A, B), is_integer(A), is_integer(B), A bor B > 0, A bor B < ?TWO_58).

%% The key under which `rand' keeps a process's state in its dictionary.
-define(RAND_KEY, rand_seed).

%% During a test, the test's process keeps a flag under this key in its dictionary. ?NOTE_DRAW sets that flag
%% at the first draw. See xorshift_replay_client.
-define(HAS_DRAWN, xorshift_has_drawn).
-define(NOTE_DRAW, _ = get(?HAS_DRAWN) =:= undefined orelse xorshift_replay_client:note_draw()).

%% Whether a term is a valid scope for a replay in the options of a test framework.
-define(IS_SCOPE(Term), (Term =:= auto orelse Term =:= tree orelse Term =:= node orelse Term =:= false)).
