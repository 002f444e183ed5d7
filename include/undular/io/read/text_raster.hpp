// Beds in text files: a grid under a header, a bare matrix, or a table of points.
// Each is checked whole when it is opened, and read again for each window, so none is held in
// memory.
#pragma once

#include <undular/io/read/frames.hpp>
#include <undular/io/read/grid_header.hpp>
#include <undular/io/read/point_raster.hpp>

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
  for (int n = 0; n < grid.header_rows; ++n) table.next();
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
                .declares_no_data = grid.declares_no_data,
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
  if (!header.clock) return raster;
  add_frames(raster, evenly_spaced((*header.clock)[0], (*header.clock)[1], header.frames),
             [source, header](std::span<double> all) {
               source.with<TableReader>([&](TableReader& table) {
                 Index n = 0;
                 while (table.next()) {
                   for (const double value : table.row()) {
                     const Index row = n / header.columns, from_north = row % header.rows;
                     const Index at =
                         (row - from_north + header.rows - 1 - from_north) * header.columns +
                         n++ % header.columns;
                     if (at < std::ssize(all))
                       all[at] = is_marked(value, header.no_data) ? NAN : value;
                   }
                 }
               });
             });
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
              std::abs(row[1] - last_[1] - step_) <
                  std::max(0.01 * step_, std::min(1.1e-3, step_));  // GeoClaw writes three decimals
    turns_ += rows_ > 0 && row[2] != last_[2] && row[1] < last_[1] ? 1 : 0;
    if (times_.empty() || row[0] != times_.back()) times_.push_back(row[0]);
    std::copy(row.begin(), row.end(), last_.begin());
    ++rows_;
  }
  std::optional<double> last_time() const {
    return fits_ && turns_ > 0 ? std::optional(last_[0]) : std::nullopt;
  }

  const std::vector<double>& times() const { return times_; }

 private:
  std::vector<double> times_;
  std::array<double, 4> last_{};
  double step_ = 0;
  Index rows_ = 0, turns_ = 0;
  bool fits_ = true;
};

/// Works out a matrix's rows from the lengths of its lines. Fortran wraps a row over several, so a
/// row ends with the first line that is shorter than those before it.
class MatrixLines {
 public:
  void add(const TableReader& table) {
    const Index length = std::ssize(table.row());
    if (values_ == 0) width_ = length;
    const Index due = columns_ == 0 ? width_ : std::min(width_, columns_ - values_ % columns_);
    if (length != width_ && ragged_.empty()) ragged_ = table.wrong_width(width_);
    values_ += length;
    if (length != due && (columns_ != 0 || length > width_)) throw InputError(ragged_);
    if (length != due) columns_ = values_;
    if (columns_ > max_raster_side) throw InputError(ragged_);
  }

  /// Whether only the last line is short, so that the file may as well be cut short.
  bool is_one_stream() const { return columns_ == values_; }
  const std::string& ragged() const { return ragged_; }

  GridHeader shape(const std::string& name) const {
    const Index columns = columns_ == 0 ? width_ : columns_;
    require(values_ % columns == 0, ragged_);
    require(values_ / columns <= max_raster_side, name, ": a matrix may have ", max_raster_side,
            " rows; give one row a line.");
    return {.columns = static_cast<int>(columns),
            .rows = static_cast<int>(values_ / columns),
            .is_north_first = false};
  }

 private:
  Index width_ = 0, columns_ = 0, values_ = 0;
  std::string ragged_;  // the error for the first line of another length
};

inline Raster dtopo_table(const TextSource& source, const std::vector<double>& times) {
  Raster raster = point_raster(source, times.back());
  if (raster.soundings) return raster;
  add_frames(raster, times, [source, times, x = raster.x, y = raster.y](std::span<double> all) {
    const auto index = [](const std::vector<double>& lines, double at) {
      return std::max<Index>(std::ranges::upper_bound(lines, at) - lines.begin() - 1, 0);
    };
    source.with<Sheet>([&](Sheet& sheet) {
      while (sheet.next()) {
        all[(index(times, sheet.number(0)) * std::max<Index>(std::ssize(y), 1) +
             index(y, sheet.number(2))) *
                std::ssize(x) +
            index(x, sheet.number(1))] = sheet.value(3);
      }
    });
  });
  return raster;
}

/// South row first. A single column is a row.
inline Raster matrix_raster(const TextSource& source, TableReader& table) {
  const std::vector<double> first(table.row().begin(), table.row().end());
  bool has_equal_rows = true;
  MatrixLines lines;
  DtopoDetector dtopo;
  for (bool more = table.next(first.size()); more; more = table.next()) {
    lines.add(table);
    dtopo.add(table.row());
    has_equal_rows = has_equal_rows && std::ranges::equal(table.row(), first);
  }
  if (dtopo.last_time()) return dtopo_table(source, dtopo.times());
  GridHeader grid = lines.shape(source.name);
  if (grid.columns == 1) std::swap(grid.columns, grid.rows);
  Raster raster = streamed_raster(source, grid, "matrix");
  raster.has_equal_rows = has_equal_rows;
  if (lines.is_one_stream()) raster.doubt = lines.ragged();
  raster.reshaped = [source](int columns, int rows) {
    return streamed_raster(source, {.columns = columns, .rows = rows, .is_north_first = false}, "")
        .read;
  };
  return raster;
}

/// Whether a table is one of points: it has a header that names x and y, or under four columns, or
/// at most two besides columns of remarks.
inline bool holds_points(const TextSource& source) {
  try {
    return source.with<Sheet>([](const Sheet& sheet) {
      const bool is_grid =
          std::any_of(sheet.headings().begin(), sheet.headings().end(), is_grid_keyword) ||
          is_grid_keyword(text(sheet.cell(sheet.width() - 1)));
      return !is_grid &&
             (names_points(sheet.columns()) || sheet.width() == 2 || sheet.width() == 3 ||
              (sheet.width() > 3 && sheet.width() <= sheet.remark_columns() + 2));
    });
  } catch (const InputError&) {
    return false;  // it has no row of two values, as a grid of one value a line has none
  }
}

/// GeoClaw reads its header by the order of its lines, so their labels may be left out. The count
/// of the values after it tells that from a matrix.
inline std::optional<GridHeader> unlabelled_header(const TextSource& source) {
  try {
    return source.with<TableReader>([](TableReader& table) -> std::optional<GridHeader> {
      std::array<std::array<double, 2>, 6> lines{};
      for (auto& line : lines) {
        if (!table.next() || table.row().size() > (&line == &lines[4] ? 2U : 1U))
          return std::nullopt;
        line = {table.row().front(), table.row().back()};
      }
      const auto is_count = [](double value) {
        return value >= 2 && value <= max_raster_side && value == std::floor(value);
      };
      if (!is_count(lines[0][0]) || !is_count(lines[1][0]) ||
          !(lines[4][0] > 1e-9 && lines[4][1] > 1e-9) ||
          !(std::abs(lines[2][0]) + std::abs(lines[3][0]) + lines[4][0] + lines[4][1] < 1e9))
        return std::nullopt;
      double count = 0;
      while (table.next()) count += static_cast<double>(table.row().size());
      if (count != lines[0][0] * lines[1][0]) return std::nullopt;
      return GridHeader{static_cast<int>(lines[0][0]),
                        static_cast<int>(lines[1][0]),
                        lines[2][0],
                        lines[3][0],
                        lines[4][0],
                        lines[4][1],
                        lines[5][0],
                        true,
                        1,
                        {},
                        true,
                        6};
    });
  } catch (const InputError&) {
    return std::nullopt;  // it is not all numbers
  }
}

inline Raster text_raster(const TextSource& source) {
  if (const auto header = unlabelled_header(source)) return headed_raster(source, *header);
  if (holds_points(source)) return point_raster(source);
  return source.with<TableReader>([&](TableReader& table) {
    if (const auto header = read_grid_header(table)) return headed_raster(source, *header);
    return matrix_raster(source, table);
  });
}

}  // namespace undular::detail
