// What a run will take, and what the machine has.
#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <undular/analysis/envelope.hpp>
#include <undular/study/read/settings.hpp>

namespace undular::detail::study {

/// As in "1.5 GB".
inline std::string in_bytes(double bytes) {
  constexpr std::array units{"kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (bytes /= 1000; bytes >= 999.5 && unit + 1 < units.size(); bytes /= 1000) ++unit;
  return text(std::setprecision(3), bytes, ' ', units[unit]);
}

inline int unknowns_of(const Settings& settings, const Grid& grid) {
  return settings.kind->unknowns(grid.dimensions(), settings.dispersive);
}

/// The least of the machine's memory and its container's limit.
inline double machine_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  return bytes;
}

inline constexpr bool on_gpu =
    !Kokkos::SpaceAccessibility<DefaultSpace, Kokkos::HostSpace>::accessible;

/// What is free on this rank's GPU; infinite where it cannot be told.
inline double gpu_memory() {
  [[maybe_unused]] std::size_t free = 0, total = 0;
#if defined(KOKKOS_ENABLE_CUDA)
  if (cudaMemGetInfo(&free, &total) == cudaSuccess) return static_cast<double>(free);
#elif defined(KOKKOS_ENABLE_HIP)
  if (hipMemGetInfo(&free, &total) == hipSuccess) return static_cast<double>(free);
#endif
  return INFINITY;
}

/// Arrays of a model's precision that hold the unknowns, their rates and the stages between.
inline double stepping_arrays(const Settings& settings, const Grid& grid) {
  const int fields = unknowns_of(settings, grid);
  const bool is_split = settings.stepping.method.is_split;
  const double stored = is_split ? 2.0 * fields + 1 + grid.dimensions() : 4.0 * fields;
  if (!on_gpu) return stored;
  // A GPU also keeps two states, the values on faces, and all Runge-Kutta rates but the last.
  const int on_a_face =
      settings.kind->face_values(grid.dimensions(), settings.dispersive, settings.damping);
  return stored + (is_split ? 2 : 1 + settings.stepping.method.stages()) * fields +
         grid.dimensions() * on_a_face;
}

/// In bytes, over all ranks.
inline double memory_needed(const Settings& settings, const Grid& grid) {
  const bool has_lambda_field =
      !settings.floods() && settings.dispersive && !settings["physics"].number("lambda");
  const bool has_friction_map =
      settings.manning_file || !settings.manning || !settings.manning->constant();
  const int fixed = 1 + (has_lambda_field ? 1 : 0) + (settings.damping > 0 ? 1 : 0) +
                    (has_friction_map ? 1 : 0) + (settings.structures.empty() ? 0 : 1);
  const bool moves =
      !settings.slides.empty() || std::ranges::any_of(settings.faults, &FaultSettings::is_timed);
  const double envelope = 8.0 * Envelope<>::fields(settings.floods()) + (moves ? 80 : 0);
  const double program = 60e6 * grid.ranks().size();
  return program +
         static_cast<double>(grid.nodes()) *
             ((stepping_arrays(settings, grid) + fixed) * (settings.single ? 4 : 8) + envelope);
}

/// Refuses a grid that this machine cannot hold. Every rank must call.
inline void require_memory(const Settings& settings, const Grid& grid) {
  grid.ranks().together([&] {
    rlimit limit{};
    getrlimit(RLIMIT_AS, &limit);
    const auto require_room = [&](double needed, double available, const char* kind) {
      settings.require(
          needed <= available, settings.axes[0].spacing ? "grid.dx" : "grid.nx", "a grid of ",
          grid.x().nodes(), " x ", grid.y().nodes(), " nodes needs ", in_bytes(needed), " of ",
          kind, " in each process, and there is ", in_bytes(available),
          "; use fewer nodes with a higher order, precision = \"single\", or mpirun on "
          "more machines.");
    };
    const double run = memory_needed(settings, grid) / grid.ranks().size();
    // Beside a GPU, the host holds the site's maps, and a copy of the envelope or the state.
    const double staging =
        8.0 * (6 + Envelope<>::fields(true)) * static_cast<double>(grid.owned().size());
    if (on_gpu) require_room(run, gpu_memory(), "GPU memory");
    require_room(
        on_gpu ? staging : run,
        std::min(machine_memory() / ranks_on_this_machine(), static_cast<double>(limit.rlim_cur)),
        "memory");
  });
}

}  // namespace undular::detail::study
