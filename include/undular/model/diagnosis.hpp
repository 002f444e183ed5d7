// The stability limit, and what to tell the user when a run fails.
#pragma once

#include <undular/model/snapshot.hpp>

namespace undular::detail {

/// |ω| ≤ √(c² K² + λ/h²) + K |u| with c² = g h + λ η²/(3 h²), plus the damping's fastest decay.
/// A bed slope couples u to η as a wavenumber does, so K grows with the step in depth to a
/// neighbour.
template <class Real>
struct LocalFrequency {
  template <class Space>
  explicit LocalFrequency(const Snapshot<Real, Space>& state)
      : read(state.reader()),
        owned(state.grid().owned()),
        gravity(state.medium().gravity),
        kx(state.medium().wavenumbers[0]),
        ky(state.medium().wavenumbers[1]),
        damping(state.medium().domain.damping * (kx + ky) / 2) {}

  KOKKOS_FORCEINLINE_FUNCTION double operator()(int i, int j) const {
    using General = typename Reader<Real>::General;
    const auto q = read.values(i, j);
    const Site<double> site = read.site(i, j);
    const double h = site.depth + q[General::zeta];
    const double speed_squared = gravity * h + site.lambda * square(1 - q[General::xi] / h) / 3;
    const auto step_to = [&](int k, int l) {
      return owned.contains(k, l) && read.is_wet(k, l)
                 ? magnitude(read.site(k, l).depth - site.depth) / h
                 : 0;
    };
    const double steep_x = kx * (1 + larger(step_to(i - 1, j), step_to(i + 1, j)));
    const double steep_y = ky * (1 + larger(step_to(i, j - 1), step_to(i, j + 1)));
    return std::sqrt(speed_squared * (square(steep_x) + square(steep_y)) + site.lambda / (h * h)) +
           kx * magnitude(q[General::u]) + ky * magnitude(q[General::v]) +
           (damping > 0 ? damping * std::sqrt(gravity * site.depth) : 0);
  }

  Reader<Real> read;
  Box owned;
  double gravity, kx, ky, damping;
};

/// The largest measure(i, j) over the wet nodes of all ranks. NaN counts as the largest.
template <class Real, class Space, class Measure>
double wet_maximum(const Snapshot<Real, Space>& state, const Measure& measure) {
  const Reader<Real> read = state.reader();
  return state.grid().ranks().max(max_over_nodes(
      state.space(), "undular::max", state.grid().owned(),
      KOKKOS_LAMBDA(int i, int j, double& most) {
        if (read.is_wet(i, j)) most = larger(most, smaller(measure(i, j), DBL_MAX));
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

/// The share of the still depth that a node has lost; where there is none, of a metre.
template <class Real, class Space>
Peak driest_node(const Snapshot<Real, Space>& state) {
  const Reader<Real> read = state.reader();
  return wet_peak(
      state, KOKKOS_LAMBDA(int i, int j) {
        const double depth = read.site(i, j).depth;
        return 1 - read(Quantity::h, i, j) / (depth > 0 ? depth : 1);
      });
}

template <class Real, class Space>
Peak most_changed_node(const Snapshot<Real, Space>& before, const Snapshot<Real, Space>& after) {
  const Reader<Real> first = before.reader();
  const Reader<Real> second = after.reader();
  return wet_peak(
      before, KOKKOS_LAMBDA(int i, int j) {
        double change = 0;
        for (int f = 0; f < 5; ++f)
          change += magnitude(second.values(i, j)[f] - first.values(i, j)[f]);
        return change;
      });
}

template <class Real, class Space>
RunError explain_failure(const Snapshot<Real, Space>& good, const Snapshot<Real, Space>& tried,
                         double over_limit) {
  const Grid& grid = good.grid();
  const auto error = [&](Failure::Cause cause, const Peak& at, const char* what,
                         const std::string& advice) {
    return RunError(text("The run ", what, " at t = ", good.time(), " near ",
                         place_of_node(grid, at.i, at.j), ". ", advice),
                    {cause, good.time(), grid.x().coordinate(at.i), grid.y().coordinate(at.j)});
  };
  const Peak changed = most_changed_node(good, tried);
  if (over_limit > 1) {
    return error(Failure::Cause::unstable, changed, "became unstable",
                 text("The step is ", over_limit,
                      " times the stability limit; shorten it, or let the "
                      "method choose it."));
  }
  const Peak dry = driest_node(good);
  const Peak drying = driest_node(tried);
  const bool emptied =
      drying.value >= 1 - 2 * Reader<Real>::General::dry_share && drying.value < DBL_MAX;
  if (dry.value > 0.9 || emptied) {
    return error(Failure::Cause::dry, dry.value > 0.9 ? dry : drying, "went dry",
                 "Shores cannot flood or drain: make shallow nodes land, or the waves smaller.");
  }
  return error(
      Failure::Cause::unstable, changed, "became unstable",
      "Likely causes are a source that is not finite or too stiff, a wave that would break, "
      "or a bed too rough for the grid; try damping, a finer grid or a shorter step.");
}

/// Σ (v / tolerance)² over this rank's nodes, with the tolerance taken at `at`.
template <class Real, class Space>
double scaled_squares(const Snapshot<Real, Space>& v, const Snapshot<Real, Space>& at,
                      const Tolerance& tolerance) {
  const Reader<Real> values = v.reader();
  const Reader<Real> read = at.reader();
  const double absolute = tolerance.absolute;
  const double relative = tolerance.relative;
  return sum_over_nodes<double>(
      at.space(), "undular::norm", at.grid().owned(), KOKKOS_LAMBDA(int i, int j, double& sum) {
        if (!read.is_wet(i, j)) return;
        const auto q = read.values(i, j);
        sum += Reader<Real>::General::error(values.values(i, j), q, q, read.site(i, j).depth,
                                            absolute, relative);
      });
}

}  // namespace undular::detail
