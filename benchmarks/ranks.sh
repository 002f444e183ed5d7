#!/usr/bin/env bash
# Ranks against threads, in alternating runs; then each rank's memory and traffic.
set -euo pipefail
cd "$(dirname "$0")/.."
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMP_PROC_BIND=false
export KOKKOS_DISABLE_WARNINGS=1 # the memory and traffic are counted on more ranks than cores

run() { OMP_NUM_THREADS=$2 mpirun --oversubscribe --bind-to none -n "$1" build/bin/undular_bench_ranks; }

ratios=()
for _ in 1 2 3 4 5 6 7; do
  ratios+=("$(echo "$(run 2 1) $(run 1 2)" | awk '{ printf "%.2f", $1 / $6 }')")
done
echo
echo "2 ranks of 1 thread against 1 rank of 2 threads (target 0.9):" \
  "median $(printf '%s\n' "${ratios[@]}" | sort -n | sed -n 4p) of ${ratios[*]}"
echo
echo "| ranks | MB a rank | messages a step | bytes a step | reductions a step |"
echo "|---|---|---|---|---|"
for ranks in 1 2 4 8 16; do
  run $ranks 1 | awk -v ranks=$ranks '{ print "|", ranks, "|", $2, "|", $3, "|", $4, "|", $5, "|" }'
done
