%% Loads `rand' once more, changed so that it asks a replay for a seed before it takes entropy. The original
%% stays in the VM as old code, so the states that it made keep working. Errors are raised as faults (see
%% xorshift_error).
-module(xorshift_rand_hook).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([install/0, check/0, is_mocked/0]).

%% These are the modules that a replay calls. They are loaded together with the changed `rand', so that
%% loading them counts against no test's time limit. DynamicSupervisor is listed because its functions can be
%% traced only once it is loaded. Without Elixir it is missing, which does no harm.
-define(NEEDED, [
    xorshift, xorshift_findings, xorshift_generator, xorshift_key, xorshift_lineage, xorshift_members,
    xorshift_replay_client, xorshift_replay_server, xorshift_state_holders, xorshift_tracing, 'Elixir.DynamicSupervisor'
]).

-spec install() -> true.
install() ->
    is_installed() orelse xorshift_mutex:run(?MODULE, fun() -> is_installed() orelse load() end).

%% Raises an error if `rand' has lost the hook since install/0.
-spec check() -> ok.
check() ->
    is_installed() orelse
        refuse("something replaced it during the replay, as a mock may, so draws took entropy"),
    ok.

%% Whether `rand' is another module than the one that install/0 loaded.
-spec is_mocked() -> boolean().
is_mocked() -> rand:module_info(md5) =/= persistent_term:get(?MODULE, none).

%% Whether the loaded `rand' asks a replay for its seeds. It need not be the very module that load/0 loaded.
%% A call that tests it would show in a mock's history. So a mock is trusted without one if it has copied the
%% changed module's attributes, and the file that it passes calls through to is the changed one too.
-spec is_installed() -> boolean().
is_installed() ->
    IsCopy = fun() ->
        lists:keymember(xorshift_algorithms, 1, rand:module_info(attributes)) andalso xorshift_rand_file:is_on_path()
    end,
    persistent_term:get(?MODULE, none) =/= none andalso
        (not is_mocked() orelse IsCopy() orelse obeys_hook(fun() -> rand:seed_s(exsss) end)).

%% Whether Fun has the same outcome twice when the hook gives it the same seed.
-spec obeys_hook(fun(() -> term())) -> boolean().
obeys_hook(Fun) ->
    Outcome = fun() ->
        put(?MODULE, {1, 2, 3}),
        try Fun() catch error:_ -> failed after erase(?MODULE) end
    end,
    Outcome() =:= Outcome().

-spec load() -> true.
load() ->
    _ = code:ensure_modules_loaded([rand | ?NEEDED]),
    Original = xorshift_rand_file:original(),
    {Changed, Folders} = xorshift_rand_file:changed(Original),
    case {is_loaded(Original), is_loaded(Changed)} of
        {true, _} -> replace_original(Changed);
        {_, true} -> true;
        _ -> refuse("the one that is loaded differs from its file, as when it is mocked")
    end,
    FirstDraw = fun() -> erase(?RAND_KEY), rand:uniform() end,
    lists:all(fun obeys_hook/1, [FirstDraw, fun() -> rand:seed(exsss) end, fun() -> rand:seed_s(exsss) end]) orelse
        refuse("this version takes entropy where the change does not reach; upgrade xorshift"),
    ok = code:add_pathsa(Folders),
    persistent_term:put(?MODULE, rand:module_info(md5)),
    true.

-spec is_loaded(binary()) -> boolean().
is_loaded(Beam) -> beam_lib:md5(Beam) =:= {ok, {rand, rand:module_info(md5)}}.

%% The changed module hands out the original's handlers, which it finds under the key xorshift_rand_forms.
%% code:load_binary/3 is avoided because it kills any process that still runs old code.
-spec replace_original(binary()) -> true.
replace_original(Changed) ->
    Handlers = [{Name, element(1, rand:seed_s(Name, 1))} || Name <- xorshift_rand_file:algorithms(Changed)],
    persistent_term:put(xorshift_rand_forms, maps:from_list(Handlers)),
    code:soft_purge(rand) andalso erlang:load_module(rand, Changed) =:= {module, rand} orelse
        refuse("a process still runs an older version of it, and loading would kill that process").

-spec refuse(string()) -> no_return().
refuse(Cause) -> xorshift_rand_file:refuse(rand_changed, Cause).
