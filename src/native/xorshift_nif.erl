%% The functions of native/nif.
%%
%% On bad input each raises an xorshift_error:fault(), and on a busy handle it raises {xorshift,
%% busy, _, _}, which the macro ?NIF catches in order to wait.
-module(xorshift_nif).
-if(?OTP_RELEASE >= 27).
-moduledoc(false).
-endif.

-export([seed/1, seed/2, position/1, open/1, export/1, refill/1]).
-export([next/1, uniform/1, uniform/2, uniform_big/2, uniform_real/1, normal/1, integer/3]).
-export([draw/2, list/3, binary/4, bytes/2, string/3]).
-export([prepare/1, factor/1, is_distribution/1, catalog/0, vector_path/0]).
-export([jump/1, advance/2, substream/2, derive/2]).
-export([shuffle/2, rand_shuffle/2, take/3, reservoir/4, weighted/1]).
-export([check_memory/2, range_size/1, atom_of_rank/2, narrow/2]).
-export([wait/4, retry/3]).
-export([enabled/3, trace/5, take_events/0]).
-export([join/1, claim/1, leave/2, room/2, seed_dirty/2, derive_dirty/2]).

-on_load(load/0).

%% The version of the interface between this module and the library. It must equal INTERFACE in
%% native/nif/src/load.rs.
-ifndef(INTERFACE).
-define(INTERFACE, 6).
-endif.

-define(NATIVE, erlang:nif_error(xorshift_library:fault())).

%% A handle's resource, a state or an exported seed. A draw returns a bare value for a resource,
%% and {Value, Source} for the others. native/nif/src/source/mod.rs has two more kinds: `none' and a tape.
-type source() :: reference() | tuple() | none.
-type alg_state() :: term().

-spec load() -> ok | {error, term()}.
load() -> xorshift_library:load(fun(Path) -> erlang:load_nif(Path, ?INTERFACE) end).

-spec seed(term()) -> alg_state().
seed(_Algorithm) -> ?NATIVE.

-spec seed(term(), term()) -> alg_state().
seed(_Algorithm, _Seed) -> ?NATIVE.

-spec position(source()) -> {xorshift:algorithm(), alg_state()}.
position(_Source) -> ?NATIVE.

-spec open(source()) -> {xorshift:algorithm(), reference()}.
open(_Source) -> ?NATIVE.

-spec export(source()) -> xorshift:exported().
export(_Source) -> ?NATIVE.

-spec refill(alg_state()) -> alg_state().
refill(_AlgState) -> ?NATIVE.

-spec next(reference()) -> non_neg_integer().
next(_Resource) -> ?NATIVE.

-spec uniform(reference()) -> float().
uniform(_Resource) -> ?NATIVE.

-spec uniform(reference(), term()) -> pos_integer().
uniform(_Resource, _N) -> ?NATIVE.

-spec uniform_big(source(), binary()) -> term().
uniform_big(_Source, _LittleEndian) -> ?NATIVE.

-spec uniform_real(reference()) -> float().
uniform_real(_Resource) -> ?NATIVE.

-spec normal(reference()) -> float().
normal(_Resource) -> ?NATIVE.

-spec integer(reference(), term(), term()) -> integer().
integer(_Resource, _Lo, _Hi) -> ?NATIVE.

-spec draw(source(), term()) -> term().
draw(_Source, _Dist) -> ?NATIVE.

-spec list(source(), term(), term()) -> term().
list(_Source, _Dist, _Count) -> ?NATIVE.

-spec binary(source(), term(), term(), term()) -> term().
binary(_Source, _Dist, _Count, _Type) -> ?NATIVE.

-spec bytes(source(), term()) -> term().
bytes(_Source, _Count) -> ?NATIVE.

-spec string(source(), term(), term()) -> term().
string(_Source, _Alphabet, _Length) -> ?NATIVE.

-spec prepare(term()) -> term().
prepare(_Dist) -> ?NATIVE.

-spec factor(term()) -> xorshift:factor().
factor(_Rows) -> ?NATIVE.

-spec is_distribution(term()) -> boolean().
is_distribution(_Term) -> ?NATIVE.

-spec catalog() -> [{atom(), [binary()]}].
catalog() -> ?NATIVE.

-spec vector_path() -> avx512 | avx2 | portable | scalar.
vector_path() -> ?NATIVE.

-spec jump(source()) -> source().
jump(_Source) -> ?NATIVE.

-spec advance(source(), term()) -> source().
advance(_Source, _Steps) -> ?NATIVE.

-spec substream(source(), term()) -> source().
substream(_Source, _Index) -> ?NATIVE.

-spec derive(source(), term()) -> source().
derive(_Source, _Key) -> ?NATIVE.

-spec shuffle(source(), term()) -> term().
shuffle(_Source, _List) -> ?NATIVE.

-spec rand_shuffle(source(), term()) -> term().
rand_shuffle(_Source, _List) -> ?NATIVE.

-spec take(source(), term(), term()) -> term().
take(_Source, _From, _Count) -> ?NATIVE.

-spec reservoir(reference(), term(), term(), term()) -> [{non_neg_integer(), non_neg_integer()}].
reservoir(_Resource, _Count, _First, _Items) -> ?NATIVE.

-spec weighted(term()) -> xorshift:weighted().
weighted(_Pairs) -> ?NATIVE.

-spec check_memory(term(), term()) -> ok.
check_memory(_Count, _Words) -> ?NATIVE.

-spec range_size(term()) -> pos_integer().
range_size(_Range) -> ?NATIVE.

-spec atom_of_rank(term(), term()) -> atom() | [].
atom_of_rank(_Rank, _Keys) -> ?NATIVE.

-spec narrow(term(), term()) -> {non_neg_integer(), nonempty_list()} | none.
narrow(_Rank, _Keys) -> ?NATIVE.

-spec wait(reference(), non_neg_integer(), boolean(), reference()) -> retry | sleep | {behind, pos_integer()}.
wait(_Resource, _Ticket, _IsLong, _Message) -> ?NATIVE.

-spec retry(non_neg_integer(), atom(), list()) -> term().
retry(_Ticket, _Function, _Args) -> ?NATIVE.

-spec enabled(atom(), pid() | {atom(), pid()}, term()) -> trace | discard | remove.
enabled(_Tag, _State, _Tracee) -> ?NATIVE.

-spec trace(atom(), pid() | {atom(), pid()}, term(), term(), map()) -> traced.
trace(_Tag, _State, _Tracee, _About, _Options) -> ?NATIVE.

-spec take_events() -> [{Tag :: atom(), Tracee :: pid(), Detail :: term()}].
take_events() -> ?NATIVE.

%% During a hot upgrade, a process may still be waiting for a handle in an earlier release's code, which calls
%% these three functions. Their constant results make that code poll until it gets the handle.
-spec join(reference()) -> none.
join(_Resource) -> none.

-spec claim(reference()) -> true.
claim(_Resource) -> true.

-spec leave(reference(), pid()) -> ok.
leave(_Resource, _Place) -> ok.

%% During a hot upgrade, an earlier release's modules may still call the following functions by these names.
-spec room(term(), term()) -> ok.
room(Count, Words) -> check_memory(Count, Words).

-spec seed_dirty(term(), term()) -> alg_state().
seed_dirty(Algorithm, Seed) -> seed(Algorithm, xorshift_slice:tag(Seed)).

-spec derive_dirty(source(), term()) -> source().
derive_dirty(Source, Key) -> derive(Source, xorshift_slice:tag(Key)).
