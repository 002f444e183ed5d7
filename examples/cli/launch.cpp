#include "launch.hpp"

#include <Kokkos_Core.hpp>
#include <thread>

#if defined(UNDULAR_WITH_MPI)
#include <undular/backend/mpi.hpp>
#endif

namespace {

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

/// Starting MPI on its own takes time and a daemon, which a plain run should not need.
bool under_launcher() {
  return is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMI_RANK") || is_set("PMIX_RANK");
}

/// Under a launcher that MPI cannot talk to, each task would run the whole case into the same file.
void require_all_tasks(const undular::Ranks& ranks) {
  // The first that is set is the nearest launcher's: mpirun may itself have been started by srun.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (!is_set(name)) continue;
    const long tasks = std::strtol(std::getenv(name), nullptr, 10);
    if (tasks <= ranks.size()) return;
    throw undular::InputError(
        "The launcher started " + std::to_string(tasks) + " tasks, but MPI joins only " +
        std::to_string(ranks.size()) +
        ", so they would write over each other; use srun --mpi=pmix, or the mpirun of the MPI that "
        "undular was built with. If each task is to run a case of its own, unset " +
        name + ".");
  }
}

/// Ranks that each started a thread for every core would spend their time waiting for each other.
void share_cores() {
  const int ranks = undular::ranks_on_this_machine();
  if (ranks == 1 || is_set("OMP_NUM_THREADS") || is_set("KOKKOS_NUM_THREADS")) return;
  int cores = static_cast<int>(std::thread::hardware_concurrency()) / ranks;
#if defined(_OPENMP)
  cores = std::min(cores, omp_get_max_threads());
#endif
  setenv("KOKKOS_NUM_THREADS", std::to_string(std::max(cores, 1)).c_str(), 0);
}

}  // namespace

Launch::Launch() : started_mpi_(under_launcher()) {
  if (started_mpi_) {
#if defined(UNDULAR_WITH_MPI)
    int granted = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted);
    ranks_ = undular::mpi(MPI_COMM_WORLD);
#else
    throw undular::InputError(
        "This undular was built without MPI, so its copies would write over each other; run it "
        "without mpirun, "
        "or install MPI and build it again.");
#endif
  }
  require_all_tasks(ranks_);
  share_cores();
  setenv("OMP_PROC_BIND", "false", 0);  // says what OpenMP does anyway, and spares Kokkos's warning
  Kokkos::initialize();
}

Launch::~Launch() {
  ranks_ = {};
  Kokkos::finalize();
#if defined(UNDULAR_WITH_MPI)
  if (started_mpi_) MPI_Finalize();
#endif
}

void Launch::abort_others([[maybe_unused]] int status) const {
#if defined(UNDULAR_WITH_MPI)
  if (ranks_.size() > 1) MPI_Abort(MPI_COMM_WORLD, status);
#endif
}
