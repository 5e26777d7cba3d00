%% The alphabets of strings. Errors are raised as faults (see xorshift_error).
-module(xorshift_alphabet).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([for_nif/1]).

-define(DIGITS, "0123456789").
-define(LETTERS, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz").

%% Converts an alphabet to a binary, a range or a list of parts, which native/nif/src/values/alphabet.rs then checks.
-spec for_nif(term()) -> binary() | {slice, binary()} | list() | {integer, integer(), integer(), integer()}.
for_nif(digits) ->
    <<?DIGITS>>;
for_nif(hex) ->
    <<?DIGITS "abcdef">>;
for_nif(letters) ->
    <<?LETTERS>>;
for_nif(alphanumeric) ->
    <<?DIGITS ?LETTERS>>;
for_nif(Text) when is_binary(Text) ->
    xorshift_slice:tag(Text);
for_nif(Items) when is_list(Items); is_tuple(Items); is_map(Items) ->
    case xorshift_collection:classify(Items) of
        {integer, _, _, _} = Range -> Range;
        Collection -> parts(xorshift_collection:to_list(Collection))
    end;
for_nif(Other) ->
    xorshift_error:expected(
        "an alphabet (a UTF-8 binary, a range, a list of code points, charlists, ranges and binaries, "
        "or one of `digits`, `hex`, `letters` and `alphanumeric`)",
        Other
    ).

%% Converts the parts of an alphabet that is a list. A name such as `hex' becomes its code points, and a range
%% becomes {integer, First, Last, Step}.
-spec parts(term()) -> term().
parts([Name | Rest]) when is_atom(Name) -> binary_to_list(for_nif(Name)) ++ parts(Rest);
parts([Symbol | Rest]) when is_binary(Symbol) -> [for_nif(Symbol) | parts(Rest)];
parts([Range | Rest]) when element(1, Range) =:= integer -> [xorshift_collection:classify(Range) | parts(Rest)];
parts([#{'__struct__' := 'Elixir.Range', first := First, last := Last, step := Step} | Rest]) ->
    parts([{integer, First, Last, Step} | Rest]);
parts([Other | Rest]) -> [Other | parts(Rest)];
parts(End) -> End.
