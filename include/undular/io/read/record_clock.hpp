// The times of a record: which column has them, and what they count from.
#pragma once

#include <iomanip>
#include <undular/io/read/sheet.hpp>

namespace undular::detail {

/// One row of a record.
struct RecordRow {
  double time, height;
  std::int64_t row;
};

class RecordClock {
 public:
  /// `origin` is the date of t = 0, and `chosen` the column that the user has named.
  RecordClock(Sheet& sheet, const std::vector<Column>& columns, std::optional<double> origin,
              std::optional<std::size_t> chosen)
      : sheet_(sheet), columns_(columns), name_(sheet.lines().name()), origin_(origin) {
    find_time(chosen);
    find_zone();
  }

  std::size_t column() const { return time_; }
  /// How many columns give the year, the month and so on.
  std::size_t calendar_columns() const { return calendar_; }
  bool is_dated() const { return date_ || calendar_ > 0; }
  bool counts_days() const { return counts_days_; }

  /// The time of the sheet's present row, in s. The calls below then settle all rows, in turn.
  double read() {
    if (date_) {
      const auto day_first = to_date(sheet_.cell(time_), DateOrder::day_first),
                 month_first = to_date(sheet_.cell(time_), DateOrder::month_first);
      if (!day_first && !month_first) sheet_.refuse(time_, "a date such as 2024-05-06 12:00");
      month_first_.push_back(month_first.value_or(NAN));
      return day_first.value_or(NAN);
    }
    if (calendar_ == 0) {
      const auto clock = to_time_of_day(sheet_.cell(time_));
      is_time_of_day_ = clock && std::ranges::count(sheet_.cell(time_), ':') == 2;
      if (is_time_of_day_) return *clock;
      const std::string_view cell = sheet_.cell(time_);
      if (!has_time_unit_ && (cell.size() == 12 || cell.size() == 14) &&
          is_among(cell.substr(0, 2), "19 20") &&
          cell.find_first_not_of("0123456789") == std::string_view::npos &&
          to_packed_date(cell.substr(0, 8), cell.substr(8)))
        sheet_.lines().fail(excerpt(cell),
                            " looks like a date without its marks; write dates as 2024-05-06 "
                            "12:00, or if these are seconds, head them \"time (s)\".");
      return sheet_.number(time_) * seconds_ + epoch_.value_or(0);
    }
    std::array<double, 6> parts{};
    for (std::size_t n = 0; n < calendar_; ++n) parts[n] = sheet_.number(n);
    const auto date = seconds_at(parts[0] + (parts[0] < 100 ? 1900 : 0), parts[1], parts[2],
                                 parts[3], parts[4], parts[5]);
    if (!date) sheet_.lines().fail("there is no such date and time; correct the row.");
    return *date;
  }

  /// One day over 12 settles the order for the whole file.
  void settle_date_order(std::vector<RecordRow>& samples) const {
    if (!date_) return;
    const auto not_by_day = std::ranges::find_if(
        samples, [](const RecordRow& sample) { return std::isnan(sample.time); });
    const auto not_by_month =
        std::ranges::find_if(month_first_, [](double time) { return std::isnan(time); });
    if (not_by_day == samples.end()) {
      const auto doubtful = std::ranges::mismatch(samples, month_first_, {}, &RecordRow::time).in1;
      require(
          not_by_month != month_first_.end() || doubtful == samples.end(), name_, ":",
          doubtful == samples.end() ? 0 : doubtful->row,
          ": the date's day and month could be either way round, so write dates as 2024-05-06.");
      return;
    }
    require(
        not_by_month == month_first_.end(), name_, ":", not_by_day->row,
        ": the month comes first here, and the day in other rows; write all dates as 2024-05-06.");
    for (std::size_t n = 0; n < samples.size(); ++n) samples[n].time = month_first_[n];
  }

  /// Spreadsheets count days from 1899-12-30, MATLAB from the year 0, and astronomers otherwise.
  void read_day_numbers(std::vector<RecordRow>& samples) {
    if (is_dated() || epoch_ || (has_time_unit_ && seconds_ != 86400)) return;
    const double first = samples.front().time / seconds_, last = samples.back().time / seconds_;
    for (const double epoch : {25569.0, 719529.0, 40587.0, 2440587.5}) {  // 1970 in each
      const double origin = origin_.value_or(NAN) / 86400 + epoch;
      if (!(origin > first - 7 && origin < last + 7 && first > 1e4 && last - first < 4000))
        continue;
      for (RecordRow& sample : samples)
        sample.time = std::round((sample.time / seconds_ - epoch) * 8640000) / 100;
      counts_days_ = true;
      return;
    }
    if (first > 2e4 && first < 8e4 &&
        (last - first) / static_cast<double>(samples.size()) < (has_time_unit_ ? 2 : 0.05) &&
        last - first < 400) {
      throw InputError(text(
          std::setprecision(12), name_, ": its times, from ", first,
          ", look like a spreadsheet's day numbers, of ",
          date_text(std::round((first - 25569) * 86400)),
          "; set time.origin near that date, or if they are seconds, head them \"time (s)\"."));
    }
  }

  /// Makes the times of a dated record count from t = 0.
  void set_origin(std::vector<RecordRow>& samples, std::vector<std::string>& warnings) const {
    constexpr double year = 3.2e7;
    const double first = samples.front().time;
    const bool counts_from_1970 = origin_ && first > 3 * year && std::abs(first - *origin_) < year;
    if (is_time_of_day_ && first > 0 && origin_ && std::fmod(*origin_, 86400) != 0)
      warnings.push_back(name_ +
                         " has times of day without a date, so they count from time.origin as if "
                         "that were midnight; add the date, or give seconds.");
    if (!is_dated() && !counts_from_1970 && !counts_days_ && !epoch_) return;
    if (origin_ && !zone_in_doubt_.empty())
      warnings.push_back(text(name_, " says ", excerpt(zone_in_doubt_),
                              ", but its times are taken as UTC; head them with their offset, as "
                              "in \"time (UTC+9)\" or \"time (UTC)\"."));
    if (!origin_)
      warnings.push_back(text(name_, " is dated, so t = 0 is taken as its first time, ",
                              date_text(first - ahead_), " UTC; set time.origin to choose."));
    for (RecordRow& sample : samples) sample.time -= origin_ ? *origin_ + ahead_ : first;
  }

 private:
  /// The time is a date, NOAA's columns from the year on, or a number.
  void find_time(std::optional<std::size_t> chosen) {
    constexpr std::array parts{"yy yyyy yr year", "mm mo month",      "dd dy day",
                               "hh hr hour",      "mm mn min minute", "ss s sec second"};
    while (calendar_ < std::min(parts.size(), columns_.size()) &&
           columns_[calendar_].starts_with(parts[calendar_]))
      ++calendar_;
    if (calendar_ < 4 || chosen) calendar_ = 0;
    for (std::size_t n = sheet_.width(); n-- > 0;) {
      if (chosen && n != chosen) continue;
      if (to_date(sheet_.cell(n)) || is_doubtful_date(sheet_.cell(n))) date_ = n;
    }
    if (is_dated()) {
      time_ = date_.value_or(0);
      require(
          columns_.empty() || !Column::of(columns_[time_].unit).has_word("lst ldt local"), name_,
          ": its times are local; download them in GMT, or add each one's offset, as in +09:00.");
      return;
    }
    time_ = chosen.value_or(find_column(columns_, {"time seconds minutes hours elapsed epoch", "t",
                                                   "date datetime timestamp"})
                                .value_or(0));
    if (sheet_.holds_text(time_) && !to_time_of_day(sheet_.cell(time_)) &&
        end_of_measure(sheet_.cell(time_)) == 0)
      sheet_.refuse(time_, "a time in seconds, or a date such as 2024-05-06 12:00");
    if (columns_.empty()) return;
    const Column& column = columns_[time_];
    const bool is_named_by_unit =
        column.unit.empty() && column.starts_with("seconds minutes hours days");
    const std::string unit = is_named_by_unit ? column.words[0] : column.unit;
    require(unit.empty() || seconds_in(unit), name_, ": ", excerpt(unit),
            " is not a known unit of time; name s, ms, min, h or days in the header.");
    seconds_ = seconds_in(unit).value_or(1);
    has_time_unit_ = !unit.empty();
    if (const std::size_t at = lower_case(unit).find(" since "); at != std::string::npos && origin_)
      epoch_ = to_date(trimmed(std::string_view(unit).substr(at + 7)));
  }

  /// A cell's own offset comes first, and then one in the times' heading. A title may speak of
  /// something else, so it only raises a doubt.
  void find_zone() {
    const std::string_view cell = sheet_.cell(time_);
    if (epoch_ || cell.ends_with('Z') || offset_in(std::string(cell)) ||
        cell.find_first_of("+-", std::min(cell.find(':'), cell.size())) != std::string_view::npos)
      return;
    std::string heading;
    for (std::size_t n = time_; n < std::min(std::max(calendar_, time_ + 1), columns_.size()); ++n)
      heading += text(columns_[n].heading, ' ', columns_[n].unit, ' ');
    if (const auto offset = offset_in(heading)) {
      ahead_ = *offset;
    } else if (const auto line = std::ranges::find_if(sheet_.headings(), names_a_zone);
               line != sheet_.headings().end()) {
      zone_in_doubt_ = *line;
    }
  }

  Sheet& sheet_;
  const std::vector<Column>& columns_;
  std::string name_;
  std::optional<double> origin_;
  std::optional<double> epoch_;  // the date in a unit such as "hours since 2011-03-11"
  std::size_t time_ = 0, calendar_ = 0;
  std::optional<std::size_t> date_;
  double seconds_ = 1;
  double ahead_ = 0;  // of UTC, in s
  std::string zone_in_doubt_;
  bool has_time_unit_ = false, counts_days_ = false, is_time_of_day_ = false;
  std::vector<double> month_first_;  // each row's date, if read so
};

}  // namespace undular::detail
