#include "support/catch.hpp"
#include "support/scenario.hpp"

using namespace undular;

TEST_CASE("Bad input is refused with its value and a remedy", "[failure][quick]") {
  const Grid grid(walled(0, 10, 21), periodic(0, 4, 10));
  const Bed bed{.still_level = 1};
  const SerreGreenNaghdi sgn;
  const auto refuses = [](const auto& action, std::initializer_list<std::string> words) {
    check_throws<InputError>(action, words);
  };
  const auto spot = [](double value) {
    return [value](double x, double y) { return x == 3 && y == 2 ? value : 1; };
  };
  refuses([] { periodic(3, -3, 10); }, {"from 3 to -3", "lower bound first"});
  refuses([] { periodic(0, NAN, 10); }, {"nan", "finite"});
  refuses([] { walled(0, 1, 1); }, {"1 nodes"});
  refuses([] { sbp(3); }, {"order 3", "2, 4 or 6"});
  refuses([&] { Model(Grid(walled(0, 1, 11)), sgn, sbp(6)); },
          {"11 nodes", "needs 12", "lower order"});
  refuses([&] { Model(Grid(grid.x(), periodic(0, 1, 4)), sgn, sbp(4)); },
          {"y axis has 4", "needs 5"});
  refuses([&] { Model(grid, sgn, sbp(8)); }, {"Order 8", "walls of the x axis", "periodic"});
  refuses([&] { Model(grid, SerreGreenNaghdi{.lambda = -5}, sbp(2)); }, {"lambda is -5"});
  refuses([&] { Model(grid, SerreGreenNaghdi{.lambda = spot(-2)}, sbp(2)); },
          {"lambda is -2 at x = 3, y = 2"});
  refuses([&] { Model(grid, SerreGreenNaghdi{.lambda_factor = 50}, sbp(2)); },
          {"still depth is 0", "still_level"});
  refuses([&] { Model(grid, ShallowWater{.gravity = 0}, sbp(2)); }, {"Gravity is 0"});
  refuses([&] { Model(grid, sgn, sbp(2), {.elevation = spot(NAN)}); },
          {"bed is nan at x = 3, y = 2"});
  refuses([&] { Model(grid, sgn, sbp(2), {.elevation = Field<>("b", 21, 10)}); },
          {"(21, 10)", "(10, 21)"});
  refuses([&] { Model(grid, sgn, sbp(2), {.land = 1}); }, {"Every node is land"});

  Model model(grid, sgn, sbp(2), bed);
  refuses([&] { model.state({.h = spot(-0.5)}); }, {"h is -0.5 at x = 3, y = 2", "land"});
  refuses([&] { model.state({.surface = spot(0)}); }, {"h is 0 at"});
  refuses([&] { model.state({.u = spot(INFINITY)}); }, {"u is inf"});
  refuses([&] { model.state({.surface = 1, .h = 1}); }, {"give one"});
  refuses([&] { SolitaryWave{.amplitude = 0.1, .depth = -1}.on(grid, 1); }, {"depth is -1"});
  State foreign = Model(Grid(walled(0, 1, 9)), sgn, sbp(2), bed).state();
  refuses([&] { integrate(model, foreign, 1); }, {"9 x 1", "another model"});
  State own = model.state();
  refuses([&] { Envelope{own}(foreign); }, {"another model"});
  refuses([&] { Gauges(own, {{1, 1}})(foreign); }, {"another model"});
  Simulation simulation(model, own);
  own = model.state();
  refuses([&] { simulation.run(1); }, {"replaced"});
  refuses(
      [&] {
        Model(grid, sgn, sbp(2), {}, Sponge(grid, {{Side::west, 2}}));
      },
      {"still depth is 0"});
}

namespace {

/// Runs to the failure, and checks that it came promptly and left a readable state.
Failure failure_of(Model<>& model, State<>& state, const Stepping& stepping,
                   const std::string& words) {
  Simulation simulation(model, state, stepping);
  try {
    simulation.run(100);
  } catch (const RunError& error) {
    INFO(error.what());
    CHECK(std::string(error.what()).find(words) != std::string::npos);
    CHECK(state.time() == error.failure().time);
    CHECK(std::isfinite(energy(state)));
    CHECK(simulation.statistics().rhs_evaluations < 50000);
    return error.failure();
  }
  FAIL("The run did not fail");
  return {};
}

struct Drain {
  KOKKOS_FUNCTION Rates<> operator()(const Point<>& at) const {
    return {.h = -0.1, .eta = -0.1 * at.eta / at.h};
  }
};

struct Poison {
  KOKKOS_FUNCTION Rates<> operator()(const Point<>& at) const {
    return {.u = at.t > 0.5 && at.i == 70 ? NAN : 0};
  }
};

}  // namespace

TEST_CASE("A run that goes dry says when and where", "[failure][quick]") {
  const Grid grid(walled(0, 20, 101));
  const Bed bed{.elevation = [](double x) { return 0.8 * std::exp(-(x - 14) * (x - 14) / 4); },
                .still_level = 1};
  const Stepping stepping =
      GENERATE(Stepping{}, Stepping{.method = rk4(), .max_step = 0.02}, Stepping{.step = 2e-4});
  Model shallow(grid, ShallowWater{}, sbp(4), bed, Drain{});
  Model dispersive(grid, SerreGreenNaghdi{}, sbp(4), bed, Drain{});
  for (Model<>* model : {&shallow, &dispersive}) {
    State state = model->state();
    const Failure failure = failure_of(*model, state, stepping, "went dry");
    CHECK(failure.cause == Failure::Cause::dry);
    CHECK_THAT(failure.time, WithinAbs(2, 0.05));
    CHECK_THAT(failure.x, WithinAbs(14, 0.3));
  }
}

TEST_CASE("An unstable run names its likely cause", "[failure][quick]") {
  const Grid grid(periodic(-10, 10, 100));
  const Initial wave = SolitaryWave{.amplitude = 0.2, .depth = 1}.on(grid, 1);
  Model model(grid, SerreGreenNaghdi{}, sbp(4), {.still_level = 1});
  State state = model.state(wave);
  const double limit = model.stable_step(state);
  CHECK(failure_of(model, state, {.step = 1.3 * limit}, "1.3 times the stability limit").cause ==
        Failure::Cause::unstable);

  Model poisoned(grid, SerreGreenNaghdi{}, sbp(4), {.still_level = 1}, Poison{});
  State other = poisoned.state(wave);
  const Failure failure = failure_of(poisoned, other, {}, "source that is not finite");
  CHECK_THAT(failure.time, WithinAbs(0.5, 0.01));
  CHECK_THAT(failure.x, WithinAbs(4, 2.1));
}

TEST_CASE("The estimated stability limit is safe", "[failure][long]") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    Scenario s = Scenario::random(seed);
    s.nx = std::min(s.nx, 60);
    s.roughness = 0.01;
    s.damping = seed % 3 == 0 ? 1 : 0;
    CAPTURE(s);
    Model model = s.model(Backend::strips);
    State state = model.state(s.initial());
    const double before = invariants(state).wave_energy;
    integrate(model, state, 300 * model.stable_step(state), {.method = rk4()});
    CHECK(invariants(state).wave_energy <= before);
  }
}

TEST_CASE("The stability limit holds where damping and a sponge add up", "[failure]") {
  const int order = GENERATE(2, 4, 6);
  const double damping = GENERATE(1, 4), strength = GENERATE(0, 8, 25);
  const Axis axis = GENERATE(periodic(0, 20, 20), walled(0, 19, 20));
  CAPTURE(order, damping, strength, axis.is_periodic());
  const Grid grid(axis, axis);
  const Sponge sponge(grid, {{Side::west, 19, strength}, {Side::east, 19, strength}});
  Model model(grid, ShallowWater{.damping = damping}, sbp(order), Bed{-1}, sponge);
  State state = model.state({.surface = [](double x, double y) { return x + y == 9 ? 1e-6 : 0; }});
  const double before = invariants(state).wave_energy;
  integrate(model, state, 100 * model.stable_step(state, rk4()), {.method = rk4()});
  CHECK(invariants(state).wave_energy < before);
}
