// Makes a site of a case, step by step.
#pragma once

#include <undular/output/checkpoint_body.hpp>
#include <undular/study/site/friction.hpp>
#include <undular/study/site/land.hpp>
#include <undular/study/site/lines.hpp>
#include <undular/study/site/nests.hpp>
#include <undular/study/site/parent_sides.hpp>
#include <undular/study/site/places.hpp>
#include <undular/study/site/start.hpp>
#include <undular/study/site/structures.hpp>
#include <undular/study/site/tide.hpp>

namespace undular::detail::study {

/// Release 1.1.0 worked a fault's uplift out in another way, so its run goes on over its own bed.
inline void keep_released_uplift(const Settings& settings, Site& site) {
  if (!site.context.resumes || settings.faults.empty() || !fs::exists(settings.checkpoint()))
    return;
  const double most = largest(site, [&](std::size_t n) { return std::abs(site.lift.data()[n]); });
  site.grid.ranks().together([&] {
    const CheckpointHeader header = CheckpointHeader::of(settings.checkpoint());
    site.has_released_uplift = !header.entries.contains("note uplift");
    if (!site.has_released_uplift) return;
    std::ifstream in = open_input(settings.checkpoint(), UINTMAX_MAX);
    const Box owned = site.grid.owned();
    CheckpointBody(site.grid, header.bytes)
        .read(in, 1, [&](int /*field*/, int i, int j, double depth) {
          double& elevation = site.elevation(j - owned.y.begin, i - owned.x.begin);
          if (std::abs(settings.still_level - depth - elevation) <= 2 * most)
            elevation = settings.still_level - depth;
        });
  });
}

/// Nothing if the case is no nest, or is checked before its parent has run.
inline std::optional<Parent> find_parent(const Settings& settings, Site& site) {
  if (parent_sides(settings, site.grid).empty()) return std::nullopt;
  const bool is_there = site.grid.ranks().min(fs::exists(settings.record()) ? 1 : 0) > 0;
  if (!site.context.is_check || (is_there && !site.context.is_run_with_parent))
    return std::optional<Parent>(std::in_place, settings, site);
  if (!site.context.is_run_with_parent)
    site.report.fact("parent", "it has not run yet, so ", settings.record().string(),
                     " is not checked");
  return std::nullopt;
}

/// The coastal model's constants come from the deepest water, still or initial.
inline void measure_coast(const Settings& settings, Site& site) {
  const auto surface =
      tabulate<double, Kokkos::DefaultHostExecutionSpace>(site.grid, *site.initial.surface);
  site.deepest =
      std::max(site.deepest, largest(site, [&](std::size_t n) {
                 return site.land.data()[n] == 0 ? surface.data()[n] - site.elevation.data()[n] : 0;
               }));
  site.report.fact("equations", "coastal, ",
                   !settings.dispersive                   ? "without dispersion"
                   : settings["physics"].flag("breaking") ? "with dispersion and breaking"
                                                          : "with dispersion, without breaking");
}

inline void report_lambda(const Settings& settings, Site& site) {
  if (!settings.dispersive) {
    site.report.fact("lambda", "none: shallow-water equations");
    return;
  }
  const std::optional<double> lambda = settings["physics"].number("lambda");
  const double factor = *settings["physics"].number("lambda_factor");
  const double weight = settings.gravity * site.deepest;
  if (lambda) {
    site.report.fact("lambda", *lambda, " m2/s2");
  } else {
    site.report.fact("lambda", factor, " g d: ", factor * settings.gravity * site.shallowest,
                     " to ", factor * weight, " m2/s2");
  }
  if (lambda.value_or(factor * weight) < 10 * weight) {
    site.report.warn(settings.where(lambda ? "physics.lambda" : "physics.lambda_factor"),
                     ": lambda is under 10 g d = ", 10 * weight,
                     " in the deepest water, so dispersion will be wrong there; use lambda = "
                     "\"auto\" with a factor of 10 or more.");
  }
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY Site prepare_site(const Settings& settings, const Context& context) {
  Site site = read_terrain(settings, context);
  const Grid& grid = site.grid;
  const bool flat = grid.dimensions() == 1;
  site.report.fact("grid", grid.x().nodes(), flat ? "" : text(" x ", grid.y().nodes()), " nodes, ",
                   grid.x().spacing(),
                   flat ? "" : text(std::setprecision(4), " x ", grid.y().spacing()), ' ',
                   settings.unit(), " apart; ", extent_of(grid));
  site.report.warnings.insert(site.report.warnings.begin(), settings.warnings.begin(),
                              settings.warnings.end());
  settings.require(!settings.has("physics.latitude") || (!flat && !grid.is_sphere()),
                   "physics.latitude",
                   flat ? "the Coriolis force needs a 2D grid" : "a sphere has its own latitudes",
                   "; remove it.");

  build_structures(settings, site);
  const std::vector<NodeIndex> lost = lost_walls(settings, site);
  std::optional<Parent> parent = find_parent(settings, site);
  const HostField<> surface = initial_surface(settings, site);
  add_own_events(settings, site);
  if (parent) parent->add_events();
  apply_events(settings, site, surface);
  keep_released_uplift(settings, site);
  mark_land(settings, site, surface);
  set_initial_values(settings, site, surface);
  if (parent) parent->add_water();
  (settings.floods() ? measure_coast : report_lambda)(settings, site);
  read_friction(settings, site);
  if (settings.floods()) {
    sort_bodies(settings, site);
    add_tide(settings, site);
    keep_inland_levels(settings, site);
    warn_of_draining(settings, site);
    warn_of_narrow_weirs(settings, site);
  }
  add_inflows(settings, site);
  add_parent_sides(settings, site, parent);
  add_waves(settings, site);
  report_tide_in_heights(settings, site);
  add_bands(settings, site);
  open_sides(settings, site);
  plan_nests(settings, site);
  warn_of_lost_walls(settings, site, lost);
  place_gauges(settings, site);
  place_marks(settings, site);
  add_sections_and_runups(settings, site);
  warn_of_gauges_in_degrees(settings, site);
  warn_of_idle_keys(settings, site);
  if (site.lakes.size() == 0) site.sea = {};
  return site;
}

}  // namespace undular::detail::study
