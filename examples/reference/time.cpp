#include "examples.hpp"

using namespace undular;

const Example observers_of_a_run([] {
  Model model(Grid(periodic(0, 100, 100)), Coastal{}, sbp(4), {-4});
  State state = model.state({.u = 1});
  int calls = 0, steps = 0;
  const auto count = [&](const Snapshot<>& /*now*/) { ++calls; };
  const Statistics done = integrate(model, state, 10, {.method = split()}, every(5, count),
                                    every(Interval{1, 9}, count), at_times({2.5}, count),
                                    each_step([&](const Snapshot<>& /*now*/) { ++steps; }));
  expect(calls == 3 + 2 + 1 && steps == done.steps);
});

const Example stopping_and_going_on([] {
  Model model(Grid(periodic(0, 100, 100)), ShallowWater{}, sbp(4), {-4});
  State state = model.state({.u = 1});
  Simulation simulation(model, state, {.method = rk49(), .tolerance = Tolerance(1e-8, 1e-6)});
  simulation.run(10, at_times({3}, [](const Snapshot<>& /*now*/) { return Flow::stop; }));
  expect(simulation.now().time() < 10 && simulation.statistics().steps > 0);
  simulation.run(10);
  const Snapshot end = simulation.model().snapshot(simulation.stepper().at(10));
  expect(near(mass(end), 400));
});

const Example the_methods([] {
  expect(rk35().has_error_estimate() && rk49().stages() == 9);
  expect(!rk4().has_error_estimate() && rk4().c(1) == 0.5);
});

const Example any_other_equation([] {
  using Host = Kokkos::DefaultHostExecutionSpace;
  using Values = Vector<double, Host>;
  Ode<double, Host> decay([](double /*t*/, const Values& u, const Values& k) { k(0) = -u(0); });
  const Values u("u", 1);
  u(0) = 1;
  Stepper stepper(decay, u, 0, {.method = rk4(), .step = 0.01});

  stepper.step(1);
  const Interpolant halfway = stepper.at(0.005);
  expect(near(halfway(0), std::exp(-halfway.time())) && halfway.stored() == nullptr);
  expect(stepper.rates()(0) == -stepper.values()(0) && stepper.method().order == 4);

  stepper.values()(0) = 1;
  stepper.refresh();
  stepper.settle();
  advance(stepper, 1.01);
  expect(near(u(0), std::exp(-1)) && stepper.statistics().steps == 101);

  stepper.rest_until(5);
  stepper.step(5);
  expect(stepper.time() == 5 && stepper.progress().time == 5 && &stepper.system() == &decay);
});
