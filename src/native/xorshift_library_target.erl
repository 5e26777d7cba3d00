%% Reads from a dynamic library's header which platform it is for. That is more reliable than a
%% file's name or an environment variable. The build step uses this module too, before anything is
%% compiled, so it includes no header file.
-module(xorshift_library_target).
-if(?OTP_RELEASE >= 27).
-moduledoc(false).
-endif.

-export([mismatch/2]).

-type system() :: glibc | other_elf | macos | windows.

%% Each architecture's name in a triple, and its number in ELF, in Mach-O and in PE.
-define(MACHINES, [
    {"x86_64", "^x86_64", 62, 16#1000007, 16#8664},
    {"aarch64", "^aarch64", 183, 16#100000c, 16#aa64},
    {"32-bit x86", "^i.86", 3, 7, 16#14c},
    {"32-bit ARM", "^(arm|thumb)", 40, 12, 16#1c4},
    {"RISC-V", "^riscv", 243, none, none}
]).
-define(OTHER, "another architecture").

%% Returns `none' if these bytes are a library for the target Triple, and otherwise says what they
%% are.
-spec mismatch(binary(), string()) -> string() | none.
mismatch(Bytes, Triple) ->
    Has = fun(Pattern) -> re:run(Triple, Pattern) =/= nomatch end,
    Arch = hd([Name || {Name, Pattern, _, _, _} <- ?MACHINES, Has(Pattern)] ++ [?OTHER]),
    Systems = [{glibc, "-linux-gnu"}, {other_elf, "linux|bsd"}, {macos, "apple"}, {windows, "windows"}],
    case {[System || {System, Pattern} <- Systems, Has(Pattern)], read(Bytes)} of
        %% This module can't read the libraries of the target's system, so it reports no mismatch.
        {[], _} ->
            none;
        {_, none} ->
            "no dynamic library";
        {[Wanted | _], {System, Archs}} ->
            case System =:= Wanted andalso lists:member(Arch, Archs) of
                true -> none;
                false -> lists:flatten(["a library for ", lists:join(" and ", Archs), " on ", name(System)])
            end
    end.

-spec read(binary()) -> {system(), [string()]} | none.
read(<<127, "ELF", _, Order, _:12/binary, Machine:2/binary, _/binary>> = Bytes) ->
    Number = binary:decode_unsigned(Machine, if Order =:= 1 -> little; true -> big end),
    System = case binary:match(Bytes, <<0, "libc.so.6", 0>>) of nomatch -> other_elf; _ -> glibc end,
    {System, [arch(3, Number)]};
read(<<16#feedfacf:32/little, Cpu:32/little, _/binary>>) ->
    {macos, [arch(4, Cpu)]};
read(<<16#cafebabe:32, Count:32, Slices:Count/binary-unit:160, _/binary>>) ->
    {macos, [arch(4, Cpu) || <<Cpu:32, _:16/binary>> <= Slices]};
read(<<"MZ", _:58/binary, Offset:32/little, _/binary>> = Bytes) ->
    case Bytes of
        <<_:Offset/binary, "PE", 0, 0, Machine:16/little, _/binary>> -> {windows, [arch(5, Machine)]};
        _ -> none
    end;
read(_) ->
    none.

-spec arch(3..5, integer()) -> string().
arch(Column, Number) ->
    case lists:keyfind(Number, Column, ?MACHINES) of
        false -> ?OTHER;
        Row -> element(1, Row)
    end.

-spec name(system()) -> string().
name(glibc) -> "Linux with glibc";
name(other_elf) -> "a system without glibc, such as Linux with musl";
name(macos) -> "macOS";
name(windows) -> "Windows".
