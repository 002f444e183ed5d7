// A wall with a given reflection. In a band of width W in front of it, h u decays at the rate μ.
// For waves that meet it head on, with K the wavenumber in the band and k that outside:
//
//     a(K) = g - ω² d / (3 + κ² K² d² - ω² d²/c²)     K² d a(K) = ω (ω + i μ)
//     Z = -i k a(k) tan(K W) / (K a(K))               R = |(1 - Z)/(1 + Z)|
#pragma once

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

/// The share of its height with which a wave of a period in s comes back from a band and its wall.
UNDULAR_ON_DEMAND
double band_reflection(const LinearWaves& waves, double period, double width, double rate) {
  using Complex = std::complex<double>;
  const double omega = 2 * std::numbers::pi / period, d = waves.depth, g = waves.gravity;
  const double k = waves.wavenumber(omega);
  const Complex damped = omega * Complex(omega, rate);
  Complex squared = damped / (g * d);  // K²
  if (waves.lambda > 0) {
    const double stiff = 3 * (1 - detail::square(omega * d) / waves.lambda);
    const double shear = detail::square(waves.kappa * d);
    const Complex linear = d * (g * stiff - omega * omega * d) - damped * shear;
    squared = 2.0 * damped * stiff /
              (linear + std::sqrt(linear * linear + 4 * g * d * shear * stiff * damped));
  }
  const Complex inner = std::sqrt(squared);
  // K a(K) = ω (ω + i μ) / (K d)
  const Complex z = Complex(0, -omega * omega) * inner * std::tan(inner * width) / (k * damped);
  return std::abs((1.0 - z) / (1.0 + z));
}

/// The narrowest of a quarter, a half, three quarters and a whole wavelength that can give a
/// reflection, with the least rate that does. Throws InputError for a reflection outside 0 to 1, or
/// a period that is not above 0.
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
    for (int n = 1; n <= 150; ++n) {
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
