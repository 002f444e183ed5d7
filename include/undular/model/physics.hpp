// The equations, as functions of one node and of one pair of nodes. V is a number or a vector of
// numbers, on the host or on a device. docs/method.md derives them.
#pragma once

#include <undular/backend/traversal.hpp>
#include <undular/model/point.hpp>

namespace undular::detail {

/// Where each unknown is stored. Small quantities are stored, ζ = h - d and ξ = h - η, because h
/// and η themselves would round away the signal in single precision.
struct Slots {
  static constexpr int none = -1;
  static constexpr int zeta = 0;
  static constexpr int u = 1;
  int xi, w, v;
  int fields;

  static constexpr Slots of(int dimensions, bool dispersive) {
    const int shared = dispersive ? 4 : 2;
    return {dispersive ? 2 : none, dispersive ? 3 : none, dimensions == 2 ? shared : none,
            shared + dimensions - 1};
  }
};

/// The hyperbolized Serre-Green-Naghdi equations, or without dispersion the shallow-water ones.
template <class RealType, int Dimensions, bool Dispersive>
struct Physics {
  using Real = RealType;
  static constexpr int dimensions = Dimensions;
  static constexpr int fields = Slots::of(Dimensions, Dispersive).fields;
  // Indices into a node: its unknowns, then what all of its pairs share. They are enumerators
  // because device code may not bind a reference to a static member.
  enum : int {
    zeta = Slots::zeta,
    u = Slots::u,
    xi = Slots::of(Dimensions, Dispersive).xi,
    w = Slots::of(Dimensions, Dispersive).w,
    v = Slots::of(Dimensions, Dispersive).v,
    h = fields,
    twice_phi,
    psi
  };
  static constexpr int node_values = fields + (Dispersive ? 3 : 2);

  /// A node has run dry once h falls to this share of its still depth.
  static constexpr Real dry_share = Real(1e-3);

  template <class V>
  using Values = Array<V, fields>;
  template <class V>
  using Node = Array<V, node_values>;

  /// Sums over the pairs of one node i, with F = h_i a_k + h_k a_i and G = h_i a_i + h_k a_k.
  template <class V>
  struct Sums {
    V flux;               // Σ D F
    Values<V> transport;  // Σ D (F a_k + 2 h_k (Φ_k - Φ_i)) along the axis, Σ D G f_k else
    Array<V, Dimensions> slope;  // Σ D (ψ_k - ψ_i)
  };

  Real gravity;

  static constexpr KOKKOS_FORCEINLINE_FUNCTION int velocity(int axis) { return axis == 0 ? u : v; }
  static constexpr KOKKOS_FORCEINLINE_FUNCTION bool is_velocity(int f) {
    return f != zeta && f != xi;
  }

  /// s = ξ/h,  Φ = g ζ + λ s (2 - s)/6,  ψ = η + 3b/2, the last two up to a constant.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION Node<V> node(const Values<V>& q, const Site<V>& site) const {
    Node<V> n;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) n[f] = q[f];
    n[h] = site.depth + q[zeta];
    n[twice_phi] = 2 * gravity * q[zeta];
    if constexpr (Dispersive) {
      const V s = q[xi] / n[h];
      n[twice_phi] += site.lambda * Real(1. / 3) * s * (Real(2) - s);
      n[psi] = q[zeta] - q[xi] - Real(0.5) * site.depth;
    }
    return n;
  }

  /// Adds the pair of node i and node k along an axis, where `entry` is D_ik.
  /// The diagonal of D is never passed: leaving it out is the wall's boundary term.
  template <int AxisIndex, class V>
  KOKKOS_FORCEINLINE_FUNCTION static void add_pair(Sums<V>& sums, V entry, const Node<V>& i,
                                                   const Node<V>& k) {
    constexpr int a = velocity(AxisIndex);
    const V depth_k = entry * k[h];
    const V flux = i[h] * (entry * k[a]) + depth_k * i[a];
    const V carried = entry * (i[h] * i[a]) + depth_k * k[a];
    sums.flux += flux;
    sums.transport[a] += depth_k * (k[twice_phi] - i[twice_phi]);
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) sums.transport[f] += (f == a ? flux : carried) * k[f];
    }
    if constexpr (Dispersive) sums.slope[AxisIndex] += entry * (k[psi] - i[psi]);
  }

  /// The rates of the unknowns, once all pairs are added.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static Values<V> rate(const Node<V>& i, const Site<V>& site,
                                                    const Sums<V>& sums) {
    const V half_over_h = Real(0.5) / i[h];
    Values<V> k;
    k[zeta] = -sums.flux;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) k[f] = i[f] * sums.flux - sums.transport[f];  // 2 h f_t
    }
    if constexpr (Dispersive) {
      const V lambda_s_half = site.lambda * i[xi] * half_over_h;
      k[w] += Real(4) * lambda_s_half;
      k[xi] = k[zeta] - i[w];
      UNDULAR_UNROLL
      for (int axis = 0; axis < Dimensions; ++axis) {
        k[velocity(axis)] -= Real(4. / 3) * lambda_s_half * sums.slope[axis];
        k[xi] += i[velocity(axis)] * sums.slope[axis];
      }
    }
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) k[f] *= half_over_h;
    }
    return k;
  }

  /// Σ (error / tolerance)² over h, u, v, η and w, for a step from q0 to q1.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V error(Values<V> e, Values<V> q0, Values<V> q1, V depth,
                                             Real absolute, Real relative) {
    q0[zeta] += depth;
    q1[zeta] += depth;
    if constexpr (Dispersive) {
      e[xi] = e[zeta] - e[xi];
      q0[xi] = q0[zeta] - q0[xi];
      q1[xi] = q1[zeta] - q1[xi];
    }
    const auto scale = [&](int f) {
      return absolute + relative * larger(magnitude(q0[f]), magnitude(q1[f]));
    };
    V sum = fields % 2 == 1 ? square(e[fields - 1] / scale(fields - 1)) : V{};
    UNDULAR_UNROLL
    for (int f = 0; f + 1 < fields; f += 2) {  // two terms share a division
      const V over_both = Real(1) / (scale(f) * scale(f + 1));
      sum += square(e[f] * (scale(f + 1) * over_both)) + square(e[f + 1] * (scale(f) * over_both));
    }
    return sum;
  }

  /// Positive unless the node has run dry.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V water_left(const Values<V>& q, V depth) {
    return depth + q[zeta] - dry_share * larger(depth, V{});
  }

  /// |u|²/2 + w²/6, and λ s²/6: the energy of motion and of the constraint, per unit depth.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static Array<V, 2> specific_energies(const Values<V>& q,
                                                                   const Site<V>& site) {
    Array<V, 2> energies{};
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) energies[0] += Real(f == w ? 1. / 6 : 1. / 2) * square(q[f]);
    }
    if constexpr (Dispersive) {
      energies[1] = Real(1. / 6) * site.lambda * square(q[xi] / (site.depth + q[zeta]));
    }
    return energies;
  }

  /// The energy density above that of still water, less a multiple of the conserved mass.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION V energy(const Values<V>& q, const Site<V>& site) const {
    const auto specific = specific_energies(q, site);
    return (site.depth + q[zeta]) * (specific[0] + specific[1]) + gravity / 2 * square(q[zeta]);
  }

  /// ∂ energy / ∂ q.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> gradient(const Values<V>& q, const Site<V>& site) const {
    const auto specific = specific_energies(q, site);
    const V depth = site.depth + q[zeta];
    Values<V> slope;
    slope[zeta] = specific[0] - specific[1] + gravity * q[zeta];
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) slope[f] = Real(f == w ? 1. / 3 : 1) * depth * q[f];
    }
    if constexpr (Dispersive) slope[xi] = Real(1. / 3) * site.lambda * (q[xi] / depth);
    return slope;
  }

  /// ∂ energy / ∂h at a fixed s. Damping moves water down the gradient of this.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION V potential(const Values<V>& q, const Site<V>& site) const {
    const auto specific = specific_energies(q, site);
    return specific[0] + specific[1] + gravity * q[zeta];
  }

  /// Adds scale Δᵀ B Δ along one axis, with Δ the third difference. B is the least wave speed in
  /// each window of four nodes, so it vanishes across land and walls; for velocities it is cubed.
  /// near(m) gives node i + m's unknowns with its potential for ζ, and speed(m) its wave speed.
  template <class V, class Near, class Speed>
  KOKKOS_FORCEINLINE_FUNCTION static void add_damping(Values<V>& sums, V scale, const Near& near,
                                                      const Speed& speed) {
    UNDULAR_UNROLL
    for (int first = -damping_reach; first <= 0; ++first) {
      const V least = smaller(smaller(speed(first), speed(first + 1)),
                              smaller(speed(first + 2), speed(first + 3)));
      const Real own_entry = first == 0 ? -1 : first == -1 ? 3 : first == -2 ? -3 : 1;
      const V linear = own_entry * scale * least;
      const V cubed = linear * square(least);
      const Values<V> q0 = near(first), q1 = near(first + 1), q2 = near(first + 2),
                      q3 = near(first + 3);
      UNDULAR_UNROLL
      for (int f = 0; f < fields; ++f) {
        if (f == xi) continue;
        const V third = (q3[f] - q0[f]) - Real(3) * (q2[f] - q1[f]);
        sums[f] = least > Real(0) ? sums[f] + (f == zeta ? linear : cubed) * third : sums[f];
      }
    }
  }

  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> damping_rate(const Node<V>& i, Values<V> sums) const {
    const V over_h = Real(1) / i[h];
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f)
      sums[f] *= (f == zeta ? Real(1) - V{} : over_h) * (-1 / gravity);
    if constexpr (Dispersive) sums[xi] = i[xi] * over_h * sums[zeta];
    return sums;
  }

  /// What `source` adds to the rates of the unknowns.
  template <class Source>
  KOKKOS_FORCEINLINE_FUNCTION static Values<Real> forcing(const Source& source, const Place& at,
                                                          const Values<Real>& q, Real depth) {
    const auto get = [&](int f) { return f == Slots::none ? Real{} : q[f]; };
    const Real total = depth + q[zeta];
    const Rates<Real> rates =
        source(Point<Real>{at.x, at.y, at.t, total, q[u], get(v), total - get(xi), get(w), depth,
                           q[zeta], get(xi), at.i, at.j, at.stage});
    Values<Real> k;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      k[f] = f == zeta ? rates.h
             : f == u  ? rates.u
             : f == v  ? rates.v
             : f == w  ? rates.w
                       : rates.h - rates.eta;
    }
    return k;
  }
};

}  // namespace undular::detail
