# shellcheck shell=bash disable=SC2154
# Cases of scripts/check-install: Mix projects.
set -euo pipefail

mix_git_dependency_inside_a_cargo_workspace() {
  printf '[workspace]\nresolver = "3"\n' >Cargo.toml
  mix_project "git: \"$repository\""
  run mix deps.get
  draws mix run -e 'User.main([])'
  cp "$library" "$prebuilt"

  local built
  built=$(ls _build/xorshift_cargo/release/deps)
  [[ $built == *librustler* && ! $built =~ clap|criterion|proptest|statrs|xorshift_lab ]] ||
    fail "expected only what the NIF needs to be built, got: $built"

  printf 'h Xorshift.uniform_s\nXorshift.Generator.new(:exsss, 1)\n' >input
  output=$(iex -S mix <input 2>&1)
  says "Draws a float"
  says "#Xorshift.Generator<exsss>"

  MIX_ENV=prod run mix release --path "$PWD/release"
  mv release ../moved-release
  rm -rf deps _build
  draws ../moved-release/bin/user_app eval 'User.main([])'
}

mix_path_dependency_rebuilds_and_cleans() {
  git clone --quiet "$repository" xorshift
  mkdir user && cd user
  mix_project 'path: "../xorshift"'
  draws mix run -e 'User.main([])'
  [[ ! -e _build/xorshift_cargo ]] || fail "CARGO_TARGET_DIR was ignored"
  PATH=$no_cargo run mix compile
  [[ -z $output ]] || fail "expected a quiet second compile, got: $output"

  sed -i 's/a count (an integer/a changed count (an integer/' ../xorshift/native/nif/src/vm/limits.rs
  refuses mix run -e 'Xorshift.bytes(-1)'
  says "a changed count"
  run mix deps.clean xorshift --build
  [[ ! -e $library ]] || fail "mix deps.clean left the library"

  cd ../xorshift
  XORSHIFT_NIF=$prebuilt run mix compile
  [[ -e $library ]] || fail "expected $library"
  run mix clean
  [[ ! -e $library ]] || fail "mix clean left the library"
}

mix_umbrella() {
  cat >mix.exs <<EOF
defmodule Umbrella.MixProject do
  use Mix.Project
  def project, do: [apps_path: "apps"]
end
EOF
  mkdir -p apps/user_app
  local shared=', build_path: "../../_build", deps_path: "../../deps", lockfile: "../../mix.lock"'
  (cd apps/user_app && mix_project "git: \"$repository\"" "$shared")
  run mix deps.get
  XORSHIFT_NIF=$prebuilt run mix compile
  draws mix run -e 'User.main([])'
}

without_cargo_and_as_an_escript() {
  mix_project "git: \"$repository\""
  run mix deps.get
  PATH=$no_cargo refuses mix compile
  says "for $host: this copy has no prebuilt library for that target, and Cargo is not on the PATH"
  says "Either install Rust"
  says "XORSHIFT_NIF"

  mkdir old
  printf '#!/bin/sh\necho "cargo 1.63.0"\n' >old/cargo
  chmod +x old/cargo
  PATH=$PWD/old:$no_cargo refuses mix compile
  says "Cargo 1.63 is too old"

  PATH=$no_cargo XORSHIFT_NIF=$prebuilt run mix escript.build
  draws mix run --no-compile -e 'User.main([])'
  refuses ./user_app
  says "set XORSHIFT_NIF"
  XORSHIFT_NIF=$prebuilt draws ./user_app
}

a_relative_library_counts_from_the_user() {
  mix_project "git: \"$repository\""
  mkdir vendor && cp "$prebuilt" vendor/x.so
  run mix deps.get
  PATH=$no_cargo XORSHIFT_NIF=vendor/none.so refuses mix compile
  says "$PWD/vendor/none.so, which is no file"
  PATH=$no_cargo XORSHIFT_NIF=vendor/x.so draws mix run -e 'User.main([])'
  cmp vendor/x.so "$library"
}

the_advice_for_a_damaged_or_missing_library_works() {
  mix_project "git: \"$repository\""
  run mix deps.get
  draws mix run -e 'User.main([])'

  local damage advice
  for damage in 'truncate -s 40' rm; do
    $damage "$library"
    refuses mix run -e 'User.main([])'
    says "$library"
    run mix run -e 'for _ <- 1..3, do: (try do User.main([]) rescue e -> :nif_not_loaded = e.original end)'
    [[ $(grep -c "$library" <<<"$output") = 1 ]] || fail "expected one log entry, got: $output"
    advice=$(grep -o 'mix deps[^,]*' <<<"$output")
    # shellcheck disable=SC2086
    run $advice
    draws mix run -e 'User.main([])'
  done
}
