#pragma once

#include <algorithm>
#include <cmath>
#include <undular/grid/axis.hpp>
#include <undular/support/entry.hpp>
#include <vector>

namespace undular {

/// A diagonal-norm summation-by-parts first derivative for unit spacing:
/// M D + Dᵀ M = diag(-1, 0, ..., 0, 1) between walls, and 0 on a periodic axis.
/// Take one from sbp(order), or fill in your own; it is checked against that identity.
struct Operator {
  /// The farthest that a row may reach from its own node.
  static constexpr int max_reach = 8;

  int order = 0;
  /// (D u)_i = Σ interior[k - 1] (u_{i+k} - u_{i-k}) away from walls.
  std::vector<double> interior{};
  /// The diagonal of M at the lower wall; 1 beyond. Empty if there is no closure for walls.
  std::vector<double> weights{};
  /// The first rows of D, from column 0. The upper wall mirrors them with the sign changed.
  std::vector<std::vector<double>> closure{};

  /// How many nodes an interior row reads on each side.
  int radius() const { return static_cast<int>(interior.size()); }
  /// How many rows at a wall differ from those.
  int closure_rows() const { return static_cast<int>(weights.size()); }

  /// D[i][i + offset], for unit spacing.
  double entry(const Axis& axis, int i, int offset) const {
    const int mirrored = axis.nodes() - 1 - i;
    if (!axis.is_periodic() && std::min(i, mirrored) < closure_rows()) {
      const bool lower = i < closure_rows();
      const auto& row = closure[lower ? i : mirrored];
      const int column = lower ? i + offset : mirrored - offset;
      if (column < 0 || column >= static_cast<int>(row.size())) return 0;
      return lower ? row[column] : -row[column];
    }
    if (offset == 0 || std::abs(offset) > radius()) return 0;
    return offset > 0 ? interior[offset - 1] : -interior[-offset - 1];
  }

  /// M[i][i], for unit spacing.
  double weight(const Axis& axis, int i) const {
    const int from_wall = std::min(i, axis.nodes() - 1 - i);
    return axis.is_periodic() || from_wall >= closure_rows() ? 1 : weights[from_wall];
  }

  /// The farthest that any row reaches on this axis.
  int reach(const Axis& axis) const {
    return axis.is_periodic() ? radius() : std::max(radius(), closure_rows() - 1);
  }
};

/// The operators of Mattsson and Nordström (J. Comput. Phys. 199, 2004), by interior order. Order 8
/// is for periodic axes: its closure would shorten the stable step 72 times. Throws InputError for
/// any order but 2, 4, 6 and 8.
UNDULAR_ON_DEMAND
Operator sbp(int order) {
  switch (order) {
    case 2: return {2, {1. / 2}, {1. / 2}, {{-1, 1}}};
    case 4:
      return {4,
              {2. / 3, -1. / 12},
              {17. / 48, 59. / 48, 43. / 48, 49. / 48},
              {{-24. / 17, 59. / 34, -4. / 17, -3. / 34},
               {-1. / 2, 0, 1. / 2},
               {4. / 43, -59. / 86, 0, 59. / 86, -4. / 43},
               {3. / 98, 0, -59. / 98, 0, 32. / 49, -4. / 49}}};
    case 6:
      return {
          6,
          {3. / 4, -3. / 20, 1. / 60},
          {13649. / 43200, 12013. / 8640, 2711. / 4320, 5359. / 4320, 7877. / 8640, 43801. / 43200},
          {{-21600. / 13649, 104009. / 54596, 30443. / 81894, -33311. / 27298, 16863. / 27298,
            -15025. / 163788},
           {-104009. / 240260, 0, -311. / 72078, 20229. / 24026, -24337. / 48052, 36661. / 360390},
           {-30443. / 162660, 311. / 32532, 0, -11155. / 16266, 41287. / 32532, -21999. / 54220},
           {33311. / 107180, -20229. / 21436, 485. / 1398, 0, 4147. / 21436, 25427. / 321540,
            72. / 5359},
           {-16863. / 78770, 24337. / 31508, -41287. / 47262, -4147. / 15754, 0, 342523. / 472620,
            -1296. / 7877, 144. / 7877},
           {15025. / 525612, -36661. / 262806, 21999. / 87602, -25427. / 262806, -342523. / 525612,
            0, 32400. / 43801, -6480. / 43801, 720. / 43801}}};
    case 8: return {8, {4. / 5, -1. / 5, 4. / 105, -1. / 280}, {}, {}};
    default:
      throw InputError(detail::text("There is no operator of order ", order,
                                    "; use 2, 4 or 6, or 8 on periodic axes."));
  }
}

namespace detail {

inline void require_summation_by_parts(const Operator& op) {
  const int rows = op.closure_rows();
  require(op.closure.size() == op.weights.size() && op.radius() <= rows &&
              rows <= Operator::max_reach + 1,
          "The operator has ", op.closure.size(), " closure rows and ", rows,
          " weights; give as many of each, from its radius up to ", Operator::max_reach + 1, ".");
  const Axis axis = walled(0, 1, 8 * rows);
  for (int i = 0; i < rows; ++i) {
    require_positive(op.weights[i], "A weight of the operator");
    for (int k = 0; k < std::max(2 * rows, static_cast<int>(op.closure[i].size())); ++k) {
      const double sum = op.weight(axis, i) * op.entry(axis, i, k - i) +
                         op.weight(axis, k) * op.entry(axis, k, i - k);
      require(std::abs(sum + (i + k == 0 ? 1 : 0)) < 1e-12,
              "The operator does not sum by parts: entry (", i, ", ", k, ") of M D + D^T M is ",
              sum, ". Check its closure and weights.");
    }
  }
}

/// Refuses an operator that is malformed or does not fit the axis called `name`.
inline void require_fit(const Operator& op, const Axis& axis, const char* name) {
  require(1 <= op.radius() && op.radius() <= Operator::max_reach && op.order >= 1,
          "The operator has order ", op.order, " and ", op.radius(),
          " interior coefficients; use sbp(order), or give an order and 1 to ", Operator::max_reach,
          " coefficients.");
  if (!axis.is_periodic()) {
    require(op.closure_rows() > 0, "Order ", op.order, " has no closure for the walls of the ",
            name, " axis; use order 2, 4 or 6, or make the axis periodic.");
    require_summation_by_parts(op);
  }
  const int fewest = axis.is_periodic() ? 2 * op.radius() + 1 : 2 * op.closure_rows();
  require(axis.nodes() >= fewest, "The ", name, " axis has ", axis.nodes(), " nodes, but order ",
          op.order, " needs ", fewest, "; use more nodes or a lower order.");
}

}  // namespace detail
}  // namespace undular
