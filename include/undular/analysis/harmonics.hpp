// Needs the `maths` component.
#pragma once

#include <undular/support/error.hpp>
#include <undular/support/fourier.hpp>

namespace undular {

/// The amplitudes of harmonics 1 to `count` in evenly spaced samples that cover exactly `periods`
/// periods, without the sample that would repeat the first. Throws InputError if they are too few
/// for the highest harmonic.
inline std::vector<double> harmonic_amplitudes(std::span<const double> samples, int periods,
                                               int count) {
  detail::require(
      periods >= 1 && count >= 1 && std::ssize(samples) > std::int64_t{2} * periods * count,
      samples.size(), " samples cannot resolve ", count, " harmonics over ", periods,
      " periods; give more than two to each period of the highest.");
  detail::Fourier fourier(static_cast<int>(samples.size()));
  const auto& modes = fourier.analyse(samples);
  std::vector<double> amplitudes(count);
  for (std::size_t n = 0; n < amplitudes.size(); ++n)
    amplitudes[n] = 2 * std::abs(modes[(n + 1) * periods]);
  return amplitudes;
}

}  // namespace undular
