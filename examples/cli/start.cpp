// The water at the start of a run: its level, its velocity, and what an earthquake does to it.
#include "site.hpp"

namespace {

using namespace undular;
using tools::text;

HostField<> tabulated(const Case& settings, const Site& site, const std::string& key,
                      const FieldInput& input) {
  return settings.blame(
      key, [&] { return tabulate<double, Kokkos::DefaultHostExecutionSpace>(site.grid, input); });
}

/// Zero outside the file, and where it has no data.
HostField<> read_patch(const Case& settings, Site& site, const FileSettings& file) {
  HostField<> values = read_values(settings, site, file, Beyond::zero);
  for (double& value : values_of(values)) value = std::isnan(value) ? 0 : value;
  if (largest(site, [&](std::size_t n) { return std::abs(values.data()[n]); }) == 0)
    site.report.warn(settings.where(file.key),
                     ": it is zero all over the grid; check that the two overlap.");
  return values;
}

/// In the grid's own coordinates. On a map, north need not be along y.
std::vector<Fault> placed_faults(const Case& settings, const Site& site, std::size_t index) {
  const FaultSettings& given = settings.faults[index];
  std::vector<Fault> faults = given.faults;
  if (!given.in_degrees || site.grid.is_sphere()) return faults;
  settings.require(site.projection.has_value(), item("fault", index),
                   "it is placed in degrees, but the bed is not georeferenced; give x and y.");
  for (Fault& fault : faults) {
    const auto ends =
        site.projection->from_degrees({{fault.x, fault.y}, {fault.x, fault.y + 1e-3}});
    fault.x = ends[0].x;
    fault.y = ends[0].y;
    fault.strike += std::atan2(ends[1].x - fault.x, ends[1].y - fault.y) * 180 / std::numbers::pi;
  }
  return faults;
}

/// Raises the bed, and the surface with it.
void add_earthquake(const Case& settings, Site& site, const HostField<>& surface) {
  const HostField<> total("uplift", surface.extent(0), surface.extent(1));
  std::vector<Fault> all;
  for (std::size_t index = 0; index < settings.faults.size(); ++index) {
    const FaultSettings& given = settings.faults[index];
    const HostField<> part = given.dtopo
                                 ? read_patch(settings, site, *given.dtopo)
                                 : settings.blame(item("fault", index), [&] {
                                     return uplift(site.grid, placed_faults(settings, site, index));
                                   });
    for (std::size_t n = 0; n < total.size(); ++n) total.data()[n] += part.data()[n];
    all.insert(all.end(), given.faults.begin(), given.faults.end());
  }
  for (std::size_t n = 0; n < total.size(); ++n) {
    site.elevation.data()[n] += total.data()[n];
    surface.data()[n] += total.data()[n];
  }
  const double lowest = -largest(site, [&](std::size_t n) { return -total.data()[n]; });
  const double highest = largest(site, [&](std::size_t n) { return total.data()[n]; });
  const double magnitude = moment_magnitude(all);
  site.report.fact("earthquake",
                   all.empty() ? ""
                               : text(std::setprecision(3), "moment magnitude ", magnitude,
                                      " at a rigidity of 40 GPa; "),
                   std::setprecision(3), "uplift from ", lowest, " to ", highest, " m");
  if (!all.empty() && (magnitude > 9.6 || magnitude < 5)) {
    site.report.warn(
        settings.where("fault[1]"), ": the moment magnitude is ", magnitude,
        magnitude > 9 ? ", more than any earthquake on record" : ", too small for a tsunami",
        "; check that the slip and the sizes are in metres.");
  }
}

void add_displacement(const Case& settings, Site& site, const HostField<>& surface) {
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
HostField<> read_surface(const Case& settings, Site& site) {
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
    settings.require(depth > 0, key, "its crest at ", tools::place(grid, crest.x, crest.y),
                     inside ? " is on land" : " is outside the grid",
                     "; move it, or give its depth.");
    const SolitaryWave wave{given.amplitude, depth,           crest.x,
                            crest.y,         given.direction, settings.gravity};
    site.initial = settings.blame(key, [&] { return wave.added_to(grid, site.initial); });
    site.solitary_waves.push_back(wave);
  }
}

}  // namespace

HostField<> initial_surface(const Case& settings, Site& site) {
  const InitialSettings& initial = settings.initial;
  HostField<> surface = initial.surface_file
                            ? read_surface(settings, site)
                            : tabulated(settings, site, "initial.surface",
                                        initial.surface.value_or(settings.still_level));
  const auto departure = [&](std::size_t n) {
    return site.elevation.data()[n] < settings.still_level
               ? surface.data()[n] - settings.still_level
               : NAN;
  };
  const double lowest = -largest(site, [&](std::size_t n) { return -departure(n); });
  const double highest = largest(site, departure);
  if (settings.still_level != 0 && lowest * highest > 0 &&
      std::abs(lowest + highest) > 4 * (highest - lowest)) {
    site.report.warn(
        settings.where(initial.surface_file ? "initial.surface_file" : "initial.surface"),
        ": it is a level, and lies nowhere near the still_level of ", settings.still_level,
        " m; if it is a change of level, give it as initial.displacement",
        initial.surface_file ? "_file." : ".");
  }
  if (initial.displacement || initial.displacement_file) add_displacement(settings, site, surface);
  if (!settings.faults.empty()) add_earthquake(settings, site, surface);
  return surface;
}

void set_initial_values(const Case& settings, Site& site, const HostField<>& surface) {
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
                  .time = settings.start};
  add_solitary_waves(settings, site);
}
