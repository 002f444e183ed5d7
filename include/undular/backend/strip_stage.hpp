#pragma once

#include <undular/backend/strip_faces.hpp>
#include <undular/backend/strip_sums.hpp>
#include <undular/backend/strip_transfer.hpp>

namespace undular::detail {

/// Gives the rates of one row of one stage, for any method.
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
class StripStage {
 public:
  using Real = typename Set::Real;
  using Row = StripRow<Set>;

  explicit StripStage(const StripRings<Set, Space>& rings) : job_(rings.job), rings_(rings) {}

  StripTransfer<Set, Space>& transfer() { return transfer_; }
  /// The last row for which evaluate() found a line to be active.
  const Row& row() const { return row_; }

  /// Notes and returns the lines of row j that are awake at the step's start, where it has these
  /// unknowns and rates.
  LineMask find_awake(int j, const Real* u0, const Real* k0) const {
    const Range columns = rings_.box(1).x;
    if (!job_.set.can_sleep()) return at(1, j).awake = rings_.lines(columns);
    Row row;
    rings_.locate_site(row, j);
    return at(1, j).awake = Rows::awake(job_.set, row, u0, k0, rings_.span(columns, line<Real>),
                                        rings_.positions(columns));
  }

  /// Forms the nodes that no earlier stage has given: those of the first, and those asleep.
  void derive(int s, int j, LineMask wanted) const {
    const LineMask missing = claim(at(s, j).has_nodes, wanted);
    if (missing == 0) return;
    Row row;
    rings_.locate_site(row, j);
    // A sleeping node is as in u0, and by a later stage its row of k0 may be gone.
    const bool opens = s == 1 && !job_.stages.is_split;
    const Real weight =
        opens ? static_cast<Real>(job_.attempt.step * job_.attempt.tableau->a[0][0]) : 0;
    const Real* k0 = opens ? at(0, j).rates : rings_.planes(job_.memory.blank);
    Combination<Real> none;
    rings_.for_each_span(missing, rings_.box(s).x, [&](Range span) {
      Rows::advance(job_.set, row, at(0, j).nodes, weight, k0, none, at(s, j).nodes, span);
    });
  }

  /// The rates of stage s in row j, for the columns that the next stage needs. Returns the lines
  /// that have them.
  template <class Terms>
  LineMask evaluate(const Terms& terms, int s, int j) {
    const Range columns = rings_.box(s + 1).x;
    const bool wants_rates = job_.attempt.wants_rates();
    LineMask forced = 0;
    if (wants_rates) {
      for_each_source_part(Terms::own_part, columns, j,
                           [&](auto&, Range part, int) { forced |= rings_.lines(part); });
    }
    const LineMask active = active_lines(s, j, forced) & rings_.lines(columns);
    constexpr int loops = Rows::template loops_of<Terms>;
    transfer_.plan(prefetches_, loops, s);
    for_each_run<Real>(rings_.lines(rings_.box(1).x) & ~active,
                       [&](Range run) { Rows::prefetch(prefetches_, loops, run); });
    if (active == 0) return 0;
    if (job_.set.can_sleep()) wake_around(s, j, active);
    rings_.locate(row_, s, j);
    if constexpr (Terms::own_part == Part::whole || Terms::own_part == Part::kick) {
      if (s == rings_.stages && job_.attempt.wants_frequency) add_frequency(terms, j, active);
    }
    if (!wants_rates) return 0;

    if (job_.set.has_faces()) faces_.add(terms, row_, s, active);
    find_rates(terms, s, j, active);
    if ((forced & active) != 0) add_sources(s, j, forced & active);
    return at(s, j).has_rates = active;
  }

  /// Notes that the next stage has its nodes on the active lines, and which of those are awake.
  void pass_on(int s, int j, LineMask active) const {
    const Range columns = rings_.box(s + 1).x;
    RowRecord<Real>& next = at(s + 1, j);
    next.has_nodes = active;
    next.awake = at(s, j).awake & active;
    rings_.for_each_span(active & ~next.awake, columns, [&](Range span) {
      next.awake |= Rows::moving(rings_.frame, at(s, j).rates, span, rings_.positions(columns));
    });
  }

 private:
  using Rows = StripRows<Set>;

  RowRecord<Real>& at(int s, int j) const { return rings_.at(s, j); }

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

  /// Gives the sleeping lines that `active` reads their nodes.
  void wake_around(int s, int j, LineMask active) const {
    const Range read = rings_.rows_needed(s, j);
    for (int l = read.begin; l < read.end; ++l) {
      const LineMask wanted = l == j ? widened(active) & rings_.lines(rings_.box(s).x) : active;
      if ((wanted & ~at(s, l).has_nodes) != 0) derive(s, l, wanted);
    }
  }

  template <class Terms>
  void add_frequency(const Terms& terms, int j, LineMask active) const {
    const Range columns = rings_.tile.box.x;
    double& most = rings_.sums(j).frequency;
    rings_.for_each_span(active, columns, [&](Range span) {
      most = larger(most, StripSums<Set>::frequency(terms, row_, span, rings_.positions(columns)));
    });
  }

  /// Finds which of some lines have lanes of each kind.
  typename Rows::Kinds classify(int s, int j, LineMask active) const {
    const Range columns = rings_.box(s + 1).x;
    const LineMask at_wall = rings_.y.touches_closure({j, j + 1}) ? all_lines : rings_.wall_lines;
    const LineMask in_doubt = Set::marks_faces          ? faces_.near_marks(s, j)
                              : job_.set.can_be_rough() ? all_lines
                                                        : 0;
    const LineMask unknown = active & (at_wall | in_doubt) & ~at(0, j).all_open;
    typename Rows::Kinds kinds{{active & ~unknown}};
    rings_.for_each_span(unknown, columns, [&](Range span) {
      Rows::classify(job_.set, row_, rings_.planes(job_.memory.kind_of), span,
                     rings_.positions(columns), in_doubt, kinds);
    });
    return kinds;
  }

  template <class Terms>
  void find_rates(const Terms& terms, int s, int j, LineMask active) {
    const Range columns = rings_.box(s + 1).x;
    const typename Rows::Kinds kinds = classify(s, j, active);
    const LineMask open = kinds[Rows::open_water];
    const LineMask general =
        kinds[Rows::walled] | kinds[Rows::calm_walled] | kinds[Rows::rough] | kinds[Rows::calm_row];
    if (Set::roughness_is_fixed) at(0, j).all_open |= open & ~general;
    if ((general & rings_.wall_lines) != 0) {  // where zeros of D meet nodes that nobody has given
      rings_.clear_before(at(s, j).nodes, job_.memory.nodes[s].planes, rings_.box(s).x.begin);
      rings_.clear_after(at(s, j).nodes, job_.memory.nodes[s].planes, rings_.box(s).x.end);
    }

    Real* rates = at(s, j).rates;
    rings_.for_each_span(open, columns, [&](Range span) {
      Rows::open_rates(terms, row_, prefetches_, rates, span);
    });
    if (general == 0) return;
    const Real* kind_of = rings_.planes(job_.memory.kind_of);
    for (const auto kind : {Rows::rough, Rows::walled}) {
      rings_.for_each_span(kinds[kind], columns, [&](Range span) {
        Rows::template general_rates<false>(terms, row_, kind_of, kind, rates, span);
      });
    }
    if constexpr (Set::marks_faces) {
      for (const auto kind : {Rows::calm_row, Rows::calm_walled}) {
        rings_.for_each_span(kinds[kind], columns, [&](Range span) {
          Rows::template general_rates<true>(terms, row_, kind_of, kind, rates, span);
        });
      }
    }
  }

  /// Calls visit(source, columns, image) wherever a source acts in row j. A halo may hold periodic
  /// images of nodes, whose own columns are `image` lower.
  template <class Visit>
  void for_each_source_part(Part of, Range columns, int j, const Visit& visit) const {
    const int period = rings_.x.nodes;
    for (const auto& source : job_.sources) {
      if (!source->acts_in(of)) continue;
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
    Place place = place_of_stage(job_.attempt, s);
    place.y = job_.domain.grid.y().coordinate(row);
    place.j = row;
    const auto add = [&](const RowSource<Real>& source, Range part, int image) {
      place.i = rings_.frame.origin - image;
      for_each_run<Real>(forced & rings_.lines(part), [&](Range run) {
        source.apply(place, overlap(run, rings_.positions(part)), at(s, j).nodes,
                     row_.own_fixed.data(), at(s, j).rates);
      });
    };
    for_each_source_part(place.part, rings_.box(s + 1).x, j, add);
  }

  const StripJob<Set, Space>& job_;
  const StripRings<Set, Space>& rings_;
  StripFaces<Set, Space> faces_{rings_};
  StripTransfer<Set, Space> transfer_{rings_};
  Row row_;
  typename Rows::Prefetches prefetches_;
};

}  // namespace undular::detail
