// The water's edge on a shore.
#pragma once

#include <numeric>
#include <undular/model/node_sampler.hpp>
#include <undular/support/entry.hpp>

namespace undular {

struct RunupLine {
  Path path;  ///< from the sea up the shore; in 1D, two positions
  /// The edge is where the water gets shallower than this, in m; by default the model's wet_depth.
  std::optional<double> depth{};
};

/// Finds the level of the water's edge along some lines, in the coastal model. Puddles beyond the
/// edge do not count.
template <class Real = double, class Space = DefaultSpace>
class Runups {
 public:
  /// `state` is any state of the model. Throws InputError for a line that misses the grid.
  Runups(const Snapshot<Real, Space>& state, const std::vector<RunupLine>& lines)
      : model_(state.shared_medium(), {0, nullptr}) {
    detail::require(state.medium().traits.floods, "Run-up is for the coastal model; use Coastal.");
    std::vector<NodeIndex> nodes;
    for (const RunupLine& line : lines) {
      const std::size_t first = nodes.size();
      Shape::line(line.path).for_each_piece(
          [&](const Position& a, const Position& b) { add_nodes(a, b, first, nodes); });
      detail::require(
          nodes.size() > first + 1, "Run-up line ", lines_.size() + 1,
          " passes fewer than two nodes; draw it on the grid, from the sea up the shore.");
      lines_.push_back({first, nodes.size(), line.depth.value_or(state.medium().wet_depth)});
    }
    sampler_ = {state.space(), nodes};
  }

  /// The level in m on each line; NaN while all of it is dry. Every rank must call. Throws
  /// InputError for a state of another model.
  std::vector<double> operator()(const Snapshot<Real, Space>& state) const {
    state.require_model(model_.shared_medium(), "run-up line");
    sampler_.sample(state);
    std::vector<double> levels;
    for (const Nodes& line : lines_) {
      double& level = levels.emplace_back(NAN);
      for (std::size_t n = line.first; n < line.end; ++n) {
        const detail::NodeSample at = sampler_[n];
        if (at.depth() > line.depth) level = state.medium().still_level + (at.depth() - at.still);
        if (at.depth() <= line.depth && !std::isnan(level)) break;
      }
    }
    return levels;
  }

 private:
  struct Nodes {
    std::size_t first, end;
    double depth;
  };

  void add_nodes(const Position& a, const Position& b, std::size_t first,
                 std::vector<NodeIndex>& nodes) const {
    const Grid& grid = model_.grid();
    const double cells =
        std::abs(b.x - a.x) / grid.x().spacing() + std::abs(b.y - a.y) / grid.y().spacing();
    const int steps = static_cast<int>(std::fmin(2 * cells + 1, 1e8));
    for (int n = 0; n <= steps; ++n) {
      const double x = std::lerp(a.x, b.x, n / static_cast<double>(steps)),
                   y = grid.dimensions() == 1 ? 0
                                              : std::lerp(a.y, b.y, n / static_cast<double>(steps));
      if (!grid.x().contains(x) || !grid.y().contains(y)) continue;
      const NodeIndex node{grid.x().nearest(x), grid.y().nearest(y)};
      if (nodes.size() == first || !(nodes.back() == node)) nodes.push_back(node);
    }
  }

  Snapshot<Real, Space> model_;  // without values
  std::vector<Nodes> lines_;
  detail::NodeSampler<Real, Space> sampler_;
};

/// The level that a share of the waves pass, in a record of the edge's level. Each run-up is the
/// highest between two rises through the mean. Give the number of `waves` that came in, since
/// swash joins several into one. NaN if the record has no values.
UNDULAR_ON_DEMAND
double runup_passed_by(double share, std::vector<double> levels, std::optional<double> waves = {}) {
  std::erase_if(levels, [](double level) { return std::isnan(level); });
  if (levels.empty()) return NAN;
  const double mean =
      std::accumulate(levels.begin(), levels.end(), 0.0) / static_cast<double>(levels.size());
  std::vector<double> peaks{levels[0]};
  for (std::size_t n = 1; n < levels.size(); ++n) {
    if (levels[n - 1] <= mean && levels[n] > mean) peaks.push_back(levels[n]);
    peaks.back() = std::max(peaks.back(), levels[n]);
  }
  std::ranges::sort(peaks, std::greater<>());
  const auto count = static_cast<double>(peaks.size());
  return peaks[static_cast<std::size_t>(
                   std::clamp(std::round(share * waves.value_or(count)), 1.0, count)) -
               1];
}

}  // namespace undular
