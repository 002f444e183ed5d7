#define CATCH_CONFIG_RUNNER
#include <Kokkos_Core.hpp>

#include "catch.hpp"

int main(int argc, char** argv) {
  setenv("OMP_PROC_BIND", "false", 0);  // Kokkos warns on standard output if it is not set
  const Kokkos::ScopeGuard kokkos(argc, argv);
  return Catch::Session().run(argc, argv);
}
