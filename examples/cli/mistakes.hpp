// Warnings for what is allowed, but is most likely not what was meant.
#pragma once

#include "site.hpp"

/// For grid.x and grid.y, which are metres, where they would fit the survey as degrees.
void warn_of_a_crop_in_degrees(const Case& settings, const undular::Survey& survey, Site& site);
/// The same for each gauge's x and y.
void warn_of_gauges_in_degrees(const Case& settings, Site& site);
/// For keys that the rest of the case leaves with nothing to do.
void warn_of_idle_keys(const Case& settings, Site& site);
