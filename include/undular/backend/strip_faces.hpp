// The passes over the faces of a tile's rows. Faces along x are worked out for one row at a time,
// and those along y once, for all the rows that read them.
#pragma once

#include <undular/backend/strip_rings.hpp>

namespace undular::detail {

template <class Set, class Space>
class StripFaces {
 public:
  using Real = typename Set::Real;
  using Row = StripRow<Set>;

  explicit StripFaces(const StripRings<Set, Space>& rings) : rings_(rings) {}

  /// Gives the faces that some lines of a row of stage s read.
  template <class Terms>
  void add(const Terms& terms, const Row& row, int s, LineMask active) {
    for_each_face_pass<Terms>([&](auto pass) {
      add_along_x(terms, pass, row, s, active);
      if constexpr (Set::dimensions == 2) add_along_y(terms, pass, row, s, active);
    });
  }

  /// The lines of a row that has its faces which are near a marked one.
  LineMask near_marks(int s, int j) const {
    const Range read = rings_.y.needs({j, j + 1});
    return widened(rings_.at(s, j).marked[0]) | marked_along_y(s, {read.begin, read.end - 1});
  }

 private:
  template <class Terms, int Pass>
  void add_along_x(const Terms& terms, Constant<Pass> /*pass*/, const Row& row, int s,
                   LineMask active) {
    constexpr FacePass pass = Terms::face_pass(Pass);
    constexpr int part = static_cast<int>(Terms::own_part);
    const Range columns = rings_.job.domain.faces(0, rings_.box(s + 1).x, pass, rings_.reach(s));
    const LineMask wanted = widened(active) & rings_.lines(columns);
    Real* to = rings_.planes(rings_.job.memory.x_faces[part]);
    RowRecord<Real>& record = rings_.at(s, row.j);
    if constexpr (Set::marks_faces && Pass == 0) {
      take_first_pass<0>(terms, row, 0, to, columns, wanted, record, stale_along_x_[part]);
    } else {
      take_pass<0, Pass>(terms, row, 0, to, columns, wanted,
                         rings_.wall_lines | widened(record.marked[0]));
    }

    // A face beyond a wall reads as zero.
    const Range nodes = rings_.box(s).x;
    to += pass.first * plane<Set>;
    if (!rings_.x.has_node(nodes.begin - 1)) rings_.clear_before(to, pass.count, 0);
    if (!rings_.x.has_node(nodes.end)) rings_.clear_after(to, pass.count, nodes.end - 1);
  }

  template <class Terms, int Pass>
  void add_along_y(const Terms& terms, Constant<Pass> /*pass*/, const Row& row, int s,
                   LineMask active) const {
    constexpr FacePass pass = Terms::face_pass(Pass);
    const Range columns = rings_.box(s + 1).x;
    const Range rows = rings_.job.domain.faces(1, {row.j, row.j + 1}, pass, rings_.reach(s));
    for (int l = rows.begin; l < rows.end; ++l) {
      RowRecord<Real>& record = rings_.at(s, l);
      const LineMask missing = claim(record.has_faces[Pass], active);
      if (missing == 0) continue;
      if constexpr (Set::marks_faces && Pass == 0) {
        take_first_pass<1>(terms, row, l - row.j, record.faces, columns, missing, record,
                           *record.stale);
      } else {
        const Range around = Range{l, l + 1}.grown(pass.margin);
        const bool has_wall = !rings_.y.has_node(around.begin) || !rings_.y.has_node(around.end);
        take_pass<1, Pass>(terms, row, l - row.j, record.faces, columns, missing,
                           has_wall           ? missing
                           : Set::marks_faces ? marked_along_y(s, around)
                                              : 0);
      }
    }
  }

  /// The first pass of a set that marks. Its planes are kept at zero, but for the `stale` lines, so
  /// lines without a mark cost only the test for one.
  template <int AxisIndex, class Terms>
  void take_first_pass(const Terms& terms, const Row& row, int shift, Real* to, Range columns,
                       LineMask wanted, RowRecord<Real>& record, LineMask& stale) const {
    LineMask& marked = record.marked[AxisIndex];
    rings_.for_each_span(claim(record.has_marks[AxisIndex], wanted), columns, [&](Range span) {
      marked |= marks<AxisIndex>(rings_.job.set, row, shift, span);
    });
    rings_.for_each_span(wanted & marked, columns, [&](Range span) {
      along<AxisIndex, 0, Surroundings::any>(terms, row, shift, to, span);
    });
    for_each_run<Real>(wanted & stale & ~marked, [&](Range run) {
      rings_.clear(to, Terms::face_pass(0).count, run.shifted(rings_.frame.origin));
    });
    stale = (stale & ~wanted) | (wanted & marked);
  }

  /// One pass along some lines, which takes the faster form outside those `in_doubt`.
  template <int AxisIndex, int Pass, class Terms>
  void take_pass(const Terms& terms, const Row& row, int shift, Real* to, Range columns,
                 LineMask wanted, LineMask in_doubt) const {
    rings_.for_each_span(wanted & ~in_doubt, columns, [&](Range span) {
      along<AxisIndex, Pass, Surroundings::open>(terms, row, shift, to, span);
    });
    rings_.for_each_span(wanted & in_doubt, columns, [&](Range span) {
      along<AxisIndex, Pass, Surroundings::any>(terms, row, shift, to, span);
    });
  }

  /// The vector loops, over the faces that start in the row `shift` on from `row`.
  template <int AxisIndex, int Pass, Surroundings Known, class Terms>
  [[gnu::flatten, gnu::noinline]] static void along(const Terms& terms, const Row& row, int shift,
                                                    Real* __restrict to, Range span) {
    constexpr FacePass pass = Terms::face_pass(Pass);
    for (Index p = span.begin; p < span.end; p += lanes<Real>) {
      const auto values =
          terms.face(Constant<Pass>{}, StripLine<Set, AxisIndex, Known>{row, p, shift});
      UNDULAR_UNROLL
      for (int f = 0; f < pass.count; ++f) store(to + p + (pass.first + f) * plane<Set>, values[f]);
    }
  }

  template <int AxisIndex>
  [[gnu::flatten, gnu::noinline]] static LineMask marks(const Set& set, const Row& row, int shift,
                                                        Range span) {
    LineMask marked = 0;
    for (Index p = span.begin; p < span.end; p += lanes<Real>) {
      if (any_positive(set.mark(StripLine<Set, AxisIndex, Surroundings::any>{row, p, shift})))
          [[unlikely]]
        marked |= line_of<Real>(p);
    }
    return marked;
  }

  LineMask marked_along_y(int s, Range rows) const {
    LineMask marked = 0;
    for (int l = rows.begin; l < rows.end; ++l) marked |= rings_.at(s, l).marked[1];
    return marked;
  }

  const StripRings<Set, Space>& rings_;
  Array<LineMask, all_parts.size()> stale_along_x_{{all_lines, all_lines, all_lines, all_lines}};
};

}  // namespace undular::detail
