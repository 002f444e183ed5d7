#pragma once

#include <atomic>
#include <undular/support/kokkos.hpp>

namespace undular::detail {

/// A shared host object that a kernel's functor may carry but not use. std::shared_ptr cannot be
/// copied on a device, and a View cannot hold an object that owns views.
template <class T>
class HostShared {
 public:
  HostShared() : box_(new Counted) {}
  KOKKOS_INLINE_FUNCTION HostShared(const HostShared& other) : box_(other.box_) {
#if !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__)
    ++box_->owners;
#endif
  }
  KOKKOS_INLINE_FUNCTION ~HostShared() {
#if !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__)
    if (--box_->owners == 0) delete box_;
#endif
  }
  HostShared& operator=(HostShared other) {
    std::swap(box_, other.box_);
    return *this;
  }

  T& operator()() const { return box_->value; }

 private:
  struct Counted {
    T value{};
    std::atomic<int> owners = 1;
  };
  Counted* box_;
};

}  // namespace undular::detail
