#!/usr/bin/env bash
# Builds Kokkos from Debian's source package into .cache/kokkos-FLAVOUR, once.
# Debian's binary package will not do: it is serial and has no Kokkos::kokkos target.
set -euo pipefail

flavour=${1:?usage: kokkos.sh openmp|checked|cuda|hip}
root=$(cd "$(dirname "$0")/.." && pwd)
cache=$root/.cache
prefix=$cache/kokkos-$flavour
[[ -e $prefix/complete ]] && exit 0

# Kokkos's own build does not survive a space in its path.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

quietly() {
  "$@" >"$work/log" 2>&1 || {
    cat "$work/log" >&2
    return 1
  }
}

# Some packages of Kokkos are found by CMake and yet build nothing, so the probe is a program.
is_installed() {
  mkdir "$work/probe"
  printf '%s\n' 'cmake_minimum_required(VERSION 3.21)' 'project(probe CXX)' \
    'find_package(Kokkos REQUIRED)' 'add_executable(probe probe.cpp)' \
    'target_compile_features(probe PRIVATE cxx_std_20)' \
    'target_link_libraries(probe Kokkos::kokkos)' >"$work/probe/CMakeLists.txt"
  printf '%s\n' '#include <Kokkos_Core.hpp>' 'static_assert(KOKKOS_VERSION >= 30400);' \
    'int main() { if (Kokkos::is_initialized()) Kokkos::finalize();' \
    '  return std::string(Kokkos::DefaultExecutionSpace::name()) == "Serial" ? 7 : 0; }' \
    >"$work/probe/probe.cpp"
  { cmake -G Ninja -S "$work/probe" -B "$work/probe/build" && cmake --build "$work/probe/build"; } \
    >/dev/null 2>&1 || return 1
  "$work/probe/build/probe" 2>/dev/null || (($? != 7)) ||
    echo "The Kokkos that was found has no threads, so Undular will use one core. To use them" \
      "all, set Kokkos_ROOT to one built with OpenMP, or remove this one." >&2
}

# A private source list leaves the system's apt configuration alone.
download() {
  if ! command -v apt-get >/dev/null; then
    echo "Kokkos was not found. Install it and set Kokkos_ROOT to its prefix." >&2
    exit 1
  fi
  "$root/scripts/packages.sh" source
  local release address
  release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  # shellcheck disable=SC2016 # apt expands the field itself
  address=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
    awk -v release="$release" '$2 == release && !seen++ { print $1 }')
  mkdir -p "$work/apt/lists/partial" "$work/apt/cache" "$work/apt/parts" "$cache"
  local components=main
  grep -q '^UBUNTU_CODENAME=' /etc/os-release && components="main universe"
  echo "deb-src $address $release $components" >"$work/apt/sources.list"
  local options=(-o "Dir::Etc::sourcelist=$work/apt/sources.list"
    -o "Dir::Etc::sourceparts=$work/apt/parts" -o "Dir::State::lists=$work/apt/lists"
    -o "Dir::Cache=$work/apt/cache" -o "APT::Sandbox::User=$(id -un)")
  echo "Downloading Kokkos's source (Debian's trilinos package, 166 MB)"
  quietly apt-get "${options[@]}" update
  (cd "$work" && quietly apt-get "${options[@]}" source --download-only trilinos)
  mkdir "$work/unpacked"
  tar -xf "$work"/trilinos_*.orig.tar.* -C "$work/unpacked" --strip-components=3 \
    --wildcards '*/packages/kokkos/*'
  mv "$work/unpacked" "$cache/kokkos-source"
}

[[ $flavour == openmp ]] && is_installed && exit 0
[[ -d $cache/kokkos-source ]] || download
cp -r "$cache/kokkos-source" "$work/source"

# Kokkos 3.4's own sources do not build as C++20 with GPU compilers; its headers do.
standard=20
[[ $flavour == cuda || $flavour == hip ]] && standard=17
options=(-DCMAKE_BUILD_TYPE=Release "-DCMAKE_CXX_STANDARD=$standard" -DKokkos_ENABLE_SERIAL=ON
  -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_INSTALL_LIBDIR=lib)
case $flavour in
openmp) options+=(-DKokkos_ENABLE_OPENMP=ON) ;;
checked) options+=(-DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_DEBUG_BOUNDS_CHECK=ON) ;;
hip)
  export HCC_AMDGPU_TARGET=gfx908
  options+=(-DCMAKE_CXX_COMPILER=hipcc -DKokkos_ENABLE_HIP=ON -DKokkos_ARCH_VEGA908=ON)
  ;;
cuda)
  # CUDA 13 changed this call's signature, and dropped the half-precision API Kokkos 3.4 uses.
  if (($(nvcc --version | sed -n 's/.*release \([0-9]*\).*/\1/p') >= 13)); then
    location='cudaMemLocation{cudaMemLocationTypeDevice, \2}'
    sed -i -E "s/(cudaMemPrefetchAsync\(ptr, bytes,) (space.cuda_device\(\)),/\1 $location, 0,/" \
      "$work/source/core/src/Cuda/Kokkos_CudaSpace.cpp"
  fi
  options+=("-DCMAKE_CXX_COMPILER=$work/source/bin/nvcc_wrapper" -DKokkos_ENABLE_CUDA=ON
    -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ARCH_AMPERE80=ON
    "-DCMAKE_CXX_FLAGS=-arch=sm_80 -DKOKKOS_CUDA_HALF_HPP_")
  ;;
*)
  echo "Unknown flavour '$flavour': choose openmp, checked, cuda or hip." >&2
  exit 2
  ;;
esac

echo "Building Kokkos ($flavour)"
quietly cmake -G Ninja -S "$work/source" -B "$work/build" "${options[@]}" \
  "-DCMAKE_INSTALL_PREFIX=$work/prefix"
quietly cmake --build "$work/build" --target install
rm -rf "$prefix"
mv "$work/prefix" "$prefix"
touch "$prefix/complete"
