#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;
using std::numbers::pi;

TEST_CASE("Manning friction slows a uniform flow as the exact solution does", "[sources][quick]") {
  const double depth = GENERATE(0.003, 1.0, 4000.0);
  Model model(Grid(periodic(0, 100, 9), periodic(0, 100, 5)), ShallowWater{}, sbp(2),
              {.elevation = -depth}, Manning(0.03));
  State state = model.state({.u = 0.3, .v = -0.4});
  integrate(model, state, 50, {.method = rk49(), .tolerance = 1e-14});
  const double slowing = 1 + 9.81 * 0.03 * 0.03 * 0.5 * 50 / std::pow(depth, 4.0 / 3);
  CHECK_THAT(state.host(Quantity::v)(2, 2), WithinRel(-0.4 / slowing, 1e-8));
  for (const double x : {1e-9, 0.37, 1.0, 2.9, 7.99, 1e7}) {
    CHECK_THAT(detail::inverse_cube_root<double>(x), WithinRel(1 / std::cbrt(x), 1e-15));
    CHECK_THAT(detail::inverse_cube_root<float>(static_cast<float>(x)),
               WithinRel(1 / std::cbrt(x), 3e-7));
  }
}

TEST_CASE("Sponges add their quadratic strengths where they overlap", "[sources][quick]") {
  const Grid grid(walled(0, 10, 41), walled(0, 4, 17));
  const auto run = [&](auto traversal) {
    Model model(grid, ShallowWater{.gravity = 1e-12}, sbp(2), {.elevation = -1},
                Sponge(grid, {{Side::east, 4, 2}, {Side::south, 2, 3}, {Side::north, 3, 1}}),
                traversal);
    State state = model.state({.surface = 0.1});
    integrate(model, state, 0.5, {.tolerance = 1e-10});
    return state.host(Quantity::surface);
  };
  for (const auto& surface : {run(DefaultTraversal<DefaultSpace>{}), run(NodeTraversal{})}) {
    for (int n = 0; n < 41 * 17; ++n) {
      const int i = n % 41, j = n / 41;
      const auto ramp = [](double inside) { return detail::square(std::max(inside, 0.0)); };
      const double sigma = 2 * ramp((i - 24) / 16.0) + 3 * ramp(1 - j / 8.0) + ramp((j - 4) / 12.0);
      REQUIRE_THAT(surface(j, i), WithinAbs(0.1 * std::exp(-sigma / 2), 1e-8));
    }
  }
}

TEST_CASE("A strong sponge shortens the stable step", "[sources][quick]") {
  const Grid grid(walled(0, 20, 41));
  Model model(grid, ShallowWater{}, sbp(4), {.elevation = -1},
              Sponge(grid, {{Side::west, 5, 300}, {Side::east, 1}}));
  State state = model.state({.surface = [](double x) { return 0.01 * std::cos(x); }});
  const double before = invariants(state).wave_energy;
  integrate(model, state, 20, {.method = rk4()});
  CHECK(invariants(state).wave_energy < before / 4);
}

TEST_CASE("Damping removes the sawtooth, and spares a wave of 20 nodes", "[sources][quick]") {
  const double kd = GENERATE(0.1, 1.0, 2.0);
  const Grid grid(periodic(0, 2 * pi / kd, 20));
  const double period = 2 * pi / kd / std::sqrt(9.81 / (1 + kd * kd / 3));
  const auto kept = [&](double damping, double wavenumber) {
    Model model(grid, SerreGreenNaghdi{.lambda = 1000, .damping = damping}, sbp(4),
                {.elevation = -1});
    State state =
        model.state({.surface = [=](double x) { return 1e-4 * std::cos(wavenumber * x); }});
    const double before = invariants(state).wave_energy;
    integrate(model, state, period, {.method = rk4(), .cfl = 0.3});
    return std::sqrt(invariants(state).wave_energy / before);
  };
  CHECK(kept(1, kd) > 0.999);
  CHECK(kept(1, 10 * kd) < 1e-6);
  CHECK(kept(0, 10 * kd) > 0.999);
}

namespace {

struct TiltedFlow {
  template <class T>
  KOKKOS_FUNCTION ChosenFlow<T> operator()(T x, T y, T t) const {
    return {0.1 * sin(x + y), 1 + 0.1 * exp(cos(x - t)) / (2 + sin(y)), 0.2 * cos(y + t) * sin(x),
            0.1 * sin(x - 2 * y) - t / 10};
  }
};

}  // namespace

TEST_CASE("A manufactured solution is met at each order", "[sources][long]") {
  const int order = GENERATE(2, 4, 6, 8);
  const Manufactured<TiltedFlow> forcing;
  Curve errors;
  for (const int nodes : {32, 40}) {
    const Axis axis = periodic(0, 2 * pi, nodes);
    Model model(Grid(axis, axis), SerreGreenNaghdi{}, sbp(order), forcing.bed(), forcing);
    State state = model.state(forcing.initial());
    integrate(model, state, 0.1, {.method = rk49(), .tolerance = 1e-10});
    errors.add(nodes, error_norms(state, Quantity::u, forcing.initial(0.1).u).l2);
  }
  CHECK_THAT(convergence_orders(errors)[0], WithinRel(order, 0.1));
}
