// Arithmetic that serves numbers and vectors of numbers alike, on the host and on a device.
// A Pack fills the widest register that the compiler's target has. It is one of GCC's and Clang's
// vector types, so one source serves SSE2, AVX2, AVX-512 and NEON, and `a > b ? c : d` selects
// lane by lane.
#pragma once

#include <cmath>
#include <cstring>
#include <undular/support/kokkos.hpp>

#if !defined(UNDULAR_DEVICE_COMPILER) && defined(__GNUC__)
#define UNDULAR_PACKS
#if defined(__AVX__) && !defined(__clang__) && __GNUC__ <= 15 && !defined(_IMMINTRIN_H_INCLUDED)
// GCC's <immintrin.h> takes longer to parse than this library, so only its needed parts are read.
#include <smmintrin.h>
#define _IMMINTRIN_H_INCLUDED  // NOLINT(bugprone-reserved-identifier)
#include <avxintrin.h>
#if defined(__AVX512F__)
#include <avx2intrin.h>
#include <avx512fintrin.h>
#endif
#undef _IMMINTRIN_H_INCLUDED
#elif defined(__AVX__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif
#endif

namespace undular::detail {

#if !defined(UNDULAR_PACKS)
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

/// `value` in every lane.
template <class V, class Real>
KOKKOS_FORCEINLINE_FUNCTION V filled(Real value) {
  return value - V{};
}

/// A Lane, or a vector of them, from consecutive values of no higher precision.
template <class V, class Lane = double, class Real>
KOKKOS_FORCEINLINE_FUNCTION V widened(const Real* from) {
  constexpr std::size_t lanes = sizeof(V) / sizeof(Lane);  // NOLINT(bugprone-sizeof-expression)
  Array<Lane, lanes> lane;
  UNDULAR_UNROLL
  for (std::size_t n = 0; n < lanes; ++n) lane[n] = from[n];
  V values;
  memcpy(&values, lane.data(), sizeof values);
  return values;
}

/// The way back. Unlike memcpy(), it leaves the compiler sure of all other types.
template <class Lane, class V>
KOKKOS_FORCEINLINE_FUNCTION void put_lanes(Lane* to, V values) {
  if constexpr (std::is_same_v<V, Lane>) {
    *to = values;
  } else {
    *reinterpret_cast<typename PackTypes<Lane>::Unaligned*>(to) = values;
  }
}

/// `b` if either is NaN.
template <class V>
KOKKOS_FORCEINLINE_FUNCTION V larger(V a, V b) {
  return a > b ? a : b;
}

/// `b` if either is NaN.
template <class V>
KOKKOS_FORCEINLINE_FUNCTION V smaller(V a, V b) {
  return a < b ? a : b;
}

template <class V>
KOKKOS_FORCEINLINE_FUNCTION V square(V a) {
  return a * a;
}

KOKKOS_FORCEINLINE_FUNCTION double root(double a) { return std::sqrt(a); }
KOKKOS_FORCEINLINE_FUNCTION float root(float a) { return std::sqrt(a); }

/// Whether any lane is above zero.
KOKKOS_FORCEINLINE_FUNCTION bool any_positive(double a) { return a > 0; }
KOKKOS_FORCEINLINE_FUNCTION bool any_positive(float a) { return a > 0; }

#if defined(UNDULAR_PACKS) && defined(__AVX512F__)
// GCC 12 would make two instructions of an extremum, and warns of the intrinsics without a mask.
inline Pack<double> larger(Pack<double> a, Pack<double> b) {
  return _mm512_maskz_max_pd(0xFF, a, b);
}
inline Pack<float> larger(Pack<float> a, Pack<float> b) {
  return _mm512_maskz_max_ps(0xFFFF, a, b);
}
inline Pack<double> smaller(Pack<double> a, Pack<double> b) {
  return _mm512_maskz_min_pd(0xFF, a, b);
}
inline Pack<float> smaller(Pack<float> a, Pack<float> b) {
  return _mm512_maskz_min_ps(0xFFFF, a, b);
}
inline Pack<double> magnitude(Pack<double> a) { return _mm512_abs_pd(a); }
inline Pack<float> magnitude(Pack<float> a) { return _mm512_abs_ps(a); }
inline Pack<double> root(Pack<double> a) { return _mm512_maskz_sqrt_pd(0xFF, a); }
inline Pack<float> root(Pack<float> a) { return _mm512_maskz_sqrt_ps(0xFFFF, a); }
inline bool any_positive(Pack<double> a) { return _mm512_cmp_pd_mask(a, __m512d{}, _CMP_GT_OQ); }
inline bool any_positive(Pack<float> a) { return _mm512_cmp_ps_mask(a, __m512{}, _CMP_GT_OQ); }
#elif defined(UNDULAR_PACKS) && defined(__AVX__)
inline Pack<double> larger(Pack<double> a, Pack<double> b) { return _mm256_max_pd(a, b); }
inline Pack<float> larger(Pack<float> a, Pack<float> b) { return _mm256_max_ps(a, b); }
inline Pack<double> smaller(Pack<double> a, Pack<double> b) { return _mm256_min_pd(a, b); }
inline Pack<float> smaller(Pack<float> a, Pack<float> b) { return _mm256_min_ps(a, b); }
inline Pack<double> magnitude(Pack<double> a) { return _mm256_andnot_pd(-__m256d{}, a); }
inline Pack<float> magnitude(Pack<float> a) { return _mm256_andnot_ps(-__m256{}, a); }
inline Pack<double> root(Pack<double> a) { return _mm256_sqrt_pd(a); }
inline Pack<float> root(Pack<float> a) { return _mm256_sqrt_ps(a); }
inline bool any_positive(Pack<double> a) { return _mm256_movemask_pd(__m256d(a > 0)) != 0; }
inline bool any_positive(Pack<float> a) { return _mm256_movemask_ps(__m256(a > 0)) != 0; }
#elif defined(UNDULAR_PACKS) && defined(__SSE2__)
inline Pack<double> larger(Pack<double> a, Pack<double> b) { return _mm_max_pd(a, b); }
inline Pack<float> larger(Pack<float> a, Pack<float> b) { return _mm_max_ps(a, b); }
inline Pack<double> smaller(Pack<double> a, Pack<double> b) { return _mm_min_pd(a, b); }
inline Pack<float> smaller(Pack<float> a, Pack<float> b) { return _mm_min_ps(a, b); }
inline Pack<double> root(Pack<double> a) { return _mm_sqrt_pd(a); }
inline Pack<float> root(Pack<float> a) { return _mm_sqrt_ps(a); }
inline bool any_positive(Pack<double> a) { return _mm_movemask_pd(__m128d(a > 0)) != 0; }
inline bool any_positive(Pack<float> a) { return _mm_movemask_ps(__m128(a > 0)) != 0; }
#elif defined(UNDULAR_PACKS)
inline Pack<double> root(Pack<double> a) { return Pack<double>{root(a[0]), root(a[1])}; }
inline Pack<float> root(Pack<float> a) {
  return Pack<float>{root(a[0]), root(a[1]), root(a[2]), root(a[3])};
}
inline bool any_positive(Pack<double> a) { return a[0] > 0 || a[1] > 0; }
inline bool any_positive(Pack<float> a) { return a[0] > 0 || a[1] > 0 || a[2] > 0 || a[3] > 0; }
#endif

template <class V>
KOKKOS_FORCEINLINE_FUNCTION V magnitude(V a) {
  return larger(a, -a);
}

template <class V, class Real>
KOKKOS_FORCEINLINE_FUNCTION V at_least(V a, Real least) {
  return larger(a, filled<V>(least));
}

template <class V, class Real>
KOKKOS_FORCEINLINE_FUNCTION V at_most(V a, Real most) {
  return smaller(a, filled<V>(most));
}

template <class V>
KOKKOS_FORCEINLINE_FUNCTION V positive_part(V a) {
  return larger(a, V{});
}

/// Has vectors worked out here. GCC would put off the arithmetic until after the next branch, but
/// not the loads, and so spill all that it had loaded.
template <class... V>
KOKKOS_FORCEINLINE_FUNCTION void finish_here([[maybe_unused]] V... values) {
#if defined(UNDULAR_PACKS) && defined(__SSE2__) && !defined(__clang__)
  const auto use = [](auto value) { asm volatile("" : : "v"(value)); };
  (use(values), ...);
#endif
}

/// Asks for the cache line of a value that will soon be read, on a CPU.
KOKKOS_FORCEINLINE_FUNCTION void ask_for([[maybe_unused]] const void* value) {
#if defined(UNDULAR_PACKS)
  __builtin_prefetch(value, 0, 2);
#endif
}

/// An index, of which the compiler then knows nothing. It would otherwise keep what it has loaded
/// there, or worked out from it, for the next use, and spill to do so.
template <class Integer>
KOKKOS_FORCEINLINE_FUNCTION Integer opaque(Integer index) {
#if defined(__HIP_DEVICE_COMPILE__)
  asm volatile("" : "+v"(index));
#elif defined(UNDULAR_PACKS)
  asm("" : "+r"(index));
#endif
  return index;
}

/// x^(-1/3) for x > 0. std::cbrt does not vectorise, and would cost more than the rest of a stage.
template <class Real, class V>
KOKKOS_FORCEINLINE_FUNCTION V inverse_cube_root(V x) {
  using Word = std::conditional_t<sizeof(Real) == 8, std::uint64_t, std::uint32_t>;
  using Bits = std::conditional_t<std::is_same_v<V, Real>, Word, Pack<Word>>;
  // A number's bits are nearly its logarithm, so a third of them gives a guess within 4%.
  Bits bits;
  memcpy(&bits, &x, sizeof bits);
  bits = (bits >> 2U) + (bits >> 4U);
  bits += bits >> 4U;
  bits += bits >> 8U;
  bits += bits >> 16U;
  bits = static_cast<Word>(sizeof(Real) == 8 ? 0x553EF0FF289DD796U : 0x54A23270U) - bits;
  V y;
  memcpy(&y, &bits, sizeof y);
  UNDULAR_UNROLL
  for (int n = 0; n < 2; ++n) {  // each pass gives four times the digits
    const V miss = Real(1) - x * y * y * y;
    y += y * miss * (Real(1. / 3) + miss * (Real(2. / 9) + Real(14. / 81) * miss));
  }
  return y;
}

}  // namespace undular::detail
