# A matrix scaled by zero has no inverse, so the axioms clash there, and the lemma is vacuous.
lemmatree prove a.c --timeout 2 --json | python3 -c '
import json, sys
nodes = {node["id"]: node for node in json.load(sys.stdin)["nodes"]}
sys.exit((nodes["corner"]["status"], nodes["corner"]["diagnosis"]["kind"]) != ("vacuous", "contradiction"))'
