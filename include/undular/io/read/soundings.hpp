// Puts scattered soundings on a lattice, with GDAL. Needs the `io` component.
#pragma once

#include <gdal_alg.h>

#include <iomanip>
#include <undular/io/read/gdal_calls.hpp>
#include <undular/io/read/raster.hpp>

namespace undular::detail {

/// Linear interpolation on the Delaunay triangles, and the nearest value up to `reach` beyond them.
/// Coordinates count from the first cell's centre, since triangulation would lose a map's digits.
inline bool triangulate(const Soundings& points, double cell, double reach, int columns, int rows,
                        std::vector<double>& values) {
  const QuietGdal quiet;
  GDALGridLinearOptions options{};
  [](auto& versioned) {
    if constexpr (requires { versioned.nSizeOfStructure; })
      versioned.nSizeOfStructure = sizeof versioned;
  }(options);
  options.dfRadius = reach;
  options.dfNoDataValue = NAN;
  return GDALGridCreate(GGA_Linear, &options, static_cast<GUInt32>(points.z.size()),
                        points.x.data(), points.y.data(), points.z.data(), -cell / 2,
                        (columns - 0.5) * cell, -cell / 2, (rows - 0.5) * cell, columns, rows,
                        GDT_Float64, values.data(), nullptr, nullptr) == CE_None;
}

/// Gives a raster of soundings its lattice, and returns what was done. The spacing of n soundings
/// over an area A is √(A/n). Cells are half that, and have no data beyond three times that from
/// any.
inline std::string grid_soundings(Raster& raster, const NoData& is_missing,
                                  const std::string& name) {
  Soundings points;
  const Soundings& given = *raster.soundings;
  for (std::size_t n = 0; n < given.z.size(); ++n) {
    if (!is_missing(given.z[n])) points.add(given.x[n], given.y[n], given.z[n]);
  }
  const char* on_a_line = ": its soundings do not span an area; for a profile, give two columns.";
  require(points.z.size() >= 3, name, on_a_line);
  const auto [west, east] = std::ranges::minmax(points.x);
  const auto [south, north] = std::ranges::minmax(points.y);
  const double spacing =
      std::sqrt((east - west) * (north - south) / static_cast<double>(points.z.size()));
  require(std::min(east - west, north - south) > spacing / 2, name, on_a_line);
  const double cell = spacing / 2, reach = 3 * spacing;
  const int columns = raster.columns = 1 + static_cast<int>((east - west) / cell);
  const int rows = raster.rows = 1 + static_cast<int>((north - south) / cell);
  raster.x = evenly_spaced(west, cell, columns);
  raster.y = evenly_spaced(south, cell, rows);
  for (double& x : points.x) x -= west;
  for (double& y : points.y) y -= south;

  std::vector<double> everywhere(static_cast<std::size_t>(columns) * rows);
  require(triangulate(points, cell, reach, columns, rows, everywhere), name, on_a_line);
  const auto values = std::make_shared<std::vector<double>>(everywhere.size(), NAN);
  for (std::size_t n = 0; n < points.z.size(); ++n) {
    const auto around = [&](double at, int count) {
      return overlap(
          Range{static_cast<int>((at - reach) / cell), static_cast<int>((at + reach) / cell) + 1},
          Range{0, count});
    };
    const Box near{around(points.x[n], columns), around(points.y[n], rows)};
    for (int j = near.y.begin; j < near.y.end; ++j) {
      for (int i = near.x.begin; i < near.x.end; ++i) {
        const Index at = Index{j} * columns + i;
        if (std::hypot(i * cell - points.x[n], j * cell - points.y[n]) <= reach)
          (*values)[at] = everywhere[at];
      }
    }
  }
  raster.soundings.reset();
  raster.read = [values, columns](const Box& window, const Raster::RowSink& sink) {
    for (int j = window.y.begin; j < window.y.end; ++j)
      sink(j, std::span(*values).subspan(Index{j} * columns + window.x.begin, window.x.size()));
  };
  const auto gaps = std::ranges::count_if(*values, [](double value) { return std::isnan(value); });
  return text(std::setprecision(3), " holds ", points.z.size(),
              " scattered soundings, which are joined by triangles on cells of ", cell, "; the ",
              100.0 * static_cast<double>(gaps) / static_cast<double>(values->size()),
              "% of those that are over ", reach,
              " from any have no data. To choose otherwise, use gdal_grid.");
}

}  // namespace undular::detail
