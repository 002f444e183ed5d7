// What sources add to the rates of the coastal model's unknowns.
#pragma once

#include <undular/model/coastal/node.hpp>
#include <undular/model/point.hpp>

namespace undular::detail {

template <class Real, int Dimensions, bool Dispersive>
struct CoastalForcing {
  using Node = CoastalNode<Real, Dimensions, Dispersive>;
  using Values = Array<Real, Node::fields>;

  const Node& set;

  /// `i` holds a node's values, and `still` is its still depth.
  template <class Source, class Own>
  KOKKOS_FORCEINLINE_FUNCTION Values operator()(const Source& source, const Place& at, const Own& i,
                                                Real still) const {
    const Real depth = larger(i[Node::h], set.constants.film);
    const Point<Real> point{at.x,
                            at.y,
                            at.t,
                            depth,
                            i[Node::u],
                            Dimensions == 2 ? i[Node::u + 1] : Real{},
                            depth,
                            Dispersive ? i[Node::w] : Real{},
                            positive_part(still),
                            i[Node::level],
                            Real{},
                            at.i,
                            at.j,
                            at.stage,
                            still <= 0};
    Values k;
    UNDULAR_UNROLL
    for (int f = 0; f < Node::fields; ++f) k[f] = -Real{};
    if constexpr (Opens<Source>) {
      source.for_each_outside(at.i, at.j, at.stage, [&](const Outside<Real>& outside) {
        add_leak(k, outside, i, still, set.row(at.j).secant);
      });
    } else if constexpr (Relaxes<Source, Real>) {
      const Real rate = source.relaxation_rate(point);
      UNDULAR_UNROLL
      for (int f = 0; f < Node::fields; ++f) k[f] = -rate * i[f];
    } else if constexpr (Drags<Source, Real>) {
      const Real rate = smaller(source.drag_rate(point), set.constants.fast);
      UNDULAR_UNROLL
      for (int axis = 0; axis < Dimensions; ++axis) k[Node::hu + axis] = -rate * i[Node::hu + axis];
    } else {
      add_rates(k, source(point), i);
    }
    return k;
  }

  /// (h f)_t = f h_t + h f_t. A sink cannot take what is not there.
  template <class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_rates(Values& k, const Rates<Real>& rates,
                                             const Own& i) const {
    k[Node::level] = larger(-set.constants.fast * i[Node::h], rates.h);
    UNDULAR_UNROLL
    for (int f = 0; f < Node::carried; ++f) {
      const Real own = f == 0            ? rates.u
                       : f < Dimensions  ? rates.v
                       : f == Dimensions ? rates.w
                                         : -Real{};
      k[Node::hu + f] = i[Node::u + f] * k[Node::level] + i[Node::h] * own;
    }
  }

  /// An open side is the wall with a leak. Outside, the depth is h_e and the outward velocity a_e.
  /// The node loses m = h (a_e + 2 √(g h) - 2 √(g h_e)), and S and N get the terms that a wall
  /// leaves out. An incoming long wave has a_e = -2 (√(g h_e) - √(g d)).
  template <class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_leak(Values& k, const Outside<Real>& outside, const Own& i,
                                            Real still, Real secant) const {
    const Real g = set.constants.gravity;
    const Real at_rest = positive_part(still);
    // Depths less that at rest. Differences of roots are formed from them, to keep their digits.
    const Real inner = larger(i[Node::level], -at_rest);
    const Real outer = larger(outside.elevation + (still - at_rest), -at_rest);
    const Real celerity = root(g * (at_rest + outer));
    const auto twice_root_step = [&](Real change, Real roots) {
      return roots > 0 ? 2 * g * change / roots : Real{};
    };
    const Real velocity = outside.gives_velocity
                              ? outside.velocity
                              : -twice_root_step(outer, celerity + root(g * at_rest));
    const Real scale = outside.over_weight * (outside.axis == 0 ? secant : 1) * i[Node::h];
    const Real leak =
        scale * (velocity + twice_root_step(inner - outer, i[Node::celerity] + celerity));
    k[Node::level] -= leak;
    UNDULAR_UNROLL
    for (int f = 0; f < Node::carried; ++f)
      k[Node::hu + f] -= leak > 0 || f == outside.axis ? leak * i[Node::u + f] : Real{};
    if constexpr (Dispersive) {
      UNDULAR_UNROLL
      for (int axis = 0; axis < Dimensions; ++axis) {
        if (axis != outside.axis) continue;
        const Real push = outside.outward * scale * i[Node::c];
        k[Node::hp] -= push * (i[Node::u + axis] - i[Node::kappa] * i[Node::r + axis]);
        k[Node::hu + axis] += push * i[Node::p];
        k[Node::hr + axis] -= i[Node::kappa] * push * i[Node::p];
      }
    }
  }
};

}  // namespace undular::detail
