#pragma once

#include <undular/grid/surrounded_field.hpp>
#include <undular/model/equations.hpp>
#include <undular/model/point.hpp>
#include <undular/sbp/operator.hpp>
#include <undular/time/tableau.hpp>
#include <vector>

namespace undular {

/// Manning's bed friction: u_t = -g n² |u| u / h^(4/3). The coastal model has its own, which is
/// faster.
template <class Real = double>
class Manning {
 public:
  using Role = DragRole<Manning>;

  /// `n` is in s/m^(1/3). Throws InputError if it is negative.
  explicit Manning(double n, double gravity = standard_gravity)
      : factor_(static_cast<Real>(gravity * n * n)) {
    detail::require_not_negative(n, "Manning's n");
  }

  /// The boxes of nodes outside which it adds nothing.
  std::vector<Box> regions() const {
    if (factor_ == 0) return {};
    return {{{0, Axis::max_nodes}, {0, Axis::max_nodes}}};
  }

  /// g n² |u| / h^(4/3), in 1/s.
  KOKKOS_FORCEINLINE_FUNCTION Real drag_rate(const Point<Real>& at) const {
    return factor_ * std::sqrt(at.u * at.u + at.v * at.v) *
           detail::square(detail::square(detail::inverse_cube_root<Real>(at.h)));
  }

  /// The deceleration at a node, in m/s².
  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    const Real drag = drag_rate(at);
    return {.u = -drag * at.u, .v = -drag * at.v};
  }

 private:
  Real factor_;
};

/// The same with an n for each node.
template <class Real = double, class Space = DefaultSpace>
class ManningMap {
 public:
  using Role = DragRole<ManningMap>;

  /// Every rank must call. Throws InputError if an n is not finite.
  ManningMap(const Grid& grid, const FieldInput& n, double gravity = standard_gravity,
             const Space& space = {})
      : unit_(1, gravity), n_(space, grid, tabulate<Real, Space>(grid, n)) {
    static_assert(detail::source_depth >= (Tableau::max_stages + 1) * Operator::max_reach);
  }

  /// g n² |u| / h^(4/3) with the node's own n, in 1/s.
  KOKKOS_FORCEINLINE_FUNCTION Real drag_rate(const Point<Real>& at) const {
    return detail::square(n_(at.i, at.j)) * unit_.drag_rate(at);
  }

  /// The deceleration at a node, in m/s².
  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    const Real drag = drag_rate(at);
    return {.u = -drag * at.u, .v = -drag * at.v};
  }

 private:
  Manning<Real> unit_;
  detail::SurroundedField<Real, Space> n_;
};

}  // namespace undular
