// Seeded random set-ups. Values depend on a node's index alone, so ranks agree on them.
#pragma once

#include <undular/undular.hpp>

#include "extremes.hpp"

enum class Backend { strips, nodes };

/// A source in x, y, t and the state, on part of the grid.
template <class Real>
struct Stirrer {
  undular::Box box;

  std::vector<undular::Box> regions() const {
    return {box, undular::overlap(box, {{3, 7}, {1, 3}})};
  }
  KOKKOS_FUNCTION undular::Rates<Real> operator()(const undular::Point<Real>& at) const {
    if (!box.contains(at.i, at.j)) return {};
    const auto push = static_cast<Real>(std::sin(at.x + 2 * at.y + 3 * at.t));
    return {.h = push / 50, .u = push - at.u, .v = -at.v, .eta = at.gap, .w = -at.w * at.h};
  }
};

struct Scenario {
  unsigned seed = 0;
  int order = 2;
  int nx = 16;
  int ny = 16;  ///< 0 in 1D
  bool wall_x = false;
  bool wall_y = false;
  bool dispersive = true;
  bool lambda_field = false;
  double land_share = 0;
  double damping = 0;
  bool stirred = false;
  double roughness = 1;  ///< scales the random state
  bool transposed = false;
  undular::Ranks ranks{};

  /// Any order, boundaries and features, on the smallest grid or one of odd size.
  static Scenario random(unsigned seed);

  /// Uniform in (-1, 1), for field `stream` at node (i, j) of the untransposed grid.
  double noise(int stream, int i, int j) const;
  undular::FieldInput field(int stream, double mean, double spread) const;

  undular::Grid grid() const;
  undular::Bed bed() const;
  undular::Initial initial() const;
  template <class Real = double>
  undular::Model<Real> model(Backend backend) const;
};

std::ostream& operator<<(std::ostream& out, const Scenario& scenario);

/// A hash of a state's bits and its energy, in hexadecimal.
std::string digest(const undular::State<>& state);

/// The obstacle of the paper: a solitary wave and a Gaussian bump.
undular::Bed obstacle_bed();
undular::Initial obstacle_wave(const undular::Grid& grid);

inline constexpr std::array unknowns{undular::Quantity::h, undular::Quantity::u,
                                     undular::Quantity::v, undular::Quantity::eta,
                                     undular::Quantity::w};

/// The largest difference in any unknown over this rank's nodes of `a`; `b` may hold more nodes.
/// Land and dry ground must agree, and water that is not a number gives NaN.
template <class A, class B>
double difference(const undular::Snapshot<A>& a, const undular::Snapshot<B>& b) {
  const undular::Box box = a.grid().owned();
  const auto first = a.reader();
  const auto second = b.reader();
  double largest = 0;
  const auto compare = [&](double p, double q) { largest = strict_max(largest, std::abs(p - q)); };
  for (int j = box.y.begin; j < box.y.end; ++j) {
    for (int i = box.x.begin; i < box.x.end; ++i) {
      for (const undular::Quantity quantity : unknowns) {
        if (first.has(quantity, i, j) != second.has(quantity, i, j)) return INFINITY;
        if (first.has(quantity, i, j)) compare(first(quantity, i, j), second(quantity, i, j));
      }
      if (!first.floods() || first.is_land(i, j)) continue;
      for (int f = 0; f < first.fields(); ++f)  // h p, h r and B among them
        compare(first.stored(f, i, j), second.stored(f, i, j));
    }
  }
  return largest;
}
