#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;

namespace {

using Host = Kokkos::DefaultHostExecutionSpace;
using HostVector = Vector<double, Host>;
using HostOde = Ode<double, Host>;

HostVector vector_of(const std::vector<double>& values) {
  return detail::upload<double>(Host(), "u", values);
}

/// y' = -2 t y², solved by 1 / (1 + t²).
HostOde witch() {
  return HostOde(
      [](double t, const HostVector& y, const HostVector& k) { k(0) = -2 * t * y(0) * y(0); });
}

/// A pendulum, with its energy.
HostOde pendulum() {
  return HostOde(
      [](double /*t*/, const HostVector& y, const HostVector& k) {
        k(0) = y(1);
        k(1) = -std::sin(y(0));
      },
      [](const HostVector& y, const HostVector& direction, double& slope) {
        slope = std::sin(y(0)) * direction(0) + y(1) * direction(1);
        return 1 - std::cos(y(0)) + y(1) * y(1) / 2;
      });
}

}  // namespace

TEST_CASE("Every method shows its order", "[time][quick]") {
  for (const Tableau& method : {rk35(), rk49(), rk4()}) {
    const auto error = [&](int steps) {
      HostOde ode = witch();
      const HostVector y = vector_of({1});
      Stepper stepper(ode, y, 0, {.method = method, .step = 2.0 / steps});
      advance(stepper, 2);
      CHECK(stepper.statistics().steps == steps);
      CHECK(stepper.statistics().rhs_evaluations == 1 + steps * method.stages());
      return std::abs(y(0) - 0.2);
    };
    CHECK_THAT(std::log2(error(160) / error(320)), WithinAbs(method.order, 0.06));
  }
}

TEST_CASE("Error estimates are one order lower, and stability limits are sharp", "[time][quick]") {
  for (const Tableau& method : {rk35(), rk49(), rk4()}) {
    HostOde ode([](double /*t*/, const HostVector& y, const HostVector& k) {
      k(0) = y(1);
      k(1) = -y(0);
    });
    const HostVector y0 = vector_of({1, 0}), k0 = vector_of({0, -1});
    const HostVector y1 = vector_of({0, 0}), k1 = vector_of({0, 0});
    ode.prepare(method, y0, false);
    const auto estimate = [&](double step) {
      return ode
          .attempt({&method,
                    0,
                    step,
                    y0.data(),
                    k0.data(),
                    y1.data(),
                    k1.data(),
                    {1, 0},
                    method.has_error_estimate()})
          .error;
    };
    if (method.has_error_estimate()) {
      CHECK_THAT(std::log2(estimate(0.02) / estimate(0.01)), WithinAbs(method.order, 0.05));
    }
    estimate(method.stability_limit);
    CHECK_THAT(std::hypot(y1(0), y1(1)), WithinAbs(1, 1e-9));
  }
}

TEST_CASE("Relaxation keeps the energy and the order", "[time][quick]") {
  const double period = 4 * std::comp_ellint_1(std::sin(0.5));
  for (const Tableau& method : {rk35(), rk49(), rk4()}) {
    const auto error = [&](int steps) {
      HostOde ode = pendulum();
      const HostVector y = vector_of({1, 0});
      Stepper stepper(ode, y, 0,
                      {.method = method, .step = period / steps, .conserve_energy = true});
      advance(stepper, 5 * period);
      CHECK_THAT(y(1) * y(1) / 2 - std::cos(y(0)), WithinAbs(-std::cos(1), 1e-13));
      return std::hypot(y(0) - 1, y(1));
    };
    CHECK(std::log2(error(100) / error(200)) > method.order - 0.15);
  }
}

TEST_CASE("Observers get interpolated values and do not change the steps", "[time][quick]") {
  const auto run = [](auto&&... observers) {
    HostOde ode = witch();
    const HostVector y = vector_of({1});
    Stepper stepper(ode, y, 0, {.method = rk49(), .tolerance = 1e-10});
    advance(stepper, 0.3, observers...);
    return std::pair{y(0), stepper.statistics().steps};
  };
  std::vector<double> times;
  const auto record = [&](const Interpolant<double>& y) {
    CHECK_THAT(y(0), WithinAbs(1 / (1 + y.time() * y.time()), 1e-6));
    times.push_back(y.time());
  };
  int steps = 0;
  const auto observed = run(every(0.1, record), at_times({9, 0.25, -1, 0.05}, record),
                            each_step([&](const auto& /*y*/) { ++steps; }));
  CHECK(observed == run());
  CHECK(steps == observed.second);
  CHECK(times == std::vector{0.0, 0.05, 0.1, 0.2, 0.25, 0.3});
}

TEST_CASE("An observer can stop a run, which can then go on", "[time][quick]") {
  HostOde ode = witch();
  const HostVector y = vector_of({1});
  Stepper stepper(ode, y, 0);
  std::vector<double> times;
  const auto record = every(0.5, [&](const auto& now) { times.push_back(now.time()); });
  const auto halfway = [](const auto& now) { return now(0) < 0.5 ? Flow::stop : Flow::proceed; };
  CHECK(advance(stepper, 2, each_step(halfway), record) == Flow::stop);
  CHECK_THAT(stepper.time(), WithinAbs(1.05, 0.05));
  CHECK_THAT(y(0), WithinAbs(1 / (1 + stepper.time() * stepper.time()), 1e-5));
  CHECK(advance(stepper, 2, record) == Flow::proceed);
  CHECK(times == std::vector{0.0, 0.5, 1.0, 1.5, 2.0});
}

TEST_CASE("An observer's time that rounds to just before the start is the start", "[time][quick]") {
  HostOde ode = witch();
  Stepper stepper(ode, vector_of({1}), 0.9);
  std::vector<double> times;
  advance(stepper, 1, every({0.3, 0}, [&](const auto& now) { times.push_back(now.time()); }));
  CHECK(times == std::vector{0.9});
}

TEST_CASE("Landing on an end time does not upset the controller", "[time][quick]") {
  HostOde ode = pendulum();
  Stepper stepper(ode, vector_of({1, 0}), 0, {.tolerance = 1e-9});
  advance(stepper, 1);
  const auto rejected = stepper.statistics().rejected_steps;
  for (int n = 0; n < 20; ++n)
    advance(stepper, stepper.time() + 3.01 * stepper.progress().next_step);
  CHECK(stepper.statistics().rejected_steps == rejected);
}

TEST_CASE("The controller has the published gains of its method", "[time][quick]") {
  // Ranocha, Dalcin, Parsani and Ketcheson give 0.70 and -0.23, and a limiter of 1 + atan(x - 1).
  const double wanted = std::pow(2, 0.70 / 3) * std::pow(5, -0.23 / 3);
  CHECK_THAT(detail::step_factor(rk35(), 2, {5, 7}), WithinRel(1 + std::atan(wanted - 1), 1e-14));
}

TEST_CASE("The time does not drift over many steps", "[time][quick]") {
  HostOde ode = witch();
  Stepper stepper(ode, vector_of({0}), 1e6, {.method = rk4(), .step = 0.1});
  for (int n = 0; n < 10000; ++n) stepper.step(2e6);
  CHECK_THAT(stepper.time(), WithinAbs(1001000, 5e-10));
}

TEST_CASE("A solution that blows up ends the run", "[time][quick]") {
  HostOde ode([](double /*t*/, const HostVector& y, const HostVector& k) { k(0) = y(0) * y(0); });
  const HostVector y = vector_of({1});
  Stepper stepper(ode, y, 0);
  check_throws<RunError>([&] { advance(stepper, 2); }, {"t = 1"});
  CHECK(std::isfinite(y(0)));
  CHECK(stepper.statistics().steps < 5000);
}

TEST_CASE("Bad stepping options are refused", "[time][quick]") {
  const auto refuses = [](const Stepping& stepping, double end, const char* words) {
    HostOde ode = witch();
    check_throws<InputError>(
        [&] {
          Stepper stepper(ode, vector_of({1}), 0, stepping);
          advance(stepper, end);
        },
        {words});
  };
  refuses({.tolerance = 0}, 1, "tolerance is 0");
  refuses({.step = -1}, 1, "step is -1");
  refuses({.method = rk4()}, 1, "give a step");
  refuses({.method = {.order = 1, .a = {{0.5}}}, .step = 1}, 1, "sum to 1");
  refuses({.conserve_energy = true}, 1, "needs an energy");
  refuses({}, -1, "end time is -1");
  refuses({}, NAN, "end time is nan");
  check_throws<InputError>([] { every(0, [](const auto& /*y*/) {}); }, {"interval is 0"});
}
