// The height and periods of the waves in a record. Needs the `maths` component.
#pragma once

#include <bit>
#include <numbers>
#include <numeric>
#include <undular/support/fourier.hpp>
#include <undular/support/numbers.hpp>

namespace undular {

struct SeaState {
  double height = NAN;         ///< Hm0: four standard deviations, in m
  double peak_period = NAN;    ///< in s
  double energy_period = NAN;  ///< Tm-1,0, in s
};

/// Of samples of the surface, `interval` s apart. The spectrum is Welch's, in Hann windows of 24
/// mean periods. All is NaN for under 8 samples or if one is NaN, and the periods if nothing moves.
inline SeaState sea_state(std::span<const double> samples, double interval) {
  if (samples.size() < 8) return {};
  const auto mean_of = [](std::span<const double> part) {
    return std::accumulate(part.begin(), part.end(), 0.0) / static_cast<double>(part.size());
  };
  const double mean = mean_of(samples);
  double squares = 0, changes = 0;
  for (std::size_t n = 0; n < samples.size(); ++n) {
    squares += detail::square(samples[n] - mean);
    changes += n == 0 ? 0 : detail::square(samples[n] - samples[n - 1]);
  }
  const auto count = static_cast<double>(samples.size());
  SeaState state{4 * std::sqrt(squares / count)};
  if (!(changes > 0)) return state;

  const double period = 2 * std::numbers::pi * std::sqrt(squares / changes);  // in samples
  const int window = static_cast<int>(std::clamp(24 * period, 8.0, std::min(count, 1e6)));
  const int padded = static_cast<int>(std::bit_ceil(8U * window));
  const int windows = static_cast<int>(std::ceil(2 * (count - window) / window)) + 1;
  detail::Fourier fourier(padded);
  std::vector<double> power(padded / 2), shaped(window);
  for (int w = 0; w < windows; ++w) {
    const auto first = static_cast<std::size_t>((count - window) * w / std::max(windows - 1, 1));
    const std::span part = samples.subspan(first, window);
    const double level = mean_of(part);
    for (int n = 0; n < window; ++n)
      shaped[n] =
          (part[n] - level) * detail::square(std::sin(std::numbers::pi * (n + 0.5) / window));
    const auto& modes = fourier.analyse(shaped);
    for (std::size_t m = 0; m < power.size(); ++m) power[m] += std::norm(modes[m]);
  }
  double variance = 0, moment = 0;
  int peak = padded / window;  // a window says nothing of longer periods than its own
  for (int m = peak; m < padded / 2; ++m) {
    variance += power[m];
    moment += power[m] / m;
    if (power[m] > power[peak]) peak = m;
  }
  state.peak_period = interval * padded / peak;
  state.energy_period = interval * padded * moment / variance;
  return state;
}

}  // namespace undular
