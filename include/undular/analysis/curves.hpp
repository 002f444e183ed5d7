// Figures from sampled curves.
#pragma once

#include <cmath>
#include <limits>
#include <undular/support/curve.hpp>
#include <undular/support/entry.hpp>

namespace undular {

/// The root mean square of curve - data, at the data's own points. It interpolates through `points`
/// samples. Throws InputError if there are no data, or one lies outside the curve.
inline double rms_difference(const Curve& curve, const Curve& data, int points = 4) {
  detail::require(data.size() > 0, "There are no data to compare with; widen their range.");
  double sum = 0;
  for (std::size_t n = 0; n < data.size(); ++n)
    sum += std::pow(curve(data.x[n], points) - data.y[n], 2);
  return std::sqrt(sum / static_cast<double>(data.size()));
}

struct Crest {
  double x = 0;
  double height = 0;
};

/// The local maxima above `threshold` in order of x, each refined by a parabola through three
/// samples.
UNDULAR_ON_DEMAND
std::vector<Crest> crests(const Curve& curve,
                          double threshold = -std::numeric_limits<double>::infinity()) {
  const auto& [x, y] = curve;
  std::vector<Crest> found;
  for (std::size_t n = 1; n + 1 < curve.size(); ++n) {
    if (!(y[n] > threshold && y[n] > y[n - 1] && y[n] >= y[n + 1])) continue;
    const double rise = (y[n] - y[n - 1]) / (x[n] - x[n - 1]);
    const double bend = ((y[n + 1] - y[n]) / (x[n + 1] - x[n]) - rise) / (x[n + 1] - x[n - 1]);
    const double top = (x[n - 1] + x[n] - rise / bend) / 2;
    found.push_back({top, y[n] + (top - x[n]) * (rise + bend * (top - x[n - 1]))});
  }
  return found;
}

/// The highest of crests(curve). Throws InputError if the curve has none.
UNDULAR_ON_DEMAND
Crest highest_crest(const Curve& curve) {
  const std::vector<Crest> all = crests(curve);
  detail::require(!all.empty(), "A curve of ", curve.size(),
                  " samples has no crest; widen its range.");
  return *std::max_element(all.begin(), all.end(),
                           [](const Crest& a, const Crest& b) { return a.height < b.height; });
}

/// The orders between successive samples of an error y against a number of nodes x.
inline std::vector<double> convergence_orders(const Curve& errors) {
  std::vector<double> orders;
  for (std::size_t n = 1; n < errors.size(); ++n) {
    orders.push_back(std::log(errors.y[n - 1] / errors.y[n]) /
                     std::log(errors.x[n] / errors.x[n - 1]));
  }
  return orders;
}

}  // namespace undular
