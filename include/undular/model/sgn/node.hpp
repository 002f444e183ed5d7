// The paper's model at one node: its unknowns, what is derived from them, and its energy.
#pragma once

#include <cfloat>
#include <undular/backend/equation_set.hpp>

namespace undular::detail {

/// The depth that marks land.
template <class Real>
inline constexpr Real land_depth = -FLT_MAX;

/// The fixed fields. The wave speed √(g d) is stored only for damping, and is 0 on land.
struct SgnFixed {
  enum : int { depth, lambda, speed, count };
};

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

template <class Real, int Dimensions, bool Dispersive>
struct SgnNode : EquationSet<Real, Dimensions, Slots::of(Dimensions, Dispersive).fields> {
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
    psi,
    potential = Dispersive ? psi + 1 : psi
  };
  static constexpr int fixed_fields = SgnFixed::count;
  static constexpr int node_values = potential + 1;
  static constexpr bool relaxes = true;

  template <class V>
  using Values = Array<V, fields>;
  template <class V>
  using Fixed = Site<V, SgnFixed::count>;

  Real gravity = 0;

  static constexpr KOKKOS_FORCEINLINE_FUNCTION int velocity(int axis) { return axis == 0 ? u : v; }
  static constexpr KOKKOS_FORCEINLINE_FUNCTION bool is_velocity(int f) {
    return f != zeta && f != xi;
  }

  /// `value` at a wet node, and 0 on land.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V if_wet(const Fixed<V>& site, V value) {
    return site[SgnFixed::depth] > land_depth<Real> ? value : V{};
  }

  /// s = ξ/h,  Φ = g ζ + λ s (2 - s)/6,  ψ = η + 3b/2, the last two up to a constant. Φ is kept
  /// doubled, which lets rate() halve all of a velocity's terms at once. The potential is
  /// ∂ energy / ∂h at a fixed s; damping moves water down its gradient.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION Array<V, node_values> node(const Values<V>& q,
                                                         const Fixed<V>& site) const {
    Array<V, node_values> n;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) n[f] = q[f];
    n[h] = site[SgnFixed::depth] + q[zeta];
    n[twice_phi] = 2 * gravity * q[zeta];
    if constexpr (Dispersive) {
      const V s = q[xi] / n[h];
      n[twice_phi] += site[SgnFixed::lambda] * Real(1. / 3) * s * (Real(2) - s);
      n[psi] = q[zeta] - q[xi] - Real(0.5) * site[SgnFixed::depth];
    }
    const auto specific = specific_energies(q, site);
    n[potential] = specific[0] + specific[1] + gravity * q[zeta];
    return n;
  }

  /// |u|²/2 + w²/6, and λ s²/6: the energy of motion and of the constraint, per unit depth.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static Array<V, 2> specific_energies(const Values<V>& q,
                                                                   const Fixed<V>& site) {
    Array<V, 2> energies{};
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) energies[0] += Real(f == w ? 1. / 6 : 1. / 2) * square(q[f]);
    }
    if constexpr (Dispersive) {
      energies[1] =
          Real(1. / 6) * site[SgnFixed::lambda] * square(q[xi] / (site[SgnFixed::depth] + q[zeta]));
    }
    return energies;
  }

  /// The energy density above that of still water, less a multiple of the conserved mass.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION V energy(const Values<V>& q, const Fixed<V>& site) const {
    const auto specific = specific_energies(q, site);
    return (site[SgnFixed::depth] + q[zeta]) * (specific[0] + specific[1]) +
           gravity / 2 * square(q[zeta]);
  }

  /// ∂ energy / ∂ q.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> gradient(const Values<V>& q, const Fixed<V>& site) const {
    const auto specific = specific_energies(q, site);
    const V depth = site[SgnFixed::depth] + q[zeta];
    Values<V> slope;
    slope[zeta] = specific[0] - specific[1] + gravity * q[zeta];
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) slope[f] = Real(f == w ? 1. / 3 : 1) * depth * q[f];
    }
    if constexpr (Dispersive) slope[xi] = Real(1. / 3) * site[SgnFixed::lambda] * (q[xi] / depth);
    return slope;
  }
};

}  // namespace undular::detail
