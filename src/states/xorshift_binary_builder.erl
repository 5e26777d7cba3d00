%% Builds a large binary from many parts, in about twice the memory of the result.
%%
%% The two usual ways can take far more, and the VM aborts when it runs out. A list of tiny parts takes
%% several words for each. A binary that is appended to is reallocated again and again, and the VM
%% keeps the blocks that it has outgrown. So parts are appended to a small piece, and full pieces are
%% kept in a list.
-module(xorshift_binary_builder).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([new/0, add/2, join/1]).
-export_type([t/0]).

-define(PIECE_BYTES, 16384).

%% The piece that is being filled, and then the full ones, the latest first.
-type t() :: [binary(), ...].

-spec new() -> t().
new() -> [<<>>].

-spec add(binary(), t()) -> t().
add(Part, [Open | Full]) when byte_size(Open) + byte_size(Part) < ?PIECE_BYTES ->
    [<<Open/binary, Part/binary>> | Full];
add(Part, [Open | Full]) ->
    %% This copy has none of the spare capacity that appending leaves.
    [<<>>, iolist_to_binary([Open, Part]) | Full].

-spec join(t()) -> binary().
join(Pieces) -> iolist_to_binary(lists:reverse(Pieces)).
