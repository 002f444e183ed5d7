// The coastal model: Serre-Green-Naghdi waves, relaxed as by Escalante, Dumbser and Castro (2019)
// and Bassi et al. (2020), with a shear velocity r for shorter waves, on shores that flood. With
// σ = c p, ζ = h + b and U = u - κ r:
//
//     h_t     + ∇·(h u)   = 0
//     (h u)_t + ∇·(h u u) = -g h ∇ζ + N        N = -∇(h σ) - 3/2 σ ∇b
//     (h r)_t + ∇·(h u r) = -κ N
//     (h w)_t + ∇·(h u w) = 3 σ
//     (h p)_t + ∇·(h u p) = c (S - w)          S = -h ∇·U + 3/2 U·∇b
//
// B tells how hard the wave breaks. Without dispersion only h and h u are left.
// The split method takes the rate in parts: the kick has the forces and drags, and the drift the
// rest. docs/method.md gives every term. node.hpp, faces.hpp, smooth.hpp and pairs.hpp build up to
// this.
#pragma once

#include <undular/model/coastal/forcing.hpp>
#include <undular/model/coastal/pairs.hpp>
#include <undular/model/coastal/step.hpp>

namespace undular::detail {

/// The depth that marks land: just a bed so high that it never floods.
template <class Real>
inline constexpr Real cliff_depth = Real(-0x1p34);

template <class Real, int Dimensions, bool Dispersive, Part Which = Part::whole>
struct CoastalSet : CoastalPairs<Real, Dimensions, Dispersive, Which> {
  using Node = CoastalNode<Real, Dimensions, Dispersive>;
  using Face = CoastalFaces<Real, Dimensions, Dispersive, Which>;
  using Pairs = CoastalPairs<Real, Dimensions, Dispersive, Which>;
  using Node::breaking, Node::hp, Node::hr, Node::hu, Node::hw, Node::level;
  using Node::c, Node::celerity, Node::h, Node::kappa, Node::u, Node::w, Node::zeta;
  using Node::carried, Node::constants, Node::fields, Node::speed;
  template <class V>
  using Values = Array<V, fields>;
  template <class V>
  using Fixed = Site<V, Node::fixed_fields>;
  template <class V>
  using Flow = typename Pairs::template Flow<V>;
  template <class V>
  using Forces = typename Pairs::template Forces<V>;

  static constexpr int unrolled_radius = 2;
  static constexpr bool splits_rate = true;
  static constexpr bool splits_open_rate = Which == Part::whole;
  static constexpr bool wakes = true;
  static constexpr bool has_parts = true;
  static constexpr Part own_part = Which;
  static constexpr int observed_fields = 1 + Dimensions;
  static constexpr bool keeps_marks = Which == Part::kick;

  template <Part Other>
  CoastalSet<Real, Dimensions, Dispersive, Other> part() const {
    CoastalSet<Real, Dimensions, Dispersive, Other> other;
    static_cast<Node&>(other) = *this;
    return other;
  }

  static constexpr bool reads(int value) {
    if (value >= Node::sweep && value < Node::sweep + Dimensions) return Face::loses;
    if (!Dispersive) return true;
    if (value == kappa || value == Node::h_sigma || value == Node::h_h_w) return Face::pushes;
    const bool is_shear = value >= Node::r && value < Node::r + Dimensions;
    return Face::carries || !(is_shear || value >= Node::deep);
  }

  KOKKOS_FORCEINLINE_FUNCTION bool can_be_rough() const { return true; }
  KOKKOS_FORCEINLINE_FUNCTION bool can_sleep() const { return true; }
  KOKKOS_FORCEINLINE_FUNCTION static bool takes_sources(Real depth) {
    return depth > cliff_depth<Real>;
  }

  /// Dry ground sleeps once nothing else is left on it.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V unrest(const Values<V>& q, const Fixed<V>& site) {
    return Node::water_depth(q[level], site[CoastalFixed::depth]) + total_magnitude(q, 1);
  }

  /// Open water has no steep face within the operator's reach.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION static V roughness(const Near& near) {
    V sum{};
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      for (int m = -line.reach(-1); m < line.reach(1); ++m) {
        const V steepness = line.face(m)[Face::steep];
        sum += Near::is_open                             ? steepness
               : line.reads(m < 0 ? m : m + 1) > Real(0) ? steepness
                                                         : V{};
      }
    });
    return sum;
  }

  template <class V>
  struct PairSums {
    Flow<V> flow;
    Forces<V> forces;
  };

  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION PairSums<V> pair_sums(const Near& near) const {
    PairSums<V> sums{};
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      this->add_axis(sums.flow, sums.forces, line, near.node());
    });
    return sums;
  }

  template <class Near, class V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> rate(const Near& near, const PairSums<V>& sums) const {
    return with_forces(Face::carries ? carried_off(sums.flow, near.node()) : no_rates<V>(),
                       sums.forces, near);
  }

  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> rate(const Near& near) const {
    if constexpr (!Near::is_open) {
      return rate(near, pair_sums(near));
    } else if constexpr (Face::carries) {
      const auto sums = open_forces(near);
      return with_forces(transport(near), sums, near);
    } else {
      return forces(near);
    }
  }

  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> transport(const Near& near) const {
    Flow<V> flow{};
    for_each_axis(near, [&](const auto& line)
                            UNDULAR_INLINED { this->add_open_flow(flow, line, near.node()); });
    return carried_off(flow, near.node());
  }

  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> forces(const Near& near) const {
    return with_forces(no_rates<V>(), open_forces(near), near);
  }

  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION Forces<V> open_forces(const Near& near) const {
    Forces<V> sums{};
    for_each_axis(near, [&](const auto& line)
                            UNDULAR_INLINED { this->add_open_forces(sums, line, near.node()); });
    return sums;
  }

  /// Adding to -0 changes no number, so the compiler leaves that out.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static Values<V> no_rates() {
    Values<V> k;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) k[f] = -V{};
    return k;
  }

  /// The rates by the flow alone.
  template <class V, class Own>
  KOKKOS_FORCEINLINE_FUNCTION static Values<V> carried_off(const Flow<V>& flow, const Own& i) {
    Values<V> k{};
    const V own_share = flow.shared + flow.upwind;
    k[level] = -own_share - flow.shared;
    UNDULAR_UNROLL
    for (int f = 0; f < carried; ++f) k[hu + f] = -(own_share * i[u + f] + flow.others[f]);
    return k;
  }

  /// Adds the forces, and all terms that need no sum over pairs.
  template <class Near, class V>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> with_forces(Values<V> k, const Forces<V>& sums,
                                                    const Near& near) const {
    const auto& i = near.node();
    if constexpr (Face::pushes) add_kick(k, sums, near);
    if constexpr (Face::carries && Dispersive) k[hp] += i[c] * (sums.stretch - i[w]);
    if constexpr (Face::carries && Dimensions == 2) {
      if (constants.turns) {
        const CoastalRow<Real>& row = this->row(near.row_index());
        const V turn = row.coriolis + row.curvature * i[u];
        k[hu] += turn * i[hu + 1];
        k[hu + 1] -= turn * i[hu];
      }
    }
    return k;
  }

  template <class Near, class V>
  KOKKOS_FORCEINLINE_FUNCTION void add_kick(Values<V>& k, const Forces<V>& sums,
                                            const Near& near) const {
    const auto& i = near.node();
    const V film = film_rate(i);
    const V drag = larger(friction_rate(i, near.site()), film);
    UNDULAR_UNROLL
    for (int axis = 0; axis < Dimensions; ++axis)
      k[hu + axis] -= constants.gravity * sums.push[axis] + drag * i[hu + axis];
    if constexpr (Dispersive) {
      const V wave = at_least(i[celerity], constants.film_celerity);
      const V beat = constants.gravity * (Real(1) / wave);
      const V eddies = add_breaking(k, near, wave, film);
      k[hw] += Real(3) * Pairs::sigma(i) - eddies * i[hw];
      k[hp] -= film * i[hp];
      // Linear waves keep h r + κ J = 0, but steep ones would drive r away from it without end.
      const V easing = at_most(constants.shear_loss * beat, constants.fast / 2);
      UNDULAR_UNROLL
      for (int axis = 0; axis < Dimensions; ++axis) {
        const V shear = i[hr + axis];
        k[hu + axis] += sums.force[axis];
        k[hr + axis] -= i[kappa] * sums.force[axis] + eddies * shear +
                        easing * minmod(shear + i[kappa] * sums.helper[axis], shear);
      }
    }
  }

  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V minmod(V a, V b) {
    return positive_part(smaller(a, b)) + smaller(larger(a, b), V{});
  }

  /// fast (1 - h²/safe²): films lose what they carry.
  template <class Own>
  KOKKOS_FORCEINLINE_FUNCTION auto film_rate(const Own& i) const {
    const auto depth = i[h];
    using V = std::remove_const_t<decltype(depth)>;
    const V safe = this->safe_depth(depth, i);
    if (!any_positive(safe - depth)) return V{};
    return constants.fast * (Real(1) - square(depth / safe));
  }

  /// min(fast, g n² |u| / h^(4/3)).
  template <class Own, class V>
  KOKKOS_FORCEINLINE_FUNCTION V friction_rate(const Own& i, const Fixed<V>& site) const {
    if (!constants.has_friction) return V{};
    const V thinness = square(square(inverse_cube_root<Real>(at_least(i[h], constants.film))));
    return at_most(site[CoastalFixed::friction] * speed(i) * thinness, constants.fast);
  }

  /// ramp(slope; 0.1, 0.2) on ground at or above the still level, with the steepest slope to a
  /// nearest neighbour. Water that climbs such ground has a large w, but no crest to break.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V steep_land(const Near& near) const {
    const V depth = near.site()[CoastalFixed::depth];
    const V is_land = depth > Real(0) ? V{} : filled<V>(Real(1));
    if (!any_positive(is_land)) return V{};
    V slope{};
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      const Real over_spacing = 1 / this->spacing(line.axis, near.row_index());
      for (int side = -1; side <= 1; side += 2) {
        const V change = magnitude(line.site(side)[CoastalFixed::depth] - depth);
        slope = line.has(side) > Real(0) ? larger(slope, change * over_spacing) : slope;
      }
    });
    return is_land * ramp<Real>(slope, 0.1, 0.2);
  }

  /// minmod(w - 3/2 u·tilt, w): the part of w that does not just follow the bed. The tilt is the
  /// minmod of the bed's slopes on either side, and 0 at an axis's ends.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V own_rise(const Near& near) const {
    const auto& i = near.node();
    V rise = i[w];
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      const auto depth = [&](int m) UNDULAR_INLINED { return line.site(m)[CoastalFixed::depth]; };
      const V fall = minmod(depth(1) - depth(0), depth(0) - depth(-1));
      const V lift =
          Real(1.5) / this->spacing(line.axis, near.row_index()) * fall * i[u + line.axis];
      rise += smaller(line.has(-1), line.has(1)) > Real(0) ? lift : V{};
    });
    return minmod(rise, i[w]);
  }

  /// Sets B_t, and returns the rate at which breaking or a film takes away w and r. A wave starts
  /// to break where its surface rises fast, and goes on at a slower rise beside a node that breaks.
  template <class Near, class V>
  KOKKOS_FORCEINLINE_FUNCTION V add_breaking(Values<V>& k, const Near& near, V wave, V film) const {
    const auto& i = near.node();
    const V excess = larger(i[w] - Real(0.1) * wave, magnitude(i[breaking]));
    k[breaking] = V{};
    if (!constants.breaks || !any_positive(excess)) return film;

    const V own = own_rise(near), over_wave = Real(1) / wave, rise = own * over_wave;
    V nearby = i[breaking];
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      nearby = line.has(-1) > Real(0) ? larger(nearby, line.node(-1)[breaking]) : nearby;
      nearby = line.has(1) > Real(0) ? larger(nearby, line.node(1)[breaking]) : nearby;
    });
    const V going =
        larger(ramp<Real>(nearby, 0.05, 0.3), ramp<Real>(speed(i) * over_wave, 0.38, 0.46));
    V target = larger(ramp<Real>(rise, 0.45, 0.54), going * ramp<Real>(rise, 0.1, 0.2));
    target = excess > Real(0) ? target * (Real(1) - steep_land(near)) : V{};
    const V now = at_most(positive_part(i[breaking]), Real(1));
    const V beat = constants.gravity * over_wave;
    k[breaking] = constants.fast * positive_part(target - now) -
                  at_most(beat, constants.fast) * (Real(1) - target) * i[breaking];
    const V eddies = larger(at_most(Real(3) * now * beat, constants.fast), film);
    k[hw] += (eddies - film) * i[h] * (i[w] - own);  // breaking acts on the wave's own rise alone
    return eddies;
  }

  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V frequency(const Near& near) const {
    const CoastalStep<Real, Dimensions, Dispersive> step{*this};
    return Which == Part::whole ? step.frequency(near) : step.split_frequency(near);
  }

  /// The depth may dip below zero by round-off, or by a step that is a little too long. A dip of
  /// this many films means that the run has blown up.
  static constexpr Real deepest_dip = 1000;

  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION V fault(const Values<V>& q, const Values<V>& k,
                                      const Fixed<V>& site) const {
    const V depth = q[level] + positive_part(site[CoastalFixed::depth]);
    return depth > -deepest_dip * constants.film ? Node::fault(q, k, site)
                                                 : filled<V>(Real(INFINITY));
  }

  /// Rounded to a multiple of 2⁻²⁰, so that its sum, and with it an adaptive step, does not depend
  /// on the order of the nodes.
  template <class V>
  KOKKOS_FORCEINLINE_FUNCTION static V error(const Values<V>& e, const Values<V>& q0,
                                             const Values<V>& q1, const Fixed<V>& site,
                                             Real absolute, Real relative) {
    constexpr Real shift = sizeof(Real) == 8 ? Real(0x1p32) : Real(8);
    return (Node::error(e, q0, q1, site, absolute, relative) + shift) - shift;
  }

  template <class Source, class Own, class Where>
  KOKKOS_FORCEINLINE_FUNCTION Values<Real> forcing(const Source& source, const Place& at,
                                                   const Own& i, const Where& site) const {
    return CoastalForcing<Real, Dimensions, Dispersive>{*this}(source, at, i,
                                                               site[CoastalFixed::depth]);
  }

  /// Sources belong to the drift, but for the pressure on an open side.
  template <class Source>
  static constexpr KOKKOS_FORCEINLINE_FUNCTION bool is_forced_by(Part part) {
    return Taps<Source> ? part == Part::drift : part != Part::kick || (Dispersive && Opens<Source>);
  }
  template <class Source>
  static constexpr KOKKOS_FORCEINLINE_FUNCTION bool is_tempered_by(Part part) {
    return Opens<Source>
               ? part == Part::guess
               : Dispersive && MakesWaves<Source> && (part == Part::whole || part == Part::kick);
  }

  template <class Rates, class Source, class Own, class Where>
  KOKKOS_FORCEINLINE_FUNCTION void temper(Rates& k, const Source& source, const Place& at,
                                          const Own& i, const Where& site) const {
    CoastalForcing<Real, Dimensions, Dispersive>{*this}.temper(k, source, at, i,
                                                               site[CoastalFixed::depth]);
  }
};

}  // namespace undular::detail
