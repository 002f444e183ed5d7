#pragma once

#include <undular/grid/surrounded_field.hpp>
#include <undular/sources/sponge.hpp>
#include <undular/sources/stage_table.hpp>
#include <undular/sources/tide.hpp>

namespace undular {

/// A Sponge for the coastal model that holds the water at a tide's level, and polders and lakes at
/// their own. It makes no water on dry ground. The tide is that on the layer's side of the grid.
template <class Real = double, class Space = DefaultSpace>
class TidalSponge {
 public:
  using Role = detail::LevellingRole<TidalSponge>;

  /// Every rank must call. Throws InputError as Sponge does.
  TidalSponge(const Grid& grid, const std::vector<SpongeLayer>& layers, const Tide& tide,
              double gravity = standard_gravity, const Space& space = {})
      : sponge_(grid, layers, gravity, space) {
    if (layers.empty()) return;
    std::vector<typename Table::Row> rows;
    for (const Side side : detail::all_sides) {
      const bool is_used = std::ranges::count(layers, side, &SpongeLayer::side) > 0;
      rows.push_back({detail::TideOnSide{grid, side, tide.level, tide.is_uniform},
                      is_used ? grid.axis(1 - detail::axis_of(side)).nodes() : 0});
    }
    levels_ = Table(std::move(rows), space);
    const std::vector<Box> boxes = sponge_.regions();
    for (int side = 0; side < 4; ++side) layers_[side] = boxes[side];
    has_inland_ = tide.threshold.constant() != Tide::dry;
    if (!has_inland_) return;
    threshold_ = {space, grid, tabulate<Real, Space>(grid, tide.threshold)};
    inland_ = {space, grid, tabulate<Real, Space>(grid, tide.inland)};
  }

  /// As for Sponge.
  std::vector<Box> regions() const { return sponge_.regions(); }
  double decay_rate(double depth) const { return sponge_.decay_rate(depth); }
  KOKKOS_FORCEINLINE_FUNCTION Real relaxation_rate(const Point<Real>& at) const {
    return sponge_.relaxation_rate(at);
  }

  /// Works out the tide for a stage's time; once all stages have it, sends it to the device.
  void prepare(int stage, double t) { levels_.prepare(stage, t); }
  void finish_preparing() { levels_.finish_preparing(); }

  /// The level that it holds at a node, above still water.
  KOKKOS_FORCEINLINE_FUNCTION Real rest_level(const Point<Real>& at) const {
    const int side = layers_[0].x.contains(at.i)   ? 0
                     : layers_[1].x.contains(at.i) ? 1
                     : layers_[2].y.contains(at.j) ? 2
                     : layers_[3].y.contains(at.j) ? 3
                                                   : -1;
    if (side < 0) return 0;
    const Real tide = levels_(at.stage, side, side < 2 ? at.j : at.i);
    return !has_inland_ || tide > threshold_(at.i, at.j) ? tide : inland_(at.i, at.j);
  }

 private:
  using Table = detail::StageTable<Real, Space>;

  Sponge<Real, Space> sponge_;
  detail::Array<Box, 4> layers_{};
  Table levels_;
  bool has_inland_ = false;
  detail::SurroundedField<Real, Space> threshold_, inland_;
};

}  // namespace undular
