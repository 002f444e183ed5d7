#pragma once

#include <undular/backend/strip_stage.hpp>

namespace undular::detail {

/// The stages of the split method on a tile's rows.
template <class Set, class Space>
class StripSplit {
 public:
  using Real = typename Set::Real;

  StripSplit(const StripRings<Set, Space>& rings, StripStage<Set, Space>& stage)
      : attempt_(rings.job.attempt),
        rings_(rings),
        stage_(stage),
        kick_(rings.job.set.template part<Part::kick>()),
        guess_(rings.job.set.template part<Part::guess>()),
        drift_(rings.job.set.template part<Part::drift>()) {}

  /// The first stage's unknowns are u0, so they are read into their place. Only lines that sleep
  /// need u0 later, and a copy.
  void start(int j) {
    Real* nodes = rings_.at(1, j).nodes;
    const Range columns = rings_.box(1).x;
    stage_.transfer().read(j, nodes);
    const LineMask awake = rings_.at(1, j).has_nodes =
        stage_.find_awake(j, nodes, rings_.planes(rings_.job.memory.blank));
    StripRow<Set> row;
    rings_.locate_site(row, j);
    rings_.for_each_span(awake, columns,
                         [&](Range span) { Rows::complete(kick_, row, nodes, span); });
    for_each_run<Real>(rings_.lines(columns) & ~awake, [&](Range run) {
      copy_rows<Set::fields>(nodes + run.begin, plane<Set>, run.size(),
                             rings_.at(0, j).nodes + run.begin, plane<Set>);
    });
  }

  void take(int s, int j) {
    const Part part = split_stages[s - 1].part;
    if (part == Part::guess) return advance(drift_, s, j, stage_.evaluate(guess_, s, j), s);
    if (part == Part::drift) return advance(kick_, s, j, stage_.evaluate(drift_, s, j), s - 1);
    const LineMask active = stage_.evaluate(kick_, s, j);
    if (!attempt_.wants_rates()) return;
    if (s == rings_.stages) return deliver(j, active);
    if (s == middle_stage && rings_.tile.box.y.contains(j)) deliver_middle(j, active);
    advance(guess_, s, j, active, s);
    if constexpr (decltype(kick_)::keeps_marks) {
      rings_.at(s + 1, j).has_marks = rings_.at(s, j).has_marks;
      rings_.at(s + 1, j).marked = rings_.at(s, j).marked;
    }
  }

 private:
  using Rows = StripRows<Set>;
  template <Part Which>
  using Terms = decltype(std::declval<Set>().template part<Which>());

  Real weight(int s) const { return static_cast<Real>(attempt_.step * split_stages[s - 1].weight); }

  /// Forms the next stage's nodes, from those of stage `base` and the rates of stage s.
  template <class Next>
  void advance(const Next& next, int s, int j, LineMask active, int base) const {
    if (active == 0) return;
    stage_.derive(base, j, active);
    rings_.for_each_span(active, rings_.box(s + 1).x, [&](Range span) {
      Rows::add_part(next, stage_.row(), rings_.at(base, j).nodes, weight(s), rings_.at(s, j).rates,
                     rings_.at(s + 1, j).nodes, span);
    });
    stage_.pass_on(s, j, active);
  }

  void deliver_middle(int j, LineMask active) const {
    const RowRecord<Real>& record = rings_.at(middle_stage, j);
    Real* values = rings_.planes(rings_.job.memory.middle);
    rings_.for_each_span(active, rings_.tile.box.x, [&](Range span) {
      Rows::add_observed(record.nodes, weight(middle_stage) / 2, record.rates, values, span);
    });
    stage_.transfer().write(values, attempt_.middle, j, active, Set::observed_fields);
  }

  /// The step's end takes the place of the last stage's rates.
  void deliver(int j, LineMask active) const {
    const RowRecord<Real>& last = rings_.at(rings_.stages, j);
    const Range columns = rings_.tile.box.x;
    rings_.for_each_span(active, columns, [&](Range span) {
      rings_.sums(j).totals[StepSums::error] +=
          StripSums<Set>::finish(rings_.job.set, stage_.row(), last.nodes, weight(rings_.stages),
                                 last.rates, span, rings_.positions(columns));
    });
    stage_.transfer().write(last.rates, attempt_.u1, j, active);
  }

  const Attempt<Real>& attempt_;
  const StripRings<Set, Space>& rings_;
  StripStage<Set, Space>& stage_;
  Terms<Part::kick> kick_;
  Terms<Part::guess> guess_;
  Terms<Part::drift> drift_;
};

}  // namespace undular::detail
