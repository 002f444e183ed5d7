#!/usr/bin/env bash
# Uses the library and the command as others will: outside the checkout, from paths with spaces.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

make --silent -C "$root" install PREFIX="$work/first"
prefix="$work/moved prefix"
mv first "$prefix"
if grep -rlF -e "$root" -e "$work/first" "$prefix" --include='*.cmake'; then
  echo "Those installed files point into the checkout or the first prefix." >&2
  exit 1
fi

# The working tree as a repository of its own, with no build and no cache.
mkdir source
(cd "$root" && tar -c CMakeLists.txt LICENSE README.md cmake include examples python) | tar -x -C source
git -C source init --quiet
git -C source add .
git -C source -c user.name=test -c user.email=test@example.invalid commit --quiet --message test

consume() {
  cmake -G Ninja -S "$root/tests/package" -B "$1" "-DWAY=$1" "-DSOURCE=$work/source" \
    "-DCMAKE_PREFIX_PATH=$prefix" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON --log-level=NOTICE >/dev/null
  cmake --build "$1" >/dev/null
  OMP_PROC_BIND=false OMP_NUM_THREADS=1 "$1/quickstart" | grep -F '= 0.239' >/dev/null
  if grep -F ' CMakeFiles/quickstart.dir/' "$1/compile_commands.json" | grep -E -e '-march|-W|-fno-math|eigen|gdal|mpi'; then
    echo "A core consumer inherits flags that it did not ask for." >&2
    return 1
  fi
  echo "$1: the quick start runs"
}
jobs=()
for way in find_package add_subdirectory FetchContent; do
  consume $way &
  jobs+=($!)
done
for job in "${jobs[@]}"; do wait "$job"; done

export OMP_PROC_BIND=false OMP_NUM_THREADS=1
find_package/compiled_quickstart | grep -F '= 0.239' >/dev/null
cp "$prefix/share/undular/cases/town.toml" .
"$prefix/bin/undular" run town.toml --quiet
mv town.nc command.nc
find_package/compiled_study town.toml | grep -F 'run-up' >/dev/null
/usr/bin/python3 -B "$root/tests/package/same_result.py" command.nc town.nc
echo "A program that links undular::compiled writes what the command does"
cp "$root/tests/formats/3/case.toml" small.toml
find_package/header_study small.toml | grep -F 'run-up' >/dev/null
echo "A study runs from the headers alone"

mkdir unpacked
tar -xf "$root"/build/undular-*.tar.gz -C unpacked --strip-components=1
for installed in "$prefix" "$work/unpacked"; do
  cd "$(mktemp -d "$work/some folder.XXXX")"
  cp "$installed/share/undular/cases/flume.toml" .
  "$installed/bin/undular" run flume.toml --quiet --set time.end=5
  "$installed/bin/undular" plot flume.nc
  test -s flume.png
done
