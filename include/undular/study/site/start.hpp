// The water at the start of a run: its level and its velocity.
#pragma once

#include <undular/study/site/bodies.hpp>
#include <undular/study/site/terrain.hpp>

namespace undular::detail::study {

inline HostField<> tabulated(const Settings& settings, const Site& site, const std::string& key,
                             const FieldInput& input) {
  return settings.blame(
      key, [&] { return tabulate<double, Kokkos::DefaultHostExecutionSpace>(site.grid, input); });
}

/// Zero outside the file, and where it has no data.
inline HostField<> read_patch(const Settings& settings, Site& site, const FileSettings& file) {
  HostField<> values = read_values(settings, site, file, Beyond::zero);
  for (double& value : values_of(values)) value = std::isnan(value) ? 0 : value;
  if (largest(site, [&](std::size_t n) { return std::abs(values.data()[n]); }) == 0)
    site.report.warn(settings.where(file.key),
                     ": it is zero all over the grid; check that the two overlap.");
  return values;
}

inline void add_displacement(const Settings& settings, Site& site, const HostField<>& surface) {
  const InitialSettings& initial = settings.initial;
  const HostField<> displacement =
      initial.displacement_file
          ? read_patch(settings, site, *initial.displacement_file)
          : tabulated(settings, site, "initial.displacement", *initial.displacement);
  for (std::size_t n = 0; n < surface.size(); ++n) {
    if (surface.data()[n] > site.elevation.data()[n]) surface.data()[n] += displacement.data()[n];
  }
}

/// Still water lies outside the file, and NaN is where it has no data.
inline HostField<> read_surface(const Settings& settings, Site& site) {
  const FileSettings& file = *settings.initial.surface_file;
  HostField<> surface = read_values(settings, site, file, Beyond::no_data);
  const HostField<> inside = read_values(settings, site, file, Beyond::zero);
  settings.require(
      largest(site, [&](std::size_t n) { return std::isnan(surface.data()[n]) ? 0 : 1; }) > 0,
      file.key, "it has no values anywhere on the grid; check its coordinates and its map.");
  for (std::size_t n = 0; n < surface.size(); ++n) {
    if (std::isnan(surface.data()[n]) && !std::isnan(inside.data()[n]))
      surface.data()[n] = settings.still_level;
  }
  return surface;
}

inline void add_solitary_waves(const Settings& settings, Site& site) {
  const Grid& grid = site.grid;
  for (std::size_t n = 0; n < settings.initial.solitary.size(); ++n) {
    const SolitarySettings& given = settings.initial.solitary[n];
    const std::string key = item("initial.solitary", n);
    const auto middle = [](const Axis& axis) { return (axis.lower() + axis.upper()) / 2; };
    const Position crest{given.x.value_or(middle(grid.x())),
                         grid.dimensions() == 1 ? 0 : given.y.value_or(middle(grid.y()))};
    const bool inside = grid.x().contains(crest.x) && grid.y().contains(crest.y);
    const double depth = given.depth.value_or(inside ? site.still_depth(settings, crest) : 0);
    settings.require(depth > 0, key, "its crest at ", place(grid, crest.x, crest.y),
                     inside ? " is on land" : " is outside the grid",
                     "; move it, or give its depth.");
    const SolitaryWave wave{given.amplitude, depth,           crest.x,
                            crest.y,         given.direction, settings.gravity};
    site.initial = settings.blame(key, [&] { return wave.added_to(grid, site.initial); });
    site.solitary_waves.push_back(wave);
  }
}

/// A nest has the tide from its parent's water.
inline FieldInput sea_level(const Settings& settings) {
  if (!settings.tide || settings.is_nest()) return settings.still_level;
  return [&settings](double x, double y) { return settings.tide->level(settings.start, x, y); };
}

/// The level of the water at the start.
inline HostField<> initial_surface(const Settings& settings, Site& site) {
  const InitialSettings& initial = settings.initial;
  HostField<> surface =
      initial.surface_file
          ? read_surface(settings, site)
          : tabulated(settings, site, initial.surface ? "initial.surface" : "tide.level",
                      initial.surface.value_or(sea_level(settings)));
  const auto departure = [&](std::size_t n) {
    return site.elevation.data()[n] < settings.still_level
               ? surface.data()[n] - settings.still_level
               : NAN;
  };
  const double lowest = -largest(site, [&](std::size_t n) { return -departure(n); });
  const double highest = largest(site, departure);
  if (settings.still_level != 0 && (initial.surface || initial.surface_file) &&
      lowest * highest > 0 && std::abs(lowest + highest) > 4 * (highest - lowest)) {
    site.report.warn(
        settings.where(initial.surface_file ? "initial.surface_file" : "initial.surface"),
        ": it is a level, and lies nowhere near the still_level of ", settings.still_level,
        " m; if it is a change of level, give it as initial.displacement",
        initial.surface_file ? "_file." : ".");
  }
  fill_bodies(settings, site, surface);
  if (initial.displacement || initial.displacement_file) add_displacement(settings, site, surface);
  return surface;
}

/// Completes the site's initial values, once its land is known.
inline void set_initial_values(const Settings& settings, Site& site, const HostField<>& surface) {
  // A file may leave out the surface over land, but not over water.
  for (std::size_t n = 0; n < surface.size(); ++n) {
    const bool is_dry = site.elevation.data()[n] >= settings.still_level;
    if (site.land.data()[n] != 0 || (is_dry && std::isnan(surface.data()[n])))
      surface.data()[n] = settings.still_level;
  }
  settings.require(
      share_of_nodes(site, [&](std::size_t n) { return std::isnan(surface.data()[n]); }) == 0,
      "initial.surface_file",
      "the file has no data over some of the water; fill those cells with the still level.");
  const InitialSettings& initial = settings.initial;
  settings.require(site.grid.dimensions() == 2 || (initial.v.constant() == 0 && !initial.v_file),
                   initial.v_file ? "initial.v_file" : "initial.v",
                   "a 1D run has no v; remove it, or give the grid a y.");
  const auto velocity = [&](const char* key, const FieldInput& given,
                            const std::optional<FileSettings>& file) -> FieldInput {
    if (file) return read_patch(settings, site, *file);
    return given.constant() ? given : tabulated(settings, site, key, given);
  };
  site.initial = {.surface = surface,
                  .u = velocity("initial.u", initial.u, initial.u_file),
                  .v = velocity("initial.v", initial.v, initial.v_file),
                  .time = site.begin};
  add_solitary_waves(settings, site);
}

}  // namespace undular::detail::study
