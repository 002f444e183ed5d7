// Which of a site's nodes are land.
#pragma once

#include <undular/study/site/site.hpp>

namespace undular::detail::study {

/// The largest wave that the case starts with or makes.
inline double wave_amplitude(const Settings& settings, const Site& site,
                             const HostField<>& surface) {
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
    if (maker.measured) amplitude = std::max(amplitude, maker.measured->height());
    for (const double height : maker.series.value_or(SeriesSettings()).series.curve.y)
      amplitude = std::max(amplitude, std::abs(height));
  }
  return amplitude;
}

/// No land where the bed has no shore. Otherwise, the depth that is four times the wave's amplitude
/// once it has shoaled by Green's law, which leaves room for the coast to double it.
inline double default_min_depth(double shallowest, double deepest, double amplitude) {
  const double least = std::min(0.02 * deepest, 2.0);
  if (shallowest >= least) return 0;
  const double depth =
      std::clamp(std::pow(4 * amplitude * std::pow(deepest, 0.25), 0.8), least, deepest / 2);
  return std::stod(text(std::setprecision(2), depth));
}

inline const char* remedy_for_land(const Settings& settings) {
  if (settings.bed.files.empty())
    return "the elevation is a level, so make it negative or raise physics.still_level.";
  return settings.bed.files.back().positive_down.value_or(false)
             ? "if the file holds elevations, remove positive = \"down\"; or set "
               "physics.still_level."
             : "if the file holds depths, set positive = \"down\"; or set physics.still_level.";
}

/// Decides which nodes are land, and reports the depths. `surface` is the initial one.
inline void mark_land(const Settings& settings, Site& site, const HostField<>& surface) {
  const auto depth = [&](std::size_t n) { return settings.still_level - site.elevation.data()[n]; };
  site.deepest = largest(site, depth);
  const double highest = largest(site, [&](std::size_t n) { return -depth(n); });
  const std::string key = !settings.bed.files.empty() ? "bed.file" : "bed.elevation";
  settings.require(std::isfinite(site.deepest), key,
                   "the file has no data under the grid; check the grid's extent.");
  const bool is_filled = settings.floods() && largest(site, [&](std::size_t n) {
                                                return surface.data()[n] - site.elevation.data()[n];
                                              }) > 0;
  settings.require(site.deepest > 0 || is_filled || settings.is_nest() ||
                       !settings.inflows.empty() || settings.tide,
                   key, "every node is land, as the lowest bed is at ",
                   settings.still_level - site.deepest, " and still water at ",
                   settings.still_level, "; ", remedy_for_land(settings));
  site.min_depth = settings.bed.min_depth.value_or(
      settings.floods()
          ? 0
          : default_min_depth(-highest, site.deepest, wave_amplitude(settings, site, surface)));
  const bool floods = settings.floods() && !settings.bed.min_depth;
  settings.require(floods || site.min_depth <= site.deepest, "bed.min_depth",
                   "it makes every node land, as the deepest is ", site.deepest, " m; lower it.");

  site.land = HostField<char>("land", site.elevation.extent(0), site.elevation.extent(1));
  for (std::size_t n = 0; n < site.land.size(); ++n) {
    const bool is_water =
        floods ? !std::isnan(depth(n)) : depth(n) > 0 && depth(n) >= site.min_depth;
    site.land.data()[n] = is_water ? 0 : 1;
  }
  const double land = share_of_nodes(site, [&](std::size_t n) { return site.land.data()[n] != 0; });
  const double dry = share_of_nodes(site, [&](std::size_t n) { return !(depth(n) > 0); });
  site.shallowest =
      -largest(site, [&](std::size_t n) { return site.land.data()[n] == 0 ? -depth(n) : NAN; });
  site.report.fact("depth", std::max(site.shallowest, 0.0), " to ", std::max(site.deepest, 0.0),
                   " m");
  if (floods) {
    site.report.fact(
        "land", 100 * (dry - land), "% of the nodes are above still water, and can flood",
        land > 0 ? text(std::setprecision(4), "; ", 100 * land, "% have no data, and cannot") : "");
  } else {
    site.report.fact("land", 100 * land, "% of the nodes; min_depth = ", site.min_depth, " m",
                     settings.bed.min_depth ? "" : ", chosen from the case");
  }
  if (!settings.bed.files.empty() && !settings.bed.files.back().positive_down &&
      !settings.is_nest() && (dry > 0.5 || (land > 0.5 && highest > site.deepest)) &&
      site.deepest > 0) {
    site.report.warn("most of the grid is land; ", remedy_for_land(settings),
                     " If that is right, set positive = \"up\".");
  }
  if (!settings.floods() && !settings.bed.files.empty() && land - dry > 0.1 * (1 - dry)) {
    site.report.warn("these equations cannot flood, so water under min_depth = ", site.min_depth,
                     " m is land, which takes it from ", 100 * dry, "% to ", 100 * land,
                     "% of the grid; to keep the real shore, set physics.equations = \"coastal\".");
  }
}

}  // namespace undular::detail::study
