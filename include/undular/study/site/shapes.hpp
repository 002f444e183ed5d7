// Where a case's shapes lie on its grid.
#pragma once

#include <undular/study/site/places.hpp>

namespace undular::detail::study {

/// A shape on the grid, and the keys of its table. A feature's own properties stand in for those.
struct Placed {
  Shape shape;
  const Settings* settings;
  std::string table;
  std::map<std::string, std::string> properties{};

  Section keys() const { return {*settings, table, table.substr(0, table.find('['))}; }
  std::optional<double> number(const std::string& key) const {
    if (!properties.contains(key)) return keys().number(key);
    const std::optional<double> value = to_number(properties.at(key));
    keys().require(value && std::isfinite(*value), "file", "a feature's ", key, " is ",
                   excerpt(properties.at(key)), "; give a number without a unit.");
    return value;
  }
};

inline bool touches(const Grid& grid, const Shape& shape) {
  const auto [lower, upper] = shape.bounds();
  const auto overlaps = [](const Axis& axis, double from, double to) {
    return to >= axis.lower() - axis.spacing() && from <= axis.upper() + axis.spacing();
  };
  return overlaps(grid.x(), lower.x, upper.x) && overlaps(grid.y(), lower.y, upper.y) &&
         !nodes_of(grid, shape).empty();
}

/// Whether a table's typed coordinates are degrees that the grid's are not.
inline bool is_in_degrees(const Settings& settings, const Section& table) {
  return table.has("lon") ||
         (table.has("coordinates") && table.words("coordinates") == "degrees") ||
         (settings.descent.has_left_sphere && !settings.is_own(table.full_name("")));
}

/// The point of a table that has x and y, or lon and lat.
inline Position point_of(const Settings& settings, const Site& site, const Section& table) {
  const char *x = table.has("lon") ? "lon" : "x", *y = table.has("lon") ? "lat" : "y";
  const Position given{table.needed(x), site.grid.dimensions() == 2 ? table.needed(y) : 0};
  return on_grid(settings, site, table.full_name(x), {given}, is_in_degrees(settings, table))[0];
}

/// GeoJSON is in degrees by its standard, but is often written in a site's own metres.
inline void map_shape(const Settings& settings, const Site& site, const ShapeSettings& given,
                      const Section& table, Shape& shape) {
  const auto [lower, upper] = shape.bounds();
  const bool fits_the_globe =
      std::max(-lower.x, upper.x) <= 360 && std::max(-lower.y, upper.y) <= 90;
  const bool is_mapped = given.map && site.projection && !table.has("coordinates") &&
                         (fits_the_globe || !given.map->is_geographic());
  const bool in_degrees = !is_mapped && is_in_degrees(settings, table);
  for (Path& part : shape.parts) {
    if (is_mapped)
      settings.blame(table.full_name("file"), [&] { given.map->map_onto(*site.projection, part); });
    if (site.grid.dimensions() == 2)
      part = on_grid(settings, site, table.full_name(""), part, in_degrees);
    if (std::ranges::any_of(part, [](const Position& at) { return std::isnan(at.x); }))
      part.clear();
  }
}

/// The shapes of a table that touch the grid. Only a nest may miss all that it inherits.
inline std::vector<Placed> place_shapes(const Settings& settings, const Site& site,
                                        const ShapeSettings& given) {
  const Placed blank{{}, &settings, given.table};
  const Section table = blank.keys();
  std::vector<Placed> placed;
  if (given.parts.empty()) {
    table.require(table.has("x") && site.grid.dimensions() == 1, "",
                  site.grid.dimensions() == 1 ? "it has no place; give it an x."
                                              : "it has no shape; give it a line or a polygon, as "
                                                "in [[0.0, 0.0], [50.0, 10.0]], or a file.");
    const std::vector<double>& x = table.given("x").numbers;
    placed.push_back(
        {x.size() == 1 ? Shape::at(x[0]) : Shape::between(x[0], x[1]), &settings, given.table});
  }
  for (const auto& [shape, properties] : given.parts) {
    placed.push_back({shape, &settings, given.table, properties});
    map_shape(settings, site, given, table, placed.back().shape);
  }
  const auto [lower, upper] =
      given.parts.empty() ? placed[0].shape.bounds() : given.parts[0].first.bounds();
  std::erase_if(placed, [&](const Placed& one) { return !touches(site.grid, one.shape); });
  table.require(!placed.empty() || !settings.is_own(given.table), "", std::setprecision(9),
                "it lies near ", place(site.grid, (lower.x + upper.x) / 2, (lower.y + upper.y) / 2),
                ", outside the grid, which has ", extent_of(site.grid),
                site.grid.is_sphere() ? "; give the longitude first."
                : site.projection
                    ? "; move it inside, or if those are degrees, set coordinates = \"degrees\"."
                    : "; give it in those coordinates, since the bed is not georeferenced.");
  return placed;
}

/// For pictures: a line of x and y for each part.
inline std::string outlines_of(const Shape& shape) {
  std::string lines;
  for (Path part : shape.parts) {
    if (shape.is_polygon && !part.empty()) part.push_back(part.front());
    for (const Position& at : part) lines += text(std::setprecision(10), at.x, ' ', at.y, ' ');
    lines += '\n';
  }
  return lines;
}

}  // namespace undular::detail::study
