// Each model's linear waves at a node, from the still depth there.
#pragma once

#include <undular/model/coastal/medium.hpp>
#include <undular/model/sgn/medium.hpp>
#include <undular/waves/linear.hpp>

namespace undular::detail {

/// Takes the depth, and a node that this rank owns.
using LocalTheory = std::function<LinearWaves(double depth, int i, int j)>;

/// The result must not outlive `grid`.
template <class Equations>
LocalTheory local_theory(const Grid& grid, const Equations& given, const Operator& /*op*/,
                         const Bed& /*bed*/) {
  return [&grid, equations = as_general(given)](double depth, int i, int j) {
    return LinearWaves{depth, equations.gravity,
                       equations.lambda_factor
                           ? *equations.lambda_factor * equations.gravity * depth
                           : equations.lambda.on(grid, "lambda")(i, j)};
  };
}

inline LocalTheory local_theory(const Grid& grid, const Coastal& equations, const Operator& op,
                                const Bed& bed) {
  using Node = CoastalNode<double, 1, true>;
  const Node set{{}, coastal_constants(grid, equations, op, deepest_water(grid, equations, bed))};
  return [set](double depth, int /*i*/, int /*j*/) {
    const auto node = set.node(Node::Values<double>{}, {{{depth, 0}}, 0});
    const double lambda = 3 * square(node[Node::c]);
    return LinearWaves{depth, set.constants.gravity, lambda, lambda > 0 ? node[Node::kappa] : 0};
  };
}

}  // namespace undular::detail
