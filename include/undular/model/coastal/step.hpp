// How long a step the water at a node allows the coastal model.
#pragma once

#include <undular/model/coastal/node.hpp>

namespace undular::detail {

/// Classical Runge-Kutta, at 0.9 of its limit, steps by this over the frequency.
inline constexpr double rk4_frequency_per_step = 0.9 * 2.82842712475;

template <class Real, int Dimensions, bool Dispersive>
struct CoastalStep {
  using Node = CoastalNode<Real, Dimensions, Dispersive>;
  enum : int {
    c = Node::c,
    celerity = Node::celerity,
    h = Node::h,
    u = Node::u,
    zeta = Node::zeta
  };

  /// The most that ω Δt may be, and the most cells that a signal may cross in a step.
  static constexpr double phase_per_step = 2.25, cells_per_step = 0.9;

  const Node& set;

  /// A step of rk4 is the least of longest_coastal_step(), 2.25/(ω + K |u|), and the inverse of
  /// max(X/0.9, Λ/1.8) + γ/2.55, where Λ is the sum of (|a| + √(g h))/M over the node's open sides.
  /// The sources' decay γ adds in full to that of upwinding and open sides. This gives the
  /// frequency for the last two limits; the model adds the first, which holds even where all is
  /// dry.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V frequency(const Near& near) const {
    const V omega = oscillation(near) + set.constants.wavenumber * Node::speed(near.node());
    const V decay = larger(crossing(near) * Real(1 / cells_per_step),
                           leaking(near, near.node()[celerity]) * Real(1 / 1.8));
    return larger(omega * Real(rk4_frequency_per_step / phase_per_step),
                  decay * Real(rk4_frequency_per_step) + set.constants.source_decay);
  }

  /// 1/τ for the split method, but for longest_coastal_substep(). With F = K ℓ Σ |a|/Δx,
  ///
  ///     1/τ = max( √((ω + F)² + (3.5 F)²)/1.85,  max(K √(g h)/1.3, X/0.9, Λ/0.6) + γ/2 )
  ///
  /// where Λ is the sum of |a|/M over the node's open sides.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V split_frequency(const Near& near) const {
    const CoastalConstants<Real>& constants = set.constants;
    V flow{};
    for (int axis = 0; axis < Dimensions; ++axis)
      flow +=
          magnitude(near.node()[u + axis]) *
          (constants.wavenumber / (constants.over_length * set.spacing(axis, near.row_index())));
    const V waves = root(square(oscillation(near) + flow) + square(Real(3.5) * flow));
    const V signals = larger(
        near.node()[celerity] * (constants.wavenumber / Real(1.3)),
        larger(crossing(near) * Real(1 / cells_per_step), leaking(near, V{}) * Real(1 / 0.6)));
    return constants.split_margin *
           larger(waves * Real(1 / 1.85), signals + constants.source_decay / 2);
  }

  /// ω = √( (g h + 1.25 c² max(1, h'/4h)) K² + 3 c²/h² + γ² ), where h' is the deepest of the node
  /// and its nearest neighbours. Without dispersion it is K √(g h), since X then allows for γ.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V oscillation(const Near& near) const {
    const auto& i = near.node();
    const Real wavenumber = set.constants.wavenumber;
    V omega = wavenumber * i[celerity];
    if constexpr (Dispersive) {
      V deepest = i[h];
      for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
        deepest = line.has(-1) > Real(0) ? larger(deepest, line.node(-1)[h]) : deepest;
        deepest = line.has(1) > Real(0) ? larger(deepest, line.node(1)[h]) : deepest;
      });
      const V stiffness = i[c] / at_least(i[h], Real(1e-20));
      const V sound = i[c] * larger(i[c], Real(0.25) * stiffness * deepest);
      omega = root(square(omega) + Real(1.25) * square(wavenumber) * sound +
                   Real(3) * square(stiffness) + square(set.constants.source_decay));
    }
    return omega;
  }

  /// Σ (|a| + extra)/M over the open sides that a node lies on, where its cell is narrow.
  template <class Near, class V>
  KOKKOS_FORCEINLINE_FUNCTION V leaking(const Near& near, V extra) const {
    V sum{};
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      for (int end = 0; end < 2; ++end) {
        if (!set.constants.opens[2 * line.axis + end]) continue;
        const V rate = (magnitude(near.node()[u + line.axis]) + extra) * line.over_weight() *
                       (line.axis == 0 ? set.row(near.row_index()).secant : 1);
        sum += line.has(2 * end - 1) > Real(0) ? V{} : rate;
      }
    });
    return sum;
  }

  /// X = Σ (|a| + √(g h))/Δx - slack.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V crossing(const Near& near) const {
    const auto& i = near.node();
    V sum{};
    for (int axis = 0; axis < Dimensions; ++axis)
      sum += (magnitude(i[u + axis]) + i[celerity]) * (1 / set.spacing(axis, near.row_index()));
    if constexpr (!Dispersive && Dimensions == 2) sum -= slack(near);
    return sum;
  }

  /// Only upwinding along both axes at once needs the sum of their crossing rates. In calm water it
  /// is enough to allow for a plane bore along either, and for the waves that cling to walls.
  /// With dispersion the whole sum stays, since ω does not allow for those waves.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V slack(const Near& near) const {
    Real sum = 0, needed = Real(cells_per_step / phase_per_step) * set.constants.wall_wavenumber;
    for (int axis = 0; axis < Dimensions; ++axis) {
      const Real over_spacing = 1 / set.spacing(axis, near.row_index());
      sum += over_spacing;
      needed = larger(needed, over_spacing);
    }
    return calm(near) * near.node()[celerity] * positive_part(sum - needed);
  }

  /// 1 - ramp(max(|Δh|, 4 |ζ₋ - 2ζ + ζ₊|)/h; 0.1, 0.4), which reaches 0 before a face is a shore or
  /// a full bore.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V calm(const Near& near) const {
    const auto& i = near.node();
    V change{};
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      V bend{};
      for (int side = -1; side <= 1; side += 2) {
        const auto k = line.node(side);
        bend = line.has(side) > Real(0) ? bend + (k[zeta] - i[zeta]) : bend;
        change = line.has(side) > Real(0) ? larger(change, magnitude(k[h] - i[h])) : change;
      }
      change = larger(change, Real(4) * magnitude(bend));
    });
    return Real(1) - ramp<Real>(change / at_least(i[h], set.constants.film), 0.1, 0.4);
  }
};

}  // namespace undular::detail
