// The coasts on which the coastal model is timed. Nodes are 1 m apart, and the sea is 8 m deep.
#pragma once

#include <undular/undular.hpp>

enum class Coast {
  open_water,
  beach,      ///< with bores in its surf zone, a sponge and friction
  half_land,  ///< all of the land lies in the eastern half
  dry         ///< but for a pond
};

inline double coast_bed(Coast coast, double length, double x, double y) {
  const double sea = -8 + 0.5 * std::sin(x / 40) * std::sin(y / 40);
  switch (coast) {
    case Coast::beach: return std::max(sea, (x - 0.95 * length + 10 * std::sin(y / 40)) / 40);
    case Coast::half_land: return std::clamp((x - 0.5 * length) / 2, -8.0, 5.0);
    case Coast::dry: return std::min(std::hypot(x - 20, y - 20) - 8, 5.0);
    default: return sea;
  }
}

/// A swell, which in water under 3 m deep has become a train of bores.
inline double coast_surface(double depth, double x) {
  const double phase = x / 60 - std::floor(x / 60);
  if (depth < 3) return std::max(depth, 0.0) * 0.5 * (std::min(phase, 30 * (1 - phase)) - 0.5);
  return 0.5 * std::sin(2 * std::numbers::pi * phase);
}

template <class Real>
undular::Model<Real> coast_model(Coast coast, int nx, int ny, bool dispersion) {
  using namespace undular;
  const Grid grid(walled(0, nx - 1, nx), walled(0, ny - 1, ny));
  const Bed bed{[=](double x, double y) { return coast_bed(coast, nx, x, y); }};
  if (coast != Coast::beach) return {grid, Coastal{.dispersion = dispersion}, sbp(4), bed};
  return {grid, Coastal{.dispersion = dispersion, .manning = 0.02}, sbp(4), bed,
          Sponge<Real>(grid, {{Side::west, 150}})};
}

inline undular::Initial coast_waves(Coast coast, int nx) {
  const auto depth = [=](double x, double y) { return -coast_bed(coast, nx, x, y); };
  return {.surface = [=](double x, double y) { return coast_surface(depth(x, y), x); },
          .u =
              [=](double x, double y) {
                return coast_surface(depth(x, y), x) *
                       std::sqrt(undular::standard_gravity / std::max(depth(x, y), 0.1));
              }};
}
