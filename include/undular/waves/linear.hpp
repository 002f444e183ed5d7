#pragma once

#include <limits>
#include <numbers>
#include <undular/model/equations.hpp>

namespace undular {

/// Small waves on a flat bed, as the model carries them:
///
///     ω² (1 + α k²) = g d k²,   α = d² / (3 (1 - ω² d²/λ)).
///
/// λ = 0 is shallow water, and λ = ∞ the classical Serre-Green-Naghdi equations.
struct LinearWaves {
  double depth = 0;
  double gravity = standard_gravity;
  double lambda = std::numeric_limits<double>::infinity();

  /// No wave of a higher angular frequency propagates.
  double highest_frequency() const {
    if (lambda == 0) return std::numeric_limits<double>::infinity();
    return 1 / std::sqrt(depth / (3 * gravity) + depth * depth / lambda);
  }
  double shortest_period() const { return 2 * std::numbers::pi / highest_frequency(); }

  /// For an angular frequency below the highest.
  double wavenumber(double omega) const {
    return omega / std::sqrt(gravity * depth - alpha(omega) * omega * omega);
  }

  /// A line source of strength q sends a wave of amplitude q / (2 c) each way, and this is c. It is
  /// the group velocity where λ is 0 or ∞, and 0 from the highest frequency on.
  double radiation_speed(double omega) const {
    if (omega >= highest_frequency()) return 0;
    return std::pow(gravity * depth - alpha(omega) * omega * omega, 1.5) / (gravity * depth);
  }

 private:
  double alpha(double omega) const {
    return lambda == 0 ? 0 : depth * depth / (3 * (1 - detail::square(omega * depth) / lambda));
  }
};

/// The wavenumber of real water waves: the root of ω² = g k tanh(k d).
inline double airy_wavenumber(double omega, double depth, double gravity = standard_gravity) {
  const double deep = omega * omega * depth / gravity;
  double kd = deep / std::sqrt(std::tanh(deep));  // within 5%
  for (int iteration = 0; iteration < 6; ++iteration) {
    const double ratio = std::tanh(kd);
    kd -= (kd * ratio - deep) / (ratio + kd * (1 - ratio * ratio));
  }
  return kd / depth;
}

}  // namespace undular
