# shellcheck shell=bash disable=SC2154
# Cases of scripts/check-install: the Hex package and the manual.
set -euo pipefail

the_package_needs_no_rust() {
  git clone --quiet "$repository" source
  mkdir xorshift handed mix rebar3
  mkdir source/_build && ln -s "$checkout/_build/zig" source/_build/zig
  cp "$prebuilt" handed/new-glibc.so
  echo '// changed' >>source/native/nif/src/lib.rs
  PREBUILT=$PWD/handed refuses make -C source package
  says "was built from other source"
  git -C source checkout --quiet .

  rm handed/*
  source/scripts/build-library aarch64-unknown-linux-gnu handed
  PREBUILT=$PWD/handed run make -C source package
  says "included $host: built here"
  says "included aarch64-unknown-linux-gnu: handed in"
  says "left out x86_64-pc-windows-msvc"
  tar -xOf source/xorshift-*.tar contents.tar.gz | tar -xzC xorshift
  chmod -R a-w xorshift && touch before
  PATH=$no_cargo

  cd mix
  mix_project 'path: "../xorshift"'
  draws mix run -e 'User.main([])'
  MIX_TARGET=rpi4 TARGET_ARCH=aarch64 TARGET_OS=linux TARGET_ABI=gnu run mix compile
  cmp ../handed/*.so _build/rpi4_dev/lib/xorshift/priv/xorshift_nif.so
  XORSHIFT_BUILD=1 refuses mix compile
  says "XORSHIFT_BUILD asks for a build from source"
  CARGO_BUILD_TARGET=riscv64gc-unknown-linux-gnu refuses mix compile
  says "for riscv64gc-unknown-linux-gnu: this copy has no prebuilt library"

  cd ../rebar3
  rebar3_project
  mkdir _checkouts && ln -s ../../xorshift _checkouts/xorshift
  run rebar3 compile
  run rebar3 compile
  erlang_draws -pa _build/default/checkouts/xorshift/ebin

  cd ../mix
  [[ -z $(find ../xorshift -newer ../before) ]] || fail "a build wrote into the package"
  chmod -R u+w ../xorshift
  echo '// changed' >>../xorshift/native/nif/src/lib.rs
  refuses mix compile
  says "its prebuilt library was made from other source"
}

exdoc() {
  cd "$checkout"
  run "$WITH_OTP" 29 sh -c 'mix docs && ls doc'
  for page in Xorshift xorshift xorshift_generator Xorshift.Generator recipes; do says $'\n'"$page.html"; done
}

hex_publish_is_refused_in_a_checkout() {
  git clone --quiet "$repository" xorshift && cd xorshift
  refuses mix hex.publish --dry-run
  says "run \`make publish\`"
}

the_goldens_run_on_the_shipped_file() {
  git clone --quiet "$repository" xorshift && cd xorshift
  mkdir shipped
  refuses scripts/test-library "$host" shipped
  says "can't read shipped/$host.so"
  cp "$prebuilt" "shipped/$host.so"
  PATH=$no_cargo run scripts/test-library "$host" shipped
  says "0 failures"

  stand_in "$host" >"shipped/$host.so"
  refuses scripts/test-library "$host" shipped
  says "can't load the native library"
  cp "$prebuilt" "shipped/$host.so"
  echo '// changed' >>native/nif/src/lib.rs
  refuses scripts/test-library "$host" shipped
  says "was built from other source"
}

a_release_is_published_and_installed() {
  git clone --quiet "$repository" source
  mkdir handed release source/_build && ln -s "$checkout/_build/zig" source/_build/zig
  local target version
  version=$(sed -n 's/^version = "\(.*\)"/\1/p' source/Cargo.toml)

  # A Hex that is installed as an archive can be hidden. One that came with Elixir can't.
  if MIX_ARCHIVES=$PWD/no-archives mix help hex.build >/dev/null 2>&1; then
    echo "check-install: skipped publishing without Hex, since Hex is part of this Elixir"
  else
    MIX_ARCHIVES=$PWD/no-archives refuses make -C source publish RELEASE="$PWD/release"
    says "Hex is not installed"
  fi

  # These stand for the edits that docs/releasing.md asks for before the tag.
  local address='"https://example.com/xorshift"'
  find source/README.md source/docs -name '*.md' ! -name releasing.md \
    -exec sed -i -e 's/not on Hex yet/on Hex/' -e "s|\"URL\"|$address|g" {} +
  sed -i "s|@source_url nil|@source_url $address|" source/mix.exs
  git -C source -c user.name=check -c user.email=check@localhost commit --quiet --all --allow-empty --message Release

  source/scripts/build-library "$host" handed
  while read -r target; do
    [[ $target = "$host" || $target = *-windows-* ]] || stand_in "$target" >"handed/$target.so"
  done <source/scripts/targets

  ln -s README.md source/docs/link.md
  PREBUILT=$PWD/handed refuses make -C source package
  says "can't unpack a link"
  rm source/docs/link.md

  PREBUILT=$PWD/handed run make -C source package
  mkdir partial && mv source/xorshift-*.tar partial
  stand_in x86_64-pc-windows-msvc >handed/windows.dll
  PREBUILT=$PWD/handed run make -C source package
  mv source/xorshift-*.tar release
  rm -rf source/_build source/target

  if command -v micromamba >/dev/null; then
    [[ -x $checkout/_build/gleam/bin/gleam ]] ||
      micromamba create -q -y -p "$checkout/_build/gleam" -c conda-forge gleam >/dev/null
    cp "$checkout/_build/gleam/bin/gleam" .
  else
    echo "check-install: skipped Gleam, since there is no micromamba"
  fi
  run "$WITH_OTP" 29 bash source/scripts/install-cases/with-hex/publish "$version" "$expected"
}
