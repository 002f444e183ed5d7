#!/usr/bin/env bash
# Runs the tests in the sanitize preset's build; with `quick`, only the quickest.
set -euo pipefail
cd "$(dirname "$0")/.."

export LSAN_OPTIONS="suppressions='$PWD/tests/support/leaks.txt':print_suppressions=0"
export UBSAN_OPTIONS=print_stacktrace=1 OMP_NUM_THREADS=1
if [[ ${1:-} == quick ]]; then
  cmake -B build/sanitize '-DUNDULAR_TEST_FOLDERS=backend;coastal;io;waves' >/dev/null
  cmake --build build/sanitize --target undular_tests undular_command
  build/sanitize/bin/undular_tests '[quick]~Fused steps*~*a plain*loop*'
  UNDULAR=$PWD/build/sanitize/bin/undular /usr/bin/python3 -B -m pytest -q -p no:cacheprovider \
    tests/cli/test_readers.py tests/cli/test_together.py -k 'test_readers or a_few_steps'
else
  cmake -B build/sanitize '-DUNDULAR_TEST_FOLDERS=*' >/dev/null
  cmake --build build/sanitize --target undular_tests undular_command
  # What is left out repeats the same code on large grids, and would take hours here.
  PYTEST_ADDOPTS='-m "not long"' ctest --test-dir build/sanitize --parallel "$(nproc)" --output-on-failure --label-exclude long
fi
