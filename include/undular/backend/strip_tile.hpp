#pragma once

#include <undular/backend/strip_faces.hpp>
#include <undular/backend/strip_sums.hpp>
#include <undular/backend/strip_transfer.hpp>

namespace undular::detail {

/// Takes one tile through a whole step, reading and writing main memory once. Nodes around the tile
/// are computed again here rather than shared with its neighbours.
///
/// Rows flow through the stages: when a row of the last stage is due, each earlier stage computes
/// just the rows that it needs, and keeps them in a ring (strip_memory.hpp draws those).
///
/// Work is tracked in masks with one bit for each cache line of a row. Dry ground with nothing on
/// it sleeps, and costs only its copy. With the sea on the left:
///
///     awake       1 1 1 1 0 0 0 0    some node has water, or has had a rate in this step
///     active      1 1 1 1 1 0 0 0    gets rates: beside a node that is awake, or under a source
///     has_nodes   1 1 1 1 1 1 0 0    read by an active line, so its values must be derived
///     open        1 1 1 0 0 0 0 0    some node takes the fast kernel for open water
///     rough       0 0 1 1 1 0 0 0    some node takes the general one, for shores and walls
template <class Set, class Space>
class StripTile {
 public:
  using Real = typename Set::Real;
  using Record = RowRecord<Real>;

  StripTile(const StripJob<Set, Space>& job, const Tile& tile, StripFrame<Set>& frame, Real* buffer,
            Record* records)
      : job_(job),
        tableau_(*job.attempt.tableau),
        stages_(tableau_.stages()),
        rings_(job, tile, frame, buffer, records) {
    for (int s = 1; s <= stages_; ++s) next_row_[s] = rings_.box(s).y.begin;
  }
  StripTile(const StripTile&) = delete;
  StripTile& operator=(const StripTile&) = delete;

  /// Takes the earlier stages as far as row j of the step's end needs them.
  void prepare(int j) { produce(stages_, rings_.rows_needed(j).end); }

  /// Gives row j of the step's end. Rows must come in order.
  void finish(int j) {
    prepare(j);
    evaluate(stages_, j);
    if (job_.attempt.k1 != nullptr) deliver(j);
  }

 private:
  using Rows = StripRows<Set>;
  using Sums = StripSums<Set>;
  using Row = StripRow<Set>;
  static constexpr int fields = Set::fields;
  static constexpr int pitch = plane<Set>;

  Record& at(int s, int j) const { return rings_.at(s, j); }

  /// Brings stage s's nodes up to row `end`.
  void produce(int s, int end) {
    for (int& j = next_row_[s]; j < end; ++j) {
      if (s == 1) {
        start(j);
      } else {
        produce(s - 1, rings_.rows_needed(j).end);
        evaluate(s - 1, j);
      }
    }
  }

  /// Reads a row from main memory, and forms the first stage's nodes.
  void start(int j) {
    rings_.admit(j);
    transfer_.read(j);
    const Range columns = rings_.box(1).x;
    Record& first = at(1, j);
    first.awake = rings_.lines(columns);
    if (job_.set.can_sleep()) {
      Row row;
      rings_.locate_site(row, j);
      first.awake = Rows::awake(job_.set, row, at(0, j).nodes, at(0, j).rates,
                                rings_.span(columns, line<Real>), rings_.positions(columns));
    }
    derive(1, j, first.awake);
  }

  /// Forms the nodes that no earlier stage has given: those of the first, and those asleep.
  void derive(int s, int j, LineMask wanted) const {
    const LineMask missing = claim(at(s, j).has_nodes, wanted);
    if (missing == 0) return;
    Row row;
    rings_.locate_site(row, j);
    // A sleeping node is as in u0, and by a later stage its row of k0 may be gone.
    const Real weight = s == 1 ? static_cast<Real>(job_.attempt.step * tableau_.a[0][0]) : 0;
    const Real* k0 = s == 1 ? at(0, j).rates : rings_.planes(job_.memory.blank);
    Combination<Real> none;
    rings_.for_each_span(missing, rings_.box(s).x, [&](Range span) {
      Rows::advance(job_.set, row, at(0, j).nodes, weight, k0, none, at(s, j).nodes, span);
    });
  }

  /// Stage s of row j, for the columns that the next stage needs.
  void evaluate(int s, int j) {
    const Range columns = rings_.box(s + 1).x;
    const bool wants_rates = job_.attempt.k1 != nullptr;
    LineMask forced = 0;
    if (wants_rates) {
      for_each_source_part(columns, j,
                           [&](auto&, Range part, int) { forced |= rings_.lines(part); });
    }
    const LineMask active = active_lines(s, j, forced) & rings_.lines(columns);
    transfer_.plan(prefetches_, s, next_row_[1]);
    for_each_run<Real>(rings_.lines(rings_.box(1).x) & ~active,
                       [&](Range run) { Rows::prefetch(prefetches_, run); });
    if (active == 0) return;
    if (job_.set.can_sleep()) wake_around(s, j, active);
    rings_.locate(row_, s, j);
    if (s == stages_ && job_.attempt.wants_frequency) {
      double& most = rings_.sums(j).frequency;
      rings_.for_each_span(active, columns, [&](Range span) {
        most = larger(most, Sums::frequency(job_.set, row_, span, rings_.positions(columns)));
      });
    }
    if (!wants_rates) return;

    if (job_.set.has_faces()) faces_.add(row_, s, active);
    find_rates(s, j, active);
    if ((forced & active) != 0) add_sources(s, j, forced & active);
    at(s, j).has_rates = active;
    if (s < stages_) advance(s, j, active);
  }

  /// The lines that may have a rate.
  LineMask active_lines(int s, int j, LineMask forced) const {
    const LineMask awake = at(s, j).awake;
    if (!Set::wakes || !job_.set.can_sleep()) return awake;
    LineMask active = awake | forced;
    for (int l = j - 1; l <= j + 1 && Set::dimensions == 2; l += 2)
      active |= rings_.y.has_node(l) ? at(s, l).awake : 0;
    const LineMask beside = widened(awake) & ~active & rings_.lines(rings_.box(s + 1).x);
    if (beside == 0) return active;

    Row row;
    rings_.locate_site(row, j);
    const auto wakes = [&](int p) {
      return (awake & line_of<Real>(p)) != 0 && Rows::is_awake(job_.set, row, at(s, j).nodes, p);
    };
    for_each_run<Real>(beside, [&](Range run) {
      for (int p = run.begin; p < run.end; p += line<Real>) {
        if (wakes(p - 1) || wakes(p + line<Real>)) active |= line_of<Real>(p);
      }
    });
    return active;
  }

  /// Gives the sleeping lines that `active` reads their nodes, and those in it their past rates.
  void wake_around(int s, int j, LineMask active) const {
    const Range read = rings_.rows_needed(j);
    for (int l = read.begin; l < read.end; ++l)
      derive(s, l, l == j ? widened(active) & rings_.lines(rings_.box(s).x) : active);
    for (int m = 1; m < s; ++m) {
      for_each_run<Real>(claim(at(m, j).has_rates, active), [&](Range run) {
        for (int f = 0; f < fields; ++f)
          std::fill_n(at(m, j).rates + f * pitch + run.begin, run.size(), Real{});
      });
    }
  }

  /// The lines of row j that may have a node which is not in open water.
  LineMask in_doubt(int s, int j) const {
    if (rings_.y.touches_closure({j, j + 1})) return ~LineMask{0};
    if (Set::marks_faces) return rings_.wall_lines | faces_.near_marks(s, j);
    return job_.set.can_be_rough() ? ~LineMask{0} : rings_.wall_lines;
  }

  void find_rates(int s, int j, LineMask active) {
    const Range columns = rings_.box(s + 1).x;
    Real* kind_of = rings_.planes(job_.memory.kind_of);
    const LineMask doubtful = active & in_doubt(s, j) & ~at(0, j).all_open;
    typename Rows::Kinds kinds{{active & ~doubtful, 0, 0}};
    rings_.for_each_span(doubtful, columns, [&](Range span) {
      Rows::classify(job_.set, row_, kind_of, span, rings_.positions(columns), kinds);
    });
    const LineMask open = kinds[Rows::open_water],
                   general = kinds[Rows::rough] | kinds[Rows::walled];
    if (Set::roughness_is_fixed) at(0, j).all_open |= open & ~general;
    if ((general & rings_.wall_lines) != 0) {  // where zeros of D meet nodes that nobody has given
      for (const int column : {rings_.box(s).x.begin - line<Real>, rings_.box(s).x.end})
        rings_.clear_line(at(s, j).nodes, job_.memory.nodes[s].planes, column);
    }

    rings_.for_each_span(open, columns, [&](Range span) {
      Rows::open_rates(job_.set, row_, prefetches_, at(s, j).rates, span);
    });
    for (const auto kind : {Rows::rough, Rows::walled}) {
      rings_.for_each_span(kinds[kind], columns, [&](Range span) {
        Rows::general_rates(job_.set, row_, kind_of, kind, at(s, j).rates, span);
      });
    }
  }

  /// Calls visit(source, columns, image) wherever a source acts in row j. A halo may hold periodic
  /// images of nodes, whose own columns are `image` lower.
  template <class Visit>
  void for_each_source_part(Range columns, int j, const Visit& visit) const {
    const int period = rings_.x.nodes;
    for (const auto& source : job_.sources) {
      for (const Box& region : source->regions()) {
        if (!region.y.contains(wrap(j, rings_.y.nodes))) continue;
        for (int image = columns.begin - wrap(columns.begin, period); image < columns.end;
             image += period) {
          const Range part = overlap(columns, region.x.shifted(image));
          if (!part.empty()) visit(*source, part, image);
        }
      }
    }
  }

  void add_sources(int s, int j, LineMask forced) const {
    const int row = wrap(j, rings_.y.nodes);
    Place place{0, job_.domain.grid.y().coordinate(row), job_.attempt.stage_time(s), 0, row, s - 1};
    const auto add = [&](const RowSource<Real>& source, Range part, int image) {
      place.i = rings_.frame.origin - image;
      for_each_run<Real>(forced & rings_.lines(part), [&](Range run) {
        source.add(place, overlap(run, rings_.positions(part)), at(s, j).nodes,
                   row_.own_fixed.data(), at(s, j).rates);
      });
    };
    for_each_source_part(rings_.box(s + 1).x, j, add);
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
    next.has_nodes = active;
    next.awake = at(s, j).awake & active;
    rings_.for_each_span(active & ~next.awake, columns, [&](Range span) {
      next.awake |= Rows::moving(rings_.frame, rates, span, rings_.positions(columns));
    });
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
    transfer_.write(j, last.has_rates);
  }

  const StripJob<Set, Space>& job_;
  const Tableau& tableau_;
  int stages_;
  StripRings<Set, Space> rings_;
  StripFaces<Set, Space> faces_{rings_};
  StripTransfer<Set, Space> transfer_{rings_};
  Array<int, Tableau::max_stages + 1> next_row_;
  Row row_;
  typename Rows::Prefetches prefetches_;
};

}  // namespace undular::detail
