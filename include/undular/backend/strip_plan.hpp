// How the strip traversal cuts a rank's nodes into tiles.
#pragma once

#include <undular/backend/strip_memory.hpp>
#include <vector>

namespace undular::detail {

struct Tile {
  Box box;
  int strip;
};

/// Strips depend on the grid alone, and each row of a strip is summed apart, so results do not
/// depend on the number of threads.
struct StripPlan {
  int margin = 0;  ///< positions in a plane before a strip's first node
  int strips = 0;
  bool streams = false;  ///< whether the state is too large to stay in any cache
  /// Each thread's tiles: first those that need no halo, then the rest.
  std::array<std::vector<std::vector<Tile>>, 2> phases;

  template <class Real, class Space>
  static StripPlan make(const Domain<Real, Space>& domain, int stages, const StripMemory& memory) {
    const Box owned = domain.grid.owned();
    const auto& x = domain.stencils[0];
    const int halo = stages * larger(x.radius, domain.reach) + (x.reach - x.radius);
    StripPlan plan;
    plan.margin = round_up(halo, line<Real>) + line<Real>;

    // As wide as keeps the rings in a level-2 cache, but not so narrow that halos are most of it.
    const Index cache_lines = 768 * 1024 / 64;
    const int halo_lines = 2 * (plan.margin / line<Real> - 1);
    const int fitting = static_cast<int>(cache_lines / memory.busy_planes) - halo_lines;
    const int widest = smaller(larger(fitting, 3 * halo_lines), plane_lines - halo_lines - 2);
    const int lines = round_up(owned.x.size(), line<Real>) / line<Real>;
    plan.strips = (lines + widest - 1) / widest;
    // Between two ranks, a middle strip gives work to do while their halos travel.
    if (domain.grid.is_split(0) && lines >= 6 * halo_lines) plan.strips = larger(plan.strips, 3);

    plan.streams = owned.size() * sizeof(Real) > (std::size_t{2} << 20);

    const Box inner = self_sufficient(domain, stages);
    std::array<std::vector<Tile>, 2> tiles;
    for (int strip = 0; strip < plan.strips; ++strip) {
      const Range part = share(lines, plan.strips, strip);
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
    for (int phase = 0; phase < 2; ++phase) {
      plan.phases[phase] = share_out(tiles[phase], domain.space.concurrency());
    }
    return plan;
  }

  int threads() const { return static_cast<int>(larger(phases[0].size(), phases[1].size())); }

 private:
  /// Shares the tiles' rows evenly, in order, among as many threads as have enough to do.
  static std::vector<std::vector<Tile>> share_out(const std::vector<Tile>& tiles, int available) {
    constexpr Index nodes_worth_a_thread = 1000;
    Index nodes = 0;
    int rows = 0;
    for (const Tile& tile : tiles) {
      nodes += tile.box.size();
      rows += tile.box.y.size();
    }
    const int threads = static_cast<int>(
        smaller<Index>(larger<Index>(nodes / nodes_worth_a_thread, 1), smaller(available, rows)));
    std::vector<std::vector<Tile>> shares(threads);
    for (int thread = 0; thread < threads; ++thread) {
      Range mine = share(rows, threads, thread);
      for (const Tile& tile : tiles) {
        const Range part = overlap(tile.box.y, mine.shifted(tile.box.y.begin));
        if (!part.empty()) shares[thread].push_back({{tile.box.x, part}, tile.strip});
        mine = mine.shifted(-tile.box.y.size());
      }
    }
    return shares;
  }
};

}  // namespace undular::detail
