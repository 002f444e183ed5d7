// A part of a raster in degrees, with its longitudes counted as the user counts them.
#pragma once

#include <undular/grid/earth.hpp>
#include <undular/io/read/raster.hpp>

namespace undular::detail {

/// The columns and rows that a box of longitudes and latitudes needs, with one more on each side.
/// A raster that goes round the globe is joined across its own edge, so the box may span that.
inline Raster cropped(const Raster& whole, const std::array<double, 2>& longitudes,
                      const std::array<double, 2>& latitudes) {
  const double cell = (whole.x.back() - whole.x.front()) / (whole.columns - 1);
  const double middle = (whole.x.front() + whole.x.back()) / 2;
  const double shift = longitude_near(middle, (longitudes[0] + longitudes[1]) / 2) - middle;
  const bool is_global = whole.x.back() - whole.x.front() > 360 - 1.5 * cell;
  std::vector<double> x;
  std::vector<int> source;  // the raster's column for each of those
  for (int turn = is_global ? -1 : 0; turn <= (is_global ? 1 : 0); ++turn) {
    for (int i = 0; i < whole.columns; ++i) {
      const double longitude = whole.x[i] + shift + 360 * turn;
      if (!x.empty() && turn > -1 && is_global && longitude < x.back() + cell / 2) continue;
      x.push_back(longitude);
      source.push_back(i);
    }
  }
  const auto around = [](const std::vector<double>& points, const std::array<double, 2>& bounds) {
    const auto index = [&](double at) {
      return static_cast<int>(std::lower_bound(points.begin(), points.end(), at) - points.begin());
    };
    const int size = static_cast<int>(points.size());
    const int begin = std::clamp(index(bounds[0]) - 2, 0, size - 2);
    return Range{begin, std::clamp(index(bounds[1]) + 2, begin + 2, size)};
  };
  const Range columns = around(x, longitudes), rows = around(whole.y, latitudes);

  Raster part = whole;
  part.x.assign(x.begin() + columns.begin, x.begin() + columns.end);
  part.y.assign(whole.y.begin() + rows.begin, whole.y.begin() + rows.end);
  part.columns = columns.size();
  part.rows = rows.size();
  source = {source.begin() + columns.begin, source.begin() + columns.end};
  part.read = [read = whole.read, source, first_row = rows.begin](const Box& window,
                                                                  const Raster::RowSink& sink) {
    const auto width = static_cast<std::size_t>(window.x.size());
    const bool is_joined = source[window.x.end - 1] - source[window.x.begin] != window.x.size() - 1;
    std::vector<double> held(is_joined ? window.size() : 0);
    for (int begin = window.x.begin, end = begin; begin < window.x.end; begin = end) {
      while (end < window.x.end && source[end] - source[begin] == end - begin) ++end;
      read({{source[begin], source[end - 1] + 1}, window.y.shifted(first_row)},
           [&](int j, std::span<const double> values) {
             if (!is_joined) return sink(j - first_row, values);
             std::copy(values.begin(), values.end(),
                       &held[(j - first_row - window.y.begin) * width + (begin - window.x.begin)]);
           });
    }
    for (int j = 0; is_joined && j < window.y.size(); ++j)
      sink(window.y.begin + j, std::span(held).subspan(j * width, width));
  };
  return part;
}

}  // namespace undular::detail
