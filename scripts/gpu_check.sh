#!/usr/bin/env bash
# Compiles and links a solver for CUDA or HIP, and reports each kernel's registers. Runs nothing.
set -euo pipefail
cd "$(dirname "$0")/.."

target=${1:?usage: gpu_check.sh cuda|hip [quick]}
kokkos=.cache/kokkos-$target
out=build/gpu/$target
read -ra mpi_flags <<<"$(mpicxx --showme:compile) -DOMPI_SKIP_MPICXX"
read -ra mpi_libraries <<<"$(mpicc --showme:link)"

if [[ $target == cuda ]]; then
  PATH=$PATH:/usr/local/cuda/bin
  if ! command -v nvcc >/dev/null; then
    echo "nvcc was not found. Install NVIDIA's CUDA toolkit, 12 or later, or run make gpu-check-hip." >&2
    exit 1
  fi
  # 20011 to 20015 are nvcc's warnings for a call from device code to a host function.
  compiler=(nvcc -x cu -arch=sm_80 --extended-lambda -DKOKKOS_CUDA_HALF_HPP_ -Xptxas -v
    -Werror cross-execution-space-call "--diag-error=20011,20013,20014,20015")
  linker=(nvcc -arch=sm_80 -cudart shared)
else
  export HCC_AMDGPU_TARGET=gfx908
  compiler=(hipcc -O3 -fno-gpu-rdc --offload-arch=gfx908 -Rpass-analysis=kernel-resource-usage)
  linker=(hipcc --offload-arch=gfx908)
fi
scripts/kokkos.sh "$target"
compiler+=(-std=c++20  -Iinclude -isystem "$kokkos/include" "${mpi_flags[@]}" -c)
mkdir -p "$out"

if "${compiler[@]}" tests/gpu/host_call.cpp -o "$out/host_call.o" >"$out/host_call.log" 2>&1 ||
  ! grep -qE 'error.*(host_only|calling a __host__ function)' "$out/host_call.log"; then
  echo "$target: a host-only call from device code was not refused; see $out/host_call.log." >&2
  exit 1
fi
if ! "${compiler[@]}" tests/gpu/solver.cpp -o "$out/solver.o" >"$out/solver.log" 2>&1; then
  grep -v -e '^ptxas' -e 'remark:' "$out/solver.log" >&2
  exit 1
fi
"${linker[@]}" "$out/solver.o" "-L$kokkos/lib" -lkokkoscore -ldl "${mpi_libraries[@]}" -o "$out/solver"
echo "$target: compiled and linked, not run"
c++filt <"$out/solver.log" | python3 scripts/registers.py

# The manual's way to build the command. Nothing runs it here, so it is hardly optimised, and
# its files are joined to parse Kokkos fewer times. The quick check only parses the study.
if [[ $target == hip && ${2:-} == quick ]]; then
  printf '#include "%s"\n' "$PWD"/cmake/compiled/study/{reading,site,running,waves}.cpp >"$out/study.cpp"
  "${compiler[@]}" -fsyntax-only --cuda-device-only -Wno-unused-command-line-argument -DUNDULAR_COMPILED=16 \
    -isystem /usr/include/eigen3 -isystem /usr/include/gdal "$out/study.cpp"
  echo "$target: the study was parsed, not built"
elif [[ $target == hip ]]; then
  cmake -G Ninja -S . -B "$out/command" -DCMAKE_CXX_COMPILER=hipcc "-DKokkos_ROOT=$PWD/$kokkos" \
    -DCMAKE_BUILD_TYPE=Check -DCMAKE_CXX_FLAGS_CHECK=-O0 -DCMAKE_UNITY_BUILD=ON \
    -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 --log-level=NOTICE >/dev/null
  cmake --build "$out/command" --target undular_command
  echo "$target: the command compiled and linked through CMake, not run"
fi
