%% The environment, programs and errors of the build step.
-module(xorshift_build_os).

-export([env/1, users_dir/0, match/2, run/3, must/3, fail/2]).

-spec env(string()) -> string().
env(Name) -> os:getenv(Name, "").

%% The folder in which the user ran the build tool. If this project is a dependency, the tool has
%% since changed the working directory to it.
-spec users_dir() -> string().
users_dir() ->
    Dirs = [env("XORSHIFT_USERS_DIR"), env("REBAR_ROOT_DIR"), "."],
    filename:absname(hd([Dir || [_ | _] = Dir <- Dirs])).

%% The groups of the first match, or none.
-spec match(string() | binary(), string()) -> [string()].
match(Text, Pattern) ->
    case re:run(Text, Pattern, [{capture, all_but_first, list} | [unicode || is_list(Text)]]) of
        {match, Groups} -> Groups;
        nomatch -> []
    end.

%% Unless an option says so, standard error is not captured: the user sees it as it comes.
-spec run(string(), [string()], list()) -> {integer(), binary()}.
run(Program, Args, Options) ->
    collect(open_port({spawn_executable, Program}, [{args, Args}, binary, exit_status, hide | Options]), <<>>).

-spec collect(port(), binary()) -> {integer(), binary()}.
collect(Port, Output) ->
    receive
        {Port, {data, Data}} -> collect(Port, <<Output/binary, Data/binary>>);
        {Port, {exit_status, Status}} -> {Status, Output}
    end.

%% Unwraps the result of an operation on a file, or stops the build with an error.
-spec must(ok, string(), file:name_all()) -> ok;
          ({ok, Value} | {error, term()}, string(), file:name_all()) -> Value.
must(ok, _, _) -> ok;
must({ok, Value}, _, _) -> Value;
must({error, Reason}, Action, File) -> fail("can't ~s ~ts: ~ts.", [Action, File, file:format_error(Reason)]).

-spec fail(string(), list()) -> no_return().
fail(Format, Args) ->
    %% With the file system's encoding, file names are printed with their original bytes.
    _ = io:setopts(standard_error, [{encoding, case file:native_name_encoding() of utf8 -> unicode; Other -> Other end}]),
    io:format(standard_error, "xorshift: " ++ Format ++ "~n", Args),
    halt(1).
