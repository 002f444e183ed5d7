// What a grid does to a wave on its way over a bed, by linear theory.
#pragma once

#include <undular/model/coastal/node.hpp>
#include <undular/sbp/spectrum.hpp>
#include <undular/support/bisect.hpp>
#include <undular/waves/linear.hpp>

namespace undular {

/// A regular wave, and the way that it takes.
struct Passage {
  double period = 0;
  double amplitude = 0;  ///< at the start, in m
  /// The still depth at each node on the way, along one axis.
  std::vector<double> depths{};
  std::array<double, 2> spacing{};  ///< along that axis and across it, in m
  double sine = 0;                  ///< of the wave's angle from that axis, at the start
  double gravity = standard_gravity;
  bool dispersion = true;
  /// That of the paper's model. Without it, the loss is the coastal model's of grid noise.
  std::optional<double> damping{};
};

/// What becomes of the wave.
struct Crossing {
  double distance = 0;  ///< in m, to the end of the way or to where it shoals into surf
  double lost = 0;      ///< the share of its height that the grid takes on that way
  /// The fewest nodes a wavelength of its second harmonic, wherever that is over 5% of the wave.
  double harmonic_nodes = INFINITY;
};

namespace detail {

/// The mean of the coastal model's V over a wave whose velocity has some amplitude.
inline double mean_sweep(double speed, double celerity) {
  constexpr int phases = 8;
  double sum = 0;
  for (int n = 0; n < phases; ++n) {
    const double a = speed * std::sin(std::numbers::pi / 2 * (n + 0.5) / phases);
    sum += sweep_speed<double>(a, celerity);
  }
  return sum / phases;
}

}  // namespace detail

/// Follows a wave until the water is under twice its height deep, or a tenth as deep as at the
/// start. At θ radians a node it decays at the rate (2 sin θ/2)⁶ V/(256 Δx) along each axis, and
/// moves at the group velocity that the grid keeps.
inline Crossing cross(const Passage& passage, const Operator& op) {
  using std::numbers::pi;
  const double g = passage.gravity, omega = 2 * pi / passage.period;
  const double shortest = detail::bisect(
      0, pi, [&](double theta) { return detail::modified_wavenumber_slope(op, theta) < 0.05; });
  Crossing result;
  double across = 0, flux = 0, exponent = 0;
  for (const double depth : passage.depths) {
    if (!(depth > passage.depths[0] / 10)) break;
    const double celerity = std::sqrt(g * depth);
    const double k = passage.dispersion ? airy_wavenumber(omega, depth, g) : omega / celerity;
    const double twice = std::min(2 * k * depth, 100.0);
    const double group = omega / k * (passage.dispersion ? (1 + twice / std::sinh(twice)) / 2 : 1);
    if (flux == 0) across = k * passage.sine;
    if (std::abs(across) >= k) break;  // it has turned back
    const std::array wavenumbers{std::sqrt(k * k - across * across), std::abs(across)};
    const double forward = group * wavenumbers[0] / k;
    if (flux == 0) flux = forward;
    const double amplitude = passage.amplitude * std::sqrt(flux / forward);
    if (depth < 4 * amplitude && result.distance > 0) break;

    double decay = 0, slope = 1, longest_step = 0;
    for (int axis = 0; axis < 2 && wavenumbers[axis] > 0; ++axis) {
      const double step = wavenumbers[axis] * passage.spacing[axis];
      const double theta = detail::bisect(
          0, shortest, [&](double other) { return detail::modified_wavenumber(op, other) > step; });
      const double speed = amplitude * omega / (k * depth) * wavenumbers[axis] / k;
      const double sweep =
          passage.damping ? 4 * *passage.damping * celerity : detail::mean_sweep(speed, celerity);
      decay += sweep / (256 * passage.spacing[axis]) * std::pow(2 * std::sin(theta / 2), 6);
      if (axis == 0) slope = detail::modified_wavenumber_slope(op, theta);
      longest_step = std::max(longest_step, step);
    }
    exponent += decay * passage.spacing[0] / (forward * slope);
    result.distance += passage.spacing[0];

    // Stokes's second harmonic over the first.
    const double sigma = std::tanh(k * depth);
    if (passage.dispersion && k * amplitude * (3 - sigma * sigma) / (4 * std::pow(sigma, 3)) > 0.05)
      result.harmonic_nodes = std::min(result.harmonic_nodes, pi / longest_step);
  }
  result.lost = -std::expm1(-exponent);
  return result;
}

}  // namespace undular
