// The paper's Gaussian obstacle, on which everything is timed.
#pragma once

#include <unistd.h>

#include <fstream>
#include <undular/undular.hpp>

/// `ny` is 1 for a 1D grid.
inline undular::Grid obstacle_grid(int nx, int ny,
                                   undular::Boundary boundary = undular::Boundary::periodic,
                                   const undular::Ranks& ranks = {}) {
  const undular::Axis x(-5, 35, nx, boundary);
  return ny == 1 ? undular::Grid(x, ranks)
                 : undular::Grid(x, undular::Axis(-10, 10, ny, boundary), ranks);
}

inline undular::Bed obstacle() {
  const auto bump = [](double x, double y) {
    return x * x + y * y > 100 ? 0 : 0.1 * std::exp(-(x * x + y * y) / 2);
  };
  return {.elevation = bump, .still_level = 0.2};
}

inline undular::Initial solitary_wave(const undular::Grid& grid) {
  return undular::SolitaryWave{.amplitude = 0.0365, .depth = 0.2, .x = -3}.on(grid, 0.2);
}

/// The memory that this process holds now, in bytes; 0 where there is no /proc.
inline double resident_bytes() {
  double size = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}
