#!/bin/sh
# Docker makes a missing folder for root alone. This gives runs/compose to whoever owns the
# checkout, lets the parties' group write to it, and moves an earlier run out of the way.
set -eu
owner=$(stat -c %u "$0")
parties=10001

[ "$(stat -c %u /runs)" != 0 ] || chown --reference="$0" /runs
if [ -e /runs/compose/coordinator.jsonl ]; then
  mv --backup=numbered -T /runs/compose "/runs/compose_$(date -r /runs/compose +%F_%H-%M-%S)"
fi
install -d -m 775 -o "$owner" -g "$parties" /runs/compose /runs/compose/logs /runs/compose/answers
