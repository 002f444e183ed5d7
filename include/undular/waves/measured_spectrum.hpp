#pragma once

#include <numeric>
#include <undular/support/bisect.hpp>
#include <undular/support/curve.hpp>
#include <undular/support/entry.hpp>
#include <undular/waves/spectrum.hpp>

namespace undular {

/// An irregular sea from a buoy or another model. read_spectrum() reads one from a file.
struct MeasuredSpectrum {
  /// The variance density in m²/Hz against the frequency in Hz, which rises.
  Curve density{};
  /// For each frequency, how its variance is shared among evenly spaced directions of travel, in
  /// degrees anticlockwise from +x. Empty if it is not known; all waves are then square to the
  /// line.
  std::vector<Curve> directions{};
  std::uint64_t seed = 1;
  std::vector<std::string> warnings{};  ///< of the reader's

  /// The variance up to a frequency in Hz, by the trapezoidal rule.
  double variance(double up_to = INFINITY) const {
    double sum = 0;
    for (std::size_t n = 1; n < density.size() && density.x[n - 1] < up_to; ++n) {
      const double end = std::min(density.x[n], up_to);
      sum += (end - density.x[n - 1]) * (density.y[n - 1] + density(end, 2)) / 2;
    }
    return sum;
  }
  /// Hm0, in m.
  double height() const { return 4 * std::sqrt(variance()); }
  /// In s.
  double peak_period() const {
    return 1 / density.x[std::max_element(density.y.begin(), density.y.end()) - density.y.begin()];
  }

  /// Gives every frequency a normal distribution of directions; `spread` is its standard deviation.
  UNDULAR_ON_DEMAND
  void set_directions(double mean, double spread) {
    directions.assign(density.size(), normal_directions(mean, spread));
  }

  /// Shares of a normal distribution against direction; both arguments are in degrees.
  static Curve normal_directions(double mean, double spread) {
    Curve shares;
    for (int n = -12; n <= 12; ++n) shares.add(mean + spread * n / 4, std::exp(-n * n / 32.0));
    return shares;
  }

  /// Waves up to the angular frequency `highest`, with the variance that the spectrum has there.
  UNDULAR_ON_DEMAND
  std::vector<Wave> waves(double highest) const {
    constexpr int count = 480;
    detail::RandomShares random(seed);
    const double lowest = frequency_at(0.0005);
    const double band =
        (std::min(highest / (2 * std::numbers::pi), frequency_at(0.9995)) - lowest) / count;
    const double first_quantile = random();
    std::vector<Wave> result;
    for (int n = 0; n < count && band > 0; ++n) {
      const double frequency = lowest + band * (n + 0.25 + 0.5 * random());
      const double phase = 360 * random();
      const double quantile = std::fmod(first_quantile + n * std::numbers::phi, 1.0);
      result.push_back({std::sqrt(2 * density(frequency, 2) * band), 1 / frequency,
                        direction_at(frequency, quantile), phase});
    }
    return result;
  }

 private:
  /// The frequency below which a share of the variance lies.
  double frequency_at(double share) const {
    const double wanted = share * variance();
    return detail::bisect(density.x.front(), density.x.back(),
                          [&](double frequency) { return variance(frequency) > wanted; });
  }

  /// From the neighbouring frequency that gives more of the density.
  std::optional<double> direction_at(double frequency, double quantile) const {
    if (directions.empty()) return std::nullopt;
    const std::size_t after =
        std::upper_bound(density.x.begin(), density.x.end() - 1, frequency) - density.x.begin();
    const bool is_before = density.y[after - 1] * (density.x[after] - frequency) >
                           density.y[after] * (frequency - density.x[after - 1]);
    const Curve& shares = directions[is_before ? after - 1 : after];
    const double step = shares.size() > 1 ? shares.x[1] - shares.x[0] : 0;
    double left = quantile * std::accumulate(shares.y.begin(), shares.y.end(), 0.0);
    for (std::size_t n = 0; n < shares.size(); left -= shares.y[n++]) {
      if (left < shares.y[n]) return shares.x[n] + step * (left / shares.y[n] - 0.5);
    }
    return shares.x.back();
  }
};

}  // namespace undular
