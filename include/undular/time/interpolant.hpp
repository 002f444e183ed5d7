#pragma once

#include <undular/grid/loops.hpp>

namespace undular {

namespace detail {

/// The split method keeps the first `kept` of every `row` unknowns at the middle of a step.
struct Middle {
  Index row = 1, kept = 0;
};

/// A step of the split method, from t0 to t1.
template <class Real>
struct SplitStep {
  double t0 = 0, t1 = 0;
  const Real* u0 = nullptr;
  const Real* u1 = nullptr;
  const Real* middle = nullptr;
  Middle shape{};
};

}  // namespace detail

/// The solution at one time within a step: by cubic Hermite interpolation, or under split() by the
/// parabola through the step's ends and its middle. An unknown is worked out only when it is read,
/// in a kernel or on the host. Valid until the next step.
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

  /// Within a step of split(), or at its end.
  Interpolant(double time, const detail::SplitStep<Real>& step)
      : time_(time), u0_(time < step.t1 ? step.u0 : nullptr), u1_(step.u1), split_(step) {
    const double theta = (time - step.t0) / (step.t1 - step.t0);
    jump_ = static_cast<Real>(theta);
    bulge_ = static_cast<Real>(4 * theta * (1 - theta));
  }

  /// The step of split() that ends at this time, for the library's own use; else null.
  const detail::SplitStep<Real>* ended_step() const {
    return u0_ == nullptr && split_.middle != nullptr ? &split_ : nullptr;
  }

  /// In s.
  KOKKOS_INLINE_FUNCTION double time() const { return time_; }

  /// The values, if the time is that of a step's end, and otherwise null.
  KOKKOS_INLINE_FUNCTION const Real* stored() const { return u0_ == nullptr ? u1_ : nullptr; }

  /// Unknown n at that time.
  KOKKOS_FORCEINLINE_FUNCTION Real operator()(std::int64_t n) const {
    if (u0_ == nullptr) return u1_[n];
    if (k0_ != nullptr)
      return u0_[n] + (jump_ * (u1_[n] - u0_[n]) + slope0_ * k0_[n] + slope1_ * k1_[n]);
    const Real change = u1_[n] - u0_[n];
    const std::int64_t row = n / split_.shape.row, place = n - row * split_.shape.row;
    if (place >= split_.shape.kept) return u0_[n] + jump_ * change;
    const Real halfway = split_.middle[row * split_.shape.kept + place] - u0_[n];
    return u0_[n] + (jump_ * change + bulge_ * (halfway - change / 2));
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
  Real bulge_ = 0;
  detail::SplitStep<Real> split_{};
};

}  // namespace undular
