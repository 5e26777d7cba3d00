%% Gives each `shuffle' group of a Common Test suite a seed that follows from the run's.
%% A group that has a seed of its own keeps it.
-module(xorshift_cth_shuffle).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([with_seeds/2]).

%% Takes what a suite's groups/0 or all/0 returns. Both may give a group's properties, at any depth.
-spec with_seeds(module(), term()) -> term().
with_seeds(Suite, Items) when length(Items) >= 0 ->
    [with_seeds(Suite, Item) || Item <- Items];
with_seeds(Suite, {group, Name, Properties}) when is_atom(Name) ->
    {group, Name, properties(Suite, Name, Properties)};
with_seeds(Suite, {group, Name, Properties, Subgroups}) ->
    {group, Name, properties(Suite, Name, Properties), with_seeds(Suite, Subgroups)};
with_seeds(Suite, {Name, Properties, Items}) when is_atom(Name), is_list(Items), Name =/= testcase ->
    {Name, properties(Suite, Name, Properties), with_seeds(Suite, Items)};
%% This is either a subgroup with its properties, or a group with its items.
with_seeds(Suite, {Name, List}) when is_atom(Name), is_list(List) ->
    {Name, with_seeds(Suite, properties(Suite, Name, List))};
with_seeds(_, Other) ->
    Other.

-spec properties(module(), atom(), term()) -> term().
properties(Suite, Name, Properties) when length(Properties) >= 0 ->
    [if Property =:= shuffle -> {shuffle, seed(Suite, Name)}; true -> Property end || Property <- Properties];
properties(_, _, Other) ->
    Other.

-spec seed(module(), atom()) -> tuple().
seed(Suite, Name) ->
    list_to_tuple(xorshift_generator:list(xorshift_test:generator({shuffle, Suite, Name}), {uniform, 1 bsl 32}, 3)).
