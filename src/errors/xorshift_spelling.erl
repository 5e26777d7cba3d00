%% Rewrites the terms in an error message into the syntax of the reader's language, Erlang or Elixir.
%%
%% A text is written with tuples in Erlang's syntax, such as {gamma, Shape, Scale}, and with any other
%% atom between backticks. For Elixir that becomes {:gamma, shape, scale}.
-module(xorshift_spelling).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([spell/2, as_given/2]).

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

%% Restores a term to the form in which the caller wrote it, so that an error can show that. Before any check,
%% the Elixir modules have converted ranges and sets, and xorshift_slice may have tagged a long binary.
-spec as_given(term(), erlang | elixir) -> term().
as_given({slice, Binary}, _) when ?IS_LONG_BINARY(Binary) ->
    Binary;
as_given({Tag, Type, {slice, Binary}}, _) when Tag =:= each; Tag =:= packed; Tag =:= weighted ->
    {Tag, Type, Binary};
as_given({integer, Lo, Hi}, elixir) when is_integer(Lo), is_integer(Hi) ->
    as_given({integer, Lo, Hi, 1}, elixir);
as_given({integer, First, Last, Step}, elixir) when is_integer(First), is_integer(Last), is_integer(Step) ->
    #{'__struct__' => 'Elixir.Range', first => First, last => Last, step => Step};
as_given(#{'__struct__' := xorshift_collection, kind := {map, Map, keys}}, elixir) ->
    #{'__struct__' => 'Elixir.MapSet', map => Map};
as_given({Name, Items}, elixir) when Name =:= choice; Name =:= weighted ->
    {Name, as_given(Items, elixir)};
as_given(Term, _) ->
    Term.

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
