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

/// Copies `count` values of each of `Rows` rows. They go side by side, a cache line at a time, so
/// that their cache misses overlap.
template <int Rows, class Real>
void copy_rows(const Real* from, Index from_pitch, int count, Real* to, Index to_pitch) {
  constexpr int width = 64 / sizeof(Real);
  if (count < width) {
    for (int row = 0; row < Rows; ++row)
      std::copy_n(from + row * from_pitch, count, to + row * to_pitch);
    return;
  }
  const auto copy_line = [&](Index first) {
    UNDULAR_UNROLL
    for (int row = 0; row < Rows; ++row) {
      UNDULAR_UNROLL
      for (int n = 0; n < width; n += lanes<Real>)
        store(to + row * to_pitch + first + n, load(from + row * from_pitch + first + n));
    }
  };
  // Without opaque(), one row would become a memcpy(), which is slow on AMD's processors.
  for (Index first = 0; first < count - width; first = opaque(first + width)) copy_line(first);
  copy_line(count - width);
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
