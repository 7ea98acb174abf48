# The first branch is rare and the second has a condition that always holds in part. Only the third
# is dead, and it gets one warning, from the cache too.
for _ in cold cached; do
  lemmatree prove a.c --timeout 2 --json | python3 -c '
import json, sys
warnings = json.load(sys.stdin)["warnings"]
assert len(warnings) == 1 and warnings[0].startswith("a.c:14: ") and "unreachable" in warnings[0], warnings
' || exit 1
done
