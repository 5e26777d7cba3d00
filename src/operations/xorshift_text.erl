%% Writes and reads the text form of a state, which is one line of ASCII. docs/streams.md has the format,
%% which every later release reads. Errors are raised as faults (see xorshift_error).
-module(xorshift_text).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([encode/1, decode/1, is_text/1, refuse_number/1]).

%% Longer input is refused unread. This is far more than a valid text needs, even with white space
%% around it.
-define(MOST_BYTES, 65536).
%% White space, which here includes the no-break space and the byte order mark.
-define(IS_SPACE(C), C =:= $\s; C >= $\t, C =< $\r; C =:= 16#a0; C =:= 16#feff).

-dialyzer(no_improper_lists).

-spec encode(reference() | rand:state()) -> binary().
encode(Source) ->
    {Algorithm, _} = Position = ?NIF(position(Source)),
    {_, Words} = xorshift_nif:export(Position),
    Body = <<"xs1-", (atom_to_binary(Algorithm))/binary, "-", (hex(pack(Words)))/binary>>,
    <<Body/binary, "-", (checksum(Body))/binary>>.

-spec pack(term()) -> binary().
pack({Front, Back}) -> <<(pack(Front ++ lists:reverse(Back)))/binary, (length(Back))>>;
pack([First | Second]) when is_integer(Second) -> pack([First, Second]);
pack(Words) -> <<<<Word:64>> || Word <- Words>>.

%% The algorithm and its words, as in an exported seed.
-spec decode(term()) -> {xorshift:algorithm(), term()}.
decode(Text) ->
    case binary:split(normalised(Text), <<"-">>, [global]) of
        [<<"xs1">>, Name, Digits, Sum] ->
            Algorithm = algorithm(Name, Text),
            Length = byte_size(hex(pack(element(2, xorshift_nif:export(any_position(Algorithm)))))),
            check_digits(<<Digits/binary, Sum/binary>>, Length + 8, Text),
            Sum =:= checksum(<<"xs1-", Name/binary, "-", Digits/binary>>) orelse
                refuse("its checksum does not match, so a character is mistyped", Text),
            {Algorithm, unpack(Algorithm, binary:decode_hex(Digits), Text)};
        [<<"xs1">>, _, _, _, _ | _] ->
            refuse("it has too many parts, or something follows it", Text);
        [<<"xs1">> | _] ->
            refuse("it is cut short, or has lost a hyphen", Text);
        [<<"xs", Version>>, _ | _] when Version >= $2, Version =< $9 ->
            refuse(["it is of version ", Version, ", and this release reads version 1"], Text);
        [<<>>] when is_binary(Text); Text =:= [] ->
            refuse("it is empty, or too long to be one", Text);
        _ ->
            refuse_number(Text),
            refuse(
                "it does not start with xs1-; to use a binary as a seed, give an algorithm too, "
                "such as `default`",
                Text
            )
    end.

%% Whether a term starts with the prefix of an exported text, of any version of the format.
-spec is_text(term()) -> boolean().
is_text(Term) ->
    case normalised(Term) of
        <<"xs", Version, "-", _/binary>> -> Version >= $1 andalso Version =< $9;
        _ -> false
    end.

%% Raises for an integer that is written as text, as in an environment variable. The usual error would advise
%% using the text as a binary seed, and that gives a different stream than the integer does.
-spec refuse_number(term()) -> ok.
refuse_number(Term) ->
    case re:run(normalised(Term), "^[-+]?[0-9][0-9_]*$") of
        nomatch ->
            ok;
        {match, _} ->
            xorshift_error:expected(
                "an integer seed, but this is text: parse it first, with binary_to_integer/1, "
                "list_to_integer/1 or Elixir's String.to_integer/1",
                Term
            )
    end.

-spec any_position(xorshift:algorithm()) -> {xorshift:algorithm(), term()}.
any_position(Algorithm) -> {Algorithm, xorshift_nif:seed(Algorithm, 0)}.

-spec unpack(xorshift:algorithm(), binary(), term()) -> term().
unpack(exs1024s, <<Packed:128/binary, Split>>, Text) ->
    Split < 16 orelse refuse("its state is damaged", Text),
    {Front, Back} = lists:split(16 - Split, [Word || <<Word:64>> <= Packed]),
    {Front, lists:reverse(Back)};
unpack(Algorithm, Packed, _) ->
    case {xorshift_algorithms:lookup(Algorithm), [Word || <<Word:64>> <= Packed]} of
        {otp, [First, Second]} -> [First | Second];
        {_, Words} -> Words
    end.

-spec algorithm(binary(), term()) -> xorshift:algorithm().
algorithm(Name, Text) ->
    case [Known || Known <- xorshift_algorithms:names(), atom_to_binary(Known) =:= Name] of
        [Algorithm] -> Algorithm;
        [] -> refuse("it names no algorithm of this release", Text)
    end.

-spec check_digits(binary(), pos_integer(), term()) -> ok.
check_digits(Digits, Length, Text) ->
    case [C || <<C>> <= Digits, C < $0 orelse C > $f orelse (C > $9 andalso C < $a)] of
        [_ | _] -> refuse("it has a character that is no hexadecimal digit", Text);
        [] when byte_size(Digits) < Length -> refuse("it is cut short", Text);
        [] when byte_size(Digits) > Length -> refuse("it has too many digits", Text);
        [] -> ok
    end.

%% The text in lower case and UTF-8, without leading and trailing white space.
-spec normalised(term()) -> binary().
normalised(Text) ->
    IsSpace = fun(C) when ?IS_SPACE(C) -> true; (_) -> false end,
    Trimmed = lists:foldl(
        fun(_, Part) -> lists:reverse(lists:dropwhile(IsSpace, Part)) end,
        characters(Text),
        [front, back]
    ),
    <<<<(if C >= $A, C =< $Z -> C + 32; true -> C end)/utf8>> || C <- Trimmed>>.

%% The characters of a binary or a string. Any other term, or one that is too long, gives [].
-spec characters(term()) -> string().
characters(Text) when is_binary(Text), byte_size(Text) =< ?MOST_BYTES ->
    {Marked, _} = unicode:bom_to_encoding(Text),
    case unicode:characters_to_list(Text, Marked) of
        Characters when Marked =/= latin1, is_list(Characters) -> Characters;
        _ -> utf8_or_bytes(Text)
    end;
characters(Text) when length(Text) =< ?MOST_BYTES ->
    case io_lib:char_list(Text) of
        true -> Text;
        false -> []
    end;
characters(_) ->
    [].

-spec utf8_or_bytes(binary()) -> string().
utf8_or_bytes(Text) ->
    case unicode:characters_to_list(Text) of
        Characters when is_list(Characters) -> Characters;
        _ -> binary_to_list(Text)
    end.

-spec checksum(binary()) -> binary().
checksum(Body) -> hex(<<(erlang:crc32(Body)):32>>).

-spec hex(binary()) -> binary().
hex(Bytes) -> <<<<(C bor 32)>> || <<C>> <= binary:encode_hex(Bytes)>>.

-spec refuse(iodata(), term()) -> no_return().
refuse(Cause, Text) ->
    erlang:error({xorshift, badarg, ["expected a text from export_text, but ", Cause], [Text]}).
