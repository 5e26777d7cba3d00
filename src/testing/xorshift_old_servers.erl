%% Seeds servers that were running before a test, and whose `rand' state a replay therefore does not choose.
%% Errors are raised as faults (see xorshift_error).
-module(xorshift_old_servers).
-include("../xorshift.hrl").
?MODULEDOC(false).

-export([seed/2, reseed/2, is_name/1]).

%% Seeds `rand' in the caller or in an OTP process, from a generator.
-spec seed(term(), xorshift_generator:t()) -> ok.
seed(Process, Generator) ->
    try_seed(Process, Generator) =:= ok orelse refuse(Process),
    ok.

%% Seeds each server from the generator and its own name, and returns those that are registered locally. A
%% server that is not running is skipped, since the option that names it may apply to a whole project, and not
%% every test starts it.
-spec reseed([term()], xorshift_generator:t()) -> [pid()].
reseed(Names, Generator) ->
    _ = [refuse(Name) || Name <- Names, try_seed(Name, xorshift_generator:derive(Generator, Name)) =:= no_answer],
    Pids = [Pid || Name <- Names, is_atom(Name), Pid <- [whereis(Name)], is_pid(Pid)],
    xorshift_state_holders:remember_holders(Pids),
    Pids.

-spec is_name(term()) -> boolean().
is_name({global, _}) -> true;
is_name({via, Module, _}) -> is_atom(Module);
is_name(Name) -> is_atom(Name).

%% The seed is drawn one jump ahead of the generator, so that it shares no output with the generator or
%% with a stream derived from it. It is always an `exsss' state, which `rand' can export and import.
-spec try_seed(term(), xorshift_generator:t()) -> ok | not_running | no_answer.
try_seed(Process, Generator) ->
    Bytes = xorshift_generator:bytes(xorshift_generator:substream(Generator, 1), 28),
    Exported = xorshift_generator:export(xorshift_generator:new(exsss, Bytes)),
    Caller = self(),
    Seed = fun(State) ->
        _ = rand:seed(Exported),
        xorshift_replay:note_reseeded(Caller),
        State
    end,
    try if Process =:= Caller -> Seed(none); true -> sys:replace_state(Process, Seed) end of
        _ -> ok
    catch
        exit:{noproc, _} -> not_running;
        exit:_ -> no_answer;
        error:function_clause -> no_answer
    end.

-spec refuse(term()) -> no_return().
refuse(Process) -> xorshift_error:expected("a live OTP process that answers system messages", Process).
