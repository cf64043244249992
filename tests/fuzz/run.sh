#!/usr/bin/env bash
# Builds the fuzzers with clang and the sanitizers, and runs each in turn on one core.
#
# usage: tests/fuzz/run.sh [SECONDS [NAME...]]      as in: tests/fuzz/run.sh 300 yaml xml
#
# The inputs found, and any that fails, stay in build/fuzz.
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../deploy/setup.sh"

folder=$root/build/fuzz
seconds=${1:-60}
names=("${@:2}")
if ((${#names[@]} == 0)); then
  for file in "$root"/tests/fuzz/*_fuzzer.cpp; do names+=("$(basename "$file" _fuzzer.cpp)"); done
fi

install_packages build fuzz
for name in "${names[@]}"; do
  build "$folder" "${name}_fuzzer" -DCMAKE_CXX_COMPILER=clang++ -DASYMDPOP_FUZZERS=ON \
    -DASYMDPOP_SANITIZE=address,undefined
  corpus=("$folder/corpus/$name")
  mkdir -p "${corpus[0]}"
  [[ ! -d $root/tests/fuzz/seeds/$name ]] || corpus+=("$root/tests/fuzz/seeds/$name")
  "$folder/${name}_fuzzer" -max_total_time="$seconds" -timeout=10 \
    -artifact_prefix="$folder/$name-" "${corpus[@]}"
done
