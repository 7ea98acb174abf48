# `make run` and `make test` install what they need. TARGET names what `make run` opens.

CARGO ?= cargo
TARGET ?= sample-problems/diet.yaml
export TARGET

.PHONY: run test lint bench tools

run: tools
	$(CARGO) run --release --locked --quiet -- "$$TARGET"

# The tests share one cache of verdicts, which starts empty.
test:
	scripts/install-tools.sh test
	rm -rf "$${CARGO_TARGET_DIR:-target}/tmp/cache"
	$(CARGO) test --locked

lint:
	scripts/install-tools.sh lint
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	shellcheck .ci/run scripts/*.sh tests/faults/*
	target/lint/bin/ruff check --no-cache .
	target/lint/bin/mypy --strict --ignore-missing-imports --cache-dir target/lint/mypy src/bench/*.py

bench: tools
	$(CARGO) run --release --locked --quiet -- bench proof scale frame step prepare

tools:
	scripts/install-tools.sh run
	$(CARGO) build --release --locked
