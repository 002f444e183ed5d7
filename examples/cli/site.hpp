// A case on its grid: the bed, the land, the first state and the sources, ready for a model.
#pragma once

#include <iomanip>
#include <undular/io/nest.hpp>
#include <undular/io/survey.hpp>
#include <undular/io/write/result_layout.hpp>

#include "case.hpp"

/// What a user should know before the run.
struct Report {
  std::vector<std::pair<std::string, std::string>> facts;
  std::vector<std::string> warnings;

  template <class... Parts>
  void fact(const std::string& name, const Parts&... value) {
    facts.emplace_back(name, undular::tools::text(std::setprecision(4), value...));
  }
  template <class... Parts>
  void warn(const Parts&... message) {
    warnings.push_back(undular::tools::text(std::setprecision(4), message...));
  }
};

/// A record to write for a finer case.
struct Nest {
  std::filesystem::path path;
  std::vector<undular::NestPoint> points;
  undular::NestLabels labels;
};

struct Site {
  undular::Grid grid;
  std::optional<undular::Projection> projection{};
  undular::HostField<> elevation{};  ///< NaN where the survey has no data
  undular::HostField<char> land{};
  double min_depth = 0;
  /// Still depths of the wet nodes. The coastal model's deepest counts the initial water too.
  double shallowest = 0, deepest = 0;
  undular::FieldInput manning{};
  undular::Initial initial{};
  std::vector<undular::SolitaryWave> solitary_waves{};
  std::vector<undular::WaveLine> lines{};
  std::vector<undular::OpenSide> open_sides{};
  std::string parent_run{};  ///< tells the run that drives this one from any other
  std::vector<Nest> nests{};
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
/// The grid alone, on one rank.
undular::MappedGrid read_grid(const Case& settings);
/// A file's values on the site's grid, NaN where it has no data.
undular::HostField<> read_values(const Case& settings, Site& site, const FileSettings& file,
                                 undular::Beyond beyond);
/// The level of the water at the start. An earthquake moves the site's bed too.
undular::HostField<> initial_surface(const Case& settings, Site& site);
/// Completes the site's initial values, once its land is known.
void set_initial_values(const Case& settings, Site& site, const undular::HostField<>& surface);
/// Opens the sides that the case asks for.
void open_sides(const Case& settings, Site& site);
/// Refuses a record that misses the run, or is too high for water of some depth.
void check_series(const Case& settings, Site& site, const SeriesSettings& given, double depth);
/// Makes the wave lines, and reports how well the grid carries all waves.
void add_waves(const Case& settings, Site& site);

template <class Real>
undular::Model<Real> make_model(const Case& settings, const Site& site);

/// As in "x from 0 to 10 m".
std::string extent_of(const undular::Grid& grid);

/// Calls use(equations) with the case's equations.
template <class Use>
auto with_equations(const Case& settings, const Site& site, const Use& use) {
  if (settings.coastal) {
    return use(undular::Coastal{settings.gravity, settings.dispersive, settings.breaking,
                                site.manning, site.deepest, settings.wet_depth, true,
                                settings.latitude});
  }
  if (!settings.dispersive) return use(undular::ShallowWater{settings.gravity, settings.damping});
  return use(undular::SerreGreenNaghdi{
      settings.gravity, settings.lambda.value_or(0),
      settings.lambda ? std::nullopt : std::optional(settings.lambda_factor), settings.damping});
}

/// The largest measure(n) over all ranks' nodes, n counting this rank's. NaN is passed over.
template <class Measure>
double largest(const Site& site, const Measure& measure) {
  double most = -std::numeric_limits<double>::infinity();
  for (std::size_t n = 0; n < site.elevation.size(); ++n) most = std::fmax(most, measure(n));
  return site.grid.ranks().max(most);
}

/// The share of all ranks' nodes at which test(n) holds.
template <class Test>
double share_of_nodes(const Site& site, const Test& test) {
  double count = 0;
  for (std::size_t n = 0; n < site.elevation.size(); ++n) count += test(n) ? 1 : 0;
  return site.grid.ranks().sum(count) / static_cast<double>(site.grid.nodes());
}

/// Decides which nodes are land, and reports the depths. `surface` is the initial one.
void mark_land(const Case& settings, Site& site, const undular::HostField<>& surface);

inline std::span<double> values_of(const undular::HostField<>& field) {
  return {field.data(), field.size()};
}
