// How long a step the water at a node allows the coastal model.
#pragma once

#include <undular/model/coastal/node.hpp>

namespace undular::detail {

/// Classical Runge-Kutta, at 0.9 of its limit, steps by this over the frequency.
inline constexpr double rk4_frequency_per_step = 0.9 * 2.82842712475;

template <class Real, int Dimensions, bool Dispersive>
struct CoastalStep {
  using Node = CoastalNode<Real, Dimensions, Dispersive>;
  enum : int { c = Node::c, celerity = Node::celerity, h = Node::h, u = Node::u };

  /// The most that ω Δt may be, and the most cells that a signal may cross in a step.
  static constexpr double phase_per_step = 2.25, cells_per_step = 0.9;

  const Node& set;

  /// The step is the least of longest_coastal_step(), 2.25/ω and 0.9/X, where
  ///
  ///     X = Σ (|a| + √(g h))/Δx + γ/2.83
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
};

}  // namespace undular::detail
