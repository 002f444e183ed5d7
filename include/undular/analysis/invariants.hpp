// Totals over all ranks' nodes, with the operator's quadrature, per unit density.
#pragma once

#include <undular/model/model.hpp>

namespace undular {

struct Invariants {
  double mass = 0;  ///< Σ M h: a volume, or in 1D an area
  /// Σ M h u and Σ M h v. Beds, walls and coasts change them.
  double momentum_x = 0;
  double momentum_y = 0;
  /// Σ M h [(u² + v²)/2 + w²/6 + g (h/2 + b) + λ (η/h - 1)²/6]; the coastal model has
  /// (p² + |r|²)/2 for the last term.
  double energy = 0;
  /// The same with g ζ²/2 as its potential part, ζ being the height above still water. It differs
  /// from `energy` by a constant while mass is conserved, and is the stricter measure of drift.
  double wave_energy = 0;
};

/// All totals of a state at once, by the operator's quadrature. Every rank must call.
template <class Real, class Space>
Invariants invariants(const Snapshot<Real, Space>& state) {
  const Reader<Real> read = state.reader();
  const double level = state.medium().still_level;
  // The still water is summed apart from the waves, whose digits it would swamp.
  const auto sums = detail::exact_sums<6>(
      state.space(), state.grid(), KOKKOS_LAMBDA(int i, int j) {
        if (read.is_land(i, j)) return detail::Array<double, 6>{};
        const double weight = read.weight(i, j);
        const double still =
            read.floods() ? detail::positive_part(read.depth(i, j)) : read.depth(i, j);
        // Each read() would inline both models, which an unoptimised GPU build has no stack for.
        double h = 0, u = 0, v = 0, density = 0;
        if (read.floods()) {
          using Coast = typename Reader<Real>::Coast;
          const auto node = read.coastal_node(i, j);
          h = node[Coast::h], u = node[Coast::u], v = node[Coast::u + 1];
          density = read.coast().energy(read.coastal_values(i, j), read.coastal_site(i, j));
        } else {
          h = read.sgn_quantity(Quantity::h, i, j);
          u = read.sgn_quantity(Quantity::u, i, j), v = read.sgn_quantity(Quantity::v, i, j);
          density = read.general().energy(read.values(i, j), read.site(i, j));
        }
        return detail::Array<double, 6>{{weight * still, weight * read.stored(0, i, j),
                                         weight * h * u, weight * h * v, weight * density,
                                         weight * still * (level - still / 2)}};
      });
  return {sums[0] + sums[1], sums[2], sums[3],
          state.medium().gravity * (sums[5] + level * sums[1]) + sums[4], sums[4]};
}

/// The volume of the water, in m³, or in 1D in m². Every rank must call.
template <class Real, class Space>
double mass(const Snapshot<Real, Space>& state) {
  return invariants(state).mass;
}

/// The total energy over the water's density, in m⁵/s², or in 1D in m⁴/s². Every rank must call.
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

/// How fast the right-hand side changes mass and energy: without sources, by round-off alone, but
/// for the losses of the coastal model. It allocates two states. Throws InputError for a state of
/// another model.
template <class Real, class Space>
SemiDiscreteRates semi_discrete_rates(Model<Real, Space>& model,
                                      const Snapshot<Real, Space>& state) {
  model.require_own(state);
  const State<Real, Space> values(state);
  const State<Real, Space> rates(model.medium(), state.time());

  model.medium()->visit(state.time(),
                        [&] { model.rate(state.time(), values.storage(), rates.storage()); });

  const Reader<Real> read = values.reader();
  const Reader<Real> read_rates = rates.reader();
  const double potential = state.medium().gravity * state.medium().still_level;
  auto sums = detail::sum_over_nodes<detail::Totals<4>>(
      state.space(), "undular::rates", state.grid().owned(),
      KOKKOS_LAMBDA(int i, int j, detail::Totals<4>& sum) {
        if (read.is_land(i, j)) return;
        const double weight = read.weight(i, j);
        const auto add = [&](auto slope, const auto& k) {
          slope[0] += potential;
          sum[0] += weight * k[0];
          sum[1] += weight * detail::magnitude(k[0]);
          for (std::size_t f = 0; f < k.size(); ++f) {
            sum[2] += weight * slope[f] * k[f];
            sum[3] += weight * detail::magnitude(slope[f] * k[f]);
          }
        };
        if (read.floods()) {
          add(read.coast().gradient(read.coastal_values(i, j), read.coastal_site(i, j)),
              read_rates.coastal_values(i, j));
        } else {
          add(read.general().gradient(read.values(i, j), read.site(i, j)), read_rates.values(i, j));
        }
      });
  state.grid().ranks().sum(sums.value);
  return {{sums[0], sums[1]}, {sums[2], sums[3]}};
}

}  // namespace undular
