#!/usr/bin/env bash
# Installs the Debian packages of the named groups that are still missing.
set -euo pipefail

declare -A groups=(
  [core]="g++ make cmake ninja-build"
  [source]="dpkg-dev xz-utils"
  [maths]="libeigen3-dev libfftw3-dev"
  [command]="libnetcdf-dev libgdal-dev libtomlplusplus-dev libcli11-dev libmuparser-dev"
  [mpi]="libopenmpi-dev openmpi-bin"
  [plot]="python3 python3-matplotlib python3-netcdf4 python3-pil"
  [test]="catch2 git python3-pytest python3-xarray python3-gdal"
  [bench]="libbenchmark-dev"
  [clang]="clang libomp-dev libclang-rt-dev"
  [lint]="clang-format clang-tidy shellcheck flake8 mypy"
  [hip]="hipcc libamdhip64-dev"
)

wanted=()
for group in "$@"; do
  read -ra names <<<"${groups[$group]:?no such group; choose from ${!groups[*]}}"
  wanted+=("${names[@]}")
done

if ! command -v apt-get >/dev/null; then
  echo "No apt here. If the build fails, install the equivalents of: ${wanted[*]}" >&2
  exit 0
fi

missing=()
for name in "${wanted[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}' "$name" 2>/dev/null || true)
  [[ $status == installed ]] || missing+=("$name")
done
((${#missing[@]})) || exit 0

as_root=()
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  as_root=(sudo)
fi
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -qq --yes --no-install-recommends "${missing[@]}" >/dev/null
