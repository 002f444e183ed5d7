#!/usr/bin/env bash
# Builds the libFuzzer targets and runs each for some seconds. Findings land in build/fuzz/TARGET.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
seconds=${1:?usage: run.sh SECONDS [TARGET...]}
shift
targets=("$@")
((${#targets[@]})) || targets=(table grid record checkpoint)
"$root/scripts/kokkos.sh" checked
kokkos=$root/.cache/kokkos-checked

seed() {
  case $1 in
  table)
    printf 'Title\r\nt;z\r\n0;-1,5\r\n"2";1D3 # x\r\n' >corpus/semicolons
    printf '\xff\xfe1\0,\0002\0\n\0' >corpus/utf16
    ;;
  grid)
    printf 'ncols 2\nnrows 2\nxllcorner 0\nyllcorner 1\ncellsize 1\nNODATA_value -9\n1 2\n3 -9\n' >corpus/esri
    printf '2 mx\n1 my\n5 xlower\n1 ylower\n1 2 cellsize\n1\n2\n' >corpus/geoclaw
    printf 'lat,lon,depth (ft)\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n' >corpus/xyz
    printf 'DSAA\n2 2\n0 1\n0 1\n1 4\n1 2\n3 4\n' >corpus/surfer
    printf '1 2 3 4\n5 6 7 8\n' >corpus/matrix
    printf '1 2 3 4\n5 6\n1 2 3 4\n5 6\n' >corpus/wrapped
    ;;
  record)
    printf 'Date Time,Water Level (ft)\n2024-05-06 12:00,1\n2024-05-06 12:06,\n2024-05-06 12:12,2\n' >corpus/tide
    printf '#YY MM DD hh mm ss T HEIGHT\n2011 03 11 06 00 00 1 5000.1\n2011 03 11 05 45 00 1 5000\n' >corpus/dart
    printf '#YY MM DD hh mm .05 .1 .2\n2024 05 06 12 00 0.1 2 0.3\n' >corpus/ndbc
    printf 'f (Hz),dir (deg),density\n.1,0,1\n.1,90,2\n.2,0,1\n.2,90,1\n' >corpus/directions
    printf '%s\n' 'SWAN 1' LOCATIONS 1 '0 0' AFREQ 2 .1 .2 NDIR 3 0 120 240 QUANT 1 VaDens m2/Hz/degr -99 \
      FACTOR 0.1 '1 2 3' '4 5 6' >corpus/swan
    printf 'lon,lat,depth(km),length,width,slip(cm),strike,dip,rake\n1,2,3,4,5,6,7,8,9\n' >corpus/faults
    cp "$root"/tests/inputs/{usgs-finite-fault/*.{fsp,param},wavewatch-and-cdip-spectra/*.spec,month-names/*.csv} corpus/
    cp "$root"/tests/inputs/{geoclaw-gauge/*.txt,line-break-in-a-cell/*.csv,sift-unit-sources/*.dat} corpus/
    ;;
  checkpoint) cp "$root/tests/formats/1/case.checkpoint" corpus/ ;;
  esac
}

for target in "${targets[@]}"; do
  mkdir -p "$root/build/fuzz/$target/corpus"
  cd "$root/build/fuzz/$target"
  seed "$target"
  clang++ -std=c++20 -O1 -g -fopenmp -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -Wno-pass-failed \
    -D_GLIBCXX_ASSERTIONS "-I$root/include" -isystem "$kokkos/include" "$root/tests/fuzz/$target.cpp" \
    "-L$kokkos/lib" -lkokkoscore -ldl -o fuzzer
  if ! OMP_NUM_THREADS=1 OMP_PROC_BIND=false ./fuzzer corpus "-max_total_time=$seconds" -timeout=10 2>log; then
    tail -n 40 log >&2
    exit 1
  fi
  echo "$target: $(tail -n 1 log)"
done
