// Records of the water's height against time, from flumes, tide gauges and buoys.
#pragma once

#include <iomanip>
#include <numeric>
#include <undular/io/read/sheet.hpp>

namespace undular {

/// What a record's file may not say of itself.
struct SeriesOptions {
  std::string column{};        ///< of the heights: a name, or a number from 1
  Unit units = Unit::unknown;  ///< of the heights; by default as the header says, or else metres
  std::optional<double>
      origin{};  ///< what t = 0 is in a dated record, in seconds since 1970 in UTC
  /// Whether the values are discharges, to be given in m³/s, and if so how much of that their unit
  /// is; by default as the header says, or else 1.
  bool is_discharge = false;
  std::optional<double> scale{};
  std::string time_column{};  ///< a name, or a number from 1
  /// The times that are needed, in s. Gaps outside them do not matter.
  std::array<double, 2> span{-INFINITY, INFINITY};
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
    name_geoclaw_columns();
    find_time();
    find_heights();
    while (sheet_.next()) {
      const double height = sheet_.value(heights_);
      samples_.push_back(
          {read_time(),
           is_mark(height) && (height < 0 || !options.is_discharge) ? NAN : height * metres_,
           sheet_.lines().number()});
    }
    settle_date_order();
    put_in_order();
    read_day_numbers();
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

  /// Its header is "level, time, q[ 1 2 3], eta, aux[]".
  void name_geoclaw_columns() {
    for (const std::string& line : sheet_.headings()) {
      const std::vector<std::string> words = words_of(line);
      const auto eta = static_cast<std::size_t>(std::ranges::find(words, "eta") - words.begin());
      if (!letters_of(line).starts_with("leveltimeq") || eta == words.size() ||
          eta > sheet_.width())
        continue;
      columns_.clear();
      for (std::size_t n = 0; n < sheet_.width(); ++n)
        columns_.push_back(Column::of(n < 2          ? words[n]
                                      : n + 1 == eta ? "eta"
                                                     : text(n + 1 < eta ? "q" : "aux", n + 1)));
    }
  }

  /// The time is a date, NOAA's columns from the year on, or a number.
  void find_time() {
    constexpr std::array parts{"yy yyyy yr year", "mm mo month",      "dd dy day",
                               "hh hr hour",      "mm mn min minute", "ss s sec second"};
    while (calendar_ < std::min(parts.size(), columns_.size()) &&
           columns_[calendar_].starts_with(parts[calendar_]))
      ++calendar_;
    std::vector<std::size_t> all(sheet_.width());
    std::iota(all.begin(), all.end(), 0);
    const auto chosen = options_.time_column.empty()
                            ? std::nullopt
                            : std::optional(chosen_column(all, options_.time_column, "times"));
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
    if (columns_.empty()) return;
    const Column& column = columns_[time_];
    const bool is_named_by_unit =
        column.unit.empty() && column.starts_with("seconds minutes hours days");
    const std::string unit = is_named_by_unit ? column.words[0] : column.unit;
    require(unit.empty() || seconds_in(unit), name_, ": ", excerpt(unit),
            " is not a known unit of time; name s, ms, min, h or days in the header.");
    seconds_ = seconds_in(unit).value_or(1);
    has_time_unit_ = !unit.empty();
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
      if (!columns_.empty() &&
          columns_[n].has_word(options_.is_discharge
                                   ? "discharge flow q"
                                   : "level height eta zeta elevation surface ssh"))
        named.push_back(n);
    }
    // Beside eta, a column called just "level" is GeoClaw's level of refinement.
    if (named.size() > 1 && named[0] < time_ && letters_of(columns_[named[0]].heading) == "level")
      named.erase(named.begin());
    if (!options_.column.empty()) named = {chosen_column(others, options_.column, "heights")};
    require(!others.empty(), name_, ": the table has only times; give a column of heights too.");
    require(
        others.size() == 1 || named.size() == 1, name_, ": the table has ", sheet_.width(),
        " columns", columns_.empty() ? "" : " (" + list_headings(columns_) + ")",
        "; say which holds the heights, as column = ", (named.empty() ? others : named).back() + 1,
        ", and if the times are not in column ", time_ + 1, ", give time_column too.");
    heights_ = others.size() == 1 ? others[0] : named[0];

    if (options_.is_discharge) return find_discharge_unit();
    Unit unit = options_.units;
    if (unit == Unit::unknown && !columns_.empty())
      unit = length_unit(columns_[heights_].unit, name_,
                         "say what the heights are in, as units = \"metres\".");
    metres_ = metres_in(unit);
    if (unit != Unit::unknown) return;
    if (const auto stray = stray_unit(sheet_.headings()))
      warn(" mentions ", excerpt(*stray),
           ", but not as the heights' unit, so they are taken as metres; set units to settle it.");
    if (is_dated() && find_column(columns_, {"sigma prediction predicted verified preliminary"}))
      warn(
          " is in NOAA's layout, which does not say whether it holds metres or feet; metres are "
          "assumed, unless units is set.");
  }

  void find_discharge_unit() {
    std::optional<double> scale = options_.scale;
    if (!scale && !columns_.empty()) {
      const Column& column = columns_[heights_];
      std::string last_words;  // as in "Q_cfs" or "flow_m3_s"
      for (std::size_t n = column.words.size(); n-- > 1 && !scale;)
        scale = discharge_in(last_words.insert(0, column.words[n]));
      if (!scale) scale = discharge_in(column.unit);
      require(scale || column.unit.empty(), name_, ": ", excerpt(column.unit),
              " is not a known unit of discharge; say what it is, as units = \"m3/s\".");
    }
    metres_ = scale.value_or(1);
  }

  std::size_t chosen_column(const std::vector<std::size_t>& others, const std::string& name,
                            const char* what) const {
    const std::vector<std::string> wanted = words_of(name);
    const auto is_named = [&](std::size_t n) {
      return !columns_.empty() &&
             (words_of(columns_[n].heading) == wanted || columns_[n].words == wanted);
    };
    const auto is_numbered = [&](std::size_t n) {
      return to_number(name) == static_cast<double>(n + 1);
    };
    const auto has_stem = [&](std::size_t n) {  // "g5" for "g5_cm"
      return !columns_.empty() &&
             words_of(columns_[n].heading) == words_of(name + ' ' + columns_[n].unit);
    };
    auto found = std::find_if(others.begin(), others.end(), is_numbered);
    if (found == others.end()) found = std::find_if(others.begin(), others.end(), is_named);
    if (found == others.end()) found = std::find_if(others.begin(), others.end(), has_stem);
    require(found != others.end(), name_, " has no column ", excerpt(name), " of ", what,
            "; choose ", columns_.empty() ? "" : "among " + list_headings(columns_) + ", or ",
            "a number up to ", sheet_.width(), " that is not the time's.");
    return *found;
  }

  double read_time() {
    if (date_) {
      const auto day_first = to_date(sheet_.cell(time_), DateOrder::day_first),
                 month_first = to_date(sheet_.cell(time_), DateOrder::month_first);
      if (!day_first && !month_first) sheet_.refuse(time_, "a date such as 2024-05-06 12:00");
      month_first_.push_back(month_first.value_or(NAN));
      return day_first.value_or(NAN);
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

  /// One day over 12 settles the order for the whole file.
  void settle_date_order() {
    if (!date_) return;
    const auto not_by_day = std::ranges::find_if(
        samples_, [](const Sample& sample) { return std::isnan(sample.time); });
    const auto not_by_month =
        std::ranges::find_if(month_first_, [](double time) { return std::isnan(time); });
    if (not_by_day == samples_.end()) {
      const auto doubtful = std::ranges::mismatch(samples_, month_first_, {}, &Sample::time).in1;
      require(
          not_by_month != month_first_.end() || doubtful == samples_.end(), name_, ":",
          doubtful == samples_.end() ? 0 : doubtful->row,
          ": the date's day and month could be either way round, so write dates as 2024-05-06.");
      return;
    }
    require(
        not_by_month == month_first_.end(), name_, ":", not_by_day->row,
        ": the month comes first here, and the day in other rows; write all dates as 2024-05-06.");
    for (std::size_t n = 0; n < samples_.size(); ++n) samples_[n].time = month_first_[n];
  }

  /// Spreadsheets count days from 1899-12-30, MATLAB from the year 0, and astronomers otherwise.
  void read_day_numbers() {
    if (is_dated() || (has_time_unit_ && seconds_ != 86400)) return;
    const double first = samples_.front().time / seconds_, last = samples_.back().time / seconds_;
    for (const double epoch : {25569.0, 719529.0, 40587.0, 2440587.5}) {  // 1970 in each
      const double origin = options_.origin.value_or(NAN) / 86400 + epoch;
      if (!(origin > first - 7 && origin < last + 7 && first > 1e4 && last - first < 4000))
        continue;
      for (Sample& sample : samples_)
        sample.time = std::round((sample.time / seconds_ - epoch) * 8640000) / 100;
      counts_days_ = true;
      return;
    }
    if (first > 2e4 && first < 8e4 &&
        (last - first) / static_cast<double>(samples_.size()) < (has_time_unit_ ? 2 : 0.05) &&
        last - first < 400) {
      throw InputError(text(
          std::setprecision(12), name_, ": its times, from ", first,
          ", look like a spreadsheet's day numbers, of ",
          date_text(std::round((first - 25569) * 86400)),
          "; set time.origin near that date, or if they are seconds, head them \"time (s)\"."));
    }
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
    require(repeats < 3 * std::ssize(distinct), name_, ": column ", time_ + 1,
            " is taken as the time, but has only ", distinct.size(), " different values in ",
            samples_.size(),
            " rows; say which holds the times, as time_column, or save them with more digits.");
    if (repeats > 0) warn(" repeats a time in ", repeats, " rows; their heights are averaged.");
    samples_ = std::move(distinct);
  }

  void set_origin() {
    constexpr double year = 3.2e7;
    const double first = samples_.front().time;
    const bool counts_from_1970 =
        options_.origin && first > 3 * year && std::abs(first - *options_.origin) < year;
    if (!is_dated() && !counts_from_1970 && !counts_days_) return;
    if (!options_.origin)
      warn(" is dated, so t = 0 is taken as its first time, ", date_text(first),
           " UTC; set time.origin to choose.");
    for (Sample& sample : samples_) sample.time -= options_.origin.value_or(first);
  }

  /// Rows that are left out of a dated record are a gap too, where its pace is otherwise even.
  double rows_left_out(std::size_t before, std::size_t after) const {
    if (!(is_dated() || counts_days_) || before == 0 || after + 1 == samples_.size()) return 0;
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
      const bool is_before = samples_[n].time <= options_.span[0],
                 is_after = last && samples_[*last].time >= options_.span[1];
      if (missing > longest_gap && is_after) break;
      if (missing > longest_gap && is_before) series = {.warnings = series.warnings};
      require(missing <= longest_gap || is_before, name_, ":", row, ": ", missing,
              " samples in a row are missing from here, and up to ", longest_gap,
              " are bridged; fill the gap, or cut the record short of it.");
      if (missing > 0 && !is_before && !is_after) bridged.push_back(row);
      series.curve.add(samples_[n].time, samples_[n].height);
      series.rows.push_back(samples_[n].row);
      first = first.value_or(n);
      last = n;
    }
    require(last.has_value(), name_, ": every height is missing; choose another column.");
    const std::size_t outside = samples_.size() - 1 - *last + *first;
    if (outside > 0 &&
        (series.curve.x.front() > options_.span[0] || series.curve.x.back() < options_.span[1]))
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
  bool has_time_unit_ = false, counts_days_ = false;
  std::vector<double> month_first_;  // each sample's date, if read so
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

}  // namespace undular

#include <undular/io/read/table.hpp>  // for read_record()
