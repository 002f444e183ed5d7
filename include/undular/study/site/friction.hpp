// The roughness of a site's bed.
#pragma once

#include <undular/study/site/start.hpp>

namespace undular::detail::study {

/// As `physics.manning` gives it.
inline HostField<> typed_roughness(const Settings& settings, const Site& site) {
  if (settings.manning) return tabulated(settings, site, "physics.manning", *settings.manning);
  const Section table = settings["physics.manning"];
  const double sea = *table.number("sea"), land = *table.number("land");
  HostField<> n = on_host_nodes(site.grid, *site.initial.surface);
  for (std::size_t at = 0; at < n.size(); ++at)
    n.data()[at] = n.data()[at] > site.elevation.data()[at] ? sea : land;
  return n;
}

inline HostField<> mapped_roughness(const Settings& settings, Site& site) {
  const bool has_background = settings.has("physics.manning");
  const Survey survey = open_on_site(settings, site, *settings.manning_file);
  HostField<> n = settings.blame("physics.manning_file", [&] {
    try {
      return survey.on(site.grid, 0.5,
                       has_background         ? Beyond::no_data
                       : settings.bed.extends ? Beyond::edge
                                              : Beyond::error);
    } catch (const CoverError& error) {
      throw InputError(text(error.what(), " Or give physics.manning too, for the rest."));
    }
  });
  pass_on_warnings(settings, *settings.manning_file, survey, site.report);
  if (!has_background) return n;
  if (share_of_nodes(site, [&](std::size_t at) { return !std::isnan(n.data()[at]); }) == 0 &&
      settings.is_own("physics.manning_file"))
    site.report.warn(settings.where("physics.manning_file"),
                     ": it covers no node of the grid; check its coordinates.");
  const HostField<> rest = typed_roughness(settings, site);
  for (std::size_t at = 0; at < n.size(); ++at)
    n.data()[at] = std::isnan(n.data()[at]) ? rest.data()[at] : n.data()[at];
  return n;
}

/// Once the first state is complete.
inline void read_friction(const Settings& settings, Site& site) {
  const std::string key = settings.manning_file ? "physics.manning_file" : "physics.manning";
  const char* remedy =
      "; give Manning's n, from 0 to 1, and not a land-cover class or Strickler's 1/n.";
  const std::optional<double> uniform =
      settings.manning ? settings.manning->constant() : std::nullopt;
  settings.require(uniform.value_or(0) <= 1, "physics.manning", "it is ", uniform.value_or(0),
                   remedy);
  site.manning = uniform.value_or(0);
  if (!settings.manning_file && uniform) return;
  HostField<> n =
      settings.manning_file ? mapped_roughness(settings, site) : typed_roughness(settings, site);
  const auto in_use = [&](std::size_t at) { return site.land.data()[at] == 0; };
  settings.require(
      share_of_nodes(site,
                     [&](std::size_t at) { return in_use(at) && std::isnan(n.data()[at]); }) == 0,
      key,
      "the file has no data under some of the grid; give physics.manning too, or fill those "
      "cells.");
  const double least =
      -largest(site, [&](std::size_t at) { return in_use(at) ? -n.data()[at] : NAN; });
  const double most =
      largest(site, [&](std::size_t at) { return in_use(at) ? n.data()[at] : NAN; });
  settings.require(least >= 0 && most <= 1, key, "its values run from ", least, " to ", most,
                   remedy);
  for (std::size_t at = 0; at < n.size(); ++at) n.data()[at] = in_use(at) ? n.data()[at] : 0;
  site.manning = n;
  site.report.fact("friction", "Manning's n from ", least, " to ", most);
}

}  // namespace undular::detail::study
