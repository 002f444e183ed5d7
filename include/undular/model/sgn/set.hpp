// The hyperbolized Serre-Green-Naghdi equations, in the split form of Wittenstein, Marks, Ricchiuto
// and Ranocha (arXiv:2601.02540). With s = 1 - η/h and D/Dt the derivative along the flow:
//
//     h_t + ∇·(h u) = 0
//     h Du/Dt + h ∇(g (h + b) + λ s (2 - s)/6) + λ s/3 ∇(η + 3b/2) = 0
//     Dη/Dt + 3/2 u·∇b = w
//     h Dw/Dt = λ s
//
// Without dispersion, λ = 0 and only h and u are left. docs/method.md gives the sums over pairs.
// node.hpp and damping.hpp build up to this type.
#pragma once

#include <undular/model/point.hpp>
#include <undular/model/sgn/damping.hpp>

namespace undular::detail {

template <class Real, int Dimensions, bool Dispersive>
struct SgnSet : SgnDamping<Real, Dimensions, Dispersive> {
  using Node = SgnNode<Real, Dimensions, Dispersive>;
  using Node::fields, Node::gravity, Node::if_wet, Node::is_velocity, Node::velocity;
  using Node::h, Node::potential, Node::psi, Node::twice_phi;
  using Node::u, Node::v, Node::w, Node::xi, Node::zeta;

  static constexpr int unrolled_radius = 1;  // unrolling further just spills registers
  static constexpr bool roughness_is_fixed = true;

  /// A node has run dry once h falls to this share of its still depth.
  static constexpr Real dry_share = Real(1e-3);

  template <class V>
  using Values = Array<V, fields>;
  template <class V>
  using Fixed = Site<V, SgnFixed::count>;

  /// Sums over the pairs of one node i, with F = h_i a_k + h_k a_i and G = h_i a_i + h_k a_k.
  template <class V>
  struct Sums {
    V flux;               // Σ D F
    Values<V> transport;  // Σ D (F a_k + 2 h_k (Φ_k - Φ_i)) along the axis, Σ D G f_k else
    Array<V, Dimensions> slope;  // Σ D (ψ_k - ψ_i)
  };

  bool has_land = false;
  Array<Real, 2> wavenumbers{};  ///< the operator's spectral radius on each axis

  KOKKOS_FORCEINLINE_FUNCTION bool can_be_rough() const { return has_land; }
  KOKKOS_FORCEINLINE_FUNCTION bool can_sleep() const { return has_land; }

  KOKKOS_FORCEINLINE_FUNCTION static bool takes_sources(Real depth) {
    return depth > land_depth<Real>;
  }
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V unrest(const Values<V>& /*q*/, const Fixed<V>& site) {
    return if_wet(site, filled<V>(Real(1)));
  }

  /// It is rough where the operator reaches land.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION static V roughness(const Near& near) {
    V least = near.site()[SgnFixed::depth];
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      for (int m = 1; m <= near.radius; ++m) {
        least =
            smaller(least, smaller(line.site(m)[SgnFixed::depth], line.site(-m)[SgnFixed::depth]));
      }
    });
    return least > land_depth<Real> ? V{} : filled<V>(Real(1));
  }

  /// Adds the pair of node i and node k along an axis, where `entry` is D_ik.
  /// The diagonal of D is never passed: leaving it out is the wall's boundary term.
  template <class V, class Own, class Other>
  KOKKOS_FORCEINLINE_FUNCTION static void add_pair(Sums<V>& sums, int axis, V entry, const Own& i,
                                                   const Other& k) {
    const int a = velocity(axis);
    const V depth_k = entry * k[h];
    const V flux = i[h] * (entry * k[a]) + depth_k * i[a];
    const V carried = entry * (i[h] * i[a]) + depth_k * k[a];
    sums.flux += flux;
    sums.transport[a] += depth_k * (k[twice_phi] - i[twice_phi]);
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) sums.transport[f] += (f == a ? flux : carried) * k[f];
    }
    if constexpr (Dispersive) sums.slope[axis] += entry * (k[psi] - i[psi]);
  }

  /// Calls visit(D_ik, node k) for the pairs of a line's middle node, up to the first land on
  /// each side. Where the entry is zero the node stands in for k, whose values need not be finite.
  template <class Line, class Visit>
  KOKKOS_FORCEINLINE_FUNCTION static void for_each_wet_pair(const Line& line, const Visit& visit) {
    using V = typename Line::V;
    const auto own = line.node(0);
    for (int side = 1; side >= -1; side -= 2) {
      V is_reached = filled<V>(Real(1));
      for (int m = side, last = side * line.reach(side); m != last + side; m += side) {
        is_reached = if_wet(line.site(m), is_reached);
        const V entry = line.entry(m) * is_reached;
        const auto found = line.node(m);
        Array<V, potential> other;
        UNDULAR_UNROLL
        for (int f = 0; f < potential; ++f) other[f] = entry != Real(0) ? found[f] : own[f];
        visit(entry, other);
      }
    }
  }

  /// The split form halves most terms of a velocity f. So they are summed as 2 h f_t, with the
  /// others doubled to match, and one product with 1/2h at the end turns each sum into f_t.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> rate(const Near& near) const {
    const auto& i = near.node();
    Sums<V> sums{};
    if constexpr (Near::is_open) {
      for (int m = 1; m <= near.radius; ++m) {
        for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
          add_pair(sums, line.axis, line.entry(m), i, line.node(m));
          add_pair(sums, line.axis, line.entry(-m), i, line.node(-m));
        });
      }
    } else {
      for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
        for_each_wet_pair(
            line, [&](V entry, const auto& other) { add_pair(sums, line.axis, entry, i, other); });
      });
    }

    const Fixed<V> site = near.site();
    const V half_over_h = Real(0.5) / i[h];
    Values<V> k;
    k[zeta] = -sums.flux;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) k[f] = i[f] * sums.flux - sums.transport[f];  // 2 h f_t
    }
    if constexpr (Dispersive) {
      const V twice_lambda_s = Real(4) * site[SgnFixed::lambda] * i[xi] * half_over_h;  // s = ξ/h
      k[w] += twice_lambda_s;
      k[xi] = k[zeta] - i[w];
      UNDULAR_UNROLL
      for (int axis = 0; axis < Dimensions; ++axis) {
        k[velocity(axis)] -= Real(1. / 3) * twice_lambda_s * sums.slope[axis];  // 2 σ D ψ
        k[xi] += i[velocity(axis)] * sums.slope[axis];
      }
    }
    if (this->has_faces()) this->add_damping(k, near, half_over_h);
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) {
      if (is_velocity(f)) k[f] *= half_over_h;
      if (!Near::is_open) k[f] = if_wet(site, k[f]);
    }
    return k;
  }

  /// |ω| ≤ √(c² K² + λ/h²) + K |u| with c² = g h + λ η²/(3 h²), plus the damping's fastest decay.
  /// A bed slope couples u to η as a wavenumber does, so K grows with the step in depth to a
  /// neighbour.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V frequency(const Near& near) const {
    const auto& i = near.node();
    const Fixed<V> site = near.site();
    const V over_h = Real(1) / i[h];
    V steep_squared{}, drift{};
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      const auto step_to = [&](int m) {
        const V step = magnitude(line.site(m)[SgnFixed::depth] - site[SgnFixed::depth]);
        return line.has(m) > Real(0) ? if_wet(line.site(m), step) : V{};
      };
      const Real wavenumber = wavenumbers[int{line.axis}];
      steep_squared += square(wavenumber * (Real(1) + larger(step_to(-1), step_to(1)) * over_h));
      drift += wavenumber * magnitude(i[velocity(line.axis)]);
    });
    V squared = gravity * i[h] * steep_squared;
    if constexpr (Dispersive) {
      squared += site[SgnFixed::lambda] *
                 (square(Real(1) - i[xi] * over_h) * Real(1. / 3) * steep_squared + square(over_h));
    }
    const Real decay = this->damping * (wavenumbers[0] + wavenumbers[1]) / 2;
    return if_wet(site, root(squared) + drift + decay * site[SgnFixed::speed]);
  }

  /// Σ (error / tolerance)² over h, u, v, η and w, for a step from q0 to q1.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V error(Values<V> e, Values<V> q0, Values<V> q1,
                                             const Fixed<V>& site, Real absolute, Real relative) {
    const V depth = if_wet(site, site[SgnFixed::depth]);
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

  /// Zero if the new state is wet and its rates are finite; otherwise not finite.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V fault(const Values<V>& q, const Values<V>& k,
                                             const Fixed<V>& site) {
    V sum = k[0];
    UNDULAR_UNROLL
    for (int f = 1; f < fields; ++f) sum += k[f];
    return if_wet(site, water_left(q, site[SgnFixed::depth]) > Real(0) ? sum * Real(0)
                                                                       : filled<V>(Real(INFINITY)));
  }

  /// What `source` adds to the rates of the unknowns.
  template <class Source, class Own, class Where>
  KOKKOS_FORCEINLINE_FUNCTION static Values<Real> forcing(const Source& source, const Place& at,
                                                          const Own& q, const Where& site) {
    static_assert(!MovesBed<Source>, "Only the coastal model's bed moves; use Coastal.");
    static_assert(!Levels<Source>, "Only the coastal model has tides; use Coastal, or a Sponge.");
    static_assert(!Taps<Source>, "Only the coastal model has sections; use Coastal.");
    static_assert(!Opens<Source>,
                  "Only the coastal model has open sides; use Coastal, or a Sponge.");
    const Real depth = site[SgnFixed::depth];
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
