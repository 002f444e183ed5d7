#pragma once

#include "driver.hpp"

/// A smoothed bore of height ε h0 on still water, with the Rankine-Hugoniot jump in velocity.
struct Bore {
  static constexpr double h0 = 0.2;
  double epsilon;

  double froude() const { return std::sqrt((1 + epsilon) * (1 + epsilon / 2)); }
  /// Seconds in a unit of scaled time.
  static double time_unit() { return std::sqrt(h0 / undular::standard_gravity); }

  undular::Initial initial() const {
    const double h1 = h0 * (1 + epsilon);
    const double speed_per_height =
        std::sqrt(undular::standard_gravity * (h1 + h0) / (2 * h0 * h1));
    const auto rise = [h1](double x) { return (h1 - h0) / 2 * (1 - std::tanh(x / (5 * h0))); };
    return {.h = [rise](double x) { return h0 + rise(x); },
            .u = [=](double x) { return speed_per_height * rise(x); }};
  }
};
