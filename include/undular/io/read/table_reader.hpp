// Tables of numbers in text, with commas, semicolons, tabs or spaces between them.
#pragma once

#include <span>
#include <undular/io/read/header.hpp>
#include <undular/io/read/table_lines.hpp>
#include <undular/support/curve.hpp>
#include <utility>

namespace undular::detail {

/// Gives the rows of a table of numbers one at a time. Lines before the first are its headings.
class TableReader {
 public:
  TableReader(std::istream& in, std::string name) : lines_(in, std::move(name)) {
    while (lines_.next(cells_)) {
      pending_ = parse();
      if (pending_) return;
      if (!lines_.keep_as_heading()) break;
      headings_.emplace_back(cells_.begin(), cells_.end());
      heading_line_ = lines().number();
      heading_separator_ = separator_of(lines_.line());
    }
    lines().fail(
        "no row of numbers was found; give a table with only numbers in it, under a header if you "
        "wish. Remove any column of text.");
  }

  /// The cells of each line above the numbers, but for remarks.
  const std::vector<std::vector<std::string>>& headings() const { return headings_; }
  const LineReader& lines() const { return lines_.reader(); }

  /// Moves to the next row. Its length is not checked.
  bool next() {
    if (std::exchange(pending_, false)) return true;
    if (!lines_.next(cells_)) return false;
    if (!parse()) {
      const std::string_view cell = cells_[row_.size()];
      lines().fail("column ", row_.size() + 1,
                   cell.empty() ? " is empty" : " holds " + excerpt(cell),
                   ", which is not a number; correct it, or start the line with # to skip it.");
    }
    return true;
  }

  /// The same, for a table whose rows all have `columns` numbers.
  bool next(std::size_t columns) {
    if (pending_) check_last_heading();
    if (!next()) return false;
    if (row_.size() != columns) throw InputError(wrong_width(columns));
    return true;
  }

  /// The error for the current row, where `columns` numbers are due.
  std::string wrong_width(std::size_t columns) const {
    return text(lines().name(), ":", lines().number(), ": the row has ", row_.size(),
                " numbers, where ", columns, " are expected; ",
                advice_on_width(lines_.line(), row_.size(), columns));
  }

  /// The current row; at first, the first.
  std::span<const double> row() const { return row_; }

 private:
  bool parse() {
    row_.clear();
    for (const std::string_view cell : cells_) {
      const auto value = to_number(cell);
      if (!value) return false;
      row_.push_back(*value);
    }
    for (const std::string_view cell : cells_) lines_.check_decimal_mark(cell);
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
          text(lines().name(), ":", heading_line_, ": ",
               excerpt(*std::find_if_not(cells.begin(), cells.end(), is_number)),
               " is not a number; correct it, or start the line with # if it is a title."));
    }
  }

  TableLines lines_;
  std::vector<std::string_view> cells_;
  std::vector<double> row_;
  std::vector<std::vector<std::string>> headings_;
  std::int64_t heading_line_ = 0;
  char heading_separator_ = ' ';
  bool pending_ = false;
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

}  // namespace undular::detail
