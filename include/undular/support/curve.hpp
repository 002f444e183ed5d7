#pragma once

#include <algorithm>
#include <undular/support/error.hpp>
#include <vector>

namespace undular {

/// Samples of a function of one variable: a profile, a time series, published data.
struct Curve {
  std::vector<double> x{}, y{};

  /// How many samples it has.
  std::size_t size() const { return x.size(); }
  /// Appends a sample.
  void add(double at, double value) {
    x.push_back(at);
    y.push_back(value);
  }

  /// The samples with from <= x <= to.
  Curve within(double from, double to) const {
    Curve part;
    for (std::size_t n = 0; n < size(); ++n) {
      if (from <= x[n] && x[n] <= to) part.add(x[n], y[n]);
    }
    return part;
  }

  /// The value at `at`, by the polynomial through the nearest `points` samples; x must rise. Throws
  /// InputError for a place outside the samples.
  double operator()(double at, int points = 4) const {
    detail::require(size() > 0 && size() == y.size(), "A curve has ", size(), " positions and ",
                    y.size(), " values; give as many of each.");
    const double slack = 1e-9 * (x.back() - x.front());
    detail::require(x.front() - slack <= at && at <= x.back() + slack, "A curve from ", x.front(),
                    " to ", x.back(), " was read at ", at, "; stay within it.");
    const std::ptrdiff_t count = std::min<std::ptrdiff_t>(points, std::ssize(x));
    const std::ptrdiff_t after = std::upper_bound(x.begin(), x.end(), at) - x.begin();
    const std::ptrdiff_t first =
        std::clamp<std::ptrdiff_t>(after - count / 2, 0, std::ssize(x) - count);
    double sum = 0;
    for (std::ptrdiff_t n = first; n < first + count; ++n) {
      double weight = 1;
      for (std::ptrdiff_t m = first; m < first + count; ++m)
        weight *= m == n ? 1 : (at - x[m]) / (x[n] - x[m]);
      sum += weight * y[n];
    }
    return sum;
  }
};

}  // namespace undular
