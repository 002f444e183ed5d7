#pragma once

#include <deque>
#include <undular/grid/field_input.hpp>

namespace undular::detail {

/// Values on a box of nodes that every rank holds whole, x fastest. NaN is no value.
struct Lattice {
  int nx = 0, ny = 0;
  std::vector<double> values{};

  /// From each rank's own nodes. Every rank must call.
  static Lattice gathered(const Grid& grid, const Box& box, const HostField<>& own) {
    Lattice all{box.x.size(), box.y.size(), std::vector<double>(box.size())};
    const Box owned = grid.owned();
    for_each_in(box, owned, [&](int i, int j, Index n) {
      all.values[n] = own(j - owned.y.begin, i - owned.x.begin);
    });
    grid.ranks().sum(all.values);
    return all;
  }

  double nearest(double x, double y) const {
    return value(static_cast<int>(std::lround(std::clamp(x, 0.0, nx - 1.0))),
                 static_cast<int>(std::lround(std::clamp(y, 0.0, ny - 1.0))));
  }

  /// At a place counted in nodes: cubic where all around have values, and else linear between those
  /// that do. NaN if the nearest has none. The edges' values go on beyond them.
  double at(double x, double y) const {
    x = std::clamp(x, 0.0, nx - 1.0);
    y = std::clamp(y, 0.0, ny - 1.0);
    if (std::isnan(nearest(x, y))) return NAN;
    double sum = 0, weight = 0;
    for (const int points : {4, 2}) {
      const Weights across = Weights::of(x, nx, points), up = Weights::of(y, ny, points);
      bool is_whole = true;
      sum = weight = 0;
      for (int n = 0; n < up.count; ++n) {
        for (int m = 0; m < across.count; ++m) {
          const double known = value(across.first + m, up.first + n);
          is_whole = is_whole && !std::isnan(known);
          if (std::isnan(known)) continue;
          sum += up.weight[n] * across.weight[m] * known;
          weight += up.weight[n] * across.weight[m];
        }
      }
      if (is_whole) break;
    }
    return sum / weight;
  }

  /// With each value carried on over the gaps around it, by up to `steps` nodes.
  Lattice spread(int steps) const {
    Lattice wider = *this;
    std::deque<std::array<int, 3>> front;
    for_each_in({{0, nx}, {0, ny}}, {{0, nx}, {0, ny}}, [&](int i, int j, Index n) {
      if (!std::isnan(values[n])) front.push_back({i, j, 0});
    });
    for (; !front.empty() && front.front()[2] < steps; front.pop_front()) {
      const std::array<int, 3> from = front.front();
      const Box around{Range{from[0], from[0] + 1}.grown(1), Range{from[1], from[1] + 1}.grown(1)};
      for_each_in({{0, nx}, {0, ny}}, around, [&](int i, int j, Index n) {
        if (!std::isnan(wider.values[n])) return;
        wider.values[n] = wider.value(from[0], from[1]);
        front.push_back({i, j, from[2] + 1});
      });
    }
    return wider;
  }

 private:
  /// Lagrange's.
  struct Weights {
    int first, count;
    std::array<double, 4> weight{1, 1, 1, 1};

    static Weights of(double place, int nodes, int points) {
      const int count = std::min(points, nodes);
      Weights found{std::clamp(static_cast<int>(place) - (count - 1) / 2, 0, nodes - count), count};
      for (int n = 0; n < count; ++n) {
        for (int m = 0; m < count; ++m)
          found.weight[n] *= m == n ? 1 : (place - found.first - m) / (n - m);
      }
      return found;
    }
  };

  double value(int i, int j) const { return values[Index{j} * nx + i]; }
};

}  // namespace undular::detail
