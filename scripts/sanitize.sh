#!/usr/bin/env bash
# Runs the tests in the sanitize preset's build; with `quick`, only the library's quick ones.
set -euo pipefail
cd "$(dirname "$0")/.."

export LSAN_OPTIONS="suppressions='$PWD/tests/support/leaks.txt':print_suppressions=0"
export UBSAN_OPTIONS=print_stacktrace=1
if [[ ${1:-} == quick ]]; then
  cmake --build build/sanitize --target undular_tests
  OMP_NUM_THREADS=2 build/sanitize/bin/undular_tests '[quick]'
else
  cmake --build build/sanitize
  # What is left out repeats the same code on large grids, and would take hours here.
  ctest --test-dir build/sanitize --output-on-failure --label-exclude long
fi
