// A case as the parent of nests.
#pragma once

#include <undular/study/site/record_checks.hpp>
#include <undular/study/site/terrain.hpp>

namespace undular::detail::study {

/// Of a case as it is run, and of the run that drives it.
inline std::string identity_of(const Settings& settings, const Site& site) {
  std::string all = site.parent_run;
  for (const auto& [key, value] : settings.texts) {
    if (!is_passive(key)) all += text(key, '=', value, '\n');
  }
  return checksum_of(all);
}

/// Refuses a nest that is, through any others, its own parent. What is wrong with those is left to
/// their own runs.
inline void require_no_loop(const Settings& child, std::vector<fs::path> above) {
  std::error_code absent;
  for (const fs::path& path : above) {
    require(!fs::equivalent(child.path, path, absent), "the nests form a loop, as ", path.string(),
            " would be its own nest; name only finer cases under [[nest]].");
  }
  above.push_back(child.path);
  for (const NestSettings& nest : child.nests) {
    std::optional<Settings> next;
    try {
      if (!nest.file.empty()) next = read_settings(read_case(nest.file), "");
    } catch (const InputError&) {
      continue;
    }
    if (next) require_no_loop(*next, above);
  }
}

/// The site's water at its start, as NestStart wants it.
inline std::array<HostField<>, 3> first_water(const Site& site) {
  std::array water{on_host_nodes(site.grid, *site.initial.surface),
                   on_host_nodes(site.grid, site.initial.u),
                   on_host_nodes(site.grid, site.initial.v)};
  for (std::size_t n = 0; n < site.elevation.size(); ++n) {
    const bool is_wet = site.land.data()[n] == 0 && water[0].data()[n] > site.elevation.data()[n];
    if (site.lift.size() > 0) water[0].data()[n] -= site.lift.data()[n];
    for (const HostField<>& field : water) field.data()[n] = is_wet ? field.data()[n] : NAN;
  }
  return water;
}

/// An event's frames are as close as the record's samples, or as fit into 400 MB.
inline NestEvent plan_frames(const Settings& settings, const Site& site, const Event& event,
                             const Settings& child, const Box& box) {
  const BedMotion& motion = event.motion;
  NestEvent planned{
      event.signature, event.lifts_water, motion.duration, motion.until, {site.begin}};
  const double from = std::max(site.begin, motion.from),
               until = std::min(settings.end, motion.until);
  if (overlap(box, motion.box).empty()) planned.until = -never;
  if (planned.until <= site.begin) return planned;
  planned.times = {settings.end};
  if (from >= until) return planned;
  planned.times.clear();
  const auto is_repeated = [&](const auto& own) {
    return signature_of(child, own.section) == event.signature;
  };
  if (std::ranges::any_of(child.faults, is_repeated) ||
      std::ranges::any_of(child.slides, is_repeated))
    return planned;
  const double gaps =
      std::clamp(std::ceil((until - from) / default_gauge_interval(settings, site)), 16.0,
                 std::max(16.0, std::min(5e7 / static_cast<double>(box.size()), 1e5)));
  for (int n = 0; n <= static_cast<int>(gaps); ++n)
    planned.times.push_back(std::lerp(from, until, n / std::floor(gaps)));
  return planned;
}

inline Nest place_nest(const Settings& settings, const Site& site, const NestSettings& given) {
  const bool is_within = given.file.empty();
  Nest nest{.settings =
                std::make_shared<Settings>(is_within ? read_settings(settings.source, given.name)
                                                     : read_settings(read_case(given.file), ""))};
  const Settings& child = *nest.settings;
  if (!is_within) require_no_loop(child, {settings.path});
  if (is_within && child.is_sphere == settings.is_sphere) nest.map = site.projection;
  const MappedGrid coarse{site.grid, site.projection}, fine = read_grid(child, nest.map);
  const std::vector<Side> sides = parent_sides(child, fine.grid);
  require(!sides.empty(), is_within ? "it" : child.path.string(),
          " has no side for this case to drive; set one to \"parent\" under its [boundary].");
  nest.points = nest_points(coarse, fine, sides);
  nest.start.chart = NestChart::of(coarse, fine);
  nest.is_finer =
      fine.grid.least_spacing(0) < site.grid.spacing(0) * 0.999 ||
      (fine.grid.dimensions() == 2 && fine.grid.spacing(1) < site.grid.spacing(1) * 0.999);
  const fs::path folder = fs::absolute(child.record()).parent_path();
  nest.labels = {{"nest", outline_of(child, fine.grid, fine.map)},
                 {"parent", fs::proximate(settings.path, folder).string()},
                 {"parent_nest", settings.descent.name},
                 {"parent_content", content_of(settings.source, settings.descent.name)},
                 {"parent_record", fs::proximate(settings.record(), folder).string()},
                 {"parent_driven_by", site.parent_run},
                 {"parent_made_by", site.parent_made_by},
                 {"run", identity_of(settings, site)},
                 {"initial", signature_of(settings, "initial")},
                 {"disperses", settings.dispersive ? "1" : "0"},
                 {"origin", settings.origin ? exact(*settings.origin) : ""},
                 {"still_level", exact(settings.still_level)}};
  return nest;
}

/// Finds where the case's nests lie, and what their records are to hold. Every rank must call.
inline void plan_nests(const Settings& settings, Site& site) {
  if (settings.nests.empty()) return;
  const Ranks& ranks = site.grid.ranks();
  const std::array<HostField<>, 3> water = first_water(site);
  const bool has_inland = site.lakes.size() > 0 || site.has_parents_inland ||
                          settings.has("initial.sea") || settings.has("initial.lake") ||
                          ((settings.initial.surface || settings.initial.surface_file) &&
                           largest(site, [&](std::size_t n) {
                             return site.land.data()[n] == 0 && std::isnan(water[0].data()[n])
                                        ? settings.still_level - site.elevation.data()[n]
                                        : 0;
                           }) > 0.05 * site.deepest);
  std::vector<std::pair<fs::path, std::string>> files;
  std::string made_by = site.parent_made_by + identity_of(settings, site);
  for (const fs::path& file :
       ranks.rank() == 0 ? files_under(settings, "") : std::vector<fs::path>())
    made_by += files.emplace_back(file, checksum_of_file(file)).second;
  ranks.broadcast(made_by);
  for (const NestSettings& given : settings.nests) {
    const auto place = [&] {
      ranks.together([&] { site.nests.push_back(place_nest(settings, site, given)); });
    };
    settings.blame(given.key + (given.file.empty() ? "" : ".case"), place);
    Nest& nest = site.nests.back();
    const Settings& child = *nest.settings;
    nest.key = given.key;
    nest.labels["inland"] = has_inland ? "1" : "0";
    nest.labels["made_by"] = checksum_of(made_by);
    nest.labels["parent_files"] = FileList::of(files, fs::absolute(child.record()).parent_path());
    NestStart& start = nest.start;
    start.first.time = site.begin;
    for (int k = 0; k < 3; ++k)
      start.first.fields[k] = Lattice::gathered(site.grid, start.chart.box, water[k]);
    const double later = child.start + delay_of(child.origin, settings.origin);
    if (later > site.begin + 1e-6) start.later = NestWater{later};
    for (const Event& event : site.events)
      start.events.push_back(plan_frames(settings, site, event, child, start.chart.box));
    site.report.fact(given.key, nest.points.size(), " points, to ", child.record().string());
    if (given.file.empty() && !nest.is_finer)
      site.report.warn(settings.where(given.key),
                       ": its grid is no finer than its parent's; give it a smaller dx.");
  }
}

}  // namespace undular::detail::study
