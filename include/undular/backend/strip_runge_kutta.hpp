#pragma once

#include <undular/backend/strip_stage.hpp>

namespace undular::detail {

/// The stages of a Runge-Kutta method on a tile's rows.
template <class Set, class Space>
class StripRungeKutta {
 public:
  using Real = typename Set::Real;

  StripRungeKutta(const StripRings<Set, Space>& rings, StripStage<Set, Space>& stage)
      : job_(rings.job),
        tableau_(*job_.attempt.tableau),
        stages_(rings.stages),
        rings_(rings),
        stage_(stage),
        row_(stage.row()) {}

  void start(int j) {
    const Record& read = at(0, j);
    stage_.transfer().read(j, read.nodes);
    stage_.derive(1, j, stage_.find_awake(j, read.nodes, read.rates));
  }

  void take(int s, int j) {
    const LineMask active = stage_.evaluate(job_.set, s, j);
    if (job_.set.can_sleep()) clear_past_rates(s, j, active);
    if (s < stages_ && active != 0) advance(s, j, active);
    if (s == stages_ && job_.attempt.wants_rates()) deliver(j);
  }

 private:
  using Rows = StripRows<Set>;
  using Sums = StripSums<Set>;
  using Record = RowRecord<Real>;

  Record& at(int s, int j) const { return rings_.at(s, j); }

  /// Lines that have just woken had no rate before.
  void clear_past_rates(int s, int j, LineMask active) const {
    for (int m = 1; m < s; ++m) {
      for_each_run<Real>(claim(at(m, j).has_rates, active), [&](Range run) {
        for (int f = 0; f < Set::fields; ++f)
          std::fill_n(at(m, j).rates + f * plane<Set> + run.begin, run.size(), Real{});
      });
    }
  }

  /// Forms the next stage's nodes from the rates so far.
  void advance(int s, int j, LineMask active) const {
    const Range columns = rings_.box(s + 1).x;
    const Real* rates = at(s, j).rates;
    const auto weight = static_cast<Real>(job_.attempt.step * tableau_.a[s][s]);
    const Combination<Real> earlier = rates_times(tableau_.a[s], s, j);
    Record& next = at(s + 1, j);
    rings_.for_each_span(active, columns, [&](Range span) {
      Rows::advance(job_.set, row_, at(0, j).nodes, weight, rates, earlier, next.nodes, span);
    });
    stage_.pass_on(s, j, active);
    if (rings_.tile.box.y.contains(j)) add_work(s, j, active);
  }

  /// The step times Σ weights[m] k_m over the first `count` stages of row j.
  Combination<Real> rates_times(const std::vector<double>& weights, int count, int j) const {
    Combination<Real> sum;
    for (int m = 0; m < count; ++m) sum.add(job_.attempt.step * weights[m], at(m, j).rates);
    return sum;
  }

  /// The pairs' part of the power sums to zero, which leaves that of whatever forces the energy.
  void add_work(int s, int j, LineMask active) const {
    if constexpr (Set::relaxes) {
      if (!job_.attempt.wants_energy || !job_.domain.is_forced) return;
      const Range columns = rings_.tile.box.x;
      const double weight = job_.attempt.step * tableau_.a.back()[s] * *rings_.y.weights(j);
      for_each_run<Real>(weight == 0 ? 0 : active & rings_.lines(columns), [&](Range run) {
        rings_.sums(j).totals[StepSums::work] +=
            weight * Sums::power(job_.set, row_, at(s, j).nodes, at(s, j).rates, run,
                                 rings_.positions(columns));
      });
    }
  }

  /// Follows the last stage of row j, at which row_ still points if any line was active.
  void deliver(int j) const {
    const Attempt<Real>& attempt = job_.attempt;
    const Record& last = at(stages_, j);
    const Real* u0 = at(0, j).nodes;
    const Range wanted = rings_.positions(rings_.tile.box.x);
    const Combination<Real> error =
        rates_times(tableau_.e, attempt.wants_error ? stages_ + 1 : 0, j);
    StepSums::Type& totals = rings_.sums(j).totals;
    for_each_run<Real>(last.has_rates, [&](Range run) {
      totals[StepSums::error] +=
          Sums::error(job_.set, row_, u0, last.rates, error, attempt.tolerance, run, wanted);
      if constexpr (Set::relaxes) {
        if (attempt.wants_energy)
          Sums::add_energy(job_.set, row_, u0, last.nodes, run, wanted, totals);
      }
    });
    add_work(0, j, last.has_rates);
    stage_.transfer().write(last.nodes, attempt.u1, j, last.has_rates);
    stage_.transfer().write_rates(last.rates, j, last.has_rates);
  }

  const StripJob<Set, Space>& job_;
  const Tableau& tableau_;
  int stages_;
  const StripRings<Set, Space>& rings_;
  StripStage<Set, Space>& stage_;
  const StripRow<Set>& row_;
};

}  // namespace undular::detail
