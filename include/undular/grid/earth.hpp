// The Earth as a sphere. Angles are in degrees.
#pragma once

#include <array>
#include <numbers>
#include <undular/support/error.hpp>

namespace undular {

/// In m.
inline constexpr double earth_radius = 6371e3;

namespace detail {

inline constexpr double radians_a_degree = std::numbers::pi / 180;

inline double cosine_of(double degrees) { return std::cos(degrees * radians_a_degree); }
inline double sine_of(double degrees) { return std::sin(degrees * radians_a_degree); }

/// 2 Ω sin φ, in 1/s.
inline double coriolis_parameter(double latitude) {
  require(std::abs(latitude) <= 90, "The latitude is ", latitude, "; give -90 to 90 degrees.");
  return 2 * 7.2921e-5 * sine_of(latitude);
}

/// The same longitude, as near to `middle` as it comes.
inline double longitude_near(double longitude, double middle) {
  return longitude - 360 * std::round((longitude - middle) / 360);
}

/// The way from one place to another along a great circle, as metres east and north at its start.
inline std::array<double, 2> east_and_north(double from_longitude, double from_latitude,
                                            double longitude, double latitude) {
  const double turn = longitude - from_longitude;
  const double east = cosine_of(latitude) * sine_of(turn);
  const double north = cosine_of(from_latitude) * sine_of(latitude) -
                       sine_of(from_latitude) * cosine_of(latitude) * cosine_of(turn);
  const double up = sine_of(from_latitude) * sine_of(latitude) +
                    cosine_of(from_latitude) * cosine_of(latitude) * cosine_of(turn);
  const double sine = std::hypot(east, north);
  const double scale = sine == 0 ? 0 : earth_radius * std::atan2(sine, up) / sine;
  return {scale * east, scale * north};
}

}  // namespace detail
}  // namespace undular
