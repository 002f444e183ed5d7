// Preparing a surveyed field on the host. NaN marks a node without a value. Every rank must call.
#pragma once

#include <undular/grid/field_input.hpp>
#include <undular/grid/halo.hpp>
#include <undular/support/entry.hpp>

namespace undular {
namespace detail {

/// Replaces each value by update(near), where near(di, dj) reads up to `reach` nodes away and is
/// NaN beyond a wall.
template <class Update>
void filter(const Grid& grid, const HostField<>& field, int reach_x, int reach_y,
            const Update& update) {
  using Host = Kokkos::DefaultHostExecutionSpace;
  grid.ranks().together([&] { Extents::of(field).require_match(grid, "The field"); });
  const auto needs = [&](const Box& box) {
    const auto grown = [](const Axis& axis, Range range, int by) {
      return axis.is_periodic() ? range.grown(by) : overlap(range.grown(by), {0, axis.nodes()});
    };
    return Box{grown(grid.x(), box.x, reach_x), grown(grid.y(), box.y, reach_y)};
  };
  const Box owned = grid.owned();
  const Box readable = needs(owned);
  const HostField<> before("undular::filter", field.extent(0), field.extent(1));
  Kokkos::deep_copy(before, field);
  Halo<double, Host> halo(Host(), grid, {owned, 1, owned.x.size()}, needs);
  const Patch<double> patch = halo.exchange(before.data());
  for_each_node(Host(), "undular::filter", owned, [&](int i, int j) {
    field(j - owned.y.begin, i - owned.x.begin) = update([&](int di, int dj) {
      return readable.contains(i + di, j + dj) ? patch.at(i + di, j + dj)[0] : NAN;
    });
  });
}

}  // namespace detail

/// Fills the gaps from their edges inwards, each node with the mean of its filled neighbours.
/// Throws InputError if all is a gap.
UNDULAR_ON_DEMAND
void fill_gaps(const Grid& grid, const HostField<>& field) {
  const auto gaps = [&] {
    return grid.ranks().sum(
        static_cast<double>(std::count_if(field.data(), field.data() + field.size(),
                                          [](double value) { return std::isnan(value); })));
  };
  detail::require(gaps() < static_cast<double>(grid.nodes()),
                  "No node has a value to fill the others from; check the grid's extent.");
  while (gaps() > 0) {
    detail::filter(grid, field, 1, 1, [](const auto& near) {
      if (!std::isnan(near(0, 0))) return near(0, 0);
      double sum = 0;
      double count = 0;
      for (const double value : {near(-1, 0), near(1, 0), near(0, -1), near(0, 1)}) {
        sum += std::isnan(value) ? 0 : value;
        count += std::isnan(value) ? 0 : 1;
      }
      return count > 0 ? sum / count : NAN;
    });
  }
}

/// Averages with a Gaussian whose standard deviation is half of `length`. Gaps stay gaps. Throws
/// InputError for a length that is negative or not finite.
UNDULAR_ON_DEMAND
void smooth(const Grid& grid, const HostField<>& field, double length) {
  detail::require_not_negative(length, "The smoothing length");
  for (int axis = 0; axis < grid.dimensions() && length > 0; ++axis) {
    const double sigma = length / 2 / grid.axis(axis).spacing();
    const int reach =
        static_cast<int>(std::min<double>(std::ceil(4 * sigma), grid.axis(axis).nodes()));
    std::vector<double> weights{1};
    for (int m = 1; m <= reach; ++m) weights.push_back(std::exp(-detail::square(m / sigma) / 2));
    detail::filter(grid, field, axis == 0 ? reach : 0, axis == 1 ? reach : 0,
                   [&](const auto& near) {
                     double change = 0;  // so that a flat bed stays flat to the last bit
                     double total = 0;
                     for (int m = -reach; m <= reach; ++m) {
                       const double value = axis == 0 ? near(m, 0) : near(0, m);
                       if (std::isnan(value)) continue;
                       change += weights[std::abs(m)] * (value - near(0, 0));
                       total += weights[std::abs(m)];
                     }
                     return near(0, 0) + change / total;
                   });
  }
}

}  // namespace undular
