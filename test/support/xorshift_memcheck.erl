%% Runs every `unsafe' block of the NIF, for scripts/memcheck to watch.
-module(xorshift_memcheck).
-export([run/0]).

run() ->
    lists:foreach(fun exercise/1, xorshift_algorithms:names()),
    io:format("memcheck: no error on the ~s path~n", [xorshift:vector_path()]),
    halt().

exercise(Algorithm) ->
    G = xorshift_generator:new(Algorithm, <<"memcheck">>),
    State = xorshift_generator:to_state(G),
    Counts = [0, 1, 7, 8, 9, 63, 64, 65, 300, 1100, 5000],
    Dists = [word, uniform, normal, {uniform, 6}, {bernoulli, 0.5}, {dirichlet, [1, 2]},
        {gamma, 0.5, 1}, {binomial, 1000, 0.3}, {multivariate_normal, [0, 0], [[1, 0], [0, 1]]}],
    Long = lists:seq(1, 70000),
    [
        [xorshift_generator:bytes(G, N) || N <- [2000000 | lists:seq(0, 80) ++ Counts]],
        [xorshift_generator:binary(G, Dist, N) || Dist <- Dists, N <- Counts],
        [xorshift_generator:binary(G, uniform, N, [{type, f32}]) || N <- Counts],
        [xorshift:list_s(Dist, N, State) || Dist <- [{uniform, 1 bsl 200} | Dists], N <- [0, 300]],
        [xorshift_generator:take(G, From, 9) || From <- [Long, {integer, -1 bsl 99, 0}]],
        [xorshift_generator:binary(G, {uniform, 99}, N, [{type, T}]) || N <- Counts, T <- [u8, s16, u32]],
        [xorshift_generator:rand_shuffle(G, lists:seq(1, N)) || N <- Counts],
        [xorshift_generator:list(G, {choice, Items}, 9) || Items <- [Long, {a, b}]],
        xorshift_generator:take(G, xorshift:weighted([{a, 1}, {b, 2}]), 2),
        xorshift:derive({key, [1]}, State),
        [xorshift_generator:string(G, Alphabet, N) || Alphabet <- [hex, [97, 233]], N <- Counts],
        xorshift_generator:choice(G, maps:from_keys([#{a => N, b => x} || N <- lists:seq(1, 99)], [])),
        waiting(G),
        xorshift:binary_s({gamma, 2, 1}, 99, rand:seed_s(exrop, 1)),
        xorshift_generator:list(G, xorshift:weighted([{a, 1}, {b, 2}]), 9),
        lists:mapfoldl(fun rand:uniform_s/2, State, lists:seq(1, 700)),
        xorshift:derive(-1 bsl 99, xorshift:advance(1 bsl 70, xorshift:jump(State))),
        [xorshift_generator:next(xorshift_generator:copy(G)) || _ <- Counts],
        refused(fun() -> xorshift_generator:binary(G, {normal, 1.0e300, 1}, 99, [{type, f32}]) end),
        refused(fun() -> xorshift_generator:next(G#{resource := make_ref()}) end)
    ].

%% One waiter is killed in its sleep, and the other is woken when the holder is killed.
waiting(G) ->
    Holder = spawn(fun() -> xorshift_generator:binary(G, {poisson, 11}, 1 bsl 26, [{type, u8}]) end),
    Sleeping = fun Sleeping() ->
        {Pid, Monitor} = spawn_monitor(fun() -> xorshift_generator:next(G) end),
        timer:sleep(50),
        case process_info(Pid, status) of
            {status, waiting} -> {Pid, Monitor};
            _ -> true = is_process_alive(Holder), Sleeping()
        end
    end,
    [{Killed, _}, {_, Served}] = [Sleeping(), Sleeping()],
    exit(Killed, kill),
    timer:sleep(50),
    exit(Holder, kill),
    receive {'DOWN', Served, _, _, Reason} -> normal = Reason end.

refused(Call) ->
    try Call() of
        Value -> error({not_refused, Value})
    catch
        error:badarg -> ok
    end.
