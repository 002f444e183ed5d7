#pragma once

#include <undular/model/equations.hpp>
#include <undular/model/point.hpp>
#include <vector>

namespace undular {

/// The Coriolis force on a plane: u_t = f v and v_t = -f u, with f = 2 Ω sin(latitude).
/// The coastal model has its own, which is faster.
template <class Real = double>
class Coriolis {
 public:
  /// `latitude` is in degrees north. Throws InputError if it is beyond a pole.
  explicit Coriolis(double latitude)
      : parameter_(static_cast<Real>(detail::coriolis_parameter(latitude))) {}

  /// The boxes of nodes outside which it adds nothing.
  std::vector<Box> regions() const {
    if (parameter_ == 0) return {};
    return {{{0, Axis::max_nodes}, {0, Axis::max_nodes}}};
  }

  /// The acceleration at a node, in m/s².
  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    return {.u = parameter_ * at.v, .v = -parameter_ * at.u};
  }

 private:
  Real parameter_;
};

}  // namespace undular
