// How the strip traversal cuts a rank's nodes into tiles, and deals them to threads.
//
//          strip 0    strip 1    strip 2
//        +----------+----------+----------+      A strip is as wide as the caches allow.
//        | thread 0 | thread 1 |          |      The strips' rows are laid end to end, and cut
//        |          +----------+ thread 1 |      into one stretch for each thread, so that all
//        |          | thread 0 |          |      took equally long in the last steps. A tile is the
//        +----------+----------+----------+      part of a stretch that lies in one strip.
//
// Strips do not depend on the threads, and each row of a strip is summed apart, so neither do the
// results.
#pragma once

#include <undular/backend/strip_memory.hpp>
#include <undular/support/cache.hpp>
#include <undular/support/entry.hpp>
#include <vector>

namespace undular::detail {

struct Tile {
  Box box;
  int strip;
};

/// Where row j of a strip lies among all strips' rows, laid end to end.
inline Index row_number(const Grid& grid, int strip, int j) {
  const Range rows = grid.owned().y;
  return Index{strip} * rows.size() + (j - rows.begin);
}

/// Some tiles that may run at the same time.
class Phase {
 public:
  Phase() = default;
  /// Uses as many of the available threads as have enough to do.
  UNDULAR_ON_DEMAND
  Phase(std::vector<Tile> tiles, int available) : tiles_(std::move(tiles)) {
    constexpr Index nodes_worth_a_thread = 1000;
    Index nodes = 0;
    for (const Tile& tile : tiles_) {
      nodes += tile.box.size();
      rows_ += tile.box.y.size();
    }
    const Index wanted = larger<Index>(nodes / nodes_worth_a_thread, 1);
    cuts_.resize(smaller<Index>(wanted, smaller(available, rows_)) + 1);
    deal([](int /*strip*/, int /*j*/) { return 1; });
  }

  int threads() const { return static_cast<int>(cuts_.size()) - 1; }

  /// Gives each thread an equal share of cost(strip, j), which must be above zero.
  template <class Cost>
  void deal(const Cost& cost) {
    Index total = 0, dealt = 0;
    for_each_row([&](int strip, int j) { total += cost(strip, j); });
    std::fill(cuts_.begin(), cuts_.end(), rows_);
    int row = 0, thread = 0;
    for_each_row([&](int strip, int j) {
      // A row goes to the thread in whose share its middle lies.
      while ((2 * dealt + cost(strip, j)) * threads() >= 2 * total * thread) cuts_[thread++] = row;
      dealt += cost(strip, j);
      ++row;
    });
  }

  template <class Visit>
  void for_each_tile(int thread, const Visit& visit) const {
    Range mine{cuts_[thread], cuts_[thread + 1]};
    for (const Tile& tile : tiles_) {
      const Range part = overlap(tile.box.y, mine.shifted(tile.box.y.begin));
      if (!part.empty()) visit(Tile{{tile.box.x, part}, tile.strip});
      mine = mine.shifted(-tile.box.y.size());
    }
  }

 private:
  template <class Visit>
  void for_each_row(const Visit& visit) const {
    for (const Tile& tile : tiles_) {
      for (int j = tile.box.y.begin; j < tile.box.y.end; ++j) visit(tile.strip, j);
    }
  }

  std::vector<Tile> tiles_;
  int rows_ = 0;
  std::vector<int> cuts_{0};  // the first row of each thread, and the end
};

struct StripPlan {
  int margin = 0;  ///< positions in a plane before a strip's first node
  int strips = 0;
  bool streams = false;  ///< whether the state is too large to stay in any cache
  /// First the tiles that need nothing from other ranks, then the rest.
  std::array<Phase, 2> phases;

  template <class Real, class Space>
  StripPlan(const Domain<Real, Space>& domain, const Stages& stages, const StripMemory& memory) {
    const Box owned = domain.grid.owned();
    const auto& x = domain.stencils[0];
    // Each stage reads this far beyond what the next needs; rows at a wall read further, once.
    int halo = x.reach - x.radius;
    for (int s = 1; s <= stages.count; ++s) halo += larger(x.radius, stages.reach[s]);
    const int halo_lines = round_up(halo, line<Real>) / line<Real>;
    margin = (halo_lines + 1) * line<Real>;  // a spare line takes the reads just beyond the halo
    streams = owned.size() * sizeof(Real) > (std::size_t{2} << 20);

    const int lines = round_up(owned.x.size(), line<Real>) / line<Real>;
    const int widest = widest_strip(memory, 2 * halo_lines);
    strips = (lines + widest - 1) / widest;
    // Between two ranks, a middle strip gives work to do while their halos travel.
    if (domain.grid.is_split(0) && lines >= 12 * halo_lines) strips = larger(strips, 3);

    const Box inner = self_sufficient(domain, stages);
    std::array<std::vector<Tile>, 2> tiles;
    for (int strip = 0; strip < strips; ++strip) {
      const Range part = share(lines, strips, strip);
      const Range columns = overlap(
          owned.x, Range{part.begin * line<Real>, part.end * line<Real>}.shifted(owned.x.begin));
      const auto add = [&](int phase, Range rows) {
        if (!rows.empty()) tiles[phase].push_back({{columns, rows}, strip});
      };
      // Cutting a short strip would cost more in repeated rows than the overlap gains.
      if (overlap(columns, inner.x) == columns && 8 * inner.y.size() >= 7 * owned.y.size()) {
        add(0, inner.y);
        add(1, {owned.y.begin, inner.y.begin});
        add(1, {inner.y.end, owned.y.end});
      } else {
        add(1, owned.y);
      }
    }
    for (int phase = 0; phase < 2; ++phase)
      phases[phase] = Phase(std::move(tiles[phase]), domain.space.concurrency());
  }
  StripPlan() = default;

  int threads() const { return larger(phases[0].threads(), phases[1].threads()); }

 private:
  /// In cache lines: as wide as keeps the rings in the level-2 cache, unless halos and short loops
  /// would then cost more than the next level does.
  static int widest_strip(const StripMemory& memory, int halo_lines) {
    const Index cache_lines = level_2_bytes() / 64 * 3 / 5;  // the rest holds rows on their way
    const int fitting = static_cast<int>(cache_lines / memory.busy_planes) - halo_lines;
    const int widest = memory.lines - halo_lines - 2;
    require(widest > 0,
            "The method's stages together reach further with this operator than a strip is wide; "
            "use fewer stages, an operator from sbp(), or NodeTraversal.");
    if (memory.lines < full_plane_lines)
      return smaller(std::max({fitting, 18, 4 * halo_lines}), widest);
    return fitting < larger(24, 6 * halo_lines) ? widest : smaller(fitting, widest);
  }
};

}  // namespace undular::detail
