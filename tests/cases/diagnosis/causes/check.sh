# Each red goal has one fault. Its diagnosis gives that kind and the line to change, and only the
# claims that are false are refuted.
lemmatree explain a.c --timeout 1 --prover z3 --json | python3 -c '
import json, sys
nodes = {node["id"]: node for node in json.load(sys.stdin)["nodes"]}
expected = {
    "weak_invariant.twice": ("unproved", "loop_invariant", 8),
    "weak_callee.more": ("unproved", "callee_contract", 14),
    "weak_prototype.small": ("unproved", "callee_contract", 20),
    "ratio.safety": ("refuted", "precondition", 27),
    "one_too_far.safety": ("refuted", "false", 36),
    "no_variant.termination": ("unproved", "loop_variant", 43),
    "needle.rare": ("refuted", "false", 46),
    "bare.all": ("unproved", "loop_invariant", 53),
    "closed_form": ("unproved", "induction", 59),
}
found = {
    name: (nodes[name]["status"], *(nodes[name]["diagnosis"][key] for key in ("kind", "line")))
    for name in expected
}
assert found == expected, found
goal = nodes["weak_invariant.twice"]["diagnosis"]["goal"]
assert goal["conclusion"] == "\\result == 2 * n", goal
assert "i >= n" in [hypothesis["text"] for hypothesis in goal["hypotheses"]], goal
' || exit 1
lemmatree explain a.c --timeout 1 --prover z3 --goal closed_form > text.txt
[ $? -eq 1 ] && grep -e '--goal closed_form --induction n' text.txt
