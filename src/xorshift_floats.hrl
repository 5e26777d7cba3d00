%% Whether this VM's products are those of every other machine. On 32-bit x86 it rounds them twice,
%% and so there the native code makes every float that needs rounding.
%% The build step, which knows the target, defines X87 in this file.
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
