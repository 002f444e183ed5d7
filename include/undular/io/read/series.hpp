// Records of the water's height against time, from flumes, tide gauges and buoys.
#pragma once

#include <numeric>
#include <undular/io/read/record_clock.hpp>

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
      : sheet_(in, name),
        name_(name),
        options_(options),
        columns_(columns_of(sheet_)),
        clock_(sheet_, columns_, options.origin, chosen_times()) {
    find_heights();
    while (sheet_.next()) {
      const double height = sheet_.value(heights_);
      samples_.push_back(
          {clock_.read(),
           is_mark(height) && (height < 0 || !options.is_discharge) ? NAN : height * metres_,
           sheet_.lines().number()});
    }
    clock_.settle_date_order(samples_);
    put_in_order();
    clock_.read_day_numbers(samples_);
    clock_.set_origin(samples_, series.warnings);
    bridge_gaps();
    if (is_water_column()) remove_water_column();
  }

  Series series;

 private:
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

  /// GeoClaw's header is "level, time, q[ 1 2 3], eta, aux[]".
  static std::vector<Column> columns_of(const Sheet& sheet) {
    std::vector<Column> columns = sheet.columns();
    for (const std::string& line : sheet.headings()) {
      const std::vector<std::string> words = words_of(line);
      const auto eta = static_cast<std::size_t>(std::ranges::find(words, "eta") - words.begin());
      if (!letters_of(line).starts_with("leveltimeq") || eta == words.size() || eta > sheet.width())
        continue;
      columns.clear();
      for (std::size_t n = 0; n < sheet.width(); ++n)
        columns.push_back(Column::of(n < 2          ? words[n]
                                     : n + 1 == eta ? "eta"
                                                    : text(n + 1 < eta ? "q" : "aux", n + 1)));
    }
    return columns;
  }

  std::optional<std::size_t> chosen_times() const {
    if (options_.time_column.empty()) return std::nullopt;
    std::vector<std::size_t> all(sheet_.width());
    std::iota(all.begin(), all.end(), 0);
    return chosen_column(all, options_.time_column, "times");
  }

  bool is_water_column() const {
    return clock_.calendar_columns() == 6 && heights_ == 7 && columns_[6].starts_with("t") &&
           columns_[7].starts_with("height");
  }

  void find_heights() {
    std::vector<std::size_t> others, named;
    for (std::size_t n = clock_.calendar_columns(); n < sheet_.width(); ++n) {
      if (n == clock_.column()) continue;
      others.push_back(n);
      if (!columns_.empty() &&
          columns_[n].has_word(options_.is_discharge
                                   ? "discharge flow q"
                                   : "level height eta zeta elevation surface ssh"))
        named.push_back(n);
    }
    // Beside eta, a column called just "level" is GeoClaw's level of refinement.
    if (named.size() > 1 && named[0] < clock_.column() &&
        letters_of(columns_[named[0]].heading) == "level")
      named.erase(named.begin());
    if (!options_.column.empty()) named = {chosen_column(others, options_.column, "heights")};
    require(!others.empty(), name_, ": the table has only times; give a column of heights too.");
    require(
        others.size() == 1 || named.size() == 1, name_, ": the table has ", sheet_.width(),
        " columns", columns_.empty() ? "" : " (" + list_headings(columns_) + ")",
        "; say which holds the heights, as column = ", (named.empty() ? others : named).back() + 1,
        ", and if the times are not in column ", clock_.column() + 1, ", give time_column too.");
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
    if (clock_.is_dated() &&
        find_column(columns_, {"sigma prediction predicted verified preliminary"}))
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

  /// Times may fall, as NOAA's do, and samples of one time are averaged.
  void put_in_order() {
    if (samples_.front().time > samples_.back().time)
      std::reverse(samples_.begin(), samples_.end());
    std::vector<RecordRow> distinct;
    int count = 0, repeats = 0;
    for (const RecordRow& sample : samples_) {
      if (distinct.empty() || sample.time > distinct.back().time) {
        distinct.push_back(sample);
        count = std::isnan(sample.height) ? 0 : 1;
        continue;
      }
      RecordRow& last = distinct.back();
      require(sample.time == last.time, name_, ":", sample.row,
              ": the time turns back; sort the rows by time.");
      if (std::isnan(sample.height)) continue;
      last.height =
          ++count == 1 ? sample.height : last.height + (sample.height - last.height) / count;
      ++repeats;
    }
    require(repeats < 3 * std::ssize(distinct), name_, ": column ", clock_.column() + 1,
            " is taken as the time, but has only ", distinct.size(), " different values in ",
            samples_.size(),
            " rows; say which holds the times, as time_column, or save them with more digits.");
    if (repeats > 0) warn(" repeats a time in ", repeats, " rows; their heights are averaged.");
    samples_ = std::move(distinct);
  }

  /// Rows that are left out of a dated record are a gap too, where its pace is otherwise even.
  double rows_left_out(std::size_t before, std::size_t after) const {
    if (!(clock_.is_dated() || clock_.counts_days()) || before == 0 || after + 1 == samples_.size())
      return 0;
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
  RecordClock clock_;
  std::size_t heights_ = 1;
  double metres_ = 1;
  std::vector<RecordRow> samples_;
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
