#pragma once

#include <undular/grid/box.hpp>
#include <undular/support/error.hpp>

namespace undular {

enum class Boundary { periodic, wall };

/// Evenly spaced nodes. A periodic axis leaves out its upper end; a walled one has a node on each.
class Axis {
 public:
  static constexpr int max_nodes = 1 << 30;

  /// The bounds are in m, or for a sphere in degrees. Throws InputError unless they are finite and
  /// rise, or if there are too few or too many nodes.
  Axis(double lower, double upper, int nodes, Boundary boundary)
      : lower_(lower), upper_(upper), nodes_(nodes), periodic_(boundary == Boundary::periodic) {
    detail::require(std::isfinite(upper - lower), "An axis runs from ", lower, " to ", upper,
                    "; give finite bounds.");
    detail::require(lower < upper, "An axis runs from ", lower, " to ", upper,
                    "; give the lower bound first, and a larger upper bound.");
    const int fewest = periodic_ ? 1 : 2;
    detail::require(fewest <= nodes && nodes <= max_nodes, "An axis has ", nodes,
                    " nodes; give from ", fewest, " to ", max_nodes, ".");
    spacing_ = (upper - lower) / (periodic_ ? nodes : nodes - 1);
  }

  /// The bounds, their distance and that between nodes, in the axis's unit.
  KOKKOS_INLINE_FUNCTION double lower() const { return lower_; }
  KOKKOS_INLINE_FUNCTION double upper() const { return upper_; }
  KOKKOS_INLINE_FUNCTION double length() const { return upper_ - lower_; }
  KOKKOS_INLINE_FUNCTION double spacing() const { return spacing_; }
  /// How many there are.
  KOKKOS_INLINE_FUNCTION int nodes() const { return nodes_; }
  /// Whether the upper end joins the lower.
  KOKKOS_INLINE_FUNCTION bool is_periodic() const { return periodic_; }
  /// Of node i, counted from 0.
  KOKKOS_INLINE_FUNCTION double coordinate(int i) const { return lower_ + spacing_ * i; }

  /// to - from; on a periodic axis, to the nearest image.
  double offset(double from, double to) const {
    return periodic_ ? std::remainder(to - from, length()) : to - from;
  }

  /// The node nearest to a position that the axis contains.
  int nearest(double position) const {
    const auto node = static_cast<int>(std::lround((position - lower_) / spacing_));
    return periodic_ && node == nodes_ ? 0 : node;
  }

  /// Whether a position lies between the bounds, give or take round-off.
  bool contains(double position) const {
    return lower_ - 1e-9 * spacing_ <= position && position <= upper_ + 1e-9 * spacing_;
  }

 private:
  double lower_;
  double upper_;
  double spacing_ = 0;
  int nodes_;
  bool periodic_;
};

/// An axis whose upper end joins its lower one. Throws InputError as Axis does.
inline Axis periodic(double lower, double upper, int nodes) {
  return {lower, upper, nodes, Boundary::periodic};
}

/// An axis with a reflecting wall at each end. Throws InputError as Axis does.
inline Axis walled(double lower, double upper, int nodes) {
  return {lower, upper, nodes, Boundary::wall};
}

}  // namespace undular
