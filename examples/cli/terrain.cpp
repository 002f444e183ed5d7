#include <undular/io/survey.hpp>

#include "resources.hpp"
#include "site.hpp"

namespace {

using namespace undular;
using detail::text;

Survey open_survey(const FileSettings& file, const Ranks& ranks,
                   const std::optional<Projection>& projection) {
  std::optional<Survey> survey;
  ranks.together([&] {
    survey.emplace(file.path,
                   SurveyOptions{file.variable, file.coordinates, file.heights, projection});
  });
  return std::move(*survey);
}

/// What the case leaves out comes from the survey: its extent, and its own nodes.
Axis make_axis(const Case& settings, int index, const Survey* survey, Report& report) {
  AxisSettings axis = settings.axes[index];
  if (survey == nullptr && !axis.nodes && !axis.spacing) axis.spacing = settings.axes[0].spacing;
  const std::string name = index == 0 ? "x" : "y";
  const int wall = axis.boundary == Boundary::wall ? 1 : 0;
  const std::vector<double> points =
      survey == nullptr ? std::vector<double>() : survey->points(index);
  const double own_spacing =
      points.empty() ? 0
                     : (points.back() - points.front()) / static_cast<double>(points.size() - 1);
  const int matrix_nodes = survey == nullptr || !survey->is_matrix() ? 0
                           : index == 0                              ? survey->columns()
                                                                     : survey->rows();

  std::optional<std::array<double, 2>> bounds = axis.bounds;
  if (!bounds && !points.empty())
    bounds = {points.front(), points.back() + (1 - wall) * own_spacing};
  if (!bounds && matrix_nodes > 0 && axis.spacing)
    bounds = {0, *axis.spacing * (matrix_nodes - wall)};
  settings.require(bounds.has_value(), "grid." + name, "it is missing",
                   matrix_nodes > 0 ? ", and a bare matrix has no coordinates" : "",
                   "; add it under [grid], as in ", name, " = [0.0, 100.0].");
  const double length = bounds->back() - bounds->front();
  settings.require(
      points.empty() || (bounds->back() > points.front() && bounds->front() < points.back()),
      "grid." + name, std::setprecision(10),
      "it is in metres, and lies outside the bed file, which covers ",
      points.empty() ? 0 : points.front(), " to ", points.empty() ? 0 : points.back(),
      "; keep the grid within that.");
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
                   " cells over ", length, " m, which is ",
                   cells < 1 ? "too few" : "more than any memory holds", "; check its unit.");
  if (axis.spacing && std::abs(length / cells / *axis.spacing - 1) > 0.01) {
    report.warn(settings.where("grid.d" + name), ": it does not divide the length, so ",
                length / cells, " is used.");
  }
  return {bounds->front(), bounds->back(), static_cast<int>(cells) + wall, axis.boundary};
}

Grid make_grid(const Case& settings, const Survey* survey, const Ranks& ranks, Report& report) {
  const bool file_has_y =
      survey != nullptr && (survey->is_matrix() ? survey->rows() > 1 : !survey->points(1).empty());
  const AxisSettings& y = settings.axes[1];
  std::vector<Axis> axes{make_axis(settings, 0, survey, report)};
  if (file_has_y || y.bounds || y.nodes || y.spacing)
    axes.push_back(make_axis(settings, 1, survey, report));
  for (const Axis& axis : axes) {
    const char* name = &axis == axes.data() ? "x" : "y";
    const bool lacks_closure = settings.order == 8 && !axis.is_periodic();
    const std::string key =
        lacks_closure
            ? "numerics.order"
            : text(settings.settings.contains(text("grid.d", name)) ? "grid.d" : "grid.n", name);
    settings.blame(key, [&] { detail::require_fit(sbp(settings.order), axis, name); });
  }
  return settings.blame("grid", [&] {
    return axes.size() == 1 ? Grid(axes[0], ranks) : Grid(axes[0], axes[1], ranks);
  });
}

void refuse_gaps(const Grid& grid, const HostField<>& field, const std::string& remedy) {
  grid.ranks().together([&] {
    const auto values = values_of(field);
    const auto gap =
        std::find_if(values.begin(), values.end(), [](double value) { return std::isnan(value); }) -
        values.begin();
    const Box owned = grid.owned();
    detail::require(
        gap == std::ssize(values), "the file has no data at ",
        detail::place_of_node(grid, owned.x.begin + static_cast<int>(gap % owned.x.size()),
                              owned.y.begin + static_cast<int>(gap / owned.x.size())),
        "; ", remedy);
  });
}

HostField<> read_bed_file(const Case& settings, const Survey& survey, Site& site) {
  const BedSettings& bed = settings.bed;
  using NoData = BedSettings::NoData;
  settings.require(!survey.says_depth() || bed.positive_down, "bed.positive",
                   bed.file->path.string(),
                   " calls its values depths; set positive = \"down\" if they are positive under "
                   "water, or \"up\" if they are negative.");
  HostField<> values = settings.blame(
      "bed.file", [&] { return survey.on(site.grid, bed.no_data == NoData::error ? 0 : 0.5); });
  if (bed.no_data == NoData::error) {
    settings.blame("bed.file", [&] {
      refuse_gaps(site.grid, values,
                  "set no_data = \"land\" or \"fill\" under [bed], or crop the grid.");
    });
  }
  if (bed.no_data == NoData::fill)
    settings.blame("bed.no_data", [&] { fill_gaps(site.grid, values); });
  for (double& value : values_of(values)) value *= bed.positive_down.value_or(false) ? -1 : 1;

  site.projection = survey.projection();
  site.report.fact("bed", bed.file->path.string(), ": ", survey.description());
  if (survey.distortion() > 0.02) {
    site.report.warn("lengths on the survey's map are up to ", 100 * survey.distortion(),
                     "% off those on the ground; use a smaller area, or warp it to a local "
                     "projection such as UTM with gdalwarp.");
  }
  return values;
}

}  // namespace

Site read_terrain(const Case& settings, const Ranks& ranks) {
  const BedSettings& bed = settings.bed;
  std::optional<Survey> survey;
  if (bed.file)
    survey = settings.blame("bed.file", [&] { return open_survey(*bed.file, ranks, {}); });
  Report report;
  Site site{.grid = make_grid(settings, survey ? &*survey : nullptr, ranks, report),
            .report = report};
  require_memory(settings, site.grid);
  site.elevation =
      survey ? read_bed_file(settings, *survey, site) : settings.blame("bed.elevation", [&] {
        return tabulate<double, Kokkos::DefaultHostExecutionSpace>(
            site.grid, bed.elevation.value_or(settings.still_level - 1));
      });
  smooth(site.grid, site.elevation, bed.smooth);
  return site;
}

HostField<> read_values(const Case& settings, const Site& site, const std::string& key,
                        const FileSettings& file) {
  return settings.blame(key, [&] {
    return open_survey(file, site.grid.ranks(), site.projection).on(site.grid, 0.5);
  });
}
