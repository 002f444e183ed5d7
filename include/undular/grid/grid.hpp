#pragma once

#include <array>
#include <undular/grid/axis.hpp>
#include <undular/grid/earth.hpp>
#include <undular/grid/partition.hpp>
#include <undular/grid/ranks.hpp>

namespace undular {

/// A line or a rectangle of nodes (i, j). A 1D grid has the one row j = 0, at y = 0.
class Grid {
 public:
  explicit Grid(const Axis& x, Ranks ranks = {})
      : Grid(x, periodic(0, 1, 1), 1, std::move(ranks)) {}
  Grid(const Axis& x, const Axis& y, Ranks ranks = {}) : Grid(x, y, 2, std::move(ranks)) {}

  /// A grid on the Earth, for the coastal model. Its x and y are degrees of longitude and latitude;
  /// longitudes may run past 180. Throws InputError if it reaches a pole or goes round twice.
  static Grid sphere(const Axis& longitude, const Axis& latitude, Ranks ranks = {}) {
    detail::require(!latitude.is_periodic() && latitude.lower() >= -89 && latitude.upper() <= 89,
                    "The latitudes run from ", latitude.lower(), " to ", latitude.upper(),
                    "; give a walled axis, in degrees from -89 to 89.");
    detail::require(longitude.length() <= 360, "The longitudes span ", longitude.length(),
                    "; give up to 360 degrees.");
    Grid grid(longitude, latitude, std::move(ranks));
    grid.is_sphere_ = true;
    return grid;
  }

  /// Whether x and y are longitude and latitude.
  bool is_sphere() const { return is_sphere_; }
  /// The distance between nodes along an axis, in m; on a sphere, as it would be at the equator.
  double spacing(int index) const {
    return axis(index).spacing() * (is_sphere_ ? earth_radius * detail::radians_a_degree : 1);
  }
  /// What the spacing along x is multiplied by in row j: the cosine of its latitude, or 1.
  double narrowing(int j) const { return is_sphere_ ? detail::cosine_of(y().coordinate(j)) : 1; }
  /// The least distance between nodes along an axis, in m.
  double least_spacing(int index) const {
    return spacing(index) * (index == 0 ? std::min(narrowing(0), narrowing(y().nodes() - 1)) : 1);
  }

  /// 1 or 2.
  int dimensions() const { return dimensions_; }
  /// The axes. In 1D, y has the one node.
  const Axis& x() const { return axes_[0]; }
  const Axis& y() const { return axes_[1]; }
  /// 0 is x and 1 is y.
  const Axis& axis(int index) const { return axes_.at(index); }
  Box all() const { return {{0, x().nodes()}, {0, y().nodes()}}; }
  std::int64_t nodes() const { return all().size(); }

  /// The processes that share the grid.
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
  bool is_sphere_ = false;
  Ranks ranks_;
  detail::Partition partition_;
};

namespace detail {

/// Whether (i, j) is a node, or the image of one beyond a periodic end.
inline bool has_node(const Grid& grid, int i, int j) {
  return (grid.x().is_periodic() || grid.all().x.contains(i)) &&
         ((grid.dimensions() == 2 && grid.y().is_periodic()) || grid.all().y.contains(j));
}

/// A position, as messages give it.
inline std::string place(const Grid& grid, double x, double y) {
  return grid.dimensions() == 1 ? text("x = ", x) : text("x = ", x, ", y = ", y);
}

inline std::string place_of_node(const Grid& grid, int i, int j) {
  return place(grid, grid.x().coordinate(i), grid.y().coordinate(j));
}

}  // namespace detail
}  // namespace undular
