%% Recognises tuples that the caller can't have meant as collections of their elements:
%% distributions, values for each draw, and OTP's own containers. Picking from one would silently return
%% a part of its representation.
-module(xorshift_lookalike).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([refuse/1]).

-define(IS_PARAMETER(Term), (is_number(Term) orelse is_list(Term) orelse is_tuple(Term) orelse is_map(Term))).

%% Raises a fault (see xorshift_error) for such a tuple.
-spec refuse(tuple()) -> ok.
refuse({set, Size, _, _, _, _, _, Empty, Segments} = Set) when is_integer(Size), is_tuple(Empty), is_tuple(Segments) ->
    container(sets, Set);
refuse({dict, Size, _, _, _, _, _, Empty, Segments} = Dict) when is_integer(Size), is_tuple(Empty), is_tuple(Segments) ->
    container(dict, Dict);
refuse(Tuple) when element(1, Tuple) =:= array ->
    case is_array(Tuple) of
        true -> container(array, Tuple);
        false -> ok
    end;
%% A gb_sets or gb_trees has no tag. It is recognised as a pair of a size and a binary tree with
%% exactly that many nodes.
refuse({Size, Root} = Tree) when is_integer(Size), Size > 0, tuple_size(Root) =:= 3 orelse tuple_size(Root) =:= 4 ->
    case subtract_nodes([Root], tuple_size(Root), Size) of
        0 when tuple_size(Root) =:= 3 -> container(gb_sets, Tree);
        0 -> container(gb_trees, Tree);
        _ -> ok
    end;
refuse(Each) when ?IS_EACH(Each) ->
    xorshift_error:expected("a collection, since only list and binary take a value for each draw", Each);
refuse({packed, _, _} = Packed) when ?HAS_TYPE(Packed) ->
    xorshift_error:expected("{packed, Type, Binary}, in that order and with a whole binary", Packed);
%% A tuple such as {normal, hard, easy} is accepted as a collection, because its second element can't be the
%% parameter of a distribution.
refuse(Tuple) when is_atom(element(1, Tuple)), ?IS_PARAMETER(element(2, Tuple)) ->
    case xorshift_nif:is_distribution(Tuple) of
        true -> distribution(Tuple);
        false -> ok
    end;
%% An Elixir stream may be a function of two arguments, so this tuple is a distribution too.
refuse({choice, Stream} = Dist) when is_function(Stream, 2) ->
    distribution(Dist);
refuse(_) ->
    ok.

%% array:is_array/1 is true of some plain tuples, such as {array, 1, 2, 3, 4}. In a real array of five fields,
%% the last field is a tree. If the tree is empty, the field is its capacity instead, which is a power of ten.
-spec is_array(tuple()) -> boolean().
is_array({array, _, _, _, Last} = Tuple) when not is_tuple(Last) ->
    lists:member(Last, [trunc(math:pow(10, Power)) || Power <- lists:seq(1, 18)]) andalso apply(array, is_array, [Tuple]);
is_array(Tuple) ->
    apply(array, is_array, [Tuple]).

%% Subtracts the number of nodes in these binary trees from Left. The result is negative if they
%% have more nodes than that, or are not trees.
-spec subtract_nodes(list(), 3 | 4, integer()) -> integer().
subtract_nodes([], _, Left) ->
    Left;
subtract_nodes([nil | Trees], Arity, Left) ->
    subtract_nodes(Trees, Arity, Left);
subtract_nodes([Node | Trees], Arity, Left) when tuple_size(Node) =:= Arity, Left > 0 ->
    subtract_nodes([element(Arity - 1, Node), element(Arity, Node) | Trees], Arity, Left - 1);
subtract_nodes(_, _, _) ->
    -1.

-spec container(module(), tuple()) -> no_return().
container(Module, Got) ->
    Name = atom_to_list(Module),
    xorshift_error:expected(["a collection, but this is a container of the module `", Name, "`: call its to_list/1 first"], Got).

-spec distribution(tuple()) -> no_return().
distribution(Range) when element(1, Range) =:= integer ->
    xorshift_error:expected("a range {integer, Lo, Hi}, but a bound or the step is no integer, or is missing", Range);
distribution(Weights) when element(1, Weights) =:= weighted ->
    xorshift_error:expected("{weighted, Pairs}; zip values and weights into {Value, Weight} pairs", Weights);
distribution(Dist) ->
    xorshift_error:expected(
        "a collection, but this is a distribution: use draw or list for its values, "
        "a range {integer, Lo, Hi} to take distinct integers, or a list if these are the items",
        Dist
    ).
