# `make run` and `make test` install what they need. TARGET names what `make run` opens.

CARGO ?= cargo
TARGET ?= sample-problems/diet.yaml
export TARGET

.PHONY: run quick test lint bench tools

run: tools
	$(CARGO) run --release --locked --quiet -- "$$TARGET"

# The tests that need no prover.
quick:
	$(CARGO) test --locked --lib

# The tests share one cache of verdicts, which starts empty.
test:
	scripts/install-tools.sh test
	rm -rf "$${CARGO_TARGET_DIR:-target}/tmp/cache"
	$(CARGO) test --locked

lint:
	scripts/install-tools.sh lint
	$(CARGO) fmt --check
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) clippy --locked --all-targets -- -D warnings
	shellcheck .ci/run scripts/*.sh src/prover/*.sh tests/faults/*
	shellcheck --shell sh tests/cases/*/*/check.sh
	target/lint/bin/ruff check --no-cache src
	target/lint/bin/mypy --strict --cache-dir target/lint/mypy src/bench/*.py
	target/lint/node_modules/.bin/eslint src/report/*.js
	target/lint/node_modules/.bin/tsc --allowJs --checkJs --strict --noEmit --target es2022 src/report/*.js

bench: tools
	$(CARGO) run --release --locked --quiet -- bench proof scale frame step prepare

tools:
	scripts/install-tools.sh run
	$(CARGO) build --release --locked
