// Whether a nest's record is the right one.
#pragma once

#include <undular/study/site/fingerprints.hpp>
#include <undular/study/site/site.hpp>

namespace undular::detail::study {

inline std::vector<Side> parent_sides(const Settings& settings, const Grid& grid) {
  std::vector<Side> sides;
  std::ranges::copy_if(all_sides, std::back_inserter(sides), [&](Side side) {
    return settings.side(side) == SideKind::parent && axis_of(side) < grid.dimensions();
  });
  return sides;
}

/// Where a nest lies. Its spacing may change without a new record.
inline std::string outline_of(const Settings& child, const Grid& grid,
                              const std::optional<Projection>& map) {
  std::vector<Position> corners{{grid.x().lower(), grid.y().lower()},
                                {grid.x().upper(), grid.y().upper()}};
  std::string outline = extent_of(grid);
  if (map) map->map_onto(Projection::globe(), corners);
  if (map) outline += text(std::setprecision(8), " at ", corners[0].x, ", ", corners[0].y);
  for (const Side side : parent_sides(child, grid)) outline += text("; ", name_of(side));
  return outline;
}

/// The parent's time at the child's t = 0.
inline double delay_of(const std::optional<double>& child_origin,
                       const std::optional<double>& parent_origin) {
  return child_origin && parent_origin ? *child_origin - *parent_origin : 0;
}

/// Follows the parents up. One whose case file is not there, as when a record is shared, is
/// trusted.
inline void require_fresh(const NestRecord& record, const fs::path& path, int depth = 0) {
  const fs::path folder = path.parent_path(),
                 parent = (folder / record.label("parent")).lexically_normal();
  const auto require_same = [&](bool is_same, const fs::path& changed) {
    require(is_same, path.string(), " is stale: ", changed.string(), " has changed since ",
            changed == parent ? "it" : parent.string(), " wrote it; run that case again.");
  };
  if (const auto file = FileList::changed(record.label("parent_files"), folder))
    require_same(false, *file);
  if (!fs::is_regular_file(parent) || depth > 32) return;
  const std::string nest = record.label("parent_nest");
  require_same(content_of(read_case(parent), nest) == record.label("parent_content"), parent);
  const fs::path above_path = record.label("parent_record").empty()
                                  ? boundary_path(parent)
                                  : (folder / record.label("parent_record")).lexically_normal();
  if (record.label("parent_driven_by").empty() || !fs::exists(above_path)) return;
  const NestRecord above(above_path);
  const std::string made_by = record.label("parent_made_by");
  require(above.label("run") == record.label("parent_driven_by") &&
              (made_by.empty() || above.label("made_by") == made_by),
          path.string(), " is stale: ", above_path.string(), " has been written anew since; run ",
          parent.string(), " again.");
  require_fresh(above, above_path, depth + 1);
}

/// Refuses a record that is stale or too short.
inline void check_record(const Settings& settings, Site& site, const NestRecord& record,
                         double delay) {
  const std::string path = settings.record().string(), parent = record.label("parent");
  require(record.label("nest") == outline_of(settings, site.grid, site.projection), path,
          " is stale: it is for a nest with ", record.label("nest"), "; run ", parent, " again.");
  if (!site.context.is_run_with_parent) require_fresh(record, settings.record());
  const std::vector<double>& times = record.times();
  require(times.size() >= 2, path, " is too short: its run ended before a second sample; run ",
          parent, " for longer.");
  const double first = times.front() - delay, last = times.back() - delay;
  require(
      first <= settings.start + 1e-6 && settings.end <= last + (times[1] - times[0]) * (1 + 1e-9),
      path, " is too short: it runs from t = ", first, " to ", last, ", and this case from ",
      settings.start, " to ", settings.end, "; run ", parent, " for longer, or shorten this case.");
  if (const auto level = to_number(record.label("still_level"));
      level && *level != settings.still_level && !settings.tide) {
    site.report.warn(settings.where("physics.still_level"), ": it is ", settings.still_level,
                     ", but ", *level, " in ", parent,
                     ", so the nest's water will not rest at it; give both the same.");
  }
}

}  // namespace undular::detail::study
