#pragma once

#include <undular/grid/grid.hpp>
#include <undular/sbp/operator.hpp>

namespace undular::detail {

/// An operator on one axis, scaled by its spacing, as kernels read it.
/// The table is that of a short axis with the same two ends. A vector of consecutive rows can be
/// loaded from any column(i), and is zero beyond a wall.
template <class Real>
struct Stencil {
  static constexpr int widest_vector = 16;

  const Real* table = nullptr;
  int nodes = 1;
  int closure = 0;  ///< rows at each wall; 0 on a periodic axis
  int radius = 0;
  int reach = 0;
  int omitted = 0;  ///< interior rows that the table leaves out
  int pitch = 0;

  KOKKOS_FORCEINLINE_FUNCTION int column(int i) const {
    if (closure == 0) return widest_vector;
    return widest_vector + (i < closure ? i : larger(closure, i - omitted));
  }
  /// D[i][i + offset], then the same for the rows that follow.
  KOKKOS_FORCEINLINE_FUNCTION const Real* entries(int i, int offset) const {
    return table + (reach + offset + 1) * pitch + column(i);
  }
  /// M[i][i], then the same for the rows that follow.
  KOKKOS_FORCEINLINE_FUNCTION const Real* weights(int i) const { return table + column(i); }

  KOKKOS_FORCEINLINE_FUNCTION bool has_node(int i) const {
    return closure == 0 || (0 <= i && i < nodes);
  }
  KOKKOS_FORCEINLINE_FUNCTION bool touches_closure(Range rows) const {
    return closure != 0 && (rows.begin < closure || rows.end > nodes - closure);
  }

  /// The nodes that these rows read, with `least` neighbours on each side if that is more.
  KOKKOS_FORCEINLINE_FUNCTION Range needs(Range rows, int least = 0) const {
    const int by = larger(radius, least);
    Range read{rows.begin - by, rows.end + by};
    if (closure == 0) return read;
    if (rows.begin < closure) read = {0, larger(read.end, closure)};
    if (rows.end > nodes - closure) read = {smaller(read.begin, nodes - closure), nodes};
    return {larger(read.begin, 0), smaller(read.end, nodes)};
  }
};

/// The stencils of a grid's axes, and the memory behind them. On a 1D grid y has no neighbours.
template <class Real, class Space>
class Stencils {
 public:
  Stencils(const Space& space, const Grid& grid, const Operator& op) {
    require_fit(op, grid.x(), "x");
    if (grid.dimensions() == 2) require_fit(op, grid.y(), "y");
    build(space, 0, grid.x(), op);
    build(space, 1, grid.y(), grid.dimensions() == 2 ? op : Operator{});
  }

  const Stencil<Real>& operator[](int axis) const { return stencils_[axis]; }

  /// The nodes that `sweeps` applications in a row read to give a box.
  Box needs(Box box, int sweeps = 1, int least = 0) const {
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      box.x = stencils_[0].needs(box.x, least);
      if (stencils_[1].radius > 0) box.y = stencils_[1].needs(box.y, least);
    }
    return box;
  }

 private:
  void build(const Space& space, int index, const Axis& axis, const Operator& op) {
    constexpr int margin = Stencil<Real>::widest_vector;
    Stencil<Real>& stencil = stencils_[index];
    stencil.nodes = axis.nodes();
    stencil.closure = axis.is_periodic() ? 0 : op.closure_rows();
    stencil.radius = op.radius();
    stencil.reach = op.reach(axis);
    const int rows =
        axis.is_periodic() ? margin : smaller(axis.nodes(), 2 * stencil.closure + margin);
    stencil.omitted = axis.nodes() - rows;
    stencil.pitch = rows + 2 * margin;

    const Axis brief(0, 1, rows, axis.is_periodic() ? Boundary::periodic : Boundary::wall);
    std::vector<double> table(static_cast<std::size_t>(2 * stencil.reach + 2) * stencil.pitch);
    for (int i = 0; i < rows; ++i) {
      table[margin + i] = op.weight(brief, i) * axis.spacing();
      for (int offset = -stencil.reach; offset <= stencil.reach; ++offset) {
        table[(stencil.reach + offset + 1) * stencil.pitch + margin + i] =
            op.entry(brief, i, offset) / axis.spacing();
      }
    }
    tables_[index] = upload<Real>(space, "undular::stencil", table);
    stencil.table = tables_[index].data();
  }

  std::array<Stencil<Real>, 2> stencils_;
  std::array<Vector<Real, Space>, 2> tables_;
};

}  // namespace undular::detail
