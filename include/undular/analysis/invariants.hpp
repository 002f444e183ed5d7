// Totals over the wet nodes of all ranks, with the operator's quadrature, per unit density.
#pragma once

#include <undular/model/model.hpp>

namespace undular {

struct Invariants {
  double mass = 0;  ///< Σ M h: a volume, or in 1D an area
  /// Σ M h u and Σ M h v. Beds, walls and coasts change them.
  double momentum_x = 0;
  double momentum_y = 0;
  /// Σ M h [(u² + v²)/2 + w²/6 + g (h/2 + b) + λ (η/h - 1)²/6].
  double energy = 0;
  /// The same with g ζ²/2 as its potential part, ζ being the height above still water. It differs
  /// from `energy` by a constant while mass is conserved, and is the stricter measure of drift.
  double wave_energy = 0;
};

template <class Real, class Space>
Invariants invariants(const Snapshot<Real, Space>& state) {
  const Reader<Real> read = state.reader();
  const typename Reader<Real>::General physics{{}, state.medium().gravity};
  const double level = state.medium().still_level;
  // The still water is summed apart from the waves, whose digits it would swamp.
  auto sums = detail::sum_over_nodes<detail::Totals<6>>(
      state.space(), "undular::totals", state.grid().owned(),
      KOKKOS_LAMBDA(int i, int j, detail::Totals<6>& sum) {
        if (!read.is_wet(i, j)) return;
        const double weight = read.weight(i, j);
        const auto site = read.site(i, j);
        const double h = read(Quantity::h, i, j);
        sum[0] += weight * read.depth(i, j);
        sum[1] += weight * read(Quantity::elevation, i, j);
        sum[2] += weight * h * read(Quantity::u, i, j);
        sum[3] += weight * h * read(Quantity::v, i, j);
        sum[4] += weight * physics.energy(read.values(i, j), site);
        sum[5] += weight * read.depth(i, j) * (level - read.depth(i, j) / 2);
      });
  state.grid().ranks().sum(sums.value);
  return {sums[0] + sums[1], sums[2], sums[3],
          physics.gravity * (sums[5] + level * sums[1]) + sums[4], sums[4]};
}

template <class Real, class Space>
double mass(const Snapshot<Real, Space>& state) {
  return invariants(state).mass;
}

template <class Real, class Space>
double energy(const Snapshot<Real, Space>& state) {
  return invariants(state).energy;
}

/// A sum that should vanish, and the sum of its terms' magnitudes, which sets its round-off.
struct Balance {
  double rate = 0;
  double scale = 0;
};

struct SemiDiscreteRates {
  Balance mass;    ///< Σ M h_t
  Balance energy;  ///< Σ M ∂E/∂q · q_t
};

/// How fast the right-hand side changes mass and energy: without sources, by round-off alone.
/// It allocates two states.
template <class Real, class Space>
SemiDiscreteRates semi_discrete_rates(Model<Real, Space>& model,
                                      const Snapshot<Real, Space>& state) {
  model.require_own(state);
  const State<Real, Space> values(state);
  const State<Real, Space> rates(model.medium(), state.time());

  model.rate(state.time(), values.storage(), rates.storage());

  const Reader<Real> read = values.reader();
  const Reader<Real> read_rates = rates.reader();
  const typename Reader<Real>::General physics{{}, state.medium().gravity};
  const double level = state.medium().still_level;
  auto sums = detail::sum_over_nodes<detail::Totals<4>>(
      state.space(), "undular::rates", state.grid().owned(),
      KOKKOS_LAMBDA(int i, int j, detail::Totals<4>& sum) {
        if (!read.is_wet(i, j)) return;
        const double weight = read.weight(i, j);
        const auto k = read_rates.values(i, j);
        auto slope = physics.gradient(read.values(i, j), read.site(i, j));
        slope[0] += physics.gravity * level;
        sum[0] += weight * k[0];
        sum[1] += weight * detail::magnitude(k[0]);
        for (int f = 0; f < 5; ++f) {
          sum[2] += weight * slope[f] * k[f];
          sum[3] += weight * detail::magnitude(slope[f] * k[f]);
        }
      });
  state.grid().ranks().sum(sums.value);
  return {{sums[0], sums[1]}, {sums[2], sums[3]}};
}

}  // namespace undular
