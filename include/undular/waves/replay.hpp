// A wavemaker that plays back a measured record. Needs the `maths` component.
#pragma once

#include <numeric>
#include <undular/support/curve.hpp>
#include <undular/support/fourier.hpp>
#include <undular/waves/paddle.hpp>

namespace undular {

struct Replay {
  WaveLine line;
  double share_dropped = 0;  ///< of the record's variance, at periods too short to be made
  double mean_period = 0;    ///< of what is made
};

/// A line whose waves have the height `record.y` above still water at the times `record.x`, which
/// must rise. The record is taken as zero outside them. With a ramp, it grows from its first time.
/// Throws InputError for under four samples, times that do not rise, or waves that are mostly too
/// short to make.
inline Replay replay(const Paddle& paddle, const Curve& record) {
  constexpr double two_pi = 2 * std::numbers::pi;
  detail::require(record.size() >= 4 && record.size() == record.y.size(), "A wave record has ",
                  record.size(), " samples; give 4 or more.");
  const auto back = std::adjacent_find(record.x.begin(), record.x.end(), std::greater_equal<>());
  detail::require(back == record.x.end(), "The times of a wave record do not rise after t = ",
                  back == record.x.end() ? 0 : *back, "; sort them, and remove repeats.");
  const detail::LineResponse& response = paddle.response();
  const double highest = response.highest_frequency();
  const double span = record.x.back() - record.x.front();
  // Even samples, between margins in which the filter's ringing dies out.
  std::vector<double> gaps(record.size());
  std::adjacent_difference(record.x.begin(), record.x.end(), gaps.begin());
  const auto tenth = gaps.begin() + 1 + std::ssize(gaps) / 10;
  std::nth_element(gaps.begin() + 1, tenth, gaps.end());
  // A buoy samples far more often during an event than before it.
  const double usual = static_cast<double>(record.size() - 1);
  const int steps = static_cast<int>(
      *tenth < span / usual / 2 ? std::max(usual, std::min(span / *tenth, 4e6)) : usual);
  const double step = span / steps;
  const int margin = static_cast<int>(std::min(20 * two_pi / highest / step, 1e6)) + 8;
  const int size = steps + 1 + 2 * margin;
  std::vector<double> even(size);
  for (int n = 0; n <= steps; ++n) {
    even[margin + n] = record(record.x.front() + n * step) *
                       detail::smooth_ramp(n * step, paddle.placement().ramp.value_or(0));
  }
  detail::Fourier coarse(size);
  auto& modes = coarse.analyse(even);
  const double band = two_pi / (size * step);
  const int kept = static_cast<int>(std::min<double>(highest / band + 1, (size + 1) >> 1U));

  std::vector<double> variance(modes.size());  // up to each mode
  std::transform_inclusive_scan(modes.begin(), modes.end(), variance.begin(), std::plus<>(),
                                [](std::complex<double> mode) { return std::norm(mode); });
  const double made = variance[kept - 1];
  detail::require(
      made >= variance.back() / 2, "Most of the wave record has periods below ",
      paddle.shortest_period(),
      " s, too short to propagate on this grid and depth; check its units, or refine the grid.");
  const auto omega_at = [&](double share) {
    return band * static_cast<double>(std::max<std::ptrdiff_t>(
                      1, std::lower_bound(variance.begin(), variance.end(), share * made) -
                             variance.begin()));
  };
  // The source is as narrow as the record allows; what is far shorter than that is left out.
  const auto [top, shape] = paddle.fit(
      std::min(highest, 3 * omega_at(0.999)), std::min(highest, omega_at(0.5)), [&](double limit) {
        constexpr int count = 48;
        const auto up_to = [&](int n) {
          return variance[std::min(kept - 1, static_cast<int>(limit * n / count / band))];
        };
        std::vector<detail::Band> bands;
        for (int n = 1; n <= count; ++n) {
          const double omega = limit * (n - 0.5) / count;
          bands.push_back(
              {omega, (up_to(n) - (n == 1 ? 0 : up_to(n - 1))) *
                          detail::square(detail::smooth_ramp(limit - omega, 0.1 * limit))});
        }
        return bands;
      });
  Replay result{paddle.silent_line(shape), 0, two_pi / omega_at(0.5)};
  const int used = std::min(kept, static_cast<int>(top / band) + 1);
  result.share_dropped = made > 0 ? 1 - variance[used - 1] / variance.back() : 0;
  for (int m = 0; m < used; ++m) {
    const double omega = m * band;
    modes[m] *= response.strength(result.line.shape, omega, 1) *
                paddle.theory().radiation_speed(omega) *
                detail::smooth_ramp(top - omega, 0.1 * top);
  }

  const int fine_size = 32 * used;  // 32 samples to the shortest period
  detail::Fourier fine(fine_size);
  Curve strength{{}, fine.synthesise(std::span(modes).first(used))};
  for (int n = 0; n < fine_size; ++n)
    strength.x.push_back(record.x.front() +
                         step * (size * static_cast<double>(n) / fine_size - margin));
  std::vector<double> scale;  // for long waves, the strength goes with the wave speed
  for (const LinearWaves& node : paddle.local_theory())
    scale.push_back(std::sqrt(node.depth / paddle.theory().depth));
  result.line.signal = [strength, scale](double t, std::span<double> along) {
    const double value = strength.x.front() < t && t < strength.x.back() ? strength(t) : 0;
    for (std::size_t n = 0; n < along.size(); ++n) along[n] = value * scale[n];
  };
  return result;
}

}  // namespace undular
