#!/bin/sh
# Written by `lemmatree prove --export`. It needs only Frama-C, Why3 and a prover, and exits with 0
# if Frama-C proves every goal. FRAMAC, PROVERS, TIMEOUT and JOBS may be set.
set -eu
cd "$(dirname "$0")"
FRAMAC="${FRAMAC:-frama-c}"
TIMEOUT="${TIMEOUT:-@TIMEOUT@}"
JOBS="${JOBS:-$(getconf _NPROCESSORS_ONLN)}"
if [ -z "${PROVERS:-}" ]; then
    wanted="@PROVERS@"
    for prover in $wanted; do
        if command -v "$prover" >/dev/null; then PROVERS="${PROVERS:+$PROVERS,}$prover"; fi
    done
fi
: "${PROVERS:?none of @PROVERS@ is installed}"

# Why3 gets configurations of its own, and yours is left alone.
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
WHY3CONFIG="$work/native.conf" why3 config detect >"$work/log" 2>&1 || { cat "$work/log"; exit 3; }
# Why3 1.8.0's driver for Alt-Ergo 2.6 writes doubles as reals, which makes every goal with one valid.
version="$(alt-ergo --version 2>/dev/null | sed -n 's/^v\{0,1\}\(2\.6.*\)/\1/p')"
if [ -n "$version" ] && grep -qs 'syntax type t "Real"' "$(why3 --print-datadir)/drivers/alt_ergo_26.drv"; then
    printf '%s\n' '[prover]' 'name = "Alt-Ergo"' "version = \"$version\"" 'driver = "alt_ergo_smt"' \
        'command = "alt-ergo --timelimit %.t %f"' >>"$work/native.conf"
fi
if [ -f ieee.drv ]; then
    cp z3_seeds.sh "$work"
    sed "s|@DRIVERS@|$(why3 --print-datadir)/drivers|" ieee.drv >"$work/ieee.drv"
    printf '%s\n' '[main]' 'magic = 14' 'memlimit = 2000' '[prover]' 'name = "Z3"' 'version = "0"' \
        'shortcut = "z3"' "driver = \"$work/ieee.drv\"" "command = \"sh $work/z3_seeds.sh %t %f\"" >"$work/axioms.conf"
fi

# These make every version read the sources alike.
major="$("$FRAMAC" -version | sed 's/[^0-9].*//')"
version_flags=""
[ "$major" -gt 25 ] || version_flags="-c11"
[ "$major" -lt 28 ] || version_flags="-generated-spec-custom=terminates:skip,exits:skip"
[ "$major" -lt 31 ] || version_flags="$version_flags -keep-unused-functions=all"
[ "$major" -lt 33 ] || version_flags="$version_flags -wp-no-why3-detect"

left=0
# prove native|axioms PROVERS ARGUMENT...
# shellcheck disable=SC2317 # The calls are filled in below.
prove() {
    export WHY3CONFIG="$work/$1.conf"
    provers="$2"
    shift 2
    # shellcheck disable=SC2086 # A list of words.
    "$FRAMAC" "$@" $version_flags -wp -wp-status-invalid -wp-prover "$provers" -wp-timeout "$TIMEOUT" \
        -wp-par "$JOBS" -wp-cache none >"$work/log" 2>&1 || { cat "$work/log"; exit 3; }
    grep -Ev ': Valid|^\[wp\] \[Valid\]|^\[rte' "$work/log"
    # Frama-C exits with 0 even when goals are left, so its count decides.
    grep -Eq 'No goal generated|Proved goals: +([0-9]+) / \1$' "$work/log" || left=1
}

# @RUNS@
if [ "$left" = 0 ]; then echo "Every goal is proved."; else echo "Some goals are not proved."; fi
exit "$left"
