// Tables of points: x and a value; x, y and a value; or GeoClaw's t, x, y and a displacement.
#pragma once

#include <set>
#include <undular/io/read/raster.hpp>
#include <undular/io/read/sheet.hpp>

namespace undular::detail {

/// Which columns of a table hold x, y and the value.
struct PointColumns {
  std::size_t x = 0;
  std::optional<std::size_t> y{};
  std::size_t value = 1;
  /// In a table of several frames, whose first column is the time: that of the last.
  std::optional<double> frame{};
};

/// Whether a header names both coordinates.
inline bool names_points(const std::vector<Column>& columns) {
  return find_column(columns, {east_words, "e"}) && find_column(columns, {north_words, "n"});
}

/// Finds the columns by their names, and notes in `raster` what the header says of them.
inline PointColumns point_columns(const Sheet& sheet, Raster& raster) {
  const std::vector<Column>& names = sheet.columns();
  const std::size_t count = sheet.width();
  PointColumns at{0, count > 2 ? std::optional<std::size_t>(1) : std::nullopt, count - 1};
  if (const auto stray = stray_unit(sheet.headings())) raster.stray_unit = *stray;
  if (names.empty()) return at;
  // "Longitude (degrees north)" is absurd, but "Northing" and "y_east" are not, so first words
  // lead.
  const auto leading = [&](std::string_view words) -> std::optional<std::size_t> {
    const auto found = std::find_if(names.begin(), names.end(),
                                    [&](const Column& name) { return name.starts_with(words); });
    return found == names.end() ? find_column(names, {words})
                                : std::optional<std::size_t>(found - names.begin());
  };
  auto east = leading(east_words), north = leading(north_words);
  if (!east) east = find_column(names, {"e", "distance chainage offset station"});
  if (!north) north = find_column(names, {"n"});
  const auto named = find_column(
      names,
      {"z depth elevation elev altitude height topo bathymetry bed dz", "level value band1 code"});
  if (east && named && named != east && !north && count <= sheet.remark_columns() + 2) {
    at = {*east, std::nullopt, *named};
  } else if (east && (count == 2 || (north && *north != *east))) {
    at = {*east, count == 2 ? std::nullopt : north, count == 2 ? 1 - *east : 3 - *east - *north};
    if (count > 3) {
      require(named && named != east && named != north, sheet.lines().name(), ": the table has ",
              count, " columns (", list_headings(names),
              "); call the one with the values z, or keep just x, y and that.");
      at.value = *named;
    }
  }
  const Column& first = names[at.x];
  const bool is_longitude = at.y && first.has_word("lon long longitude");
  name_coordinate_units(raster, sheet.lines().name(), is_longitude ? "degrees" : first.unit,
                        at.y ? names[*at.y].unit : "");
  name_height_unit(raster, names[at.value].unit);
  if (unit_named(raster.stray_unit) == raster.coordinates) raster.stray_unit.clear();
  raster.says_depth =
      names[at.value].starts_with("depth water") || names[at.value].has_word("depth");
  return at;
}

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

/// Calls visit(x, y, value) for each point.
template <class Visit>
void for_each_point(Sheet& sheet, const PointColumns& columns, const Visit& visit) {
  while (sheet.next()) {
    if (columns.frame && sheet.number(0) != *columns.frame) continue;
    const double x = sheet.number(columns.x);
    const double y = columns.y ? sheet.number(*columns.y) : 0;
    if (!(std::abs(x) + std::abs(y) < 1e12))
      sheet.lines().fail("a coordinate is not finite; correct or remove the row.");
    visit(x, y, sheet.value(columns.value));
  }
}

inline void read_points(Sheet& sheet, const PointColumns& columns, const std::vector<double>& x,
                        const std::vector<double>& y, const Box& window,
                        const Raster::RowSink& sink) {
  const auto index = [](const std::vector<double>& lines, double at) {
    return static_cast<int>(std::upper_bound(lines.begin(), lines.end(), at) - lines.begin()) - 1;
  };
  std::vector<double> values(window.size(), NAN);
  const auto row_of = [&](int j) {
    return std::span(values).subspan(Index{j - window.y.begin} * window.x.size(), window.x.size());
  };
  for_each_point(sheet, columns, [&](double at_x, double at_y, double value) {
    const int i = index(x, at_x);
    const int j = y.empty() ? 0 : index(y, at_y);
    if (!window.contains(i, j) || std::isnan(value)) return;
    double& slot = row_of(j)[i - window.x.begin];
    if (!std::isnan(slot) && slot != value)
      sheet.lines().fail("this point was given before, with the value ", slot,
                         "; keep one of them, or for a step in the bed, move one a little.");
    slot = value;
  });
  for (int j = window.y.begin; j < window.y.end; ++j) sink(j, row_of(j));
}

/// The points may come in any order. With `frame`, the table is GeoClaw's of moving ground.
inline Raster point_raster(const TextSource& source, std::optional<double> frame = {}) {
  Raster raster{.is_text = true};
  std::set<double> x, y;
  double points = 0;
  const PointColumns columns = source.with<Sheet>([&](Sheet& sheet) {
    const PointColumns found = frame ? PointColumns{1, 2, 3, frame} : point_columns(sheet, raster);
    for_each_point(sheet, found, [&](double at_x, double at_y, double /*value*/) {
      x.insert(at_x);
      y.insert(at_y);
      if (std::max(x.size(), y.size()) > max_raster_side)
        sheet.lines().fail("there are more than ", max_raster_side,
                           " distinct coordinates; grid the points first.");
      ++points;
    });
    return found;
  });
  raster.format = frame ? "GeoClaw dtopo table, last frame" : columns.y ? "XYZ table" : "profile";
  raster.x = lattice_lines(x);
  if (y.size() > 1) raster.y = lattice_lines(y);
  raster.columns = static_cast<int>(raster.x.size());
  raster.rows = std::max(1, static_cast<int>(raster.y.size()));
  if (1.0 * raster.columns * raster.rows > 10 * points) {
    const auto soundings = std::make_shared<Soundings>();
    source.with<Sheet>([&](Sheet& again) {
      for_each_point(again, columns, [&](auto... point) { soundings->add(point...); });
    });
    raster.soundings = soundings;
    return raster;
  }
  raster.read = [source, columns, xs = raster.x, ys = raster.y](const Box& window,
                                                                const Raster::RowSink& sink) {
    source.with<Sheet>([&](Sheet& again) { read_points(again, columns, xs, ys, window, sink); });
  };
  return raster;
}

}  // namespace undular::detail
