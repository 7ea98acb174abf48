# b may point into g, and then f.kept is false. It is red, or rests on a listed assumption.
lemmatree prove a.c --timeout 2 --json > report.json
case $? in
0) lemmatree axioms a.c --timeout 2 --of f.kept --json |
  python3 -c 'import json, sys; sys.exit(not json.load(sys.stdin)["assumptions"])' ;;
1) python3 -c '
import json, sys
nodes = {node["id"]: node for node in json.load(open("report.json"))["nodes"]}
sys.exit(nodes["f.kept"]["status"] not in ("unproved", "refuted", "conditional"))' ;;
*) exit 1 ;;
esac
