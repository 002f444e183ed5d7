// A case on its grid: the bed, the land, the first state and the sources, ready for a model.
#pragma once

#include <undular/analysis/runup.hpp>
#include <undular/io/read/survey.hpp>
#include <undular/output/nest_start.hpp>
#include <undular/output/result_plan.hpp>
#include <undular/study/monitor.hpp>
#include <undular/study/read/settings.hpp>
#include <undular/waves/structure.hpp>

namespace undular::detail::study {

/// A finer grid that a site drives, and its record.
struct Nest {
  std::string key{};
  std::shared_ptr<const Settings> settings;
  std::optional<Projection> map{};  ///< that it must share with the site
  std::vector<NestPoint> points{};
  NestLabels labels{};
  NestStart start{};
  bool is_finer = false;
};

/// A fault or a slide.
struct Event {
  std::string key;
  std::string signature;  ///< the same wherever it is repeated
  bool lifts_water;       ///< by what it has done before the run begins, as a fault does
  BedMotion motion;
  bool is_parents = false;  ///< whether the site's parent has it too
};

/// What the preparation of a site must know beside its case.
struct Context {
  Ranks ranks{};
  std::optional<Projection> map{};  ///< its parent's, if it shares that
  bool is_check = false;            ///< if so, a nest need have no record yet
  bool is_run_with_parent = false;
  bool resumes = false;
};

/// What a case's wavemakers make; zeros without one. The periods are those of the highest waves.
struct MadeWaves {
  double height = 0;  ///< Hm0
  double period = 0, mean_period = 0;
};

struct Site {
  Grid grid;
  Context context{};
  std::optional<Projection> projection{};
  HostField<> elevation{};  ///< NaN where the survey has no data
  HostField<char> land{};
  double min_depth = 0;
  /// Still depths of the wet nodes. The coastal model's deepest counts the initial water too.
  double shallowest = 0, deepest = 0;
  FieldInput manning{};
  Initial initial{};
  std::vector<SolitaryWave> solitary_waves{};
  std::vector<WaveLine> lines{};
  std::vector<SpongeLayer> sponges{};  ///< with their widths in the units of the axes
  std::vector<OpenSide> open_sides{};
  MadeWaves waves{};
  Tide tide{};
  double highest_tide = -never;
  std::vector<Inflow> inflows{};
  std::vector<std::pair<std::string, Structure>> structures{};  ///< each with its table
  FieldInput drag{};
  HostField<> emerged{};  ///< the share of each cell that is dry in the survey, where that is known
  HostField<char> sea{}, lakes{};   ///< at the start; empty if there are no lakes above the sea
  bool has_parents_inland = false;  ///< whether its parent has polders or lakes
  std::vector<Shape> sections{};
  std::vector<RunupLine> runups{};
  Names section_names{}, runup_names{};
  std::map<std::string, std::string> attributes{};  ///< for the result file
  std::vector<Event> events{};
  HostField<> lift{};  ///< by faults, when the run begins; empty if there is no event
  /// When the model starts: at time.start, or in a nest perhaps before. And when it first has work.
  double begin = 0, rests_until = -never;
  /// Tell the run that drives this one from any other: by its keys, and by its files too.
  std::string parent_run{}, parent_made_by{};
  bool has_released_uplift = false;  ///< from a checkpoint
  std::vector<Position> marks{};
  std::vector<Nest> nests{};
  std::vector<NamedGauge> gauges{};
  Report report{};

  Bed bed(const Settings& settings) const { return {elevation, settings.still_level, land}; }
  /// At the node nearest to a position within the grid; 0 or less where the bed is dry or unknown.
  double still_depth(const Settings& settings, const Position& position) const {
    const int i = grid.x().nearest(position.x);
    const int j = grid.y().nearest(position.y);
    const Box owned = grid.owned();
    const double depth =
        grid.ranks().sum(owned.contains(i, j) ? settings.still_level -
                                                    elevation(j - owned.y.begin, i - owned.x.begin)
                                              : 0);
    return std::isnan(depth) ? 0 : depth;
  }

  AnyEquations equations(const Settings& settings) const {
    const Section physics = settings["physics"];
    return settings.kind->make(
        {settings.gravity, settings.dispersive, physics.flag("breaking"), physics.number("lambda"),
         *physics.number("lambda_factor"), settings.damping, manning, deepest,
         settings["output"].number("wet_depth"), physics.number("latitude")});
  }
};

/// Reads the case's files and checks it as a whole. Every rank must call.
UNDULAR_ENTRY Site prepare_site(const Settings& settings, const Context& context);

/// Makes the wave lines, and reports how well the grid carries all waves.
UNDULAR_ENTRY void add_waves(const Settings& settings, Site& site);

/// A copy of some values at this rank's nodes.
inline HostField<> on_host_nodes(const Grid& grid, const FieldInput& input) {
  return tabulate<double, Kokkos::DefaultHostExecutionSpace>(grid, input);
}

/// As in "x from 0 to 10 m".
inline std::string extent_of(const Grid& grid) {
  const auto span = [&](const char* name, const Axis& axis) {
    return text(std::setprecision(9), name, " from ", axis.lower(), " to ", axis.upper(),
                grid.is_sphere() ? " degrees" : " m");
  };
  return span("x", grid.x()) + (grid.dimensions() == 2 ? ", " + span("y", grid.y()) : "");
}

/// 1, 2 or 5 times a power of ten, up to the time in which a long wave passes a node.
/// It does not depend on the end time, so a run can be extended.
inline double default_gauge_interval(const Settings& settings, const Site& site) {
  const double spacing =
      std::min(site.grid.least_spacing(0), site.grid.least_spacing(site.grid.dimensions() - 1));
  const double passing = spacing / std::sqrt(settings.gravity * site.deepest);
  const double decade = std::pow(10, std::floor(std::log10(passing)));
  return decade * (passing >= 5 * decade ? 5 : passing >= 2 * decade ? 2 : 1);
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

inline std::span<double> values_of(const HostField<>& field) {
  return {field.data(), field.size()};
}

}  // namespace undular::detail::study
