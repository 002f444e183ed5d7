// Vectors of numbers with the arithmetic of numbers, in the widest registers that the compiler's
// target has. They are GCC's and Clang's vector types, so one source serves SSE2, AVX2, AVX-512
// and NEON. `a > b ? c : d` selects lane by lane.
#pragma once

#include <undular/support/kokkos.hpp>

#if defined(__AVX512F__) && !defined(UNDULAR_DEVICE_COMPILER)
#include <immintrin.h>
#endif

namespace undular::detail {

#if defined(UNDULAR_DEVICE_COMPILER) || !defined(__GNUC__)
template <class Real>
struct PackTypes {
  using Aligned = Real;
  using Unaligned = Real;
};
#else
#if defined(__AVX512F__)
inline constexpr int pack_bytes = 64;
#elif defined(__AVX__)
inline constexpr int pack_bytes = 32;
#else
inline constexpr int pack_bytes = 16;
#endif

template <class Real>
struct PackTypes {
  // NOLINTBEGIN(modernize-use-using): GCC drops these attributes from an alias
  typedef Real Aligned __attribute__((vector_size(pack_bytes)));
  typedef Real Unaligned __attribute__((vector_size(pack_bytes), aligned(sizeof(Real))));
  // NOLINTEND(modernize-use-using)
};
#endif

template <class Real>
using Pack = typename PackTypes<Real>::Aligned;

template <class Real>
inline constexpr int lanes = sizeof(Pack<Real>) / sizeof(Real);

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
#if defined(__AVX512F__) && !defined(UNDULAR_DEVICE_COMPILER)
  _mm512_stream_si512(reinterpret_cast<__m512i*>(to), reinterpret_cast<__m512i>(values));
#else
  store(to, values);
#endif
}

/// Makes streamed stores visible to other threads.
inline void end_streaming() {
#if defined(__AVX512F__) && !defined(UNDULAR_DEVICE_COMPILER)
  _mm_sfence();
#endif
}

template <class Real>
Pack<Real> broadcast(Real value) {
  return value - Pack<Real>{};
}

template <class Real>
double sum_lanes(Pack<Real> values) {
  Array<Real, lanes<Real>> lane;
  store(lane.data(), values);
  double sum = 0;
  for (int n = 0; n < lanes<Real>; ++n) sum += lane[n];
  return sum;
}

}  // namespace undular::detail
