// SBP operators as Eigen sparse matrices. Needs the `maths` component.
#pragma once

#include <Eigen/SparseCore>
#include <undular/grid/grid.hpp>
#include <undular/sbp/operator.hpp>

namespace undular {
namespace detail {

/// The matrix whose row for node (i, j) is filled by row(i, j, add), with add(i', j', value).
template <class Row>
Eigen::SparseMatrix<double> assemble(const Grid& grid, const Operator& op, const Row& row) {
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    require_fit(op, grid.axis(axis), axis == 0 ? "x" : "y");
  }
  require(grid.nodes() <= Axis::max_nodes / (2 * Operator::max_reach + 1), "A matrix for ",
          grid.nodes(), " nodes overflows Eigen's indices; use Derivative instead.");
  const int nx = grid.x().nodes();
  const int ny = grid.y().nodes();
  std::vector<Eigen::Triplet<double>> entries;
  for (int j = 0; j < ny; ++j) {
    for (int i = 0; i < nx; ++i) {
      row(i, j, [&](int k, int l, double value) {
        if (value != 0) entries.emplace_back(j * nx + i, wrap(l, ny) * nx + wrap(k, nx), value);
      });
    }
  }
  Eigen::SparseMatrix<double> matrix(grid.nodes(), grid.nodes());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace detail

/// D along `axis` (0 for x, 1 for y), for the whole grid. Node (i, j) is row j nx + i. Throws
/// InputError for an axis that the grid lacks.
inline Eigen::SparseMatrix<double> derivative_matrix(const Grid& grid, const Operator& op,
                                                     int axis = 0) {
  detail::require(0 <= axis && axis < grid.dimensions(), "A ", grid.dimensions(),
                  "D grid has no axis ", axis, "; x is 0 and y is 1.");
  const Axis& along = grid.axis(axis);
  return detail::assemble(grid, op, [&](int i, int j, const auto& add) {
    for (int offset = -op.reach(along); offset <= op.reach(along); ++offset) {
      add(axis == 0 ? i + offset : i, axis == 0 ? j : j + offset,
          op.entry(along, axis == 0 ? i : j, offset) / along.spacing());
    }
  });
}

/// The diagonal matrix M of quadrature weights.
inline Eigen::SparseMatrix<double> mass_matrix(const Grid& grid, const Operator& op) {
  const double cell = grid.x().spacing() * grid.y().spacing();
  return detail::assemble(grid, op, [&](int i, int j, const auto& add) {
    add(i, j, op.weight(grid.x(), i) * op.weight(grid.y(), j) * cell);
  });
}

}  // namespace undular
