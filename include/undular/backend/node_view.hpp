// The node traversal's view of one node and its neighbours. A neighbour's derived values are worked
// out again rather than stored, since on a GPU arithmetic is cheaper than memory.
#pragma once

#include <undular/backend/domain.hpp>

namespace undular::detail {

/// What the kernels of a stage read.
template <class Set>
struct NodeInputs {
  using Real = typename Set::Real;
  using Values = Array<Real, Set::fields>;
  static constexpr int fields = Set::fields;

  Set set;
  Stencil<Real> x, y;
  FixedFields<Real> fixed;
  Patch<Real> sites, u0, k0;
  int stage;
  Real opening_weight;  ///< the first stage's state is u0 + opening_weight k0
  Patch<Real> state;    ///< that of later stages
  const Real* faces;    ///< those along x, then along y, over the same box as `state`

  KOKKOS_FORCEINLINE_FUNCTION static Values gather(const Run<Real>& run) {
    Values q;
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) q[f] = run[f];
    return q;
  }

  KOKKOS_FORCEINLINE_FUNCTION static void scatter(const Block<Real>& to, const Values& q, int i,
                                                  int j) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) to(f, i, j) = q[f];
  }

  KOKKOS_FORCEINLINE_FUNCTION static void add(Values& sum, Real weight, const Values& term) {
    UNDULAR_UNROLL
    for (int f = 0; f < fields; ++f) sum[f] += weight * term[f];
  }

  KOKKOS_FORCEINLINE_FUNCTION Site<Real, Set::fixed_fields> site(int i, int j) const {
    return fixed.template site<Set::fixed_fields>(
        sites.at(i, j),
        larger(*x.row(Stencil<Real>::on_edge, i), *y.row(Stencil<Real>::on_edge, j)));
  }

  KOKKOS_FORCEINLINE_FUNCTION Values values(int i, int j) const {
    Values q = gather((stage > 0 ? state : u0).at(i, j));
    if (stage == 0) add(q, opening_weight, gather(k0.at(i, j)));
    return q;
  }

  KOKKOS_FORCEINLINE_FUNCTION Array<Real, Set::node_values> node(int i, int j) const {
    return set.node(values(i, j), site(i, j));
  }

  /// Where the first value of a face lies in `faces`. The others follow at the state's pitch.
  KOKKOS_FORCEINLINE_FUNCTION Index face_offset(int axis, int i, int j) const {
    Layout layout = state.centre.layout;
    layout.fields = Set::dimensions * Set::face_values;
    return layout.offset(axis * Set::face_values, state.period_x == 0 ? i : wrap(i, state.period_x),
                         state.period_y == 0 ? j : wrap(j, state.period_y));
  }
};

template <class Set, int AxisIndex, bool Open>
struct NodeLine {
  using Real = typename Set::Real;
  using V = Real;
  static constexpr int axis = AxisIndex;
  static constexpr bool is_open = Open;
  static constexpr bool is_inside = Open;
  static constexpr bool is_calm = Open;

  struct Face {
    const Real* first;  ///< null beyond a wall
    int pitch;

    KOKKOS_FORCEINLINE_FUNCTION Real operator[](int index) const {
      return first == nullptr ? Real{} : first[Index{index} * pitch];
    }
  };

  const NodeInputs<Set>& in;
  int i, j;

  KOKKOS_FORCEINLINE_FUNCTION int row_index() const { return j; }
  KOKKOS_FORCEINLINE_FUNCTION Array<Real, Set::node_values> node(int m) const {
    return in.node(column(m), row(m));
  }
  KOKKOS_FORCEINLINE_FUNCTION Site<Real, Set::fixed_fields> site(int m) const {
    return in.site(column(m), row(m));
  }
  KOKKOS_FORCEINLINE_FUNCTION Face face(int m) const {
    const bool exists = stencil().has_node(middle() + m) && stencil().has_node(middle() + m + 1);
    return {exists ? in.faces + in.face_offset(axis, opaque(column(m)), opaque(row(m))) : nullptr,
            in.state.centre.layout.pitch};
  }

  KOKKOS_FORCEINLINE_FUNCTION Real has(int m) const { return is_there(m) ? 1 : 0; }
  KOKKOS_FORCEINLINE_FUNCTION Real reads(int /*m*/) const { return 1; }
  KOKKOS_FORCEINLINE_FUNCTION Real entry(int m) const { return *stencil().entries(middle(), m); }
  KOKKOS_FORCEINLINE_FUNCTION Real pair(int m, int n) const {
    if (n - m > stencil().reach) return 0;
    return stencil().weights(middle())[m] * stencil().entries(middle(), n - m)[m];
  }
  KOKKOS_FORCEINLINE_FUNCTION Real over_weight() const {
    return *stencil().row(Stencil<Real>::over_weight, middle());
  }
  KOKKOS_FORCEINLINE_FUNCTION int reach(int side) const {
    if (Open) return stencil().radius;
    const Range read = stencil().needs({middle(), middle() + 1});
    return side > 0 ? read.end - 1 - middle() : middle() - read.begin;
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION const Stencil<Real>& stencil() const {
    return axis == 0 ? in.x : in.y;
  }
  KOKKOS_FORCEINLINE_FUNCTION int middle() const { return axis == 0 ? i : j; }
  KOKKOS_FORCEINLINE_FUNCTION bool is_there(int m) const {
    return Open || stencil().has_node(middle() + m);
  }
  // The middle node stands in for one beyond a wall.
  KOKKOS_FORCEINLINE_FUNCTION int column(int m) const {
    return axis == 0 && is_there(m) ? i + m : i;
  }
  KOKKOS_FORCEINLINE_FUNCTION int row(int m) const { return axis == 1 && is_there(m) ? j + m : j; }
};

template <class Set, bool Open>
struct NodeNear {
  using Real = typename Set::Real;
  using V = Real;
  static constexpr int dimensions = Set::dimensions;
  static constexpr bool is_open = Open;

  const NodeInputs<Set>& in;
  const Array<Real, Set::node_values>& own;
  int i, j;
  int radius = in.x.radius;

  KOKKOS_FORCEINLINE_FUNCTION int row_index() const { return j; }
  KOKKOS_FORCEINLINE_FUNCTION const Array<Real, Set::node_values>& node() const { return own; }
  KOKKOS_FORCEINLINE_FUNCTION Site<Real, Set::fixed_fields> site() const { return in.site(i, j); }
  template <int AxisIndex, class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void along(Constant<AxisIndex> /*axis*/, const Visit& visit) const {
    visit(NodeLine<Set, AxisIndex, Open>{in, i, j});
  }
};

}  // namespace undular::detail
