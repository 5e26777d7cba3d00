%% Makes the object code of the changed `rand', and keeps it in a file beside this application's `ebin'.
%%
%% The file spares later runs from compiling the module again. Its folder is put first on the code path, so
%% the file is also what tools find when they reload `rand' or copy it for a mock. If the file can't be
%% written, each VM compiles the module for itself. Errors are raised as faults (see xorshift_error).
-module(xorshift_rand_file).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([original/0, changed/1, is_on_path/0, algorithms/1, refuse/2]).

%% The object code of OTP's own `rand'.
-spec original() -> binary().
original() ->
    case code:get_object_code(rand) of
        {rand, Beam, File} ->
            %% A node that has copied another's code path finds the changed module first.
            case algorithms(Beam) =/= none andalso code:del_path(filename:dirname(File)) of
                true -> original();
                _ -> Beam
            end;
        error ->
            refuse(no_debug_info, "its file is not on the code path")
    end.

%% The object code of the changed module, and the folder that has it, if any.
-spec changed(binary()) -> {binary(), [file:filename()]}.
changed(Original) ->
    Version = binary:encode_hex(erlang:md5([Original, xorshift_rand_forms:module_info(md5)])),
    Path = filename:join(["changed_rand", binary_to_list(Version), "rand.beam"]),
    Files = [filename:join(App, Path) || [_ | _] = App <- [code:lib_dir(xorshift)]],
    case [Beam || File <- Files, {ok, Beam} <- [file:read_file(File)], is_whole(Beam)] of
        [Kept] ->
            {Kept, lists:map(fun filename:dirname/1, Files)};
        [] ->
            Beam = compile(xorshift_rand_forms:change(forms(Original))),
            {Beam, [filename:dirname(File) || File <- Files, write(File, Beam)]}
    end.

%% Whether the code path leads to a changed module.
-spec is_on_path() -> boolean().
is_on_path() ->
    case code:get_object_code(rand) of
        {rand, Beam, _} -> algorithms(Beam) =/= none;
        error -> false
    end.

%% The algorithms that a changed module lists, or `none' for any other object code.
-spec algorithms(binary()) -> [atom()] | none.
algorithms(Beam) ->
    case beam_lib:chunks(Beam, [attributes]) of
        {ok, {rand, [{attributes, Attributes}]}} -> proplists:get_value(xorshift_algorithms, Attributes, none);
        _ -> none
    end.

-spec is_whole(binary()) -> boolean().
is_whole(<<"FOR1", Size:32, _:Size/binary>> = Beam) -> algorithms(Beam) =/= none;
is_whole(_) -> false.

-spec forms(binary()) -> [erl_parse:abstract_form()].
forms(Beam) ->
    case beam_lib:chunks(Beam, [abstract_code]) of
        {ok, {rand, [{abstract_code, {raw_abstract_v1, Forms}}]}} ->
            xorshift_rand_forms:is_known(Forms) orelse
                refuse(rand_changed, "this version of OTP has changed it too much; upgrade xorshift"),
            Forms;
        _ ->
            refuse(no_debug_info, "its file has no debug information, as in a stripped release")
    end.

%% The module keeps its debug information, because a mock that passes calls through to `rand' compiles its own
%% copy from that.
-spec compile([erl_parse:abstract_form()]) -> binary().
compile(Forms) ->
    code:ensure_loaded(compile) =:= {module, compile} orelse
        refuse(no_compiler, "the application `compiler` is not on the code path"),
    load_compiler(),
    {ok, rand, Beam} = compile:noenv_forms(Forms, [debug_info, no_docs, report_errors]),
    Beam.

%% Each load waits for every scheduler, which is slow on a busy machine. So this loads the compiler's
%% modules in one step, where the compiler would load them one by one.
-spec load_compiler() -> ok.
load_compiler() ->
    Files = filelib:wildcard("{beam_,core_,sys_core_,v3_,cerl,erl_bifs}*.beam", filename:dirname(code:which(compile))),
    Modules = [list_to_atom(filename:basename(File, ".beam")) || File <- Files],
    _ = code:ensure_modules_loaded([erl_expand_records, erl_internal, digraph, digraph_utils, sofs | Modules]),
    ok.

%% Several VMs may write at once. So each writes a temporary file and renames it, and no reader sees a partial file.
-spec write(file:filename(), binary()) -> boolean().
write(File, Beam) ->
    Draft = File ++ "." ++ os:getpid(),
    filelib:ensure_dir(File) =:= ok andalso file:write_file(Draft, Beam) =:= ok andalso file:rename(Draft, File) =:= ok.

-spec refuse(atom(), string()) -> no_return().
refuse(Reason, Cause) ->
    erlang:error({xorshift, Reason, ["a replay must compile and load a changed module rand, but ", Cause], []}).
