// Links only if each component brings its libraries.
#include <undular/analysis/harmonics.hpp>
#include <undular/backend/mpi.hpp>
#include <undular/io/survey.hpp>

int main(int /*argc*/, char** argv) {
  const undular::Survey survey(argv[1]);
  return undular::harmonic_amplitudes(survey.points(0), 1, undular::mpi(MPI_COMM_WORLD).size())
                 .empty()
             ? 1
             : 0;
}
