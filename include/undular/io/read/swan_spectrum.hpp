// SWAN's standard spectral file, in its 1D and 2D forms.
#pragma once

#include <iterator>
#include <undular/io/read/spectrum_parts.hpp>

namespace undular::detail {

/// Each line starts with its values, and may go on with a remark.
class SwanReader {
 public:
  /// After the file's first line.
  explicit SwanReader(LineReader& lines) : lines_(lines) {}

  MeasuredSpectrum read(const SpectrumOptions& options) {
    read_header();
    const int location = chosen_location(lines_.name(), options, locations_) + 1;
    RecordChoice choice(lines_.name(), is_dated_ ? options.time : std::nullopt);
    for (bool more = advance(); more; more = is_dated_ && advance()) {
      const double time = is_dated_ ? read_date() : 0;
      for (int n = 1; n <= locations_; ++n) {
        if (is_dated_ || n > 1) next();
        auto spectrum = read_location();
        if (spectrum && n == location) choice.offer(time, std::move(*spectrum));
      }
    }
    MeasuredSpectrum spectrum = choice.chosen();
    for (std::size_t n = 1; n < quantities_.size() && directions_.empty(); ++n) {
      if (n == 1 ? !is_among(quantities_[1].name, "ndir cdir") : n > 2 || !has_spread())
        spectrum.warnings.push_back(text(lines_.name(), ": its quantity ",
                                         excerpt(quantities_[n].name),
                                         " is not known, and is left out; give the direction as "
                                         "NDIR or CDIR, and the spread as DSPRDEGR."));
    }
    return spectrum;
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
    const std::string_view cell = cells_[0];
    const auto time =
        cell.find('.') == 8 ? to_packed_date(cell.substr(0, 8), cell.substr(9)) : std::nullopt;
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

  bool has_spread() const {
    return quantities_.size() > 2 &&
           (quantities_[2].name.starts_with("dspr") || quantities_[2].name.starts_with("degr") ||
            quantities_[2].name.starts_with("power"));
  }

  /// In degrees, from those or from the power m of cos^m.
  double spread(double given) const {
    if (!quantities_[2].name.starts_with("dsprp") && !quantities_[2].name.starts_with("power"))
      return given;
    return spread_of(std::exp(2 * std::lgamma(given / 2 + 1) - std::lgamma(given / 2 + 0.5) -
                              std::lgamma(given / 2 + 1.5)));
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

      spectrum.directions.push_back(
          measured_directions(mean, has_spread() && number(2) != quantities_[2].missing
                                        ? spread(std::max(number(2), 0.0))
                                        : 0));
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

}  // namespace undular::detail
