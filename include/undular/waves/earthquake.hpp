// The uplift of the ground by slip on a rectangular fault in an elastic half-space, after Okada
// (Bull. Seismol. Soc. Am. 75, 1985).
#pragma once

#include <undular/grid/field_input.hpp>
#include <undular/grid/loops.hpp>
#include <vector>

namespace undular {

/// Lengths are in m, and angles in degrees.
struct Fault {
  enum class Reference { top, centre };

  /// With y and depth, the place of the reference point; on a sphere, longitude and latitude.
  double x = 0;
  double y = 0;
  double depth = 0;
  double length = 0;  ///< along the strike
  double width = 0;   ///< down the dip
  double slip = 0;
  double strike = 0;  ///< clockwise from north, which is +y; the fault dips to its right
  double dip = 90;
  double rake = 90;  ///< of the upper block's motion, anticlockwise from the strike; 90 is a thrust
  Reference reference = Reference::top;  ///< the middle of the top edge, or of the fault

  /// Of the top edge, in m.
  double top_depth() const {
    return depth - (reference == Reference::centre ? width / 2 * detail::sine_of(dip) : 0);
  }
};

namespace detail {

/// The vertical displacement for equal Lamé constants, in Okada's frame and symbols: the fault's
/// lower edge runs from x = 0 to `length` under y = 0, at the depth d.
inline double okada_uplift(double strike_slip, double dip_slip, double x, double y, double d,
                           double dip, double length, double width) {
  const bool is_vertical = std::abs(cosine_of(dip)) < 1e-6;
  const double cosine = is_vertical ? 0 : cosine_of(dip);
  const double sine = is_vertical ? std::copysign(1.0, dip) : sine_of(dip);
  const double p = y * cosine + d * sine;
  const double q = y * sine - d * cosine;
  const auto corner = [&](double xi, double eta) {
    const double r = std::sqrt(xi * xi + eta * eta + q * q);
    const double depth = eta * sine - q * cosine;
    if (r + depth <= 0) return 0.0;  // on a corner that breaks the surface
    const auto over = [&](double other) { return r + other > 1e-12 * r ? 1 / (r + other) : 0; };
    const double log_eta = over(eta) > 0 ? std::log(r + eta) : -std::log(r - eta);
    const double big_x = std::hypot(xi, q);
    double i4 = -q / (2 * (r + depth));
    double i5 = 0;
    if (!is_vertical) {
      i4 = (std::log(r + depth) - sine * log_eta) / (2 * cosine);
      const double above = eta * (big_x + q * cosine) + big_x * (r + big_x) * sine;
      i5 = xi == 0 ? 0 : std::atan(above / (xi * (r + big_x) * cosine)) / cosine;
    }
    const double angle = q == 0 ? 0 : std::atan(xi * eta / (q * r));
    return strike_slip * ((depth / r + sine) * q * over(eta) + i4 * sine) +
           dip_slip * (depth * q / r * over(xi) + sine * (angle - i5 * cosine));
  };
  return (corner(x, p - width) - corner(x, p) + corner(x - length, p) -
          corner(x - length, p - width)) /
         (2 * std::numbers::pi);
}

inline void require_valid(const Fault& fault) {
  require_positive(fault.length, "A fault's length");
  require_positive(fault.width, "A fault's width");
  require_finite(fault.x + fault.y + fault.slip + fault.strike + fault.rake,
                 "A fault's place, slip or angle");
  require(
      fault.dip >= 0 && fault.dip <= 90, "A fault's dip is ", fault.dip,
      "; give 0 to 90 degrees, and turn the strike by 180 for a fault that dips the other way.");
  require(fault.top_depth() >= -1e-3 * fault.width, "A fault's top edge lies at the depth ",
          fault.top_depth(), " m, above the ground; give its depth in metres, positive downwards.");
}

/// At a place east and north of the fault's reference point.
inline double uplift_at(const Fault& fault, double east, double north) {
  const double along = east * sine_of(fault.strike) + north * cosine_of(fault.strike);
  const double left = north * sine_of(fault.strike) - east * cosine_of(fault.strike);
  const double to_foot = fault.width * (fault.reference == Fault::Reference::top ? 1 : 0.5);
  return okada_uplift(fault.slip * cosine_of(fault.rake), fault.slip * sine_of(fault.rake),
                      along + fault.length / 2, left + to_foot * cosine_of(fault.dip),
                      std::max(fault.top_depth(), 0.0) + fault.width * sine_of(fault.dip),
                      fault.dip, fault.length, fault.width);
}

/// The mean over a cell, with as many samples as a small or shallow fault needs there.
inline double mean_uplift(const Fault& fault, double east, double north, double dx, double dy) {
  const double beyond = std::hypot(east, north) - fault.length / 2 - fault.width;
  const double scale = std::max({fault.top_depth(), beyond - std::max(dx, dy), fault.width / 4});
  const auto samples = [&](double spacing) {
    return static_cast<int>(std::clamp(std::ceil(spacing / scale), 1.0, 32.0));
  };
  const int nx = samples(dx), ny = samples(dy);
  double sum = 0;
  for (int j = 0; j < ny; ++j) {
    for (int i = 0; i < nx; ++i)
      sum +=
          uplift_at(fault, east + dx * ((i + 0.5) / nx - 0.5), north + dy * ((j + 0.5) / ny - 0.5));
  }
  return sum / (nx * ny);
}

}  // namespace detail

/// How far some faults raise the ground at this rank's nodes, in m. Add it to both the bed and the
/// surface. Throws InputError for a fault that has no size or reaches above the ground.
inline HostField<> uplift(const Grid& grid, const std::vector<Fault>& faults) {
  for (const Fault& fault : faults) detail::require_valid(fault);
  const Box owned = grid.owned();
  HostField<> field("undular::uplift", owned.y.size(), owned.x.size());
  detail::for_each_node(
      Kokkos::DefaultHostExecutionSpace(), "undular::okada", owned, [&](int i, int j) {
        const double x = grid.x().coordinate(i), y = grid.y().coordinate(j);
        for (const Fault& fault : faults) {
          const auto [east, north] = grid.is_sphere()
                                         ? detail::east_and_north(fault.x, fault.y, x, y)
                                         : std::array{x - fault.x, y - fault.y};
          field(j - owned.y.begin, i - owned.x.begin) +=
              detail::mean_uplift(fault, east, north, grid.spacing(0) * grid.narrowing(j),
                                  grid.dimensions() == 2 ? grid.spacing(1) : 0);
        }
      });
  return field;
}

/// Mw = 2/3 (log₁₀ M0 - 9.1), with the moment M0 = rigidity × Σ area × slip, and the rigidity in
/// Pa.
inline double moment_magnitude(const std::vector<Fault>& faults, double rigidity = 4e10) {
  double moment = 0;
  for (const Fault& fault : faults)
    moment += rigidity * fault.length * fault.width * std::abs(fault.slip);
  return 2.0 / 3 * (std::log10(moment) - 9.1);
}

}  // namespace undular
