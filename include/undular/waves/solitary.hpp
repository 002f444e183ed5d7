#pragma once

#include <numbers>
#include <undular/model/equations.hpp>
#include <undular/support/entry.hpp>

namespace undular {
namespace detail {

/// The cosine and sine of an angle in degrees, exact along the axes.
inline std::array<double, 2> unit_vector(double degrees) {
  const auto cosine = [](double angle) {
    const double turned = std::abs(std::remainder(angle, 360.0));
    return turned == 90 ? 0 : std::cos(turned * std::numbers::pi / 180);
  };
  return {cosine(degrees), cosine(degrees - 90)};
}

}  // namespace detail

/// The solitary wave of the classical Serre-Green-Naghdi equations, with ε = A/d:
///
///     h = d (1 + ε sech²(κ (r - C t))),   speed = C (1 - d/h),
///     κ² = 3ε / (4 d² (1 + ε)),   C² = g d (1 + ε),
///
/// where r is the distance ahead of the crest.
struct SolitaryWave {
  double amplitude = 0;
  double depth = 0;
  double x = 0;  ///< with y, a point on the crest at t = 0
  double y = 0;
  double direction = 0;  ///< of travel, in degrees anticlockwise from +x
  double gravity = standard_gravity;

  /// Its speed, in m/s.
  double celerity() const { return std::sqrt(gravity * (depth + amplitude)); }
  /// The κ of its shape sech² κx, in 1/m.
  double kappa() const { return std::sqrt(3 * amplitude / (4 * (depth + amplitude))) / depth; }

  /// The height above still water at the distance r ahead of the crest.
  double elevation(double r) const { return amplitude / detail::square(std::cosh(kappa() * r)); }
  /// The velocity there, along the direction of travel.
  double speed(double r) const { return celerity() * elevation(r) / (depth + elevation(r)); }

  /// The distance of a point ahead of the crest at time t. Periodic axes repeat the crest, and the
  /// nearest one counts.
  double distance(const Grid& grid, double at_x, double at_y, double t = 0) const {
    const auto [cosine, sine] = detail::unit_vector(direction);
    const double along_x = grid.x().offset(x + celerity() * t * cosine, at_x);
    const double along_y = grid.y().offset(y + celerity() * t * sine, at_y);
    const double r = along_x * cosine + along_y * sine;
    const double period_x = grid.x().is_periodic() ? grid.x().length() * cosine : 0;
    const double period_y = grid.y().is_periodic() ? grid.y().length() * sine : 0;
    double nearest = r;
    for (const double image : {r - period_x, r + period_x, r - period_y, r + period_y}) {
      if (std::abs(image) < std::abs(nearest)) nearest = image;
    }
    return nearest;
  }

  /// Initial values with this wave on water at `still_level`, over any bed. Throws InputError as
  /// added_to() does.
  UNDULAR_ON_DEMAND
  Initial on(const Grid& grid, double still_level) const {
    return added_to(grid, {.surface = still_level});
  }

  /// `initial`, which must give its surface, with this wave's height and velocity added. Throws
  /// InputError unless the amplitude and the depth are above 0, the grid is a plane, and in 1D the
  /// wave runs along x.
  UNDULAR_ON_DEMAND
  Initial added_to(const Grid& grid, Initial initial) const;
};

UNDULAR_DEMANDED
Initial SolitaryWave::added_to(const Grid& grid, Initial initial) const {
  detail::require_positive(amplitude, "A solitary wave's amplitude");
  detail::require_positive(depth, "A solitary wave's depth");
  detail::require(
      !grid.is_sphere(),
      "A solitary wave needs a plane grid; on a sphere, give the surface and the velocity.");
  detail::require_positive(gravity, "Gravity");
  detail::require(initial.surface.has_value(),
                  "A solitary wave is added to a surface; give the initial surface, not h.");
  const auto heading = detail::unit_vector(direction);
  detail::require(grid.dimensions() == 2 || heading[1] == 0,
                  "A solitary wave on a 1D grid has direction ", direction, "; give 0 or 180.");
  const auto height = [wave = *this, grid](double at_x, double at_y) {
    return wave.elevation(wave.distance(grid, at_x, at_y));
  };
  const auto velocity = [&](double part) {
    return [wave = *this, grid, part](double at_x, double at_y) {
      return part == 0 ? 0 : part * wave.speed(wave.distance(grid, at_x, at_y));
    };
  };
  initial.surface = initial.surface->plus(height);
  initial.u = initial.u.plus(velocity(heading[0]));
  initial.v = initial.v.plus(velocity(heading[1]));
  return initial;
}

}  // namespace undular
