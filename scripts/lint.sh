#!/usr/bin/env bash
# The linters. Needs the compile commands of the lint preset.
set -euo pipefail
cd "$(dirname "$0")/.."

files() { find benchmarks cmake examples include python scripts tests -name "$1" -print0; }

files '*.[ch]pp' | xargs -0 clang-format --dry-run --Werror
files '*.sh' | xargs -0 shellcheck .ci/run
files '*.py' | xargs -0 /usr/bin/python3 -m flake8
/usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir build/lint/mypy benchmarks examples python scripts
python3 -B scripts/check_docs.py
python3 -B scripts/public_names.py
python3 -B scripts/reference.py --check
if grep -rnE 'detail::|tools::' examples/cli; then
  echo "The command may use only the library's public names." >&2
  exit 1
fi
python3 -B scripts/tidy.py build/lint
