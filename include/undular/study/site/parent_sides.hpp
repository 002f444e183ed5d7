// What comes in through a nest's sides, and how long the nest can wait for it.
#pragma once

#include <undular/study/site/parent.hpp>
#include <undular/study/site/sides.hpp>

namespace undular::detail::study {

/// The most that the water has moved along a nest's sides since the record began.
struct SideMotion {
  std::vector<double> height, speed;  ///< at each of its times
  std::vector<double> liveliest;      ///< the surface at the point where it moves most
  Side side = Side::west;             ///< of that point
  double level = NAN;                 ///< the highest

  explicit SideMotion(const NestRecord& record) {
    const NetCdf& file = record.file();
    const std::size_t points = file.dimensions(file.variable("side")).at(0).length;
    const std::vector<double> first = file.get("surface", {0, 0}, {1, points});
    std::vector<double> squares(points);
    for (std::size_t n = 0; n < record.times().size(); ++n) {
      const auto surface = file.get("surface", {n, 0}, {1, points}),
                 velocity = file.get("velocity", {n, 0}, {1, points});
      double most = 0, fastest = 0;
      for (std::size_t p = 0; p < points; ++p) {
        most = std::fmax(most, std::abs(surface[p] - first[p]));
        fastest = std::fmax(fastest, std::isnan(first[p]) && !std::isnan(surface[p])
                                         ? never
                                         : std::abs(velocity[p]));
        squares[p] += square(surface[p] - first[p]);
        level = std::fmax(level, surface[p]);
      }
      height.push_back(most);
      speed.push_back(fastest);
    }
    for (double& sum : squares) sum = std::isnan(sum) ? -1 : sum;
    const auto point =
        static_cast<std::size_t>(std::ranges::max_element(squares) - squares.begin());
    side = static_cast<Side>(std::clamp(static_cast<int>(file.get("side", {point}, {1})[0]), 0, 3));
    if (squares[point] > 0) liveliest = file.get("surface", {0, point}, {height.size(), 1});
    for (double& value : liveliest) value -= first[point];
  }
};

/// Until when nothing moves in a nest or along its sides by over a thousandth of the highest wave.
inline double quiet_until(const Settings& settings, const Site& site, const Parent& parent,
                          const SideMotion& sides) {
  if (!settings.wavemakers.empty() || !settings.incoming.empty() || !site.inflows.empty() ||
      settings.tide)
    return site.begin;
  const Section output = settings["output"];
  const double arrival =
      output.number("arrival_height")
          .value_or(output.number("wet_depth").value_or(std::min(1e-4 * site.deepest, 1e-2)));
  // A record's levels are in single precision.
  const double little = std::max(std::min(1e-3 * std::ranges::max(sides.height), arrival / 2),
                                 1e-7 * std::abs(settings.still_level));
  const double slow = little * std::sqrt(settings.gravity / site.deepest);
  const HostField<> surface = on_host_nodes(site.grid, *site.initial.surface),
                    u = on_host_nodes(site.grid, site.initial.u),
                    v = on_host_nodes(site.grid, site.initial.v);
  const double stir = largest(site, [&](std::size_t n) {
    if (site.land.data()[n] != 0 || surface.data()[n] <= site.elevation.data()[n]) return 0.0;
    return std::max(std::abs(surface.data()[n] - settings.still_level) - little,
                    std::hypot(u.data()[n], v.data()[n]) - slow);
  });
  if (stir > 0) return site.begin;

  const std::vector<double>& times = parent.record().times();
  std::size_t quiet = 0;
  while (quiet < times.size() && sides.height[quiet] <= little && sides.speed[quiet] <= 4 * slow)
    ++quiet;
  double until = quiet == times.size()
                     ? settings.end
                     : times[quiet - std::min<std::size_t>(quiet, 3)] - parent.delay();
  for (const Event& event : site.events) {
    const std::vector<double> samples = times_to_sample(settings, site, event.motion);
    if (samples.size() == 1) continue;
    const HostField<> first = height_of(site.grid, {event.motion}, site.begin);
    for (std::size_t k = 1; k < samples.size() && samples[k - 1] < until; ++k) {
      const HostField<> now = height_of(site.grid, {event.motion}, samples[k]);
      if (largest(site, [&](std::size_t n) { return std::abs(now.data()[n] - first.data()[n]); }) >
          little)
        until = samples[k - 1];
    }
  }
  return std::max(until, site.begin);
}

/// 1 on dry ground in a hollow, which the sea does not fill by merely standing higher.
inline FieldInput find_polders(const Settings& settings, const Site& site) {
  if (!site.has_parents_inland && !settings.has("initial.sea") &&
      !(settings.tide && !site.structures.empty()))
    return 0;
  const HostField<> surface = on_host_nodes(site.grid, *site.initial.surface);
  const HostField<> sills = spill_levels(site.grid, site.elevation, site.sea);
  return mask_of(site.grid, [&](std::size_t n) {
    const double bed = site.elevation.data()[n];
    return surface.data()[n] <= bed && sills.data()[n] > bed;
  });
}

/// Opens the "parent" sides: to still water, if there is no record yet.
inline void add_parent_sides(const Settings& settings, Site& site,
                             const std::optional<Parent>& parent) {
  const FieldInput polders = parent ? find_polders(settings, site) : 0;
  for (const Side side : parent_sides(settings, site.grid)) {
    const std::vector<double> is_polder = values_on(site.grid, side, polders);
    site.open_sides.push_back(!parent ? OpenSide{side} : settings.blame("boundary", [&] {
      return parent->record().open_side(site.grid, side, settings.still_level, parent->delay(),
                                        is_polder);
    }));
  }
  if (!parent && site.deepest <= 0) site.deepest = 1;
  if (!parent) return;
  const SideMotion sides(parent->record());
  // The model's constants must suit the flood, in a nest that starts with little water or none.
  const double lowest = -largest(site, [&](std::size_t n) { return -site.elevation.data()[n]; });
  if (sides.level - lowest > 2 * site.deepest) site.deepest = sides.level - lowest;
  if (site.deepest <= 0) site.deepest = 1;
  site.rests_until = quiet_until(settings, site, *parent, sides);
  if (site.rests_until > site.begin)
    site.report.fact("rest", "nothing moves here until t = ", site.rests_until,
                     " s, so no steps are taken before");

  const double depth = deepest_on(settings, site, sides.side).depth;
  const std::vector<double>& times = parent->record().times();
  if (sides.liveliest.size() < 16 || !(depth > 0) ||
      (!settings.dispersive && parent->record().label("disperses") == "0"))
    return;
  const Periods periods(sides.liveliest, times.back() - times.front(), depth, settings.gravity);
  if (periods.share_too_short <= 0.2) return;
  site.report.warn(settings.where("boundary"), ": ", std::round(100 * periods.share_too_short),
                   "% of the parent's wave has periods under ", periods.shortest,
                   " s, which are too short for a nest's side in ", depth,
                   " m of water, and will come in too high; move the ", name_of(sides.side),
                   " side into shallower water, or make the waves in the nest with a wavemaker.");
}

}  // namespace undular::detail::study
