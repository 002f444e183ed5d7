#pragma once

#include <undular/grid/loops.hpp>

namespace undular {

/// The solution at one time within a step, by cubic Hermite interpolation. An unknown is worked out
/// only when it is read, in a kernel or on the host. Valid until the next step.
template <class Real>
class Interpolant {
 public:
  /// The values themselves.
  Interpolant(double time, const Real* u) : time_(time), u1_(u) {}

  /// Within a step from t0 to t1, whose ends have the values u and the rates k.
  Interpolant(double time, double t0, double t1, const Real* u0, const Real* k0, const Real* u1,
              const Real* k1)
      : time_(time), u0_(u0), k0_(k0), u1_(u1), k1_(k1) {
    const double theta = (time - t0) / (t1 - t0);
    jump_ = static_cast<Real>(theta * theta * (3 - 2 * theta));
    slope0_ = static_cast<Real>((t1 - t0) * theta * (theta - 1) * (theta - 1));
    slope1_ = static_cast<Real>((t1 - t0) * theta * theta * (theta - 1));
  }

  /// In s.
  KOKKOS_INLINE_FUNCTION double time() const { return time_; }

  /// The values, if the time is that of a step's end, and otherwise null.
  KOKKOS_INLINE_FUNCTION const Real* stored() const { return u0_ == nullptr ? u1_ : nullptr; }

  /// Unknown n at that time.
  KOKKOS_FORCEINLINE_FUNCTION Real operator()(std::int64_t n) const {
    if (u0_ == nullptr) return u1_[n];
    return u0_[n] + (jump_ * (u1_[n] - u0_[n]) + slope0_ * k0_[n] + slope1_ * k1_[n]);
  }

 private:
  double time_;
  const Real* u0_ = nullptr;
  const Real* k0_ = nullptr;
  const Real* u1_;
  const Real* k1_ = nullptr;
  Real jump_ = 0;
  Real slope0_ = 0;
  Real slope1_ = 0;
};

}  // namespace undular
