// A case on its grid: the bed, the land, the first state and the sources, ready for a model.
#pragma once

#include <iomanip>
#include <undular/io/result_layout.hpp>

#include "case.hpp"

/// What a user should know before the run.
struct Report {
  std::vector<std::pair<std::string, std::string>> facts;
  std::vector<std::string> warnings;

  template <class... Parts>
  void fact(const std::string& name, const Parts&... value) {
    facts.emplace_back(name, undular::detail::text(std::setprecision(4), value...));
  }
  template <class... Parts>
  void warn(const Parts&... message) {
    warnings.push_back(undular::detail::text(std::setprecision(4), message...));
  }
};

struct Site {
  undular::Grid grid;
  std::optional<undular::Projection> projection{};
  undular::HostField<> elevation{};  ///< NaN where the survey has no data
  undular::HostField<char> land{};
  double min_depth = 0;
  double shallowest = 0, deepest = 0;  ///< still depths of the wet nodes
  undular::Initial initial{};
  std::vector<undular::SolitaryWave> solitary_waves{};
  std::vector<undular::WaveLine> lines{};
  std::vector<undular::NamedGauge> gauges{};
  Report report{};

  undular::Bed bed(const Case& settings) const { return {elevation, settings.still_level, land}; }
  /// At the node nearest to a position within the grid; 0 or less where the bed is dry or unknown.
  double still_depth(const Case& settings, const undular::Position& position) const;
};

/// Reads the case's files and checks it as a whole. Every rank must call.
Site prepare_site(const Case& settings, const undular::Ranks& ranks);

/// The grid and the bed's elevation.
Site read_terrain(const Case& settings, const undular::Ranks& ranks);
/// Values from a file on the site's grid, NaN where it has no data.
undular::HostField<> read_surface(const Case& settings, const Site& site);
/// Makes the wave lines, and reports how well the grid carries all waves.
void add_waves(const Case& settings, Site& site);

template <class Real>
undular::Model<Real> make_model(const Case& settings, const Site& site);

/// As in "x from 0 to 10 m".
std::string extent_of(const undular::Grid& grid);

/// With λ = 0 for shallow water.
undular::SerreGreenNaghdi equations_of(const Case& settings);

inline std::span<double> values_of(const undular::HostField<>& field) {
  return {field.data(), field.size()};
}
