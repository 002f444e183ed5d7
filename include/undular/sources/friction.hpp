#pragma once

#include <undular/model/equations.hpp>
#include <undular/model/point.hpp>
#include <vector>

namespace undular {

/// Manning's bed friction: u_t = -g n² |u| u / h^(4/3).
template <class Real = double>
class Manning {
 public:
  /// `n` is in s/m^(1/3).
  explicit Manning(double n, double gravity = standard_gravity)
      : factor_(static_cast<Real>(gravity * n * n)) {
    detail::require_not_negative(n, "Manning's n");
  }

  std::vector<Box> regions() const {
    if (factor_ == 0) return {};
    return {{{0, Axis::max_nodes}, {0, Axis::max_nodes}}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    const Real drag = factor_ * std::sqrt(at.u * at.u + at.v * at.v) *
                      detail::square(detail::square(detail::inverse_cube_root<Real>(at.h)));
    return {.u = -drag * at.u, .v = -drag * at.v};
  }

 private:
  Real factor_;
};

}  // namespace undular
