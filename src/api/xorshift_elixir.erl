%% What the Elixir modules need beyond xorshift and xorshift_generator. It is the only private Erlang
%% module that they call, which test/layers_test.exs checks.
-module(xorshift_elixir).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([set/1, indexed/2, prepare/1, positions/2, entrants/4, is_immutable/1, abridged/2]).
-export([prepare_replay/0, start_case/2, stop_case/1, check_case/1, failure_note/2, pause/0, resume/0]).
-export([note_draw/0, seed_process/2, reseed/2, is_server_name/1]).

%% Makes a collection of the keys of a map. A `MapSet' keeps its elements in that form.
-spec set(map()) -> map().
set(Map) -> xorshift_collection:wrap({map, Map, keys}).

%% A collection of Size items, which At computes from their positions.
-spec indexed(non_neg_integer(), fun((non_neg_integer()) -> term())) -> map().
indexed(Size, At) -> xorshift_collection:wrap({indexed, Size, At}).

%% Checks the distribution of a lazy stream, and does once the set-up that each of its draws would otherwise repeat.
-spec prepare(term()) -> term().
prepare(Dist) -> ?CHECKED([Dist], xorshift_draw:prepare(Dist)).

%% Returns the number of items in a collection, and a function that fetches the items at a list of positions.
%% It first checks that there is memory for Most of them. Xorshift.Reservoir uses this.
-spec positions(term(), non_neg_integer()) -> {non_neg_integer(), fun(([non_neg_integer()]) -> list())}.
positions(Items, Most) ->
    ?CHECKED([Items, Most], begin
        Collection = xorshift_collection:classify(Items),
        Count = xorshift_collection:count(Collection),
        xorshift_collection:check_memory(min(Most, Count), Collection),
        {Count, fun(Positions) -> ?CHECKED([Items], xorshift_collection:items(Positions, Collection)) end}
    end).

%% Decides which items enter a reservoir sample of size Count. It draws a place in the sample for each of the
%% next Items items, whose indexes start at First, and returns {Index, Place} for those that enter. No other
%% process has the generator, so this call never has to wait for it.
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

%%% The rest is for Xorshift.ExUnit. Each function is described in the module that it calls.

-spec prepare_replay() -> ok.
prepare_replay() -> xorshift_test_replay:prepare().

-spec start_case(xorshift_generator:t(), xorshift_test_replay:options()) -> xorshift_test_replay:t().
start_case(From, Options) -> xorshift_test_replay:start(From, Options).

-spec stop_case(xorshift_test_replay:t()) -> xorshift_test_replay:outcome().
stop_case(Case) -> xorshift_test_replay:stop(Case).

-spec check_case(xorshift_test_replay:outcome()) -> ok.
check_case(Outcome) -> xorshift_test_replay:check(Outcome).

-spec failure_note(xorshift_test_replay:outcome(), xorshift_failure_note:wording()) -> [unicode:chardata()].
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
