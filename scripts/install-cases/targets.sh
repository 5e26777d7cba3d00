# shellcheck shell=bash disable=SC2154
# Cases of scripts/check-install: other targets, and what Cargo is told.
set -euo pipefail

# The field of an ELF header that names the machine: 62 for x86-64 and 183 for aarch64.
is_for() { [[ $(od -An -j18 -N2 -tu2 "$2") -eq $1 ]] || fail "$2 is not for machine $1"; }

each_target_has_its_own_library() {
  git clone --quiet "$repository" xorshift
  # As a build without a place to go leaves it.
  (cd xorshift && XORSHIFT_NIF=$prebuilt escript native/build.escript)
  mkdir user && cd user
  mix_project 'path: "../xorshift"'
  export MIX_ENV=prod RUSTC=/usr/bin/rustc
  local nerves=(MIX_TARGET=rpi4 TARGET_ARCH=aarch64 TARGET_OS=linux TARGET_ABI=gnu CC=aarch64-linux-gnu-gcc)
  local own=_build/prod/lib/xorshift/priv/xorshift_nif.so

  run env "${nerves[@]}" mix compile
  XORSHIFT_NIF=$prebuilt run mix compile
  run env "${nerves[@]}" mix release --no-compile --no-deps-check --path release
  is_for 183 release/lib/xorshift-*/priv/xorshift_nif.so
  cmp "$prebuilt" "$own"

  unset RUSTC
  draws mix run -e 'User.main([])'
  RUSTC=/usr/bin/rustc CARGO_BUILD_TARGET=aarch64-unknown-linux-gnu \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc run mix compile
  is_for 183 "$own"
}

the_environment_names_the_target() {
  cd "$repository"
  names() {
    run env "${@:2}" escript native/build.escript mark
    says ":$1:"
  }
  names "$host" CC=gcc
  names "$host" CC="ccache clang" TARGET_ARCH=-m64
  names aarch64-unknown-linux-gnu CC="ccache /opt/bin/aarch64-poky-linux-gcc --sysroot=/opt"
  names aarch64-unknown-linux-gnu CC="zig cc -target aarch64-linux-gnu.2.28"
  names x86_64-unknown-linux-musl CC="zig cc -target x86_64-linux-musl"
  names aarch64-apple-darwin CC="zig cc -target aarch64-macos"
  names x86_64-pc-windows-gnu CC="zig cc -target x86_64-windows-gnu"
  names "$host" CC="zig cc -target native"
  names aarch64-unknown-linux-musl CC="clang --target=aarch64-linux-musl --sysroot=/opt"
  names aarch64-apple-darwin CC="clang --target arm64-apple-macos11"
  names x86_64-apple-darwin CC="clang -arch x86_64"
  names i686-unknown-linux-gnu CC="gcc -m32"
  names aarch64-linux-android CC="'/my ndk/bin/aarch64-linux-android21-clang'"
  names armv7-linux-androideabi CC=armv7a-linux-androideabi24-clang.cmd
  names x86_64-linux-android CC="clang --target=x86_64-none-linux-android30"
  names x86_64-unknown-linux-musl XORSHIFT_LIBC=musl
  names x86_64-unknown-linux-musl TARGET_ARCH=x86_64 TARGET_OS=linux TARGET_ABI=musl
  names riscv64gc-unknown-linux-gnu TARGET_ARCH=riscv64 TARGET_OS=linux TARGET_ABI=gnu
  local arm=(TARGET_ARCH=arm TARGET_OS=linux TARGET_ABI=gnueabihf)
  names arm-unknown-linux-gnueabihf "${arm[@]}" CC=armv6-nerves-linux-gnueabihf-gcc
  names armv7-unknown-linux-gnueabihf "${arm[@]}" CC=armv7-nerves-linux-gnueabihf-gcc
  names i686-unknown-linux-gnu "${arm[@]}" CARGO_BUILD_TARGET=i686-unknown-linux-gnu

  mkdir "$OLDPWD/home"
  printf '[build]\njobs = 1\ntarget = "i686-unknown-linux-musl"\n' >"$OLDPWD/home/config.toml"
  names i686-unknown-linux-musl CARGO_HOME="$OLDPWD/home"
}

a_compiler_with_arguments_links_for_its_target() {
  git clone --quiet "$repository" xorshift && cd xorshift
  # Like Zig, it takes a subcommand first.
  # shellcheck disable=SC2016
  printf '#!/bin/sh\n[ "$1 $2" = "cc -target" ] && shift 3 && exec aarch64-linux-gnu-gcc "$@"\n' >../zig
  chmod +x ../zig
  RUSTC=/usr/bin/rustc CC="'$PWD/../zig' cc -target aarch64-linux-gnu" run escript native/build.escript
  is_for 183 priv/xorshift_nif.so

  cp priv/xorshift_nif.so ../arm.so
  XORSHIFT_NIF=../arm.so refuses escript native/build.escript
  says "is a library for aarch64 on Linux with glibc, but the target is $host"
  XORSHIFT_NIF=$prebuilt XORSHIFT_LIBC=musl refuses escript native/build.escript
  says "but the target is x86_64-unknown-linux-musl"
  XORSHIFT_NIF=LICENSE refuses escript native/build.escript
  says "no dynamic library"
}

the_vm_decides_the_target_and_not_rust() {
  git clone --quiet "$repository" xorshift && cd xorshift
  mkdir ../bin
  # A Rust whose default is another machine, as under Rosetta, and a Cargo that shows its arguments.
  # shellcheck disable=SC2016
  printf '#!/bin/sh\necho "$DEFAULT"\n' >../bin/rustc
  printf '#!/bin/sh\necho "cargo 1.99.0"\necho "$* ." >&2\nexit 1\n' >../bin/cargo
  chmod +x ../bin/*
  PATH=$PWD/../bin:$PATH DEFAULT=aarch64-unknown-linux-gnu refuses escript native/build.escript
  says "--target=$host"
  PATH=$PWD/../bin:$PATH DEFAULT=x86_64-redhat-linux-gnu refuses escript native/build.escript
  says "unwind' ."
}

# Where products round twice, the Erlang code leaves normals to the native code, by this function.
the_build_step_alone_detects_32_bit_x86() {
  git clone --quiet "$repository" xorshift && cd xorshift
  stand_in i686-unknown-linux-gnu >../i686.so
  mkdir .cargo
  compiled_for() {
    # For that target, Erlang leaves every normal to the native code.
    run erl -noshell -pa "$2/lib/xorshift/ebin" -eval "
      io:write({x87, xorshift_fast_paths:normal(rand:seed_s(exsss, 42)) =:= undecided}), halt()."
    says "{x87,$1}"
  }
  for tool in mix:_build/dev rebar3:_build/default; do
    printf '[build]\ntarget = "i686-unknown-linux-gnu"\n' >.cargo/config.toml
    XORSHIFT_NIF=../i686.so run "${tool%:*}" compile
    compiled_for true "${tool#*:}"
    rm .cargo/config.toml
    XORSHIFT_NIF=$prebuilt run "${tool%:*}" compile
    compiled_for false "${tool#*:}"
  done
}

windows_line_ends_build_with_the_same_mark() {
  local mark
  mark=$(cd "$repository" && escript native/build.escript mark)
  git clone --quiet --config core.autocrlf=true "$repository" xorshift && cd xorshift
  [[ -z $(git ls-files --eol | grep w/crlf || true) ]] || fail "the clone has CRLF"

  # As a tool leaves them that knows nothing of .gitattributes.
  git ls-files -z | xargs -0 sed -i 's/$/\r/'
  run escript native/build.escript mark
  says "$mark"
  draws mix run -e "$elixir_draw"
}

musl_keeps_the_users_flags() {
  git clone --quiet "$repository" xorshift && cd xorshift
  # It stops the build at the first crate for the target, and shows how that was to be compiled.
  cat >../wrapper <<'EOF'
#!/bin/sh
case "$*" in *--emit=*-musl*) echo "$*" >"$0.args" && exit 1 ;; esac
exec "$@"
EOF
  chmod +x ../wrapper
  export RUSTC_WRAPPER=$PWD/../wrapper CARGO_BUILD_TARGET=x86_64-unknown-linux-musl
  keeps() {
    mkdir -p .cargo && printf '%b\n' "$1" >.cargo/config.toml
    rm -f ../wrapper.args
    refuses env "${@:2}" escript native/build.escript
    output=$(cat ../wrapper.args) || fail "nothing was compiled for musl: $output"
    says -crt-static
    says --cfg=users
  }
  keeps '[build]\nrustflags = ["--cfg=users"]'
  keeps '[build]\nrustflags = "--cfg=users"'
  keeps '[target.x86_64-unknown-linux-musl]\nrustflags = ["--cfg=users"]'
  keeps '' RUSTFLAGS=--cfg=users
  keeps '' CARGO_ENCODED_RUSTFLAGS=--cfg=users
}

a_read_only_source_builds_and_panics_unwind() {
  git clone --quiet "$repository" xorshift
  mkdir user && cd user
  mix_project 'path: "../xorshift"'
  unset CARGO_TARGET_DIR
  # Root may write anywhere, so what counts is that nothing was written.
  chmod -R a-w ../xorshift
  touch ../before
  CARGO_PROFILE_RELEASE_PANIC=abort draws mix run -e 'User.main([])'
  output=$(find ../xorshift -newer ../before)
  chmod -R u+w ../xorshift
  [[ -z $output ]] || fail "the build wrote into the source: $output"

  # That build unwinds, since no other compiles.
  cd ../xorshift
  RUSTFLAGS=-Cpanic=abort refuses cargo check --quiet --package xorshift-nif --target-dir "$work/check"
  says "relies on unwinding"
}

cargo_package_with_rand() {
  git clone --quiet "$repository" xorshift
  (cd xorshift && cargo package --quiet --locked --package xorshift-core --no-verify)
  tar -xzf "$CARGO_TARGET_DIR"/package/xorshift-core-*.crate
  mv xorshift-core-* core
  cargo new --quiet --vcs none user && cd user
  printf 'rand = "0.10"\nxorshift-core = { path = "../core" }\n' >>Cargo.toml
  cat >src/main.rs <<EOF
use rand::{RngExt, SeedableRng};

fn main() {
    let mut rng = xorshift_core::Xorshift116Plus::seed_from_u64(42);
    println!("{}", rng.next_word() % 1000 + 1);
    assert!((1..=6).contains(&rng.random_range(1..=6)));
}
EOF
  draws cargo run --quiet
}
