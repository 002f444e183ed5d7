// Where a case's gauges and marks lie on its grid.
#pragma once

#include <undular/study/site/site.hpp>

namespace undular::detail::study {

/// From the case's coordinates, or from degrees. What lies off the map is NaN.
inline std::vector<Position> on_grid(const Settings& settings, const Site& site,
                                     const std::string& key, std::vector<Position> places,
                                     bool in_degrees) {
  const Grid& grid = site.grid;
  if (in_degrees && !grid.is_sphere()) {
    settings.require(site.projection.has_value(), key,
                     "the bed is not georeferenced; give x and y.");
    settings.blame(key, [&] { Projection::globe().map_onto(*site.projection, places); });
  }
  for (Position& at : places) {
    if (grid.dimensions() == 1) at.y = 0;
    if (grid.is_sphere()) at.x = longitude_near(at.x, (grid.x().lower() + grid.x().upper()) / 2);
  }
  return places;
}

inline bool lies_on(const Grid& grid, const Position& at) {
  return grid.x().contains(at.x) && grid.y().contains(at.y);
}

/// A nest leaves out those of its parent's that do not lie in it.
inline void place_gauges(const Settings& settings, Site& site) {
  const Grid& grid = site.grid;
  for (std::size_t n = 0; n < settings.gauges.size(); ++n) {
    const GaugeSettings& gauge = settings.gauges[n];
    const std::string key = item("gauge", n);
    settings.require(gauge.y || grid.dimensions() == 1, key + ".y",
                     "it is missing; a gauge in 2D needs x and y.");
    const Position at = on_grid(settings, site, key + ".lon", {{gauge.x, gauge.y.value_or(0)}},
                                gauge.in_degrees)[0];
    const double depth = lies_on(grid, at) ? site.still_depth(settings, at) : 0;
    const bool can_be_wet =
        (settings.floods() && !settings.bed.min_depth) || (depth > 0 && depth >= site.min_depth);
    if (n < settings.descent.gauges && !(lies_on(grid, at) && can_be_wet)) continue;
    const std::string named =
        text("the gauge ", excerpt(gauge.name), " at ", place(grid, at.x, at.y));
    settings.require(lies_on(grid, at), key, named, " lies outside the grid, which has ",
                     extent_of(grid), "; move it inside.");
    settings.require(can_be_wet, key, named, " is on land",
                     depth > 0 ? text(", as its depth of ", depth, " m is under min_depth") : "",
                     "; move it into deeper water.");
    site.gauges.push_back({gauge.name, at});
  }
}

inline void place_marks(const Settings& settings, Site& site) {
  const MarkTable& table = settings.marks;
  if (table.marks.empty()) return;
  settings.require(table.has_y || site.grid.dimensions() == 1, "output.marks",
                   "it has no column y; a mark in 2D needs x and y.");
  for (const Mark& mark : table.marks) site.marks.push_back({mark.x, mark.y});
  site.marks = on_grid(settings, site, "output.marks", site.marks,
                       table.in_degrees || settings.descent.has_left_sphere);
  const auto inside =
      std::ranges::count_if(site.marks, [&](const Position& at) { return lies_on(site.grid, at); });
  site.report.fact("marks", inside, " of ", table.marks.size(), " lie on the grid");
  settings.require(inside > 0 || !settings.is_own("output.marks"), "output.marks",
                   "none of its places lies on the grid, which has ", extent_of(site.grid),
                   "; check its coordinates, and call them lon and lat if they are degrees.");
}

}  // namespace undular::detail::study
