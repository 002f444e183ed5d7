// Sums that do not depend on the order of their terms, and so not on threads or ranks. Each term is
// split into two multiples of fixed powers of two, which doubles add without rounding.
#pragma once

#include <cfloat>
#include <undular/grid/grid.hpp>
#include <undular/grid/loops.hpp>

namespace undular::detail {

class Splitter {
 public:
  Splitter() = default;
  /// For sums of up to `count` terms, none larger than `largest` in magnitude.
  Splitter(double largest, double count) {
    const int spare_bits = std::ilogb(count) + 3;
    coarse_ = std::ldexp(1.5, std::min(std::ilogb(larger(largest, DBL_MIN)) + spare_bits, 1020));
    fine_ = std::ldexp(coarse_, spare_bits - 53);
  }

  /// Adding and taking away a large number rounds to a multiple of that number's last place.
  KOKKOS_FORCEINLINE_FUNCTION void add(double term, double& high, double& low) const {
    const double rounded = (term + coarse_) - coarse_;
    high += rounded;
    low += ((term - rounded) + fine_) - fine_;
  }

 private:
  double coarse_ = 0, fine_ = 0;
};

/// The largest magnitudes of N values. Kokkos's sum of these takes the larger of each pair.
template <int N>
struct Largest {
  double value[N] = {};

  KOKKOS_INLINE_FUNCTION void operator+=(const Largest& other) {
    for (int n = 0; n < N; ++n) value[n] = larger(other.value[n], value[n]);
  }
#if KOKKOS_VERSION < 30700
  KOKKOS_INLINE_FUNCTION void operator+=(const volatile Largest& other) volatile {
    for (int n = 0; n < N; ++n) value[n] = larger<double>(other.value[n], value[n]);
  }
#endif
};

template <int N, class Terms>
struct LargestTerms {
  Terms terms;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, Largest<N>& most) const {
    const Array<double, N> values = terms(i, j);
    for (int n = 0; n < N; ++n) most.value[n] = larger(magnitude(values[n]), most.value[n]);
  }
};

template <int N, class Terms>
struct SplitTerms {
  Terms terms;
  Array<Splitter, N> splitters;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i, int j, Totals<2 * N>& sums) const {
    const Array<double, N> values = terms(i, j);
    for (int n = 0; n < N; ++n) splitters[n].add(values[n], sums[n], sums[N + n]);
  }
};

/// The sums over all ranks' nodes of the N values that terms(i, j) gives.
template <int N, class Space, class Terms>
std::array<double, N> exact_sums(const Space& space, const Grid& grid, const Terms& terms) {
  std::array<double, N> result{};
  const auto largest = sum_over_nodes<Largest<N>>(space, "undular::scale", grid.owned(),
                                                  LargestTerms<N, Terms>{terms});
  std::copy_n(largest.value, N, result.begin());
  grid.ranks().max(result);
  SplitTerms<N, Terms> split{terms, {}};
  for (int n = 0; n < N; ++n)
    split.splitters[n] = {smaller(result[n], DBL_MAX), static_cast<double>(grid.nodes())};
  auto sums = sum_over_nodes<Totals<2 * N>>(space, "undular::sum", grid.owned(), split);
  grid.ranks().sum(sums.value);
  for (int n = 0; n < N; ++n) result[n] = sums[n] + sums[N + n];
  return result;
}

}  // namespace undular::detail

template <int N>
struct Kokkos::reduction_identity<undular::detail::Largest<N>> {
  KOKKOS_FORCEINLINE_FUNCTION static undular::detail::Largest<N> sum() { return {}; }
};
