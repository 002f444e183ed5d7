#include "nests.hpp"

#include "document.hpp"

namespace {

using namespace undular;
using tools::text;
namespace fs = std::filesystem;

std::vector<Side> parent_sides(const Case& settings) {
  std::vector<Side> sides;
  std::copy_if(tools::all_sides.begin(), tools::all_sides.end(), std::back_inserter(sides),
               [&](Side side) { return settings.side(side) == SideKind::parent; });
  return sides;
}

/// Where a nest lies. Its spacing may change without a new record.
std::string outline_of(const Case& child, const Grid& grid, const std::optional<Projection>& map) {
  std::vector<Position> corners{{grid.x().lower(), grid.y().lower()},
                                {grid.x().upper(), grid.y().upper()}};
  std::string outline = extent_of(grid);
  if (map) map->map_onto(Projection::globe(), corners);
  if (map) outline += text(std::setprecision(8), " at ", corners[0].x, ", ", corners[0].y);
  for (const Side side : parent_sides(child)) outline += text("; ", tools::name_of(side));
  return outline;
}

/// Of a case file's keys, but for those that change no wave.
std::string content_of(const fs::path& path) {
  toml::table table = read_document(path, {}).table;
  for (const char* key : {"title", "gauge", "output", "nest"}) table.erase(key);
  if (toml::table* time = table["time"].as_table()) time->erase("end");
  return tools::checksum_of(text(table));
}

/// The same of a case as it is run, and of the run that drives it.
std::string identity_of(const Case& settings, const Site& site) {
  std::string all = site.parent_run;
  for (const auto& [key, value] : settings.settings) {
    const bool is_free = key == "title" || key == "time.end" || key.starts_with("output.") ||
                         key.starts_with("gauge") || key.starts_with("nest");
    if (!is_free) all += text(key, '=', value, '\n');
  }
  return tools::checksum_of(all);
}

/// Follows the parents up. One whose case file is not there, as when a record is shared, is
/// trusted.
void require_fresh(const NestRecord& record, const fs::path& path, int depth = 0) {
  const fs::path parent = (path.parent_path() / record.label("parent")).lexically_normal();
  if (!fs::is_regular_file(parent) || depth > 32) return;
  tools::require(content_of(parent) == record.label("parent_content"), path.string(),
                 " is stale: ", parent.string(),
                 " has changed since it wrote it; run that case again.");
  if (record.label("parent_driven_by").empty() || !fs::exists(boundary_path(parent))) return;
  const NestRecord above(boundary_path(parent));
  tools::require(above.label("run") == record.label("parent_driven_by"), path.string(),
                 " is stale: ", boundary_path(parent).string(),
                 " has been written anew since; run ", parent.string(), " again.");
  require_fresh(above, boundary_path(parent), depth + 1);
}

void read_parent_record(const Case& settings, Site& site) {
  const fs::path path = boundary_path(settings.path);
  tools::require(fs::exists(path), path.string(),
                 " is missing; first run the parent case, with [[nest]] case = \"",
                 settings.path.filename().string(), "\" in it.");
  const NestRecord record(path);
  const std::string parent = record.label("parent");
  tools::require(record.label("nest") == outline_of(settings, site.grid, site.projection),
                 path.string(), " is stale: it is for a nest with ", record.label("nest"), "; run ",
                 parent, " again.");
  require_fresh(record, path);
  const auto origin = tools::to_number(record.label("origin"));
  const double delay = origin && settings.origin ? *settings.origin - *origin : 0;
  const std::vector<double>& times = record.times();
  tools::require(times.size() >= 2, path.string(), " is too short: it is empty; run ", parent,
                 " again.");
  const double first = times.front() - delay, last = times.back() - delay;
  tools::require(first <= settings.start + 1e-6 && settings.end <= last + (times[1] - times[0]),
                 path.string(), " is too short: it runs from t = ", first, " to ", last,
                 ", and this case from ", settings.start, " to ", settings.end, "; run ", parent,
                 " for longer, or shorten this case.");
  if (const auto level = tools::to_number(record.label("still_level"));
      level && *level != settings.still_level) {
    site.report.warn(settings.where("physics.still_level"), ": it is ", settings.still_level,
                     ", but ", *level, " in ", parent,
                     ", so the difference will run in as a wave; give both the same.");
  }
  for (const Side side : parent_sides(settings))
    site.open_sides.push_back(record.open_side(site.grid, side, settings.still_level, delay));
  site.parent_run = record.label("run");
  site.report.fact("parent", parent, ", by way of ", path.string());
}

}  // namespace

fs::path boundary_path(const fs::path& child) {
  return fs::path(child).replace_extension(".boundary.nc");
}

void add_parent_sides(const Case& settings, Site& site) {
  if (parent_sides(settings).empty()) return;
  settings.blame("boundary",
                 [&] { site.grid.ranks().together([&] { read_parent_record(settings, site); }); });
}

void plan_nests(const Case& settings, Site& site) {
  for (std::size_t n = 0; n < settings.nests.size(); ++n) {
    const auto plan = [&] {
      const Case child = read_case(settings.nests[n], {});
      tools::require(
          !parent_sides(child).empty(), child.path.string(),
          " has no side for this case to drive; set one to \"parent\" under its [boundary].");
      tools::require(!fs::equivalent(child.path, settings.path),
                     "a case cannot be its own nest; name a finer one.");
      const MappedGrid fine = read_grid(child);
      const fs::path path = boundary_path(child.path);
      site.nests.push_back(
          {path,
           nest_points({site.grid, site.projection}, fine, parent_sides(child)),
           {{"nest", outline_of(child, fine.grid, fine.map)},
            {"parent", fs::proximate(settings.path, fs::absolute(path).parent_path()).string()},
            {"parent_content", content_of(settings.path)},
            {"parent_driven_by", site.parent_run},
            {"run", identity_of(settings, site)},
            {"origin", settings.origin ? tools::exact(*settings.origin) : ""},
            {"still_level", tools::exact(settings.still_level)}}});
    };
    settings.blame(item("nest", n) + ".case", [&] { site.grid.ranks().together(plan); });
    site.report.fact(item("nest", n), site.nests.back().points.size(), " points, to ",
                     site.nests.back().path.string());
  }
}
