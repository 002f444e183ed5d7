#pragma once

#include <undular/grid/field_input.hpp>
#include <undular/grid/halo.hpp>

namespace undular::detail {

/// Values at this rank's nodes and at those around them, for a source, which is also called in the
/// halo. Nodes are numbered over the whole grid.
template <class Real, class Space>
class SurroundedField {
 public:
  /// `depth` is how far around. Every rank must call.
  SurroundedField(const Space& space, const Grid& grid, const Field<Real, Space>& owned, int depth)
      : nx_(grid.x().nodes()), ny_(grid.y().nodes()) {
    const Reach reach = [&](const Box& box) {
      const auto grown = [&](const Axis& axis, Range range) {
        const Range all{0, axis.nodes()};
        return axis.is_periodic() ? range.grown(smaller(depth, axis.nodes() - range.size()))
                                  : overlap(range.grown(depth), all);
      };
      return Box{grown(grid.x(), box.x), grown(grid.y(), box.y)};
    };
    box_ = stored_box(grid, grid.ranks().rank(), reach);
    values_ = allocate<Real>(space, "undular::map", box_.size());
    Halo<Real, Space> halo(space, grid, {grid.owned(), 1, grid.owned().x.size()}, reach);
    copy_patch(space, halo.exchange(owned.data()), {values_.data(), {box_, 1, box_.x.size()}});
  }

  KOKKOS_FORCEINLINE_FUNCTION Real operator()(int i, int j) const {
    const auto offset = [](int n, Range stored, int period) {
      return n - stored.begin + (n < stored.begin ? period : n >= stored.end ? -period : 0);
    };
    return values_.data()[Index{offset(j, box_.y, ny_)} * box_.x.size() + offset(i, box_.x, nx_)];
  }

  static void copy_patch(const Space& space, Patch<Real> from, Block<Real> to) {
    for_each_node(
        space, "undular::map", to.layout.box,
        KOKKOS_LAMBDA(int i, int j) { to(0, i, j) = from.at(i, j)[0]; });
    space.fence();
  }

 private:
  int nx_ = 0, ny_ = 0;
  Box box_{};
  Vector<Real, Space> values_;
};

}  // namespace undular::detail
