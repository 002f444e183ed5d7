#include "resources.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <iomanip>

namespace {

using namespace undular;

/// The least of the machine's memory and its container's limit.
double machine_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  return bytes;
}

}  // namespace

int ranks_on_this_machine() {
  for (const char* name : {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"}) {
    if (const char* value = std::getenv(name))
      return static_cast<int>(std::max(1L, std::strtol(value, nullptr, 10)));
  }
  return 1;
}

int unknowns_of(const Case& settings, const Grid& grid) {
  return settings.coastal ? detail::CoastalSlots::of(grid.dimensions(), settings.dispersive).fields
                          : detail::Slots::of(grid.dimensions(), settings.dispersive).fields;
}

double memory_needed(const Case& settings, const Grid& grid) {
  const int fields = unknowns_of(settings, grid);
  const bool has_lambda_field = !settings.coastal && settings.dispersive && !settings.lambda;
  const bool has_friction_map = settings.manning_file || !settings.manning.constant();
  const int fixed =
      1 + (has_lambda_field ? 1 : 0) + (settings.damping > 0 ? 1 : 0) + (has_friction_map ? 1 : 0);
  const double envelope = 8.0 * Envelope<>::fields(settings.coastal);
  const double program = 60e6 * grid.ranks().size();
  return program + static_cast<double>(grid.nodes()) *
                       ((4.0 * fields + fixed) * (settings.single ? 4 : 8) + envelope);
}

void require_memory(const Case& settings, const Grid& grid) {
  grid.ranks().together([&] {
    rlimit limit{};
    getrlimit(RLIMIT_AS, &limit);
    const double available =
        std::min(machine_memory() / ranks_on_this_machine(), static_cast<double>(limit.rlim_cur));
    const double needed = memory_needed(settings, grid) / grid.ranks().size();
    settings.require(needed <= available, settings.axes[0].spacing ? "grid.dx" : "grid.nx",
                     "a grid of ", grid.x().nodes(), " x ", grid.y().nodes(), " nodes needs ",
                     in_bytes(needed), " of memory in each process, and there is ",
                     in_bytes(available),
                     "; use fewer nodes with a higher order, precision = \"single\", or mpirun on "
                     "more machines.");
  });
}

std::string in_bytes(double bytes) {
  constexpr std::array units{"kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (bytes /= 1000; bytes >= 999.5 && unit + 1 < units.size(); bytes /= 1000) ++unit;
  return detail::text(std::setprecision(3), bytes, ' ', units[unit]);
}
