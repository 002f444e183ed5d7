// The displacement of many faults on a grid, by a sum over levels. Level l has every 2^l-th node.
// Away from a fault its field is smooth, so each level holds only what interpolation from the next
// coarser one misses, in a patch around the fault. The levels of all faults are added up first, and
// interpolated once. A node's value does not depend on which rank has it.
#pragma once

#include <undular/grid/loops.hpp>
#include <undular/sources/motion_sum.hpp>
#include <undular/waves/fault_cells.hpp>

namespace undular::detail {

template <class Host = Kokkos::DefaultHostExecutionSpace>
class FaultField {
 public:
  /// With `sideways` it has the eastward and northward parts too.
  FaultField(const Grid& grid, std::span<const Fault> faults, bool sideways)
      : grid_(grid), parts_(sideways ? 3 : 1), needed_{grid.owned()} {
    for (int nodes = std::max(grid.x().nodes(), grid.y().nodes()); nodes > 24; nodes /= 2)
      needed_.push_back(coarsened(needed_.back()));
    std::vector<FaultCells> cells;
    for (const Fault& fault : faults) {
      require_valid(fault);
      plan(fault, cells.emplace_back(fault, sideways));
    }
    const Host host;
    const int tasks = 4 * host.concurrency();
    for_each_task(host, "undular::okada", tasks, [&](int task) {
      for (std::size_t n = 0; n < layers_.size(); ++n)
        fill(layers_[n], faults[n / levels()], cells[n / levels()], n % levels(), task, tasks);
    });
    for_each_task(host, "undular::okada", tasks, [&](int task) {
      for (std::size_t fault = task; fault < faults.size(); fault += tasks) {
        for (std::size_t n = fault * levels(); n + 1 < (fault + 1) * levels(); ++n)
          interpolate(layers_[n + 1], layers_[n], -1, scratch());
      }
    });
    for (const Box& box : needed_) sums_.push_back(layer_on(box));
  }

  /// Each part in turn at this rank's nodes, x fastest, where fault n has slipped by share(n).
  template <class Share>
  const std::vector<double>& sum(const Share& share) {
    for (Layer& level : sums_) std::ranges::fill(level.values, 0);
    for (std::size_t n = 0; n < layers_.size(); ++n) {
      const double weight = share(n / levels());
      const Layer& from = layers_[n];
      for (int part = 0; part < parts_ && weight != 0; ++part) {
        const Block<double> to = sums_[n % levels()].block(part);
        const double* values = from.values.data() + part * from.box.size();
        for_each_in(from.box, from.box,
                    [&](int i, int j, Index k) { to(0, i, j) += weight * values[k]; });
      }
    }
    for (std::size_t level = levels() - 1; level > 0; --level)
      interpolate(sums_[level], sums_[level - 1], 1, rows_);
    return sums_[0].values;
  }

 private:
  /// A level is corrected within this many of the coarser level's cells from the fault.
  static constexpr double nearness = 5;

  struct Layer {
    Box box;
    std::vector<double> values;

    Block<double> block(int part) {
      return {values.data() + part * box.size(), {box, 1, box.x.size()}};
    }
  };

  static std::vector<double>& scratch() {
    thread_local std::vector<double> rows;
    return rows;
  }

  std::size_t levels() const { return needed_.size(); }
  bool is_line() const { return grid_.dimensions() == 1; }
  Layer layer_on(const Box& box) const { return {box, std::vector<double>(parts_ * box.size())}; }

  /// What six-point interpolation reads of the next level.
  Box coarsened(const Box& box) const {
    if (box.empty()) return {{0, 0}, {0, 0}};
    const auto halved = [](Range range) {
      return Range{(range.begin >> 1) - 2, ((range.end - 1) >> 1) + 4};
    };
    return {halved(box.x), is_line() ? box.y : halved(box.y)};
  }

  /// The nodes of a level that lie within `margin` metres of the ground above a fault.
  Box around(const Fault& fault, const FaultCells& cells, double margin, int level) const {
    const auto [west, east, south, north] = cells.footprint();
    const double metres = grid_.spacing(0) / grid_.x().spacing();
    const auto span = [&](const Axis& axis, double centre, double from, double to) {
      const auto node = [&](double place) {
        return std::clamp((centre + place - axis.lower()) / axis.spacing() / (1 << level), -1e9,
                          1e9);
      };
      return Range{static_cast<int>(std::floor(node(from))),
                   static_cast<int>(std::ceil(node(to))) + 1};
    };
    const double lowest = (south - margin) / metres, highest = (north + margin) / metres;
    const Range rows = is_line() ? Range{0, 1} : span(grid_.y(), fault.y, lowest, highest);
    if (!grid_.is_sphere()) return {span(grid_.x(), fault.x, west - margin, east + margin), rows};
    const double degree =
        metres * cosine_of(std::min(std::max(-fault.y - lowest, fault.y + highest), 89.9));
    const double centre = longitude_near(fault.x, (grid_.x().lower() + grid_.x().upper()) / 2);
    const double from = (west - margin) / degree, to = (east + margin) / degree;
    const bool comes_round =
        centre + to - 360 > grid_.x().lower() || centre + from + 360 < grid_.x().upper();
    return {comes_round ? span(grid_.x(), centre, -720, 720) : span(grid_.x(), centre, from, to),
            rows};
  }

  void plan(const Fault& fault, const FaultCells& cells) {
    const double cell = std::max(grid_.spacing(0), is_line() ? 0 : grid_.spacing(1));
    Box box{{0, 0}, {0, 0}}, all = grid_.all();
    for (int level = 0; level < static_cast<int>(levels()); ++level) {
      const double reach = nearness * cell * (2 << level), smooth = cells.top() / 2;
      const Box near = reach > smooth
                           ? around(fault, cells, std::sqrt(reach * reach - smooth * smooth), level)
                           : Box{{0, 0}, {0, 0}};
      box =
          level + 1 == static_cast<int>(levels()) ? all : hull(coarsened(box), overlap(near, all));
      all = coarsened(all);
      layers_.push_back(layer_on(overlap(box, needed_[level])));
    }
  }

  /// Every `tasks`-th node, since those near a trace take far longer.
  void fill(Layer& layer, const Fault& fault, const FaultCells& cells, std::size_t level, int task,
            int tasks) const {
    const Box& box = layer.box;
    for (Index n = task; n < box.size(); n += tasks) {
      const int i = (box.x.begin + static_cast<int>(n % box.x.size())) * (1 << level);
      const int j = (box.y.begin + static_cast<int>(n / box.x.size())) * (1 << level);
      const double x = grid_.x().coordinate(i), y = grid_.y().coordinate(j);
      const auto [east, north] = grid_.is_sphere() ? east_and_north(fault.x, fault.y, x, y)
                                                   : std::array{x - fault.x, y - fault.y};
      const Displacement value =
          cells.mean(east, north, grid_.spacing(0) * std::abs(grid_.narrowing(j)),
                     is_line() ? 0 : grid_.spacing(1));
      for (int part = 0; part < parts_; ++part) layer.values[part * box.size() + n] = value[part];
    }
  }

  /// fine += sign × the interpolant of `coarse`.
  void interpolate(Layer& coarse, Layer& fine, double sign, std::vector<double>& row) const {
    const auto at = [](int n, const auto& value) {
      const int m = n >> 1;
      if ((n & 1) == 0) return value(m);
      return (150 * (value(m) + value(m + 1)) - 25 * (value(m - 1) + value(m + 2)) +
              3 * (value(m - 2) + value(m + 3))) /
             256;
    };
    const Range columns = coarsened(fine.box).x;
    row.resize(columns.size());
    for (int part = 0; part < parts_ && !fine.box.empty(); ++part) {
      const Block<double> from = coarse.block(part), to = fine.block(part);
      for (int j = fine.box.y.begin; j < fine.box.y.end; ++j) {
        for (int i = columns.begin; i < columns.end; ++i)
          row[i - columns.begin] = at(j, [&](int m) { return from(0, i, m); });
        for (int i = fine.box.x.begin; i < fine.box.x.end; ++i)
          to(0, i, j) += sign * at(i, [&](int m) { return row[m - columns.begin]; });
      }
    }
  }

  Grid grid_;
  int parts_;
  std::vector<Box> needed_;    // on each level, by this rank
  std::vector<Layer> layers_;  // for each fault, its levels
  std::vector<Layer> sums_;
  std::vector<double> rows_;
};

}  // namespace undular::detail
