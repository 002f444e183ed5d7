#pragma once

#include <algorithm>
#include <limits>
#include <undular/time/tableau.hpp>

namespace undular::detail {

/// The PID step controller of Ranocha et al., with ε = 1/error:
///
///     q = 1 + atan(ε^(B1/k) ε_n^(B2/k) ε_{n-1}^(B3/k) - 1)
///
/// `history` holds ε of the last two accepted steps.
inline double step_factor(const Tableau& tableau, double inverse_error,
                          const std::array<double, 2>& history) {
  const auto& gains = tableau.gains;
  const double exponent = gains[0] * std::log(inverse_error) + gains[1] * std::log(history[0]) +
                          gains[2] * std::log(history[1]);
  return 1 + std::atan(std::exp(exponent / tableau.order) - 1);
}

/// A step is judged by its factor q, not by its error.
inline constexpr double least_accepted_factor = 0.81;

inline double inverse_error(double error) {
  return 1 / std::max(error, std::numeric_limits<double>::epsilon());
}

/// The usual first step from the norms of u and f; change(h) is the norm of f(u + h f) - f.
template <class Change>
double first_step(int order, double state_norm, double rate_norm, double longest,
                  const Change& change) {
  const bool tiny = state_norm < 1e-5 || rate_norm < 1e-5;
  const double trial = std::min(tiny ? 1e-6 : 0.01 * state_norm / rate_norm, longest);
  const double curvature = change(trial) / trial;
  if (curvature == 0) return 100 * trial;
  if (!std::isfinite(curvature)) return trial;
  const double scale = std::max(rate_norm, curvature);
  return std::min(100 * trial, scale <= 1e-15 ? std::max(1e-6, 1e-3 * trial)
                                              : std::pow(0.01 / scale, 1.0 / order));
}

}  // namespace undular::detail
