// Spectra in NetCDF, as WAVEWATCH III, CDIP and NDBC write them. Needs the `io` component.
#pragma once

#include <undular/io/read/netcdf_raster.hpp>
#include <undular/io/read/spectrum_parts.hpp>

namespace undular {
namespace detail {

class NetCdfSpectrum {
 public:
  NetCdfSpectrum(const std::filesystem::path& path, const SpectrumOptions& options)
      : file_(path, NetCdf::Mode::read), name_(path.string()), options_(options) {
    file_.require_whole();
    const auto density = find("efth waveEnergyDensity spectral_wave_density ef",
                              "sea_surface_wave_directional_variance_spectral_density "
                              "sea_surface_wave_variance_spectral_density");
    require(density.has_value(), name_,
            " has no spectral density, such as efth or waveEnergyDensity; give a file of spectra.");
    density_ = *density;
    double locations = 1;
    for (const auto& [dimension, length] : file_.dimensions(density_)) {
      const std::string lower = lower_case(dimension);
      std::string& role = lower.find("freq") != std::string::npos || lower == "f" ? frequency_
                          : lower.find("dir") != std::string::npos                ? direction_
                          : lower.find("time") != std::string::npos               ? time_
                                                                                  : location_;
      if (&role == &location_ && length == 1) continue;
      require(role.empty(), name_, " has spectra on a grid; take out one point, as ncks -d ",
              dimension, ",0 does.");
      role = dimension;
      if (&role == &location_) locations = static_cast<double>(length);
    }
    require(file_.find(frequency_) && (direction_.empty() || file_.find(direction_)), name_,
            " does not give its frequencies or directions; add their coordinate variables.");
    place_ = chosen_location(name_, options, locations);
  }

  MeasuredSpectrum read() {
    choose_record();
    const int axis = file_.variable(frequency_);
    const std::vector<double> frequencies = values(axis), densities = values(density_);
    const bool is_angular = DensityUnit(file_.attribute(axis, "units")).radians > 0;
    const std::string phrase = file_.attribute(density_, "units");
    const DensityUnit unit(phrase);
    const int angles = unit.radians + (unit.per_degree ? 1 : 0) - (direction_.empty() ? 0 : 1);
    require(
        unit.square_metres && angles >= 0 && angles <= 1 &&
            !Column::of(phrase).has_word("log log10") && (!direction_.empty() || !unit.per_degree),
        name_, ": ", excerpt(phrase),
        " is not a known unit of its spectral density; give m2/Hz, or with directions m2/Hz/rad.");
    const double scale = *unit.square_metres * (angles == 1 ? 2 * std::numbers::pi : 1) *
                         (direction_.empty() || unit.per_degree ? 1 : radians_a_degree);
    const std::vector<double> headings =
        direction_.empty() ? std::vector<double>() : turned(file_.variable(direction_));
    const bool is_transposed = file_.dimensions(density_).back().name == frequency_;
    MeasuredSpectrum spectrum;
    if (!unit.is_plain) spectrum.warnings.push_back(doubt_of_density(name_, phrase));
    for (std::size_t f = 0; f < frequencies.size(); ++f) {
      const double hertz = frequencies[f] / (is_angular ? 2 * std::numbers::pi : 1);
      const auto density = [&](std::size_t n) { return std::fmax(densities[n] * scale, 0); };
      std::map<double, double> row;
      for (std::size_t d = 0; d < headings.size(); ++d)
        row[headings[d]] =
            density(is_transposed ? d * frequencies.size() + f : f * headings.size() + d);
      headings.empty() ? spectrum.density.add(hertz, density(f))
                       : add_directional_row(spectrum, hertz, row, name_);
    }
    if (headings.empty()) add_moments(spectrum);
    return spectrum;
  }

 private:
  std::optional<int> find(std::string_view names, std::string_view standard_names = "") const {
    for (const bool by_name : {true, false}) {
      for (int variable = 0; variable < file_.variables(); ++variable) {
        if (by_name ? is_among(file_.name(variable), names)
                    : is_among(file_.attribute(variable, "standard_name"), standard_names))
          return variable;
      }
    }
    return std::nullopt;
  }

  /// At the chosen time and place, unless all times are wanted; NaN where there is none.
  std::vector<double> values(int variable, bool at_all_times = false) const {
    NetCdf::Indices start, count;
    for (const auto& [dimension, length] : file_.dimensions(variable)) {
      const bool is_time = dimension == time_ && !at_all_times;
      start.push_back(is_time ? record_ : dimension == location_ ? place_ : 0);
      count.push_back(is_time || dimension == location_ ? 1 : length);
    }
    std::vector<double> found = file_.get(file_.name(variable), start, count);
    std::ranges::transform(found, found.begin(), NetCdfPacking(file_, variable));
    return found;
  }

  /// As directions of a case.
  std::vector<double> turned(int variable) const {
    const Column said = Column::of(file_.attribute(variable, "standard_name") + ' ' +
                                   file_.attribute(variable, "long_name"));
    const bool comes = said.has_word("from coming") || file_.name(variable) == "mean_wave_dir";
    require(comes || said.has_word("to towards"), name_, " does not say whether ",
            file_.name(variable),
            " is where waves come from or go to; give it the standard_name "
            "sea_surface_wave_from_direction or sea_surface_wave_to_direction.");
    std::vector<double> angles = values(variable);
    const double degrees =
        DensityUnit(file_.attribute(variable, "units")).radians > 0 ? 1 / radians_a_degree : 1;
    for (double& angle : angles) angle = from_nautical(angle * degrees + (comes ? 0 : 180));
    return angles;
  }

  /// CDIP flags a record as 1 if it is good, and as 2 if it has not been judged.
  void choose_record() {
    const auto clock = file_.find(time_);
    if (!clock) return;
    Raster dated{.times = values(*clock, true)};
    name_time_unit(dated, name_, file_.attribute(*clock, "units"));
    const auto flags = find("waveFlagPrimary");
    const std::vector<double> marks = flags ? values(*flags, true) : std::vector<double>();
    require(
        marks.empty() || !std::ranges::all_of(marks, [](double mark) { return mark > 2; }), name_,
        ": waveFlagPrimary marks every record as questionable, bad or missing; give another file.");
    RecordChoice choice(name_, dated.time_origin ? options_.time : std::nullopt);
    for (std::size_t n = 0; n < dated.times.size(); ++n) {
      const double time = dated.times[n] + dated.time_origin.value_or(0);
      if (!(n < marks.size() && marks[n] > 2) && std::abs(time) < 1e11 && choice.offer(time, {}))
        record_ = n;
    }
    choice.chosen();
  }

  /// Only the length of (a1, b1) is used, so their compass sense does not matter.
  void add_moments(MeasuredSpectrum& spectrum) const {
    const auto mean = find("waveMeanDirection mean_wave_dir");
    if (!mean) return;
    const auto along = [&](std::optional<int> variable, double otherwise) {
      std::vector<double> found =
          variable ? values(*variable) : std::vector<double>(spectrum.density.size(), otherwise);
      require(found.size() == spectrum.density.size(), name_,
              ": its directions are not given for each frequency; remove them.");
      return found;
    };
    along(mean, 0);
    const std::vector<double> means = turned(*mean),
                              a = along(find("waveA1Value wave_spectrum_r1"), 1),
                              b = along(find("waveB1Value"), 0);
    if (std::ranges::none_of(means, [](double one) { return std::isfinite(one); })) {
      spectrum.warnings.push_back(
          name_ +
          " has no directions at this time; give direction and spread, or choose another time.");
      return;
    }
    const auto peak = std::ranges::max_element(spectrum.density.y) - spectrum.density.y.begin();
    require(std::isfinite(means[peak] + a[peak] + b[peak]), name_,
            " has no direction for its peak; choose another time.");
    for (std::size_t n = 0; n < means.size(); ++n) {
      const std::size_t known = std::isfinite(means[n] + a[n] + b[n]) ? n : peak;
      spectrum.directions.push_back(
          measured_directions(means[known], spread_of(std::hypot(a[known], b[known]))));
    }
  }

  NetCdf file_;
  std::string name_;
  SpectrumOptions options_;
  int density_ = 0;
  std::string frequency_, direction_, time_, location_;  // the dimensions
  std::size_t record_ = 0, place_ = 0;
};

}  // namespace detail

/// As read_spectrum(), for a NetCDF file.
inline MeasuredSpectrum read_netcdf_spectrum(const std::filesystem::path& path,
                                             const SpectrumOptions& options = {}) {
  return detail::checked_spectrum(detail::NetCdfSpectrum(path, options).read(), path.string());
}

}  // namespace undular
