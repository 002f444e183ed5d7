// Finds where something is largest, to tell the user where a run failed.
#pragma once

#include <undular/model/snapshot.hpp>

namespace undular::detail {

/// The largest measure(i, j) over all ranks' nodes but land. NaN counts as the largest.
template <class Real, class Space, class Measure>
double wet_maximum(const Snapshot<Real, Space>& state, const Measure& measure) {
  const Reader<Real> read = state.reader();
  return state.grid().ranks().max(max_over_nodes(
      state.space(), "undular::max", state.grid().owned(),
      KOKKOS_LAMBDA(int i, int j, double& most) {
        if (!read.is_land(i, j)) most = larger(most, smaller(measure(i, j), DBL_MAX));
      }));
}

struct Peak {
  double value;
  int i, j;
};

/// The same, with a node at which it is reached.
template <class Real, class Space, class Measure>
Peak wet_peak(const Snapshot<Real, Space>& state, const Measure& measure) {
  const double most = wet_maximum(state, measure);
  const double near = most - 1e-12 * magnitude(most);
  const Index nx = state.grid().x().nodes();
  const auto node = static_cast<Index>(wet_maximum(
      state, KOKKOS_LAMBDA(int i, int j) {
        return smaller(measure(i, j), DBL_MAX) >= near ? static_cast<double>(j * nx + i) : 0.0;
      }));
  return {most, static_cast<int>(node % nx), static_cast<int>(node / nx)};
}

template <class Real, class Space>
Peak most_changed_node(const Snapshot<Real, Space>& before, const Snapshot<Real, Space>& after) {
  const Reader<Real> first = before.reader();
  const Reader<Real> second = after.reader();
  return wet_peak(
      before, KOKKOS_LAMBDA(int i, int j) {
        double change = 0;
        for (int f = 0; f < first.fields(); ++f)
          change += magnitude(second.stored(f, i, j) - first.stored(f, i, j));
        return change;
      });
}

template <class Real, class Space>
RunError failure_at(const Snapshot<Real, Space>& good, const Peak& at, Failure::Cause cause,
                    const char* what, const std::string& advice) {
  const Grid& grid = good.grid();
  return RunError(text("The run ", what, " at t = ", good.time(), " near ",
                       place_of_node(grid, at.i, at.j), ". ", advice),
                  {cause, good.time(), grid.x().coordinate(at.i), grid.y().coordinate(at.j)});
}

template <class Real, class Space>
RunError step_too_long(const Snapshot<Real, Space>& good, const Peak& at, double over_limit) {
  return failure_at(good, at, Failure::Cause::unstable, "became unstable",
                    text("The step is ", over_limit,
                         " times the stability limit; shorten it, or let the method choose it."));
}

}  // namespace undular::detail
