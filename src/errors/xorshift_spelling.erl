%% The text of an error, with the terms in it spelled as the reader's language does.
%%
%% A text is written with tuples in Erlang's syntax, such as {gamma, Shape, Scale}, and with any other
%% atom between backticks. For Elixir that becomes {:gamma, shape, scale}.
-module(xorshift_spelling).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([spell/2]).

-spec spell(unicode:chardata(), erlang | elixir) -> unicode:chardata().
spell(Text, erlang) ->
    replace(Text, "`(\\w+)`", "\\1");
spell(Text, elixir) ->
    Binary = unicode:characters_to_binary(Text),
    Tuples = matches(Binary, "\\{[^{}]*\\}"),
    WithAtoms = lists:foldl(
        fun(Tuple, Done) -> binary:replace(Done, Tuple, replace(Tuple, "\\b[a-z]\\w*", ":&"), [global]) end,
        replace(Binary, "`(\\w+)`", ":\\1"),
        Tuples
    ),
    %% The rest of the text may name a tuple's variables too.
    lists:foldl(
        fun(Name, Done) -> replace(Done, ["\\b", Name, "\\b"], snake_case(Name)) end,
        WithAtoms,
        matches(Tuples, "\\b[A-Z]\\w*")
    ).

-spec snake_case(binary()) -> unicode:chardata().
snake_case(Name) -> string:lowercase(replace(Name, "\\B[A-Z]", "_&")).

-spec matches(unicode:chardata(), string()) -> [binary()].
matches(Text, Pattern) ->
    case re:run(Text, Pattern, [global, unicode, {capture, first, binary}]) of
        {match, Found} -> lists:usort(lists:append(Found));
        nomatch -> []
    end.

-spec replace(unicode:chardata(), iodata(), iodata()) -> binary().
replace(Text, Pattern, Replacement) -> re:replace(Text, Pattern, Replacement, [global, unicode, {return, binary}]).
