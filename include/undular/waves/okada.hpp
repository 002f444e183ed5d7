// The displacement of the ground by slip on a rectangular fault in an elastic half-space, after
// Okada (Bull. Seismol. Soc. Am. 75, 1985).
#pragma once

#include <algorithm>
#include <undular/grid/earth.hpp>

namespace undular {

/// Lengths are in m, angles in degrees, and times in s.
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
  double rupture_time = 0;               ///< when it starts to slip
  double rise_time = 0;                  ///< how long it slips, as sin²

  /// Of the top edge, in m.
  double top_depth() const {
    return depth - (reference == Reference::centre ? width / 2 * detail::sine_of(dip) : 0);
  }

  /// The share of its slip that has come by a time.
  double share_at(double t) const {
    if (t >= rupture_time + rise_time) return 1;
    return t <= rupture_time ? 0
                             : std::pow(detail::sine_of(90 * (t - rupture_time) / rise_time), 2);
  }
};

namespace detail {

/// Up, then along two horizontal axes.
using Displacement = std::array<double, 3>;

/// For equal Lamé constants, in Okada's frame and symbols: the fault's lower edge runs from x = 0
/// to `length` under y = 0, at the depth d.
struct Okada {
  double strike_slip, dip_slip, d, sine, cosine, length, width;

  static Okada of(double strike_slip, double dip_slip, double d, double dip, double length,
                  double width) {
    const bool is_vertical = std::abs(cosine_of(dip)) < 1e-6;
    return {strike_slip,
            dip_slip,
            d,
            is_vertical ? std::copysign(1.0, dip) : sine_of(dip),
            is_vertical ? 0 : cosine_of(dip),
            length,
            width};
  }

  /// The horizontal parts are 0 unless they are wanted.
  Displacement at(double x, double y, bool sideways) const {
    const double p = y * cosine + d * sine, q = y * sine - d * cosine;
    const Displacement a = corner(x, p - width, q, sideways), b = corner(x, p, q, sideways),
                       c = corner(x - length, p, q, sideways),
                       e = corner(x - length, p - width, q, sideways);
    Displacement sum;
    for (int n = 0; n < 3; ++n) sum[n] = (a[n] - b[n] + c[n] - e[n]) / (2 * std::numbers::pi);
    return sum;
  }

  Displacement corner(double xi, double eta, double q, bool sideways) const {
    const double r = std::sqrt(xi * xi + eta * eta + q * q);
    const double depth = eta * sine - q * cosine;
    if (r + depth <= 0) return {};  // on a corner that breaks the surface
    const auto over = [&](double other) { return r + other > 1e-12 * r ? 1 / (r + other) : 0; };
    const double log_eta = over(eta) > 0 ? std::log(r + eta) : -std::log(r - eta);
    double i4 = -q / (2 * (r + depth)), i5 = 0;
    if (cosine != 0) {
      const double big_x = std::sqrt(xi * xi + q * q);
      const double above = eta * (big_x + q * cosine) + big_x * (r + big_x) * sine;
      i4 = (std::log(r + depth) - sine * log_eta) / (2 * cosine);
      i5 = xi == 0 ? 0 : std::atan(above / (xi * (r + big_x) * cosine)) / cosine;
    }
    const double angle = q == 0 ? 0 : std::atan(xi * eta / (q * r));
    const double up = strike_slip * ((depth / r + sine) * q * over(eta) + i4 * sine) +
                      dip_slip * (depth * q / r * over(xi) + sine * (angle - i5 * cosine));
    if (!sideways) return {up, 0, 0};
    const double across = eta * cosine + q * sine, below = r + depth;
    const double i1 =
        cosine == 0 ? -xi * q / (4 * below * below) : -(xi / (2 * below) + sine * i5) / cosine;
    const double i3 = cosine == 0 ? (eta / below + across * q / (below * below) - log_eta) / 4
                                  : (across / (2 * below) + sine * i4) / cosine - log_eta / 2;
    const double i2 = -log_eta / 2 - i3;
    return {up,
            strike_slip * (xi * q / r * over(eta) + angle + i1 * sine) +
                dip_slip * (q / r - i3 * sine * cosine),
            strike_slip * ((across / r + cosine) * q * over(eta) + i2 * sine) +
                dip_slip * (across * q / r * over(xi) + cosine * (angle - i1 * sine))};
  }
};

inline void require_valid(const Fault& fault) {
  require_positive(fault.length, "A fault's length");
  require_positive(fault.width, "A fault's width");
  require_finite(fault.x + fault.y + fault.slip + fault.strike + fault.rake + fault.rupture_time,
                 "A fault's place, slip, angle or time");
  require_not_negative(fault.rise_time, "A fault's rise time");
  require(
      fault.dip >= 0 && fault.dip <= 90, "A fault's dip is ", fault.dip,
      "; give 0 to 90 degrees, and turn the strike by 180 for a fault that dips the other way.");
  require(fault.top_depth() >= -1e-3 * fault.width, "A fault's top edge lies at the depth ",
          fault.top_depth(), " m, above the ground; give its depth in metres, positive downwards.");
}

}  // namespace detail
}  // namespace undular
