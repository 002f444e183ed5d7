// Values for a source, which is also called at the nodes around a rank's own.
#pragma once

#include <undular/grid/field_input.hpp>
#include <undular/grid/halo.hpp>

namespace undular::detail {

/// As far as the stages of any method reach with any operator.
inline constexpr int source_depth = 17 * 8;

/// The nodes up to `depth` around a box.
inline Reach source_reach(const Grid& grid, int depth = source_depth) {
  return [x = grid.x(), y = grid.y(), depth](const Box& box) {
    const auto grown = [&](const Axis& axis, Range range) {
      const Range all{0, axis.nodes()};
      return axis.is_periodic() ? range.grown(smaller(depth, axis.nodes() - range.size()))
                                : overlap(range.grown(depth), all);
    };
    return Box{grown(x, box.x), grown(y, box.y)};
  };
}

/// Finds a node, numbered over the whole grid, among those that a rank stores.
struct StoredNodes {
  Box box{};
  int nx = 0, ny = 0;

  static StoredNodes of(const Grid& grid, const Reach& reach) {
    return {stored_box(grid, grid.ranks().rank(), reach), grid.x().nodes(), grid.y().nodes()};
  }
  KOKKOS_FORCEINLINE_FUNCTION int column(int i) const { return image(i, box.x, nx); }
  KOKKOS_FORCEINLINE_FUNCTION int row(int j) const { return image(j, box.y, ny); }
  KOKKOS_FORCEINLINE_FUNCTION static int image(int n, Range stored, int period) {
    return n + (n < stored.begin ? period : n >= stored.end ? -period : 0);
  }
};

/// Values at this rank's nodes and at those around them.
template <class Real, class Space>
class SurroundedField {
 public:
  SurroundedField() = default;
  /// `depth` is how far around. Every rank must call.
  SurroundedField(const Space& space, const Grid& grid, const Field<Real, Space>& owned,
                  int depth = source_depth)
      : around_(StoredNodes::of(grid, source_reach(grid, depth))),
        values_(allocate<Real>(space, "undular::map", around_.box.size())) {
    Halo<Real, Space> halo(space, grid, {grid.owned(), 1, grid.owned().x.size()},
                           source_reach(grid, depth));
    copy_patch(space, halo.exchange(owned.data()), {values_.data(), layout()});
  }

  KOKKOS_FORCEINLINE_FUNCTION Real operator()(int i, int j) const {
    return values_.data()[layout().offset(0, around_.column(i), around_.row(j))];
  }

  static void copy_patch(const Space& space, Patch<Real> from, Block<Real> to) {
    for_each_node(
        space, "undular::map", to.layout.box,
        KOKKOS_LAMBDA(int i, int j) { to(0, i, j) = from.at(i, j)[0]; });
    space.fence();
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION Layout layout() const {
    return {around_.box, 1, around_.box.x.size()};
  }

  StoredNodes around_;
  Vector<Real, Space> values_;
};

}  // namespace undular::detail
