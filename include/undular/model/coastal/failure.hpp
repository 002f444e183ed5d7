// What to tell the user when a run of the coastal model fails.
#pragma once

#include <undular/model/diagnosis.hpp>

namespace undular::detail {

/// How far the stored depth is below zero.
template <class Real, class Space>
Peak lowest_node(const Snapshot<Real, Space>& state) {
  const Reader<Real> read = state.reader();
  return wet_peak(
      state, KOKKOS_LAMBDA(int i, int j) {
        return -(positive_part(read.depth(i, j)) + read.stored(0, i, j));
      });
}

template <class Real, class Space>
RunError explain_coastal_failure(const Snapshot<Real, Space>& good,
                                 const Snapshot<Real, Space>& tried, double over_limit) {
  const Peak changed = most_changed_node(good, tried);
  if (over_limit > 1) return step_too_long(good, changed, over_limit);
  const Peak lowest = lowest_node(tried);
  if (changed.value < DBL_MAX && lowest.value > good.medium().wet_depth) {
    return failure_at(good, lowest, Failure::Cause::unstable, "became unstable",
                      text("The depth fell to ", -lowest.value,
                           ". The step is too long for a source or a fall of water there; "
                           "shorten it."));
  }
  return failure_at(good, changed, Failure::Cause::unstable, "became unstable",
                    "The likely cause is a source that is not finite or too stiff; check it there, "
                    "or shorten the step.");
}

}  // namespace undular::detail
