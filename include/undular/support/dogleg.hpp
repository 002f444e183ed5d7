// Needs the `maths` component.
#pragma once

#include <Eigen/Dense>

namespace undular::detail {

/// Powell's dogleg method: Newton steps, kept within a radius in which they reduce the residual.
/// `problem` has residual(x) and jacobian(x). Returns the largest residual that is left.
template <class Problem>
double solve_by_dogleg(Problem& problem, Eigen::VectorXd& x, double tolerance, int max_iterations) {
  Eigen::VectorXd residual = problem.residual(x);
  double radius = x.norm() / 2;
  for (int iteration = 0;
       iteration < max_iterations && residual.lpNorm<Eigen::Infinity>() > tolerance; ++iteration) {
    const Eigen::MatrixXd jacobian = problem.jacobian(x);
    const Eigen::VectorXd newton = -jacobian.partialPivLu().solve(residual);
    const Eigen::VectorXd gradient = jacobian.transpose() * residual;
    const Eigen::VectorXd cauchy =
        -gradient.squaredNorm() / (jacobian * gradient).squaredNorm() * gradient;
    Eigen::VectorXd step = newton;
    if (cauchy.norm() >= radius) {
      step = radius * cauchy.normalized();
    } else if (newton.norm() > radius) {
      const Eigen::VectorXd leg = (newton - cauchy).normalized();
      const double along = cauchy.dot(leg);
      step = cauchy +
             (std::sqrt(along * along + radius * radius - cauchy.squaredNorm()) - along) * leg;
    }
    const Eigen::VectorXd trial = problem.residual(x + step);
    const double gain = (residual.squaredNorm() - trial.squaredNorm()) /
                        (residual.squaredNorm() - (residual + jacobian * step).squaredNorm());
    radius = gain > 0.75   ? std::max(radius, 2 * step.norm())
             : gain > 0.25 ? radius
                           : step.norm() / 4;
    if (gain > 1e-4) {
      x += step;
      residual = trial;
    }
  }
  return residual.allFinite() ? residual.lpNorm<Eigen::Infinity>() : NAN;
}

}  // namespace undular::detail
