#pragma once

#include <cstring>
#include <undular/model/equations.hpp>
#include <undular/model/point.hpp>
#include <vector>

namespace undular {
namespace detail {

/// x^(-1/3) for x > 0. std::cbrt does not vectorise, and would cost more than the rest of a stage.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real inverse_cube_root(Real x) {
  // A float's bits are nearly its logarithm, which gives a guess within 4%.
  auto guess = static_cast<float>(x);
  std::int32_t bits = 0;
  memcpy(&bits, &guess, sizeof bits);
  bits = 0x54A23270 - static_cast<std::int32_t>(static_cast<float>(bits) * (1.0F / 3));
  memcpy(&guess, &bits, sizeof bits);
  Real y = guess;
  UNDULAR_UNROLL
  for (std::size_t n = 0; n < sizeof(Real) / 4 + 1; ++n) {  // each pass triples the digits
    const Real miss = 1 - x * y * y * y;
    y += y * miss * (Real(1. / 3) + Real(2. / 9) * miss);
  }
  return y;
}

}  // namespace detail

/// Manning's bed friction: u_t = -g n² |u| u / h^(4/3).
template <class Real = double>
class Manning {
 public:
  /// `n` is in s/m^(1/3).
  explicit Manning(double n, double gravity = standard_gravity)
      : factor_(static_cast<Real>(gravity * n * n)) {
    detail::require_not_negative(n, "Manning's n");
  }

  std::vector<Box> regions() const {
    if (factor_ == 0) return {};
    return {{{0, Axis::max_nodes}, {0, Axis::max_nodes}}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    const Real drag = factor_ * std::sqrt(at.u * at.u + at.v * at.v) *
                      detail::square(detail::square(detail::inverse_cube_root(at.h)));
    return {.u = -drag * at.u, .v = -drag * at.v};
  }

 private:
  Real factor_;
};

}  // namespace undular
