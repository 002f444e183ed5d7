// The strip traversal's view of a vector of nodes and their neighbours. Values lie in planes of a
// fixed pitch in a thread's own buffer, so that every address is one pointer plus a constant.
#pragma once

#include <undular/backend/domain.hpp>
#include <undular/backend/pack.hpp>

namespace undular::detail {

/// Cache lines in a full plane. An odd count spreads the planes over the cache sets, and a row's
/// lines must fit the bits of a mask.
inline constexpr int full_plane_lines = 61;

/// With AVX-512 the level-3 cache cannot feed the arithmetic of a large set, so its strips are
/// narrow. So are its planes, or the processor would prefetch their unused ends. From 35 lines on,
/// a plane holds the halo of any operator and tableau.
template <class Set>
inline constexpr int plane_lines =
    sizeof(Pack<float>) < 64 || Set::dimensions == 1 || Set::fields <= 3 ? full_plane_lines
    : Set::node_values + Set::face_values <= 24                          ? 37
                                                                         : 23;

template <class Set>
inline constexpr int plane = plane_lines<Set>* line<typename Set::Real>;

/// One position in consecutive planes.
template <class Set, class Real = typename Set::Real>
struct Planes {
  const Real* first;

  Pack<Real> operator[](int index) const { return load(first + index * plane<Set>); }
};

/// What is the same for all rows of a tile.
template <class Set, class Real = typename Set::Real>
struct StripFrame {
  static constexpr int centre = Operator::max_reach;

  /// The interior row of D along each axis: interior[axis][centre + m] = D[i][i + m].
  Array<Array<Pack<Real>, 2 * centre + 1>, 2> interior;
  Array<Pack<Real>, 2> spacing, over_spacing;
  Array<Stencil<Real>, 2> stencils;
  FixedFields<Real> fixed;
  const Real* uniform;    ///< a plane for each fixed field, filled if that field is uniform
  const Real* positions;  ///< a plane that holds 0, 1, 2, ...
  const Real* ones;       ///< a plane of them
  int origin;             ///< the column at position 0 of a plane

  int column(Index p) const { return origin + static_cast<int>(p); }

  /// The plane of a fixed field, given the first of a row's stored ones.
  const Real* fixed_plane(const Real* stored, int field) const {
    return field == 0              ? stored
           : fixed.slot[field] < 0 ? uniform + field * plane<Set>
                                   : stored + fixed.slot[field] * plane<Set>;
  }

  /// `value` in the lanes from p on that lie within some positions, and zero in the others.
  Pack<Real> only_within(Range wanted, Index p, Pack<Real> value) const {
    const Pack<Real> at = load(positions + p);
    value = at < static_cast<Real>(wanted.end) ? value : Pack<Real>{};
    return at >= static_cast<Real>(wanted.begin) ? value : Pack<Real>{};
  }
};

/// Where one row of one stage lies, with the rows around it: rows[centre + m] is m rows on.
template <class Set, class Real = typename Set::Real>
struct StripRow {
  using V = Pack<Real>;
  static constexpr int centre = Operator::max_reach + 1;
  using Rows = Array<const Real*, 2 * centre + 1>;

  const StripFrame<Set>* frame;
  int j;
  Array<const Real*, Set::fixed_fields> own_fixed;
  Rows nodes, fixed, y_faces;
  const Real* x_faces;
  const Real* edge;  ///< a plane of this row's Site::on_edge

  V on_edge(Index p, int rows_on) const {
    return at_least(load(frame->stencils[0].row(Stencil<Real>::on_edge, frame->column(p))),
                    *frame->stencils[1].row(Stencil<Real>::on_edge, j + rows_on));
  }

  template <bool Open = false>
  Site<V, Set::fixed_fields> site(Index p) const {
    Site<V, Set::fixed_fields> result;
    UNDULAR_UNROLL
    for (int f = 0; f < Set::fixed_fields; ++f) result.fixed[f] = load(own_fixed[f] + p);
    result.on_edge = Open ? V{} : load(edge + p);
    return result;
  }
};

/// What is known of a line's surroundings: that it has no wall, that it has no marked face, both,
/// which is open water, or nothing.
enum class Surroundings { open, inside, calm, any };

/// A line along one axis, through position p of the row that is `shift` on from `row`.
template <class Set, int AxisIndex, Surroundings Known, class Radius = int>
struct StripLine {
  using Real = typename Set::Real;
  using V = Pack<Real>;
  using Row = StripRow<Set>;
  static constexpr int axis = AxisIndex;
  static constexpr bool is_open = Known == Surroundings::open;
  static constexpr bool is_inside = is_open || Known == Surroundings::inside;
  static constexpr bool is_calm = is_open || Known == Surroundings::calm;

  const Row& row;
  Index p;
  int shift = 0;
  Radius radius{};

  int row_index() const { return row.j + shift; }
  Planes<Set> node(int m) const { return {row.nodes[index(m)] + position(m)}; }
  Planes<Set> face(int m) const {
    return {(axis == 0 ? row.x_faces : row.y_faces[index(m)]) + position(m)};
  }
  Site<V, Set::fixed_fields> site(int m) const {
    Site<V, Set::fixed_fields> result;
    UNDULAR_UNROLL
    for (int f = 0; f < Set::fixed_fields; ++f)
      result.fixed[f] = load(row.frame->fixed_plane(row.fixed[index(m)], f) + position(m));
    result.on_edge = row.on_edge(position(m), index(m) - Row::centre);
    return result;
  }

  V has(int m) const {
    return is_inside ? filled<V>(Real(1)) : read(stencil().weights(middle()) + m);
  }
  V entry(int m) const {
    return is_inside ? row.frame->interior[axis][StripFrame<Set>::centre + m]
                     : read(stencil().entries(middle(), m));
  }
  V pair(int m, int n) const {
    if (is_inside) return n - m > radius ? V{} : row.frame->spacing[axis] * entry(n - m);
    if (n - m > stencil().reach) return V{};
    return read(stencil().weights(middle()) + m) * read(stencil().entries(middle(), n - m) + m);
  }
  V over_weight() const {
    return is_inside ? row.frame->over_spacing[axis]
                     : read(stencil().row(Stencil<Real>::over_weight, middle()));
  }
  int reach(int side) const {
    if (is_inside) return radius;
    const int n = middle();
    if (axis == 0)
      return stencil().touches_closure({n, n + lanes<Real>}) ? stencil().reach : stencil().radius;
    const Range rows = stencil().needs({n, n + 1});
    return side > 0 ? rows.end - 1 - n : n - rows.begin;
  }
  /// Of the nodes within reach(), that is just those which Stencil::needs() gives for each lane.
  V reads(int m) const {
    const int closure = stencil().closure, nodes = stencil().nodes;
    if (is_inside || axis == 1 || magnitude(m) <= stencil().radius) return filled<V>(Real(1));
    const auto within = [&](Range columns) {
      return row.frame->only_within(columns.shifted(-row.frame->origin), p, filled<V>(Real(1)));
    };
    return within({0, closure - larger(m, 0)}) + within({nodes - closure - smaller(m, 0), nodes});
  }

 private:
  const Stencil<Real>& stencil() const { return row.frame->stencils[axis]; }
  int middle() const { return axis == 0 ? row.frame->column(p) : row.j + shift; }
  int index(int m) const { return Row::centre + (axis == 0 ? 0 : shift + m); }
  Index position(int m) const { return axis == 0 ? p + m : p; }
  static V read(const Real* from) { return axis == 0 ? load(from) : broadcast(*from); }
};

/// `Radius` is an int, or a constant that lets the compiler unroll. A `Calm` view has no marked
/// face within reach.
template <class Set, bool Open, class Radius = int, bool Calm = false>
struct StripNear {
  using Real = typename Set::Real;
  using V = Pack<Real>;
  static constexpr int dimensions = Set::dimensions;
  static constexpr bool is_open = Open;

  const StripRow<Set>& row;
  Index p;
  Radius radius{};
  /// For a view that is not open: the axes along which no lane that counts has a wall within reach.
  Array<bool, 2> is_inside{};

  int row_index() const { return row.j; }
  Planes<Set> node() const { return {row.nodes[StripRow<Set>::centre] + p}; }
  Site<V, Set::fixed_fields> site() const { return row.template site<Open>(p); }

  template <int AxisIndex, class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void along(Constant<AxisIndex> /*axis*/, const Visit& visit) const {
    constexpr Surroundings inside = Calm ? Surroundings::open : Surroundings::inside;
    constexpr Surroundings walled = Calm ? Surroundings::calm : Surroundings::any;
    if constexpr (Open) {
      visit(StripLine<Set, AxisIndex, Surroundings::open, Radius>{row, p, 0, radius});
    } else if constexpr (std::is_same_v<Radius, int>) {
      visit(StripLine<Set, AxisIndex, walled>{row, p});
    } else {
      is_inside[AxisIndex] ? visit(StripLine<Set, AxisIndex, inside, Radius>{row, p})
                           : visit(StripLine<Set, AxisIndex, walled>{row, p});
    }
  }
};

}  // namespace undular::detail
