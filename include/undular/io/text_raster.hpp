// Beds in text files: a grid under a header, an XYZ table, two columns, or a bare matrix.
// Each is checked whole when it is opened, and read again for each window, so none is held in
// memory.
#pragma once

#include <memory>
#include <set>
#include <undular/io/grid_header.hpp>

namespace undular::detail {

/// Opens a text anew each time.
struct TextSource {
  std::string name;
  std::function<std::unique_ptr<std::istream>()> open;

  static TextSource of(const std::filesystem::path& path) {
    return {path.string(),
            [path] { return std::make_unique<std::ifstream>(open_input(path, max_table_bytes)); }};
  }

  template <class Use>
  auto with_table(const Use& use) const {
    const auto stream = open();
    TableReader table(*stream, name);
    return use(table);
  }
};

inline double value_or_nan(double value, double no_data = NAN) {
  // A header and its values often give the same single-precision mark to different digits.
  return is_no_data(value) || std::abs(value - no_data) <= 1e-6 * std::abs(no_data) ? NAN : value;
}

/// Gives `window` of a stream of values that fill rows of `columns`, however the lines are broken.
inline void read_rows(TableReader& table, int columns, int rows, bool north_first, double no_data,
                      const Box& window, const Raster::RowSink& sink) {
  std::vector<double> part;
  int i = 0;
  int row = 0;
  while (table.next()) {
    for (const double value : table.row()) {
      if (row == rows)
        table.lines().fail("there are more than the ", columns, " x ", rows,
                           " values expected; correct ncols and nrows.");
      const int j = north_first ? rows - 1 - row : row;
      if (window.contains(i, j)) part.push_back(value_or_nan(value, no_data));
      if (++i < columns) continue;
      if (!part.empty()) sink(j, part);
      part.clear();
      i = 0;
      ++row;
    }
  }
  if (row < rows) {
    table.lines().fail("the file ends after ", Index{row} * columns + i, " of ", columns, " x ",
                       rows,
                       " values; it may be cut short. Copy it again, or correct ncols and nrows.");
  }
}

inline Raster::RowSink measure_into(Raster& raster) {
  return [&raster](int /*j*/, std::span<const double> values) {
    for (const double value : values)
      raster.largest_value = std::fmax(raster.largest_value, std::abs(value));
  };
}

inline Raster headed_raster(const TextSource& source, const GridHeader& header) {
  Raster raster{.columns = header.columns, .rows = header.rows, .format = "ESRI or GeoClaw grid"};
  raster.read = [source, header](const Box& window, const Raster::RowSink& sink) {
    source.with_table([&](TableReader& table) {
      read_rows(table, header.columns, header.rows, true, header.no_data, window, sink);
    });
  };
  raster.read({{0, header.columns}, {0, header.rows}}, measure_into(raster));
  raster.x = evenly_spaced(header.x, header.dx, header.columns);
  raster.y = evenly_spaced(header.y, header.dy, header.rows);
  return raster;
}

/// South row first. A single column is a row.
inline Raster matrix_raster(const TextSource& source, TableReader& table) {
  for (const std::vector<std::string>& heading : table.headings()) {
    const bool has_coordinates =
        std::any_of(heading.begin(), heading.end(), [](const std::string& cell) {
          return ColumnName(cell).is_any_of({"y", "lat", "latitude", "northing"});
        });
    if (has_coordinates && std::abs(std::ssize(heading) - std::ssize(table.row())) <= 1) {
      table.lines().fail("the table has ", table.row().size(),
                         " columns; keep just x, y and the value.");
    }
  }
  Raster raster{.columns = static_cast<int>(table.row().size()), .format = "matrix"};
  while (table.next(raster.columns)) {
    if (++raster.rows > max_raster_side)
      table.lines().fail("a matrix may have ", max_raster_side, " rows; give one row a line.");
  }
  if (raster.columns == 1) std::swap(raster.columns, raster.rows);
  raster.read = [source, columns = raster.columns, rows = raster.rows](
                    const Box& window, const Raster::RowSink& sink) {
    source.with_table(
        [&](TableReader& again) { read_rows(again, columns, rows, false, NAN, window, sink); });
  };
  return raster;
}

/// Which columns of a table hold x, y and the value, and what their header says of them.
struct PointColumns {
  std::size_t count, x = 0, y = 1, value;

  PointColumns(const TableReader& table, Raster& raster)
      : count(table.row().size()), value(count - 1) {
    const std::vector<ColumnName> names = table.column_names();
    if (names.empty()) return;
    const auto column = [&](std::initializer_list<std::string_view> words) -> std::size_t {
      return std::find_if(names.begin(), names.end(),
                          [&](const ColumnName& name) { return name.is_any_of(words); }) -
             names.begin();
    };
    const std::size_t east =
        column({"x", "e", "east", "easting", "lon", "long", "longitude", "distance"});
    const std::size_t north = column({"y", "n", "north", "northing", "lat", "latitude"});
    if (east < count && (count == 2 || north < count)) {
      x = east;
      y = north;
      value = count == 2 ? 1 - x : 3 - x - y;
    }
    raster.coordinates =
        count == 3 && names[x].word.starts_with("lon") ? Unit::degrees : unit_named(names[x].unit);
    raster.heights = unit_named(names[value].unit);
    raster.says_depth = names[value].is_any_of({"depth", "water"});
  }
};

/// The distinct values, taking as one those that differ only by rounding.
inline std::vector<double> lattice_lines(const std::set<double>& values) {
  const double tolerance =
      1e-6 * (*values.rbegin() - *values.begin()) / static_cast<double>(values.size());
  std::vector<double> lines;
  for (const double value : values) {
    if (lines.empty() || value - lines.back() > tolerance) lines.push_back(value);
  }
  return lines;
}

inline void read_points(TableReader& table, const PointColumns& columns,
                        const std::vector<double>& x, const std::vector<double>& y,
                        const Box& window, const Raster::RowSink& sink) {
  const auto index = [](const std::vector<double>& lines, double at) {
    return static_cast<int>(std::upper_bound(lines.begin(), lines.end(), at) - lines.begin()) - 1;
  };
  std::vector<double> values(window.size(), NAN);
  const auto row_of = [&](int j) {
    return std::span(values).subspan(Index{j - window.y.begin} * window.x.size(), window.x.size());
  };
  while (table.next(columns.count)) {
    const int i = index(x, table.row()[columns.x]);
    const int j = y.empty() ? 0 : index(y, table.row()[columns.y]);
    if (!window.contains(i, j)) continue;
    double& slot = row_of(j)[i - window.x.begin];
    const double value = value_or_nan(table.row()[columns.value]);
    if (!std::isnan(slot) && slot != value)
      table.lines().fail("this point was given before, with the value ", slot,
                         "; keep one of them, or for a step in the bed, move one a little.");
    slot = value;
  }
  for (int j = window.y.begin; j < window.y.end; ++j) sink(j, row_of(j));
}

/// Rows of x, y and a value, or of x and a value, in any order.
inline Raster point_raster(const TextSource& source, TableReader& table) {
  Raster raster;
  const PointColumns columns(table, raster);
  raster.format = columns.count == 2 ? "profile" : "XYZ table";
  std::set<double> x, y;
  double points = 0;
  for (; table.next(columns.count); ++points) {
    const double at_x = table.row()[columns.x];
    const double at_y = columns.count == 2 ? 0 : table.row()[columns.y];
    if (!(std::abs(at_x) + std::abs(at_y) < 1e12))
      table.lines().fail("a coordinate is not finite; correct or remove the row.");
    x.insert(at_x);
    y.insert(at_y);
    if (std::max(x.size(), y.size()) > max_raster_side)
      table.lines().fail("there are more than ", max_raster_side,
                         " distinct coordinates; grid the points first.");
    measure_into(raster)(0, std::array{value_or_nan(table.row()[columns.value])});
  }
  raster.x = lattice_lines(x);
  if (y.size() > 1) raster.y = lattice_lines(y);
  raster.columns = static_cast<int>(raster.x.size());
  raster.rows = std::max(1, static_cast<int>(raster.y.size()));
  require(1.0 * raster.columns * raster.rows <= 10 * points, source.name, ": its ", points,
          " points have ", raster.columns, " distinct x and ", raster.rows,
          " distinct y, so they are scattered; put them on a grid first, as gdal_grid does.");
  raster.read = [source, columns, xs = raster.x, ys = raster.y](const Box& window,
                                                                const Raster::RowSink& sink) {
    source.with_table(
        [&](TableReader& again) { read_points(again, columns, xs, ys, window, sink); });
  };
  return raster;
}

inline Raster text_raster(const TextSource& source) {
  return source.with_table([&](TableReader& table) {
    if (const auto header = read_grid_header(table)) return headed_raster(source, *header);
    return table.row().size() == 2 || table.row().size() == 3 ? point_raster(source, table)
                                                              : matrix_raster(source, table);
  });
}

}  // namespace undular::detail
