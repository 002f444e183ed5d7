// Moves vectors of numbers to and from memory.
#pragma once

#include <algorithm>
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

/// memcpy() would use the string instruction for a row of a strip, which is slow on AMD's
/// processors.
template <class Real>
void copy_values(const Real* from, int count, Real* to) {
  if (count < lanes<Real>) {
    std::copy_n(from, count, to);
    return;
  }
  const Index last = count - lanes<Real>;
  for (Index n = 0; n < last; n = opaque(n + lanes<Real>)) store(to + n, load(from + n));
  store(to + last, load(from + last));
}

/// An aligned store that will not be read soon, so its cache line need not be read first. It pays
/// only if the stores that fill a line follow each other.
template <class Real>
void stream(Real* to, Pack<Real> values) {
#if defined(UNDULAR_PACKS) && defined(__AVX512F__)
  _mm512_stream_si512(reinterpret_cast<__m512i*>(to), reinterpret_cast<__m512i>(values));
#elif defined(UNDULAR_PACKS) && defined(__AVX__)
  _mm256_stream_si256(reinterpret_cast<__m256i*>(to), reinterpret_cast<__m256i>(values));
#elif defined(UNDULAR_PACKS) && defined(__SSE2__)
  _mm_stream_si128(reinterpret_cast<__m128i*>(to), reinterpret_cast<__m128i>(values));
#else
  store(to, values);
#endif
}

/// Makes streamed stores visible to other threads.
inline void end_streaming() {
#if defined(UNDULAR_PACKS) && defined(__SSE2__)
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
