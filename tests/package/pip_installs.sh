#!/usr/bin/env bash
# Installs the committed Python package in three ways, each into a new environment outside the
# checkout, and tests it there. Each way compiles the kernels; name some to leave out the rest.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$root" source

ways=("$@")
((${#ways[@]})) || ways=(folder git wheel)
for way in "${ways[@]}"; do
  /usr/bin/python3 -m venv "$way"
  pip=("$work/$way/bin/pip" --quiet)
  case $way in
  folder) (cd source && "${pip[@]}" install '.[plot]') ;;
  git)
    "${pip[@]}" install "git+file://$work/source"
    "${pip[@]}" install 'undular[plot]'
    ;;
  wheel)
    "${pip[@]}" wheel --no-deps --wheel-dir wheels ./source
    "${pip[@]}" install "$(echo wheels/undular-*.whl)[plot]"
    ;;
  esac
  "${pip[@]}" install pytest
  "$way/bin/pytest" -q -p no:cacheprovider "$root/tests/python"
  cp "$root/examples/cases/flume.toml" .
  "$way/bin/undular" run flume.toml --quiet --overwrite --set time.end=5
  "$way/bin/undular" plot flume.nc
  echo "$way: the package and its command work"
done
