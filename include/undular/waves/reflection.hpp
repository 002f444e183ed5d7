// A wall with a given reflection. In a band of width W in front of it, h u decays at the rate μ.
// A wave that meets it head on has the pressure σ = s ζ, and in the band the wavenumber K:
//
//     s(K) = -ω² d / (3 + κ² K² d² - ω² d²/c²)        K² d (g + s) = ω (ω + i μ)
//
// With a κ that has two roots, of which the second dies away from the band's edge. Matching ζ, σ,
// u and ∂σ/∂x there gives the reflection.
#pragma once

#include <array>
#include <complex>
#include <undular/support/bisect.hpp>
#include <undular/support/entry.hpp>
#include <undular/waves/linear.hpp>

namespace undular {

struct AbsorbingBand {
  double width = 0;       ///< in m
  double rate = 0;        ///< in 1/s
  double reflection = 1;  ///< that it gives, which is more than was asked if no band reaches that
};

namespace detail {

/// The waves that water carries at one frequency under a drag.
struct DraggedWaves {
  using Complex = std::complex<double>;

  std::array<Complex, 2> wavenumbers{}, pressures{};  ///< K and s
  bool has_second;

  DraggedWaves(const LinearWaves& waves, double omega, double rate)
      : has_second(waves.lambda > 0 && waves.kappa > 0) {
    const double d = waves.depth, g = waves.gravity;
    const Complex damped = omega * Complex(omega, rate);
    wavenumbers[0] = std::sqrt(damped / (g * d));
    if (waves.lambda == 0) return;
    const double stiff = 3 * (1 - square(omega * d) / waves.lambda),
                 shear = square(waves.kappa * d);
    const Complex linear = d * (g * stiff - omega * omega * d) - damped * shear;
    const Complex sum = linear + std::sqrt(linear * linear + 4 * g * d * shear * stiff * damped);
    for (int n = 0; n < (has_second ? 2 : 1); ++n) {
      const Complex squared = n == 0 ? 2.0 * damped * stiff / sum : -sum / (2 * g * d * shear);
      wavenumbers[n] = std::sqrt(squared);
      pressures[n] = -omega * omega * d / (stiff + shear * squared);
    }
  }
};

}  // namespace detail

/// The share of its height with which a wave of a period in s comes back from a band and its wall.
UNDULAR_ON_DEMAND
double band_reflection(const LinearWaves& waves, double period, double width, double rate) {
  using Complex = std::complex<double>;
  const double omega = 2 * std::numbers::pi / period, g = waves.gravity;
  const detail::DraggedWaves open(waves, omega, 0), band(waves, omega, rate);
  // By how much ∫ζ dx, which goes as u, and ∂σ/∂x of the wave exp(q x) exceed those of the
  // standing waves in the band that have its g ζ + σ, and with two of them its σ too.
  const auto misfit = [&](Complex q, Complex s) {
    const auto& inner = band.pressures;
    const Complex second = band.has_second ? (s - inner[0]) / (inner[1] - inner[0]) : 0.0;
    const std::array heights{band.has_second ? 1.0 - second : (g + s) / (g + inner[0]), second};
    std::array excess{1.0 / q, s * q};
    for (int n = 0; n < (band.has_second ? 2 : 1); ++n) {
      const Complex k = band.wavenumbers[n], swing = heights[n] * std::tan(k * width);
      excess = {excess[0] - swing / k, excess[1] + inner[n] * k * swing};
    }
    return excess;
  };
  const Complex ik = Complex(0, 1) * open.wavenumbers[0];
  const auto coming = misfit(-ik, open.pressures[0]), going = misfit(ik, open.pressures[0]);
  if (!band.has_second) return std::abs(coming[0] / going[0]);
  const auto dying = misfit(-std::abs(open.wavenumbers[1]), open.pressures[1]);
  return std::abs((coming[0] * dying[1] - coming[1] * dying[0]) /
                  (going[0] * dying[1] - going[1] * dying[0]));
}

/// The narrowest of a quarter, a half, three quarters and a whole wavelength that can give a
/// reflection, with the least rate that does. The rate is at most ω, since a grid resolves the edge
/// of a stronger band poorly. Throws InputError for a reflection outside 0 to 1, or a period that
/// is not above 0.
UNDULAR_ON_DEMAND
AbsorbingBand absorbing_band(const LinearWaves& waves, double period, double reflection) {
  detail::require(reflection >= 0 && reflection <= 1, "A reflection is ", reflection,
                  "; give 0 to 1.");
  detail::require_positive(period, "A reflection's period");
  const double omega = 2 * std::numbers::pi / period, step = 0.02 * omega;
  AbsorbingBand best;
  if (reflection == 1 || omega >= waves.highest_frequency()) return best;
  for (int quarters = 1; quarters <= 4; ++quarters) {
    const double width = quarters * std::numbers::pi / 2 / waves.wavenumber(omega);
    const auto given = [&](double rate) { return band_reflection(waves, period, width, rate); };
    for (int n = 1; n <= 50; ++n) {
      if (given(n * step) < best.reflection) best = {width, n * step, given(n * step)};
      if (best.reflection > reflection) continue;
      return {width,
              detail::bisect(best.rate - step, best.rate,
                             [&](double rate) { return given(rate) <= reflection; }),
              reflection};
    }
  }
  return best;
}

}  // namespace undular
