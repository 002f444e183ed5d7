// Chooses a wavemaker's profile across its line.
//
// Central differences give each frequency a second, sawtooth wave, which the profile must not
// excite. A Gaussian that is wide enough for that is nearly blind to the shortest waves, so they
// need a huge strength, and the water stands far higher on the line than the waves that leave it.
// Where that would happen, the profile gets a flatter transform, or the shortest waves are left
// out.
#pragma once

#include <undular/support/entry.hpp>
#include <undular/waves/line_response.hpp>

namespace undular::detail {

/// A part of a sea's variance.
struct Band {
  double omega, variance;
};

/// exp(-(r/width)²) sin(band r)/(band r), with r in nodes. Its transform is a Gaussian if `band` is
/// 0, and otherwise flat up to about that wavenumber.
struct LineShape {
  double width, band = 0;

  double operator()(double r) const {
    if (std::abs(r) >= 5 * width) return 0;  // below 1e-11
    return std::exp(-square(r / width)) * (band * r == 0 ? 1 : std::sin(band * r) / (band * r));
  }
  /// Up to a constant factor.
  double transform(double theta) const {
    if (band == 0) return std::exp(-square(theta * width / 2));
    return std::erfc((theta - band) * width / 2) - std::erfc((theta + band) * width / 2);
  }
  /// The room that it needs on each side, in nodes.
  double reach() const { return (band == 0 ? 2.5 : 2.2) * width; }
};

/// The largest standard deviation of the surface near the line, over that of the waves far from it.
/// At r nodes from the line, a wave of θ radians a node has the relative amplitude
///
///     | cos θr + i/π ∫ Ŝ(s)/Ŝ(θ) D'(θ)/D(s) cos sr ds |,     D = Ω² - ω².
///
/// The midpoint rule gives the integral's principal value if θ lies halfway between two points.
UNDULAR_ON_DEMAND
double near_field_gain(const LineResponse& response, const LineShape& shape,
                       const std::vector<Band>& bands) {
  constexpr int places = 24;
  const double farthest = 1.5 * shape.width;
  std::array<double, places> variance{};
  double total = 0;
  for (const auto& [omega, part] : bands) {
    total += part;
    const double theta = response.phase_step(omega);
    const double step = theta / std::ceil(theta * farthest * 4);
    const bool is_long = theta * farthest < 0.05;  // then the source is a point, with no near field
    const double end = std::min(shape.band + 8 / shape.width, response.sawtooth(theta) - 2 * step);
    const double slope =
        (response.detuning(omega, 1.001 * theta) - response.detuning(omega, 0.999 * theta)) /
        (0.002 * theta);
    std::array<double, places> across{};
    for (int n = 0; !is_long && (n + 0.5) * step < end; ++n) {
      const double s = (n + 0.5) * step;
      const double term = shape.transform(s) / shape.transform(theta) * slope /
                          response.detuning(omega, s) * step / std::numbers::pi;
      for (int m = 0; m < places; ++m) across[m] += term * std::cos(s * farthest * m / places);
    }
    for (int m = 0; m < places; ++m)
      variance[m] +=
          part *
          (is_long ? 1 : square(std::cos(theta * farthest * m / places)) + square(across[m]));
  }
  return total > 0 ? std::sqrt(*std::max_element(variance.begin(), variance.end()) / total) : 1;
}

/// The narrowest Gaussian that leaves the sawtooth at 0.2% for waves up to the frequency `top`.
inline LineShape plain_shape(const LineResponse& response, double top) {
  const double theta = response.phase_step(top);
  return {std::max(5 / std::sqrt(square(response.sawtooth(theta)) - theta * theta), 0.5 / theta)};
}

/// The first of some ever wider profiles that needs no more than `room` nodes on each side and
/// keeps the near field low, if there is one. The default gain leaves room for reflections under a
/// promise of 1.3.
UNDULAR_ON_DEMAND
std::optional<LineShape> quiet_shape(const LineResponse& response, double top,
                                     const std::vector<Band>& bands, double room,
                                     double highest_gain = 1.22) {
  const double theta = response.phase_step(top);
  const double gap = response.sawtooth(theta) - theta;
  const LineShape plain = plain_shape(response, top);
  std::vector<LineShape> shapes;
  for (const double factor : {1.0, 1.25, 1.6, 2.0, 2.5, 3.2})
    shapes.push_back({factor * plain.width});
  for (const double share : {0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7})
    shapes.push_back({4.4 / ((1 - share) * gap), theta + share * gap});
  std::stable_sort(shapes.begin() + 1, shapes.end(),
                   [](const LineShape& a, const LineShape& b) { return a.reach() < b.reach(); });
  for (const LineShape& shape : shapes) {
    if (shape.reach() <= room && near_field_gain(response, shape, bands) <= highest_gain)
      return shape;
  }
  return std::nullopt;
}

/// The profile for one regular wave, which cannot be left out, so it may use up the whole promise.
/// The last resort is a narrower Gaussian, which trades some sawtooth for a lower near field.
UNDULAR_ON_DEMAND
std::optional<LineShape> regular_shape(const LineResponse& response, double omega, double room) {
  constexpr double highest_gain = 1.29;
  const std::vector<Band> wave{{omega, 1}};
  if (const auto shape = quiet_shape(response, omega, wave, room)) return shape;
  if (const auto shape = quiet_shape(response, omega, wave, room, highest_gain)) return shape;
  const double theta = response.phase_step(omega);
  for (const double factor : {0.9, 0.8, 0.75, 0.7, 0.6}) {
    const LineShape shape{factor * plain_shape(response, omega).width};
    const double sawtooth = shape.transform(response.sawtooth(theta)) / shape.transform(theta);
    if (near_field_gain(response, shape, wave) + sawtooth <= highest_gain) return shape;
  }
  return std::nullopt;
}

}  // namespace undular::detail
