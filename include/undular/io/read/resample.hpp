#pragma once

#include <algorithm>
#include <cfloat>
#include <undular/grid/grid.hpp>
#include <undular/io/read/raster.hpp>

namespace undular::detail {

/// The weights with which consecutive source points make one node's value.
struct Footprint {
  int first = 0;
  std::vector<double> weights{};

  Range range() const { return {first, first + static_cast<int>(weights.size())}; }
};

/// The mean from `from` to `to` of the straight lines between the points; their value if the two
/// are equal. Beyond the last point, its value holds.
inline Footprint footprint(const std::vector<double>& points, double from, double to) {
  if (points.size() < 2) return {0, {1}};
  from = std::clamp(from, points.front(), points.back());
  to = std::clamp(to, points.front(), points.back());
  const auto cell = std::upper_bound(points.begin(), points.end() - 1, from) - 1;
  Footprint result{static_cast<int>(cell - points.begin()), {0}};
  for (auto left = cell; left + 1 != points.end() && (left == cell || *left < to); ++left) {
    const double lower = std::max(from, left[0]);
    const double upper = std::min(to, left[1]);
    const double share = to > from ? (upper - lower) / (to - from) : 1;
    double right = ((lower + upper) / 2 - left[0]) / (left[1] - left[0]);
    // A node this near a point is on it, and takes nothing from a neighbour that may have no data.
    if (to == from && std::abs(right - std::round(right)) < 1e-3) right = std::round(right);
    result.weights.back() += share * (1 - right);
    result.weights.push_back(share * right);
  }
  return result;
}

inline bool is_coarser(const Axis& axis, const std::vector<double>& points) {
  return points.size() > 1 && axis.spacing() * static_cast<double>(points.size() - 1) >
                                  1.01 * (points.back() - points.front());
}

/// Linear interpolation, or where the grid is coarser than the points, the mean over each node's
/// cell.
inline std::vector<Footprint> footprints(const std::vector<double>& points, const Axis& axis,
                                         Range nodes, bool averages) {
  const double half = averages || is_coarser(axis, points) ? axis.spacing() / 2 : 0;
  std::vector<Footprint> result;
  for (int n = nodes.begin; n < nodes.end; ++n)
    result.push_back(footprint(points, axis.coordinate(n) - half, axis.coordinate(n) + half));
  return result;
}

/// Values at a rank's nodes, and the share of each node's cell that the raster covers.
struct Resampled {
  HostField<> values, cover;

  explicit Resampled(const Box& owned)
      : values("undular::survey", owned.y.size(), owned.x.size()),
        cover("undular::cover", owned.y.size(), owned.x.size()) {}
};

/// The share of node n's cell that lies under some points. Where the grid is no coarser than they
/// are, a node counts as a point, and they reach half a cell further.
inline double covered_share(const std::vector<double>& points, const Axis& axis, int n) {
  if (points.size() < 2) return 1;
  const double at = axis.coordinate(n);
  if (!is_coarser(axis, points)) {
    return at >= points[0] - 0.501 * (points[1] - points[0]) &&
                   at <= points.back() + 0.501 * (points.back() - points.end()[-2])
               ? 1
               : 0;
  }
  const double from =
      std::max(at - axis.spacing() / 2, axis.is_periodic() ? -DBL_MAX : axis.lower());
  const double to = std::min(at + axis.spacing() / 2, axis.upper());
  return std::max(0.0, std::min(to, points.back()) - std::max(from, points[0])) / (to - from);
}

/// A raster at this rank's nodes; `x` and `y` are its points on the map. Only the window under
/// those nodes is read. A node is NaN if more than `tolerated` of its weight falls on cells with no
/// data.
inline Resampled resample(const Raster& raster, const std::vector<double>& x,
                          const std::vector<double>& y, const Grid& grid, double tolerated,
                          bool averages = false) {
  const Box owned = grid.owned();
  const auto along_x = footprints(x, grid.x(), owned.x, averages);
  const auto along_y = footprints(y, grid.y(), owned.y, averages);
  const Box window{{along_x.front().first, along_x.back().range().end},
                   {along_y.front().first, along_y.back().range().end}};
  Resampled result(owned);
  const HostField<>& sum = result.values;
  const HostField<> missing("undular::missing", owned.y.size(), owned.x.size());
  std::vector<double> row_sum(along_x.size()), row_missing(along_x.size());
  raster.read(window, [&](int row, std::span<const double> values) {
    for (std::size_t i = 0; i < along_x.size(); ++i) {
      row_sum[i] = row_missing[i] = 0;
      const double* value = &values[along_x[i].first - window.x.begin];
      for (const double weight : along_x[i].weights) {
        (std::isnan(*value) ? row_missing[i] : row_sum[i]) +=
            std::isnan(*value) ? weight : weight * *value;
        ++value;
      }
    }
    auto target =
        std::partition_point(along_y.begin(), along_y.end(),
                             [row](const Footprint& print) { return print.range().end <= row; });
    for (; target != along_y.end() && target->first <= row; ++target) {
      const double weight = target->weights[row - target->first];
      for (std::size_t i = 0; i < along_x.size(); ++i) {
        sum(target - along_y.begin(), i) += weight * row_sum[i];
        missing(target - along_y.begin(), i) += weight * row_missing[i];
      }
    }
  });
  for (std::size_t n = 0; n < sum.size(); ++n) {
    sum.data()[n] = missing.data()[n] > tolerated ? NAN : sum.data()[n] / (1 - missing.data()[n]);
  }
  for (int j = 0; j < owned.y.size(); ++j) {
    const double along = covered_share(y, grid.y(), owned.y.begin + j);
    for (int i = 0; i < owned.x.size(); ++i)
      result.cover(j, i) = along * covered_share(x, grid.x(), owned.x.begin + i);
  }
  return result;
}

}  // namespace undular::detail
