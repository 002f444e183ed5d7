// Beds in text files: a grid under a header, a bare matrix, or a table of points.
// Each is checked whole when it is opened, and read again for each window, so none is held in
// memory.
#pragma once

#include <undular/io/grid_header.hpp>
#include <undular/io/point_raster.hpp>

namespace undular::detail {

/// Gives `window` of the last frame of a stream of values, however the lines are broken.
inline void read_rows(TableReader& table, const GridHeader& grid, const Box& window,
                      const Raster::RowSink& sink) {
  const Index all_rows = Index{grid.rows} * grid.frames;
  const std::string size =
      text(grid.columns, " x ", grid.rows, grid.frames > 1 ? text(" x ", grid.frames) : "");
  std::vector<double> part;
  int i = 0;
  Index row = 0;
  while (table.next()) {
    for (const double value : table.row()) {
      if (row == all_rows)
        table.lines().fail("there are more than the ", size,
                           " values expected; correct ncols and nrows.");
      const Index to_go = all_rows - 1 - row;
      const int j = to_go >= grid.rows
                        ? -1
                        : static_cast<int>(grid.is_north_first ? to_go : grid.rows - 1 - to_go);
      if (window.contains(i, j)) part.push_back(is_marked(value, grid.no_data) ? NAN : value);
      if (++i < grid.columns) continue;
      if (!part.empty()) sink(j, part);
      part.clear();
      i = 0;
      ++row;
    }
  }
  if (row < all_rows) {
    table.lines().fail("the file ends after ", row * grid.columns + i, " of ", size,
                       " values; it may be cut short. Copy it again, or correct ncols and nrows.");
  }
}

inline Raster streamed_raster(const TextSource& source, const GridHeader& grid,
                              std::string format) {
  Raster raster{.columns = grid.columns,
                .rows = grid.rows,
                .format = std::move(format),
                .declares_no_data = grid.no_data.has_value(),
                .is_text = true};
  raster.read = [source, grid](const Box& window, const Raster::RowSink& sink) {
    source.with<TableReader>([&](TableReader& table) { read_rows(table, grid, window, sink); });
  };
  return raster;
}

inline Raster headed_raster(const TextSource& source, const GridHeader& header) {
  Raster raster = streamed_raster(source, header, header.format);
  raster.read({}, {});
  raster.x = evenly_spaced(header.x, header.dx, header.columns);
  raster.y = evenly_spaced(header.y, header.dy, header.rows);
  return raster;
}

/// Tells from the first rows whether four columns are GeoClaw's t, x, y and displacement: x then
/// moves evenly while the first and third stay.
class DtopoDetector {
 public:
  void add(std::span<const double> row) {
    if (row.size() != 4 || (rows_ > 0 && row[0] < last_[0])) fits_ = false;
    if (!fits_) return;
    if (rows_ == 1) step_ = row[1] - last_[1];
    if (rows_ == 1 || rows_ == 2)
      fits_ = row[0] == last_[0] && row[2] == last_[2] && step_ > 0 &&
              std::abs(row[1] - last_[1] - step_) < 0.01 * step_;
    turns_ += rows_ > 0 && row[2] != last_[2] && row[1] < last_[1] ? 1 : 0;
    std::copy(row.begin(), row.end(), last_.begin());
    ++rows_;
  }
  std::optional<double> last_time() const {
    return fits_ && turns_ > 0 ? std::optional(last_[0]) : std::nullopt;
  }

 private:
  std::array<double, 4> last_{};
  double step_ = 0;
  Index rows_ = 0, turns_ = 0;
  bool fits_ = true;
};

/// South row first. A single column is a row.
inline Raster matrix_raster(const TextSource& source, TableReader& table) {
  GridHeader grid{.columns = static_cast<int>(table.row().size()), .is_north_first = false};
  DtopoDetector dtopo;
  while (table.next(grid.columns)) {
    dtopo.add(table.row());
    if (++grid.rows > max_raster_side)
      table.lines().fail("a matrix may have ", max_raster_side, " rows; give one row a line.");
  }
  if (dtopo.last_time()) return point_raster(source, dtopo.last_time());
  if (grid.columns == 1) std::swap(grid.columns, grid.rows);
  return streamed_raster(source, grid, "matrix");
}

/// Whether a table is one of points: it has a header that names x and y, or under four columns.
inline bool holds_points(const TextSource& source) {
  try {
    return source.with<Sheet>([](const Sheet& sheet) {
      const bool is_grid =
          std::any_of(sheet.headings().begin(), sheet.headings().end(), is_grid_keyword) ||
          is_grid_keyword(text(sheet.cell(sheet.width() - 1)));
      return !is_grid &&
             (names_points(sheet.columns()) || sheet.width() == 2 || sheet.width() == 3);
    });
  } catch (const InputError&) {
    return false;  // it has no row of two values, as a grid of one value a line has none
  }
}

inline Raster text_raster(const TextSource& source) {
  if (holds_points(source)) return point_raster(source);
  return source.with<TableReader>([&](TableReader& table) {
    if (const auto header = read_grid_header(table)) return headed_raster(source, *header);
    return matrix_raster(source, table);
  });
}

}  // namespace undular::detail
