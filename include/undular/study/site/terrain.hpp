// A site's grid and bed, and the other maps on it.
#pragma once

#include <undular/grid/filters.hpp>
#include <undular/study/site/mistakes.hpp>
#include <undular/study/site/resources.hpp>

namespace undular::detail::study {

inline void pass_on_warnings(const Settings& settings, const FileSettings& file,
                             const Survey& survey, Report& report) {
  for (const std::string& warning : survey.warnings()) {
    const std::string full = settings.where(file.key) + ": " + warning;
    if (std::count(report.warnings.begin(), report.warnings.end(), full) == 0) report.warn(full);
  }
}

/// `map` is the one that the values are wanted on, if that is settled.
inline Survey open_survey(const Settings& settings, const FileSettings& file, const Ranks& ranks,
                          const std::optional<Projection>& map, const std::optional<Region>& region,
                          Report& report, bool has_times = false,
                          const std::optional<std::array<Position, 2>>& extent = {}) {
  std::optional<Survey> survey;
  settings.blame(file.key, [&] {
    ranks.together([&] {
      survey.emplace(file.path, SurveyOptions{file.variable, file.coordinates, file.heights, map,
                                              region, file.no_data_value, has_times, extent});
    });
  });
  pass_on_warnings(settings, file, *survey, report);
  return std::move(*survey);
}

/// For any file but the first bed, which settles the map.
inline Survey open_on_site(const Settings& settings, Site& site, const FileSettings& file,
                           bool has_times = false) {
  const Grid& grid = site.grid;
  const Region all{{grid.x().lower(), grid.x().upper()}, {grid.y().lower(), grid.y().upper()}};
  return open_survey(settings, file, grid.ranks(), site.projection,
                     grid.is_sphere() ? std::optional(all) : std::nullopt, site.report, has_times,
                     std::array<Position, 2>{{{grid.x().lower(), grid.y().lower()},
                                              {grid.x().upper(), grid.y().upper()}}});
}

inline std::optional<Survey> open_first_bed(const Settings& settings, const Ranks& ranks,
                                            const std::optional<Projection>& map, Report& report) {
  if (settings.bed.files.empty()) return std::nullopt;
  return open_survey(settings, settings.bed.files[0], ranks,
                     settings.is_sphere ? std::optional(Projection::globe()) : map,
                     settings.longitudes
                         ? std::optional(Region{*settings.longitudes, *settings.latitudes})
                         : std::nullopt,
                     report);
}

/// On a map, the largest box that lies within the corners of the case's longitudes and latitudes.
inline std::array<double, 2> cropped_bounds(const Settings& settings, int index,
                                            const Survey* survey) {
  settings.require(survey != nullptr && survey->projection(), "grid.lon",
                   "the bed is not georeferenced; give x and y, or set geometry = \"sphere\".");
  std::vector<Position> corners;
  for (const double latitude : *settings.latitudes) {
    for (const double longitude : *settings.longitudes) corners.push_back({longitude, latitude});
  }
  corners = settings.blame("grid.lon", [&] { return survey->projection()->from_degrees(corners); });
  const auto tidy = [](double metres) { return std::abs(metres) < 1e-6 ? 0 : metres; };
  return index == 0 ? std::array{tidy(std::max(corners[0].x, corners[2].x)),
                                 std::min(corners[1].x, corners[3].x)}
                    : std::array{tidy(std::max(corners[0].y, corners[1].y)),
                                 std::min(corners[2].y, corners[3].y)};
}

/// What the case leaves out comes from the survey: its extent, and its own nodes.
inline Axis make_axis(const Settings& settings, int index, const Survey* survey, Report& report) {
  AxisSettings axis = settings.axes[index];
  if (survey == nullptr && !axis.nodes && !axis.spacing) axis.spacing = settings.axes[0].spacing;
  const std::string name = index == 0 ? "x" : "y";
  const int wall = axis.boundary == Boundary::wall ? 1 : 0;
  const std::vector<double> points =
      survey == nullptr ? std::vector<double>() : survey->points(index);
  const double own_spacing =
      points.empty() ? 0
                     : (points.back() - points.front()) / static_cast<double>(points.size() - 1);
  const int matrix_nodes = survey == nullptr || !survey->is_matrix() || !survey->knows_its_shape()
                               ? 0
                           : index == 0 ? survey->columns()
                                        : survey->rows();

  std::optional<std::array<double, 2>> bounds = axis.bounds;
  if (!bounds && settings.longitudes) bounds = cropped_bounds(settings, index, survey);
  if (!bounds && !points.empty())
    bounds = {points.front(), points.back() + (1 - wall) * own_spacing};
  if (!bounds && matrix_nodes > 0 && axis.spacing)
    bounds = {0, *axis.spacing * (matrix_nodes - wall)};
  settings.require(
      bounds.has_value(), "grid." + name, "it is missing",
      matrix_nodes > 0 ? ", and a bare matrix has no coordinates" : "",
      "; add it under [grid], as in ", name, " = [0.0, 100.0].",
      matrix_nodes > 0 && survey->columns() <= 8
          ? " If the file is a table of points, add a header that names x, y and z instead."
          : "");
  const double length = bounds->back() - bounds->front();
  settings.require(
      points.empty() || (bounds->back() > points.front() && bounds->front() < points.back()),
      "grid." + name, std::setprecision(10),
      settings.is_sphere || settings.longitudes ? "it lies" : "it is in metres, and lies",
      " outside the bed file, which covers ", points.empty() ? 0 : points.front(), " to ",
      points.empty() ? 0 : points.back(), "; keep the grid within that.");
  if (axis.nodes || (matrix_nodes > 0 && !axis.spacing)) {
    return {bounds->front(), bounds->back(), axis.nodes.value_or(matrix_nodes), axis.boundary};
  }

  const auto uneven = std::adjacent_find(points.begin(), points.end(), [&](double a, double b) {
    return b - a > 3 * own_spacing || b - a < own_spacing / 3;
  });
  settings.require(axis.spacing || (!points.empty() && uneven == points.end()), "grid.n" + name,
                   "it is missing",
                   points.empty() ? "" : ", and the bed file's points are unevenly spaced",
                   "; give n", name, " or d", name, " under [grid].");
  const double cells = std::round(length / axis.spacing.value_or(own_spacing));
  settings.require(cells >= 1 && cells < Axis::max_nodes, "grid.d" + name, "it gives ", cells,
                   " cells over ", length, ' ', settings.unit(), ", which is ",
                   cells < 1 ? "too few" : "more than any memory holds", "; check its unit.");
  if (axis.spacing && std::abs(length / cells / *axis.spacing - 1) > 0.01) {
    report.warn(settings.where("grid.d" + name), ": it does not divide the length, so ",
                length / cells, " is used.");
  }
  return {bounds->front(), bounds->back(), static_cast<int>(cells) + wall, axis.boundary};
}

inline Grid make_grid(const Settings& settings, const Survey* survey, const Ranks& ranks,
                      Report& report) {
  const bool file_has_y = survey != nullptr && (survey->is_matrix() ? !survey->is_profile()
                                                                    : !survey->points(1).empty());
  const AxisSettings& y = settings.axes[1];
  std::vector<Axis> axes{make_axis(settings, 0, survey, report)};
  if (file_has_y || settings.is_sphere || y.bounds || y.nodes || y.spacing)
    axes.push_back(make_axis(settings, 1, survey, report));
  for (const Axis& axis : axes) {
    const char* name = &axis == axes.data() ? "x" : "y";
    const bool lacks_closure = settings.order == 8 && !axis.is_periodic();
    const std::string key =
        lacks_closure
            ? "numerics.order"
            : text(settings.texts.contains(text("grid.d", name)) ? "grid.d" : "grid.n", name);
    settings.blame(key, [&] { require_fit(sbp(settings.order), axis, name); });
  }
  return settings.blame("grid", [&] {
    if (settings.is_sphere) return Grid::sphere(axes[0], axes[1], ranks);
    return axes.size() == 1 ? Grid(axes[0], ranks) : Grid(axes[0], axes[1], ranks);
  });
}

inline void refuse_gaps(const Grid& grid, const HostField<>& field, const std::string& remedy) {
  grid.ranks().together([&] {
    const auto values = values_of(field);
    const auto gap =
        std::find_if(values.begin(), values.end(), [](double value) { return std::isnan(value); }) -
        values.begin();
    const Box owned = grid.owned();
    require(gap == std::ssize(values), "the file has no data at ",
            place_of_node(grid, owned.x.begin + static_cast<int>(gap % owned.x.size()),
                          owned.y.begin + static_cast<int>(gap / owned.x.size())),
            "; ", remedy);
  });
}

/// One file's levels; NaN where it has none.
inline HostField<> read_layer(const Settings& settings, Site& site, const FileSettings& file,
                              const Survey& survey, Beyond beyond) {
  settings.require(!survey.says_depth() || file.positive_down, "bed.positive", file.path.string(),
                   " calls its values depths; set positive = \"down\" if they are positive under "
                   "water, or \"up\" if they are negative.");
  const bool is_strict =
      settings.bed.no_data == BedSettings::NoData::error && settings.bed.files.size() == 1;
  HostField<> values = settings.blame(file.key, [&] {
    try {
      return survey.on(site.grid, is_strict ? 0 : 0.5, beyond);
    } catch (const CoverError& error) {
      throw InputError(text(error.what(), " Or set bed.outside = \"extend\"."));
    }
  });
  for (double& value : values_of(values)) value *= file.positive_down.value_or(false) ? -1 : 1;
  pass_on_warnings(settings, file, survey, site.report);
  site.report.fact("bed", file.path.string(), ": ", survey.description());
  // Grids of the open sea keep no walls anyway.
  if (site.grid.least_spacing(0) > 100) return values;
  const double sign = file.positive_down.value_or(false) ? -1 : 1;
  const HostField<> emerged = survey.share_where(
      site.grid, [&](double value) { return sign * value > settings.still_level; });
  if (site.emerged.size() == 0 && emerged.size() > 0) site.emerged = on_host_nodes(site.grid, 0);
  for (std::size_t n = 0; n < site.emerged.size(); ++n) {
    if (!std::isnan(values.data()[n]))
      site.emerged.data()[n] = emerged.size() == 0 ? 0 : emerged.data()[n];
  }
  return values;
}

inline HostField<> read_bed_files(const Settings& settings, const Survey& first, Site& site) {
  const BedSettings& bed = settings.bed;
  const Beyond beyond = bed.extends            ? Beyond::edge
                        : bed.files.size() > 1 ? Beyond::no_data
                                               : Beyond::error;
  HostField<> values = read_layer(settings, site, bed.files[0], first, beyond);
  for (const FileSettings& file : std::span(bed.files).subspan(1)) {
    const HostField<> top =
        read_layer(settings, site, file, open_on_site(settings, site, file), Beyond::no_data);
    double count = 0;
    for (std::size_t n = 0; n < top.size(); ++n) {
      if (std::isnan(top.data()[n])) continue;
      values.data()[n] = top.data()[n];
      ++count;
    }
    if (site.grid.ranks().sum(count) == 0 && settings.is_own(file.key))
      site.report.warn(settings.where(file.key), ": ", file.path.string(),
                       " covers no node of the grid; check its coordinates.");
  }
  if (bed.no_data == BedSettings::NoData::error) {
    settings.blame("bed.file", [&] {
      refuse_gaps(site.grid, values,
                  "set no_data = \"land\" or \"fill\" under [bed], or crop the grid.");
    });
  }
  if (bed.no_data == BedSettings::NoData::fill)
    settings.blame("bed.no_data", [&] { fill_gaps(site.grid, values); });
  if (first.distortion() > 0.02 && !settings.is_sphere) {
    site.report.warn(
        "lengths on the survey's map are up to ", 100 * first.distortion(),
        "% off those on the ground; use a smaller area or the sphere, or warp it to a local "
        "projection such as UTM with gdalwarp.");
  }
  return values;
}

inline std::optional<Projection> map_of(const Settings& settings,
                                        const std::optional<Survey>& survey,
                                        const std::optional<Projection>& parents) {
  if (settings.is_sphere) return Projection::globe();
  return survey && survey->projection() ? survey->projection() : parents;
}

/// The grid alone, on one rank.
inline MappedGrid read_grid(const Settings& settings, const std::optional<Projection>& map) {
  Report unused;
  const std::optional<Survey> survey = open_first_bed(settings, {}, map, unused);
  return {make_grid(settings, survey ? &*survey : nullptr, {}, unused),
          map_of(settings, survey, map)};
}

/// The grid and the bed's elevation.
inline Site read_terrain(const Settings& settings, const Context& context) {
  const Ranks& ranks = context.ranks;
  const BedSettings& bed = settings.bed;
  Report report;
  const std::optional<Survey> survey = open_first_bed(settings, ranks, context.map, report);
  Site site{.grid = make_grid(settings, survey ? &*survey : nullptr, ranks, report),
            .context = context,
            .projection = map_of(settings, survey, context.map),
            .begin = settings.start,
            .report = report};
  if (survey) warn_of_a_crop_in_degrees(settings, *survey, site);
  warn_of_a_lone_spacing(settings, site);
  require_memory(settings, site.grid);
  site.elevation =
      survey ? read_bed_files(settings, *survey, site) : settings.blame("bed.elevation", [&] {
        return tabulate<double, Kokkos::DefaultHostExecutionSpace>(
            site.grid, bed.elevation.value_or(settings.still_level - 1));
      });
  smooth(site.grid, site.elevation, *settings["bed"].number("smooth"));
  return site;
}

/// A file's values on the site's grid, NaN where it has no data.
inline HostField<> read_values(const Settings& settings, Site& site, const FileSettings& file,
                               Beyond beyond) {
  const Survey survey = open_on_site(settings, site, file);
  HostField<> values = settings.blame(file.key, [&] { return survey.on(site.grid, 0.5, beyond); });
  pass_on_warnings(settings, file, survey, site.report);
  for (double& value : values_of(values)) value *= file.positive_down.value_or(false) ? -1 : 1;
  return values;
}

}  // namespace undular::detail::study
