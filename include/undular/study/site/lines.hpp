// A site's inflows, sections and run-up lines.
#pragma once

#include <undular/study/site/shapes.hpp>

namespace undular::detail::study {

/// The share of a polygon that lies on the grid.
inline double share_on(const Grid& grid, const Shape& shape) {
  constexpr int samples = 400;
  const auto bounds = shape.bounds();
  const Position lower = std::get<0>(bounds), upper = std::get<1>(bounds);
  if (lies_on(grid, {lower.x, grid.dimensions() == 1 ? 0 : lower.y}) &&
      lies_on(grid, {upper.x, grid.dimensions() == 1 ? 0 : upper.y}))
    return 1;
  double inside = 0, all = 0;
  for_each_in({{0, samples}, {0, samples}}, {{0, samples}, {0, samples}},
              [&](int i, int j, Index /*n*/) {
                const Position at{std::lerp(lower.x, upper.x, (i + 0.5) / samples),
                                  std::lerp(lower.y, upper.y, (j + 0.5) / samples)};
                if (!shape.contains(at)) return;
                ++all;
                inside += lies_on(grid, {at.x, grid.dimensions() == 1 ? 0 : at.y}) ? 1 : 0;
              });
  return all > 0 ? inside / all : 1;
}

inline std::optional<Shape> shape_of_inflow(const Settings& settings, const Site& site,
                                            const ShapeSettings& given) {
  const Section table = Placed{{}, &settings, given.table}.keys();
  if (!given.parts.empty()) {
    const std::vector<Placed> placed = place_shapes(settings, site, given);
    table.require(placed.size() <= 1, "file", "it has ", placed.size(),
                  " shapes on the grid; give each inflow one.");
    return placed.empty() ? std::nullopt : std::optional(placed[0].shape);
  }
  const Position centre = point_of(settings, site, table);
  const double radius = table.number("radius").value_or(0);
  const Shape shape = radius > 0 || site.grid.dimensions() == 2 ? circle(site.grid, centre, radius)
                                                                : Shape::at(centre.x);
  const bool is_there = !std::isnan(centre.x) && touches(site.grid, shape);
  table.require(is_there || !settings.is_own(given.table), "",
                "it lies outside the grid, which has ", extent_of(site.grid), "; move it inside.");
  return is_there ? std::optional(shape) : std::nullopt;
}

/// A nest takes the part of its parent's inflow that falls in it.
inline void add_inflows(const Settings& settings, Site& site) {
  for (const InflowSettings& given : settings.inflows) {
    const std::string& key = given.shape.table;
    const std::optional<Shape> shape = shape_of_inflow(settings, site, given.shape);
    if (!shape) continue;
    const double share = settings.is_own(key) ? 1 : share_on(site.grid, *shape);
    const Inflow inflow{*shape,
                        [share, flow = given.discharge](double t) { return share * flow(t); }};
    double most = 0;
    for (int n = 0; n <= 4096; ++n) {
      const double t = std::lerp(site.begin, settings.end, n / 4096.0), flow = inflow.discharge(t);
      settings.require(std::isfinite(flow), key + ".discharge", "it is ", flow, " at t = ", t,
                       "; keep it finite.");
      most = std::max(most, std::abs(flow));
    }
    const auto nodes = static_cast<double>(nodes_of(site.grid, *shape).size());
    const bool is_flat = site.grid.dimensions() == 1;
    site.report.fact(key, "up to ", most, is_flat ? " m2/s" : " m3/s", " over ",
                     std::llround(nodes), " nodes");
    // The model's constants must suit four times the critical depth of the water that leaves it.
    const double breadth =
        is_flat ? 1 : std::sqrt(nodes * site.grid.least_spacing(0) * site.grid.spacing(1));
    site.deepest = std::max(site.deepest, 4 * std::cbrt(square(most / breadth) / settings.gravity));
    site.inflows.push_back(inflow);
  }
  if (!settings.inflows.empty() && site.deepest <= 0) site.deepest = 1;
}

/// A nest leaves out those of its parent's lines that leave it.
template <class Add>
void add_lines(const Settings& settings, const Site& site, const ShapeSettings& given,
               const std::vector<Placed>& lines, Names& names, const Add& add) {
  for (const Placed& line : lines) {
    const Section table = line.keys();
    const Path& path = line.shape.parts[0];
    const bool is_inside = std::ranges::all_of(path, [&](const Position& at) {
      return lies_on(site.grid, {at.x, site.grid.dimensions() == 1 ? 0 : at.y});
    });
    if (!is_inside && !settings.is_own(given.table)) continue;
    table.require(!line.shape.is_polygon, "",
                  "it is a polygon or a span; give a line, or in 1D one x.");
    std::string name = table.words("name").value_or(
        text(given.table.substr(0, given.table.find('[')), names.size() + 1));
    if (line.properties.contains("name")) name = line.properties.at("name");
    if (lines.size() > 1 && std::ranges::count(names, name) > 0)
      name += text('_', &line - lines.data() + 1);
    table.require(!name.empty() && name.size() <= 200 && std::ranges::count(names, name) == 0,
                  "name", "it is ", excerpt(name),
                  "; give each line a name of its own, of 1 to 200 characters.");
    names.push_back(name);
    add(line);
  }
}

/// In 1D: from the deepest water to the end with the higher ground.
inline Shape whole_shore(const Site& site) {
  const Axis& axis = site.grid.x();
  const auto x = [&](std::size_t n) {
    return axis.coordinate(site.grid.owned().x.begin + static_cast<int>(n));
  };
  const double* bed = site.elevation.data();
  const double lowest = -largest(site, [&](std::size_t n) { return -bed[n]; }),
               highest = largest(site, [&](std::size_t n) { return bed[n]; });
  const double from = largest(site, [&](std::size_t n) { return bed[n] == lowest ? x(n) : NAN; });
  const double top = largest(site, [&](std::size_t n) { return bed[n] == highest ? x(n) : NAN; });
  return Shape::line({{from, 0}, {top > from ? axis.upper() : axis.lower(), 0}});
}

inline void add_sections_and_runups(const Settings& settings, Site& site) {
  for (const ShapeSettings& given : settings.sections) {
    add_lines(settings, site, given, place_shapes(settings, site, given), site.section_names,
              [&](const Placed& line) {
                line.keys().require(!cuts_of(site.grid, line.shape).empty(), "",
                                    "it passes between no two nodes; draw it longer than a cell.");
                site.sections.push_back(line.shape);
                site.attributes["sections"] += outlines_of(line.shape);
              });
  }
  for (const ShapeSettings& given : settings.runups) {
    const bool is_whole = given.parts.empty() && site.grid.dimensions() == 1;
    const std::vector<Placed> lines =
        is_whole ? std::vector<Placed>{{whole_shore(site), &settings, given.table}}
                 : place_shapes(settings, site, given);
    add_lines(settings, site, given, lines, site.runup_names, [&](const Placed& line) {
      const Path& path = line.shape.parts[0];
      const auto is_wet = [&](const Position& at) {
        return lies_on(site.grid, at) && site.still_depth(settings, at) > 0;
      };
      site.runups.push_back({path, line.number("depth")});
      if (!is_wet(path.front()) && is_wet(path.back()))
        std::ranges::reverse(site.runups.back().path);
      site.attributes["runups"] += outlines_of(line.shape);
    });
  }
}

}  // namespace undular::detail::study
