// The seam between equations and traversals. An equation set says what happens at a node and on a
// face; a traversal decides when and where, and holds the memory. docs/architecture.md has more.
//
// A set's functions are templates, since V is a number on the node traversal and a vector of
// numbers on the strip traversal. They read the grid through a view `near` of one node:
//
//   near.node()[n]      the node's unknowns, followed by the values that node() derived
//   near.site()[n]      its fixed fields
//   for_each_axis()     visits a `line` through it along each axis
//   Near::is_open       true if no wall is within the operator's radius, and roughness() is zero
//
// On a line, m counts nodes from the middle one, and face m joins nodes m and m + 1:
//
//   line.node(m), line.site(m), line.face(m)
//   line.has(m)         above zero if there is such a node. If not, its values are still finite
//                       for a rate, but may be anything for a pass over the faces.
//   line.entry(m)       D[i][i + m]
//   line.pair(m, n)     M D from node m to node n
//   line.over_weight()  1 / M[i][i]
//   line.row_index()    the middle node's j; near.row_index() is the same
//   line.reach(side)    how many nodes the operator's row reaches on that side, 1 or -1
//   line.reads(m)       above zero if node m is not just within that, but is sure to have its
//   values Line::is_inside     true if no wall is within reach; Line::is_calm, if roughness() is
//   zero; and
//                       Line::is_open, if both hold
//
// A face beyond a wall reads as zero.
#pragma once

#include <undular/support/numbers.hpp>
#include <undular/time/split.hpp>

namespace undular::detail {

/// A number that is known when compiling: an axis, or a pass over the faces.
template <int N>
struct Constant {
  static constexpr int value = N;
};

/// What is fixed at a node.
template <class V, int Fields>
struct Site {
  Array<V, Fields> fixed;
  V on_edge;  ///< 1 on the outermost nodes of a bounded axis, else 0

  KOKKOS_FORCEINLINE_FUNCTION V operator[](int field) const { return fixed[field]; }
};

/// Where and when a source is evaluated.
struct Place {
  double x, y, t;
  int i, j, stage;
  Part part = Part::whole;
  double length = 0;  ///< the time over which a stage of the split method adds its rate
};

/// One pass over the faces writes `count` values from `first` on. It may read `margin` nodes beyond
/// a face's own two, and as many faces of the earlier passes.
struct FacePass {
  int first, count, margin;
};

/// The base of an equation set, with the defaults of one that needs only `rate(near)`.
template <class RealType, int Dimensions, int Unknowns>
struct EquationSet {
  using Real = RealType;
  static constexpr int dimensions = Dimensions;
  static constexpr int fields = Unknowns;
  static constexpr int fixed_fields = 1;
  /// The unknowns and what node() derives from them.
  static constexpr int node_values = Unknowns;
  /// How many of those, at the end, only the passes over the faces read.
  static constexpr int face_inputs = 0;
  /// A set with passes has face(pass, line), which gives that pass's values on face 0.
  static constexpr int face_passes = 0;
  static constexpr int face_values = 0;
  /// Whether it has mark(line), which is above zero wherever the first pass is not all zeros. Away
  /// from marks, roughness() is not asked, and the second pass must give the same bits on an open
  /// line.
  static constexpr bool marks_faces = false;
  /// The operator radius that is worth kernels of its own; 0 for none.
  static constexpr int unrolled_radius = 0;
  /// Whether the rate comes in two parts, since the whole would not fit the registers: in open
  /// water as transport(near) + forces(near), and anywhere as rate(near, pair_sums(near)).
  static constexpr bool splits_rate = false;
  /// False if open water's rate() does fit them, and is used for all that.
  static constexpr bool splits_open_rate = true;
  /// Whether roughness() depends on the fixed fields alone, and so holds for a whole step.
  static constexpr bool roughness_is_fixed = false;
  /// Whether a node can wake: by a source, or in one stage by one of its nearest neighbours.
  static constexpr bool wakes = false;
  /// Whether it has energy(q, site) and gradient(q, site), and allows relaxation.
  static constexpr bool relaxes = false;
  /// Whether part<P>() gives a set for each Part of the rate, as the split method needs. Those have
  /// the same nodes, and their frequency() is 1 over the longest substep. Only `observed_fields`
  /// unknowns are kept at a step's middle, for observers.
  static constexpr bool has_parts = false;
  static constexpr int observed_fields = Unknowns;
  static constexpr Part own_part = Part::whole;
  /// Whether a stage of this part leaves mark() as it was.
  static constexpr bool keeps_marks = false;

  template <class V>
  using Values = Array<V, Unknowns>;

  /// False for a value of node() that this part of the rate never reads.
  static constexpr bool reads(int /*value*/) { return true; }

  /// Whether forcing() is called for a kind of source, and whether temper() is. That takes the same
  /// arguments after a node's rates, and may change them once all sources have added theirs.
  template <class Source>
  static constexpr KOKKOS_FORCEINLINE_FUNCTION bool is_forced_by(Part /*part*/) {
    return true;
  }
  template <class Source>
  static constexpr KOKKOS_FORCEINLINE_FUNCTION bool is_tempered_by(Part /*part*/) {
    return false;
  }

  /// How far rate() reads, through faces too, if that is more than the operator's radius.
  int reach() const { return 0; }
  KOKKOS_FORCEINLINE_FUNCTION bool has_faces() const { return false; }
  static constexpr KOKKOS_FORCEINLINE_FUNCTION FacePass face_pass(int /*pass*/) { return {}; }
  /// False if roughness() is zero everywhere, so that it need not be asked.
  KOKKOS_FORCEINLINE_FUNCTION bool can_be_rough() const { return false; }
  /// False if unrest() is above zero everywhere, so that it need not be asked.
  KOKKOS_FORCEINLINE_FUNCTION bool can_sleep() const { return false; }

  template <class V, int N>
  KOKKOS_FORCEINLINE_FUNCTION Values<V> node(const Values<V>& q, const Site<V, N>& /*site*/) const {
    return q;
  }

  /// Above zero where the open-water form of rate() does not apply. `near` is an open view,
  /// unless the set marks faces.
  template <class Near>
  KOKKOS_FORCEINLINE_FUNCTION typename Near::V roughness(const Near& /*near*/) const {
    return typename Near::V{};
  }

  /// Zero where a node sleeps: its rate is zero while its nearest neighbours sleep too.
  template <class V, int N>
  KOKKOS_FORCEINLINE_FUNCTION V unrest(const Values<V>& /*q*/, const Site<V, N>& /*site*/) const {
    return filled<V>(Real(1));
  }

  /// Whether sources are called at a node whose first fixed field has this value.
  KOKKOS_FORCEINLINE_FUNCTION static bool takes_sources(Real /*fixed*/) { return true; }

  /// A bound on the fastest oscillation at a node, in rad/s; 0 if none is known.
  template <class Near>
  KOKKOS_FORCEINLINE_FUNCTION typename Near::V frequency(const Near& /*near*/) const {
    return typename Near::V{};
  }

  /// Σ (error / tolerance)² over the unknowns, for a step from q0 to q1.
  template <class V, int N>
  KOKKOS_FORCEINLINE_FUNCTION static V error(const Values<V>& e, const Values<V>& q0,
                                             const Values<V>& q1, const Site<V, N>& /*site*/,
                                             Real absolute, Real relative) {
    V sum{};
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f)
      sum += square(e[f] / (absolute + relative * larger(magnitude(q0[f]), magnitude(q1[f]))));
    return sum;
  }

  /// Zero if a step may end with these unknowns and rates; otherwise not finite.
  template <class V, int N>
  KOKKOS_FORCEINLINE_FUNCTION V fault(const Values<V>& q, const Values<V>& k,
                                      const Site<V, N>& /*site*/) const {
    V sum = q[0] + k[0];
    UNDULAR_UNROLL
    for (int f = 1; f < fields; ++f) sum += q[f] + k[f];
    return sum * Real(0);
  }
};

/// Calls visit(line) for each axis.
template <class Near, class Visit>
KOKKOS_FORCEINLINE_FUNCTION void for_each_axis(const Near& near, const Visit& visit) {
  near.along(Constant<0>{}, visit);
  if constexpr (Near::dimensions == 2) near.along(Constant<1>{}, visit);
}

/// Calls visit(pass) for each of a set's passes over the faces.
template <class Set, class Visit>
void for_each_face_pass(const Visit& visit) {
  static_assert(Set::face_passes <= 2, "An equation set has at most two passes over the faces.");
  if constexpr (Set::face_passes > 0) visit(Constant<0>{});
  if constexpr (Set::face_passes > 1) visit(Constant<1>{});
}

/// Calls visit(part) with the set of one part of a split rate.
template <class Set, class Visit>
void with_part(const Set& set, Part part, const Visit& visit) {
  if (part == Part::kick) return visit(set.template part<Part::kick>());
  if (part == Part::guess) return visit(set.template part<Part::guess>());
  visit(set.template part<Part::drift>());
}

template <class V, std::size_t N>
KOKKOS_FORCEINLINE_FUNCTION V dot(const Array<V, N>& a, const Array<V, N>& b) {
  V sum = a[0] * b[0];
  UNDULAR_UNROLL
  for (std::size_t f = 1; f < N; ++f) sum += a[f] * b[f];
  return sum;
}

/// Σ |a[f]| from `first` on.
template <class V, std::size_t N>
KOKKOS_FORCEINLINE_FUNCTION V total_magnitude(const Array<V, N>& a, std::size_t first = 0) {
  V sum{};
  UNDULAR_UNROLL
  for (std::size_t f = 0; f < N; ++f) {
    if (f >= first) sum += magnitude(a[f]);
  }
  return sum;
}

}  // namespace undular::detail
