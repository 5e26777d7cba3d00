#!/usr/bin/env escript
%%! +S 1 +sbwt none -noinput -line_end may_be_crlf
%% The build step, which Mix and rebar3 both run in the project's root. Its modules are in native/build.
%%
%%     escript native/build.escript [--into DIR | --rebar3] [force | clean]
%%
%% It places the native library in DIR/priv. DIR is the application's folder under the build path,
%% or without either option the current one. With `mark [TARGET]' it prints the mark of this source, and
%% with `check TARGET FILE' it fails unless the file was built from this source for that target.

-spec main([string()]) -> ok.
main(Args) ->
    Dir = filename:join(filename:dirname(escript:script_name()), "build"),
    Shared = ["../../src/native/xorshift_" ++ Name ++ ".erl" || Name <- ["platform", "library_target", "elf"]],
    lists:foreach(fun(File) -> load(filename:join(Dir, File)) end, Shared ++ filelib:wildcard("*.erl", Dir)),
    xorshift_build:main(Args).

%% In memory, since the source may be read-only. Optimising would take longer than the rest of a run.
-spec load(string()) -> {module, module()}.
load(File) ->
    {ok, Module, Code} = compile:file(File, [binary, report, no_copt, no_ssa_opt]),
    {module, _} = code:load_binary(Module, File, Code).
