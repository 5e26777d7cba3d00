%% How a long binary that may start in mid-byte is passed to the native code.
%%
%% The VM copies such a binary, without yielding, before a NIF can even learn its size. Only a part of
%% another binary can start in mid-byte. So a long part gets a tag, and native/nif/src/vm/slice.rs moves the
%% call to a dirty scheduler before it reads that binary.
-module(xorshift_slice).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([tag/1, untag/1]).

%% Tags a long binary that is a part of a larger one. Any other term stays as it is.
-spec tag(Term) -> Term | {slice, Term}.
tag(Binary) when ?IS_LONG_BINARY(Binary) ->
    case binary:referenced_byte_size(Binary) > byte_size(Binary) of
        true -> {slice, Binary};
        false -> Binary
    end;
tag(Other) ->
    Other.

-spec untag(binary() | {slice, binary()}) -> binary().
untag({slice, Binary}) -> Binary;
untag(Binary) -> Binary.
