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
  /// Of the current line.
  char separator() const { return separator_; }
  /// From now on, that of the current line serves all.
  void keep_separator() { is_separator_kept_ = true; }
  /// The titles, remarks and header above the values.
  const std::vector<std::string>& headings() const { return headings_; }

  /// The cells are views of line(). At the end there are none.
  bool next(std::vector<std::string_view>& cells) {
    is_above_values_ &= std::exchange(expects_values_, false);
    while (reader_.next(line_)) {
      plain_signs(line_);
      join_quoted_lines();
      const std::size_t remark = remark_in(line_);
      const std::string_view content = trimmed(std::string_view(line_).substr(0, remark));
      const bool is_remark =
          content.empty() || content.starts_with('%') || content.starts_with('!');
      if (is_remark && is_above_values_ && !trimmed(line_).empty() &&
          headings_.size() < 50 * max_headings)
        headings_.push_back(line_);
      if (is_remark || content == "\x1A") continue;
      line_.resize(std::min(remark, line_.size()));
      split(cells);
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
    const char separator = separator_;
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
  /// A remark starts with #, or after a blank with !, outside quotes. A spreadsheet's error in a
  /// cell also starts with #, but is no remark, and nor is a number's sign in a name.
  static std::size_t remark_in(std::string_view line) {
    constexpr std::array<std::string_view, 7> errors{"#N/A",   "#REF!", "#DIV/0!", "#VALUE!",
                                                     "#NAME?", "#NUM!", "#NULL!"};
    bool in_quotes = false;
    for (std::size_t at = line.find_first_of("#!\""); at != std::string_view::npos;
         at = line.find_first_of("#!\"", at + 1)) {
      const std::string_view rest = line.substr(at), before = trimmed(line.substr(0, at));
      if (line[at] == '"') in_quotes = !in_quotes;
      if (line[at] == '"' || in_quotes ||
          std::ranges::any_of(errors, [&](auto error) { return rest.starts_with(error); }))
        continue;
      const bool is_in_a_name = !before.empty() &&
                                std::isalpha(static_cast<unsigned char>(before.back())) != 0 &&
                                rest.size() > 1 &&
                                (std::isdigit(static_cast<unsigned char>(rest[1])) != 0 ||
                                 rest[1] == ',' || rest[1] == ';');
      if (line[at] == '#' ? !is_in_a_name
                          : !before.empty() && (line[at - 1] == ' ' || line[at - 1] == '\t'))
        return at;
    }
    return std::string_view::npos;
  }

  /// A cell that starts with a quote runs on over line breaks.
  void join_quoted_lines() {
    const auto is_open = [&] {
      const std::string_view line = trimmed(std::string_view(line_).substr(0, remark_in(line_)));
      if (std::ranges::count(line, '"') % 2 == 0 || line.starts_with('%') || line.starts_with('!'))
        return false;
      std::size_t at = line.rfind('"');
      while (at >= 2 && line[at - 1] == '"' && line.rfind('"', at - 2) != std::string_view::npos)
        at = line.rfind('"', at - 2);
      const std::string_view before = line.substr(0, at);
      return trimmed(before).empty() || before.back() == '\t' ||
             std::string_view(",;|").find(trimmed(before).back()) != std::string_view::npos;
    };
    const std::int64_t first = reader_.number();
    for (std::string more; line_.find('"') != std::string::npos && is_open(); line_ += ' ' + more) {
      require(reader_.number() < first + 30 && reader_.next(more), reader_.name(), ":", first,
              ": a quote is opened here and never closed; close it.");
      plain_signs(more);
    }
  }

  /// Words in a row may hold a comma or a semicolon, so the separator is that which gives the most
  /// numbers. One that is kept gives way only in a row that lacks it.
  void split(std::vector<std::string_view>& cells) {
    const auto is_number = [](std::string_view cell) { return to_number(cell).has_value(); };
    const bool is_blank = separator_ == ' ' || separator_ == '\t';
    if (is_separator_kept_ && !is_blank && line_.find(separator_) != std::string::npos)
      return split_cells(line_, cells, separator_);
    separator_ = separator_of(line_);
    split_cells(line_, cells, separator_);
    if (separator_ == ' ' || std::ranges::all_of(cells, is_number)) return;
    const auto numbers = [&](const std::vector<std::string_view>& found) {
      return std::ranges::count_if(found, is_number);
    };
    for (const char other : {',', '\t', ' '}) {
      if (line_.find(other) == std::string::npos) continue;
      split_cells(line_, others_, other);
      if (numbers(others_) <= numbers(cells) + 1 ||
          (other != ',' && 2 * numbers(others_) <= std::ssize(others_) && !is_separator_kept_))
        continue;
      cells = others_;
      separator_ = other;
    }
  }

  LineReader reader_;
  std::string line_;
  std::vector<std::string_view> others_;
  std::vector<std::string> headings_;
  std::size_t kept_ = 0;
  bool is_above_values_ = true;
  bool expects_values_ = true;  // whether no line has been taken as values since the last call
  char decimal_mark_ = 0;
  char separator_ = ' ';
  bool is_separator_kept_ = false;
};

/// Why a row may have `found` cells where `expected` are due, and what to do.
inline const char* advice_on_width(std::string_view line, std::size_t found, std::size_t expected) {
  if (found < expected) return "it may be cut short. Complete it, or start it with # to skip it.";
  return separator_of(line) == ',' && line.find('.') == std::string_view::npos
             ? "if commas are decimal marks here, separate the columns with semicolons."
             : "give each row the same columns.";
}

}  // namespace undular::detail
