#!/usr/bin/env bash
# Runs the tests, after installing and building whatever they need.
#
# usage: tests/run.sh [--asan | --tsan] [CTEST_OPTION...]      as in: tests/run.sh -R cluster/solve
#
# --asan builds with AddressSanitizer and UndefinedBehaviorSanitizer, --tsan with ThreadSanitizer.
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../deploy/setup.sh"

case ${1:-} in
  --asan) folder=$root/build-asan sanitize=address,undefined,float-cast-overflow && shift ;;
  --tsan) folder=$root/build-tsan sanitize=thread && shift ;;
  *) folder=$root/build sanitize= ;;
esac

install_packages build test
# Turning the tests on changes none of the product's flags, so an earlier build is reused.
build "$folder" all -DASYMDPOP_TESTS=ON "-DASYMDPOP_SANITIZE=$sanitize"
tests=(ctest --test-dir "$folder" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@")
[[ -n $sanitize ]] || exec "${tests[@]}"

# Many tests expect a party to die, and would pass if a sanitizer ended it. So reports go to files,
# and any file fails the run.
reports=$folder/sanitizer-reports
rm -rf "$reports"
mkdir "$reports"
export UBSAN_OPTIONS="log_path='$reports/report' print_stacktrace=1"
export ASAN_OPTIONS="log_path='$reports/report' handle_abort=1"
export LSAN_OPTIONS="print_suppressions=0 suppressions='$root/tests/lsan-suppressions.txt'"
# Forked parties would share one symbolizer, and garble its answers and so the suppressions.
export TSAN_OPTIONS="$ASAN_OPTIONS symbolize=0 suppressions='$root/tests/tsan-suppressions.txt'"
# The list of suppressed races' addresses is searched at each new one, which stalls a busy link.
TSAN_OPTIONS+=" suppress_equal_addresses=0"
status=0
"${tests[@]}" || status=$?
if [[ -n $(ls "$reports") ]]; then
  head --verbose --lines 40 "$reports"/* >&2
  say "error: a sanitizer found a fault; its reports are in $reports"
  exit 1
fi
exit "$status"
