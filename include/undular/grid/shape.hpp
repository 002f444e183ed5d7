// Lines and polygons, in a grid's coordinates.
#pragma once

#include <undular/grid/grid.hpp>
#include <undular/support/entry.hpp>
#include <vector>

namespace undular {

struct Position {
  double x = 0;
  double y = 0;
};

/// Straight pieces from each position to the next.
using Path = std::vector<Position>;

struct Shape {
  /// Of a polygon, these are its rings. A ring within another is a hole.
  std::vector<Path> parts{};
  bool is_polygon = false;

  /// A polygon's ring need not repeat its first position.
  static Shape line(Path path) { return {{std::move(path)}, false}; }
  static Shape polygon(Path ring) { return {{std::move(ring)}, true}; }
  /// On a 1D grid: a line across it, whose right is towards +x, and all from one x to another.
  static Shape at(double x) { return line({{x, -1}, {x, 1}}); }
  static Shape between(double lower, double upper) {
    return polygon({{lower, -1}, {upper, -1}, {upper, 1}, {lower, 1}});
  }

  /// Calls visit(from, to) for each straight piece.
  template <class Visit>
  void for_each_piece(const Visit& visit) const {
    for (const Path& part : parts) {
      for (std::size_t n = 0; n + 1 < part.size(); ++n) visit(part[n], part[n + 1]);
      if (is_polygon && !part.empty()) visit(part.back(), part.front());
    }
  }

  /// Whether a position lies within a polygon.
  bool contains(const Position& at) const {
    bool is_inside = false;
    for_each_piece([&](const Position& a, const Position& b) {
      if ((a.y < at.y) != (b.y < at.y) && std::lerp(a.x, b.x, (at.y - a.y) / (b.y - a.y)) < at.x)
        is_inside = !is_inside;
    });
    return is_polygon && is_inside;
  }

  /// The lowest and the highest of its coordinates.
  std::array<Position, 2> bounds() const {
    std::array<Position, 2> ends{{{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}};
    for (const Path& part : parts) {
      for (const Position& at : part) {
        ends = {{{std::min(ends[0].x, at.x), std::min(ends[0].y, at.y)},
                 {std::max(ends[1].x, at.x), std::max(ends[1].y, at.y)}}};
      }
    }
    return ends;
  }
};

namespace detail {

/// In a unit of x and of y, at some y.
inline Position metres_a_unit(const Grid& grid, double y) {
  const double north = grid.spacing(1) / grid.y().spacing();
  return {grid.is_sphere() ? north * cosine_of(y) : 1, north};
}

}  // namespace detail

/// A polygon of 64 sides within `radius` m of a centre; in 1D, as far each way.
UNDULAR_ON_DEMAND
Shape circle(const Grid& grid, const Position& centre, double radius) {
  if (grid.dimensions() == 1) return Shape::between(centre.x - radius, centre.x + radius);
  const Position metres = detail::metres_a_unit(grid, centre.y);
  Path ring;
  for (int n = 0; n < 64; ++n) {
    ring.push_back({centre.x + radius / metres.x * detail::cosine_of(n * 360.0 / 64),
                    centre.y + radius / metres.y * detail::sine_of(n * 360.0 / 64)});
  }
  return Shape::polygon(ring);
}

/// Of a line, in m. In 1D, where all is for a metre of width, it is 1.
inline double length_of(const Grid& grid, const Shape& shape) {
  if (grid.dimensions() == 1) return 1;
  double length = 0;
  shape.for_each_piece([&](const Position& a, const Position& b) {
    const Position metres = detail::metres_a_unit(grid, (a.y + b.y) / 2);
    length += std::hypot((b.x - a.x) * metres.x, (b.y - a.y) * metres.y);
  });
  return length;
}

}  // namespace undular
