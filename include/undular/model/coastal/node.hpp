// The coastal model at one node: its constants, its unknowns, and what is derived from them.
#pragma once

#include <undular/backend/equation_set.hpp>

namespace undular::detail {

/// The constants of a run. D is the deepest water, and ℓ = (Δx⁻² + Δy⁻²)^(-1/2).
template <class Real>
struct CoastalConstants {
  Real gravity = 0;
  Real c0 = 0;               ///< √(20 g D / 3); 0 without dispersion
  Real c_per_depth = 0;      ///< c0 / 3ℓ
  Real over_length = 0;      ///< 1 / ℓ
  Real film = 0;             ///< ε: the depth under which velocities fade
  Real film_celerity = 0;    ///< √(g ε)
  Real over_cap = 0;         ///< 1 / the highest |u| + |v|
  Real fast = 0;             ///< the highest rate that a drag may have
  Real wavenumber = 0;       ///< the operator's spectral radius
  Real wall_wavenumber = 0;  ///< the same with the grid's walls
  Real split_margin = 1;     ///< by which the split method's substep is shorter than its rule
  Real source_decay = 0;     ///< the sources' fastest, in 1/s
  Array<Real, 2> spacing{};  ///< on a sphere, at the equator
  Real dissipation = 1;      ///< 0 leaves out bores and grid noise
  Real shear_loss = 0;       ///< the rate at which r is eased, over √(g/h)
  bool breaks = true;
  bool has_friction = false;
  bool turns = false;  ///< by the Coriolis force
  bool is_sphere = false;
  Array<bool, 4> opens{};  ///< the lower and the upper end of x, then of y

  template <class To>
  CoastalConstants<To> as() const {
    const auto to = [](Real value) { return static_cast<To>(value); };
    return {.gravity = to(gravity),
            .c0 = to(c0),
            .c_per_depth = to(c_per_depth),
            .over_length = to(over_length),
            .film = to(film),
            .film_celerity = to(film_celerity),
            .over_cap = to(over_cap),
            .fast = to(fast),
            .wavenumber = to(wavenumber),
            .wall_wavenumber = to(wall_wavenumber),
            .split_margin = to(split_margin),
            .source_decay = to(source_decay),
            .spacing = {{to(spacing[0]), to(spacing[1])}},
            .dissipation = to(dissipation),
            .shear_loss = to(shear_loss),
            .breaks = breaks,
            .has_friction = has_friction,
            .turns = turns,
            .is_sphere = is_sphere,
            .opens = opens};
  }
};

/// What changes from row to row on a sphere, at the latitude φ. A plane has one row for all.
template <class Real>
struct CoastalRow {
  static constexpr int centre = 8;

  Real cosine, secant;
  Real face_cosine;  ///< the mean cos φ of this row and the next
  Real coriolis;     ///< 2 Ω sin φ
  Real curvature;    ///< tan φ / R
  /// pair[centre + m] is the mean cos φ of this row and the one m on, over this row's.
  Array<Real, 2 * centre + 1> pair;

  /// What the operator's weights along an axis are multiplied by.
  KOKKOS_FORCEINLINE_FUNCTION Real scale(int axis, int m) const {
    return axis == 0 ? secant : pair[centre + m];
  }
};

/// The fixed fields: the still depth d, which is negative on land, and Manning's g n².
struct CoastalFixed {
  enum : int { depth, friction, count };
};

/// The unknowns are h - max(d, 0), then h times each carried value, and last B. Storing h less the
/// still depth keeps a wave's digits in single precision, and makes water at rest all zeros.
struct CoastalSlots {
  static constexpr int none = -1;
  static constexpr int level = 0;
  static constexpr int hu = 1;
  int hv, hw, hp, hrx, hry, breaking;
  int fields;

  static constexpr CoastalSlots of(int dimensions, bool dispersive) {
    const int hv = dimensions == 2 ? 2 : none;
    const int hw = 1 + dimensions;
    if (!dispersive) return {hv, none, none, none, none, none, hw};
    const int breaking = hw + 2 + dimensions;
    return {hv, hw, hw + 1, hw + 2, dimensions == 2 ? hw + 3 : none, breaking, breaking + 1};
  }
};

/// From 0 at `from` to 1 at `to`, with a continuous slope.
template <class Real, class V>
KOKKOS_FORCEINLINE_FUNCTION V ramp(V x, double from, double to) {
  const V t = at_most(positive_part((x - Real(from)) * Real(1 / (to - from))), Real(1));
  return t * t * (Real(3) - Real(2) * t);
}

/// V = 16 |a| - 1.5 √(g h), kept between one and four times |a| + √(g h): slow water loses little,
/// and fast currents enough to keep the split method stable.
template <class Real, class V>
KOKKOS_FORCEINLINE_FUNCTION V sweep_speed(V velocity, V celerity) {
  const V speed = magnitude(velocity), signal = speed + celerity;
  return smaller(larger(Real(16) * speed - Real(1.5) * celerity, signal), Real(4) * signal);
}

template <class Real, int Dimensions, bool Dispersive>
struct CoastalNode
    : EquationSet<Real, Dimensions, CoastalSlots::of(Dimensions, Dispersive).fields> {
  static constexpr int fields = CoastalSlots::of(Dimensions, Dispersive).fields;
  /// How many values the water carries. Unknown 1 + n is h times node value u + n.
  static constexpr int carried = fields - (Dispersive ? 2 : 1);
  // Indices into a node. They are enumerators because device code may not bind a reference to a
  // static member. A vector's y part follows its x part.
  enum : int {
    level = CoastalSlots::level,
    hu = CoastalSlots::hu,
    hw = CoastalSlots::of(Dimensions, Dispersive).hw,
    hp = CoastalSlots::of(Dimensions, Dispersive).hp,
    hr = CoastalSlots::of(Dimensions, Dispersive).hrx,
    breaking = CoastalSlots::of(Dimensions, Dispersive).breaking,
    u = fields,
    w = u + Dimensions,
    p = w + 1,
    r = p + 1,
    h = u + carried,
    zeta,      // the surface, from the still level
    celerity,  // √(g h)
    sweep,     // V along each axis: the speed at which grid noise is swept away
    c = sweep + Dimensions,
    kappa,
    h_sigma,  // h σ
    h_h_w,    // h² w
    deep      // U = u - κ r
  };
  static constexpr int fixed_fields = CoastalFixed::count;
  static constexpr int node_values = Dispersive ? deep + Dimensions : c;

  template <class V>
  using Values = Array<V, fields>;
  template <class V>
  using Fixed = Site<V, fixed_fields>;

  CoastalConstants<Real> constants;
  const CoastalRow<Real>* rows = nullptr;
  int row_mask = 0;  ///< all ones on a sphere; a branch would keep a row's values inside its loop

  KOKKOS_FORCEINLINE_FUNCTION const CoastalRow<Real>& row(int j) const {
    return rows[j & row_mask];
  }
  /// Between nodes along an axis, in row j.
  KOKKOS_FORCEINLINE_FUNCTION Real spacing(int axis, int j) const {
    return constants.spacing[axis] * (axis == 0 ? row(j).cosine : 1);
  }

  /// The stored h is never clipped, so that mass is exact; it is read as 0 or more.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V water_depth(V stored, V still_depth) {
    return positive_part(stored + positive_part(still_depth));
  }

  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V surface(V stored, V still_depth) {
    const V at_rest = positive_part(still_depth);
    return larger(stored, -at_rest) + (at_rest - still_depth);
  }

  /// The depth that momentum is divided by: h, but for films and impossible speeds.
  template <class V, class Unknowns>
  KOKKOS_FORCEINLINE_FUNCTION V safe_depth(V depth, const Unknowns& q) const {
    V flow = magnitude(q[hu]);
    if constexpr (Dimensions == 2) flow += magnitude(q[hu + 1]);
    return larger(at_least(depth, constants.film), flow * constants.over_cap);
  }

  /// What turns h f into f.
  template <class V, class Unknowns>
  KOKKOS_FORCEINLINE_FUNCTION V over_depth(V depth, const Unknowns& q) const {
    return depth / square(safe_depth(depth, q));
  }

  /// f = (h f) h / safe²,  c = c0 min(1, h/3ℓ),  κ = min(0.55, 0.412 + 0.42 g h/c²).
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION Array<V, node_values> node(const Values<V>& q,
                                                         const Fixed<V>& site) const {
    Array<V, node_values> n;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) n[f] = q[f];
    n[h] = water_depth(q[level], site[CoastalFixed::depth]);
    n[zeta] = surface(q[level], site[CoastalFixed::depth]);
    n[celerity] = root(constants.gravity * n[h]);
    const V over_h = over_depth(n[h], q);
    UNDULAR_UNROLL
    for (int f = 0; f < carried; ++f) n[u + f] = q[hu + f] * over_h;
    UNDULAR_UNROLL
    for (int axis = 0; axis < Dimensions; ++axis)
      n[sweep + axis] = sweep_speed<Real>(n[u + axis], n[celerity]);
    if constexpr (Dispersive) {
      const V full = at_most(constants.c_per_depth * n[h], constants.c0);
      const V squared = square(full);
      const V most = filled<V>(Real(0.55));
      const V part = Real(0.42) * constants.gravity * n[h] / (squared > Real(0) ? squared : most);
      n[kappa] = squared > Real(0) ? smaller(Real(0.412) + part, most) : most;
      // Halving c on the outermost nodes spares a walled run 41% more steps.
      n[c] = site.on_edge > Real(0) ? Real(0.5) * full : full;
      n[h_sigma] = n[h] * (n[c] * n[p]);
      n[h_h_w] = square(n[h]) * n[w];
      UNDULAR_UNROLL
      for (int axis = 0; axis < Dimensions; ++axis)
        n[deep + axis] = n[u + axis] - n[kappa] * n[r + axis];
    }
    return n;
  }

  template <class Own>
  KOKKOS_FORCEINLINE_FUNCTION static auto speed(const Own& i) {
    if constexpr (Dimensions == 1) {
      return magnitude(i[u]);
    } else {
      return root(square(i[u]) + square(i[u + 1]));
    }
  }

  /// The energy per unit depth of the motion: (u² + v² + w²/3 + p² + |r|²)/2.
  template <class Node>
  KOKKOS_FORCEINLINE_FUNCTION static auto specific_energy(const Node& n) {
    auto sum = square(n[u]);
    UNDULAR_UNROLL
    for (int f = u + 1; f < u + carried; ++f) sum += Real(f == w ? 1. / 3 : 1) * square(n[f]);
    return Real(0.5) * sum;
  }

  /// The energy density above that of still water, less a multiple of the conserved mass.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION V energy(const Values<V>& q, const Fixed<V>& site) const {
    const auto n = node(q, site);
    const V land = positive_part(-site[CoastalFixed::depth]);
    const V potential = land > Real(0) ? n[h] * (n[h] + Real(2) * land) : square(n[zeta]);
    return n[h] * specific_energy(n) + constants.gravity / 2 * potential;
  }

  /// ∂ energy / ∂ q, where the depth is safe.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> gradient(const Values<V>& q, const Fixed<V>& site) const {
    const auto n = node(q, site);
    Values<V> slope{};
    slope[level] = constants.gravity * n[zeta] - specific_energy(n);
    UNDULAR_UNROLL
    for (int f = 0; f < carried; ++f) slope[hu + f] = Real(u + f == w ? 1. / 3 : 1) * n[u + f];
    return slope;
  }
};

}  // namespace undular::detail
