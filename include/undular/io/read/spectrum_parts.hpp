// What all readers of spectra share.
#pragma once

#include <filesystem>
#include <map>
#include <undular/grid/earth.hpp>
#include <undular/io/read/dates.hpp>
#include <undular/io/read/units.hpp>
#include <undular/support/bisect.hpp>
#include <undular/waves/measured_spectrum.hpp>

namespace undular {

/// Which spectrum to take from a file that has several.
struct SpectrumOptions {
  std::optional<double> time{};   ///< in seconds since 1970 in UTC; the nearest record is taken
  std::optional<int> location{};  ///< in a file with several, counted from 1
  /// Beside an NDBC file of densities: those of the mean direction α1, and of r1.
  std::filesystem::path direction_file{}, spread_file{};
};

namespace detail {

/// From where waves come, clockwise from north, to where they go, anticlockwise from east.
inline double from_nautical(double degrees) { return 270 - degrees; }

/// In degrees, from the first moment r1 of a distribution of directions (Kuik et al. 1988).
inline double spread_of(double moment) {
  return std::sqrt(2 * std::clamp(1 - moment, 0.0, 1.0)) / radians_a_degree;
}

/// The normal distribution that has a buoy's or a wave model's spread, √(2 (1 - r1)), in degrees.
inline Curve measured_directions(double mean, double spread) {
  const auto is_wider = [&](double deviation) {
    const Curve shares = MeasuredSpectrum::normal_directions(0, deviation);
    double moment = 0, all = 0;
    for (std::size_t n = 0; n < shares.size(); ++n) {
      moment += shares.y[n] * std::cos(shares.x[n] * radians_a_degree);
      all += shares.y[n];
    }
    return spread_of(moment / all) > spread;
  };
  return MeasuredSpectrum::normal_directions(mean, spread > 0 ? bisect(0, 120, is_wider) : 0);
}

/// From 0.
inline int chosen_location(const std::string& file, const SpectrumOptions& options, double count) {
  const int location = options.location.value_or(1);
  require(options.location ? 1 <= location && location <= count : count == 1, file,
          ": the file has ", count, " locations; choose one of them, as location = 1.");
  return location - 1;
}

inline MeasuredSpectrum checked_spectrum(MeasuredSpectrum spectrum, const std::string& name) {
  const std::vector<double>& hertz = spectrum.density.x;
  require(hertz.size() >= 2 && hertz[0] >= 0 &&
              std::is_sorted(hertz.begin(), hertz.end(), std::less_equal<>()),
          name,
          ": a spectrum needs two or more frequencies, which rise from 0 or more; correct them.");
  require(spectrum.variance() > 0, name,
          ": the spectrum holds no waves; choose another time or place.");
  return spectrum;
}

/// What a unit of spectral density says, as "m2/Hz/deg", "m2 s rad-1", "cm²/Hz" or "J/m2/Hz" do.
struct DensityUnit {
  std::optional<double> square_metres;  ///< nothing if it is no such unit
  bool per_hertz = false, per_degree = false;
  int radians = 0;
  /// Whether it is an area or an energy for each unit of frequency and direction, and nothing else.
  bool is_plain = false;

  explicit DensityUnit(std::string phrase) {
    for (const auto& [sign, plain] :
         {std::pair("⁻¹", " 1 "), std::pair("²", " 2 "), std::pair("·", " ")}) {
      for (std::size_t at = 0; (at = phrase.find(sign, at)) != std::string::npos;)
        phrase.replace(at, std::string_view(sign).size(), plain);
    }
    constexpr std::array<std::pair<double, const char*>, 6> areas{
        {{1 / (1025 * 9.81), "j joule joules"},
         {1e3 / (1025 * 9.81), "kj"},
         {1e-4, "cm cm2 cm2s"},
         {1e-6, "mm mm2"},
         {0.3048 * 0.3048, "ft ft2 feet"},
         {1, "m m2 m2s meter metre meters metres"}}};
    const std::vector<std::string> words = words_of(phrase);
    int lengths = 0, seconds = 0, others = 0;
    for (std::size_t n = 0; n < words.size(); ++n) {
      const std::string& word = words[n];
      const int power =
          word.find('2') != std::string::npos || (n + 1 < words.size() && words[n + 1] == "2") ? 2
                                                                                               : 1;
      const auto* area =
          std::ranges::find_if(areas, [&](const auto& one) { return is_among(word, one.second); });
      if (area != areas.end()) {
        square_metres = square_metres.value_or(area->first);
        lengths += area - areas.begin() < 2 ? 0 : power;
        seconds += word.ends_with("2s") ? 1 : 0;
      } else if (is_among(word, "hz hertz mhz")) {
        per_hertz = true;
      } else if (is_among(word, "deg degr degree degrees °")) {
        per_degree = true;
      } else if (is_among(word, "rad rad2 radian radians")) {
        radians += power;
      } else if (is_among(word, "s sec second seconds")) {
        seconds += power;
      } else if (is_among(word, "square squared sq")) {
        ++lengths;
      } else if (!is_among(word, "1 2 per")) {
        ++others;
      }
    }
    if (square_metres && std::ranges::count(words, "mhz") > 0) *square_metres *= 1000;
    is_plain = lengths == 2 && others == 0 && seconds + (per_hertz ? 1 : 0) == 1;
  }
};

inline std::string doubt_of_density(const std::string& file, const std::string& said) {
  return text(file, ": ", excerpt(said),
              " is not plainly a variance density, but is taken as one; check the Hm0, and give "
              "the values in m2/Hz.");
}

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

  /// Tells whether it is the nearest so far.
  bool offer(double time, MeasuredSpectrum spectrum) {
    first_ = std::min(first_, time);
    last_ = std::max(last_, time);
    const double miss = std::abs(time - wanted_.value_or(time));
    if (miss >= miss_) return false;
    miss_ = miss;
    time_ = time;
    spectrum_ = std::move(spectrum);
    return true;
  }

  double time() const { return time_; }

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
  double first_ = INFINITY, last_ = -INFINITY, miss_ = INFINITY, time_ = 0;
  MeasuredSpectrum spectrum_;
};

}  // namespace detail
}  // namespace undular
