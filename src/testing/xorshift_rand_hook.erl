%% Loads `rand' once more, changed so that it asks a replay for a seed before it takes entropy.
%%
%% Two private functions are renamed in the module's debug information, a wrapper takes the name of
%% each, and the result is compiled. Nothing is written to disk. The original stays in the VM as old
%% code, so the states that it made keep working.
%% Everything here raises a fault (see xorshift_error).
-module(xorshift_rand_hook).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([install/0]).

%% default_seed/0 is where `rand' takes all its entropy. While no replay runs, its wrapper calls nothing
%% of this library.
%%
%% mk_alg/1 makes a state's handler, which holds funs of the version that made it. The wrapper hands
%% out the original's for as long as that is loaded. So a state is the same term as before, and works
%% on a node whose `rand' is unchanged.
-define(WRAPPERS, #{
    {default_seed, 0} =>
        "default_seed() ->"
        "    case is_pid(whereis(xorshift_replay_server)) andalso xorshift_replay_client:replayed() of"
        "        false -> original_default_seed();"
        "        Seed -> Seed"
        "    end.",
    {mk_alg, 1} =>
        "mk_alg(Alg) ->"
        "    {_, SeedFun} = Own = original_mk_alg(Alg),"
        "    case erlang:check_old_code(rand) andalso persistent_term:get(xorshift_rand_hook, false) of"
        "        #{Alg := Handler} -> {Handler, SeedFun};"
        "        _ -> Own"
        "    end."
}).

-spec install() -> true.
install() ->
    is_installed() orelse xorshift_mutex:run(?MODULE, fun() -> is_installed() orelse load() end).

-spec is_installed() -> boolean().
is_installed() -> lists:keymember(?MODULE, 1, rand:module_info(attributes)).

%% code:load_binary/3 is avoided because it kills any process that still runs old code.
-spec load() -> true.
load() ->
    Forms = forms(original()),
    Changed = compile(lists:flatmap(fun hooked/1, Forms)),
    persistent_term:put(?MODULE, handlers(Forms)),
    code:soft_purge(rand) andalso erlang:load_module(rand, Changed) =:= {module, rand} orelse
        refuse(rand_changed, "a process still runs an older version of it, and loading would kill that process").

-spec original() -> binary().
original() ->
    case code:get_object_code(rand) of
        {rand, Beam, _} ->
            beam_lib:md5(Beam) =:= {ok, {rand, rand:module_info(md5)}} orelse
                refuse(rand_changed, "the one that is loaded differs from its file, as when it is mocked"),
            Beam;
        error ->
            refuse(no_debug_info, "its file is not on the code path")
    end.

-spec forms(binary()) -> [erl_parse:abstract_form()].
forms(Beam) ->
    case beam_lib:chunks(Beam, [abstract_code]) of
        {ok, {rand, [{abstract_code, {raw_abstract_v1, Forms}}]}} ->
            maps:keys(?WRAPPERS) -- [{Name, Arity} || {function, _, Name, Arity, _} <- Forms] =:= [] orelse
                refuse(rand_changed, "this version of OTP has changed it too much; upgrade xorshift"),
            Forms;
        _ ->
            refuse(no_debug_info, "its file has no debug information, as in a stripped release")
    end.

-spec hooked(erl_parse:abstract_form()) -> [erl_parse:abstract_form()].
hooked({attribute, Anno, module, rand} = Form) ->
    [Form, {attribute, Anno, ?MODULE, true}];
hooked({function, Anno, Name, Arity, Clauses}) when is_map_key({Name, Arity}, ?WRAPPERS) ->
    {ok, Tokens, _} = erl_scan:string(map_get({Name, Arity}, ?WRAPPERS)),
    {ok, Wrapper} = erl_parse:parse_form(Tokens),
    [Wrapper, {function, Anno, list_to_atom(lists:concat([original_, Name])), Arity, Clauses}];
hooked(Form) ->
    [Form].

-spec compile([erl_parse:abstract_form()]) -> binary().
compile(Forms) ->
    code:ensure_loaded(compile) =:= {module, compile} orelse
        refuse(no_compiler, "the application `compiler` is not on the code path"),
    {ok, rand, Beam} = compile:noenv_forms(Forms, [no_docs, report_errors]),
    Beam.

%% The original's handler for each algorithm. mk_alg/1 has a clause for each.
-spec handlers([erl_parse:abstract_form()]) -> #{atom() => rand:alg_handler()}.
handlers(Forms) ->
    maps:from_list([
        {Algorithm, element(1, rand:seed_s(Algorithm, 1))}
     || {function, _, mk_alg, 1, Clauses} <- Forms, {clause, _, [{atom, _, Algorithm}], _, _} <- Clauses
    ]).

-spec refuse(atom(), string()) -> no_return().
refuse(Reason, Cause) ->
    erlang:error({xorshift, Reason, ["a replay must compile and load a changed module rand, but ", Cause], []}).
