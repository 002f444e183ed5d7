// Moves vectors of numbers to and from memory.
#pragma once

#include <undular/support/numbers.hpp>

namespace undular::detail {

template <class Real>
Pack<Real> load(const Real* from) {
  return *reinterpret_cast<const typename PackTypes<Real>::Unaligned*>(from);
}

template <class Real>
void store(Real* to, Pack<Real> values) {
  *reinterpret_cast<typename PackTypes<Real>::Unaligned*>(to) = values;
}

/// Whether stream() bypasses the caches, which pays only where one store fills a cache line.
inline constexpr bool can_stream = sizeof(Pack<double>) == 64;

/// An aligned store that will not be read soon, so its cache line need not be read first.
template <class Real>
void stream(Real* to, Pack<Real> values) {
#if defined(__AVX512F__) && defined(UNDULAR_PACKS)
  _mm512_stream_si512(reinterpret_cast<__m512i*>(to), reinterpret_cast<__m512i>(values));
#else
  store(to, values);
#endif
}

/// Makes streamed stores visible to other threads.
inline void end_streaming() {
#if defined(__AVX512F__) && defined(UNDULAR_PACKS)
  _mm_sfence();
#endif
}

template <class Real>
Pack<Real> broadcast(Real value) {
  return filled<Pack<Real>>(value);
}

template <class Real>
Array<Real, lanes<Real>> lanes_of(Pack<Real> values) {
  Array<Real, lanes<Real>> lane;
  store(lane.data(), values);
  return lane;
}

/// A sum of vectors, in double precision.
template <class Real>
struct LaneSum {
  Array<double, lanes<Real>> lane{};

  void add(Pack<Real> values) {
    const auto terms = lanes_of<Real>(values);
    for (int n = 0; n < lanes<Real>; ++n) lane[n] += terms[n];
  }
  double total() const {
    double sum = 0;
    for (int n = 0; n < lanes<Real>; ++n) sum += lane[n];
    return sum;
  }
};

template <class Real>
double sum_lanes(Pack<Real> values) {
  LaneSum<Real> sum;
  sum.add(values);
  return sum.total();
}

}  // namespace undular::detail
