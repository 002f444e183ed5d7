// Reports what the grid will do to a case's waves on their way across it.
#pragma once

#include <undular/study/site/site.hpp>
#include <undular/waves/crossing.hpp>

namespace undular::detail::study {

/// A wave that sets off from a position on an axis, up it (1), down it (-1) or both ways.
struct Departure {
  int axis;
  double position;
  std::vector<int> ways;
  double period, amplitude;
  double sine = 0;  ///< of its angle from the axis
  bool is_periodic = true;
};

/// At each node of an axis, the mean still depth of the water across it; 0 if there is none.
inline std::vector<double> depths_along(const Settings& settings, const Site& site, int axis) {
  const Box owned = site.grid.owned();
  const int nodes = site.grid.axis(axis).nodes();
  std::vector<double> sums(2 * static_cast<std::size_t>(nodes));
  for (int j = 0; j < owned.y.size(); ++j) {
    for (int i = 0; i < owned.x.size(); ++i) {
      const double depth = settings.still_level - site.elevation(j, i);
      if (site.land(j, i) != 0 || !(depth > 0)) continue;
      const int n = axis == 0 ? owned.x.begin + i : owned.y.begin + j;
      sums[n] += depth;
      sums[nodes + n] += 1;
    }
  }
  site.grid.ranks().sum(std::span(sums));
  for (int n = 0; n < nodes; ++n) sums[n] /= std::max(sums[nodes + n], 1.0);
  sums.resize(nodes);
  return sums;
}

inline bool is_in_a_sponge(const Site& site, const Axis& axis, int index, double position) {
  return std::ranges::any_of(site.sponges, [&](const SpongeLayer& sponge) {
    const double side = is_lower(sponge.side) ? axis.lower() : axis.upper();
    return axis_of(sponge.side) == index && std::abs(position - side) < sponge.width;
  });
}

/// Reports the height that a wave will lose to the grid, and warns of that and of a lost harmonic.
inline void report_crossing(const Settings& settings, Site& site, const std::string& key,
                            const Departure& wave) {
  if (!settings.floods() && settings.damping == 0) return;
  const Grid& grid = site.grid;
  const Axis& axis = grid.axis(wave.axis);
  const auto metres = [&](int index) {
    return grid.spacing(index) * (index == 0 ? grid.narrowing(grid.y().nodes() / 2) : 1);
  };
  const std::vector<double> depths = depths_along(settings, site, wave.axis);
  Crossing worst;
  for (const int way : wave.ways) {
    Passage passage{wave.period,
                    wave.amplitude,
                    {},
                    {metres(wave.axis), metres(1 - wave.axis)},
                    wave.sine,
                    settings.gravity,
                    settings.dispersive,
                    settings.floods() ? std::nullopt : std::optional(settings.damping)};
    for (int n = axis.nearest(wave.position); 0 <= n && n < axis.nodes(); n += way) {
      if (is_in_a_sponge(site, axis, wave.axis, axis.coordinate(n))) break;
      passage.depths.push_back(depths[n]);
    }
    const Crossing crossing = cross(passage, sbp(settings.order));
    const double nodes = std::min(worst.harmonic_nodes, crossing.harmonic_nodes);
    if (crossing.lost >= worst.lost) worst = crossing;
    worst.harmonic_nodes = nodes;
  }
  const double percent = std::round(1000 * worst.lost) / 10;
  site.report.fact(key, "numerical damping will take about ", percent, "% of the wave's height in ",
                   std::llround(std::ceil(worst.distance)), " m");
  if (worst.lost > 0.05) {
    site.report.warn(
        settings.where(key), ": the wave will lose about ", percent,
        "% of its height to numerical damping on its way across; refine the grid, since "
        "half the spacing loses a thirtieth as much.");
  }
  if (wave.is_periodic && settings.floods() && worst.harmonic_nodes < 8) {
    site.report.warn(settings.where(key), ": the wave is steep, and its second harmonic has only ",
                     std::floor(10 * worst.harmonic_nodes) / 10,
                     " nodes per wavelength, where it needs 8; refine the grid, or its crests will "
                     "be too low.");
  }
}

}  // namespace undular::detail::study
