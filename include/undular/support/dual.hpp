#pragma once

#include <cmath>
#include <undular/support/kokkos.hpp>

namespace undular {

/// A value and its derivatives along N directions, carried through arithmetic by the chain rule.
/// T may itself be a Dual, which gives second derivatives.
template <class T, int N>
struct Dual {
  T value{};
  T slope[N] = {};

  /// Independent variable number `direction`.
  KOKKOS_FORCEINLINE_FUNCTION static Dual variable(const T& value, int direction) {
    Dual result{value};
    result.slope[direction] = T{1.0};
    return result;
  }

  /// f(a), given f and f' there.
  KOKKOS_FORCEINLINE_FUNCTION static Dual chain(const Dual& a, const T& f, const T& derivative) {
    Dual result{f};
    for (int n = 0; n < N; ++n) result.slope[n] = derivative * a.slope[n];
    return result;
  }

  /// The sum, product and quotient rules, of which the other operators are made.
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator+(Dual a, const Dual& b) {
    a.value = a.value + b.value;
    for (int n = 0; n < N; ++n) a.slope[n] = a.slope[n] + b.slope[n];
    return a;
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator*(const Dual& a, const Dual& b) {
    Dual result{a.value * b.value};
    for (int n = 0; n < N; ++n) result.slope[n] = a.slope[n] * b.value + a.value * b.slope[n];
    return result;
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator+(double a, Dual b) {
    b.value = a + b.value;
    return b;
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator*(double a, Dual b) {
    b.value = a * b.value;
    for (int n = 0; n < N; ++n) b.slope[n] = a * b.slope[n];
    return b;
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator/(double a, const Dual& b) {
    const T inverse = 1.0 / b.value;
    return a * chain(b, inverse, -(inverse * inverse));
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator-(const Dual& a) { return -1.0 * a; }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator-(const Dual& a, const Dual& b) { return a + -b; }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator/(const Dual& a, const Dual& b) {
    return a * (1.0 / b);
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator+(const Dual& a, double b) { return b + a; }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator-(const Dual& a, double b) { return -b + a; }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator-(double a, const Dual& b) { return a + -b; }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator*(const Dual& a, double b) { return b * a; }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual operator/(const Dual& a, double b) { return 1 / b * a; }

  /// By the chain rule.
  KOKKOS_FORCEINLINE_FUNCTION friend Dual sin(const Dual& a) {
    using std::cos, std::sin;
    return chain(a, sin(a.value), cos(a.value));
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual cos(const Dual& a) {
    using std::cos, std::sin;
    return chain(a, cos(a.value), -sin(a.value));
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Dual exp(const Dual& a) {
    using std::exp;
    const T power = exp(a.value);
    return chain(a, power, power);
  }
};

}  // namespace undular
