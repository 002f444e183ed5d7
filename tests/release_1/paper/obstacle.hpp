// A solitary wave and a Gaussian bump, in water 0.2 m deep.
#pragma once

#include "driver.hpp"

inline undular::Grid obstacle_grid(const Setup& setup, undular::Boundary boundary) {
  return {undular::Axis(-5, 35, setup.nx, boundary), undular::Axis(-10, 10, setup.ny, boundary)};
}

inline undular::Bed obstacle_bed() {
  return {.elevation = [](double x, double y) { return 0.1 * std::exp(-(x * x + y * y) / 2); },
          .still_level = 0.2};
}

inline undular::Initial obstacle_wave(const undular::Grid& grid) {
  return undular::SolitaryWave{.amplitude = 0.0365, .depth = 0.2, .x = -3}.on(grid, 0.2);
}
