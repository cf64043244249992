#!/usr/bin/env bash
# Strikes seeded runs of every mode with faults, and fails on a wrong answer, a hang or a process that
# is left behind. It is too long for CI.
#
# usage: tests/soak/run.sh [SIMULATED_RUNS [REAL_RUNS [FIRST_SEED [ROUNDS]]]]   by default 10000 300 0 1000
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../deploy/setup.sh"

install_packages build test
build "$root/build" asymdpop -DASYMDPOP_TESTS=ON
build "$root/build" simulated_soak
"$root/build/simulated_soak" "${1:-10000}" "${3:-0}"
export ASYMDPOP=$root/build/asymdpop PYTHONPATH=$root/tests/cluster
python3 -B "$root/tests/soak/real.py" "${2:-300}" "${3:-0}"
python3 -B "$root/tests/soak/rounds.py" "${4:-1000}"
