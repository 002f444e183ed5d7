// The step that the coastal model chooses for itself.
#include <numeric>

#include "support/catch.hpp"
#include "support/coast.hpp"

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
double ripples_left(const Basin& basin) {
  Model model = basin.model();
  const Scenario noise = Scenario::random(0);
  State state = model.state({.surface = [&](double x, double y) {
    return 1e-6 * noise.noise(0, static_cast<int>(x), static_cast<int>(std::lround(y / basin.dy)));
  }});
  const double before = invariants(state).wave_energy;
  integrate(model, state, 300 * model.stable_step(state));
  return invariants(state).wave_energy / before;
}

}  // namespace

TEST_CASE("The coastal model's own step is stable, and keeps the depth from going negative",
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
    integrate(model, state, 300 * model.stable_step(state), {},
              each_step([&](const Snapshot<>& now) { least = std::min(least, least_depth(now)); }));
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
  integrate(model, state, 40 * model.stable_step(state));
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
                    .sponge = GENERATE(8, 25, 60)};
  CAPTURE(basin.y, basin.order, basin.dispersion, basin.sponge);
  CHECK(ripples_left(basin) < 1);
}
