#pragma once

#include <undular/model/diagnosis.hpp>

namespace undular {

struct ErrorNorms {
  double l2 = 0;  ///< √(Σ M e²)
  double max = 0;
};

/// The norms of a quantity's departure from `exact`, over all ranks' nodes at which it has a value.
/// Throws InputError if `exact` is not finite, or does not fit the grid.
template <class Real, class Space>
ErrorNorms error_norms(const Snapshot<Real, Space>& state, Quantity quantity,
                       const FieldInput& exact) {
  const Field<double, Space> expected = tabulate<double, Space>(state.grid(), exact);
  const Reader<Real> read = state.reader();
  const Box box = state.grid().owned();
  const auto error = KOKKOS_LAMBDA(int i, int j) {
    return read.has(quantity, i, j) ? detail::magnitude(read(quantity, i, j) -
                                                        expected(j - box.y.begin, i - box.x.begin))
                                    : 0.0;
  };
  const auto squares = detail::sum_over_nodes<double>(
      state.space(), "undular::error", box, KOKKOS_LAMBDA(int i, int j, double& sum) {
        sum += read.weight(i, j) * detail::square(error(i, j));
      });
  return {std::sqrt(state.grid().ranks().sum(squares)), detail::wet_maximum(state, error)};
}

}  // namespace undular
