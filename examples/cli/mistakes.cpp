#include "mistakes.hpp"

namespace {

using namespace undular;

/// Where a place would lie on the site's map if it were a longitude and a latitude; else NaN.
Position as_degrees(const Site& site, const Position& place) {
  if (!site.projection || site.grid.is_sphere() || std::abs(place.x) > 360) return {NAN, NAN};
  std::vector<Position> places{place};
  try {
    Projection::globe().map_onto(*site.projection, places);
  } catch (const InputError&) {
    return {NAN, NAN};  // the map is not tied to the Earth
  }
  return places[0];
}

}  // namespace

void warn_of_a_crop_in_degrees(const Case& settings, const Survey& survey, Site& site) {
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

void warn_of_gauges_in_degrees(const Case& settings, Site& site) {
  for (std::size_t n = 0; n < site.gauges.size(); ++n) {
    const Position at = as_degrees(site, site.gauges[n].position);
    if (settings.gauges[n].in_degrees || !site.grid.x().contains(at.x) ||
        !site.grid.y().contains(at.y))
      continue;
    site.report.warn(settings.where(item("gauge", n)),
                     ": x and y are metres; if they are degrees, give them as lon "
                     "and lat, which puts the gauge at x = ",
                     std::llround(at.x), ", y = ", std::llround(at.y), ".");
  }
}

void warn_of_idle_keys(const Case& settings, Site& site) {
  const auto idle = [&](bool is_idle, const std::string& key, const char* reason) {
    if (is_idle && settings.places.contains(key))
      site.report.warn(settings.where(key), ": it does nothing, as ", reason, "; remove it.");
  };
  const Stepping& stepping = settings.stepping;
  idle(stepping.step || !stepping.method.has_error_estimate(), "numerics.tolerance",
       "the steps are not adaptive");
  idle(settings.lambda.has_value(), "physics.lambda_factor", "lambda is given as a number");
  for (const char* key : {"physics.lambda", "physics.lambda_factor"})
    idle(!settings.dispersive, key, "shallow water has no lambda");
  idle(settings.gauges.empty(), "output.gauge_interval", "there is no gauge");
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
