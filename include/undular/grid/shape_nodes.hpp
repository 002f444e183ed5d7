// The nodes and faces of a grid that a shape touches. Every rank finds them all.
#pragma once

#include <algorithm>
#include <map>
#include <undular/grid/shape.hpp>
#include <undular/support/entry.hpp>

namespace undular {

/// A node, numbered over the whole grid.
struct NodeIndex {
  int i = 0, j = 0;

  /// By rows.
  bool operator<(const NodeIndex& other) const { return j != other.j ? j < other.j : i < other.i; }
  bool operator==(const NodeIndex& other) const { return i == other.i && j == other.j; }
};

namespace detail {

/// A shape's crossing of the face between `before` and the next node along `axis`.
struct Cut {
  int axis;
  NodeIndex before;
  double way;  ///< from that node, in spacings
  int sign;    ///< 1 if the next node lies to the right of the shape, as it is drawn
};

/// The node `steps` on along an axis; beyond a wall, the last.
inline NodeIndex moved(const Grid& grid, NodeIndex node, int axis, int steps) {
  const Axis& along = grid.axis(axis);
  int& index = axis == 0 ? node.i : node.j;
  index = along.is_periodic() ? wrap(index + steps, along.nodes())
                              : std::clamp(index + steps, 0, along.nodes() - 1);
  return node;
}

/// Counted in nodes, and moved by a hair so that no piece passes through one. A line's ends reach a
/// little further, so that one drawn from wall to wall crosses the walls' own rows.
UNDULAR_ON_DEMAND
Shape in_nodes(const Grid& grid, Shape shape) {
  for (Path& part : shape.parts) {
    for (Position& at : part) {
      require(std::isfinite(at.x + at.y), "A shape has the point ", place(grid, at.x, at.y),
              "; give finite coordinates.");
      at = {(at.x - grid.x().lower()) / grid.x().spacing() + 1.41421e-7,
            (at.y - grid.y().lower()) / grid.y().spacing() + 2.71828e-7};
    }
    const auto apart = [](const Position& a, const Position& b) {
      return std::hypot(a.x - b.x, a.y - b.y);
    };
    if (shape.is_polygon || part.size() < 2 || apart(part.front(), part.back()) == 0) continue;
    const auto extend = [&](Position& end, const Position& next) {
      const double more = 1e-4 / std::max(apart(end, next), 1e-4);
      end = {end.x + more * (end.x - next.x), end.y + more * (end.y - next.y)};
    };
    extend(part.front(), part[1]);
    extend(part.back(), part.end()[-2]);
  }
  return shape;
}

/// The whole numbers from `lower` to `upper` that are nodes of an axis.
inline Range nodes_between(const Axis& axis, double lower, double upper) {
  const auto node = [&](double at) {
    return static_cast<int>(std::clamp(at, 0.0, static_cast<double>(axis.nodes())));
  };
  return {node(std::ceil(lower)), node(std::floor(upper) + 1)};
}

/// Calls visit(row, place along it, sign) where a shape in nodes crosses the rows along an axis.
template <class Visit>
void for_each_crossing(const Grid& grid, const Shape& shape, int axis, const Visit& visit) {
  shape.for_each_piece([&](Position a, Position b) {
    if (axis == 1) a = {a.y, a.x}, b = {b.y, b.x};
    if (a.y == b.y) return;
    const Range rows = nodes_between(grid.axis(1 - axis), std::min(a.y, b.y), std::max(a.y, b.y));
    for (int row = rows.begin; row < rows.end; ++row)
      visit(row, std::lerp(a.x, b.x, (row - a.y) / (b.y - a.y)),
            (b.y > a.y) == (axis == 0) ? 1 : -1);
  });
}

/// No way along the grid's axes leads across a line but through one of these. A line along a wall
/// cuts the faces beside it.
UNDULAR_ON_DEMAND
std::vector<Cut> cuts_of(const Grid& grid, const Shape& shape) {
  std::vector<Cut> cuts;
  const Shape placed = in_nodes(grid, shape);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const int faces = grid.axis(axis).nodes() - (grid.axis(axis).is_periodic() ? 0 : 1);
    for_each_crossing(grid, placed, axis, [&](int row, double at, int sign) {
      if (at < -1e-5 || at > faces + 1e-5) return;
      const int face = std::clamp(static_cast<int>(at), 0, faces - 1);
      cuts.push_back(
          {axis, axis == 0 ? NodeIndex{face, row} : NodeIndex{row, face}, at - face, sign});
    });
  }
  return cuts;
}

UNDULAR_ON_DEMAND
void sort_out(std::vector<NodeIndex>& nodes) {
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

/// Those within a polygon or on its outline, in order.
UNDULAR_ON_DEMAND
std::vector<NodeIndex> nodes_inside(const Grid& grid, const Shape& shape) {
  std::vector<NodeIndex> nodes;
  if (!shape.is_polygon) return nodes;
  std::map<int, std::vector<double>> rows;
  const Shape placed = in_nodes(grid, shape);
  for_each_crossing(grid, placed, 0, [&](int row, double at, int) { rows[row].push_back(at); });
  for (auto& [row, ends] : rows) {
    std::ranges::sort(ends);
    for (std::size_t n = 0; n + 1 < ends.size(); n += 2) {
      const Range span = nodes_between(grid.x(), ends[n], ends[n + 1]);
      for (int i = span.begin; i < span.end; ++i) nodes.push_back({i, row});
    }
  }
  return nodes;
}

/// Adds those within a distance, in m, of a shape's pieces.
UNDULAR_ON_DEMAND
void add_nodes_near(const Grid& grid, const Shape& shape, double distance,
                    std::vector<NodeIndex>& nodes) {
  in_nodes(grid, shape).for_each_piece([&](const Position& a, const Position& b) {
    const double middle = grid.y().lower() + grid.y().spacing() * (a.y + b.y) / 2;
    const double dx = grid.x().spacing() * metres_a_unit(grid, middle).x, dy = grid.spacing(1);
    const double reach = distance + 1e-3 * std::min(dx, dy);
    const Position way{(b.x - a.x) * dx, (b.y - a.y) * dy};
    const Range rows =
        nodes_between(grid.y(), std::min(a.y, b.y) - reach / dy, std::max(a.y, b.y) + reach / dy);
    const Range columns =
        nodes_between(grid.x(), std::min(a.x, b.x) - reach / dx, std::max(a.x, b.x) + reach / dx);
    for (int j = rows.begin; j < rows.end; ++j) {
      for (int i = columns.begin; i < columns.end; ++i) {
        const Position to{(i - a.x) * dx, (j - a.y) * dy};
        const double along = std::clamp(
            (to.x * way.x + to.y * way.y) / std::max(square(way.x) + square(way.y), 1e-300), 0.0,
            1.0);
        if (square(to.x - along * way.x) + square(to.y - along * way.y) <= square(reach))
          nodes.push_back({i, j});
      }
    }
  });
}

}  // namespace detail

/// The nodes within a polygon and within half a `width` in m of a shape, and wherever those leave a
/// gap, the nearest to its line. So no water passes between them, however thin or slanting it is.
UNDULAR_ON_DEMAND
std::vector<NodeIndex> nodes_of(const Grid& grid, const Shape& shape, double width = 0) {
  std::vector<NodeIndex> nodes = detail::nodes_inside(grid, shape);
  if (width > 0 || shape.is_polygon) detail::add_nodes_near(grid, shape, width / 2, nodes);
  detail::sort_out(nodes);
  const auto solid = std::ssize(nodes);
  for (const detail::Cut& cut : detail::cuts_of(grid, shape)) {
    const NodeIndex after = detail::moved(grid, cut.before, cut.axis, 1);
    const auto is_solid = [&](const NodeIndex& node) {
      return std::binary_search(nodes.begin(), nodes.begin() + solid, node);
    };
    if (!is_solid(cut.before) && !is_solid(after))
      nodes.push_back(cut.way <= 0.5 ? cut.before : after);
  }
  // A line's ends, and the whole of a shape that is smaller than a cell.
  for (const Path& part : shape.parts) {
    if (part.empty() || (shape.is_polygon && !nodes.empty())) continue;
    for (const Position& end : {part.front(), part.back()}) {
      if (grid.dimensions() == 2 && grid.x().contains(end.x) && grid.y().contains(end.y))
        nodes.push_back({grid.x().nearest(end.x), grid.y().nearest(end.y)});
    }
  }
  detail::sort_out(nodes);
  return nodes;
}

}  // namespace undular
