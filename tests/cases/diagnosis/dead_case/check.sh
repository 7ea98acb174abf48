# Only `case 4` is reported: `case 3` is fallen into, and a `default` is a precaution.
lemmatree prove a.c --timeout 2 --json > report.json &&
  python3 -c 'import json, sys; sys.exit([w.split()[0] for w in json.load(open("report.json"))["warnings"]] != ["a.c:13:"])'
