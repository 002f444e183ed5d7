// Tables whose cells may be dates, words or empty, as loggers and spreadsheets write them.
#pragma once

#include <undular/io/read/dates.hpp>
#include <undular/io/read/table_reader.hpp>

namespace undular::detail {

/// Gives such a table's rows one at a time. A date and the time of day after it are one cell.
class Sheet {
 public:
  Sheet(std::istream& in, std::string name) : lines_(in, std::move(name)) {
    std::int64_t dropped = 0, dropped_numbers = 0;
    std::string unread_date;
    while (!(pending_ = lines_.next(cells_) && is_data())) {
      dropped = lines().number();
      dropped_numbers = std::ranges::count_if(
          cells_, [](std::string_view cell) { return to_number(cell).has_value(); });
      if (unread_date.empty() && dropped_numbers > 0 && has_date_in_other_words())
        unread_date = text(lines().name(), ':', dropped, ": the date in ", excerpt(lines_.line()));
      if (!cells_.empty() && lines_.keep_as_heading()) continue;
      require(unread_date.empty(), unread_date,
              " is not understood; write dates as 2024-05-06 12:00, or with an offset as "
              "2024-05-06 21:00+09:00.");
      lines().fail(
          "no row of values was found; give a table of numbers, under a header if you wish.");
    }
    indent_ = lines_.indent();
    // The first row may end in empty cells.
    const char separator = lines_.separator();
    const std::string_view rest =
        std::string_view(lines_.line()).substr(cells_.back().data() - lines_.line().data());
    auto empty = separator == ' ' ? 0 : std::count(rest.begin(), rest.end(), separator);
    // Those that the header leaves empty too are no columns.
    std::string_view above = headings().empty() ? "" : trimmed(headings().back());
    for (; empty > 0 && above.ends_with(separator); --empty) above.remove_suffix(1);
    restore_leading_gaps(above, empty);
    lines_.keep_separator();
    find_date();
    join_dates();
    width_ = cells_.size() + empty;
    for (std::size_t width = width_; width >= cells_.size() && columns_.empty(); --width)
      columns_ = parse_header(lines_.headings(), width, joined_date_);
    width_ = columns_.empty() ? cells_.size() : columns_.size();
    refuse_damaged_first_row();
    require(dropped_numbers < 4 || 2 * dropped_numbers <= std::ssize(cells_) ||
                (!columns_.empty() &&
                 headings().back().find(columns_.back().heading) != std::string::npos),
            lines().name(), ":", dropped,
            ": this line looks like a row, but has other cells than the next; correct it, or start "
            "it with # if it is a title.");
    take_units(true);
    is_backwards_.resize(width_);
    for (std::size_t n = 0; n < columns_.size(); ++n) {
      is_backwards_[n] = columns_[n].counts_backwards();
      if (is_backwards_[n]) columns_[n] = {columns_[n].heading, {columns_[n].words[0]}, "degrees"};
    }
  }

  const LineReader& lines() const { return lines_.reader(); }
  const std::vector<std::string>& headings() const { return lines_.headings(); }
  /// Empty if there is no header.
  const std::vector<Column>& columns() const { return columns_; }
  std::size_t width() const { return width_; }

  /// Moves to the next row; at first, to the first.
  bool next() {
    if (std::exchange(pending_, false)) return true;
    if (!lines_.next(cells_)) return false;
    cells_.insert(cells_.begin(), lines_.indent() - std::min(indent_, lines_.indent()), {});
    join_dates();
    const std::string& line = lines_.line();
    // A lone value has no separator but the tabs after it, which stand for empty cells.
    const std::size_t tabs = line.size() - 1 - line.find_last_not_of('\t');
    const bool is_cut = lines_.separator() == ' ' && cells_.size() < width_ &&
                        (cells_.size() > 1 || 1 + tabs != width_);
    if (cells_.size() > width_ || is_cut) {
      lines().fail("the row has ", cells_.size(), " values, where ", width_, " are expected; ",
                   advice_on_width(lines_.line(), cells_.size(), width_));
    }
    take_units(false);
    return true;
  }

  std::string_view cell(std::size_t column) const {
    return column < cells_.size() ? cells_[column] : std::string_view();
  }

  bool holds_text(std::size_t column) const {
    return !to_number(cell(column)) && !is_gap(cell(column));
  }

  /// Whether a word in this row says that it sums up the others.
  bool is_summary() const {
    for (std::size_t n = 0; n < width_; ++n) {
      if (holds_text(n) &&
          is_among(letters_of(std::string(cell(n))),
                   "total totals sum overall all average mean grandtotal whole entire "
                   "wholefault wholerupture entirefault entirerupture totalfault totalrupture "
                   "totalslip"))
        return true;
    }
    return false;
  }

  /// How many named columns hold remarks: text in this row, or a name that says so.
  std::size_t remark_columns() const {
    std::size_t count = 0;
    for (std::size_t n = 0; n < columns_.size(); ++n) {
      const bool is_named = columns_[n].starts_with(
          "remark remarks note notes comment comments description label name");
      count += is_named || holds_text(n) ? 1 : 0;
    }
    return count;
  }

  /// NaN if the cell is empty or marks a missing value. Refuses anything else that is no number.
  /// Degrees west and south are negative, whether or not they are written so.
  double value(std::size_t column) {
    if (const auto number = to_number(cell(column))) {
      lines_.check_decimal_mark(cell(column));
      if (!std::isfinite(*number)) return NAN;
      return column < is_backwards_.size() && is_backwards_[column] ? -std::abs(*number) : *number;
    }
    if (!is_gap(cell(column))) refuse(column, "a number");
    return NAN;
  }

  /// The same, where a value must be there.
  double number(std::size_t column) {
    const double result = value(column);
    if (std::isnan(result)) refuse(column, "a finite number");
    return result;
  }

  [[noreturn]] void refuse(std::size_t column, const char* wanted) const {
    lines().fail(
        "column ", column + 1,
        cell(column).empty() ? " is empty" : " holds " + excerpt(cell(column)), ", which is not ",
        wanted, "; ",
        is_doubtful_date(cell(column)) ? "write dates as 2024-05-06, with four digits in the year."
        : end_of_measure(cell(column)) > 0 ? "move the unit to the header, as in \"depth (km)\"."
                                           : "correct it, or start the line with # to skip it.");
  }

 private:
  static bool is_gap(std::string_view cell) {
    return cell.empty() ||
           is_among(lower_case(std::string(cell)), "- -- mm na n/a #n/a null none missing nodata");
  }

  /// As "Fri Mar 11 05:46 2011", "2011-03-11 14:46 JST" or "20110311T0546" are.
  bool has_date_in_other_words() const {
    const std::string_view first = cells_[0];
    const auto digits = std::ranges::count_if(first, [](char c) { return '0' <= c && c <= '9'; });
    return digits >= 8 && first.find_first_of(":T") != std::string_view::npos;
  }

  /// Titles may hold a number or two, but values are mostly numbers, or start with a date.
  bool is_data() const {
    // A spreadsheet's error, or a remark that it has put in quotes.
    if (cells_[0].starts_with('#')) return cells_[0].find(' ') == std::string_view::npos;
    const auto numbers = std::count_if(cells_.begin(), cells_.end(), [&](std::string_view cell) {
      return to_number(cell) || to_date(cell) || to_time_of_day(cell) || is_doubtful_date(cell) ||
             (lines_.separator() != ' ' && end_of_measure(cell) > 0);
    });
    const auto gaps = std::count_if(cells_.begin(), cells_.end(), is_gap);
    const bool is_delimited = lines_.separator() != ' ';
    const bool is_dated =
        (to_date(cells_[0]) || is_doubtful_date(cells_[0])) &&
        (is_delimited ? !lines_.headings().empty() : numbers + gaps == std::ssize(cells_));
    return (is_delimited && to_number(cells_[0]) && is_under_header()) ||
           (numbers >= 2 && 2 * (numbers + gaps) > std::ssize(cells_) - (is_delimited ? 1 : 0)) ||
           (numbers == 1 && (is_dated || (is_delimited && numbers + gaps == std::ssize(cells_))));
  }

  /// Whether the line is a row, whatever its other cells hold: it has a gap for its second value,
  /// as "0,,checked" does, or it has the columns of the names above it.
  bool is_under_header() const {
    if (headings().empty() || cells_.size() < 2) return false;
    const char separator = lines_.separator();
    const auto names_its_columns = [&](const std::string& line) {
      std::vector<std::string_view> names;
      split_cells(line, names);
      return names.size() > 2 && std::none_of(names.begin(), names.end(), to_number) &&
             std::ranges::count(line, separator) == std::ranges::count(lines_.line(), separator);
    };
    return is_gap(cells_[1]) || std::ranges::any_of(headings(), names_its_columns);
  }

  /// Empty cells that start the first row are a margin, unless the header has names above them.
  void restore_leading_gaps(std::string_view header, std::size_t trailing_gaps) {
    if (indent_ == 0 || separator_of(header) != lines_.separator()) return;
    std::vector<std::string_view> names;
    split_cells(header, names);
    if (names.size() == indent_ + cells_.size() + trailing_gaps)
      cells_.insert(cells_.begin(), std::exchange(indent_, 0), {});
  }

  /// A row with a slip of the keyboard in it must not pass for the header.
  void refuse_damaged_first_row() const {
    const auto is_number = [](const Column& column) {
      return to_number(column.heading).has_value();
    };
    const auto word = std::find_if_not(columns_.begin(), columns_.end(), is_number);
    const bool is_last_line =
        !columns_.empty() && lines_.headings().back().starts_with(columns_[0].heading);
    const bool has_digit = word != columns_.end() && word->heading.find_first_of("0123456789") < 2;
    if (!is_last_line || word == columns_.end() || word->starts_with("t x y") ||
        std::none_of(columns_.begin(), columns_.end(), is_number))
      return;
    const bool has_header_above =
        headings().size() > 1 && !parse_header({headings().end()[-2]}, width_).empty();
    const bool is_delimited = separator_of(headings().back()) != ' ';
    if (word != columns_.begin() || has_digit || word->heading.size() == 1 ||
        (has_header_above && is_delimited)) {
      throw InputError(
          text(lines().name(), ":", lines().number() - 1, ": ", excerpt(word->heading),
               " is not a number; correct it, or start the line with # if it is a title."));
    }
  }

  std::string joined(std::size_t first, std::size_t count) const {
    std::string all;
    for (std::size_t n = first; n < first + count; ++n)
      all += text(n == first ? "" : " ", cells_[n]);
    return all;
  }

  /// The longest run of the first row's cells that make one date, as in "11 Mar 2011 5:46 PM".
  void find_date() {
    for (std::size_t first = 0; first < std::min<std::size_t>(cells_.size(), 20); ++first) {
      for (std::size_t count = std::min<std::size_t>(5, cells_.size() - first); count > 1;
           --count) {
        const std::string all = joined(first, count);
        const bool has_clock = is_doubtful_date(cells_[first]) && cells_[first].size() <= 10 &&
                               to_time_of_day(joined(first + 1, count - 1));
        if (!to_date(all) && !has_clock) continue;
        joined_date_ = first;
        date_cells_ = count;
        return;
      }
    }
  }

  void join_dates() {
    if (!joined_date_ || cells_.size() < *joined_date_ + date_cells_ ||
        (width_ > 0 && cells_.size() <= width_ && cells_[*joined_date_].size() > 11))
      return;
    date_ = joined(*joined_date_, date_cells_);
    const auto first = cells_.begin() + static_cast<std::ptrdiff_t>(*joined_date_);
    *first = date_;
    cells_.erase(first + 1, first + static_cast<std::ptrdiff_t>(date_cells_));
  }

  /// A unit in the first row's cell becomes that of its column, and other rows must repeat it.
  void take_units(bool is_first) {
    for (std::size_t n = 0; n < std::min(cells_.size(), columns_.size()); ++n) {
      if (cells_[n].empty() || std::isdigit(static_cast<unsigned char>(cells_[n].back())) != 0)
        continue;
      const std::size_t end = end_of_measure(cells_[n]);
      if (end == 0) continue;
      const std::string unit(trimmed(cells_[n].substr(end)));
      std::string& own = columns_[n].unit;
      if (is_first && own.empty()) own = unit;
      if (letters_of(own) == letters_of(unit) ||
          (unit_named(own) == unit_named(unit) && unit_named(own) != Unit::unknown &&
           words_of(unit).size() == 1))
        cells_[n] = cells_[n].substr(0, end);
    }
  }

  TableLines lines_;
  std::vector<std::string_view> cells_;
  std::vector<Column> columns_;
  std::vector<bool> is_backwards_;
  std::string date_;
  std::optional<std::size_t> joined_date_;
  std::size_t width_ = 0, indent_ = 0, date_cells_ = 0;
  bool pending_ = false;
};

}  // namespace undular::detail
