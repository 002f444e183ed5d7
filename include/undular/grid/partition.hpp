#pragma once

#include <limits>
#include <optional>
#include <undular/grid/box.hpp>
#include <undular/support/error.hpp>

namespace undular::detail {

/// A Cartesian split of nx by ny nodes into nearly equal blocks, x fastest.
struct Partition {
  static constexpr int narrowest_block = 4;

  int nx, ny;
  int blocks_x, blocks_y;

  Box block(int rank) const {
    return {share(nx, blocks_x, rank % blocks_x), share(ny, blocks_y, rank / blocks_x)};
  }
};

/// The split with the shortest cuts. A cut across rows counts double: it breaks vectors.
inline std::optional<Partition> best_partition(int nx, int ny, int ranks) {
  const auto fits = [](int nodes, int blocks) {
    return blocks == 1 || nodes / blocks >= Partition::narrowest_block;
  };
  std::optional<Partition> best;
  double lowest = std::numeric_limits<double>::infinity();
  for (int blocks_x = 1; blocks_x <= ranks; ++blocks_x) {
    const int blocks_y = ranks / blocks_x;
    if (blocks_x * blocks_y != ranks || !fits(nx, blocks_x) || !fits(ny, blocks_y)) continue;
    const double cost = 2.0 * (blocks_x - 1) * ny + 1.0 * (blocks_y - 1) * nx;
    if (cost < lowest) {
      lowest = cost;
      best = Partition{nx, ny, blocks_x, blocks_y};
    }
  }
  return best;
}

inline Partition partition(int nx, int ny, int ranks) {
  if (const auto best = best_partition(nx, ny, ranks)) return *best;
  int fewer = ranks - 1;
  while (!best_partition(nx, ny, fewer)) --fewer;
  throw InputError(text("A grid of ", nx, " x ", ny, " nodes cannot be split over ", ranks,
                        " ranks, as each needs ", Partition::narrowest_block,
                        " nodes along a split axis. The largest count that works is ", fewer,
                        "; use that, or a finer grid."));
}

}  // namespace undular::detail
