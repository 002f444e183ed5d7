#pragma once

#include <undular/study/site/site.hpp>

namespace undular::detail::study {

/// Refuses a record that misses the run, or is too high for water of some depth.
inline void check_series(const Settings& settings, Site& site, const SeriesSettings& given,
                         double depth) {
  const auto& [times, heights] = given.series.curve;
  settings.require(times.front() < settings.end && times.back() > settings.start, given.key,
                   std::setprecision(13), "the record runs from t = ", times.front(), " to ",
                   times.back(),
                   ", outside the run; shift its times, or set time.start or time.origin.");
  const auto [lowest, highest] = std::minmax_element(heights.begin(), heights.end());
  const auto extreme = -*lowest > *highest ? lowest : highest;
  settings.require(
      std::abs(*extreme) < depth, given.key, given.path.string(), ":",
      given.series.rows[extreme - heights.begin()], ": a height of ", *extreme,
      " m cannot be made in ", depth,
      " m of water; set units if it is not in metres, or take the still level off it.");
  if (std::abs(*lowest + *highest) > 4 * (*highest - *lowest)) {
    site.report.warn(settings.where(given.key), ": its heights stay between ", *lowest, " and ",
                     *highest, " m; if they are levels, take the still level off them.");
  }
}

}  // namespace undular::detail::study
