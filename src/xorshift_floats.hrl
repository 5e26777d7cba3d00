%% ?ROUNDS_ONCE says whether this VM multiplies floats with the same result as every other machine. On 32-bit
%% x86 the x87 unit rounds a product twice, and so may give another result. There ?FLOAT_DRAW evaluates Native
%% instead of InErlang, if the native code can draw from the state. The build step, which knows the target,
%% defines X87 in the file that is included here.
-include_lib("xorshift/priv/xorshift_nif.hrl").

-ifdef(X87).
-define(ROUNDS_ONCE, false).
-define(FLOAT_DRAW(State, Native, InErlang),
    case is_tuple(State) andalso xorshift_state:is_native(State) of
        true -> Native;
        false -> InErlang
    end
).
-compile(nowarn_nomatch).
-else.
-define(ROUNDS_ONCE, true).
-define(FLOAT_DRAW(State, Native, InErlang), InErlang).
-endif.
