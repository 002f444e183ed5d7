#define CATCH_CONFIG_RUNNER
#include <Kokkos_Core.hpp>

#include "catch.hpp"

#if defined(UNDULAR_WITH_MPI)
#include <mpi.h>
#endif

int main(int argc, char** argv) {
#if defined(UNDULAR_WITH_MPI)
  if (std::find(argv, argv + argc, std::string("[mpi]")) != argv + argc) {
    int granted = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted);
    std::atexit([] { MPI_Finalize(); });
  }
#endif
  setenv("OMP_PROC_BIND", "false", 0);  // Kokkos warns on standard output if it is not set
  const Kokkos::ScopeGuard kokkos(argc, argv);
  return Catch::Session().run(argc, argv);
}
