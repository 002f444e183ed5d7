// What an operator does to waves.
#pragma once

#include <numbers>
#include <undular/sbp/operator.hpp>

namespace undular::detail {

/// D exp(i θ n) = i κ(θ) exp(i θ n) in the interior, for unit spacing.
inline double modified_wavenumber(const Operator& op, double theta) {
  double sum = 0;
  for (int k = 1; k <= op.radius(); ++k) sum += 2 * op.interior[k - 1] * std::sin(k * theta);
  return sum;
}

/// dκ/dθ: the share of the group velocity that the grid keeps.
inline double modified_wavenumber_slope(const Operator& op, double theta) {
  double sum = 0;
  for (int k = 1; k <= op.radius(); ++k) sum += 2 * k * op.interior[k - 1] * std::cos(k * theta);
  return sum;
}

/// The M-norm of D between walls, by power iteration on M⁻¹ Dᵀ M D. Its mode clings to the wall,
/// so a short axis will do.
inline double wall_norm(const Operator& op, int nodes) {
  const Axis axis = walled(0, 1, std::min(nodes, 48));
  const int n = axis.nodes();
  const int reach = op.reach(axis);
  std::vector<double> u(n, 0.0);
  u[0] = 1;
  double growth = 0;
  for (int iteration = 0; iteration < 80; ++iteration) {
    std::vector<double> next(n, 0.0);
    for (int i = 0; i < n; ++i) {
      const Range row = overlap(Range{i, i + 1}.grown(reach), {0, n});
      double slope = 0;
      for (int k = row.begin; k < row.end; ++k) slope += op.entry(axis, i, k - i) * u[k];
      for (int k = row.begin; k < row.end; ++k) {
        next[k] += op.entry(axis, i, k - i) * op.weight(axis, i) * slope / op.weight(axis, k);
      }
    }
    growth = 0;
    for (const double value : next) growth = std::max(growth, std::abs(value));
    for (int i = 0; i < n; ++i) u[i] = next[i] / growth;
  }
  return std::sqrt(growth);
}

/// The largest wavenumber that a wave equation shows on this axis, in 1/m. It sets the step.
inline double spectral_radius(const Operator& op, const Axis& axis) {
  constexpr int samples = 512;
  double radius = axis.is_periodic() ? 0 : wall_norm(op, axis.nodes());
  for (int n = 1; n < samples; ++n) {
    radius = std::max(radius, std::abs(modified_wavenumber(op, std::numbers::pi * n / samples)));
  }
  return radius / axis.spacing();
}

}  // namespace undular::detail
