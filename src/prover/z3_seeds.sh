# shellcheck shell=sh
# How plain Frama-C runs Z3 on a goal in doubles: sh z3_seeds.sh SECONDS FILE
# There Z3 is quick or else lost, so it first makes short tries with other seeds.
ask() { z3 -smt2 smt.auto_config=false smt.mbqi=false "$@"; }
for seed in 1 2 3; do
    ask -T:3 smt.random_seed="$seed" "$2" | grep -x unsat && exit
done
ask -T:"$1" "$2"
