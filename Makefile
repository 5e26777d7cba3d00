# README.md describes demo, test and bench. The other targets are their parts.

.PHONY: demo test bench tools lint test-rust test-beam dialyzer memcheck
.NOTPARALLEL:

demo: tools
	mix run examples/demo.exs

test: lint test-rust test-beam dialyzer memcheck

bench: tools
	MIX_ENV=test mix run -e 'Bench.run()'
	cargo bench --locked --quiet --package xorshift-bench -- \
		--discard-baseline

tools:
	@scripts/need beam

lint: tools
	@scripts/need clippy rustfmt
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
	mix format --check-formatted
	ERL_COMPILER_OPTIONS=warnings_as_errors escript -s native/build.escript
	@# With `std`, num-traits uses the platform's maths, and samplers' values would differ by platform.
	cargo tree --locked --package xorshift-nif --edges normal --invert num-traits --depth 0 \
		--format '{f}' | grep libm | grep -v std

test-rust: tools
	@# Apart, since the lab turns on `std` in num-traits.
	cargo test --locked --package xorshift-core
	cargo test --locked --package xorshift-lab

test-beam: tools
	MIX_ENV=test mix compile --force --warnings-as-errors
	mix test --warnings-as-errors

dialyzer: tools
	scripts/dialyze

memcheck: tools
	scripts/memcheck
