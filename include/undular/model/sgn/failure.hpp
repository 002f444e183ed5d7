// The error norm of the Serre-Green-Naghdi equations, and what to tell the user when a run fails.
#pragma once

#include <undular/model/diagnosis.hpp>

namespace undular::detail {

/// The share of the still depth that a node has lost; where there is none, of a metre.
template <class Real, class Space>
Peak driest_node(const Snapshot<Real, Space>& state) {
  const Reader<Real> read = state.reader();
  return wet_peak(
      state, KOKKOS_LAMBDA(int i, int j) {
        const double depth = read.depth(i, j);
        return 1 - read(Quantity::h, i, j) / (depth > 0 ? depth : 1);
      });
}

template <class Real, class Space>
RunError explain_failure(const Snapshot<Real, Space>& good, const Snapshot<Real, Space>& tried,
                         double over_limit) {
  const Peak changed = most_changed_node(good, tried);
  if (over_limit > 1) return step_too_long(good, changed, over_limit);
  const Peak dry = driest_node(good);
  const Peak drying = driest_node(tried);
  const bool emptied =
      drying.value >= 1 - 2 * Reader<Real>::General::dry_share && drying.value < DBL_MAX;
  if (dry.value > 0.9 || emptied) {
    return failure_at(good, dry.value > 0.9 ? dry : drying, Failure::Cause::dry, "went dry",
                      "These equations' shores cannot flood or drain: use the coastal model, or "
                      "make shallow nodes land, or the waves smaller.");
  }
  return failure_at(
      good, changed, Failure::Cause::unstable, "became unstable",
      "Likely causes are a source that is not finite or too stiff, a wave that would break, "
      "or a bed too rough for the grid; try damping, a finer grid, a shorter step, or the coastal "
      "model.");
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
        sum += Reader<Real>::General::error(values.values(i, j), q, q, read.site(i, j), absolute,
                                            relative);
      });
}

}  // namespace undular::detail
