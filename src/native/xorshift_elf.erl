%% Tells whether a library in the ELF format is whole. The build step uses this module too, before
%% anything is compiled, so it includes no header file.
-module(xorshift_elf).
-if(?OTP_RELEASE >= 27).
-moduledoc(false).
-endif.

-export([is_cut_short/1]).

%% Whether this is an ELF file that has lost its end, where its table of sections lies. The system would
%% map the missing pages all the same, and the VM would die of SIGBUS.
-spec is_cut_short(binary()) -> boolean().
is_cut_short(<<127, "ELF", Class, 1, _/binary>> = Bytes) when Class =:= 1; Class =:= 2 ->
    Width = 32 * Class,
    case Bytes of
        <<_:24/binary, _:Width, _:Width, Table:Width/little, _:10/binary, Size:16/little, Count:16/little, _/binary>> ->
            byte_size(Bytes) < Table + Size * Count;
        _ ->
            true
    end;
is_cut_short(_) ->
    false.
