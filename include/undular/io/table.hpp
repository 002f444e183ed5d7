// Tables of numbers in text, with commas, semicolons, tabs or spaces between them.
#pragma once

#include <span>
#include <undular/io/cells.hpp>
#include <undular/io/units.hpp>
#include <undular/support/curve.hpp>
#include <utility>

namespace undular {

inline constexpr std::uintmax_t max_table_bytes = std::uintmax_t{16} << 30;

namespace detail {

/// Gives a table's rows one at a time. Lines before the first row of numbers are its headings;
/// blank lines, and lines that start with #, % or !, are skipped anywhere.
class TableReader {
 public:
  static constexpr std::size_t max_headings = 200;

  TableReader(std::istream& in, std::string name) : lines_(in, std::move(name)) {
    while (next_line()) {
      if (parse()) {
        pending_ = true;
        return;
      }
      if (headings_.size() == max_headings) break;
      headings_.emplace_back(cells_.begin(), cells_.end());
      heading_line_ = lines_.number();
      heading_separator_ = separator_of(line_);
    }
    lines_.fail(
        "no row of numbers was found; give a table with only numbers in it, under a header if you "
        "wish. Remove any column of text.");
  }

  /// The cells of each line above the numbers.
  const std::vector<std::vector<std::string>>& headings() const { return headings_; }
  const LineReader& lines() const { return lines_; }

  /// From the last heading that has a name for each column, or else a remark that has.
  std::vector<ColumnName> column_names() const {
    const auto header = std::find_if(headings_.rbegin(), headings_.rend(), [&](const auto& cells) {
      return cells.size() == row_.size();
    });
    const std::vector<std::string>& cells = header == headings_.rend() ? remark_ : *header;
    return cells.size() == row_.size() ? std::vector<ColumnName>(cells.begin(), cells.end())
                                       : std::vector<ColumnName>();
  }

  /// Moves to the next row. Its length is not checked.
  bool next() {
    if (std::exchange(pending_, false)) return true;
    if (!next_line()) return false;
    if (!parse()) {
      const std::string_view cell = cells_[row_.size()];
      lines_.fail("column ", row_.size() + 1,
                  cell.empty() ? " is empty" : " holds " + excerpt(cell),
                  ", which is not a number; correct it, or start the line with # to skip it.");
    }
    return true;
  }

  /// The same, for a table whose rows all have `columns` numbers.
  bool next(std::size_t columns) {
    if (pending_) check_last_heading();
    if (!next()) return false;
    if (row_.size() != columns) {
      lines_.fail("the row has ", row_.size(), " numbers, where ", columns,
                  " are expected. If commas are decimal marks here, "
                  "separate the columns with semicolons; otherwise the row may be cut short.");
    }
    return true;
  }

  /// The current row; at first, the first.
  std::span<const double> row() const { return row_; }

 private:
  /// A spreadsheet's error in a cell also starts with #, but is no remark.
  static std::size_t remark_in(std::string_view line) {
    const std::size_t mark = line.find('#');
    for (const std::string_view error :
         {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"}) {
      if (mark != std::string_view::npos && line.substr(mark).starts_with(error))
        return std::string_view::npos;
    }
    return mark;
  }

  bool next_line() {
    while (lines_.next(line_)) {
      plain_signs(line_);
      const std::size_t remark = remark_in(line_);
      const std::string_view content = trimmed(std::string_view(line_).substr(0, remark));
      if (content.empty() && remark != std::string::npos && decimal_mark_ == 0) {
        split_cells(std::string_view(line_).substr(remark + 1), cells_);
        remark_.assign(cells_.begin(), cells_.end());
      }
      if (content.starts_with('%') || content.starts_with('!') || content == "\x1A") continue;
      split_cells(content, cells_);
      if (!cells_.empty()) return true;
    }
    return false;
  }

  bool parse() {
    row_.clear();
    for (const std::string_view cell : cells_) {
      const auto value = to_number(cell);
      if (!value) return false;
      row_.push_back(*value);
    }
    for (const std::string_view cell : cells_) {
      const std::size_t at = cell.find_first_of(".,");
      if (at == std::string_view::npos) continue;
      if (decimal_mark_ != 0 && decimal_mark_ != cell[at]) {
        lines_.fail(excerpt(cell), " is ambiguous: other numbers in the file have '", decimal_mark_,
                    "' as their decimal mark. Use one mark, and no thousands separators.");
      }
      decimal_mark_ = cell[at];
    }
    return true;
  }

  /// A damaged first row must not pass for a header.
  void check_last_heading() const {
    if (headings_.empty() || headings_.back().size() != row_.size()) return;
    const auto& cells = headings_.back();
    const auto is_number = [](const std::string& cell) { return to_number(cell).has_value(); };
    const auto has_digit = [](const std::string& cell) {
      return cell.find_first_of("0123456789") < 2;
    };
    // "Survey 2024" is a title, unless a header stands above it.
    const bool may_be_title = heading_separator_ == ' ' && !has_digit(cells[0]) &&
                              (headings_.size() == 1 || headings_.end()[-2].size() != cells.size());
    const auto starts_with_digit = [](const std::string& cell) {
      return cell.find_first_not_of("+-.") == cell.find_first_of("0123456789") && !cell.empty() &&
             cell != "-";
    };
    if ((std::any_of(cells.begin(), cells.end(), is_number) && !may_be_title) ||
        std::all_of(cells.begin(), cells.end(), starts_with_digit)) {
      throw InputError(
          text(lines_.name(), ":", heading_line_, ": ",
               excerpt(*std::find_if_not(cells.begin(), cells.end(), is_number)),
               " is not a number; correct it, or start the line with # if it is a title."));
    }
  }

  LineReader lines_;
  std::string line_;
  std::vector<std::string_view> cells_;
  std::vector<double> row_;
  std::vector<std::vector<std::string>> headings_;
  std::vector<std::string> remark_;  // the last above the numbers
  std::int64_t heading_line_ = 0;
  char heading_separator_ = ' ';
  bool pending_ = false;
  char decimal_mark_ = 0;
};

inline std::vector<std::vector<double>> read_columns(TableReader& table, std::size_t count) {
  std::vector<std::vector<double>> columns(count);
  while (table.next(count)) {
    for (std::size_t n = 0; n < count; ++n) {
      if (!std::isfinite(table.row()[n]))
        table.lines().fail("column ", n + 1, " is ", table.row()[n],
                           "; give a finite number, or remove the row.");
      columns[n].push_back(table.row()[n]);
    }
  }
  return columns;
}

}  // namespace detail

/// The columns of a table of finite numbers.
inline std::vector<std::vector<double>> read_table(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::TableReader table(file, path.string());
  return detail::read_columns(table, table.row().size());
}

/// A table of two columns, in the file's order.
inline Curve read_curve(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::TableReader table(file, path.string());
  auto columns = detail::read_columns(table, 2);
  return {std::move(columns[0]), std::move(columns[1])};
}

/// A table of time and height, in seconds and metres. A header may give other units, as in
/// "t (min), eta (cm)", or the other order.
inline Curve read_record(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::TableReader table(file, path.string());
  const auto names = table.column_names();
  auto columns = detail::read_columns(table, 2);
  if (names.empty()) return {std::move(columns[0]), std::move(columns[1])};
  const std::size_t time = names[1].is_any_of({"t", "time"}) ? 1 : 0;
  const std::string& unit = names[time].unit;
  for (double& t : columns[time])
    t *= unit == "ms"                              ? 1e-3
         : unit.starts_with("min")                 ? 60
         : unit == "h" || unit.starts_with("hour") ? 3600
                                                   : 1;
  const double metres = detail::metres_in(detail::unit_named(names[1 - time].unit));
  for (double& height : columns[1 - time]) height *= metres;
  return {std::move(columns[time]), std::move(columns[1 - time])};
}

}  // namespace undular
