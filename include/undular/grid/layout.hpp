// How several fields over a box of nodes lie in one flat array.
#pragma once

#include <undular/grid/grid.hpp>

namespace undular::detail {

/// The values in one cache line. Rows start on a line, and vector loops work in whole lines.
template <class Real>
inline constexpr int line = 64 / sizeof(Real);

/// Row after row, and within a row field after field.
struct Layout {
  Box box{{0, 0}, {0, 0}};
  int fields = 0;
  int pitch = 0;

  template <class Real>
  static Layout of(const Box& box, int fields) {
    int pitch = round_up(box.x.size(), line<Real>);
    // A pitch of whole pages would put the same column of every field in one cache set.
    if (pitch > 0 && pitch * sizeof(Real) % 4096 == 0) pitch += line<Real>;
    return {box, fields, pitch};
  }

  Index size() const { return Index{box.y.size()} * fields * pitch; }

  KOKKOS_FORCEINLINE_FUNCTION Index offset(int field, int i, int j) const {
    return (Index{j - box.y.begin} * fields + field) * pitch + (i - box.x.begin);
  }
};

template <class Real>
struct Block {
  Real* data = nullptr;
  Layout layout;

  KOKKOS_FORCEINLINE_FUNCTION Real& operator()(int field, int i, int j) const {
    return data[layout.offset(field, i, j)];
  }
};

/// Consecutive nodes of a row.
template <class Real>
struct Run {
  const Real* data;
  Index pitch;
  int length;

  /// A field at the first node.
  KOKKOS_FORCEINLINE_FUNCTION Real operator[](int field) const { return data[field * pitch]; }
};

/// A block and whatever surrounds it: its own periodic images, or copies from other ranks.
template <class Real>
struct Patch {
  Block<const Real> centre;
  /// Four blocks in the order of detail::frame. Behind a pointer, they take no registers on a GPU.
  const Block<const Real>* frame = nullptr;
  int period_x = 0;  // 0 where the block does not wrap on to itself
  int period_y = 0;

  static Patch of(const Grid& grid, const Real* data, const Layout& layout) {
    const auto period = [&](int axis) {
      return grid.axis(axis).is_periodic() && !grid.is_split(axis) ? grid.axis(axis).nodes() : 0;
    };
    return {{data, layout}, {}, period(0), period(1)};
  }

  KOKKOS_FORCEINLINE_FUNCTION Run<Real> at(int i, int j) const {
    if (period_x != 0) i = wrap(i, period_x);
    if (period_y != 0) j = wrap(j, period_y);
    const Box& box = centre.layout.box;
    const Block<const Real> block = box.contains(i, j) ? centre
                                                       : frame[j < box.y.begin   ? 0
                                                               : j >= box.y.end  ? 1
                                                               : i < box.x.begin ? 2
                                                                                 : 3];
    return {&block(0, i, j), block.layout.pitch, block.layout.box.x.end - i};
  }
};

}  // namespace undular::detail
