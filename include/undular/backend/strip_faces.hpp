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
  void add(const Row& row, int s, LineMask active) {
    for_each_face_pass<Set>([&](auto pass) {
      add_along_x(pass, row, s, active);
      if constexpr (Set::dimensions == 2) add_along_y(pass, row, s, active);
    });
  }

  /// The lines of the row that was added last which are near a marked face.
  LineMask near_marks(int s, int j) const {
    return widened(marked_along_x_) | marked_along_y(s, {j - rings_.y.radius, j + rings_.y.radius});
  }

 private:
  template <int Pass>
  void add_along_x(Constant<Pass> /*pass*/, const Row& row, int s, LineMask active) {
    constexpr FacePass pass = Set::face_pass(Pass);
    const Range columns = rings_.job.domain.faces(0, rings_.box(s + 1).x, pass);
    Real* to = rings_.planes(rings_.job.memory.x_faces);
    const LineMask in_doubt =
        rings_.wall_lines | (Set::marks_faces && Pass > 0 ? widened(marked_along_x_) : 0);
    const LineMask marked =
        take_pass<0, Pass>(row, 0, to, columns, widened(active) & rings_.lines(columns), in_doubt);
    if (Pass == 0) marked_along_x_ = marked;

    // A face beyond a wall reads as zero.
    const Range nodes = rings_.box(s).x;
    to += pass.first * plane<Set>;
    if (!rings_.x.has_node(nodes.begin - 1)) rings_.clear_line(to, pass.count, -line<Real>);
    if (!rings_.x.has_node(nodes.end)) rings_.clear_line(to, pass.count, nodes.end - 1);
  }

  template <int Pass>
  void add_along_y(Constant<Pass> /*pass*/, const Row& row, int s, LineMask active) const {
    constexpr FacePass pass = Set::face_pass(Pass);
    const Range rows = rings_.job.domain.faces(1, {row.j, row.j + 1}, pass);
    for (int l = rows.begin; l < rows.end; ++l) {
      RowRecord<Real>& record = rings_.at(s, l);
      const LineMask missing = claim(record.has_faces[Pass], active);
      if (missing == 0) continue;
      const Range around = Range{l, l + 1}.grown(pass.margin);
      const bool has_wall = !rings_.y.has_node(around.begin) || !rings_.y.has_node(around.end);
      const LineMask in_doubt = has_wall                       ? missing
                                : Set::marks_faces && Pass > 0 ? marked_along_y(s, around)
                                                               : 0;
      record.marked |=
          take_pass<1, Pass>(row, l - row.j, record.faces, rings_.box(s + 1).x, missing, in_doubt);
    }
  }

  /// One pass along some lines, which takes the faster form outside those `in_doubt`. Returns the
  /// lines that it marks.
  template <int AxisIndex, int Pass>
  LineMask take_pass(const Row& row, int shift, Real* to, Range columns, LineMask wanted,
                     LineMask in_doubt) const {
    // A pass that marks decides what is open water, so it has just one form.
    constexpr Surroundings calm =
        Set::marks_faces && Pass == 0 ? Surroundings::any : Surroundings::open;
    if (calm == Surroundings::any) in_doubt = 0;
    LineMask marked = 0;
    rings_.for_each_span(wanted & ~in_doubt, columns, [&](Range span) {
      marked |= along<AxisIndex, Pass, calm>(rings_.job.set, row, shift, to, span);
    });
    rings_.for_each_span(wanted & in_doubt, columns, [&](Range span) {
      along<AxisIndex, Pass, Surroundings::any>(rings_.job.set, row, shift, to, span);
    });
    return marked;
  }

  /// The vector loop, over the faces that start in the row `shift` on from `row`.
  template <int AxisIndex, int Pass, Surroundings Known>
  [[gnu::flatten, gnu::noinline]] static LineMask along(const Set& set, const Row& row, int shift,
                                                        Real* __restrict to, Range span) {
    constexpr FacePass pass = Set::face_pass(Pass);
    LineMask marked = 0;
    for (Index p = span.begin; p < span.end; p += lanes<Real>) {
      const auto values =
          set.face(Constant<Pass>{}, StripLine<Set, AxisIndex, Known>{row, p, shift});
      UNDULAR_UNROLL
      for (int f = 0; f < pass.count; ++f) store(to + p + (pass.first + f) * plane<Set>, values[f]);
      if (Set::marks_faces && Pass == 0 && any_positive(values[0])) marked |= line_of<Real>(p);
    }
    return marked;
  }

  LineMask marked_along_y(int s, Range rows) const {
    LineMask marked = 0;
    for (int l = rows.begin; l < rows.end; ++l) marked |= rings_.at(s, l).marked;
    return marked;
  }

  const StripRings<Set, Space>& rings_;
  LineMask marked_along_x_ = 0;
};

}  // namespace undular::detail
