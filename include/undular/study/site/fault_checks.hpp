// Warnings for faults that are allowed, but can hardly be meant.
#pragma once

#include <undular/study/site/site.hpp>

namespace undular::detail::study {

/// `faults` are in the grid's coordinates.
inline void check_faults(const Settings& settings, Site& site, const FaultSettings& given,
                         const std::vector<Fault>& faults) {
  if (!given.format.empty())
    site.report.fact(given.section, given.format, " of ", faults.size(),
                     faults.size() == 1 ? " subfault" : " subfaults");
  if (settings.is_nest() || !settings.is_own(given.section)) return;
  const Grid& grid = site.grid;
  double nearest = never;  // in the fault's own sizes
  for (const Fault& fault : faults) {
    const double x = grid.is_sphere()
                         ? longitude_near(fault.x, grid.x().lower() + grid.x().length() / 2)
                         : fault.x;
    const Position metres = metres_a_unit(grid, fault.y);
    const double east = (x - std::clamp(x, grid.x().lower(), grid.x().upper())) * metres.x;
    const double north =
        (fault.y -
         (grid.dimensions() == 1 ? 0 : std::clamp(fault.y, grid.y().lower(), grid.y().upper()))) *
        metres.y;
    nearest = std::min(nearest, std::hypot(east, north) /
                                    (fault.length / 2 + fault.width + std::abs(fault.depth)));
  }
  const Fault& first = given.faults[0];
  if (nearest > 1) {
    site.report.warn(settings.where(given.section), ": it lies at ", first.x, ", ", first.y,
                     ", outside the grid, and hardly moves it; the grid has ", extent_of(grid),
                     ". Check the signs and the order of the coordinates.");
  }
  if (given.format.empty() && first.width >= 1000 && first.depth > 1 &&
      first.depth < std::min(100.0, first.width / 100)) {
    site.report.warn(settings.where(given.section + ".depth"), ": it is ", first.depth,
                     " m, for a fault ", first.width / 1000,
                     " km wide; if those are kilometres, give ", 1000 * first.depth,
                     ", or 0 for one that breaks the surface.");
  }
}

}  // namespace undular::detail::study
