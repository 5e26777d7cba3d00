%% Gives each `shuffle' group of a Common Test suite a seed that follows from the run's.
%% A group that has a seed of its own keeps it.
-module(xorshift_cth_shuffle).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([seeded/2]).

%% Takes what a suite's groups/0 or all/0 returns. Both may give a group's properties, at any depth.
-spec seeded(module(), term()) -> term().
seeded(Suite, Items) when length(Items) >= 0 ->
    [seeded(Suite, Item) || Item <- Items];
seeded(Suite, {group, Name, Properties}) when is_atom(Name) ->
    {group, Name, properties(Suite, Name, Properties)};
seeded(Suite, {group, Name, Properties, Subgroups}) ->
    {group, Name, properties(Suite, Name, Properties), seeded(Suite, Subgroups)};
seeded(Suite, {Name, Properties, Items}) when is_atom(Name), is_list(Items), Name =/= testcase ->
    {Name, properties(Suite, Name, Properties), seeded(Suite, Items)};
%% This is either a subgroup with its properties, or a group with its items.
seeded(Suite, {Name, List}) when is_atom(Name), is_list(List) ->
    {Name, seeded(Suite, properties(Suite, Name, List))};
seeded(_, Other) ->
    Other.

-spec properties(module(), atom(), term()) -> term().
properties(Suite, Name, Properties) when length(Properties) >= 0 ->
    [if Property =:= shuffle -> {shuffle, seed(Suite, Name)}; true -> Property end || Property <- Properties];
properties(_, _, Other) ->
    Other.

-spec seed(module(), atom()) -> tuple().
seed(Suite, Name) ->
    list_to_tuple(xorshift_generator:list(xorshift_test:generator({shuffle, Suite, Name}), {uniform, 1 bsl 32}, 3)).
