#pragma once

#include <array>
#include <numeric>
#include <undular/support/entry.hpp>
#include <undular/support/error.hpp>
#include <undular/time/split.hpp>
#include <vector>

namespace undular {

/// An explicit Runge-Kutta method whose last evaluation is the next step's first.
///
///     U_s = u + Δt Σ a[s - 1][m] k_m,   k_s = f(t + c_s Δt, U_s),   s = 1, ..., stages
///
/// k_0 = f(t, u), and the last U is the new state. Every stage is an increment on u, so a constant
/// is kept exactly, and mass does not drift with the rounding of the coefficients.
struct Tableau {
  static constexpr int max_stages = 16;

  int order = 0;
  /// The Butcher matrix from its second row on, with the weights b as the last row.
  std::vector<std::vector<double>> a{};
  /// The error estimate is Δt Σ e[m] k_m, m = 0, ..., stages. Empty if there is none.
  std::vector<double> e{};
  /// The PID controller's exponents, before division by the order.
  std::array<double, 3> gains{1, 0, 0};
  /// The largest stable |ω| Δt for an undamped oscillation.
  double stability_limit = 0;
  /// True if nobody chose this method, so that a system may put its own in its place.
  bool is_default = false;
  /// True for split(), which has stages of its own in place of `a`.
  bool is_split = false;

  /// The evaluations that a step takes, whole or in part.
  int stages() const { return static_cast<int>(is_split ? detail::split_stages.size() : a.size()); }
  /// The part of the rate that stage s takes, for s = 1, ..., stages.
  detail::Part part(int s) const {
    return is_split ? detail::split_stages[s - 1].part : detail::Part::whole;
  }
  /// Whether it can choose its own step.
  bool has_error_estimate() const { return !e.empty(); }
  /// c_s, for s = 1, ..., stages.
  double c(int s) const {
    if (is_split) return detail::split_stages[s - 1].time;
    return s == stages() ? 1 : std::accumulate(a[s - 1].begin(), a[s - 1].end(), 0.0);
  }
};

/// RK3(2)5F[3S*+] of Ranocha, Dalcin, Parsani and Ketcheson (arXiv:2104.06836): the paper's method.
UNDULAR_ON_DEMAND
Tableau rk35() {
  return {
      .order = 3,
      .a = {{0.23002986245180762},
            {0.10286119051467021, 0.30214341669482886},
            {0.06278872625842051, 0.029432944569291745, 0.8025606185416311},
            {0.047715578851412185, 0.036370304632433736, 0.2032119150384689, 0.4362158943603441},
            {0.11479359710235412, 0.08933442853113316, 0.4355871025008617, 0.24735761882014512,
             0.11292725304550591}},
      .e = {-0.019951930051997083, 0.08330270541190223, -0.035762783592424595, -0.07555593806212726,
            -0.05410810882394851, 0.10207605511859524},
      .gains = {0.70, -0.23, 0},
      .stability_limit = 2.73933616479};
}

/// RK4(3)9F[3S*+], from the same source. Some stages lie outside the step, even before its start.
UNDULAR_ON_DEMAND
Tableau rk49() {
  return {
      .order = 4,
      .a = {{0.2836343005184365},
            {-0.4252423534651847, 0.9736500104654742},
            {0.3494710458958476, -0.31898409225315527, 0.33823592252425155},
            {-1.1454601466623762, 1.974070777451453, -1.1507289136925427, -0.35849436111061833},
            {0.11056927920649601, 0.1381656382652035, 0.09617578616276438, 0.0110558528570782,
             -0.004113944068471528},
            {-0.005576592812998223, 0.26881731328705205, -0.017353055461134637,
             -0.020314507097241002, 0.012399942915328739, 1.4279688940485864},
            {0.059923007981689605, 0.25503989609288147, 0.04395507975525483, -0.0069147655253032235,
             0.005735347094610085, 0.5957046547103957, 0.01808470948394314},
            {0.05048130569255474, 0.20675215483652512, 0.037396670487613554, -0.005244784796996848,
             0.004473445716314634, 0.46075795449468565, -0.010036827009418117, 0.1605770645946802},
            {0.04503732627263754, 0.1859217303699848, 0.03329729672569717, -0.0047842041809589755,
             0.004055835961031311, 0.41850277725960744, -0.004381901968919326, 0.0271284379644609,
             0.2952227015964592}},
      .e = {-0.020200567148121625, 0.0007110470862255846, 0.02341351123367267,
            0.0013365087418096878, -0.00045359090451467423, 0.036054284954901476,
            0.004138435439976565, 0.0392991156465746, -0.13385299364410866, 0.049554248593584385},
      .gains = {0.38, -0.18, 0.01},
      .stability_limit = 5.03033234009};
}

/// The classical method. At its stability limit it goes 29% further per evaluation than rk35.
UNDULAR_ON_DEMAND
Tableau rk4() {
  return {.order = 4,
          .a = {{1. / 2}, {0, 1. / 2}, {0, 0, 1}, {1. / 6, 1. / 3, 1. / 3, 1. / 6}},
          .stability_limit = 2.82842712475};
}

/// The coastal model's method, of order 2: leapfrog for the waves, which it does not damp, and the
/// midpoint rule for what the flow carries. A step is two substeps, and it stores no rate.
inline Tableau split() { return {.order = 2, .stability_limit = 1, .is_split = true}; }

namespace detail {

inline constexpr const char* only_coastal_splits =
    "The split method is only for the coastal model; use rk4, rk35 or rk49.";

UNDULAR_ON_DEMAND
Tableau default_method() {
  Tableau method = rk35();
  method.is_default = true;
  return method;
}

inline void require_valid(const Tableau& tableau) {
  if (tableau.is_split) return;
  const std::size_t stages = tableau.a.size();
  require(1 <= stages && stages <= Tableau::max_stages && tableau.order >= 1, "The tableau has ",
          stages, " stages and order ", tableau.order, "; give an order and 1 to ",
          Tableau::max_stages, " stages.");
  for (std::size_t s = 0; s < stages; ++s) {
    require(tableau.a[s].size() == s + 1, "Row ", s, " of the tableau has ", tableau.a[s].size(),
            " entries; give ", s + 1, ".");
  }
  require(tableau.e.empty() || tableau.e.size() == stages + 1, "The tableau has ", tableau.e.size(),
          " error weights; give ", stages + 1, " or none.");
  const double sum = std::accumulate(tableau.a.back().begin(), tableau.a.back().end(), 0.0);
  require(std::abs(sum - 1) < 1e-12, "The tableau's last row sums to ", sum,
          "; it holds the weights b, which must sum to 1.");
}

}  // namespace detail
}  // namespace undular
