// The paper's split form as it is printed, with matrices: a check that shares only the operators'
// coefficients with the library.
#pragma once

#include <Eigen/Dense>
#include <undular/sbp/matrix.hpp>

/// h, u, v, eta and w, with node (i, j) at j nx + i.
using PaperState = std::array<Eigen::ArrayXd, 5>;

inline PaperState paper_rates(const undular::Grid& grid, const undular::Operator& op,
                              double gravity, double lambda, const Eigen::ArrayXd& b,
                              const PaperState& q) {
  using Eigen::ArrayXd;
  const auto& [h, u, v, eta, w] = q;
  const auto derivative = [&](int axis) {
    Eigen::SparseMatrix<double> matrix(grid.nodes(), grid.nodes());
    if (axis < grid.dimensions()) matrix = undular::derivative_matrix(grid, op, axis);
    return [matrix](const ArrayXd& f) -> ArrayXd { return matrix * f.matrix(); };
  };
  const auto dx = derivative(0);
  const auto dy = derivative(1);

  ArrayXd h_t = -(u * dx(h) + h * dx(u) + v * dy(h) + h * dy(v));
  for (int n = 0; n < h.size(); ++n) {  // M⁻¹ Rᵀ B N R (h u)
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      const undular::Axis& along = grid.axis(axis);
      const int index = axis == 0 ? n % grid.x().nodes() : n / grid.x().nodes();
      const int normal = index == 0 ? -1 : index == along.nodes() - 1 ? 1 : 0;
      if (!along.is_periodic())
        h_t[n] += normal * q[0][n] * q[1 + axis][n] / (op.weights[0] * along.spacing());
    }
  }

  // The momentum along the axis of `d`, where the velocity is a; c is that along `e`.
  const auto momentum = [&](const auto& d, const auto& e, const ArrayXd& a,
                            const ArrayXd& c) -> ArrayXd {
    const ArrayXd& depth = q[0];
    const ArrayXd& aux = q[3];
    const ArrayXd ratio = aux / depth;
    ArrayXd sum = gravity * d(depth * (depth + b)) - gravity * (depth + b) * d(depth);
    sum += (depth * d(a * a) - a * a * d(depth) + a * d(depth * a) - depth * a * d(a)) / 2;
    sum += (e(depth * a * c) - a * c * e(depth) + depth * c * e(a) - depth * a * e(c)) / 2;
    sum +=
        lambda / 6 * ratio * ratio * d(depth) + lambda / 3 * d(aux) - lambda / 3 * ratio * d(aux);
    sum += -lambda / 6 * d(aux * ratio) + lambda / 2 * (1 - ratio) * d(b);
    return -sum / depth;
  };
  const ArrayXd along_x = dx(h * u * w) + h * u * dx(w) - u * w * dx(h) - h * w * dx(u);
  const ArrayXd along_y = dy(h * v * w) + h * v * dy(w) - v * w * dy(h) - h * w * dy(v);
  return {h_t, momentum(dx, dy, u, v), momentum(dy, dx, v, u),
          w - u * dx(eta) - v * dy(eta) - 1.5 * (u * dx(b) + v * dy(b)),
          (lambda * (1 - eta / h) - (along_x + along_y) / 2) / h};
}
