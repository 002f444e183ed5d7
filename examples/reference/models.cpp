#include "examples.hpp"

using namespace undular;

const Example a_model_and_its_state([] {
  const Grid grid(walled(0, 100, 101));
  Model model(grid, Coastal{}, sbp(4), Bed{[](double x) { return x / 10 - 5; }});
  State state = model.state({.surface = 0.5});
  model.require_own(state);
  expect(model.grid().nodes() == state.grid().nodes() && model.stable_step(state) > 0.01);

  const Field<> depth = state.field(Quantity::h);  // where state.space() runs its kernels
  expect(depth.extent(1) == 101 && near(state.host(Quantity::h)(0, 0), 5.5));
  expect(std::isnan(state.host(Quantity::surface)(0, 100)));

  State later = state.clone();
  later.set_time(60);
  expect(later.time() == 60 && state.time() == 0);
});

const Example a_kernel_of_your_own([] {
  Model model(Grid(walled(0, 100, 101)), Coastal{}, sbp(2), {[](double x) { return x - 50.5; }});
  const State state = model.state();
  const Reader<> read = state.reader();
  double volume = 0;
  Kokkos::parallel_reduce(
      101,
      KOKKOS_LAMBDA(int i, double& sum) {
        if (read.is_land(i, 0) || !read.is_wet(i, 0) || !read.has(Quantity::u, i, 0)) return;
        sum += read.weight(i, 0) * read(Quantity::h, i, 0);
      },
      volume);
  expect(near(volume, mass(state)));
});

const Example rates_for_your_own_time_loop([] {
  const Grid grid(walled(0, 100, 101));
  Model model(grid, Coastal{.dispersion = false}, sbp(4), {-4});
  const auto unknowns = [&] {
    return CoastalVariables<Field<>>{.h = tabulate(grid, 0), .hu = tabulate(grid, 0)};
  };
  const auto q = unknowns(), rates = unknowns();
  RightHandSide rhs(model);
  rhs.fill(q, model.state({.u = [](double x) { return x * (100 - x) / 1e4; }}));
  rhs(0, q, rates);
  expect(std::abs(Derivative(grid, sbp(4)).integral(rates.h)) < 1e-12);
  expect(near(mass(rhs.state(0, q)), 400));
});

const Example a_run_that_fails([] {
  Model model(Grid(walled(0, 10, 101)), ShallowWater{}, sbp(4), {-0.01});
  State state = model.state({.u = [](double x) { return x < 5 ? -1 : 1; }});
  std::optional<Failure> failure;
  try {
    integrate(model, state, 10);
  } catch (const RunError& error) {
    failure = error.failure();
  }
  expect(failure && failure->time < 10);
  expect(kokkos_description().starts_with("Kokkos"));
});
