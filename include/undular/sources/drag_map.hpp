#pragma once

#include <undular/grid/surrounded_field.hpp>
#include <undular/grid/tiles.hpp>
#include <undular/model/point.hpp>
#include <undular/support/host_shared.hpp>

namespace undular {

/// A linear drag with a rate of its own at each node: u_t = -μ u. Only the nodes near those with a
/// rate cost anything. absorbing_bands() gives the rates for structures.
template <class Real = double, class Space = DefaultSpace>
class DragMap {
 public:
  using Role = DragRole<DragMap>;

  /// μ is in 1/s. Every rank must call. Throws InputError if one is negative or not finite.
  DragMap(const Grid& grid, const FieldInput& rate, const Space& space = {}) {
    if (rate.constant() == 0) return;
    const Field<Real, Space> rates = tabulate<Real, Space>(grid, rate);
    find_regions(grid, detail::download(rates));
    rates_ = {space, grid, rates};
    has_rates_ = true;
  }

  /// The boxes of nodes outside which it adds nothing.
  std::vector<Box> regions() const { return regions_(); }

  /// μ at a node, and the deceleration there in m/s².
  KOKKOS_FORCEINLINE_FUNCTION Real drag_rate(const Point<Real>& at) const {
    return has_rates_ ? rates_(at.i, at.j) : Real{};
  }
  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    return {.u = -drag_rate(at) * at.u, .v = -drag_rate(at) * at.v};
  }

 private:
  void find_regions(const Grid& grid, const HostField<Real>& rates) {
    detail::Tiles tiles(grid);
    grid.ranks().together([&] {
      detail::for_each_in(grid.owned(), grid.owned(), [&](int i, int j, detail::Index n) {
        detail::require(rates.data()[n] >= 0, "A drag's rate is negative; give 0 or more.");
        if (rates.data()[n] > 0) tiles.add(i, j);
      });
    });
    tiles.join(grid.ranks());
    regions_() = tiles.boxes();
  }

  detail::SurroundedField<Real, Space> rates_;
  bool has_rates_ = false;
  detail::HostShared<std::vector<Box>> regions_;
};

}  // namespace undular
