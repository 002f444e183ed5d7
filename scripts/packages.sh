#!/usr/bin/env bash
# Installs the Debian packages of the named groups that are still missing.
set -euo pipefail

# macOS ships bash 3.2, which has no associative arrays.
packages_of() {
  case $1 in
  core) echo g++ make cmake ninja-build ;;
  source) echo dpkg-dev xz-utils ;;
  maths) echo libeigen3-dev libfftw3-dev ;;
  command) echo libnetcdf-dev libgdal-dev libtomlplusplus-dev libcli11-dev libmuparser-dev ;;
  mpi) echo libopenmpi-dev openmpi-bin ;;
  plot) echo python3 python3-matplotlib python3-netcdf4 python3-pil ;;
  test) echo catch2 git python3-pytest python3-xarray python3-gdal gdal-bin ;;
  python) echo python3-dev python3-venv python3-xarray python3-netcdf4 python3-tqdm ;;
  bench) echo libbenchmark-dev ;;
  clang) echo clang libomp-dev libclang-rt-dev ;;
  lint) echo clang-format clang-tidy shellcheck flake8 mypy ;;
  hip) echo hipcc libamdhip64-dev ;;
  venv) echo python3-venv ;;
  *)
    echo "There is no group of packages called '$1'; see $0." >&2
    return 2
    ;;
  esac
}

wanted=()
for group in "$@"; do
  list=$(packages_of "$group")
  read -ra names <<<"$list"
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
