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

  /// The step is the least of longest_coastal_step(), 2.25/ω and 0.9/X, where
  ///
  ///     X = Σ (|a| + √(g h))/Δx + γ/2.83 - slack
  ///     ω = √( (g h + 1.25 c² max(1, h'/4h)) K² + 3 c²/h² ) + K |u|
  ///
  /// h' is the deepest of the node and its nearest neighbours. The sources' decay γ adds in full to
  /// that of upwinding and open sides. This gives the frequency for the last two limits; the model
  /// adds the first, which holds even where all is dry.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V frequency(const Near& near) const {
    const auto& i = near.node();
    V crossing =
        filled<V>(Real(cells_per_step / rk4_frequency_per_step) * set.constants.source_decay);
    V deepest = i[h];
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      crossing += (magnitude(i[u + line.axis]) + i[celerity]) *
                  (1 / set.spacing(line.axis, near.row_index()));
      if constexpr (Dispersive) {
        deepest = line.has(-1) > Real(0) ? larger(deepest, line.node(-1)[h]) : deepest;
        deepest = line.has(1) > Real(0) ? larger(deepest, line.node(1)[h]) : deepest;
      }
    });
    if constexpr (!Dispersive && Dimensions == 2) crossing -= slack(near);
    const Real wavenumber = set.constants.wavenumber;
    V omega = wavenumber * i[celerity];
    if constexpr (Dispersive) {
      const V stiffness = i[c] / at_least(i[h], Real(1e-20));
      const V sound = i[c] * larger(i[c], Real(0.25) * stiffness * deepest);
      omega = root(square(omega) + Real(1.25) * square(wavenumber) * sound +
                   Real(3) * square(stiffness));
    }
    omega += wavenumber * Node::speed(i);
    const V per_second =
        larger(omega * Real(1 / phase_per_step), crossing * Real(1 / cells_per_step));
    return Real(rk4_frequency_per_step) * per_second;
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
  /// a full bore. Corners are never calm if two open sides meet, since both drain one node.
  template <class Near, class V = typename Near::V>
  KOKKOS_FORCEINLINE_FUNCTION V calm(const Near& near) const {
    const auto& i = near.node();
    V change{}, off_corner = filled<V>(Real(set.constants.has_open_corner ? 0 : 1));
    for_each_axis(near, [&](const auto& line) UNDULAR_INLINED {
      V bend{};
      for (int side = -1; side <= 1; side += 2) {
        const auto k = line.node(side);
        bend = line.has(side) > Real(0) ? bend + (k[zeta] - i[zeta]) : bend;
        change = line.has(side) > Real(0) ? larger(change, magnitude(k[h] - i[h])) : change;
      }
      change = larger(change, Real(4) * magnitude(bend));
      off_corner += smaller(line.has(-1), line.has(1));
    });
    const V unrest = ramp<Real>(change / at_least(i[h], set.constants.film), 0.1, 0.4);
    return off_corner > Real(0) ? Real(1) - unrest : V{};
  }
};

}  // namespace undular::detail
