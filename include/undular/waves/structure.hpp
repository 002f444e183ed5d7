// Quays, breakwaters, dikes and buildings, for the coastal model.
#pragma once

#include <undular/grid/shape_nodes.hpp>
#include <undular/grid/surrounded_field.hpp>
#include <undular/sources/side.hpp>
#include <undular/support/entry.hpp>
#include <undular/waves/local_theory.hpp>
#include <undular/waves/reflection.hpp>

namespace undular {

struct Structure {
  Shape shape;
  /// The level to which the bed is raised. Without it, the structure lines a shore or a wall of the
  /// grid that lies within two nodes or an eighth of a wavelength of its shape.
  std::optional<double> crest{};
  double width = 0;       ///< in m; a line has at least a node
  double reflection = 1;  ///< of the height of waves that meet it head on
  double period = 0;      ///< in s, at which that holds
};

/// The line along a side of a grid.
UNDULAR_ON_DEMAND
Shape shape_of(const Grid& grid, Side side) {
  const Axis &across = grid.axis(detail::axis_of(side)),
             &along = grid.axis(1 - detail::axis_of(side));
  const double at = detail::is_lower(side) ? across.lower() : across.upper();
  if (grid.dimensions() == 1) return Shape::at(at);
  return detail::axis_of(side) == 0 ? Shape::line({{at, along.lower()}, {at, along.upper()}})
                                    : Shape::line({{along.lower(), at}, {along.upper(), at}});
}

/// Raises a bed, given at this rank's nodes, to a structure's crest. Returns how many nodes rose on
/// all ranks, which must all call.
UNDULAR_ON_DEMAND
double raise_bed(const Grid& grid, const Structure& structure, const HostField<>& elevation) {
  if (!structure.crest) return 0;
  const Box owned = grid.owned();
  double count = 0;
  for (const auto& [i, j] : nodes_of(grid, structure.shape, structure.width)) {
    if (!owned.contains(i, j)) continue;
    double& level = elevation(j - owned.y.begin, i - owned.x.begin);
    count += level < *structure.crest ? 1 : 0;
    if (level < *structure.crest) level = *structure.crest;
  }
  return grid.ranks().sum(count);
}

struct Bands {
  HostField<> rates;  ///< for a DragMap, at this rank's nodes
  /// For each structure, the widest of its band and the most that it reflects. It has no width if
  /// the structure reflects all, or has no face in the water.
  std::vector<AbsorbingBand> widest;
};

namespace detail {

template <class Host = Kokkos::DefaultHostExecutionSpace>
class BandPainter {
 public:
  BandPainter(const Grid& grid, const Coastal& equations, const Operator& op, const Bed& bed)
      : grid_(grid),
        theory_(local_theory(grid, equations, op, bed)),
        depths_(Host(), grid, still_depths(grid, bed), 1) {}

  AbsorbingBand paint(const Structure& structure, const HostField<>& rates) {
    AbsorbingBand widest{0, 0, 0};
    if (structure.reflection == 1) return {};
    bands_.clear();
    const Box owned = grid_.owned();
    const std::vector<Face> faces = faces_of(structure);
    // A node's distance from the nearest face. Its band follows its own depth.
    std::map<NodeIndex, double> distances;
    for (const Face& face : faces) {
      for_each_near(face.node, 1.5 * band_at(structure, face.depth).width,
                    [&](const NodeIndex& node, double distance) {
                      double& least = distances.try_emplace(node, INFINITY).first->second;
                      least = std::min(least, distance - (face.is_wall ? 0 : cell(node.j) / 2));
                    });
    }
    for (const auto& [node, distance] : distances) {
      const AbsorbingBand band = band_at(structure, depths_(node.i, node.j));
      const double share = std::clamp((band.width - distance) / cell(node.j) + 0.5, 0.0, 1.0);
      double& rate = rates(node.j - owned.y.begin, node.i - owned.x.begin);
      rate = std::max(rate, share * band.rate);
      if (share > 0)
        widest = {std::max(widest.width, band.width), std::max(widest.rate, band.rate),
                  std::max(widest.reflection, band.reflection)};
    }
    const Ranks& ranks = grid_.ranks();
    return {ranks.max(widest.width), ranks.max(widest.rate), ranks.max(widest.reflection)};
  }

 private:
  /// A dry node beside water, whose face lies halfway to that, or a wet node on a wall of the grid.
  struct Face {
    NodeIndex node;
    bool is_wall;
    double depth;  ///< of that water
  };

  static HostField<> still_depths(const Grid& grid, const Bed& bed) {
    HostField<> depths = tabulate<double, Host>(grid, bed.land);
    const Box owned = grid.owned();
    grid.ranks().together([&] {
      const auto elevation = bed.elevation.on(grid, "The bed");
      for_each_in(owned, owned, [&](int i, int j, Index n) {
        depths.data()[n] = depths.data()[n] != 0 ? 0 : bed.still_level - elevation(i, j);
      });
    });
    return depths;
  }

  double cell(int j) const {
    const double dx = grid_.spacing(0) * grid_.narrowing(j);
    return grid_.dimensions() == 1 ? dx : std::sqrt(dx * grid_.spacing(1));
  }

  /// Depths are rounded to a percent, so that few bands are worked out.
  AbsorbingBand band_at(const Structure& structure, double depth) {
    const auto rank = std::lround(100 * std::log(depth));
    if (!bands_.contains(rank))
      bands_[rank] = absorbing_band(theory_(std::exp(static_cast<double>(rank) / 100), 0, 0),
                                    structure.period, structure.reflection);
    return bands_[rank];
  }

  /// Those of a line along a wall of the grid include that wall's nodes. Every rank gets them all.
  std::vector<Face> faces_of(const Structure& structure) {
    std::vector<NodeIndex> nodes = nodes_of(grid_, structure.shape, structure.width);
    std::vector<Face> faces = faces_among(nodes, !structure.crest);
    if (structure.crest || std::ranges::any_of(faces, &Face::is_wall)) return faces;
    double deepest = 0;
    for (const auto& [i, j] : nodes)
      deepest = grid_.owned().contains(i, j) ? std::max(deepest, depths_(i, j)) : deepest;
    for (const Face& face : faces) deepest = std::max(deepest, face.depth);
    deepest = grid_.ranks().max(deepest);
    const double omega = 2 * std::numbers::pi / structure.period;
    const double eighth = deepest > 0 ? std::numbers::pi / 4 / airy_wavenumber(omega, deepest) : 0;
    add_nodes_near(grid_, structure.shape, std::max({2 * cell(0), eighth, structure.width / 2}),
                   nodes);
    sort_out(nodes);
    return faces_among(nodes, false);
  }

  std::vector<Face> faces_among(const std::vector<NodeIndex>& nodes, bool takes_walls) const {
    std::vector<double> found(nodes.size());  // the depth beside a dry node, or less that on a wall
    std::size_t on_walls = 0;
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      const NodeIndex& node = nodes[n];
      bool is_on_wall = false;
      for (int way = 0; way < 2 * grid_.dimensions(); ++way) {
        const NodeIndex next = moved(grid_, node, way / 2, way % 2 == 0 ? -1 : 1);
        is_on_wall |= next == node;
        if (grid_.owned().contains(node.i, node.j) && depths_(node.i, node.j) <= 0)
          found[n] = std::max(found[n], depths_(next.i, next.j));
      }
      on_walls += is_on_wall ? 1 : 0;
      if (is_on_wall && grid_.owned().contains(node.i, node.j) && depths_(node.i, node.j) > 0)
        found[n] = -depths_(node.i, node.j);
    }
    grid_.ranks().sum(found);
    takes_walls = takes_walls && 2 * on_walls > nodes.size();
    std::vector<Face> faces;
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      if (found[n] > 0 || (found[n] < 0 && takes_walls))
        faces.push_back({nodes[n], found[n] < 0, std::abs(found[n])});
    }
    return faces;
  }

  /// Calls visit(node, distance) for this rank's wet nodes within a distance in m, and a cell more.
  template <class Visit>
  void for_each_near(const NodeIndex& centre, double distance, const Visit& visit) const {
    const double dx = grid_.spacing(0) * grid_.narrowing(centre.j), dy = grid_.spacing(1);
    const auto reach = [&](const Axis& axis, double spacing) {
      return static_cast<int>(std::min(distance / spacing + 2, axis.nodes() - 1.0));
    };
    const int columns = reach(grid_.x(), dx), rows = reach(grid_.y(), dy);
    for (int l = -rows; l <= rows; ++l) {
      for (int k = -columns; k <= columns; ++k) {
        if (!has_node(grid_, centre.i + k, centre.j + l)) continue;
        const NodeIndex node{wrap(centre.i + k, grid_.x().nodes()),
                             wrap(centre.j + l, grid_.y().nodes())};
        const double away = std::sqrt(square(k * dx) + square(l * dy));
        if (away <= distance + std::max(dx, grid_.dimensions() == 1 ? 0 : dy) &&
            grid_.owned().contains(node.i, node.j) && depths_(node.i, node.j) > 0)
          visit(node, away);
      }
    }
  }

  const Grid& grid_;
  LocalTheory theory_;
  SurroundedField<double, Host> depths_;
  std::map<long, AbsorbingBand> bands_;
};

}  // namespace detail

/// The drag that gives structures their reflections. Give it what the model is given, with the bed
/// raised already; every rank must. Throws InputError for a reflection outside 0 to 1, or one under
/// 1 without a period.
UNDULAR_ON_DEMAND
Bands absorbing_bands(const Grid& grid, const Coastal& equations, const Operator& op,
                      const Bed& bed, const std::vector<Structure>& structures) {
  Bands bands{HostField<>("undular::bands", grid.owned().y.size(), grid.owned().x.size()), {}};
  detail::BandPainter<> painter(grid, equations, op, bed);
  for (const Structure& structure : structures) {
    detail::require(structure.reflection == 1 || (structure.reflection >= 0 &&
                                                  structure.reflection < 1 && structure.period > 0),
                    "A structure has the reflection ", structure.reflection, " at a period of ",
                    structure.period, " s; give 0 to 1, and a period above 0.");
    bands.widest.push_back(painter.paint(structure, bands.rates));
  }
  return bands;
}

}  // namespace undular
