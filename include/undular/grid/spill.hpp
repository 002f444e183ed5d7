// Which ground the water at some nodes can reach.
#pragma once

#include <queue>
#include <undular/grid/surrounded_field.hpp>
#include <undular/support/entry.hpp>

namespace undular {
namespace detail {

/// Priority-flood (Barnes, Lehman and Mulla 2014) over one rank's nodes.
template <class = void>
class Spill {
 public:
  Spill(const Grid& grid, const HostField<>& ground)
      : levels("undular::spill", ground.extent(0), ground.extent(1)),
        ground_(ground.data()),
        nx_(grid.owned().x.size()),
        ny_(grid.owned().y.size()) {
    std::fill_n(levels.data(), levels.size(), INFINITY);
  }

  /// Water comes to a node at a level. Tells whether that is news.
  bool reach(Index n, double level) {
    const double needed = ground_[n] > level ? ground_[n] : level;
    if (std::isnan(ground_[n]) || !(needed < levels.data()[n])) return false;
    levels.data()[n] = needed;
    needed == now_ ? level_.push(n) : rising_.emplace(needed, n);
    return true;
  }

  void run() {
    while (!level_.empty() || !rising_.empty()) {
      const Index n = level_.empty() ? rising_.top().second : level_.front();
      level_.empty() ? rising_.pop() : level_.pop();
      now_ = levels.data()[n];
      const Index i = n % nx_;
      if (i > 0) reach(n - 1, now_);
      if (i + 1 < nx_) reach(n + 1, now_);
      if (n >= nx_) reach(n - nx_, now_);
      if (n + nx_ < nx_ * ny_) reach(n + nx_, now_);
    }
  }

  HostField<> levels;

 private:
  using Entry = std::pair<double, Index>;

  const double* ground_;
  Index nx_, ny_;
  double now_ = NAN;
  std::queue<Index> level_;  // those at the level of now_, which need no sorting
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> rising_;
};

}  // namespace detail

/// At each of this rank's nodes, the least level at which water reaches it from a node where
/// `is_source` is not zero: the highest ground on the lowest way. It is infinite where there is no
/// way, since water never crosses NaN. Every rank must call.
UNDULAR_ON_DEMAND
HostField<> spill_levels(const Grid& grid, const HostField<>& ground,
                         const HostField<char>& is_source) {
  using Host = Kokkos::DefaultHostExecutionSpace;
  detail::Spill<> spill(grid, ground);
  for (std::size_t n = 0; n < ground.size(); ++n) {
    if (is_source.data()[n] != 0) spill.reach(static_cast<detail::Index>(n), -INFINITY);
  }
  spill.run();
  const Box owned = grid.owned();
  const bool wraps = grid.x().is_periodic() || (grid.dimensions() == 2 && grid.y().is_periodic());
  for (bool has_news = wraps || grid.ranks().size() > 1; has_news; spill.run()) {
    const detail::SurroundedField<double, Host> around(Host(), grid, spill.levels, 1);
    has_news = false;
    const auto from = [&](int i, int j, int k, int l) {
      if (!detail::has_node(grid, k, l)) return;
      has_news |=
          spill.reach(detail::Index{j - owned.y.begin} * owned.x.size() + i - owned.x.begin,
                      around(detail::wrap(k, grid.x().nodes()), detail::wrap(l, grid.y().nodes())));
    };
    for (int j = owned.y.begin; j < owned.y.end; ++j) {
      from(owned.x.begin, j, owned.x.begin - 1, j);
      from(owned.x.end - 1, j, owned.x.end, j);
    }
    for (int i = owned.x.begin; i < owned.x.end; ++i) {
      from(i, owned.y.begin, i, owned.y.begin - 1);
      from(i, owned.y.end - 1, i, owned.y.end);
    }
    has_news = grid.ranks().max(has_news ? 1 : 0) > 0;
  }
  return spill.levels;
}

namespace detail {

/// Of this rank's nodes, counted by n: 1 where test(n) holds.
template <class Test>
HostField<char> mask_of(const Grid& grid, const Test& test) {
  HostField<char> mask("undular::mask", grid.owned().y.size(), grid.owned().x.size());
  for (std::size_t n = 0; n < mask.size(); ++n) mask.data()[n] = test(n) ? 1 : 0;
  return mask;
}

/// The nodes that those where is_open(n) holds join to a source. Every rank must call.
template <class Test>
HostField<char> joined_to(const Grid& grid, const HostField<char>& is_source, const Test& is_open) {
  const HostField<> ground("undular::spill", is_source.extent(0), is_source.extent(1));
  for (std::size_t n = 0; n < ground.size(); ++n) ground.data()[n] = is_open(n) ? 0 : NAN;
  const HostField<> levels = spill_levels(grid, ground, is_source);
  return mask_of(grid, [&](std::size_t n) { return levels.data()[n] == 0; });
}

}  // namespace detail
}  // namespace undular
