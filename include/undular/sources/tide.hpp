// The level of the water that lies outside open sides, and that sponges hold.
#pragma once

#include <undular/grid/field_input.hpp>
#include <undular/sources/side.hpp>

namespace undular {

/// For OpenSides and TidalSponge. Its levels are in m above still water.
struct Tide {
  /// In place of a level: so low that all ground is dry, or so high that no tide gets there.
  static constexpr double dry = -1e9, never = 1e9;

  /// At (t, x, y); it is called on the host. Without it the sea stays at still water.
  std::function<double(double, double, double)> level{};
  bool is_uniform = false;  ///< whether that is the same everywhere, which saves its calls
  /// In s. An open side follows changes of the level that are slower, and lets faster waves out.
  double memory = 900;
  /// A polder or a lake keeps the level `inland`, until the sea passes `threshold` there.
  FieldInput threshold = dry;
  FieldInput inland = dry;

  /// Whether it differs from still water anywhere.
  bool acts() const { return level || threshold.constant() != dry; }
};

namespace detail {

/// Node n along a side.
inline std::array<int, 2> node_on(const Grid& grid, Side side, int n) {
  const int edge = is_lower(side) ? 0 : grid.axis(axis_of(side)).nodes() - 1;
  return axis_of(side) == 0 ? std::array{edge, n} : std::array{n, edge};
}

/// At all nodes of a side. Every rank must call.
inline std::vector<double> values_on(const Grid& grid, Side side, const FieldInput& input) {
  std::vector<double> values(grid.axis(1 - axis_of(side)).nodes());
  grid.ranks().together([&] {
    const auto value = input.on(grid, "A level of the tide");
    for (int n = 0; n < std::ssize(values); ++n) {
      const auto [i, j] = node_on(grid, side, n);
      if (grid.owned().contains(i, j)) values[n] = value(i, j);
    }
  });
  grid.ranks().sum(values);
  return values;
}

/// Writes the tide's level along a side.
struct TideOnSide {
  Grid grid;
  Side side;
  std::function<double(double, double, double)> level;
  bool is_uniform;

  void operator()(double t, std::span<double> levels) const {
    for (int n = 0; n < std::ssize(levels); ++n) {
      const auto [i, j] = node_on(grid, side, n);
      levels[n] = !level                ? 0
                  : is_uniform && n > 0 ? levels[0]
                                        : level(t, grid.x().coordinate(i), grid.y().coordinate(j));
    }
  }
};

}  // namespace detail
}  // namespace undular
