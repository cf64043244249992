#!/usr/bin/env bash
# Measures the product beside toulbar2, after installing and building whatever that needs.
#
# usage: bench/run.sh [solve | stay | secure | search | planner | kernel | reading] [ARGUMENT...]
#
# Without a part it runs all seven, which takes about 25 minutes. Keep the machine otherwise idle.
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../deploy/setup.sh"

install_packages build bench
build "$root/build" asymdpop -DASYMDPOP_BENCHMARKS=ON

measure() {
  local part=$1
  shift
  printf '\n== %s\n' "$part"
  case $part in
    kernel)
      build "$root/build" kernel_benchmark
      "$root/build/kernel_benchmark" --benchmark_repetitions=5 --benchmark_min_time=0.2 \
        --benchmark_report_aggregates_only=true "$@"
      ;;
    solve | stay | secure | search | planner | reading)
      python3 -B "$root/bench/$part.py" "$root/build/asymdpop" "$@"
      ;;
    *) say "error: there is no part '$part'; choose solve, stay, secure, search, planner, kernel or reading" && return 2 ;;
  esac
}

if (($# > 0)); then
  measure "$@"
else
  for part in solve stay secure search planner kernel reading; do measure "$part"; done
fi
