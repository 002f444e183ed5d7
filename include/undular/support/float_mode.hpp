#pragma once

#include <cstdint>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace undular::detail {

/// While it lives, this thread takes subnormal numbers as zero and traps nothing.
/// A wave's tail decays through the subnormal range, where arithmetic is many times slower, and
/// the unused lanes of a vector may hold anything. The caller's mode and flags are put back.
class FlushSubnormals {
 public:
  FlushSubnormals() : saved_(read()) { write(flushing(saved_)); }
  ~FlushSubnormals() { write(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
#if defined(__SSE2__)
  using Mode = unsigned;
  static Mode read() { return _mm_getcsr(); }
  static void write(Mode mode) { _mm_setcsr(mode); }
  static Mode flushing(Mode mode) { return mode | 0x8040U | 0x1F80U; }  // FTZ, DAZ; trap masks
#elif defined(__aarch64__)
  struct Mode {
    std::uint64_t control, status;
  };
  static Mode read() {
    Mode mode{};
    asm volatile("mrs %0, fpcr\n mrs %1, fpsr" : "=r"(mode.control), "=r"(mode.status));
    return mode;
  }
  static void write(Mode mode) {
    asm volatile("msr fpcr, %0\n msr fpsr, %1" : : "r"(mode.control), "r"(mode.status) : "memory");
  }
  static Mode flushing(Mode mode) {
    return {(mode.control | 1U << 24U) & ~std::uint64_t{0x9F00}, mode.status};  // FZ; no traps
  }
#else
  using Mode = int;
  static Mode read() { return 0; }
  static void write(Mode /*mode*/) {}
  static Mode flushing(Mode mode) { return mode; }
#endif
  Mode saved_;
};

}  // namespace undular::detail
