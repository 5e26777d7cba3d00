# README.md describes demo, test and bench, and docs/architecture.md the rest.

.PHONY: demo test test-all bench package publish tools format lint test-rust test-beam test-rust-rest test-beam-all dialyzer memcheck

# Cargo would look there for make's job server, which it can't reach, and warn.
unexport MAKEFLAGS MFLAGS

demo: tools
	mix run examples/demo.exs

# Two at a time, since linking leaves a core idle.
test: tools
	@scripts/need rustfmt
	@$(MAKE) --no-print-directory --jobs=2 test-beam test-rust format

test-all: test
	@scripts/need clippy eunit common_test
	@$(MAKE) --no-print-directory --jobs=2 test-beam-all test-rust-rest lint dialyzer

bench: tools
	MIX_ENV=test mix run -e 'Bench.run()'
	cargo bench --locked --quiet --package xorshift-bench -- \
		--discard-baseline

package: tools
	scripts/package

publish:
	scripts/publish "$(RELEASE)" $(HEX_FLAGS)

tools:
	@scripts/need beam

format: tools
	@scripts/need rustfmt
	cargo fmt --all --check
	mix format --check-formatted

lint: format
	@scripts/need clippy
	cargo clippy --locked --quiet --workspace --all-targets --all-features --target-dir target/clippy -- -D warnings
	cmp LICENSE native/core/LICENSE
	@# Windows can't check out or unpack a link.
	! git ls-files --stage 2>/dev/null | grep ^120000
	ERL_COMPILER_OPTIONS=warnings_as_errors escript native/build.escript mark
	@# With `std`, num-traits uses the platform's maths, and samplers' values would differ by platform.
	cargo tree --locked --package xorshift-nif --edges normal --invert num-traits --depth 0 \
		--format '{f}' | grep libm | grep -v std

test-rust: tools
	cargo test --locked --quiet --package xorshift-core --test '*'

# The unit tests compile the whole core crate a second time.
test-rust-rest: tools
	cargo test --locked --quiet --package xorshift-core --lib
	cargo test --locked --quiet --package xorshift-core --doc
	@# Apart, since the lab turns on `std` in num-traits.
	cargo test --locked --quiet --package xorshift-lab

test-beam: tools
	MIX_ENV=test mix do compile --warnings-as-errors + test --warnings-as-errors --exclude slow

test-beam-all: tools
	MIX_ENV=test mix do compile --warnings-as-errors + test --warnings-as-errors

dialyzer: tools
	scripts/dialyze

memcheck: tools
	scripts/memcheck

test-aarch64 test-armhf test-i386 test-musl:
	scripts/test-on $(@:test-%=%)
