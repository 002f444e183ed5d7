#pragma once

#include <undular/grid/grid.hpp>
#include <undular/sbp/operator.hpp>

namespace undular::detail {

/// An operator on one axis, scaled by its spacing, as kernels read it.
/// The table is that of a short axis with the same two ends. A vector of consecutive nodes can be
/// loaded from any column(i), or from up to max_reach beside it, and is zero beyond a wall.
template <class Real>
struct Stencil {
  static constexpr int widest_vector = 16;
  static constexpr int margin = 3 * widest_vector;
  /// The table's rows. The last is followed by the other diagonals of D.
  enum : int { weight, over_weight, in_closure, on_edge, lowest_diagonal };

  const Real* table = nullptr;
  int nodes = 1;
  int closure = 0;  ///< rows at each wall; 0 on a periodic axis
  int radius = 0;
  int reach = 0;
  int omitted = 0;  ///< interior rows that the table leaves out
  int pitch = 0;

  KOKKOS_FORCEINLINE_FUNCTION int column(int i) const {
    const int inner = closure + Operator::max_reach;
    if (closure == 0) return margin + inner;
    return margin + (i < inner ? i : larger(inner, i - omitted));
  }
  /// A row of the table at node i, then at the nodes that follow.
  KOKKOS_FORCEINLINE_FUNCTION const Real* row(int index, int i) const {
    return table + index * pitch + column(i);
  }
  /// D[i][i + offset], then the same for the rows that follow.
  KOKKOS_FORCEINLINE_FUNCTION const Real* entries(int i, int offset) const {
    return row(lowest_diagonal + reach + offset, i);
  }
  /// M[i][i], then the same for the rows that follow.
  KOKKOS_FORCEINLINE_FUNCTION const Real* weights(int i) const { return row(weight, i); }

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
    build(space, 0, grid, op);
    build(space, 1, grid, grid.dimensions() == 2 ? op : Operator{});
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
  void build(const Space& space, int index, const Grid& grid, const Operator& op) {
    const Axis& axis = grid.axis(index);
    using Rows = Stencil<Real>;
    Stencil<Real>& stencil = stencils_[index];
    stencil.nodes = axis.nodes();
    stencil.closure = axis.is_periodic() ? 0 : op.closure_rows();
    stencil.radius = op.radius();
    stencil.reach = op.reach(axis);
    const int enough = 2 * (stencil.closure + Operator::max_reach) + Rows::widest_vector;
    const int rows = axis.is_periodic() ? enough : smaller(axis.nodes(), enough);
    stencil.omitted = axis.nodes() - rows;
    stencil.pitch = rows + 2 * Rows::margin;

    const Axis brief(0, 1, rows, axis.is_periodic() ? Boundary::periodic : Boundary::wall);
    std::vector<double> table(
        static_cast<std::size_t>(Rows::lowest_diagonal + 2 * stencil.reach + 1) * stencil.pitch);
    for (int i = 0; i < rows; ++i) {
      const auto at = [&](int row) -> double& {
        return table[row * stencil.pitch + Rows::margin + i];
      };
      const int from_wall = axis.is_periodic() ? rows : smaller(i, rows - 1 - i);
      at(Rows::weight) = op.weight(brief, i) * grid.spacing(index);
      at(Rows::over_weight) = 1 / at(Rows::weight);
      at(Rows::in_closure) = from_wall < stencil.closure ? 1 : 0;
      at(Rows::on_edge) = from_wall == 0 ? 1 : 0;
      for (int offset = -stencil.reach; offset <= stencil.reach; ++offset) {
        at(Rows::lowest_diagonal + stencil.reach + offset) =
            op.entry(brief, i, offset) / grid.spacing(index);
      }
    }
    tables_[index] = upload<Real>(space, "undular::stencil", table);
    stencil.table = tables_[index].data();
  }

  std::array<Stencil<Real>, 2> stencils_;
  std::array<Vector<Real, Space>, 2> tables_;
};

}  // namespace undular::detail
