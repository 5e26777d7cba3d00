%% The keys of derived streams. docs/streams.md has the encoding, which must never change. Errors are raised
%% as faults (see xorshift_error).
-module(xorshift_key).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([derive/2]).

-define(MOST_LEVELS, 32).
-define(MOST_BYTES, 65536).

-spec derive(Source, term()) -> Source when Source :: reference() | rand:state() | xorshift:exported().
derive(Source, Key) when is_binary(Key) -> ?NIF(derive(Source, xorshift_slice:tag(Key)));
derive(Source, Key) when is_integer(Key) -> ?NIF(derive(Source, Key));
derive(Source, Key) -> ?NIF(derive(Source, {encode(Key, ?MOST_LEVELS, <<>>)})).

%% Appends the encoding of a key to Out. The second argument is how many more levels of tuples and
%% lists are allowed.
-spec encode(term(), non_neg_integer(), binary()) -> binary().
encode(Binary, _, Out) when is_binary(Binary) ->
    append(Out, 0, byte_size(Binary), Binary);
encode(Integer, _, Out) when is_integer(Integer) ->
    erlang:external_size(Integer) > 2 * ?MOST_BYTES andalso too_large(),
    Size = byte_size(binary:encode_unsigned(2 * max(Integer, bnot Integer))),
    append(Out, 1, Size, <<Integer:Size/little-unit:8>>);
encode(Atom, _, Out) when is_atom(Atom) ->
    Name = atom_to_binary(Atom),
    append(Out, 2, byte_size(Name), Name);
encode(Nest, 0, _) when is_tuple(Nest); is_list(Nest) ->
    too_large();
encode(Tuple, Levels, Out) when is_tuple(Tuple) ->
    %% append/4 comes first, so that a tuple that is too long is refused before it is copied into a list.
    Start = append(Out, 3, tuple_size(Tuple), <<>>),
    elements(tuple_to_list(Tuple), Levels, Start);
encode(List, Levels, Out) when length(List) >= 0 ->
    elements(List, Levels, append(Out, 4, length(List), <<>>));
encode(Other, _, _) ->
    xorshift_error:expected("a key (a binary, an integer, an atom, or a tuple or list of keys)", Other).

-spec elements(list(), pos_integer(), binary()) -> binary().
elements([Key | Rest], Levels, Out) -> elements(Rest, Levels, encode(Key, Levels - 1, Out));
elements([], _, Out) -> Out.

-spec append(binary(), 0..4, non_neg_integer(), binary()) -> binary().
append(Out, _, Size, _) when byte_size(Out) + 5 + Size > ?MOST_BYTES -> too_large();
append(Out, Kind, Size, Bytes) -> <<Out/binary, Kind, Size:32/little, Bytes/binary>>.

-spec too_large() -> no_return().
too_large() ->
    Text = "a key is limited to 32 levels and 65536 encoded bytes; derive in several steps",
    erlang:error({xorshift, system_limit, Text, []}).
