# shellcheck shell=bash disable=SC2154
# Cases of scripts/check-install: the Hex package and the manual.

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
