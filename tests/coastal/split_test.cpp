// The split method: its stages, its order, its stability, and what observers see of it.
#include <undular/io/checkpoint.hpp>

#include "support/catch.hpp"
#include "support/coast.hpp"
#include "support/constants.hpp"
#include "support/folder.hpp"
#include "support/seeds.hpp"

using namespace undular;

namespace {

/// Two substeps as the manual states them, from whole rates and kicks. A guess is the drift of a
/// model without losses.
std::vector<Unknowns> plain_split_step(Coast coast, std::vector<Unknowns> q, double t, double tau) {
  Model model = coast.model(Backend::nodes);
  coast.equations.dissipation = false;
  Model lossless = coast.model(Backend::nodes);
  const auto moved = [&](std::vector<Unknowns> base, double length, Model<>& by, bool is_kick,
                         const std::vector<Unknowns>& at, double time) {
    State state = by.state({.w = 0, .time = time});
    set_unknowns(state, [&](int i, int j) {
      Unknowns values = at[j * coast.layout.nx + i];
      values[0] += std::max(-coast.bed(i, j), 0.0);
      return values;
    });
    const auto kicks = kicks_of(state), rates = rates_of(by, state);
    for (std::size_t n = 0; n < base.size(); ++n) {
      for (int f = 0; f < 8; ++f)
        base[n][f] += length * (is_kick ? kicks[n][f] : rates[n][f] - kicks[n][f]);
    }
    return base;
  };
  for (int substep = 0; substep < 2; ++substep, t += tau) {
    q = moved(q, substep == 0 ? tau / 2 : tau, model, true, q, t);
    q = moved(q, tau, model, false, moved(q, tau / 2, lossless, false, q, t), t + tau / 2);
  }
  return moved(q, tau / 2, model, true, q, t);
}

/// NaN if any value is.
double largest_gap(const std::vector<Unknowns>& a, const std::vector<Unknowns>& b) {
  double gap = 0;
  for (std::size_t n = 0; n < a.size(); ++n) {
    for (int f = 0; f < 8; ++f) gap = strict_max(gap, std::abs(a[n][f] - b[n][f]));
  }
  return gap;
}

/// A smooth wave, 40 nodes long, over a bar.
struct Swell {
  Model<> model;

  Swell(const Coastal& equations, double spacing, Backend backend = Backend::strips)
      : model(coastal_model(Grid(periodic(0, 80 * spacing, 80)), equations, 4, {[=](double x) {
                              return -1 + 0.1 * std::cos(two_pi * x / (80 * spacing));
                            }},
                            backend)) {}

  State<> start() const {
    const auto wave = [k = two_pi / (40 * model.grid().spacing(0))](double x) {
      return 0.01 * std::sin(k * x);
    };
    return model.state({.surface = wave, .u = [&](double x) { return std::sqrt(g) * wave(x); }});
  }
};

/// A bore runs up a beach into rows of houses, between sides of any kind.
struct RandomTown {
  explicit RandomTown(unsigned seed)
      : noise(Scenario::random(seed)), order(2 + 2 * static_cast<int>(seed % 3)) {
    for (int side = 0; side < 4; ++side) {
      if (seed % 4 != 0 && noise.noise(side, 0, 0) > -0.3)
        sides.push_back({static_cast<Side>(side)});
    }
  }

  double bed(double x, double y) const {
    const double ground =
        std::clamp((x - 60 + 8 * std::sin(y / 9)) / (20 + 12 * noise.noise(4, 0, 0)), -4.0, 1.0);
    return ground +
           (ground > 0 && noise.noise(5, static_cast<int>(x / 6), static_cast<int>(y / 6)) > 0.4
                ? 6
                : 0);
  }

  Scenario noise;
  int order;
  std::vector<OpenSide> sides;
};

}  // namespace

TEST_CASE("Split steps equal a plain loop over the parts, on both traversals", "[coastal][quick]") {
  for (unsigned seed = 0; seed < seeds(48); ++seed) {
    Coast coast = Coast::random(seed, seed % 6 == 1 ? Coast::Kind::open_water : Coast::Kind::shore);
    coast.layout.stirred = seed % 4 == 0;
    CAPTURE(coast.layout);
    Model strips = coast.model(Backend::strips), nodes = coast.model(Backend::nodes);
    State fused = coast.state(strips), by_nodes = coast.state(nodes);
    const double tau = strips.stable_step(fused, split()) / 2;
    CHECK_THAT(nodes.stable_step(by_nodes, split()), WithinRel(2 * tau, 1e-13));
    const auto plain =
        plain_split_step(coast, plain_split_step(coast, values_of(fused), 0, tau), 2 * tau, tau);
    CHECK(integrate(strips, fused, 4 * tau, {.method = split(), .step = tau}).steps == 2);
    integrate(nodes, by_nodes, 4 * tau, {.method = split(), .step = tau});
    CHECK(largest_gap(values_of(fused), plain) < 1e-9);
    CHECK(largest_gap(values_of(by_nodes), plain) < 1e-9);
  }
}

TEST_CASE("The split method is of second order in time", "[coastal][quick]") {
  Swell swell({.dispersion = GENERATE(false, true), .dissipation = false}, 0.2);
  const auto at_the_end = [&](const Tableau& method, double step) {
    State state = swell.start();
    integrate(swell.model, state, 1.6, {.method = method, .step = step});
    return values_of(state);
  };
  const auto converged = at_the_end(rk4(), 0.001);
  const double coarse = largest_gap(at_the_end(split(), 0.008), converged);
  CHECK_THAT(coarse / largest_gap(at_the_end(split(), 0.004), converged), WithinAbs(4, 0.3));
}

TEST_CASE("Split steps keep the energy from growing over a long run", "[coastal][long]") {
  const bool loses = GENERATE(false, true);
  Swell swell({.dispersion = GENERATE(false, true), .dissipation = loses}, 0.2);
  State state = swell.start();
  // So low that it does not steepen into a bore.
  Vector<> values = state.storage();
  for (std::size_t n = 0; n < values.size(); ++n) values(n) *= 1e-4;
  const Invariants first = invariants(state);
  double highest = 0;
  const Statistics done =
      integrate(swell.model, state, 2500, {}, each_step([&](const Snapshot<>& now) {
                  highest = strict_max(highest, invariants(now).wave_energy);
                }));
  CAPTURE(loses, done.steps);
  CHECK(done.steps > 20000);
  CHECK(highest < 1.01 * first.wave_energy);
  CHECK(invariants(state).wave_energy > (loses ? 0.9 : 0.99) * first.wave_energy);
  CHECK_THAT(invariants(state).mass, WithinRel(first.mass, 1e-14));
}

TEST_CASE("Random towns flood under the split method without a failure", "[coastal][long]") {
  const Grid grid(walled(0, 126, 64), walled(0, 70, 36));
  for (unsigned seed = 0; seed < seeds(84); ++seed) {
    CAPTURE(seed);
    const RandomTown town(seed);
    const Coastal equations{
        .dispersion = seed % 5 < 2, .manning = 0.015 * (seed % 2), .deepest = 6};
    Model model(grid, equations, sbp(town.order),
                {[&](double x, double y) { return town.bed(x, y); }},
                OpenSides(grid, sbp(town.order), town.sides));
    const double height = 1.2 + 0.8 * town.noise.noise(6, 0, 0);
    State state =
        model.state({.surface = [=](double x, double y) { return x + y / 4 < 40 ? height : 0; },
                     .u = [=](double x, double y) { return x + y / 4 < 40 ? height : 0; }});
    const Invariants first = invariants(state);
    Envelope envelope(state);
    double least = 0;
    integrate(model, state, 60, {}, each_step(envelope), each_step([&](const Snapshot<>& now) {
                least = strict_min(least, least_depth(now));
              }));
    CHECK(envelope.flood().area > 0);
    CHECK(least > -3 * 6e-5);  // three films
    CHECK(invariants(state).wave_energy < first.wave_energy);
    if (town.sides.empty()) CHECK_THAT(mass(state), WithinRel(first.mass, 1e-13));
  }
}

TEST_CASE("Gauges and maxima under split steps are within 1% of those of a quarter of the step",
          "[coastal][quick]") {
  const bool dispersion = GENERATE(false, true);
  const double spacing = GENERATE(0.2, 2.0);
  Swell swell({.dispersion = dispersion}, spacing, GENERATE(Backend::strips, Backend::nodes));
  const double end = 40 * spacing / std::sqrt(g);
  const auto run = [&](double cfl) {
    State state = swell.start();
    Gauges gauges(state, {{17.3 * spacing}}, {Quantity::surface, Quantity::u});
    Envelope envelope(state);
    integrate(swell.model, state, end, {.cfl = cfl}, every(end / 97, gauges), each_step(envelope));
    const auto top = envelope.field(Statistic::max_surface),
               speed = envelope.field(Statistic::max_speed);
    CHECK(gauges.times().size() == 98);
    return std::array{gauges.series(0).y, gauges.series(0, Quantity::u).y,
                      std::vector(top.data(), top.data() + top.size()),
                      std::vector(speed.data(), speed.data() + speed.size())};
  };
  const auto usual = run(0.9), finer = run(0.9 / 4);
  for (int kind = 0; kind < 4; ++kind) {
    CAPTURE(dispersion, spacing, kind);
    CHECK_THAT(usual[kind],
               Catch::Approx(finer[kind]).margin(0.01 * std::ranges::max(finer[kind])));
  }
}

TEST_CASE("The split method is the coastal default, unless a step is given alone",
          "[coastal][quick]") {
  Swell swell({}, 0.2);
  State state = swell.start();
  const auto splits = [&](const Stepping& stepping) {
    return Simulation(swell.model, state, stepping).stepper().method().is_split;
  };
  CHECK(splits({}));
  CHECK(splits({.method = split(), .step = 0.01}));
  CHECK(!splits({.step = 0.01}));

  Simulation simulation(swell.model, state);
  simulation.run(0.1);
  const Vector<> rates("rates", state.storage().size());
  swell.model.rate(0.1, state.storage(), rates);
  CHECK(std::equal(rates.data(), rates.data() + rates.size(), simulation.stepper().rates().data()));

  Model paper = Scenario{}.model(Backend::strips);
  State water = paper.state();
  check_throws<InputError>([&] { integrate(paper, water, 1, {split()}); },
                           {"only for the coastal", "rk4"});
}

TEST_CASE("A checkpoint of either kind of method resumes under the other", "[coastal][quick]") {
  const TemporaryFolder folder;
  const bool splits_first = GENERATE(false, true);
  const Stepping first{splits_first ? split() : rk4()}, second{splits_first ? rk4() : split()};
  Swell swell({}, 0.2);
  State direct = swell.start(), resumed = swell.model.state();
  {
    Simulation simulation(swell.model, direct, first);
    simulation.run(0.5);
    save_checkpoint(folder / "a", simulation);
  }
  integrate(swell.model, direct, 1, second);
  Simulation simulation(swell.model, resumed, second);
  load_checkpoint(folder / "a", simulation);
  simulation.run(1);
  CHECK(is_identical(direct, resumed));
}
