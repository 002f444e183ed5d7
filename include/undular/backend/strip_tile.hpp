#pragma once

#include <cstring>
#include <undular/backend/row_source.hpp>
#include <undular/backend/strip_plan.hpp>

namespace undular::detail {

/// What all tiles of one attempt share.
template <class Set, class Space, class Real = typename Set::Real>
struct StripJob {
  const Set& set;
  const Domain<Real, Space>& domain;
  const RowSources<Real>& sources;
  const StripMemory& memory;
  const StepHalos<Real, Space>& inputs;
  const Attempt<Real>& attempt;
  int margin;
  bool streams;        ///< whether results bypass the caches
  StepSums* row_sums;  ///< for each strip, for each owned row
  int* row_costs;      ///< likewise: about how long the row took, in units of a line that sleeps
};

/// Takes one tile through a whole step, reading and writing main memory once. Nodes around the tile
/// are computed again here rather than shared with its neighbours.
///
/// Rows flow through the stages: when a row of the last stage is due, each earlier stage computes
/// just the rows that it needs, and keeps them in a ring (strip_memory.hpp draws those). Along a
/// row, each stage needs a little less than the one before:
///
///     boxes_[1]    . . # # # # # # # # # # # # # # . .      read from main memory
///     boxes_[2]    . . . # # # # # # # # # # # # . . .
///     boxes_[3]    . . . . # # # # # # # # # # . . . .      the tile, which is written back
///                  ^ origin_: position 0 of each plane
///
/// Work is tracked in masks with one bit for each cache line of a row. Dry ground with nothing on
/// it sleeps, and costs only its copy. With the sea on the left:
///
///     awake        1 1 1 1 0 0 0 0      some node has water, or has had a rate in this step
///     active       1 1 1 1 1 0 0 0      beside an awake line, or under a source: it gets rates
///     has_nodes    1 1 1 1 1 1 0 0      read by an active line, so its values must be derived
///     open         1 1 1 0 1 0 0 0      some node takes the fast kernel for open water
///     rough        0 0 1 1 0 0 0 0      some node takes the general one, for shores and walls
template <class Set, class Space>
class StripTile {
 public:
  using Real = typename Set::Real;
  using Record = RowRecord<Real>;

  StripTile(const StripJob<Set, Space>& job, const Tile& tile, StripFrame<Real>& frame,
            Real* buffer, Record* records)
      : job_(job),
        tableau_(*job.attempt.tableau),
        frame_(frame),
        x_(frame.stencils[0]),
        y_(frame.stencils[1]),
        tile_(tile),
        buffer_(buffer),
        records_(records),
        stages_(tableau_.stages()),
        origin_(tile.box.x.begin - job.margin) {
    frame.origin = origin_;
    boxes_[stages_ + 1] = tile.box;
    for (int s = stages_; s >= 1; --s) boxes_[s] = job.domain.needs(boxes_[s + 1], 1);
    for (int s = 1; s <= stages_ + 1; ++s) next_row_[s] = boxes_[s].y.begin;
    const Range all = span(boxes_[1].x).grown(width);
    for (int p = all.begin; p < all.end && x_.closure > 0; p += width) {
      const Range columns{origin_ + p, origin_ + p + width};
      if (x_.touches_closure(columns.grown(face_margin()))) wall_lines_ |= Rows::line_of(p);
    }
    stage_.row.frame = &frame;
    stage_.row.x_faces = planes(job.memory.x_faces);
    stage_.kind_of = planes(job.memory.kind_of);
  }

  void run() {
    produce(stages_ + 1, tile_.box.y.end);
    if (job_.streams) end_streaming();
  }

 private:
  using Rows = StripRows<Set>;
  using Row = StripRow<Set>;
  static constexpr int fields = Set::fields;
  static constexpr int pitch = plane<Real>;
  static constexpr int width = line<Real>;
  static constexpr int centre = Row::centre;

  Real* planes(Index first) const { return buffer_ + first * pitch; }
  Record& at(int s, int j) const {
    return records_[(j & (job_.memory.records - 1)) * (stages_ + 1) + s];
  }

  Range positions(Range columns) const { return columns.shifted(-origin_); }
  /// Whole cache lines that cover some columns, as positions in a plane.
  Range span(Range columns) const {
    return {(columns.begin - origin_) / width * width, round_up(columns.end - origin_, width)};
  }
  LineMask lines(Range columns) const {
    return Rows::line_of(span(columns).end) - Rows::line_of(span(columns).begin);
  }
  static LineMask widened(LineMask mask) { return mask | mask << 1U | mask >> 1U; }
  /// Calls visit(positions) for each run of set bits.
  template <class Visit>
  static void for_each_run(LineMask mask, const Visit& visit) {
    while (mask != 0) {
      const int first = std::countr_zero(mask);
      const int last = first + std::countr_one(mask >> first);
      visit(Range{first * width, last * width});
      mask &= ~LineMask{0} << last;
    }
  }
  /// Adds `wanted` to `held`, and returns the lines that it lacked.
  static LineMask claim(LineMask& held, LineMask wanted) {
    return wanted & ~std::exchange(held, held | wanted);
  }

  Range rows_needed(int j) const {
    return Set::dimensions == 2 ? y_.needs({j, j + 1}, job_.domain.reach) : Range{j, j + 1};
  }

  /// Brings stage s's nodes up to row `end`; the stage after the last is the result.
  void produce(int s, int end) {
    for (int& j = next_row_[s]; j < end; ++j) {
      if (s == 1) {
        open(j);
        continue;
      }
      produce(s - 1, rows_needed(j).end);
      if (s > stages_) job_.row_costs[row_number(j)] = std::popcount(lines(tile_.box.x));
      evaluate(s - 1, j);
      if (s > stages_ && job_.attempt.k1 != nullptr) deliver(j);
    }
  }

  void copy_in(const Patch<Real>& patch, int j, Real* to) const {
    const Range columns = boxes_[1].x;
    for (int i = columns.begin; i < columns.end;) {
      const Run<Real> run = patch.at(i, j);
      const int count = smaller(run.length, columns.end - i);
      for (int f = 0; f < patch.centre.layout.fields; ++f)
        std::memcpy(to + f * pitch + (i - origin_), run.data + f * run.pitch, count * sizeof(Real));
      i += count;
    }
  }

  void locate_site(Row& row, int j) const {
    row.frame = &frame_;
    row.j = j;
    for (int f = 0; f < Set::fixed_fields; ++f)
      row.own_fixed[f] = frame_.fixed_plane(at(0, j).nodes + fields * pitch, f);
  }

  /// Reads a row from main memory, and forms the first stage's nodes.
  void open(int j) {
    const StripMemory& memory = job_.memory;
    const auto slot = [&, n = static_cast<unsigned>(j - boxes_[1].y.begin)](const Ring& ring) {
      return ring.planes == 0 ? nullptr : planes(ring.offset + Index{n % ring.rows} * ring.planes);
    };
    for (int s = 0; s <= stages_; ++s)
      at(s, j) = {
          slot(memory.nodes[s]), slot(memory.rates[s]), slot(memory.faces[s]), 0, 0, 0, {}, 0, 0};
    const Record& start = at(0, j);
    copy_in(job_.inputs.u0, j, start.nodes);
    copy_in(job_.inputs.sites, j, start.nodes + fields * pitch);
    copy_in(job_.inputs.k0, j, start.rates);

    const Range columns = boxes_[1].x;
    Record& first = at(1, j);
    first.awake = lines(columns);
    if (job_.set.can_sleep()) {
      Row row;
      locate_site(row, j);
      first.awake =
          Rows::awake(job_.set, row, start.nodes, start.rates, span(columns), positions(columns));
    }
    derive(1, j, first.awake);
  }

  /// Forms the nodes that no earlier stage has given: those of the first, and those asleep.
  void derive(int s, int j, LineMask wanted) const {
    const LineMask missing = claim(at(s, j).has_nodes, wanted);
    if (missing == 0) return;
    Row row;
    locate_site(row, j);
    // A sleeping node is as in u0, and by a later stage its row of k0 may be gone.
    const Real weight = s == 1 ? static_cast<Real>(job_.attempt.step * tableau_.a[0][0]) : 0;
    const Real* k0 = s == 1 ? at(0, j).rates : planes(job_.memory.blank);
    for_each_run(missing, [&](Range run) {
      Rows::open(job_.set, row, at(0, j).nodes, weight, k0, at(s, j).nodes, run);
    });
  }

  /// Points the stage at row j of stage s, and at the rows around it.
  void locate(int s, int j) {
    Row& row = stage_.row;
    locate_site(row, j);
    const Range read = rows_needed(j);
    const Real* blank = planes(job_.memory.blank);  // stands for every row beyond a wall
    for (int l = read.begin; l < read.end; ++l) {
      row.nodes[centre + l - j] = at(s, l).nodes;
      row.fixed[centre + l - j] = at(0, l).nodes + fields * pitch;
      if constexpr (Set::face_passes > 0)
        row.y_faces[centre + l - j] = y_.has_node(l + 1) ? at(s, l).faces : blank;
    }
    if (Set::dimensions == 2 && !(y_.has_node(read.begin - 1) && y_.has_node(read.end))) {
      for (int m = -centre; m <= centre; ++m) {
        if (!read.contains(j + m))
          row.nodes[centre + m] = row.fixed[centre + m] = row.y_faces[centre + m] = blank;
      }
    }
    stage_.u0 = at(0, j).nodes;
    stage_.rates = at(s, j).rates;
  }

  /// Stage s of row j, for the columns that the next stage needs.
  void evaluate(int s, int j) {
    const Range columns = boxes_[s + 1].x;
    const bool wants_rates = job_.attempt.k1 != nullptr;
    LineMask forced = 0;
    if (wants_rates)
      for_each_source_part(columns, j, [&](auto&, Range part, int) { forced |= lines(part); });
    const LineMask active = active_lines(s, j, forced) & lines(columns);
    if (active == 0) return prefetch_only(s);
    if (job_.set.can_sleep()) wake_around(s, j, active);
    locate(s, j);
    if (s == stages_ && job_.attempt.wants_frequency) {
      for_each_run(active, [&](Range run) {
        sums(j).frequency = larger(sums(j).frequency,
                                   Rows::frequency(job_.set, stage_.row, run, positions(columns)));
      });
    }
    if (!wants_rates) return;

    if (job_.set.has_faces())
      for_each_face_pass<Set>([&](auto pass) { add_faces(pass, s, active); });
    forced &= active;
    if (forced != 0) add_sources(s, forced);
    take_stage(s, active, forced);
    at(s, j).has_rates = active;
    if (s == stages_) return;

    Record& next = at(s + 1, j);
    next.has_nodes = active;
    next.awake = at(s, j).awake & active;
    for_each_run(active & ~next.awake, [&](Range run) {
      next.awake |= Rows::moving(frame_, stage_.rates, run, positions(columns));
    });
    if (tile_.box.y.contains(j)) add_work(s, stage_.row.nodes[centre], stage_.rates, active);
  }

  /// The lines that may have a rate.
  LineMask active_lines(int s, int j, LineMask forced) const {
    LineMask active = at(s, j).awake;
    if (!Set::wakes || !job_.set.can_sleep()) return active;
    active = widened(active) | forced;
    for (int l = j - 1; l <= j + 1 && Set::dimensions == 2; l += 2)
      active |= y_.has_node(l) ? at(s, l).awake : 0;
    return active;
  }

  /// Gives the sleeping lines that `active` reads their nodes, and those in it their past rates.
  void wake_around(int s, int j, LineMask active) const {
    const Range read = rows_needed(j);
    for (int l = read.begin; l < read.end; ++l)
      derive(s, l, l == j ? widened(active) & lines(boxes_[s].x) : active);
    for (int m = 1; m < s; ++m) {
      for_each_run(claim(at(m, j).has_rates, active),
                   [&](Range run) { fill(at(m, j).rates, run, Real{}); });
    }
  }

  static void fill(Real* rates, Range run, Real value) {
    for (int f = 0; f < fields; ++f) std::fill_n(rates + f * pitch + run.begin, run.size(), value);
  }

  template <int Pass>
  void add_faces(Constant<Pass> /*pass*/, int s, LineMask active) {
    constexpr FacePass pass = Set::face_pass(Pass);
    const Row& row = stage_.row;
    const Range columns = boxes_[s + 1].x;
    Real* along_x = planes(job_.memory.x_faces);
    constexpr bool reads_marks = Set::marks_faces && Pass > 0;
    const LineMask marked = face_lines<0, Pass>(
        0, along_x, widened(active) & lines(job_.domain.faces(0, columns, pass)),
        wall_lines_ | (reads_marks ? widened(marked_along_x_) : 0));
    if (Pass == 0) marked_along_x_ = marked;
    for_each_run(widened(active) & wall_lines_,
                 [&](Range run) { Rows::trim_faces(row, pass, along_x, run); });
    if constexpr (Set::dimensions == 2) {
      const Range rows = job_.domain.faces(1, {row.j, row.j + 1}, pass);
      for (int l = rows.begin; l < rows.end; ++l) {
        Record& record = at(s, l);
        const LineMask missing = claim(record.has_faces[Pass], active);
        if (missing == 0) continue;
        const Range around = Range{l, l + 1}.grown(pass.margin);
        const bool has_wall = !y_.has_node(around.begin) || !y_.has_node(around.end);
        record.marked |= face_lines<1, Pass>(l - row.j, record.faces, missing,
                                             has_wall      ? missing
                                             : reads_marks ? marked_along_y(s, around)
                                                           : 0);
      }
    }
  }

  /// One pass along some lines, which takes the faster form outside those `in_doubt`. Returns the
  /// lines that it marks.
  template <int AxisIndex, int Pass>
  LineMask face_lines(int shift, Real* to, LineMask wanted, LineMask in_doubt) const {
    // A pass that marks decides what is open water, so it has just one form.
    constexpr Surroundings calm =
        Set::marks_faces && Pass == 0 ? Surroundings::any : Surroundings::open;
    if (calm == Surroundings::any) in_doubt = 0;
    LineMask marked = 0;
    for_each_run(wanted & ~in_doubt, [&](Range run) {
      marked |= Rows::template faces<AxisIndex, Pass, calm>(job_.set, stage_.row, shift, to, run);
    });
    for_each_run(wanted & in_doubt, [&](Range run) {
      Rows::template faces<AxisIndex, Pass, Surroundings::any>(job_.set, stage_.row, shift, to,
                                                               run);
    });
    return marked;
  }

  static constexpr int face_margin() {
    int most = 0;
    for (int pass = 0; pass < Set::face_passes; ++pass)
      most = std::max(most, Set::face_pass(pass).margin);
    return most;
  }

  LineMask marked_along_y(int s, Range rows) const {
    LineMask marked = 0;
    for (int l = rows.begin; l < rows.end; ++l) marked |= at(s, l).marked;
    return marked;
  }

  /// The lines of row j that may have a node which is not in open water.
  LineMask in_doubt(int s, int j) const {
    if (y_.touches_closure({j, j + 1})) return ~LineMask{0};
    if (!Set::marks_faces) return job_.set.can_be_rough() ? ~LineMask{0} : wall_lines_;
    return wall_lines_ | widened(marked_along_x_) |
           marked_along_y(s, {j - y_.radius, j + y_.radius});
  }

  /// Calls visit(source, columns, image) wherever a source acts in row j. A halo may hold periodic
  /// images of nodes, whose own columns are `image` lower.
  template <class Visit>
  void for_each_source_part(Range columns, int j, const Visit& visit) const {
    for (const auto& source : job_.sources) {
      for (const Box& region : source->regions()) {
        if (!region.y.contains(wrap(j, y_.nodes))) continue;
        for (int image = columns.begin - wrap(columns.begin, x_.nodes); image < columns.end;
             image += x_.nodes) {
          const Range part = overlap(columns, region.x.shifted(image));
          if (!part.empty()) visit(*source, part, image);
        }
      }
    }
  }

  void add_sources(int s, LineMask forced) const {
    const Row& row = stage_.row;
    Real* forcing = planes(job_.memory.forcing);
    for_each_run(forced, [&](Range run) { fill(forcing, run, -Real{}); });  // -0 changes no sum
    const int j = wrap(row.j, y_.nodes);
    Place place{0, job_.domain.grid.y().coordinate(j), job_.attempt.stage_time(s), 0, j, s - 1};
    for_each_source_part(boxes_[s + 1].x, row.j,
                         [&](const RowSource<Real>& source, Range part, int image) {
                           for_each_run(forced & lines(part), [&](Range run) {
                             place.i = origin_ - image;
                             source.add(place, overlap(run, positions(part)), row.nodes[centre],
                                        row.own_fixed.data(), forcing);
                           });
                         });
  }

  void take_stage(int s, LineMask active, LineMask forced) {
    const int j = stage_.row.j;
    stage_.next = s < stages_ ? at(s + 1, j).nodes : nullptr;
    if (s < stages_) {
      stage_.own_weight = static_cast<Real>(job_.attempt.step * tableau_.a[s][s]);
      set_rates(stage_.earlier, tableau_.a[s], s, j);
    }
    plan_prefetch(stage_.prefetch, s);

    const LineMask doubtful = active & in_doubt(s, j) & ~at(0, j).all_open;
    typename Rows::Kinds kinds{{active & ~doubtful, 0, 0}};
    for_each_run(doubtful, [&](Range run) {
      Rows::classify(job_.set, stage_.row, planes(job_.memory.kind_of), run,
                     positions(boxes_[s + 1].x), kinds);
    });
    const LineMask open = kinds[Rows::open_water],
                   general = kinds[Rows::rough] | kinds[Rows::walled];
    if (Set::roughness_is_fixed) at(0, j).all_open |= open & ~general;
    if (s == stages_) {
      job_.row_costs[row_number(j)] +=
          4 * std::popcount(open) + 6 * std::popcount(general) + std::popcount(forced);
    }
    for (const bool with_sources : {false, true}) {
      const LineMask part = with_sources ? forced : ~forced;
      stage_.forcing = with_sources ? planes(job_.memory.forcing) : nullptr;
      for_each_run(open & part, [&](Range run) { open_form(run); });
      for (const auto kind : {Rows::rough, Rows::walled}) {
        for_each_run(kinds[kind] & part,
                     [&](Range run) { Rows::general_form(job_.set, stage_, kind, run); });
      }
    }
  }

  void open_form(Range run) const {
    if constexpr (Set::unrolled_radius > 0) {
      using Unrolled = std::integral_constant<int, Set::unrolled_radius>;
      if (x_.radius == Unrolled()) return Rows::open_form(job_.set, Unrolled(), stage_, run);
    }
    Rows::open_form(job_.set, x_.radius, stage_, run);
  }

  void set_rates(Combination<Real>& sum, const std::vector<double>& weights, int count,
                 int j) const {
    sum.terms = 0;
    for (int m = 0; m < count; ++m) sum.add(job_.attempt.step * weights[m], at(m, j).rates);
  }

  /// Each stage asks for its share of the next rows to be read and written, so that main memory
  /// works while the stages compute.
  void plan_prefetch(typename Rows::Prefetch& prefetch, int s) const {
    const Layout& layout = job_.inputs.u0.centre.layout;
    const Block<const Real>& sites = job_.inputs.sites.centre;
    prefetch.count = 0;
    if (Set::dimensions == 1) return;
    const int count = (job_.streams ? 2 : 4) * fields + sites.layout.fields;
    const int in = job_.inputs.u0.period_y == 0 ? next_row_[1] : wrap(next_row_[1], y_.nodes);
    const int out = next_row_[stages_ + 1] + (s == stages_ ? 1 : 0);
    for (int n = s - 1; n < count && prefetch.count < prefetch.capacity; n += stages_) {
      const int m = n - sites.layout.fields;
      const int j = m < 2 * fields ? in : out;
      if (!layout.box.y.contains(j)) continue;
      const std::array<const Real*, 4> arrays{job_.attempt.u0, job_.attempt.k0, job_.attempt.k1,
                                              job_.attempt.u1};
      const Real* base = m < 0 ? sites.data : arrays[m / fields];
      if (base == nullptr) continue;
      prefetch.rows[prefetch.count++] = base + (m < 0 ? sites.layout.offset(n, origin_, j)
                                                      : layout.offset(m % fields, origin_, j));
    }
  }

  /// A row that sleeps has no kernel to do that for it.
  void prefetch_only(int s) {
    plan_prefetch(stage_.prefetch, s);
    const Range all = span(boxes_[1].x);
    for (int p = all.begin; p < all.end; p += width) stage_.prefetch(p);
  }

  Index row_number(int j) const {
    const Range owned = job_.inputs.u0.centre.layout.box.y;
    return Index{tile_.strip} * owned.size() + (j - owned.begin);
  }
  StepSums& sums(int j) const { return job_.row_sums[row_number(j)]; }

  /// The pairs' part of the power sums to zero, which leaves that of whatever forces the energy.
  void add_work(int s, const Real* q, const Real* k, LineMask active) const {
    if constexpr (Set::relaxes) {
      if (!job_.attempt.wants_energy || !job_.domain.is_forced) return;
      const int j = stage_.row.j;
      const double weight = job_.attempt.step * tableau_.a.back()[s] * *y_.weights(j);
      for_each_run(weight == 0 ? 0 : active & lines(tile_.box.x), [&](Range run) {
        sums(j).totals[StepSums::work] +=
            weight * Rows::power(job_.set, stage_.row, q, k, run, positions(tile_.box.x));
      });
    }
  }

  /// Follows the last stage of row j, at which stage_ still points if any line was awake.
  void deliver(int j) const {
    const Attempt<Real>& attempt = job_.attempt;
    const Layout& layout = job_.inputs.u0.centre.layout;
    const Index first = layout.offset(0, tile_.box.x.begin, j);
    const typename Rows::Delivery out{attempt.u1 == nullptr ? nullptr : attempt.u1 + first,
                                      attempt.k1 + first, layout.pitch, positions(tile_.box.x),
                                      job_.streams};
    const Record& start = at(0, j);
    const LineMask active = at(stages_, j).has_rates;
    Combination<Real> error;
    if (attempt.wants_error) set_rates(error, tableau_.e, stages_ + 1, j);
    StepSums::Type& totals = sums(j).totals;
    for_each_run(active, [&](Range run) {
      totals[StepSums::error] +=
          Rows::deliver(job_.set, stage_, error, attempt.tolerance, out, run);
      if constexpr (Set::relaxes) {
        if (!attempt.wants_energy) return;
        Rows::add_energy(job_.set, stage_.row, start.nodes, at(stages_, j).nodes, run, out.wanted,
                         totals);
      }
    });
    for_each_run(lines(tile_.box.x) & ~active,
                 [&](Range run) { Rows::deliver_asleep(frame_, start.nodes, out, run); });
    if (active != 0) add_work(0, start.nodes, start.rates, active);
  }

  const StripJob<Set, Space>& job_;
  const Tableau& tableau_;
  const StripFrame<Real>& frame_;
  const Stencil<Real>& x_;
  const Stencil<Real>& y_;
  Tile tile_;
  Real* buffer_;
  Record* records_;
  int stages_;
  int origin_;                                 // the column at position 0 of a plane
  Array<Box, Tableau::max_stages + 2> boxes_;  // where each stage's nodes are needed
  Array<int, Tableau::max_stages + 2> next_row_;
  LineMask wall_lines_ = 0;      // those whose nodes or faces reach a closure
  LineMask marked_along_x_ = 0;  // in the row at which stage_ points
  typename Rows::Stage stage_;
};

}  // namespace undular::detail
