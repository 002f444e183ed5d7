// Warnings for what is allowed, but is most likely not what was meant.
#pragma once

#include <undular/study/site/site.hpp>

namespace undular::detail::study {

/// Where a place would lie on the site's map if it were a longitude and a latitude; else NaN.
inline Position as_degrees(const Site& site, const Position& place) {
  if (!site.projection || site.grid.is_sphere() || std::abs(place.x) > 360) return {NAN, NAN};
  std::vector<Position> places{place};
  try {
    Projection::globe().map_onto(*site.projection, places);
  } catch (const InputError&) {
    return {NAN, NAN};  // the map is not tied to the Earth
  }
  return places[0];
}

/// For grid.x and grid.y, which are metres, where they would fit the survey as degrees.
inline void warn_of_a_crop_in_degrees(const Settings& settings, const Survey& survey, Site& site) {
  const auto &x = settings.axes[0].bounds, &y = settings.axes[1].bounds;
  if (!x || !y || survey.points(1).empty()) return;
  const auto is_on_survey = [&](int corner) {
    const Position at = as_degrees(site, {(*x)[corner], (*y)[corner]});
    const std::vector<double>&east = survey.points(0), &north = survey.points(1);
    return 2 * east[0] - east[1] <= at.x && at.x <= 2 * east.back() - east.end()[-2] &&
           2 * north[0] - north[1] <= at.y && at.y <= 2 * north.back() - north.end()[-2];
  };
  if (is_on_survey(0) && is_on_survey(1)) {
    site.report.warn(settings.where("grid.x"), ": x and y are metres, so the grid is ",
                     site.grid.x().length(),
                     " m wide; if they are degrees, give them as grid.lon and grid.lat.");
  }
}

/// The same for each gauge's x and y.
inline void warn_of_gauges_in_degrees(const Settings& settings, Site& site) {
  for (std::size_t n = settings.descent.gauges; n < settings.gauges.size(); ++n) {
    const GaugeSettings& gauge = settings.gauges[n];
    const Position at = as_degrees(site, {gauge.x, gauge.y.value_or(0)});
    if (gauge.in_degrees || !site.grid.x().contains(at.x) || !site.grid.y().contains(at.y))
      continue;
    site.report.warn(settings.where(item("gauge", n)),
                     ": x and y are metres; if they are degrees, give them as lon "
                     "and lat, which puts the gauge at x = ",
                     std::llround(at.x), ", y = ", std::llround(at.y), ".");
  }
}

/// With a bed file, an axis that is given no spacing keeps the file's.
inline void warn_of_a_lone_spacing(const Settings& settings, Site& site) {
  if (settings.bed.files.empty() || site.grid.dimensions() == 1) return;
  for (const int axis : {0, 1}) {
    const AxisSettings &given = settings.axes[axis], &other = settings.axes[1 - axis];
    const double spacing = site.grid.axis(1 - axis).spacing();
    if (!given.spacing || other.spacing || other.nodes ||
        std::abs(spacing / *given.spacing - 1) < 0.1)
      continue;
    site.report.warn(settings.where(axis == 0 ? "grid.dx" : "grid.dy"), ": it is given alone, so ",
                     axis == 0 ? "dy" : "dx", " stays at the bed file's ", spacing, ' ',
                     settings.unit(), "; give ", axis == 0 ? "dy" : "dx", " too.");
  }
}

/// For keys that the rest of the case leaves with nothing to do.
inline void warn_of_idle_keys(const Settings& settings, Site& site) {
  const auto idle = [&](bool is_idle, const std::string& key, const char* reason) {
    if (is_idle && settings.has(key) && settings.is_own(key))
      site.report.warn(settings.where(key), ": it does nothing, as ", reason, "; remove it.");
  };
  const Stepping& stepping = settings.stepping;
  idle(stepping.step || !stepping.method.has_error_estimate(), "numerics.tolerance",
       "the steps are not adaptive");
  idle(settings["physics"].number("lambda").has_value(), "physics.lambda_factor",
       "lambda is given as a number");
  for (const char* key : {"physics.lambda", "physics.lambda_factor"})
    idle(!settings.dispersive, key, "shallow water has no lambda");
  idle(settings.gauges.empty() && settings.nests.empty() && settings.sections.empty() &&
           settings.runups.empty(),
       "output.gauge_interval", "there is no gauge");
  idle(settings.bed.files.empty(), "bed.no_data", "there is no bed file");
  const bool is_line = site.grid.dimensions() == 1;
  for (const char* key : {"boundary.y", "boundary.south", "boundary.north"})
    idle(is_line, key, "the grid is 1D");
  for (std::size_t n = 0; n < settings.gauges.size(); ++n)
    idle(is_line, item("gauge", n) + ".y", "the grid is 1D");
  for (std::size_t n = 0; n < settings.initial.solitary.size(); ++n)
    idle(is_line, item("initial.solitary", n) + ".y", "the grid is 1D");
  for (std::size_t n = 0; n < settings.wavemakers.size(); ++n)
    idle(is_line, item("wavemaker", n) + ".spread", "the grid is 1D");
}

}  // namespace undular::detail::study
