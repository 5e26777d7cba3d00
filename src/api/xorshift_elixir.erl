%% What the Elixir modules need beyond xorshift and xorshift_generator. It is the only private Erlang
%% module that they call, which test/layers_test.exs checks.
-module(xorshift_elixir).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([set/1, indexed/2, prepare/1, positions/2, entrants/4, is_immutable/1, abridged/2]).
-export([prepare_replay/0, start_case/2, stop_case/1, check_case/1, failure_note/2, pause/0, resume/0]).
-export([note_draw/0, seed_process/2, reseed/2, is_server_name/1]).

%% A collection of the keys of a map, as a `MapSet' has them.
-spec set(map()) -> map().
set(Map) -> xorshift_collection:wrap({map, Map, keys}).

%% A collection of Size items, which At computes from their positions.
-spec indexed(non_neg_integer(), fun((non_neg_integer()) -> term())) -> map().
indexed(Size, At) -> xorshift_collection:wrap({indexed, Size, At}).

%% For a stream: checks a distribution, and does the set-up that each draw would repeat.
-spec prepare(term()) -> term().
prepare(Dist) -> ?CHECKED([Dist], xorshift_draw:prepare(Dist)).

%% For a reservoir: the number of items, and a function that gives the items at up to Most positions.
-spec positions(term(), non_neg_integer()) -> {non_neg_integer(), fun(([non_neg_integer()]) -> list())}.
positions(Items, Most) ->
    ?CHECKED([Items, Most], begin
        Collection = xorshift_collection:classify(Items),
        Count = xorshift_collection:count(Collection),
        xorshift_collection:check_memory(min(Most, Count), Collection),
        {Count, fun(Positions) -> ?CHECKED([Items], xorshift_collection:items(Positions, Collection)) end}
    end).

%% For a reservoir of Count: draws the places of Items items from the index First on, and returns
%% {Index, Place} for those that enter. No other process has the generator, so it is never busy.
-spec entrants(xorshift_generator:t(), pos_integer(), pos_integer(), pos_integer()) -> [{pos_integer(), non_neg_integer()}].
entrants(#{resource := Resource} = G, Count, First, Items) ->
    ?CHECKED([G, Count, First, Items], xorshift_nif:reservoir(Resource, Count, First, Items)).

%% Whether a draw from this state is sure to have no effect. A state from `as_rand' moves its handle,
%% and another algorithm's handler may keep its position anywhere.
-spec is_immutable(rand:state()) -> boolean().
is_immutable({#{type := Type}, _}) -> xorshift_algorithms:lookup(Type) =/= unknown.

%% Prints a term for an error message, shortened if it is large.
-spec abridged(term(), fun((term()) -> unicode:chardata())) -> unicode:chardata().
abridged(Term, Print) -> xorshift_print:abridged(Term, Print).

%%% For ExUnit. The modules that these functions call describe them.

-spec prepare_replay() -> ok.
prepare_replay() -> xorshift_case:prepare().

-spec start_case(xorshift_generator:t(), xorshift_case:options()) -> xorshift_case:t().
start_case(From, Options) -> xorshift_case:start(From, Options).

-spec stop_case(xorshift_case:t()) -> xorshift_case:outcome().
stop_case(Case) -> xorshift_case:stop(Case).

-spec check_case(xorshift_case:outcome()) -> ok.
check_case(Outcome) -> xorshift_case:check(Outcome).

-spec failure_note(xorshift_case:outcome(), xorshift_failure_note:wording()) -> [unicode:chardata()].
failure_note(Outcome, Wording) -> xorshift_failure_note:lines(Outcome, Wording).

-spec pause() -> ok.
pause() -> xorshift_replay:pause().

-spec resume() -> ok.
resume() -> xorshift_replay:resume().

-spec note_draw() -> ok.
note_draw() -> xorshift_replay_client:note_draw().

-spec seed_process(term(), xorshift_generator:t()) -> ok.
seed_process(Process, Generator) -> ?CHECKED([Process, Generator], xorshift_old_servers:seed(Process, Generator)).

-spec reseed([term()], xorshift_generator:t()) -> [pid()].
reseed(Names, Generator) -> ?CHECKED([Names, Generator], xorshift_old_servers:reseed(Names, Generator)).

-spec is_server_name(term()) -> boolean().
is_server_name(Term) -> xorshift_old_servers:is_name(Term).
