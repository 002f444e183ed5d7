#pragma once

#include <array>
#include <undular/grid/axis.hpp>
#include <undular/grid/partition.hpp>
#include <undular/grid/ranks.hpp>

namespace undular {

/// A line or a rectangle of nodes (i, j). A 1D grid has the one row j = 0, at y = 0.
class Grid {
 public:
  explicit Grid(const Axis& x, Ranks ranks = {})
      : Grid(x, periodic(0, 1, 1), 1, std::move(ranks)) {}
  Grid(const Axis& x, const Axis& y, Ranks ranks = {}) : Grid(x, y, 2, std::move(ranks)) {}

  int dimensions() const { return dimensions_; }
  const Axis& x() const { return axes_[0]; }
  const Axis& y() const { return axes_[1]; }
  /// 0 is x and 1 is y.
  const Axis& axis(int index) const { return axes_.at(index); }
  Box all() const { return {{0, x().nodes()}, {0, y().nodes()}}; }
  std::int64_t nodes() const { return all().size(); }

  const Ranks& ranks() const { return ranks_; }
  /// The nodes that a rank holds; by default, this one.
  Box owned() const { return owned(ranks_.rank()); }
  Box owned(int rank) const { return partition_.block(rank); }
  /// Whether an axis is shared between ranks.
  bool is_split(int index) const {
    return (index == 0 ? partition_.blocks_x : partition_.blocks_y) > 1;
  }

 private:
  Grid(const Axis& x, const Axis& y, int dimensions, Ranks ranks)
      : axes_{x, y},
        dimensions_(dimensions),
        ranks_(std::move(ranks)),
        partition_(detail::partition(x.nodes(), y.nodes(), ranks_.size())) {}

  std::array<Axis, 2> axes_;
  int dimensions_;
  Ranks ranks_;
  detail::Partition partition_;
};

namespace detail {

/// A position, as messages give it.
inline std::string place(const Grid& grid, double x, double y) {
  return grid.dimensions() == 1 ? text("x = ", x) : text("x = ", x, ", y = ", y);
}

inline std::string place_of_node(const Grid& grid, int i, int j) {
  return place(grid, grid.x().coordinate(i), grid.y().coordinate(j));
}

}  // namespace detail
}  // namespace undular
