%% The algorithms that the native code has. They must match the table in native/core/src/generator.rs.
-module(xorshift_algorithms).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([names/0, lookup/1]).

%% Handlers are literals, so they take no space on a process's heap. They hold external funs only, which
%% outlive code loading and work on other nodes. The key `xorshift' shows that the AlgState has the layout of
%% xorshift_plugin, and gives the width of its words.
-define(HANDLER(Type, Bits, WeakBits, Next, Uniform), #{
    type => Type,
    bits => Bits,
    weak_low_bits => WeakBits,
    next => fun xorshift_plugin:Next/1,
    uniform => fun xorshift_plugin:Uniform/1,
    uniform_n => fun xorshift_plugin:Uniform/2,
    jump => fun xorshift_plugin:jump/1,
    bytes => fun xorshift_plugin:bytes/2,
    xorshift => Bits
}).
-define(PLUGIN_58(Type, WeakBits), Type => ?HANDLER(Type, 58, WeakBits, next58, uniform58)).
-define(PLUGIN_64(Type, WeakBits), Type => ?HANDLER(Type, 64, WeakBits, next64, uniform64)).

-spec table() -> #{atom() => map() | otp}.
table() ->
    #{
        ?PLUGIN_58(xorshift116starstar, 0),
        ?PLUGIN_58(xorshift116plus, 1),
        ?PLUGIN_64(xorshift128plus, 1),
        ?PLUGIN_64(xorshift1024plus, 1),
        exsss => otp,
        exsp => otp,
        exs1024s => otp
    }.

-spec names() -> [atom()].
names() -> lists:sort(maps:keys(table())).

%% The handler of one of our plug-ins, or `otp' for an algorithm whose states are OTP's own.
-spec lookup(term()) -> map() | otp | unknown.
lookup(Name) ->
    case table() of
        #{Name := Found} -> Found;
        #{} -> unknown
    end.
