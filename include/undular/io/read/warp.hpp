// Samples a raster whose rows and columns are not those of the grid.
#pragma once

#include <undular/analysis/probe.hpp>
#include <undular/io/read/resample.hpp>

namespace undular::detail {

/// Turns the grid's coordinates into a raster's. Where that cannot be done they are not finite.
using Warp = std::function<void(std::vector<Position>&)>;

/// Where a coordinate lies among rising points, as an index with a fraction.
inline double fractional_index(const std::vector<double>& points, double at) {
  const auto after = std::upper_bound(points.begin() + 1, points.end() - 1, at);
  return static_cast<double>(after - points.begin()) - (*after - at) / (*after - after[-1]);
}

/// Interpolates linearly, at several places in a node's cell where the grid is the coarser. Beyond
/// the raster, its edge's values hold. The window under this rank's nodes is held in memory.
inline Resampled resample_warped(const Raster& raster, const std::vector<double>& x,
                                 const std::vector<double>& y, const Warp& warp, const Grid& grid,
                                 double tolerated) {
  const Box owned = grid.owned();
  // The raster's indices at this rank's nodes, and at one more column and row.
  const int pitch = owned.x.size() + 1;
  std::vector<Position> at;
  for (int j = owned.y.begin; j <= owned.y.end; ++j) {
    for (int i = owned.x.begin; i <= owned.x.end; ++i)
      at.push_back({grid.x().coordinate(i), grid.y().coordinate(j)});
  }
  warp(at);
  for (Position& place : at) {
    place = std::isfinite(place.x + place.y)
                ? Position{fractional_index(x, place.x), fractional_index(y, place.y)}
                : Position{-1e9, -1e9};
  }
  const auto node = [&](int i, int j) { return at[Index{j} * pitch + i]; };
  const auto clamped = [](double index, int size) { return std::clamp(index, 0.0, size - 1.0); };
  Box window{{raster.columns, 0}, {raster.rows, 0}};
  const auto for_each_sample = [&](int i, int j, const auto& visit) {
    const Position here = node(i, j);
    const Position east{node(i + 1, j).x - here.x, node(i + 1, j).y - here.y};
    const Position north{node(i, j + 1).x - here.x, node(i, j + 1).y - here.y};
    const double size = std::max(std::hypot(east.x, east.y), std::hypot(north.x, north.y));
    const int count = size > 1e6 ? 1 : static_cast<int>(std::clamp(std::round(size), 1.0, 8.0));
    for (int m = 0; m < count * count; ++m) {
      const int column = m % count, row = m / count;
      const double a = (column + 0.5) / count - 0.5, b = (row + 0.5) / count - 0.5;
      visit(here.x + a * east.x + b * north.x, here.y + a * east.y + b * north.y,
            1.0 / (count * count));
    }
  };
  const auto corner = [&](double index, int size) {
    return std::min(static_cast<int>(clamped(index, size)), size - 2);
  };
  for (int n = 0; n < owned.size(); ++n) {
    for_each_sample(n % owned.x.size(), n / owned.x.size(),
                    [&](double p, double q, double /*share*/) {
                      const int i = corner(p, raster.columns), j = corner(q, raster.rows);
                      window = {{std::min(window.x.begin, i), std::max(window.x.end, i + 2)},
                                {std::min(window.y.begin, j), std::max(window.y.end, j + 2)}};
                    });
  }
  std::vector<double> held(window.size());
  const auto row_of = [&](int j) { return &held[Index{j - window.y.begin} * window.x.size()]; };
  raster.read(window, [&](int j, std::span<const double> values) {
    std::copy(values.begin(), values.end(), row_of(j));
  });

  Resampled result(owned);
  for (int n = 0; n < owned.size(); ++n) {
    double sum = 0, missing = 0;
    for_each_sample(n % owned.x.size(), n / owned.x.size(), [&](double p, double q, double share) {
      const int i = corner(p, raster.columns), j = corner(q, raster.rows);
      const double a = clamped(p, raster.columns) - i, b = clamped(q, raster.rows) - j;
      for (int m = 0; m < 4; ++m) {
        const double weight = share * (m % 2 == 0 ? 1 - a : a) * (m < 2 ? 1 - b : b);
        const double value = row_of(j + m / 2)[i + m % 2 - window.x.begin];
        (std::isnan(value) ? missing : sum) += std::isnan(value) ? weight : weight * value;
      }
      if (std::abs(p - (i + a)) <= 0.501 && std::abs(q - (j + b)) <= 0.501)
        result.cover.data()[n] += share;
    });
    result.values.data()[n] = missing > tolerated ? NAN : sum / (1 - missing);
  }
  return result;
}

}  // namespace undular::detail
