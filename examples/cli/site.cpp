#include "site.hpp"

namespace {

using namespace undular;
using detail::text;

template <class Measure>
double largest(const Site& site, const Measure& measure) {
  double most = -std::numeric_limits<double>::infinity();
  for (std::size_t n = 0; n < site.elevation.size(); ++n) most = std::fmax(most, measure(n));
  return site.grid.ranks().max(most);
}

/// The largest wave that the case starts with or makes.
double wave_amplitude(const Case& settings, const Site& site, const HostField<>& surface) {
  double amplitude = std::max(0.0, largest(site, [&](std::size_t n) {
                                return site.elevation.data()[n] < settings.still_level
                                           ? std::abs(surface.data()[n] - settings.still_level)
                                           : 0;
                              }));
  for (const SolitarySettings& wave : settings.initial.solitary)
    amplitude = std::max(amplitude, wave.amplitude);
  for (const WavemakerSettings& maker : settings.wavemakers) {
    if (maker.regular) amplitude = std::max(amplitude, maker.regular->amplitude);
    if (maker.spectrum)
      amplitude = std::max(amplitude, maker.spectrum->height);  // about the highest crest
    for (const double height : maker.series.value_or(Curve()).y)
      amplitude = std::max(amplitude, std::abs(height));
  }
  return amplitude;
}

/// No land where the bed has no shore. Otherwise, the depth that is four times the wave's amplitude
/// once it has shoaled by Green's law, which leaves room for the coast to double it.
double default_min_depth(double shallowest, double deepest, double amplitude) {
  const double least = std::min(0.02 * deepest, 2.0);
  if (shallowest >= least) return 0;
  const double depth =
      std::clamp(std::pow(4 * amplitude * std::pow(deepest, 0.25), 0.8), least, deepest / 2);
  return std::stod(text(std::setprecision(2), depth));
}

void mark_land(const Case& settings, Site& site, double amplitude) {
  const auto depth = [&](std::size_t n) { return settings.still_level - site.elevation.data()[n]; };
  site.deepest = largest(site, depth);
  const double highest = largest(site, [&](std::size_t n) { return -depth(n); });
  const char* remedy =
      !settings.bed.file
          ? "the elevation is a level, so make it negative or raise physics.still_level."
      : settings.bed.positive_down.value_or(false)
          ? "if the file holds elevations, remove positive = \"down\"; or set physics.still_level."
          : "if the file holds depths, set positive = \"down\"; or set physics.still_level.";
  const std::string key = settings.bed.file ? "bed.file" : "bed.elevation";
  settings.require(std::isfinite(site.deepest), key,
                   "the file has no data under the grid; check the grid's extent.");
  settings.require(site.deepest > 0, key, "every node is land, as the lowest bed is at ",
                   settings.still_level - site.deepest, " and still water at ",
                   settings.still_level, "; ", remedy);
  site.min_depth =
      settings.bed.min_depth.value_or(default_min_depth(-highest, site.deepest, amplitude));
  settings.require(site.min_depth <= site.deepest, "bed.min_depth",
                   "it makes every node land, as the deepest is ", site.deepest, " m; lower it.");

  site.land = HostField<char>("land", site.elevation.extent(0), site.elevation.extent(1));
  double land = 0;
  for (std::size_t n = 0; n < site.land.size(); ++n) {
    site.land.data()[n] = depth(n) > 0 && depth(n) >= site.min_depth ? 0 : 1;
    land += site.land.data()[n];
  }
  const double share = site.grid.ranks().sum(land) / static_cast<double>(site.grid.nodes());
  site.shallowest =
      -largest(site, [&](std::size_t n) { return site.land.data()[n] == 0 ? -depth(n) : NAN; });
  site.report.fact("depth", site.shallowest, " to ", site.deepest, " m");
  site.report.fact("land", 100 * share, "% of the nodes; min_depth = ", site.min_depth, " m",
                   settings.bed.min_depth ? "" : ", chosen from the case");
  if (settings.bed.file && !settings.bed.positive_down && share > 0.5 && highest > site.deepest) {
    site.report.warn("most of the grid is land; ", remedy);
  }
}

/// A file may leave out the surface over land, but not over water.
void cover_land(const Case& settings, const Site& site, const HostField<>& surface) {
  for (std::size_t n = 0; n < surface.size(); ++n) {
    if (site.land.data()[n] != 0) surface.data()[n] = settings.still_level;
  }
  const double gap =
      largest(site, [&](std::size_t n) { return std::isnan(surface.data()[n]) ? 1 : 0; });
  settings.require(
      gap == 0, "initial.surface_file",
      "the file has no data over some of the water; fill those cells with the still level.");
}

void add_solitary_waves(const Case& settings, Site& site) {
  const Grid& grid = site.grid;
  for (std::size_t n = 0; n < settings.initial.solitary.size(); ++n) {
    const SolitarySettings& given = settings.initial.solitary[n];
    const std::string key = item("initial.solitary", n);
    const auto middle = [](const Axis& axis) { return (axis.lower() + axis.upper()) / 2; };
    const Position crest{given.x.value_or(middle(grid.x())),
                         grid.dimensions() == 1 ? 0 : given.y.value_or(middle(grid.y()))};
    const bool inside = grid.x().contains(crest.x) && grid.y().contains(crest.y);
    const double depth = given.depth.value_or(inside ? site.still_depth(settings, crest) : 0);
    settings.require(depth > 0, key, "its crest at ", detail::place(grid, crest.x, crest.y),
                     inside ? " is on land" : " is outside the grid",
                     "; move it, or give its depth.");
    const SolitaryWave wave{given.amplitude, depth,           crest.x,
                            crest.y,         given.direction, settings.gravity};
    site.initial = settings.blame(key, [&] { return wave.added_to(grid, site.initial); });
    site.solitary_waves.push_back(wave);
  }
}

void place_gauges(const Case& settings, Site& site) {
  const Grid& grid = site.grid;
  for (const GaugeSettings& gauge : settings.gauges) {
    const std::string key = item("gauge", site.gauges.size());
    settings.require(gauge.y || grid.dimensions() == 1, key + ".y",
                     "it is missing; a gauge in 2D needs x and y.");
    Position at{gauge.x, grid.dimensions() == 1 ? 0 : *gauge.y};
    if (gauge.in_degrees) {
      settings.require(site.projection.has_value(), key + ".lon",
                       "the bed is not georeferenced; give x and y.");
      at = settings.blame(key + ".lon", [&] { return site.projection->from_degrees({at})[0]; });
    }
    const std::string named =
        text("the gauge ", detail::excerpt(gauge.name), " at ", detail::place(grid, at.x, at.y));
    settings.require(grid.x().contains(at.x) && grid.y().contains(at.y), key, named,
                     " lies outside the grid, which has ", extent_of(grid), "; move it inside.");
    const double depth = site.still_depth(settings, at);
    settings.require(depth > 0 && depth >= site.min_depth, key, named, " is on land",
                     depth > 0 ? text(", as its depth of ", depth, " m is under min_depth") : "",
                     "; move it into deeper water.");
    site.gauges.push_back({gauge.name, at});
  }
}

void report_lambda(const Case& settings, Site& site) {
  if (!settings.dispersive) {
    site.report.fact("lambda", "none: shallow-water equations");
    return;
  }
  const double weight = settings.gravity * site.deepest;
  if (settings.lambda) {
    site.report.fact("lambda", *settings.lambda, " m2/s2");
  } else {
    site.report.fact("lambda", settings.lambda_factor,
                     " g d: ", settings.lambda_factor * settings.gravity * site.shallowest, " to ",
                     settings.lambda_factor * weight, " m2/s2");
  }
  if (settings.lambda.value_or(settings.lambda_factor * weight) < 10 * weight) {
    site.report.warn(settings.where(settings.lambda ? "physics.lambda" : "physics.lambda_factor"),
                     ": lambda is under 10 g d = ", 10 * weight,
                     " in the deepest water, so dispersion will be wrong there; use lambda = "
                     "\"auto\" with a factor of 10 or more.");
  }
}

}  // namespace

std::string extent_of(const Grid& grid) {
  const auto span = [](const char* name, const Axis& axis) {
    return text(std::setprecision(9), name, " from ", axis.lower(), " to ", axis.upper(), " m");
  };
  return span("x", grid.x()) + (grid.dimensions() == 2 ? ", " + span("y", grid.y()) : "");
}

SerreGreenNaghdi equations_of(const Case& settings) {
  SerreGreenNaghdi equations{.gravity = settings.gravity,
                             .lambda = settings.dispersive ? settings.lambda.value_or(0) : 0,
                             .damping = settings.damping};
  if (settings.dispersive && !settings.lambda) equations.lambda_factor = settings.lambda_factor;
  return equations;
}

double Site::still_depth(const Case& settings, const Position& position) const {
  const auto nearest = [](const Axis& axis, double at) {
    return detail::wrap(static_cast<int>(std::lround((at - axis.lower()) / axis.spacing())),
                        axis.nodes());
  };
  const int i = nearest(grid.x(), position.x);
  const int j = nearest(grid.y(), position.y);
  const Box owned = grid.owned();
  const double depth = grid.ranks().sum(
      owned.contains(i, j) ? settings.still_level - elevation(j - owned.y.begin, i - owned.x.begin)
                           : 0);
  return std::isnan(depth) ? 0 : depth;
}

Site prepare_site(const Case& settings, const Ranks& ranks) {
  Site site = read_terrain(settings, ranks);
  const Grid& grid = site.grid;
  const bool flat = grid.dimensions() == 1;
  site.report.fact("grid", grid.x().nodes(), flat ? "" : text(" x ", grid.y().nodes()), " nodes, ",
                   grid.x().spacing(),
                   flat ? "" : text(std::setprecision(4), " x ", grid.y().spacing()), " m apart; ",
                   extent_of(grid));

  const auto tabulated = [&](const char* key, const FieldInput& input) {
    return settings.blame(
        key, [&] { return tabulate<double, Kokkos::DefaultHostExecutionSpace>(grid, input); });
  };
  const InitialSettings& initial = settings.initial;
  const HostField<> surface =
      initial.surface_file
          ? read_surface(settings, site)
          : tabulated("initial.surface", initial.surface.value_or(settings.still_level));
  mark_land(settings, site, wave_amplitude(settings, site, surface));
  cover_land(settings, site, surface);
  settings.require(!flat || initial.v.constant() == 0, "initial.v",
                   "a 1D run has no v; remove it, or give the grid a y.");
  site.initial = {.surface = surface,
                  .u = initial.u.constant() ? initial.u : tabulated("initial.u", initial.u),
                  .v = initial.v.constant() ? initial.v : tabulated("initial.v", initial.v),
                  .time = settings.start};
  add_solitary_waves(settings, site);
  report_lambda(settings, site);
  add_waves(settings, site);
  place_gauges(settings, site);
  return site;
}
