// Relaxation Runge-Kutta (Ketcheson 2019; Ranocha et al. 2020): a step's increment and length are
// scaled by the γ near 1 that gives the right energy.
#pragma once

#include <cmath>
#include <optional>

namespace undular {

/// The energy E(γ) = E(u0 + γ (u1 - u0)) along a step.
struct EnergyPath {
  double start = 0;        ///< E(0)
  double change = 0;       ///< E(1) - E(0), summed term by term to keep its digits
  double start_slope = 0;  ///< E'(0)
  double end_slope = 0;    ///< E'(1)
  double work = 0;         ///< what sources add over the step, as the stages estimate it
};

namespace detail {

/// The root of r(γ) = E(γ) - γ work - (E(0) - excess), if there is one between 1/2 and 3/2.
/// E is taken as its Hermite cubic, which needs no further pass over the state. What that misses
/// comes back as the next step's `excess`, so it does not accumulate.
inline std::optional<double> relaxation_factor(const EnergyPath& path, double excess,
                                               double epsilon) {
  const double noise = 4 * epsilon * std::abs(path.start);
  // Chasing round-off would only shake γ.
  const double offset = std::abs(excess) > 4 * noise ? excess : 0;
  const double linear = path.start_slope - path.work;
  const double quadratic = 3 * path.change - 2 * path.start_slope - path.end_slope;
  const double cubic = path.start_slope + path.end_slope - 2 * path.change;
  const auto residual = [&](double g) {
    return offset + g * (linear + g * (quadratic + g * cubic));
  };
  if (std::abs(residual(1)) <= noise) return 1;

  double gamma = 1;
  for (int iteration = 0; iteration < 20; ++iteration) {
    gamma -= residual(gamma) / (linear + gamma * (2 * quadratic + 3 * gamma * cubic));
  }
  const bool found = std::abs(residual(gamma)) <= 1e-6 * std::abs(residual(1)) + noise;
  if (found && std::abs(gamma - 1) <= 0.5) return gamma;
  return std::nullopt;
}

}  // namespace detail
}  // namespace undular
