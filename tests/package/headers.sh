#!/usr/bin/env bash
# Each header compiles alone, all link from two translation units, and includes point one way.
# Needs the compile commands of the lint preset.
set -euo pipefail
cd "$(dirname "$0")/../.."

# A folder may include itself and those before it; `time` and `backend` know no water.
layers=(support grid sbp time backend model sources waves analysis compiled io/read output study)
for n in "${!layers[@]}"; do
  for later in "${layers[@]:n+1}"; do
    if grep -rn "#include <undular/$later/" "include/undular/${layers[n]}"; then
      echo "Headers in ${layers[n]} may not include those in $later." >&2
      exit 1
    fi
  done
done

headers=()
while read -r header; do headers+=("$header"); done < <(cd include && find undular -name '*.hpp' | sort)
flags=(-std=c++20 -fPIC -fopenmp -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Werror
  -Iinclude -DOMPI_SKIP_MPICXX)
while read -r folder; do flags+=(-isystem "$folder"); done < <(
  grep -oP -e '-isystem (\\"\K[^\\]+|\K\S+)' build/lint/compile_commands.json | sort -u)

check() {
  local out=build/headers/$1 header failed=0
  mkdir -p "$out"
  # Kokkos is most of each parse, so it is precompiled for the headers that include it anyway.
  echo '#include <Kokkos_Core.hpp>' >"$out/kokkos.hpp"
  "$1" "${flags[@]}" -x c++-header "$out/kokkos.hpp" -o "$out/kokkos.hpp.gch"
  for header in "${headers[@]}"; do
    local head=()
    echo "#include <$header>" >"$out/alone.cpp"
    if g++ -MM -MG -nostdinc -Iinclude "$out/alone.cpp" | grep -F support/kokkos.hpp >/dev/null; then
      head=(-include "$out/kokkos.hpp")
    fi
    "$1" "${flags[@]}" "${head[@]}" -fsyntax-only "$out/alone.cpp" || failed=1
  done
  ((failed == 0))
  printf '#include <%s>\n' "${headers[@]}" >"$out/all.cpp"
  "$1" "${flags[@]}" -include "$out/kokkos.hpp" -c "$out/all.cpp" -o "$out/first.o"
  cp "$out/first.o" "$out/second.o"
  "$1" -shared "$out/first.o" "$out/second.o" -o "$out/both.so"
  echo "$1: ${#headers[@]} headers compile alone and link twice"
}
check g++ &
first=$!
check clang++ &
wait $first
wait $!
