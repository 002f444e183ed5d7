// SWAN's standard spectral file, in its 1D and 2D forms, and what other spectrum files share with
// it.
#pragma once

#include <iterator>
#include <map>
#include <undular/grid/earth.hpp>
#include <undular/io/dates.hpp>
#include <undular/io/units.hpp>
#include <undular/waves/measured_spectrum.hpp>

namespace undular {

/// Which spectrum to take from a file that has several.
struct SpectrumOptions {
  std::optional<double> time{};   ///< in seconds since 1970 in UTC; the nearest record is taken
  std::optional<int> location{};  ///< in a SWAN file, counted from 1
};

namespace detail {

/// From where waves come, clockwise from north, to where they go, anticlockwise from east.
inline double from_nautical(double degrees) { return 270 - degrees; }

/// Adds a frequency from its densities per degree at some directions, which must be evenly spaced
/// round the circle or over a sector of it.
inline void add_directional_row(MeasuredSpectrum& spectrum, double hertz,
                                const std::map<double, double>& given, const std::string& file) {
  std::map<double, double> row;  // 0 and 360 are one direction
  for (const auto& [angle, density] : given)
    row[angle - 360 * std::floor(angle / 360 + 1e-9)] = density;
  require(
      row.size() >= 2, file, ": the frequency ", hertz,
      " Hz has one direction; give a density for each of several, or leave the directions out.");
  Curve shares;
  for (const auto& [angle, density] : row) shares.add(angle, density);
  const auto gap = [&](std::size_t n) {
    return n == 0 ? shares.x[0] + 360 - shares.x.back() : shares.x[n] - shares.x[n - 1];
  };
  std::size_t first = 0;
  for (std::size_t n = 1; n < shares.size(); ++n) first = gap(n) > gap(first) ? n : first;
  for (std::size_t n = 0; n < first; ++n) shares.x[n] += 360;
  for (auto* values : {&shares.x, &shares.y})
    std::rotate(values->begin(), values->begin() + static_cast<std::ptrdiff_t>(first),
                values->end());
  const double step = (shares.x.back() - shares.x[0]) / static_cast<double>(shares.size() - 1);
  for (std::size_t n = 1; n < shares.size(); ++n) {
    require(std::abs(gap(n) / step - 1) < 0.05, file, ": the directions at ", hertz,
            " Hz are unevenly spaced; give a density, if only 0, for each step of direction.");
  }
  spectrum.density.add(hertz, step * std::accumulate(shares.y.begin(), shares.y.end(), 0.0));
  spectrum.directions.push_back(std::move(shares));
}

/// Keeps the record that is nearest to a time.
class RecordChoice {
 public:
  RecordChoice(std::string file, std::optional<double> wanted)
      : file_(std::move(file)), wanted_(wanted) {}

  void offer(double time, MeasuredSpectrum spectrum) {
    first_ = std::min(first_, time);
    last_ = std::max(last_, time);
    const double miss = std::abs(time - wanted_.value_or(time));
    if (miss >= miss_) return;
    miss_ = miss;
    spectrum_ = std::move(spectrum);
  }

  MeasuredSpectrum chosen() const {
    constexpr double hour = 3600;
    require(first_ <= last_, file_,
            ": the file holds no whole spectrum; check that it is the right one.");
    require(wanted_ ? miss_ <= 3 * hour : first_ == last_, file_, ": its spectra run from ",
            date_text(first_), " to ", date_text(last_),
            wanted_ ? ", and none is within three hours of " + date_text(*wanted_) : "",
            "; choose one, as time = ", date_text(first_), "Z.");
    return spectrum_;
  }

 private:
  std::string file_;
  std::optional<double> wanted_;
  double first_ = INFINITY, last_ = -INFINITY, miss_ = INFINITY;
  MeasuredSpectrum spectrum_;
};

/// Each line starts with its values, and may go on with a remark.
class SwanReader {
 public:
  /// After the file's first line.
  explicit SwanReader(LineReader& lines) : lines_(lines) {}

  MeasuredSpectrum read(const SpectrumOptions& options) {
    read_header();
    const int location = options.location.value_or(1);
    require(options.location ? 1 <= location && location <= locations_ : locations_ == 1,
            lines_.name(), ": the file has ", locations_,
            " locations; choose one of them, as location = 1.");
    RecordChoice choice(lines_.name(), is_dated_ ? options.time : std::nullopt);
    for (bool more = advance(); more; more = is_dated_ && advance()) {
      const double time = is_dated_ ? read_date() : 0;
      for (int n = 1; n <= locations_; ++n) {
        if (is_dated_ || n > 1) next();
        auto spectrum = read_location();
        if (spectrum && n == location) choice.offer(time, std::move(*spectrum));
      }
    }
    return choice.chosen();
  }

 private:
  struct Quantity {
    std::string name;
    double missing;
  };

  bool advance() {
    for (std::string line; lines_.next(line);) {
      std::istringstream cells(lower_case(line));
      cells_.assign(std::istream_iterator<std::string>(cells), {});
      if (!cells_.empty() && !cells_[0].starts_with('$')) return true;
    }
    return false;
  }

  const std::string& next() {
    if (!advance()) lines_.fail("the SWAN file ends too soon; it may be cut short.");
    return cells_[0];
  }

  double number(std::size_t n) const {
    const auto value = n < cells_.size() ? to_number(cells_[n]) : std::nullopt;
    if (!value || !std::isfinite(*value))
      lines_.fail("a number is missing here; the SWAN file may be damaged.");
    return *value;
  }
  double next_number() {
    next();
    return number(0);
  }
  int next_count() {
    const double count = next_number();
    if (count < 1 || count > 1e6)
      lines_.fail("the count is ", count, "; the SWAN file may be damaged.");
    return static_cast<int>(count);
  }
  std::vector<double> next_list() {
    std::vector<double> values;
    for (int n = next_count(); n > 0; --n) values.push_back(next_number());
    return values;
  }

  void read_header() {
    for (std::string keyword = next(); keyword != "quant"; keyword = next()) {
      if (keyword == "time") {
        is_dated_ = true;
        if (next_number() != 1)
          lines_.fail("only SWAN's time coding option 1 is read; write the file with that.");
      } else if (is_among(keyword, "locations lonlat")) {
        locations_ = static_cast<int>(next_list().size());
      } else if (is_among(keyword, "afreq rfreq")) {
        frequencies_ = next_list();
      } else if (is_among(keyword, "ndir cdir")) {
        directions_ = next_list();
        for (double& angle : directions_) angle = keyword == "ndir" ? from_nautical(angle) : angle;
      } else {
        lines_.fail(excerpt(keyword), " is not a keyword of a SWAN spectral file; correct it.");
      }
    }
    for (int n = next_count(); n > 0; --n) {
      const std::string name = next();
      next();  // its unit, which the name fixes
      quantities_.push_back({name, next_number()});
    }
    if (!is_among(quantities_[0].name, "vadens endens"))
      lines_.fail("its first quantity is ", excerpt(quantities_[0].name),
                  "; give VaDens or EnDens.");
    scale_ = quantities_[0].name == "endens" ? 1 / (1025 * 9.81) : 1;
  }

  /// As in 19680606.030000.
  double read_date() const {
    const std::string digits = cells_[0] + "000000";
    const auto part = [&](std::size_t at, std::size_t count) {
      return to_number(digits.substr(at, count)).value_or(-1);
    };
    const auto time = cells_[0].find('.') == 8 ? seconds_at(part(0, 4), part(4, 2), part(6, 2),
                                                            part(9, 2), part(11, 2), part(13, 2))
                                               : std::nullopt;
    if (!time)
      lines_.fail(excerpt(cells_[0]), " is not a date such as 19680606.030000; correct it.");
    return *time;
  }

  /// The current line is its first.
  std::optional<MeasuredSpectrum> read_location() {
    if (cells_[0] == "nodata") return std::nullopt;
    if (cells_[0] == "zero")
      return MeasuredSpectrum{{frequencies_, std::vector<double>(frequencies_.size())}};
    if (cells_[0] != (directions_.empty() ? "location" : "factor"))
      lines_.fail(excerpt(cells_[0]), " does not start a spectrum; the SWAN file may be damaged.");
    return directions_.empty() ? read_means() : read_table();
  }

  /// For each frequency: the density, the mean direction and the spread.
  MeasuredSpectrum read_means() {
    MeasuredSpectrum spectrum;
    const bool has_directions =
        quantities_.size() > 1 && is_among(quantities_[1].name, "ndir cdir");
    for (const double hertz : frequencies_) {
      const double density = next_number();
      spectrum.density.add(hertz,
                           density == quantities_[0].missing ? 0 : std::max(density, 0.0) * scale_);
      if (!has_directions) continue;
      const double mean = quantities_[1].name == "ndir" ? from_nautical(number(1)) : number(1);
      const bool has_spread = quantities_.size() > 2 && quantities_[2].name == "dsprdegr";
      spectrum.directions.push_back(
          MeasuredSpectrum::normal_directions(mean, has_spread ? std::max(number(2), 0.0) : 0));
    }
    return spectrum;
  }

  /// A factor, then for each frequency the densities by direction, over one line or more.
  MeasuredSpectrum read_table() {
    const double factor = next_number() * scale_;
    MeasuredSpectrum spectrum;
    for (const double hertz : frequencies_) {
      std::map<double, double> row;
      for (std::size_t done = 0; done < directions_.size();) {
        next();
        for (std::size_t n = 0; n < cells_.size() && done < directions_.size(); ++n)
          row[directions_[done++]] = std::max(number(n) * factor, 0.0);
      }
      add_directional_row(spectrum, hertz, row, lines_.name());
    }
    return spectrum;
  }

  LineReader& lines_;
  std::vector<std::string> cells_;
  bool is_dated_ = false;
  int locations_ = 1;
  std::vector<double> frequencies_, directions_;
  std::vector<Quantity> quantities_;
  double scale_ = 1;
};

}  // namespace detail
}  // namespace undular
