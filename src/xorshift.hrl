%% Documentation attributes came with OTP 27. Before that, these expand to nothing of effect.
-if(?OTP_RELEASE >= 27).
-define(MODULEDOC(Text), -moduledoc(Text)).
-define(DOC(Text), -doc(Text)).
-else.
-define(MODULEDOC(Text), -compile([])).
-define(DOC(Text), -compile([])).
-endif.

%% Evaluates Expr, and raises a fault (see xorshift_error) as an error of the enclosing function,
%% whose arguments are Args. A macro, since `error_info' describes the function that raises.
-define(CHECKED(Args, Expr),
    try
        Expr
    catch
        error:{xorshift, Reason__, _, _} = Fault__ ->
            erlang:error(Reason__, Args, xorshift_error:info(Fault__, ?MODULE, ?FUNCTION_NAME, Args))
    end
).

%% Calls a function of xorshift_nif whose source may be a handle, and waits its turn if that is busy.
-define(NIF(Call),
    try
        xorshift_nif:Call
    catch
        error:{xorshift, busy, _, _} = Busy__ -> xorshift_wait:until_served(Busy__)
    end
).

%% Hashing a binary this long belongs on a dirty scheduler. The NIF can't be left to see that:
%% to learn the size of a binary that starts in mid-byte, it must let the VM copy it.
-define(IS_LONG_BINARY(Term), is_binary(Term), byte_size(Term) > 65536).

%% `rand' joins the words of a range in quadratic time, and then divides without yielding.
-define(IS_HUGE(N), (is_integer(N) andalso N > 1 bsl 512)).

%% A range of a few words, and the call that draws from it.
-define(IS_BIG(N), is_integer(N), N > ?TWO_58, N =< 1 bsl 512).
-define(UNIFORM_BIG(Source, N), ?NIF(uniform_big(Source, binary:encode_unsigned(N, little)))).

%% Words of 58 bits fit an immediate. The masks do nothing to a real word, but tell the compiler
%% that it is small.
-define(TWO_58, (1 bsl 58)).
-define(SMALL(Word), (Word band (?TWO_58 - 1))).
-define(LOW(Bits), (Bits band 63)).
-define(FLOAT(Word), ((?SMALL(Word) bsr 5) * (1 / (1 bsl 53)))).

%% A tuple that is not empty, and can't be a range or weights: see xorshift_collection.
-define(IS_UNTAGGED(Tuple), element(1, Tuple) =/= integer, element(1, Tuple) =/= weighted).

%% Whether [A|B] is a position of xorshift116, which then needs no check by the native code.
-define(IS_POSITION(A, B), is_integer(A), is_integer(B), A bor B > 0, A bor B < ?TWO_58).

%% Where `rand' keeps a process's state.
-define(SLOT, rand_seed).
