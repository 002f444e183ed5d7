// Which parts of a strip's row hold something, or need something done.
#pragma once

#include <bit>
#include <undular/grid/layout.hpp>
#include <utility>

namespace undular::detail {

/// One bit for each cache line of a row.
using LineMask = std::uint64_t;

inline constexpr LineMask all_lines = ~LineMask{0};

/// The line that holds a position.
template <class Real>
LineMask line_of(Index position) {
  return LineMask{1} << (position / line<Real>);
}

inline LineMask widened(LineMask mask) { return mask | mask << 1U | mask >> 1U; }

/// Adds `wanted` to `held`, and returns the lines that it lacked.
inline LineMask claim(LineMask& held, LineMask wanted) {
  return wanted & ~std::exchange(held, held | wanted);
}

/// Calls visit(positions) for each run of set bits.
template <class Real, class Visit>
void for_each_run(LineMask mask, const Visit& visit) {
  while (mask != 0) {
    const int first = std::countr_zero(mask);
    const int last = first + std::countr_one(mask >> first);
    visit(Range{first * line<Real>, last * line<Real>});
    mask &= ~LineMask{0} << last;
  }
}

}  // namespace undular::detail
