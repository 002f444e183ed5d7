#pragma once

#include <undular/model/equations.hpp>
#include <undular/model/point.hpp>
#include <undular/support/dual.hpp>

namespace undular {

template <class T>
struct ChosenFlow {
  T b, h, u, v;
};

/// The source that makes a flow of your choice, with η = h and the standard w, an exact solution
/// for any λ. `Solution` has `template <class T> ChosenFlow<T> operator()(T x, T y, T t) const`,
/// written with +, -, *, /, sin, cos and exp; its derivatives come from dual numbers.
template <class Solution, class Real = double>
struct Manufactured {
  Solution solution{};
  double gravity = standard_gravity;

  template <class T>
  struct Exact {
    T b, h, u, v, w;
  };

  /// The chosen flow at a place in m and a time in s, with the η and w that go with it.
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION Exact<T> exact(const T& x, const T& y, const T& t) const {
    using D = Dual<T, 2>;
    const ChosenFlow<D> q = solution(D::variable(x, 0), D::variable(y, 1), D{t});
    const T w = 1.5 * (q.u.value * q.b.slope[0] + q.v.value * q.b.slope[1]) -
                q.h.value * (q.u.slope[0] + q.v.slope[1]);
    return {q.b.value, q.h.value, q.u.value, q.v.value, w};
  }

  /// The residual of the equations. With η = h their pressure vanishes.
  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    using D = Dual<double, 3>;
    const Exact<D> q = exact(D::variable(at.x, 0), D::variable(at.y, 1), D::variable(at.t, 2));
    const auto carried = [&](const D& f) {
      return f.slope[2] + q.u.value * f.slope[0] + q.v.value * f.slope[1];
    };
    const D surface = q.h + q.b;
    return {static_cast<Real>(carried(q.h) + q.h.value * (q.u.slope[0] + q.v.slope[1])),
            static_cast<Real>(carried(q.u) + gravity * surface.slope[0]),
            static_cast<Real>(carried(q.v) + gravity * surface.slope[1]),
            static_cast<Real>(carried(q.h) + 1.5 * carried(q.b) - q.w.value),
            static_cast<Real>(carried(q.w))};
  }

  /// One of the exact fields at time t, as in field(&Exact<double>::h, t).
  auto field(double Exact<double>::*member, double t) const {
    return [*this, member, t](double x, double y) { return exact(x, y, t).*member; };
  }

  /// The flow's bed, for the model.
  Bed bed() const { return {.elevation = field(&Exact<double>::b, 0)}; }

  /// The flow at the time t, in s, for Model::state().
  Initial initial(double t = 0) const {
    using E = Exact<double>;
    return {.h = field(&E::h, t),
            .u = field(&E::u, t),
            .v = field(&E::v, t),
            .w = field(&E::w, t),
            .time = t};
  }
};

}  // namespace undular
