// Steps the 2048 x 1024 obstacle on the ranks and threads that it is started with, and prints the
// node-evaluations a second, the largest memory of a rank, and a rank's messages in a step.
#include <cstdio>
#include <undular/backend/mpi.hpp>

#include "problem.hpp"

namespace {

long sent_messages = 0, sent_bytes = 0, reductions = 0;

void time_steps(int order) {
  using namespace undular;
  const Grid grid = obstacle_grid(2048, 1024, Boundary::periodic, mpi(MPI_COMM_WORLD));
  const double before = resident_bytes();
  Model model(grid, SerreGreenNaghdi{}, sbp(order), obstacle());
  const State state = model.state(solitary_wave(grid));
  Stepper stepper(model, state.storage(), 0);
  stepper.step(1e9);

  const Statistics first = stepper.statistics();
  sent_messages = sent_bytes = reductions = 0;
  while (stepper.statistics().steps < first.steps + 15) stepper.step(1e9);
  const auto attempts = (stepper.statistics().rhs_evaluations - first.rhs_evaluations) / 5;
  const std::array per_step{sent_messages / attempts, sent_bytes / attempts, reductions / attempts};
  const double seconds = grid.ranks().max(stepper.statistics().seconds - first.seconds);
  const double memory = grid.ranks().max(resident_bytes() - before);
  if (grid.ranks().rank() > 0) return;
  std::printf("%.1f %.1f %ld %ld %ld\n",
              5e-6 * static_cast<double>(attempts * grid.nodes()) / seconds, memory / 1e6,
              per_step[0], per_step[1], per_step[2]);
}

}  // namespace

// MPI's profiling interface counts the traffic.
// NOLINTBEGIN(*-naming)
int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm ranks,
              MPI_Request* request) {
  ++sent_messages;
  sent_bytes += count;
  return PMPI_Isend(data, count, type, to, tag, ranks, request);
}
int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm ranks) {
  ++reductions;
  return PMPI_Allreduce(in, out, count, type, operation, ranks);
}
// NOLINTEND(*-naming)

int main(int argc, char** argv) {
  int granted = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
  {
    const Kokkos::ScopeGuard kokkos(argc, argv);
    time_steps(argc > 1 ? std::stoi(argv[1]) : 2);
  }
  MPI_Finalize();
}
