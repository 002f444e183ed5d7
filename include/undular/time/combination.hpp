#pragma once

#include <undular/grid/loops.hpp>
#include <undular/time/tableau.hpp>

namespace undular::detail {

/// Σ weight[m] term[m], over the terms whose weight is not zero.
template <class Real>
struct Combination {
  int terms = 0;
  Array<Real, Tableau::max_stages + 1> weight;
  Array<const Real*, Tableau::max_stages + 1> term;

  void add(double factor, const Real* values) {
    if (factor == 0) return;
    weight[terms] = static_cast<Real>(factor);
    term[terms++] = values;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real operator()(Index n) const {
    Real sum = 0;
    for (int m = 0; m < terms; ++m) sum += weight[m] * term[m][n];
    return sum;
  }
};

/// out = base + combination.
template <class Real, class Space>
void combine(const Space& space, Index size, const Real* base, const Combination<Real>& increment,
             Real* out) {
  for_each_index(
      space, "undular::update", size, KOKKOS_LAMBDA(Index n) { out[n] = base[n] + increment(n); });
}

}  // namespace undular::detail
