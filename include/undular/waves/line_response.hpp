#pragma once

#include <undular/sbp/spectrum.hpp>
#include <undular/sources/wavemaker.hpp>
#include <undular/support/bisect.hpp>
#include <undular/waves/linear.hpp>

namespace undular::detail {

/// How the discrete equations answer a source S = shape(x) cos(k_y y - ωt) on a flat bed: with a
/// wave each way of amplitude Ŝ(k_x) / (2 c), where Ŝ is the shape's transform on the grid and c is
/// the radiation speed across the line, times the share of it that the grid keeps.
class LineResponse {
 public:
  /// Waves are not made so short that the grid keeps less than this share of their group velocity,
  static constexpr double least_slope = 0.35;
  /// nor in water deeper than this, where the model's group velocity is down to 6% of √(g d).
  static constexpr double deepest_kd = 4;

  LineResponse(const Operator& op, const Axis& across, double position, const LinearWaves& theory)
      : op_(op),
        across_(across),
        position_(position),
        theory_(theory),
        shortest_(bisect(0, std::numbers::pi, [&](double theta) {
          return modified_wavenumber_slope(op, theta) < least_slope;
        })) {}

  const LinearWaves& theory() const { return theory_; }

  /// The highest angular frequency that is made.
  double highest_frequency() const {
    double k = modified_wavenumber(op_, shortest_) / across_.spacing();
    if (theory_.lambda > 0) k = std::min(k, deepest_kd / theory_.depth);
    const double bound =
        std::min(theory_.highest_frequency(), k * std::sqrt(theory_.gravity * theory_.depth));
    return bisect(0, bound, [&](double omega) { return theory_.wavenumber(omega) > k; });
  }

  /// The grid's wavenumber, in radians a node, for waves that have the wavenumber k on it.
  double phase_step(double k, double spacing) const {
    return bisect(0, shortest_,
                  [&](double theta) { return modified_wavenumber(op_, theta) > k * spacing; });
  }

  /// The same across the line, for waves of an angular frequency that leave square to it.
  double phase_step(double omega) const {
    return phase_step(theory_.wavenumber(omega), across_.spacing());
  }

  /// Central differences give the wave of θ radians a node a twin of the same frequency.
  double sawtooth(double theta) const {
    return bisect(shortest_, std::numbers::pi, [&](double other) {
      return modified_wavenumber(op_, other) < modified_wavenumber(op_, theta);
    });
  }

  /// Ω² - ω² on the grid, at θ radians a node.
  double detuning(double omega, double theta) const {
    return theory_.squared_frequency(omega, modified_wavenumber(op_, theta) / across_.spacing()) -
           omega * omega;
  }

  /// The source strength for unit amplitude, over the radiation speed. `cosine` is that of the
  /// angle from the line's normal.
  double strength(const std::vector<double>& shape, double omega, double cosine) const {
    const double theta = phase_step(theory_.wavenumber(omega) * cosine, across_.spacing());
    double transform = 0;
    for (int n = 0; n < across_.nodes(); ++n) {
      if (shape[n] == 0) continue;
      const double r = across_.offset(position_, across_.coordinate(n));
      transform += shape[n] * std::cos(theta * r / across_.spacing()) * across_.spacing();
    }
    return 2 * cosine * modified_wavenumber_slope(op_, theta) / transform;
  }

 private:
  Operator op_;
  Axis across_;
  double position_;
  LinearWaves theory_;
  double shortest_;  // in radians a node
};

}  // namespace undular::detail
