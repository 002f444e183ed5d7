#pragma once

#include <limits>
#include <numbers>
#include <undular/model/equations.hpp>

namespace undular {

/// Small waves on a flat bed, as the model carries them:
///
///     ω² (1 + α k²) = g d k²,   α = d² / (3 + κ² k² d² - 3 ω² d²/λ).
///
/// λ = 0 is shallow water, and λ = ∞ the classical Serre-Green-Naghdi equations. The coastal model
/// has λ = 3 c², and is the only one with a κ.
struct LinearWaves {
  double depth = 0;
  double gravity = standard_gravity;
  double lambda = std::numeric_limits<double>::infinity();
  double kappa = 0;

  /// No wave of a higher angular frequency propagates; or with κ, sound does too.
  double highest_frequency() const {
    if (lambda == 0) return std::numeric_limits<double>::infinity();
    return 1 / std::sqrt((kappa == 0 ? depth / (3 * gravity) : 0) + depth * depth / lambda);
  }
  /// In s.
  double shortest_period() const { return 2 * std::numbers::pi / highest_frequency(); }

  /// In 1/m, for an angular frequency below the highest.
  double wavenumber(double omega) const {
    if (lambda == 0) return omega / std::sqrt(gravity * depth);
    // A quadratic in (k d)², in the form that keeps its digits as κ or ω goes to 0.
    const double deep = omega * omega * depth / gravity;
    const double linear = beta(omega) - deep * (1 + kappa * kappa);
    const double discriminant = linear * linear + 4 * kappa * kappa * deep * beta(omega);
    return std::sqrt(2 * deep * beta(omega) / (linear + std::sqrt(discriminant))) / depth;
  }

  /// A line source of strength q sends a wave of amplitude q / (2 c) each way, and this is c: the
  /// slope of √(g d k² / (1 + α k²)) at a fixed ω. It is the group velocity where λ is 0 or ∞, and
  /// 0 from the highest frequency on.
  double radiation_speed(double omega) const {
    if (omega >= highest_frequency()) return 0;
    if (lambda == 0) return std::sqrt(gravity * depth);
    const double squared = detail::square(wavenumber(omega) * depth);
    const double slowing = squared / (beta(omega) + kappa * kappa * squared);  // α k²
    return std::sqrt(gravity * depth) * (1 + detail::square(kappa * slowing)) /
           std::pow(1 + slowing, 1.5);
  }

  /// Ω² = g d k² / (1 + α k²), with α taken at ω. It is ω² for a free wave.
  double squared_frequency(double omega, double k) const {
    const double squared = detail::square(k * depth);
    const double slowing = lambda == 0 ? 0 : squared / (beta(omega) + kappa * kappa * squared);
    return gravity * depth * k * k / (1 + slowing);
  }

 private:
  double beta(double omega) const { return 3 * (1 - detail::square(omega * depth) / lambda); }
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
