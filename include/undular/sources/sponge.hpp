#pragma once

#include <undular/model/equations.hpp>
#include <undular/model/point.hpp>
#include <undular/sources/side.hpp>
#include <vector>

namespace undular {

/// An absorbing layer along one side of the grid.
struct SpongeLayer {
  Side side = Side::west;
  double width = 0;  ///< in the units of the axis
  /// σ at the boundary, in 1/s. By default 10 √(g d) / width at each node, which leaves 0.13% of a
  /// long wave that goes in and comes back; more would reflect short oblique waves.
  std::optional<double> strength{};
};

/// Adds -σ (q - q_rest) to every equation. σ grows quadratically from a layer's inner edge.
template <class Real = double, class Space = DefaultSpace>
class Sponge {
 public:
  using Role = RelaxationRole<Sponge>;

  /// Throws InputError for a layer that does not fit the grid, or a strength below zero.
  Sponge(const Grid& grid, const std::vector<SpongeLayer>& layers,
         double gravity = standard_gravity, const Space& space = {})
      : nx_(grid.x().nodes()), nodes_(nx_ + grid.y().nodes()) {
    std::vector<double> table(2 * static_cast<std::size_t>(nodes_));
    for (const SpongeLayer& layer : layers) {
      const int index = detail::axis_of(layer.side);
      const bool lower = detail::is_lower(layer.side);
      const Axis& axis = grid.axis(index);
      detail::require(index < grid.dimensions(),
                      "A 1D grid has no south or north side; put the sponge west or east.");
      detail::require(layer.width > 0 && layer.width <= axis.length(), "A sponge is ", layer.width,
                      " wide; give a width above 0 and up to the grid's ", axis.length(), ".");
      if (layer.strength) detail::require_not_negative(*layer.strength, "A sponge's strength");
      const double metres = layer.width * (grid.spacing(index) / axis.spacing()) *
                            (index == 0 ? grid.narrowing(grid.y().nodes() / 2) : 1);
      const double strength = layer.strength.value_or(10 * std::sqrt(gravity) / metres);
      double* sigma = table.data() + (layer.strength ? 0 : nodes_) + (index == 0 ? 0 : nx_);
      int covered = 0;
      for (int n = 0; n < axis.nodes(); ++n) {
        const double from_side =
            lower ? axis.coordinate(n) - axis.lower() : axis.upper() - axis.coordinate(n);
        if (from_side >= layer.width) continue;
        sigma[n] += strength * detail::square(1 - from_side / layer.width);
        ++covered;
      }
      int& reach = covered_[static_cast<int>(layer.side)];
      reach = std::max(reach, covered);
    }
    table_ = detail::upload<Real>(space, "undular::sponge", table);
  }

  /// The boxes of nodes outside which it adds nothing.
  std::vector<Box> regions() const {
    const int ny = nodes_ - nx_;
    return {{{0, covered_[0]}, {0, ny}},
            {{nx_ - covered_[1], nx_}, {0, ny}},
            {{0, nx_}, {0, covered_[2]}},
            {{0, nx_}, {ny - covered_[3], ny}}};
  }

  /// The highest σ in water of this depth in m, in 1/s. It limits the step.
  double decay_rate(double depth) const {
    const auto table = detail::download(table_);
    std::array<double, 2> most{};
    for (int n = 0; n < nodes_; ++n) {
      double& on_axis = most[n < nx_ ? 0 : 1];
      on_axis = std::max(on_axis, table(n) + table(nodes_ + n) * std::sqrt(depth));
    }
    return most[0] + most[1];
  }

  /// σ at a node, in 1/s.
  KOKKOS_FORCEINLINE_FUNCTION Real relaxation_rate(const Point<Real>& at) const {
    const Real* given = table_.data();
    const Real* by_depth = given + nodes_;
    return given[at.i] + given[nx_ + at.j] +
           (by_depth[at.i] + by_depth[nx_ + at.j]) * std::sqrt(at.depth);
  }

  /// -σ times each variable's distance from rest.
  KOKKOS_FORCEINLINE_FUNCTION Rates<Real> operator()(const Point<Real>& at) const {
    const Real sigma = relaxation_rate(at);
    return {-sigma * at.elevation, -sigma * at.u, -sigma * at.v, -sigma * (at.elevation - at.gap),
            -sigma * at.w};
  }

 private:
  int nx_;
  int nodes_;  // along x, then along y
  detail::Array<int, 4> covered_{};
  Vector<Real, Space> table_;
};

}  // namespace undular
