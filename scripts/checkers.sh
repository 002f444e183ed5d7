#!/usr/bin/env bash
# Installs the IOOS compliance checker and VTK, with which the tests open results, into .cache.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
place=$root/.cache/checkers
[[ -e $place/complete ]] && exit 0

echo "Installing the IOOS compliance checker and VTK"
if /usr/bin/python3 -m venv --clear "$place" &&
  "$place/bin/pip" install --quiet --no-compile compliance-checker==6.1.0 &&
  "$place/bin/pip" install --quiet --no-compile --no-deps vtk==9.3.1; then
  touch "$place/complete"
else
  echo "They could not be installed, so the tests that need them will be skipped." >&2
fi
