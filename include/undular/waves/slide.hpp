// Motions of the bed that are given as a function, or as frames.
#pragma once

#include <undular/grid/loops.hpp>
#include <undular/sources/motion_sum.hpp>

namespace undular {

/// Ground that lies on the bed and moves.
struct Slide {
  std::function<double(double t, double x, double y)> thickness;  ///< upright, in m
  /// It rests before the first of these times, in s, and after the second.
  double from = -std::numeric_limits<double>::infinity();
  double until = std::numeric_limits<double>::infinity();
  /// Bounds outside which it is zero. They spare the work there.
  std::optional<std::array<double, 2>> x{}, y{};
};

namespace detail {

inline Range nodes_within(const Axis& axis, const std::optional<std::array<double, 2>>& bounds) {
  if (!bounds) return {0, axis.nodes()};
  const auto place = [&](int end) {
    return std::clamp(((*bounds)[end] - axis.lower()) / axis.spacing(), -1.0, 1.0 * axis.nodes());
  };
  return overlap(Range{static_cast<int>(std::ceil(place(0) - 1e-9)),
                       static_cast<int>(std::floor(place(1) + 1e-9)) + 1},
                 Range{0, axis.nodes()});
}

/// With a copy of the thickness for each thread that may work on it.
UNDULAR_ON_DEMAND
BedMotion slide_on_threads(const Grid& grid, const Slide& given,
                           std::vector<decltype(Slide::thickness)> copies) {
  const Box box{nodes_within(grid.x(), given.x),
                nodes_within(grid.y(), grid.dimensions() == 2 ? given.y : std::nullopt)};
  const auto height = [grid, copies = std::move(copies), nodes = overlap(box, grid.owned())](
                          double t, std::span<double> heights) {
    const int tasks = static_cast<int>(std::min<Index>(std::ssize(copies), 1 + nodes.size() / 512));
    for_each_task(Kokkos::DefaultHostExecutionSpace(), "undular::slide", tasks, [&](int task) {
      for_rows_of_chunk(nodes, task, tasks, [&](Range columns, int j) {
        const Index row = Index{j - nodes.y.begin} * nodes.x.size() - nodes.x.begin;
        for (int i = columns.begin; i < columns.end; ++i)
          heights[row + i] = copies[task](t, grid.x().coordinate(i), grid.y().coordinate(j));
      });
    });
  };
  return {box, given.from, given.until, height};
}

/// The frames around a time, and the weight of the second. Two frames at one time are a jump.
struct Between {
  std::size_t before, after;
  double weight;

  static Between of(const std::vector<double>& times, double t) {
    const std::size_t passed = std::ranges::upper_bound(times, t) - times.begin();
    if (passed == 0 || passed == times.size())
      return {passed == 0 ? 0 : passed - 1, passed == 0 ? 0 : passed - 1, 0};
    return {passed - 1, passed, (t - times[passed - 1]) / (times[passed] - times[passed - 1])};
  }
};

}  // namespace detail

/// A slide's motion. Its thickness is called on one thread. Throws InputError if it has none.
UNDULAR_ON_DEMAND
BedMotion slide(const Grid& grid, const Slide& given) {
  detail::require(given.thickness != nullptr,
                  "A slide has no thickness; give a function of t, x and y.");
  return detail::slide_on_threads(grid, given, {given.thickness});
}

/// A motion that is linear in time between frames, and rests before the first and after the last.
/// frame(n) gives the heights at this rank's nodes at times[n], and just what is not zero is kept.
/// Every rank must call. Throws InputError if there is no time, or the times fall.
UNDULAR_ON_DEMAND
BedMotion framed_motion(const Grid& grid, const std::vector<double>& times,
                        const std::function<HostField<>(std::size_t)>& frame) {
  detail::require(!times.empty() && std::ranges::is_sorted(times) &&
                      std::isfinite(times.back() - times.front()),
                  "The frames of a bed's motion need finite times that rise.");
  struct Frame {
    Box nodes{{0, 0}, {0, 0}};
    std::vector<double> heights{};
  };
  const auto frames = std::make_shared<std::vector<Frame>>(times.size());
  const Box owned = grid.owned();
  Box box{{0, 0}, {0, 0}};
  for (std::size_t f = 0; f < times.size(); ++f) {
    const HostField<> all = frame(f);
    Frame& kept = (*frames)[f];
    detail::for_each_in(owned, owned, [&](int i, int j, detail::Index n) {
      if (all.data()[n] != 0) kept.nodes = detail::hull(kept.nodes, {{i, i + 1}, {j, j + 1}});
    });
    detail::for_each_in(owned, kept.nodes, [&](int /*i*/, int /*j*/, detail::Index n) {
      kept.heights.push_back(all.data()[n]);
    });
    box = detail::hull(box, kept.nodes);
  }
  std::array<double, 4> ends{-1.0 * box.x.begin, 1.0 * box.x.end, -1.0 * box.y.begin,
                             1.0 * box.y.end};
  if (box.empty()) ends.fill(-Axis::max_nodes);
  grid.ranks().max(ends);
  box = {{static_cast<int>(-ends[0]), static_cast<int>(ends[1])},
         {static_cast<int>(-ends[2]), static_cast<int>(ends[3])}};
  const auto height = [frames, times, nodes = overlap(box, owned)](double t,
                                                                   std::span<double> heights) {
    const detail::Block<double> to{heights.data(), {nodes, 1, nodes.x.size()}};
    const auto add = [&](const Frame& from, double weight) {
      detail::for_each_in(from.nodes, nodes, [&](int i, int j, detail::Index n) {
        to(0, i, j) += weight * from.heights[n];
      });
    };
    std::ranges::fill(heights, 0);
    const auto [before, after, weight] = detail::Between::of(times, t);
    add((*frames)[before], 1 - weight);
    if (weight > 0) add((*frames)[after], weight);
  };
  return {box, std::nextafter(times.front(), -INFINITY), times.back(), height,
          times.back() - times.front()};
}

}  // namespace undular
