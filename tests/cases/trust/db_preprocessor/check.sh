# The build's -Wp,-D makes LIMIT 99, so f.small is red.
lemmatree prove . --timeout 2 --json > report.json
[ $? -eq 1 ] && python3 -c '
import json, sys
nodes = {node["id"]: node for node in json.load(open("report.json"))["nodes"]}
sys.exit(nodes["f.small"]["status"] not in ("unproved", "refuted", "conditional"))'
