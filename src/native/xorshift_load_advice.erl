%% Explains why the native library could not be loaded, and how to mend that.
-module(xorshift_load_advice).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([message/4]).
-export_type([origin/0]).

%% Where the file was sought: where the build step puts it, inside an escript's archive, or at the path
%% in the variable XORSHIFT_NIF.
-type origin() :: build | escript | variable.

%% Reason and Detail are those of `erlang:load_nif/2', or the reason is `cut_short'.
-spec message(string(), origin(), atom(), string()) -> binary().
message(File, Origin, Reason, Detail) ->
    {Cause, Fix} =
        case file:read_file(File) of
            {ok, Bytes} ->
                Mismatch = xorshift_library_target:mismatch(Bytes, xorshift_platform:host()),
                diagnosis(Mismatch, Origin, Reason, Detail);
            {error, _} -> {"there is no such file", cure(Origin)}
        end,
    Text = io_lib:format("can't load the native library ~ts: ~ts. ~ts", [File, Cause, Fix]),
    <<_/binary>> = unicode:characters_to_binary(Text).

%% The cause and the fix. The file's header is consulted first, because for a library of another
%% platform the operating system reports only that there is no such file.
-spec diagnosis(string() | none, origin(), atom(), string()) -> {unicode:chardata(), unicode:chardata()}.
diagnosis("a library for " ++ _ = Found, Origin, Reason, _) when Reason =/= cut_short ->
    {
        ["it is ", Found, ", and this VM is ", xorshift_platform:host()],
        [
            "A cached _build or a release was made for another machine. Make a release on this "
            "platform, or with CARGO_BUILD_TARGET set to it. ",
            cure(Origin)
        ]
    };
diagnosis(_, Origin, Reason, _) when Reason =:= load; Reason =:= upgrade; Reason =:= bad_lib ->
    {"it was built from another version of xorshift", cure(Origin)};
diagnosis(_, Origin, _, Detail) ->
    %% How glibc and musl each report a missing shared library.
    Missing = "(?|(lib[\\w+-]+\\.so[.\\d]*): cannot open|loading shared library (lib[\\w+-]+\\.so[.\\d]*))",
    case re:run(Detail, Missing, [unicode, {capture, all_but_first, list}]) of
        {match, ["libgcc_s" ++ _ = Name]} ->
            {["it needs ", Name], "Install it: apk add libgcc on Alpine, or apt-get install libgcc-s1 on Debian."};
        {match, [Name]} ->
            {["it needs ", Name], "Install the system's package that has it."};
        nomatch ->
            {Detail, cure(Origin)}
    end.

%% Advice on how to get a library that loads.
-spec cure(origin()) -> string().
cure(build) ->
    "Build it again where the source is: mix deps.compile xorshift --force, in the same MIX_ENV, or "
    "rebar3 do clean --all, compile. Then restart the VM, or load xorshift_nif again.";
cure(escript) ->
    "A library can't be loaded from inside an escript. Ship the one that the build put in xorshift's "
    "priv folder, and set XORSHIFT_NIF to it.";
cure(variable) ->
    "XORSHIFT_NIF chose this file. Set it to a library built from this version, or unset it and "
    "rebuild. Then restart the VM.".
