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
      source.for_each_outside(at.i, at.j, outside_stage(at), [&](const Outside<Real>& outside) {
        add_leak(k, outside, at, i, still);
      });
    } else if constexpr (MovesBed<Source>) {
      if constexpr (Dispersive) k[Node::hp] = Real(1.5) * i[Node::c] * source.rise(at.i, at.j);
    } else if constexpr (Taps<Source>) {
      source.tap(at.i, at.j, at.stage / 2,
                 {{still, i[Node::level], i[Node::hu], Dimensions == 2 ? i[Node::hu + 1] : Real{},
                   Dispersive ? i[Node::fields - 1] : Real{}}});
    } else if constexpr (Levels<Source>) {
      const Real target = stored_level(source.rest_level(point), still);
      Point<Real> at_rest = point;
      at_rest.depth += target;
      const Real rate = source.relaxation_rate(at_rest);
      UNDULAR_UNROLL
      for (int f = 1; f < Node::fields; ++f) k[f] = -rate * i[f];
      const Real rise = rate * (target - i[Node::level]);
      k[Node::level] = i[Node::h] > set.constants.film ? rise : smaller(rise, Real{});
    } else if constexpr (Relaxes<Source>) {
      const Real rate = source.relaxation_rate(point);
      UNDULAR_UNROLL
      for (int f = 0; f < Node::fields; ++f) k[f] = -rate * i[f];
    } else if constexpr (Drags<Source>) {
      const Real rate = smaller(source.drag_rate(point), set.constants.fast);
      UNDULAR_UNROLL
      for (int axis = 0; axis < Dimensions; ++axis) k[Node::hu + axis] = -rate * i[Node::hu + axis];
    } else {
      add_rates(k, source(point), i);
    }
    return k;
  }

  /// Where a wavemaker adds its water, w tells of that and not of a crest, so B may not grow.
  /// At an open side, the guess for h is divided by 1 + λ τ/2, or the side would blow up. λ is the
  /// sum of (√(g h) + max(m, 0)/h)/M over the node's open sides.
  template <class Rates, class Source, class Own>
  KOKKOS_FORCEINLINE_FUNCTION void temper(Rates& k, const Source& source, const Place& at,
                                          const Own& i, Real still) const {
    if constexpr (Opens<Source>) {
      Real stiffness = 0;
      source.for_each_outside(at.i, at.j, outside_stage(at), [&](const Outside<Real>& outside) {
        const Real share = i[Node::h] / larger(i[Node::h], set.constants.film);
        stiffness += over_weight(outside, at) *
                     (i[Node::celerity] + share * positive_part(outflow(outside, i, still)));
      });
      k[Node::level] /= 1 + static_cast<Real>(at.length) * stiffness;
    } else {
      const Real rate = k[Node::breaking];
      k[Node::breaking] = source.is_on_line(at.i, at.j) ? smaller(rate, Real{}) : rate;
    }
  }

  /// A guess is implicit at an open side, so it needs the water outside at the time that it aims
  /// for, which is the drift's. At its own time, waves would come in late by about half a substep.
  KOKKOS_FORCEINLINE_FUNCTION static int outside_stage(const Place& at) {
    return at.stage + (at.part == Part::guess ? 1 : 0);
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

  KOKKOS_FORCEINLINE_FUNCTION Real over_weight(const Outside<Real>& outside,
                                               const Place& at) const {
    return outside.over_weight * (outside.axis == 0 ? set.row(at.j).secant : 1);
  }

  /// The depth under an elevation, less that under still water.
  KOKKOS_FORCEINLINE_FUNCTION static Real stored_level(Real elevation, Real still) {
    return larger(elevation + (still - positive_part(still)), -positive_part(still));
  }

  /// m/h = a_e + 2 √(g h) - 2 √(g h_e), where the water outside has the depth h_e and the outward
  /// velocity a_e. An incoming long wave has a_e = ā - 2 (√(g h_e) - √(g d)), on a
  /// current ā in the depth d.
  template <class Own>
  KOKKOS_FORCEINLINE_FUNCTION Real outflow(const Outside<Real>& outside, const Own& i,
                                           Real still) const {
    const Real g = set.constants.gravity;
    const Real at_rest = positive_part(still);
    // Depths less that at rest. Differences of roots are formed from them, to keep their digits.
    const Real inner = larger(i[Node::level], -at_rest);
    const Real outer = stored_level(outside.elevation, still),
               rest = stored_level(outside.rest, still);
    const Real celerity = root(g * (at_rest + outer));
    const auto twice_root_step = [&](Real change, Real roots) {
      return roots > 0 ? 2 * g * change / roots : Real{};
    };
    const Real velocity =
        outside.velocity -
        (outside.gives_velocity
             ? Real{}
             : twice_root_step(outer - rest, celerity + root(g * (at_rest + rest))));
    return velocity + twice_root_step(inner - outer, i[Node::celerity] + celerity);
  }

  /// Where the node is too shallow to take the water that a parent sends, as on dry ground, that
  /// water chokes: it enters with the celerity min((2 √(g h_e) - a_e)/3, √(g h_e)). This adds the
  /// mass and momentum by which that flow exceeds the node's own.
  template <class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_rush(Values& k, const Outside<Real>& outside,
                                            const Place& at, const Own& i, Real still) const {
    const Real g = set.constants.gravity;
    const Real outer = root(g * positive_part(outside.elevation + still));
    const Real choked = smaller((2 * outer - outside.velocity) / 3, outer);
    const bool rushes = outside.velocity < 0 && choked > i[Node::celerity];
    const Real depth = square(choked) / g, velocity = outside.velocity + 2 * (choked - outer);
    const Real own = i[Node::h] * outflow(outside, i, still);
    const Real scale = rushes ? over_weight(outside, at) : Real{};
    k[Node::level] -= scale * (depth * velocity - own);
    const Real push = depth * square(velocity) + g / 2 * (square(depth) - square(i[Node::h]));
    UNDULAR_UNROLL
    for (int axis = 0; axis < Dimensions; ++axis) {
      const Real gain = scale * (outside.outward * push - own * i[Node::u + axis]);
      k[Node::hu + axis] -= axis == outside.axis ? gain : Real{};
    }
  }

  /// An open side is the wall with a leak. The node loses m and what it carries, and S and N get
  /// the terms that a wall leaves out.
  template <class Own>
  KOKKOS_FORCEINLINE_FUNCTION void add_leak(Values& k, const Outside<Real>& outside,
                                            const Place& at, const Own& i, Real still) const {
    const Real scale = over_weight(outside, at) * i[Node::h];
    if (at.part != Part::kick) {
      const Real leak = scale * outflow(outside, i, still);
      k[Node::level] -= leak;
      UNDULAR_UNROLL
      for (int f = 0; f < Node::carried; ++f)
        k[Node::hu + f] -= leak > 0 || f == outside.axis ? leak * i[Node::u + f] : Real{};
      if (outside.gives_velocity) add_rush(k, outside, at, i, still);
    }
    if constexpr (Dispersive) {
      UNDULAR_UNROLL
      for (int axis = 0; axis < Dimensions; ++axis) {
        if (axis != outside.axis) continue;
        const Real push = outside.outward * scale * i[Node::c];
        if (at.part != Part::kick) k[Node::hp] -= push * i[Node::deep + axis];
        if (at.part != Part::kick && at.part != Part::whole) continue;
        k[Node::hu + axis] += push * i[Node::p];
        k[Node::hr + axis] -= i[Node::kappa] * push * i[Node::p];
      }
    }
  }
};

}  // namespace undular::detail
