// What differs between Kokkos versions, compilers and operating systems.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstdint>
#include <memory>
#include <string>

#if defined(__linux__)
#include <sys/mman.h>
#endif

#if defined(__CUDACC__) || defined(__HIPCC__)
#define UNDULAR_DEVICE_COMPILER
#endif

#if defined(__CUDA_ARCH__) || defined(__clang__)
#define UNDULAR_UNROLL _Pragma("unroll")
#elif defined(__GNUC__) && !defined(__CUDACC__)
#define UNDULAR_UNROLL _Pragma("GCC unroll 32")
#else
#define UNDULAR_UNROLL
#endif

// For a lambda in a vector kernel. GCC leaves large ones as calls, even in a flattened function.
#if defined(__GNUC__) && !defined(UNDULAR_DEVICE_COMPILER)
#define UNDULAR_INLINED __attribute__((always_inline))
#else
#define UNDULAR_INLINED
#endif

// Promises that a loop's iterations are independent. Clang's form warns when it cannot vectorise.
#if defined(__GNUC__) && !defined(__clang__) && !defined(__CUDACC__)
#define UNDULAR_INDEPENDENT _Pragma("GCC ivdep")
#else
#define UNDULAR_INDEPENDENT
#endif

namespace undular {

using DefaultSpace = Kokkos::DefaultExecutionSpace;

/// The unknowns of a system, in one flat array.
template <class Real = double, class Space = DefaultSpace>
using Vector = Kokkos::View<Real*, typename Space::memory_space>;

/// One value at each node that this rank owns, indexed (j, i).
template <class Real = double, class Space = DefaultSpace>
using Field = Kokkos::View<Real**, Kokkos::LayoutRight, typename Space::memory_space>;

template <class Real = double>
using HostField = Field<Real, Kokkos::DefaultHostExecutionSpace>;

/// The Kokkos version and default back end, as in "Kokkos 4.6.1, OpenMP".
inline std::string kokkos_description() {
  return "Kokkos " + std::to_string(KOKKOS_VERSION / 10000) + "." +
         std::to_string(KOKKOS_VERSION / 100 % 100) + "." + std::to_string(KOKKOS_VERSION % 100) +
         ", " + DefaultSpace::name();
}

namespace detail {

using Index = std::int64_t;
using Kokkos::Array;

template <class Space>
inline constexpr bool on_host = Kokkos::SpaceAccessibility<Space, Kokkos::HostSpace>::accessible;

/// Marks a scope for Kokkos's profiling tools. Labels of up to 15 characters allocate nothing.
class ProfilingRegion {
 public:
  explicit ProfilingRegion(const char* label) { Kokkos::Profiling::pushRegion(label); }
  ~ProfilingRegion() { Kokkos::Profiling::popRegion(); }
  ProfilingRegion(const ProfilingRegion&) = delete;
  ProfilingRegion& operator=(const ProfilingRegion&) = delete;
};

/// Zeros, on huge pages where the system grants them: a strip touches a new small page every row.
template <class Real, class Space>
Vector<Real, Space> allocate(const Space& space, const std::string& label, Index size) {
  Vector<Real, Space> values(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), size);
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  void* first = values.data();
  std::size_t bytes = size * sizeof(Real);
  if (on_host<Space> && std::align(huge_page, huge_page, first, bytes) != nullptr) {
    madvise(first, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
  Kokkos::deep_copy(space, values, Real{});
  space.fence();
  return values;
}

/// A copy of host values in the memory of `space`.
template <class Real, class Space, class Values>
Vector<Real, Space> upload(const Space& space, const std::string& label, const Values& values) {
  auto result = allocate<Real>(space, label, static_cast<Index>(values.size()));
  const auto host = Kokkos::create_mirror_view(result);
  for (std::size_t n = 0; n < values.size(); ++n) host(n) = static_cast<Real>(values[n]);
  Kokkos::deep_copy(result, host);
  return result;
}

template <class View>
using Mirror = decltype(Kokkos::create_mirror_view(std::declval<View>()));

/// The view itself if the host can read it, or else a copy.
template <class View>
auto download(const View& view) {
  return Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), view);
}

}  // namespace detail
}  // namespace undular
