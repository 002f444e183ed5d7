#!/usr/bin/env bash
# Installs nanobind, which Debian 12 lacks, into .cache. pip brings its own when it builds the package.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
place=$root/.cache/nanobind
[[ -e $place/complete ]] && exit 0

"$root/scripts/packages.sh" python
/usr/bin/python3 -m venv --clear "$place/venv"
"$place/venv/bin/pip" install --quiet --upgrade --target "$place" nanobind==2.9.2
touch "$place/complete"
