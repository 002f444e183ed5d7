#include "site.hpp"

#include "mistakes.hpp"
#include "nests.hpp"

namespace {

using namespace undular;
using tools::text;

void place_gauges(const Case& settings, Site& site) {
  const Grid& grid = site.grid;
  for (const GaugeSettings& gauge : settings.gauges) {
    const std::string key = item("gauge", site.gauges.size());
    settings.require(gauge.y || grid.dimensions() == 1, key + ".y",
                     "it is missing; a gauge in 2D needs x and y.");
    Position at{gauge.x, grid.dimensions() == 1 ? 0 : *gauge.y};
    if (grid.is_sphere()) {
      at.x = tools::longitude_near(at.x, (grid.x().lower() + grid.x().upper()) / 2);
    } else if (gauge.in_degrees) {
      settings.require(site.projection.has_value(), key + ".lon",
                       "the bed is not georeferenced; give x and y.");
      at = settings.blame(key + ".lon", [&] { return site.projection->from_degrees({at})[0]; });
    }
    const std::string named =
        text("the gauge ", tools::excerpt(gauge.name), " at ", tools::place(grid, at.x, at.y));
    settings.require(grid.x().contains(at.x) && grid.y().contains(at.y), key, named,
                     " lies outside the grid, which has ", extent_of(grid), "; move it inside.");
    const double depth = site.still_depth(settings, at);
    settings.require(
        (settings.coastal && !settings.bed.min_depth) || (depth > 0 && depth >= site.min_depth),
        key, named, " is on land",
        depth > 0 ? text(", as its depth of ", depth, " m is under min_depth") : "",
        "; move it into deeper water.");
    site.gauges.push_back({gauge.name, at});
  }
}

/// The coastal model's constants come from the deepest water, still or initial.
void measure_coast(const Case& settings, Site& site) {
  const auto surface =
      tabulate<double, Kokkos::DefaultHostExecutionSpace>(site.grid, *site.initial.surface);
  site.deepest =
      std::max(site.deepest, largest(site, [&](std::size_t n) {
                 return site.land.data()[n] == 0 ? surface.data()[n] - site.elevation.data()[n] : 0;
               }));
  site.report.fact("equations", "coastal, ",
                   !settings.dispersive ? "without dispersion"
                   : settings.breaking  ? "with dispersion and breaking"
                                        : "with dispersion, without breaking");
}

void read_friction(const Case& settings, Site& site) {
  site.manning = settings.manning;
  if (!settings.manning_file && settings.manning.constant()) return;
  const std::string key = settings.manning_file ? "physics.manning_file" : "physics.manning";
  const HostField<> n = settings.manning_file
                            ? read_values(settings, site, *settings.manning_file,
                                          settings.bed.extends ? Beyond::edge : Beyond::error)
                            : settings.blame(key, [&] {
                                return tabulate<double, Kokkos::DefaultHostExecutionSpace>(
                                    site.grid, settings.manning);
                              });
  const auto in_use = [&](std::size_t at) { return site.land.data()[at] == 0; };
  settings.require(
      share_of_nodes(site,
                     [&](std::size_t at) { return in_use(at) && std::isnan(n.data()[at]); }) == 0,
      key, "the file has no data under some of the grid; fill those cells.");
  const double least =
      -largest(site, [&](std::size_t at) { return in_use(at) ? -n.data()[at] : NAN; });
  const double most =
      largest(site, [&](std::size_t at) { return in_use(at) ? n.data()[at] : NAN; });
  settings.require(
      least >= 0 && most <= 1, key, "its values run from ", least, " to ", most,
      "; give Manning's n, from 0 to 1, and not a land-cover class or Strickler's 1/n.");
  for (std::size_t at = 0; at < n.size(); ++at) n.data()[at] = in_use(at) ? n.data()[at] : 0;
  site.manning = n;
  site.report.fact("friction", "Manning's n from ", least, " to ", most);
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
  const auto span = [&](const char* name, const Axis& axis) {
    return text(std::setprecision(9), name, " from ", axis.lower(), " to ", axis.upper(),
                grid.is_sphere() ? " degrees" : " m");
  };
  return span("x", grid.x()) + (grid.dimensions() == 2 ? ", " + span("y", grid.y()) : "");
}

double Site::still_depth(const Case& settings, const Position& position) const {
  const int i = grid.x().nearest(position.x);
  const int j = grid.y().nearest(position.y);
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
                   flat ? "" : text(std::setprecision(4), " x ", grid.y().spacing()), ' ',
                   settings.unit(), " apart; ", extent_of(grid));
  site.report.warnings.insert(site.report.warnings.begin(), settings.warnings.begin(),
                              settings.warnings.end());
  settings.require(!settings.latitude || (!flat && !grid.is_sphere()), "physics.latitude",
                   flat ? "the Coriolis force needs a 2D grid" : "a sphere has its own latitudes",
                   "; remove it.");

  const HostField<> surface = initial_surface(settings, site);
  mark_land(settings, site, surface);
  set_initial_values(settings, site, surface);
  (settings.coastal ? measure_coast : report_lambda)(settings, site);
  read_friction(settings, site);
  add_waves(settings, site);
  open_sides(settings, site);
  plan_nests(settings, site);
  place_gauges(settings, site);
  warn_of_gauges_in_degrees(settings, site);
  warn_of_idle_keys(settings, site);
  return site;
}
