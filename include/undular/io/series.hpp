// Records of the water's height against time, from flumes, tide gauges and buoys.
#pragma once

#include <iomanip>
#include <undular/io/read/sheet.hpp>

namespace undular {

/// What a record's file may not say of itself.
struct SeriesOptions {
  std::string column{};        ///< of the heights: a name, or a number from 1
  Unit units = Unit::unknown;  ///< of the heights; by default as the header says, or else metres
  std::optional<double>
      origin{};  ///< what t = 0 is in a dated record, in seconds since 1970 in UTC
};

struct Series {
  Curve curve{};                        ///< metres against seconds, which rise
  std::vector<std::int64_t> rows{};     ///< each sample's line in the file
  std::vector<std::string> warnings{};  ///< what was mended or assumed
};

namespace detail {

class SeriesReader {
 public:
  /// A gap of more samples than this would lose a wave if it were bridged.
  static constexpr int longest_gap = 3;

  SeriesReader(std::istream& in, const std::string& name, const SeriesOptions& options)
      : sheet_(in, name), name_(name), options_(options), columns_(sheet_.columns()) {
    find_time();
    find_heights();
    while (sheet_.next()) {
      const double height = sheet_.value(heights_);
      samples_.push_back(
          {read_time(), is_mark(height) ? NAN : height * metres_, sheet_.lines().number()});
    }
    put_in_order();
    set_origin();
    bridge_gaps();
    if (is_water_column()) remove_water_column();
  }

  Series series;

 private:
  struct Sample {
    double time, height;
    std::int64_t row;
  };

  /// Loggers mark a missing value with nines.
  static bool is_mark(double value) {
    constexpr std::array marks{999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0};
    return std::count(marks.begin(), marks.end(), std::abs(value)) > 0 || std::abs(value) > 1e9 ||
           value == -99.999 || value == -99.99;
  }

  template <class... Parts>
  void warn(const Parts&... message) {
    series.warnings.push_back(text(std::setprecision(12), name_, message...));
  }

  /// The time is a date, NOAA's columns from the year on, or a number.
  void find_time() {
    constexpr std::array parts{"yy yyyy yr year", "mm mo month",      "dd dy day",
                               "hh hr hour",      "mm mn min minute", "ss s sec second"};
    while (calendar_ < std::min(parts.size(), columns_.size()) &&
           columns_[calendar_].starts_with(parts[calendar_]))
      ++calendar_;
    if (calendar_ < 4) calendar_ = 0;
    for (std::size_t n = sheet_.width(); n-- > 0;) {
      if (to_date(sheet_.cell(n)) || is_doubtful_date(sheet_.cell(n))) date_ = n;
    }
    if (is_dated()) {
      time_ = date_.value_or(0);
      require(
          columns_.empty() || !Column::of(columns_[time_].unit).has_word("lst ldt local"), name_,
          ": its times are local; download them in GMT, or add each one's offset, as in +09:00.");
      return;
    }
    time_ = find_column(columns_, {"time seconds minutes hours elapsed epoch", "t"}).value_or(0);
    if (columns_.empty()) return;
    const Column& column = columns_[time_];
    const bool is_named_by_unit =
        column.unit.empty() && column.starts_with("seconds minutes hours days");
    const std::string unit = is_named_by_unit ? column.words[0] : column.unit;
    require(unit.empty() || seconds_in(unit), name_, ": ", excerpt(unit),
            " is not a known unit of time; name s, ms, min, h or days in the header.");
    seconds_ = seconds_in(unit).value_or(1);
  }

  bool is_dated() const { return date_ || calendar_ > 0; }
  bool is_water_column() const {
    return calendar_ == 6 && heights_ == 7 && columns_[6].starts_with("t") &&
           columns_[7].starts_with("height");
  }

  void find_heights() {
    std::vector<std::size_t> others, named;
    for (std::size_t n = calendar_; n < sheet_.width(); ++n) {
      if (n == time_) continue;
      others.push_back(n);
      if (!columns_.empty() && columns_[n].has_word("level height eta zeta elevation surface ssh"))
        named.push_back(n);
    }
    if (!options_.column.empty()) named = {chosen_column(others)};
    require(!others.empty(), name_, ": the table has only times; give a column of heights too.");
    require(others.size() == 1 || named.size() == 1, name_, ": the table has ", sheet_.width(),
            " columns", columns_.empty() ? "" : " (" + list_headings(columns_) + ")",
            "; say which holds the heights, as column = ", others.front() + 1, ".");
    heights_ = others.size() == 1 ? others[0] : named[0];

    Unit unit = options_.units;
    if (unit == Unit::unknown && !columns_.empty())
      unit = length_unit(columns_[heights_].unit, name_,
                         "say what the heights are in, as units = \"metres\".");
    metres_ = metres_in(unit);
    if (unit != Unit::unknown) return;
    if (const auto stray = stray_unit(sheet_.headings()))
      warn(" mentions ", excerpt(*stray),
           ", but not as the heights' unit, so they are taken as metres; set units to settle it.");
    if (is_dated() && find_column(columns_, {"sigma"}))
      warn(
          " is in NOAA's layout, which does not say whether it holds metres or feet; metres are "
          "assumed, unless units is set.");
  }

  std::size_t chosen_column(const std::vector<std::size_t>& others) const {
    const std::vector<std::string> wanted = words_of(options_.column);
    const auto is_named = [&](std::size_t n) {
      return !columns_.empty() &&
             (words_of(columns_[n].heading) == wanted || columns_[n].words == wanted);
    };
    const auto is_numbered = [&](std::size_t n) {
      return to_number(options_.column) == static_cast<double>(n + 1);
    };
    const auto has_stem = [&](std::size_t n) {  // "g5" for "g5_cm"
      return !columns_.empty() &&
             words_of(columns_[n].heading) == words_of(options_.column + ' ' + columns_[n].unit);
    };
    auto found = std::find_if(others.begin(), others.end(), is_numbered);
    if (found == others.end()) found = std::find_if(others.begin(), others.end(), is_named);
    if (found == others.end()) found = std::find_if(others.begin(), others.end(), has_stem);
    require(found != others.end(), name_, " has no column ", excerpt(options_.column),
            " of heights; choose ",
            columns_.empty() ? "" : "among " + list_headings(columns_) + ", or ", "a number up to ",
            sheet_.width(), " that is not the time's.");
    return *found;
  }

  double read_time() {
    if (date_) {
      const auto date = to_date(sheet_.cell(time_));
      if (!date) sheet_.refuse(time_, "a date such as 2024-05-06 12:00");
      return *date;
    }
    if (calendar_ == 0) {
      const auto clock = to_time_of_day(sheet_.cell(time_));
      if (clock && std::count(sheet_.cell(time_).begin(), sheet_.cell(time_).end(), ':') == 2)
        return *clock;
      return sheet_.number(time_) * seconds_;
    }
    std::array<double, 6> parts{};
    for (std::size_t n = 0; n < calendar_; ++n) parts[n] = sheet_.number(n);
    const auto date = seconds_at(parts[0] + (parts[0] < 100 ? 1900 : 0), parts[1], parts[2],
                                 parts[3], parts[4], parts[5]);
    if (!date) sheet_.lines().fail("there is no such date and time; correct the row.");
    return *date;
  }

  /// Times may fall, as NOAA's do, and samples of one time are averaged.
  void put_in_order() {
    if (samples_.front().time > samples_.back().time)
      std::reverse(samples_.begin(), samples_.end());
    std::vector<Sample> distinct;
    int count = 0, repeats = 0;
    for (const Sample& sample : samples_) {
      if (distinct.empty() || sample.time > distinct.back().time) {
        distinct.push_back(sample);
        count = std::isnan(sample.height) ? 0 : 1;
        continue;
      }
      Sample& last = distinct.back();
      require(sample.time == last.time, name_, ":", sample.row,
              ": the time turns back; sort the rows by time.");
      if (std::isnan(sample.height)) continue;
      last.height =
          ++count == 1 ? sample.height : last.height + (sample.height - last.height) / count;
      ++repeats;
    }
    if (repeats > 0) warn(" repeats a time in ", repeats, " rows; their heights are averaged.");
    samples_ = std::move(distinct);
  }

  void set_origin() {
    constexpr double year = 3.2e7;
    const double first = samples_.front().time;
    const bool counts_from_1970 =
        options_.origin && first > 3 * year && std::abs(first - *options_.origin) < year;
    if (!is_dated() && !counts_from_1970) return;
    if (!options_.origin)
      warn(" is dated, so t = 0 is taken as its first time, ", date_text(first),
           " UTC; set time.origin to choose.");
    for (Sample& sample : samples_) sample.time -= options_.origin.value_or(first);
  }

  /// Rows that are left out of a dated record are a gap too, where its pace is otherwise even.
  double rows_left_out(std::size_t before, std::size_t after) const {
    if (!is_dated() || before == 0 || after + 1 == samples_.size()) return 0;
    const auto span = [&](std::size_t from, std::size_t to) {
      return samples_[to].time - samples_[from].time;
    };
    return std::round(span(before, after) /
                      std::max(span(before - 1, before), span(after, after + 1))) -
           1;
  }

  /// A gap is left out, so that whatever reads the curve interpolates across it.
  void bridge_gaps() {
    std::optional<std::size_t> first, last;
    std::vector<std::int64_t> bridged;
    for (std::size_t n = 0; n < samples_.size(); ++n) {
      if (std::isnan(samples_[n].height)) continue;
      const double missing =
          last ? std::max(static_cast<double>(n - *last - 1), rows_left_out(*last, n)) : 0;
      const std::int64_t row =
          last ? std::min(samples_[*last + 1].row, samples_[std::max(n - 1, *last + 1)].row) : 0;
      require(missing <= longest_gap, name_, ":", row, ": ", missing,
              " samples in a row are missing from here, and up to ", longest_gap,
              " are bridged; fill the gap, or cut the record short of it.");
      if (missing > 0) bridged.push_back(row);
      series.curve.add(samples_[n].time, samples_[n].height);
      series.rows.push_back(samples_[n].row);
      first = first.value_or(n);
      last = n;
    }
    require(last.has_value(), name_, ": every height is missing; choose another column.");
    const std::size_t outside = samples_.size() - 1 - *last + *first;
    if (outside > 0)
      warn(" has no height in ", outside,
           " of its first and last rows, so it runs only from t = ", series.curve.x.front(), " to ",
           series.curve.x.back(), " s.");
    if (!bridged.empty())
      warn(":", bridged[0], ": a gap is bridged here",
           bridged.size() > 1 ? text(", and ", bridged.size() - 1, " more elsewhere.") : ".");
  }

  /// A DART buoy gives the whole depth of water over its sensor.
  void remove_water_column() {
    Curve& curve = series.curve;
    const double level = curve(std::clamp(0.0, curve.x.front(), curve.x.back()), 2);
    for (double& height : curve.y) height -= level;
    warn(" holds a DART buoy's water column, so ", level,
         " m, its height at t = 0, is taken off; the tide is still in it.");
  }

  Sheet sheet_;
  std::string name_;
  SeriesOptions options_;
  std::vector<Column> columns_;
  std::size_t time_ = 0, heights_ = 1;
  std::size_t calendar_ = 0;  // how many columns give the year, the month and so on
  std::optional<std::size_t> date_;
  double seconds_ = 1, metres_ = 1;
  std::vector<Sample> samples_;
};

}  // namespace detail

/// A table of times and heights. Times may be numbers, dates, or NOAA's columns of the year, month
/// and so on, and may rise or fall. Short gaps are bridged. Throws InputError, with the line, for a
/// long gap, an unknown unit, or a choice of column that is not plain.
inline Series read_series(const std::filesystem::path& path, const SeriesOptions& options = {}) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  return detail::SeriesReader(file, path.string(), options).series;
}

/// The curve of read_series(): metres against seconds.
inline Curve read_record(const std::filesystem::path& path) { return read_series(path).curve; }

}  // namespace undular
