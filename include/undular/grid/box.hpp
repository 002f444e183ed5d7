#pragma once

#include <undular/support/numbers.hpp>

namespace undular {

/// The node indices begin, ..., end - 1 along one axis.
struct Range {
  int begin = 0;
  int end = 0;

  /// How many indices it holds, whether it holds none, and whether it holds i.
  KOKKOS_INLINE_FUNCTION int size() const { return end > begin ? end - begin : 0; }
  KOKKOS_INLINE_FUNCTION bool empty() const { return end <= begin; }
  KOKKOS_INLINE_FUNCTION bool contains(int i) const { return begin <= i && i < end; }
  /// The same indices moved on, or with `by` more at each end.
  Range shifted(int by) const { return {begin + by, end + by}; }
  Range grown(int by) const { return {begin - by, end + by}; }
  bool operator==(const Range& other) const { return begin == other.begin && end == other.end; }
};

/// A rectangle of nodes.
struct Box {
  Range x;
  Range y{0, 1};

  /// How many nodes it holds, whether it holds none, and whether it holds (i, j).
  KOKKOS_INLINE_FUNCTION std::int64_t size() const { return std::int64_t{x.size()} * y.size(); }
  KOKKOS_INLINE_FUNCTION bool empty() const { return x.empty() || y.empty(); }
  KOKKOS_INLINE_FUNCTION bool contains(int i, int j) const {
    return x.contains(i) && y.contains(j);
  }
};

/// The indices that lie in both; it may be empty.
inline Range overlap(const Range& a, const Range& b) {
  return {detail::larger(a.begin, b.begin), detail::smaller(a.end, b.end)};
}

/// The nodes that lie in both; it may be empty.
inline Box overlap(const Box& a, const Box& b) { return {overlap(a.x, b.x), overlap(a.y, b.y)}; }

namespace detail {

/// i modulo n, from 0 to n - 1.
KOKKOS_INLINE_FUNCTION int wrap(int i, int n) { return 0 <= i && i < n ? i : (i % n + n) % n; }

inline int round_up(int n, int multiple) { return (n + multiple - 1) / multiple * multiple; }

/// Piece `piece` of `pieces` nearly equal ones.
inline Range share(int size, int pieces, int piece) {
  return {static_cast<int>(Index{size} * piece / pieces),
          static_cast<int>(Index{size} * (piece + 1) / pieces)};
}

/// Calls visit(i, j, n) for the nodes of `nodes` that lie in `within`, n counting those of `nodes`.
template <class Visit>
void for_each_in(const Box& nodes, const Box& within, const Visit& visit) {
  const Box both = overlap(nodes, within);
  for (int j = both.y.begin; j < both.y.end; ++j) {
    const Index row = Index{j - nodes.y.begin} * nodes.x.size() - nodes.x.begin;
    for (int i = both.x.begin; i < both.x.end; ++i) visit(i, j, row + i);
  }
}

/// What `outer` has beyond `inner`: south and north with the corners, then west and east.
inline Array<Box, 4> frame(const Box& inner, const Box& outer) {
  return {{{outer.x, {outer.y.begin, inner.y.begin}},
           {outer.x, {inner.y.end, outer.y.end}},
           {{outer.x.begin, inner.x.begin}, inner.y},
           {{inner.x.end, outer.x.end}, inner.y}}};
}

}  // namespace detail
}  // namespace undular
