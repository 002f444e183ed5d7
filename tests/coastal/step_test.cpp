// The step that the coastal model chooses for itself.
#include <numeric>

#include "support/catch.hpp"
#include "support/coast.hpp"
#include "support/constants.hpp"
#include "support/seeds.hpp"

using namespace undular;

namespace {

enum class Ends { joined, walled, open };

/// A small basin, 1 m deep unless it is given a bed, with nodes 1 m apart along x.
struct Basin {
  Ends x = Ends::walled, y = Ends::walled;
  int order = 4;
  double dy = 1;
  bool dispersion = false;
  double sponge = 0;  ///< its strength in the west, in 1/s
  Bed bed{-1};

  Model<> model() const {
    const auto axis = [](Ends ends, double spacing, int nodes) {
      return ends == Ends::joined ? periodic(0, spacing * nodes, nodes)
                                  : walled(0, spacing * (nodes - 1), nodes);
    };
    const Grid grid(axis(x, 1, 32), axis(y, dy, 20));
    std::vector<OpenSide> sides;
    if (x == Ends::open) sides.push_back({Side::west});
    if (y == Ends::open) sides.push_back({Side::north});
    return {grid, Coastal{.dispersion = dispersion}, sbp(order), bed,
            sources(OpenSides(grid, sbp(order), sides), Sponge(grid, {{Side::west, 8, sponge}}))};
  }
};

/// What is left of the energy of tiny ripples of every length after 300 of the model's steps.
double ripples_left(const Basin& basin, const Tableau& method) {
  Model model = basin.model();
  const Scenario noise = Scenario::random(0);
  State state = model.state({.surface = [&](double x, double y) {
    return 1e-6 * noise.noise(0, static_cast<int>(x), static_cast<int>(std::lround(y / basin.dy)));
  }});
  const double before = invariants(state).wave_energy;
  integrate(model, state, 300 * model.stable_step(state), {method});
  return invariants(state).wave_energy / before;
}

}  // namespace

TEST_CASE("The coastal model's own step of rk4 is stable, and keeps the depth from going negative",
          "[coastal][long]") {
  std::vector<unsigned> chosen(60);
  std::iota(chosen.begin(), chosen.end(), 0);
  chosen.insert(chosen.end(), {132, 396, 404, 528, 880});  // shallow shores that leave films
  for (const unsigned seed : chosen) {
    Coast coast = Coast::random(seed, seed % 2 == 0 ? Coast::Kind::shore : Coast::Kind::open_water);
    coast.layout.nx = std::min(coast.layout.nx, 80);
    coast.layout.roughness = seed % 4 < 2 ? 1 : 0.01;
    CAPTURE(coast.layout);
    Model model = coast.model(Backend::strips);
    State state = coast.state(model);
    const double before = invariants(state).wave_energy;
    double least = 0;
    integrate(
        model, state, 300 * model.stable_step(state), {rk4()},
        each_step([&](const Snapshot<>& now) { least = strict_min(least, least_depth(now)); }));
    CHECK(invariants(state).wave_energy <= before);
    CHECK(least > -1e-15);
  }
}

TEST_CASE("Drags that add up in a film still decay at the longest step", "[coastal][quick]") {
  const double depth = 5e-6, start = 1e-6;  // half a film, whose own drag is 3/4 of the highest
  const Grid grid(walled(0, 15, 16));
  const Sponge sponge(grid, {{Side::west, 8, GENERATE(0.0, 4.0)}});
  Model model(grid, Coastal{.deepest = 1}, sbp(4), Bed{1}, sources(Manning(0.03), sponge));
  State state = model.state();
  set_unknowns(state, [=](int, int) { return Unknowns{depth, start, 0, 0, 0, start}; });
  integrate(model, state, 40 * model.stable_step(state), {GENERATE(rk4(), split())});
  for (int i = 0; i < 16; ++i) {
    const auto values = state.reader().coastal_values(i, 0);
    CHECK(std::abs(values[1]) < start / 10);
    CHECK(std::abs(values[5]) < start / 10);
  }
}

TEST_CASE("A strong sponge over open sides is stable at the model's own step", "[coastal]") {
  const Basin basin{.x = Ends::open,
                    .y = GENERATE(Ends::walled, Ends::open),
                    .order = GENERATE(2, 4, 6),
                    .dispersion = GENERATE(false, true),
                    .sponge = GENERATE(0.0, 2.0, 8.0, 25.0, 60.0)};
  CAPTURE(basin.y, basin.order, basin.dispersion, basin.sponge);
  CHECK(ripples_left(basin, rk4()) < 1);
  CHECK(ripples_left(basin, split()) < 1);
  // The midpoint rule damps only while the rate times the substep is under 2.
  const Model model = basin.model();
  CHECK(model.stable_step(model.state(), split()) * basin.sponge < 2);
}

TEST_CASE("Half of a mild sponge's rate adds to the split method's frequency", "[coastal][quick]") {
  const auto frequency = [](double sponge) {
    const Model model = Basin{.sponge = sponge}.model();
    return 1 / model.stable_step(model.state(), split());
  };
  CHECK_THAT(frequency(3) - frequency(0), WithinRel(1.5, 0.1));
}

TEST_CASE("A fast current shortens the split method's substep as its rule says",
          "[coastal][quick]") {
  const double celerity = std::sqrt(2 * standard_gravity), k = 1.37222;  // K at order 4
  const Model model(Grid(periodic(0, 64, 64)), Coastal{.dispersion = false}, sbp(4),
                    Bed{.elevation = -2});
  // At a Froude number of 1, ω and F are both K √(g h).
  CHECK_THAT(model.stable_step(model.state({.u = celerity}), split()),
             WithinRel(1.85 / (std::hypot(2, 3.5) * k * celerity), 1e-3));
}

TEST_CASE("Half the cfl takes twice the steps", "[coastal][quick]") {
  const auto steps = [method = GENERATE(split(), rk4())](double cfl) {
    Model model = Basin{}.model();
    State state = model.state();
    return static_cast<double>(integrate(model, state, 20, {.method = method, .cfl = cfl}).steps);
  };
  CHECK_THAT(steps(0.45), WithinAbs(2 * steps(0.9), 2));
}

TEST_CASE("The longer step of calm water is stable between any sides", "[coastal]") {
  const Basin basin{.x = GENERATE(Ends::joined, Ends::walled, Ends::open),
                    .y = GENERATE(Ends::joined, Ends::walled, Ends::open),
                    .order = GENERATE(2, 4, 6),
                    .dy = GENERATE(1.0, 0.6),
                    .sponge = GENERATE(0.0, 10.0)};
  CAPTURE(basin.x, basin.y, basin.order, basin.dy, basin.sponge);
  CHECK(ripples_left(basin, rk4()) < 1);
  CHECK(ripples_left(basin, split()) < 1);
}

TEST_CASE("Calm water takes longer steps than bores and shores do", "[coastal][quick]") {
  const auto step = [](const Basin& basin, const Initial& initial) {
    const Model model = basin.model();
    return 0.9 * model.stable_step(model.state(initial));
  };
  const Basin joined{Ends::joined, Ends::joined};
  CHECK_THAT(step(joined, {}), WithinRel(0.9 / std::sqrt(g), 1e-12));
  const auto dam = [](double x, double) { return x < 16 ? 0 : -0.2; };
  CHECK_THAT(step(joined, {.surface = dam}), WithinRel(0.45 / std::sqrt(g), 1e-12));
  const Bed quay{[](double x, double) { return x < 16 ? -1 : 1; }};
  CHECK_THAT(step({.bed = quay}, {}), WithinRel(0.45 / std::sqrt(g), 1e-12));
}

TEST_CASE("Calm water that steepens and floods keeps its depth positive, and loses energy",
          "[coastal][long]") {
  for (unsigned seed = 0; seed < seeds(36); ++seed) {
    CAPTURE(seed);
    const Scenario noise = Scenario::random(seed);
    const auto at = [&](int stream, double x, double y) {
      return noise.noise(stream, static_cast<int>(x), static_cast<int>(y));
    };
    const auto beach = [&](double x, double y) {
      const double ground =
          std::clamp((x - 24 + 2 * std::sin(y / 3)) * (1 + seed % 4) / 12, -1.0, 0.5);
      return ground + (ground > -0.1 && at(0, x, y) > 0.8 ? 1 : 0);  // with buildings on it
    };
    Model model = Basin{.order = 2 + 2 * static_cast<int>(seed % 3), .bed = {beach}}.model();
    // The surface starts smooth, so the first step does not know of the bores that these jets make.
    const auto jets = [&](int stream) {
      return
          [&, stream](double x, double y) { return x < 10 ? seed % 5 * at(stream, x, y) / 2 : 0; };
    };
    State state = model.state(
        {.surface = [](double x, double y) { return 0.6 * std::exp(-(x * x + y * y) / 100); },
         .u = jets(1),
         .v = jets(2)});
    double least = 0, last = invariants(state).wave_energy, gain = 0;
    integrate(model, state, 30, {rk4()}, each_step([&](const Snapshot<>& now) {
                least = strict_min(least, least_depth(now));
                const double left = invariants(now).wave_energy;
                gain = strict_max(gain, left - std::exchange(last, left));
              }));
    CHECK(least > -1e-15);
    CHECK(gain == 0);
  }
}
