#pragma once

#include <algorithm>
#include <random>
#include <undular/support/entry.hpp>
#include <undular/waves/linear.hpp>
#include <vector>

namespace undular {

/// A cos(k · x - 2π t / period + phase).
struct Wave {
  double amplitude = 0;
  double period = 0;
  /// Of travel, in degrees anticlockwise from +x. By default, square to the wavemaker.
  std::optional<double> direction{};
  double phase = 0;  ///< in degrees
};

namespace detail {

/// Uniform between 0 and 1. The engine's bits are fixed by the C++ standard; its distributions are
/// not.
class RandomShares {
 public:
  explicit RandomShares(std::uint64_t seed) : engine_(seed) {}
  double operator()() { return (static_cast<double>(engine_() >> 11U) + 0.5) * 0x1p-53; }

 private:
  std::mt19937_64 engine_;
};

}  // namespace detail

/// An irregular sea.
struct Spectrum {
  /// TMA is JONSWAP with Kitaigorodskii's factor for finite depth.
  enum class Shape { jonswap, tma };

  Shape shape = Shape::jonswap;
  double height = 0;  ///< Hm0, four times the standard deviation of the surface
  double peak_period = 0;
  double gamma = 3.3;
  std::optional<double> direction{};
  double spread = 0;  ///< the standard deviation of direction, in degrees
  std::uint64_t seed = 1;

  /// The variance density at an angular frequency, up to a constant factor.
  double density(double omega, double depth, double gravity = standard_gravity) const {
    const double f = omega * peak_period / (2 * std::numbers::pi);
    const double peak = std::exp(-detail::square((f - 1) / (f < 1 ? 0.07 : 0.09)) / 2);
    const double deep = std::pow(f, -5) * std::exp(-1.25 * std::pow(f, -4)) * std::pow(gamma, peak);
    if (shape == Shape::jonswap) return deep;
    const double kd = std::min(airy_wavenumber(omega, depth, gravity) * depth, 50.0);
    return deep * detail::square(std::tanh(kd)) / (1 + 2 * kd / std::sinh(2 * kd));
  }

  /// The share of the variance above an angular frequency.
  double share_above(double omega, double depth, double gravity = standard_gravity) const {
    constexpr double step = 1.001;
    double above = 0;
    double all = 0;
    for (int n = -1200; n < 4000; ++n) {  // 0.3 to 54 times the peak frequency
      const double at = 2 * std::numbers::pi / peak_period * std::pow(step, n);
      const double part = density(at, depth, gravity) * at;
      all += part;
      above += at > omega ? part : 0;
    }
    return above / all;
  }

  /// Waves up to the angular frequency `highest` that together have the full height, about the
  /// direction `mean`. Only phases, directions and a jitter in frequency are random.
  UNDULAR_ON_DEMAND
  std::vector<Wave> waves(double highest, double mean, double depth,
                          double gravity = standard_gravity) const {
    constexpr int count = 240;
    detail::RandomShares uniform(seed);
    const double peak = 2 * std::numbers::pi / peak_period;
    const double band = (std::min(highest, 3.5 * peak) - 0.5 * peak) / count;
    const double first_quantile = uniform();
    std::vector<Wave> result;
    double variance = 0;
    for (int n = 0; n < count; ++n) {
      const double omega =
          0.5 * peak + band * (n + 0.25 + 0.5 * uniform());  // so the sea never repeats
      const double phase = 360 * uniform();
      // Golden-ratio steps give every narrow band of frequency the whole spread.
      const double quantile = std::fmod(first_quantile + n * std::numbers::phi, 1.0);
      const double amplitude = std::sqrt(density(omega, depth, gravity));
      result.push_back({amplitude, 2 * std::numbers::pi / omega,
                        mean + spread * normal_quantile(quantile), phase});
      variance += amplitude * amplitude / 2;
    }
    for (Wave& wave : result) wave.amplitude *= height / (4 * std::sqrt(variance));
    return result;
  }

 private:
  /// By Newton's method from the middle, where it converges monotonically.
  static double normal_quantile(double share) {
    double z = 0;
    for (int iteration = 0; iteration < 12; ++iteration) {
      z -= (std::erfc(-z / std::numbers::sqrt2) / 2 - share) * std::sqrt(2 * std::numbers::pi) *
           std::exp(z * z / 2);
    }
    return z;
  }
};

}  // namespace undular
