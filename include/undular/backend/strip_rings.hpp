// Where the rows of one tile lie in a thread's buffer while it takes a step. Along a row, each
// stage needs a little less than the one before:
//
//     box(1)    . . # # # # # # # # # # # # # # . .      read from main memory
//     box(2)    . . . # # # # # # # # # # # # . . .
//     box(3)    . . . . # # # # # # # # # # . . . .      the tile, which is written back
//               ^ the origin: position 0 of each plane
#pragma once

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
  Stages stages;  ///< those that the attempt takes
  int margin;
  bool streams;        ///< whether results bypass the caches
  StepSums* row_sums;  ///< for each strip, for each owned row
};

template <class Set, class Space>
class StripRings {
 public:
  using Real = typename Set::Real;
  using Record = RowRecord<Real>;
  using Row = StripRow<Set>;
  static constexpr int pitch = plane<Set>;
  static constexpr int width = line<Real>;

  const StripJob<Set, Space>& job;
  const StripFrame<Set>& frame;
  const Stencil<Real>& x;
  const Stencil<Real>& y;
  const Tile tile;
  const int stages;
  LineMask wall_lines = 0;  ///< those whose nodes or faces reach a closure along x

  StripRings(const StripJob<Set, Space>& shared, const Tile& own_tile, StripFrame<Set>& own_frame,
             Real* buffer, Record* records)
      : job(shared),
        frame(own_frame),
        x(frame.stencils[0]),
        y(frame.stencils[1]),
        tile(own_tile),
        stages(job.stages.count),
        buffer_(buffer),
        records_(records) {
    own_frame.origin = tile.box.x.begin - job.margin;
    boxes_[stages + 1] = tile.box;
    for (int s = stages; s >= 1; --s)
      boxes_[s] = job.domain.stencils.needs(boxes_[s + 1], 1, reach(s));
    for (int s = 0; s <= stages; ++s) {
      Cursor& cursor = cursors_[s];
      cursor.nodes = cursor.rates = cursor.faces = 0;
      std::fill_n(cursor.stale.data(), job.memory.faces[s].rows, all_lines);
    }
    const Range all = span(box(1).x, width);
    for (int p = all.begin; p < all.end; p += lanes<Real>) {
      const Range columns = Range{p, p + lanes<Real>}.shifted(frame.origin);
      if (x.touches_closure(columns.grown(face_margin()))) wall_lines |= line_of<Real>(p);
      store(planes(job.memory.edges) + p, load(x.row(Stencil<Real>::on_edge, columns.begin)));
    }
  }

  /// Where stage s's nodes are needed; the stage after the last is the result.
  const Box& box(int s) const { return boxes_[s]; }
  int reach(int s) const { return job.stages.reach[s]; }
  Real* planes(Index first) const { return buffer_ + first * pitch; }
  Record& at(int s, int j) const {
    return records_[(j & (job.memory.records - 1)) * (stages + 1) + s];
  }
  StepSums& sums(int j) const { return job.row_sums[row_number(job.domain.grid, tile.strip, j)]; }

  Range positions(Range columns) const { return columns.shifted(-frame.origin); }
  /// The positions of the whole lines or vectors, `unit` wide, that cover some columns.
  Range span(Range columns, int unit) const {
    return {positions(columns).begin / unit * unit, round_up(positions(columns).end, unit)};
  }
  LineMask lines(Range columns) const {
    return line_of<Real>(span(columns, width).end) - line_of<Real>(positions(columns).begin);
  }
  /// Calls visit(positions) for each run of lines, less the vectors outside some columns.
  template <class Visit>
  void for_each_span(LineMask mask, Range columns, const Visit& visit) const {
    const Range within = span(columns, lanes<Real>);
    for_each_run<Real>(mask, [&](Range run) { visit(overlap(run, within)); });
  }

  Range rows_needed(int s, int j) const {
    return Set::dimensions == 2 ? y.needs({j, j + 1}, reach(s)) : Range{j, j + 1};
  }

  /// Gives row j its place in each ring. Rows must come in order.
  void admit(int j) {
    const auto slot = [&](const Ring& ring, int& next) {
      const Index row = std::exchange(next, next + 1 < ring.rows ? next + 1 : 0);
      return planes(ring.offset + row * ring.planes);
    };
    const StripMemory& memory = job.memory;
    for (int s = 0; s <= stages; ++s) {
      Cursor& cursor = cursors_[s];
      at(s, j) = {slot(memory.nodes[s], cursor.nodes), slot(memory.rates[s], cursor.rates), nullptr,
                  &cursor.stale[cursor.faces]};
      at(s, j).faces = slot(memory.faces[s], cursor.faces);
    }
  }

  /// Points `row` at the fixed fields of row j.
  void locate_site(Row& row, int j) const {
    row.frame = &frame;
    row.j = j;
    row.edge = *y.row(Stencil<Real>::on_edge, j) > 0 ? frame.ones : planes(job.memory.edges);
    for (int f = 0; f < Set::fixed_fields; ++f) row.own_fixed[f] = frame.fixed_plane(sites(j), f);
  }

  /// Points it at row j of stage s too, and at the rows around that.
  void locate(Row& row, int s, int j) const {
    constexpr int centre = Row::centre;
    locate_site(row, j);
    row.x_faces = planes(job.memory.x_faces[static_cast<int>(job.attempt.tableau->part(s))]);
    const Range read = rows_needed(s, j);
    const Real* blank = planes(job.memory.blank);  // stands for every row beyond a wall
    for (int l = read.begin; l < read.end; ++l) {
      row.nodes[centre + l - j] = at(s, l).nodes;
      row.fixed[centre + l - j] = sites(l);
      if constexpr (Set::face_passes > 0)
        row.y_faces[centre + l - j] = y.has_node(l + 1) ? at(s, l).faces : blank;
    }
    if (Set::dimensions == 1 || (y.has_node(read.begin - 1) && y.has_node(read.end))) return;
    for (int m = -centre; m <= centre; ++m) {
      if (!read.contains(j + m))
        row.nodes[centre + m] = row.fixed[centre + m] = row.y_faces[centre + m] = blank;
    }
  }

  Real* sites(int j) const { return at(0, j).nodes + Set::fields * pitch; }

  /// Zeroes `count` planes over whole vectors that cover some columns, from the first on.
  void clear(Real* first, int count, Range columns) const {
    for (int p = positions(columns).begin; p < positions(columns).end; p += lanes<Real>) {
      for (int f = 0; f < count; ++f) store(first + p + f * pitch, Pack<Real>{});
    }
  }
  /// The same for as far as a node reads before or after some columns.
  void clear_before(Real* first, int count, int column) const {
    clear(first, count, {column - spill_, column});
  }
  void clear_after(Real* first, int count, int column) const {
    clear(first, count, {column, column + spill_});
  }

 private:
  static constexpr int face_margin() {
    int most = 0;
    for (int pass = 0; pass < Set::face_passes; ++pass)
      most = std::max(most, Set::face_pass(pass).margin);
    return most;
  }

  /// The next row of each of a stage's rings, and RowRecord::stale for each row of its faces.
  struct Cursor {
    int nodes, rates, faces;
    Array<LineMask, 4 * Operator::max_reach> stale;
  };

  int spill_ = round_up(larger(x.reach, job.stages.most_reach()), lanes<Real>);
  Array<Cursor, Tableau::max_stages + 1> cursors_;
  Real* buffer_;
  Record* records_;
  Array<Box, Tableau::max_stages + 2> boxes_;
};

}  // namespace undular::detail
