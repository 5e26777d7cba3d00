# shellcheck shell=bash disable=SC2154
# Cases of scripts/check-install: rebar3 projects.
set -euo pipefail

rebar3_project() {
  mkdir src test
  cat >rebar.config <<EOF
{deps, [{xorshift, {git, "$repository", {branch, "main"}}}]}.
{relx, [{release, {user_app, "1"}, [user_app, sasl]}, {mode, minimal}, {extended_start_script, false}]}.
EOF
  cat >src/user_app.app.src <<EOF
{application, user_app, [{description, "A user"}, {vsn, "1"}, {applications, [kernel, stdlib, xorshift]}]}.
EOF
}

erlang_draws() {
  draws erl -noshell "$@" -eval 'xorshift:seed(xorshift116plus, 42), io:write(rand:uniform(1000)), halt().'
}

rebar3_without_elixir() {
  PATH=$(path_without elixir elixirc iex mix cargo)
  rebar3_project
  mkdir vendor && cp "$prebuilt" vendor/x.so
  export XORSHIFT_NIF=vendor/x.so
  # The examples for EUnit, PropEr and Common Test, and their lines for rebar.config, straight from their page.
  awk -F '[()]' '/^-module/ { file = "test/" $2 ".erl" } /^```/ { file = "" } file { print > file }' \
    "$checkout/docs/tests.md"
  # shellcheck disable=SC2016
  sed -n 's/^| .* | `rebar.config` | `\(.*\)` |$/\1/p' "$checkout/docs/tests.md" >>rebar.config
  run rebar3 eunit
  says "2 tests, 0 failures"
  run rebar3 ct
  says "All 1 tests passed"
  says XORSHIFT_SEED=

  # The command that a failed run shows replays a child process, and PropEr as the page describes it.
  cat >test/replay_tests.erl <<EOF
-module(replay_tests).
-include_lib("proper/include/proper.hrl").
-export([fails_test_/0]).
fails_test_() -> {timeout, 60, fun() -> none = {drew, erlang:phash2([sample(1), sample(2)])} end}.
sample(Key) ->
    Self = self(),
    Inside = fun(N) -> rand:seed(default), Self ! {sample, N, rand:uniform()}, true end,
    true = xorshift_test:replay(xorshift_test:generator(Key), fun() ->
        proper:quickcheck(?FORALL(N, integer(), ?TRAPEXIT(Inside(N))), [quiet, {numtests, 20}])
    end),
    [receive {sample, _, _} = Sample -> Sample end || _ <- lists:seq(1, 20)].
EOF
  refuses rebar3 eunit --module replay_tests
  local drew rerun
  drew=$(grep -o '{drew,[0-9]*}' <<<"$output" | sed -n 1p)
  rerun=$(grep -o 'XORSHIFT_SEED=[0-9]* rebar3 eunit [^ ]*' <<<"$output")
  # shellcheck disable=SC2086
  refuses env $rerun
  says "$drew"
  refuses rebar3 eunit --module replay_tests
  [[ $output == *"{drew,"* && $output != *"$drew"* ]] || fail "expected other draws without a seed:"$'\n'"$output"

  # rebar3 hides some of Common Test's output, but must show the note.
  cat >test/fails_SUITE.erl <<EOF
-module(fails_SUITE).
-export([all/0, fails/1]).
all() -> [fails].
fails(_) -> error({drew, rand:uniform(1000000)}).
EOF
  refuses rebar3 ct --suite fails_SUITE
  drew=$(grep -o '{drew,[0-9]*}' <<<"$output" | sed -n 1p)
  rerun=$(grep -o 'XORSHIFT_SEED=[0-9]* rebar3 ct .*' <<<"$output")
  # shellcheck disable=SC2086
  refuses env $rerun
  says "$drew"

  # The advice of the error for a damaged library.
  truncate -s 40 _build/default/lib/xorshift/priv/xorshift_nif.so
  XORSHIFT_NIF='' refuses erl -noshell -pa _build/default/lib/xorshift/ebin -eval 'xorshift:uniform(), halt().'
  # shellcheck disable=SC2046
  run $(grep -o 'rebar3 do [^.]*' <<<"$output" | sed -n 1p)
  cmp "$prebuilt" _build/default/lib/xorshift/priv/xorshift_nif.so

  run rebar3 release
  unset XORSHIFT_NIF
  mv _build/default/rel/user_app release
  rm -rf _build
  erlang_draws -boot release/releases/1/start -boot_var RELEASE_LIB "$PWD/release/lib" \
    -env ERL_LIBS "$PWD/release/lib"
}

rebar3_in_a_folder_with_an_accent_and_no_locale() {
  git clone --quiet "$repository" zoë && cd zoë
  unset CARGO_TARGET_DIR
  LC_ALL=C run rebar3 compile
  # rebar3 3.19 misspells the folder, for any project, and so builds beside it.
  LC_ALL=C erlang_draws -pa ../zo*/_build/default/lib/xorshift/ebin

  XORSHIFT_NIF=$prebuilt LC_ALL=C.UTF-8 run rebar3 compile
  local own=_build/default/lib/xorshift/priv/xorshift_nif.so
  [[ -e $own && ! -e priv ]] || fail "expected the library under _build alone"
  LC_ALL=C.UTF-8 run rebar3 clean
  [[ ! -e $own ]] || fail "rebar3 clean left the library"
}
