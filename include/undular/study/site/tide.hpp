// The levels that a site's open sides and sponges hold.
#pragma once

#include <undular/study/site/bodies.hpp>

namespace undular::detail::study {

inline bool has_level_holders(const Settings& settings) {
  return !settings.sponges.empty() || std::ranges::count(settings.sides, SideKind::open) > 0;
}

/// Calls visit(t, level above the datum) over the run, in the middle and the corners of the grid.
template <class Visit>
void sample_tide(const Settings& settings, const Site& site, const Visit& visit) {
  const Axis &x = site.grid.x(), &y = site.grid.y();
  for (int place = 0; place < (settings.tide->is_uniform ? 1 : 5); ++place) {
    const double east = place == 0 ? 0.5 : place % 2, north = place == 0 ? 0.5 : place > 2 ? 1 : 0;
    for (int n = 0; n <= 4096; ++n) {
      const double t = std::lerp(site.begin, settings.end, n / 4096.0);
      visit(t,
            settings.tide->level(t, x.lower() + east * x.length(),
                                 site.grid.dimensions() == 1 ? 0 : y.lower() + north * y.length()));
    }
  }
}

inline void add_tide(const Settings& settings, Site& site) {
  if (!settings.tide) return;
  const std::string key = settings.tide->series ? "tide.series" : "tide.level";
  double lowest = never, highest = -never;
  sample_tide(settings, site, [&](double t, double level) {
    settings.require(std::isfinite(level), key, "it is ", level, " at t = ", t,
                     "; keep it finite.");
    lowest = std::min(lowest, level);
    highest = std::max(highest, level);
  });
  settings.require(highest - lowest < 30, key, "it runs from ", lowest, " to ", highest,
                   " m, which no tide does; give it in metres, or set units.");
  site.report.fact("tide", "from ", lowest, " to ", highest,
                   " m; run-up counts from still water at ", settings.still_level, " m");
  site.highest_tide = highest;
  // The model's constants must suit high water, where that is much deeper.
  if (highest - settings.still_level > site.deepest / 2)
    site.deepest += highest - settings.still_level;
  site.tide.level = [level = settings.tide->level, still = settings.still_level](
                        double t, double x, double y) { return level(t, x, y) - still; };
  site.tide.is_uniform = settings.tide->is_uniform;
  site.tide.memory = *settings["tide"].number("memory");
  if (!has_level_holders(settings) && !settings.is_nest() && highest > lowest)
    site.report.warn(settings.where(key),
                     ": the grid has no open side and no sponge, so the tide cannot come in; open "
                     "a side under [boundary].");
}

/// A polder or a lake keeps its own level. A tide takes over only where it has drowned the ground
/// in between by more than the hollow's depth, as it soon does on uneven flats.
inline void keep_inland_levels(const Settings& settings, Site& site) {
  if (!has_level_holders(settings)) return;
  const HostField<> inland = on_host_nodes(site.grid, *site.initial.surface);
  const HostField<> threshold = settings.tide ? spill_levels(site.grid, site.elevation, site.sea)
                                              : on_host_nodes(site.grid, Tide::never);
  const bool has_sea = is_anywhere(site, site.sea);
  for (std::size_t n = 0; n < inland.size(); ++n) {
    const double bed = site.elevation.data()[n], level = inland.data()[n],
                 sill = threshold.data()[n];
    const bool is_wet = level > bed;
    const double lift = site.lift.size() == 0 ? 0 : site.lift.data()[n];
    const bool is_as_outside = settings.tide ? (has_sea ? sill <= bed : !is_wet)
                               : is_wet      ? std::abs(level - lift - settings.still_level) < 1e-6
                                             : bed - lift >= settings.still_level;
    const bool is_open = site.land.data()[n] != 0 || site.sea.data()[n] != 0 || is_as_outside;
    threshold.data()[n] =
        is_open ? Tide::dry
                : std::min(2 * sill - std::max(bed, level) - settings.still_level, Tide::never);
    inland.data()[n] = is_wet ? level - settings.still_level : Tide::dry;
  }
  if (largest(site, [&](std::size_t n) { return threshold.data()[n]; }) == Tide::dry) return;
  site.tide.threshold = threshold;
  site.tide.inland = inland;
}

/// A sea that starts away from the level outside runs out or in at once.
inline void warn_of_draining(const Settings& settings, Site& site) {
  if (settings.is_nest() || !(settings.initial.surface || settings.initial.surface_file)) return;
  const HostField<> surface = on_host_nodes(site.grid, *site.initial.surface);
  const auto above_outside = [&, owned = site.grid.owned()](std::size_t n) {
    const double x = site.grid.x().coordinate(owned.x.begin + static_cast<int>(n % owned.x.size())),
                 y = site.grid.y().coordinate(owned.y.begin + static_cast<int>(n / owned.x.size()));
    return surface.data()[n] - (site.lift.size() == 0 ? 0 : site.lift.data()[n]) -
           (settings.tide ? settings.tide->level(site.begin, x, y) : settings.still_level);
  };
  for (const Side side : all_sides) {
    const bool is_open = settings.side(side) == SideKind::open;
    if ((!is_open && std::ranges::count(settings.sponges, side, &SpongeLayer::side) == 0) ||
        std::ranges::count(settings.incoming, side, &IncomingSettings::side) > 0)
      continue;
    std::array<double, 3> most{-never, -never,
                               0};  // above and below the level outside, and the depth
    for_each_on(site.grid, side, [&](std::size_t n) {
      if (site.sea.data()[n] == 0) return;
      const double above = above_outside(n);
      most = {std::max(most[0], above), std::max(most[1], -above),
              std::max(most[2], surface.data()[n] - site.elevation.data()[n])};
    });
    site.grid.ranks().max(most);
    const double offset = most[1] < 0 ? -most[1] : most[0] < 0 ? most[0] : 0;
    if (!std::isfinite(offset) || std::abs(offset) < std::min(0.02 * most[2], 0.1)) continue;
    // The tail of a wave is no level of the sea.
    std::array<double, 2> nodes{};  // of the sea, and those near that level
    for (std::size_t n = 0; n < surface.size(); ++n) {
      if (site.sea.data()[n] == 0) continue;
      nodes[0] += 1;
      nodes[1] += std::abs(above_outside(n) - offset) < std::abs(offset) / 2 ? 1 : 0;
    }
    site.grid.ranks().sum(nodes);
    if (nodes[1] < nodes[0] / 3) continue;
    site.report.warn(
        settings.where(settings.initial.surface ? "initial.surface" : "initial.surface_file"),
        ": along the ", name_of(side), " side it starts ", std::abs(offset),
        offset > 0 ? " m above" : " m below", " the level that the ",
        is_open ? "open side" : "sponge", " holds, so the water will run ",
        offset > 0 ? "out" : "in", "; if that is the sea's level, ",
        settings.tide
            ? "remove it, as the sea starts at the tide's."
            : text("set physics.still_level = ", settings.still_level + offset, " instead."));
    return;
  }
}

/// The map of wave heights takes all that the surface does.
inline void report_tide_in_heights(const Settings& settings, Site& site) {
  if (!settings.tide || site.waves.height == 0) return;
  double lowest = never, highest = -never;
  sample_tide(settings, site, [&](double t, double level) {
    if (t < settings.statistics_from) return;
    lowest = std::min(lowest, level);
    highest = std::max(highest, level);
  });
  if (highest - lowest > 0.25 * site.waves.height) {
    site.report.fact("tide", "it moves by ", highest - lowest,
                     " m while statistics are taken, which adds to the map wave_height; the "
                     "gauges' Hm0 is without it");
  }
}

}  // namespace undular::detail::study
