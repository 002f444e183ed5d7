#pragma once

#include <undular/io/read/cells.hpp>
#include <utility>

namespace undular::detail {

/// The lines of a table that hold cells. Blank lines, and lines that start with #, % or !, are
/// skipped anywhere, but those above the values are kept with the headings.
class TableLines {
 public:
  static constexpr std::size_t max_headings = 200;

  TableLines(std::istream& in, std::string name) : reader_(in, std::move(name)) {}

  const LineReader& reader() const { return reader_; }
  /// The current line, without its remark.
  const std::string& line() const { return line_; }
  /// The titles, remarks and header above the values.
  const std::vector<std::string>& headings() const { return headings_; }

  /// The cells are views of line(). At the end there are none.
  bool next(std::vector<std::string_view>& cells) {
    is_above_values_ &= std::exchange(expects_values_, false);
    while (reader_.next(line_)) {
      plain_signs(line_);
      const std::size_t remark = remark_in(line_);
      const std::string_view content = trimmed(std::string_view(line_).substr(0, remark));
      const bool is_remark =
          content.empty() || content.starts_with('%') || content.starts_with('!');
      if (is_remark && is_above_values_ && !trimmed(line_).empty() &&
          headings_.size() < 50 * max_headings)
        headings_.push_back(line_);
      if (is_remark || content == "\x1A") continue;
      line_.resize(std::min(remark, line_.size()));
      split_cells(line_, cells);
      if (!cells.empty()) return true;
    }
    cells.clear();
    return false;
  }

  /// Takes the current line as a heading, unless there are too many.
  bool keep_as_heading() {
    headings_.push_back(line_);
    expects_values_ = true;
    return ++kept_ <= max_headings;
  }

  /// How many empty cells start the current line.
  std::size_t indent() const {
    const char separator = separator_of(line_);
    if (separator == ' ' || separator == '\t') return 0;
    const std::size_t first = line_.find_first_not_of(std::string{separator, ' ', '\t', '"'});
    return std::count(line_.begin(),
                      line_.begin() + static_cast<std::ptrdiff_t>(std::min(first, line_.size())),
                      separator);
  }

  /// Refuses a number whose decimal mark is not that of those before it.
  void check_decimal_mark(std::string_view number) {
    const std::size_t at = number.find_first_of(".,");
    if (at == std::string_view::npos) return;
    if (decimal_mark_ != 0 && decimal_mark_ != number[at]) {
      reader_.fail(excerpt(number), " is ambiguous: other numbers in the file have '",
                   decimal_mark_,
                   "' as their decimal mark. Use one mark, and no thousands separators.");
    }
    decimal_mark_ = number[at];
  }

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

  LineReader reader_;
  std::string line_;
  std::vector<std::string> headings_;
  std::size_t kept_ = 0;
  bool is_above_values_ = true;
  bool expects_values_ = true;  // whether no line has been taken as values since the last call
  char decimal_mark_ = 0;
};

/// Why a row may have `found` cells where `expected` are due, and what to do.
inline const char* advice_on_width(std::string_view line, std::size_t found, std::size_t expected) {
  if (found < expected) return "it may be cut short. Complete it, or start it with # to skip it.";
  return separator_of(line) == ',' && line.find('.') == std::string_view::npos
             ? "if commas are decimal marks here, separate the columns with semicolons."
             : "give each row the same columns.";
}

}  // namespace undular::detail
