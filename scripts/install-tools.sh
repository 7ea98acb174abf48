#!/bin/sh
# Installs what is missing to `run`, `test` or `lint` lemmatree, from apt where there is one.
# Other than on Debian 12, `lemmatree doctor --install` finds a way to Frama-C and the provers.
set -eu
cd "$(dirname "$0")/.."

missing=""
# need PROGRAM PACKAGE...
need() {
    if ! PATH="$PATH:/usr/sbin" command -v "$1" >/dev/null; then
        shift
        missing="$missing $*"
    fi
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

for_proofs() {
    if grep -qs '^12\.' /etc/debian_version; then
        need frama-c frama-c-base
        need why3 why3
        need z3 z3 cvc4
        need cc gcc libc6-dev
    elif ! { command -v frama-c && command -v why3; } >/dev/null; then
        cargo run --release --locked --quiet -- doctor --install >&2
    fi
}

case "${1:-}" in
run) for_proofs ;;
test)
    for_proofs
    need cvc4 cvc4
    need g++ g++
    need glpsol glpk-utils
    need arm-none-eabi-gcc gcc-arm-none-eabi libnewlib-arm-none-eabi
    need qemu-system-arm qemu-system-arm
    need chromium chromium
    need dot graphviz
    need xmllint libxml2-utils
    need parallel parallel
    need srun slurm-client
    need slurmctld slurmctld
    need slurmd slurmd
    need munged munge
    need git git
    ;;
lint)
    need shellcheck shellcheck
    need npm npm
    python3 -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv"
    ;;
*)
    echo "usage: $0 run|test|lint" >&2
    exit 2
    ;;
esac

if [ -n "$missing" ]; then
    echo "Installing$missing" >&2
    apt="env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300"
    # shellcheck disable=SC2086 # Both are lists of words.
    if ! command -v apt-get >/dev/null ||
        ! { as_root $apt update || true; as_root $apt install -y --no-install-recommends $missing >/dev/null; }; then
        echo "apt could not install these:$missing" >&2
        cargo run --release --locked --quiet -- doctor >&2 || true
        exit 3
    fi
fi

# The linters of the one Python file and the one script of the HTML report, and what they import.
if [ "$1" = lint ] && [ ! -x target/lint/node_modules/.bin/tsc ]; then
    python3 -m venv target/lint
    target/lint/bin/pip install --quiet --disable-pip-version-check \
        'ruff==0.17.*' 'mypy==2.5.*' 'numpy==2.4.*' scipy ecos highspy swiglpk
    npm install --silent --no-package-lock --prefix target/lint eslint@8 typescript@5
fi
