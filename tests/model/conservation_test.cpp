#include "support/catch.hpp"
#include "support/scenario.hpp"
#include "support/seeds.hpp"

using namespace undular;

TEST_CASE("Mass and energy rates vanish on any state, bed and coast", "[conservation][quick]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  for (unsigned seed = 0; seed < seeds(200); ++seed) {
    const Scenario s = Scenario::random(seed);
    CAPTURE(s, backend);
    Model model = s.model(backend);
    const auto rates = semi_discrete_rates(model, model.state(s.initial()));
    CHECK(std::abs(rates.mass.rate) <= 1e-13 * rates.mass.scale);
    CHECK(std::abs(rates.energy.rate) <= 1e-13 * rates.energy.scale);
    CHECK(rates.energy.scale > 0);
  }
}

TEST_CASE("Damping keeps mass and takes energy", "[conservation][quick]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  for (unsigned seed = 0; seed < seeds(100); ++seed) {
    Scenario s = Scenario::random(seed);
    s.damping = 1;
    CAPTURE(s, backend);
    Model model = s.model(backend);
    const auto rates = semi_discrete_rates(model, model.state(s.initial()));
    CHECK(std::abs(rates.mass.rate) <= 1e-13 * rates.mass.scale);
    const bool has_window = s.land_share < 0.1 && s.nx > 6;
    CHECK(rates.energy.rate <= (has_window ? -1e-5 : 1e-13) * rates.energy.scale);
  }
}

TEST_CASE("A lake at rest stays at rest", "[conservation][long]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  for (unsigned seed = 0; seed < seeds(40); ++seed) {
    Scenario s = Scenario::random(seed);
    s.damping = seed % 2;
    CAPTURE(s, backend);
    Model model = s.model(backend);
    State state = model.state({.surface = 1.37});  // not the still level
    const State before = state.clone();
    integrate(model, state, 10 * model.stable_step(state));
    CHECK(difference(state, before) < 1e-14);
  }
}

TEST_CASE("The totals of a known state are right", "[conservation][quick]") {
  const Grid grid(walled(0, 2, 21), periodic(0, 3, 9));
  const Model model(grid, SerreGreenNaghdi{.lambda = 60}, sbp(4),
                    Bed{.elevation = [](double x) { return x / 4; }, .still_level = 1.5});
  const auto totals =
      invariants(model.state({.h = 2, .u = 3, .v = [](double x) { return x; }, .eta = 1, .w = 6}));
  CHECK_THAT(totals.mass, WithinRel(12, 1e-14));
  CHECK_THAT(totals.momentum_x, WithinRel(36, 1e-14));
  CHECK_THAT(totals.momentum_y, WithinRel(12, 1e-14));
  CHECK_THAT(totals.energy, WithinRel(12 * (4.5 + 2. / 3 + 6 + 9.81 * 1.25 + 2.5), 1e-14));
}

TEST_CASE("Over 10,000 steps mass is kept, and with relaxation energy too",
          "[conservation][long]") {
  const bool relaxed = GENERATE(false, true);
  const Scenario s{.order = 4,
                   .nx = 30,
                   .ny = 14,
                   .wall_x = true,
                   .lambda_field = true,
                   .land_share = 0.03,
                   .roughness = 0.05};
  for (const Tableau& method : {rk35(), rk49(), rk4()}) {
    CAPTURE(relaxed, method.stages());
    Model model = s.model(Backend::strips);
    State state = model.state(s.initial());
    const Invariants before = invariants(state);
    int steps = 0;
    integrate(model, state, 1e9, {.method = method, .cfl = 0.5, .conserve_energy = relaxed},
              each_step([&](const Snapshot<>& /*now*/) {
                return ++steps < 10000 ? Flow::proceed : Flow::stop;
              }));
    const Invariants after = invariants(state);
    CHECK(steps == 10000);
    CHECK_THAT(after.mass, WithinRel(before.mass, 1e-13));
    if (relaxed) {
      CHECK_THAT(after.energy, WithinRel(before.energy, 1e-12));
      CHECK_THAT(after.wave_energy, WithinRel(before.wave_energy, 1e-12));
    } else {
      CHECK(after.wave_energy < (1 - 1e-8) * before.wave_energy);  // relaxation has work to do
    }
  }
}

TEST_CASE("With sources, relaxation follows the work that they do", "[conservation][long]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  const Scenario s{
      .order = 4, .nx = 24, .ny = 12, .wall_y = true, .stirred = true, .roughness = 0.1};
  const auto final_energy = [&](double step, bool relaxed) {
    Model model = s.model(backend);
    State state = model.state(s.initial());
    integrate(model, state, 0.5, {.method = rk4(), .step = step, .conserve_energy = relaxed});
    return invariants(state).wave_energy;
  };
  const double exact = final_energy(0.0002, false);
  CHECK(std::abs(final_energy(0.004, true) - exact) <
        0.3 * std::abs(final_energy(0.004, false) - exact));
}

TEST_CASE("A coast reflects like a mirror", "[conservation][long]") {
  const auto [order, bound] =
      GENERATE(std::pair{2, 1e-6}, std::pair{4, 1e-3}, std::pair{6, 2.5e-3});
  const SolitaryWave wave{.amplitude = 0.3, .depth = 1, .x = -20};
  const SolitaryWave image{.amplitude = 0.3, .depth = 1, .x = 20, .direction = 180};
  const Grid grid(walled(-59.925, 59.925, 800));  // x = 0 lies halfway between two nodes
  const auto run = [&, order = order](const FieldInput& land) {
    Model model(grid, SerreGreenNaghdi{}, sbp(order), Bed{.still_level = 1, .land = land});
    State state = model.state(image.added_to(grid, wave.on(grid, 1)));
    integrate(model, state, 11, {.method = rk4(), .step = 0.004});
    return state.host(Quantity::h);
  };
  const auto coast = run([](double x) { return x > 0 ? 1 : 0; }), mirrored = run(0);
  for (int i = 0; i < 400; ++i) REQUIRE_THAT(coast(0, i), WithinAbs(mirrored(0, i), 0.3 * bound));
}
