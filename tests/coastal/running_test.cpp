// Stepping, observing and failing with the coastal model.
#include <iostream>
#include <undular/io/checkpoint.hpp>

#include "support/catch.hpp"
#include "support/coast.hpp"
#include "support/folder.hpp"
#include "support/seeds.hpp"

#if defined(UNDULAR_WITH_MPI)
#include <undular/backend/mpi.hpp>
#endif

using namespace undular;

namespace {

Coast lively_coast(unsigned seed) {
  Coast coast = Coast::random(seed, Coast::Kind::shore);
  coast.layout.stirred = seed % 4 == 0;
  return coast;
}

/// Rain on part of the grid, and a drain that would take more than there is.
struct Weather {
  double poisoned_from = INFINITY;

  std::vector<Box> regions() const { return {{{40, 61}}}; }
  KOKKOS_FUNCTION Rates<> operator()(const Point<>& at) const {
    if (at.i < 40 || at.i > 60) return {};
    return {.h = at.t < 1 ? 0.01 : -1, .u = at.t > poisoned_from && at.i == 50 ? NAN : 0 / at.h};
  }
};

Model<> weathered(const Weather& weather) {
  return {Grid(walled(0, 10, 101)), Coastal{.deepest = 0.1}, sbp(4), {1}, weather};
}

}  // namespace

TEST_CASE("Coastal steps that skip dry ground equal a plain Runge-Kutta loop", "[coastal][quick]") {
  for (unsigned seed = 0; seed < seeds(48); ++seed) {
    const Coast coast = lively_coast(seed);
    CAPTURE(coast.layout);
    Model strips = coast.model(Backend::strips), nodes = coast.model(Backend::nodes);
    State fused = coast.state(strips), by_nodes = coast.state(nodes);
    const State plain = by_nodes.clone();
    const Stepping stepping{.method = seed % 3 == 0 ? rk35() : rk4(),
                            .step = strips.stable_step(fused) / 2};
    CHECK_THAT(nodes.stable_step(by_nodes), WithinRel(2 * *stepping.step, 1e-13));
    integrate(strips, fused, 4 * *stepping.step, stepping);
    integrate(nodes, by_nodes, fused.time(), stepping);
    Ode<> ode([&](double t, const Vector<>& u, const Vector<>& k) { nodes.rate(t, u, k); });
    Stepper stepper(ode, plain.storage(), 0, stepping);
    advance(stepper, fused.time());
    CHECK(difference(fused, plain) < 1e-9);
    CHECK(difference(by_nodes, plain) < 1e-9);
  }
}

// compare_threads.cmake runs this under several thread counts.
TEST_CASE("Digests of some coastal runs", "[.][digest]") {
  for (unsigned seed = 0; seed < seeds(12); ++seed) {
    Coast coast = lively_coast(seed);
    coast.layout.nx += coast.layout.ny == 0 ? 9000 : 300;
    coast.layout.ny += coast.layout.ny == 0 ? 0 : 30;
    Model model = coast.model(seed % 6 == 5 ? Backend::nodes : Backend::strips);
    State state = coast.state(model);
    integrate(model, state, 6 * model.stable_step(state), {seed % 4 == 1 ? rk4() : split()});
    CHECK(std::isfinite(energy(state)));
    std::cout << "digest " << digest(state) << "\n";
  }
}

TEST_CASE("A coastal run resumes bit for bit, with its envelope", "[coastal][quick]") {
  const TemporaryFolder folder;
  const Coast coast = lively_coast(1);
  Model model = coast.model(Backend::strips);
  State whole = coast.state(model), resumed = model.state();
  Envelope first(whole), second(resumed);
  const Stepping stepping{GENERATE(split(), rk4())};
  Simulation unbroken(model, whole, stepping), broken(model, resumed, stepping);
  unbroken.run(0.2, each_step(first),
               at_times({0.1}, [](const Snapshot<>&) { return Flow::stop; }));
  save_checkpoint(folder / "a", unbroken, &first);
  unbroken.run(0.2, each_step(first));
  load_checkpoint(folder / "a", broken, &second);
  broken.run(0.2, each_step(second));
  CHECK(is_identical(whole, resumed));
  CHECK(std::equal(first.storage().data, first.storage().data + first.storage().layout.size(),
                   second.storage().data));
}

TEST_CASE("Rain wakes dry ground, and a drain takes only what is there", "[coastal][quick]") {
  Model model = weathered({});
  State state = model.state();
  Gauges gauges(state, {{5.02}, {9}}, {Quantity::surface, Quantity::h});
  Envelope envelope(state);
  Simulation simulation(model, state, {.max_step = 0.01});
  simulation.run(0.5, every(0.5, gauges), each_step(envelope));
  CHECK_THAT(mass(state), WithinRel(0.01 * 2.1 * 0.5, 1e-12));
  CHECK(std::isnan(gauges.series(0).y[0]));
  CHECK_THAT(gauges.series(0).y[1], WithinAbs(1.005, 1e-6));
  CHECK(std::isnan(gauges.series(1).y[1]));
  CHECK(gauges.series(1, Quantity::h).y[1] == 0);
  CHECK(std::isnan(state.host(Quantity::u)(0, 90)));
  CHECK(state.host(Quantity::bed)(0, 90) == 1);

  const auto at = [&](Statistic statistic, int i) { return envelope.field(statistic)(0, i); };
  CHECK_THAT(at(Statistic::max_depth, 50), WithinAbs(0.005, 1e-6));
  CHECK_THAT(at(Statistic::mean_surface, 50), WithinAbs(1.0025, 1e-4));
  CHECK_THAT(at(Statistic::arrival_time, 50), WithinAbs(0.005, 1e-12));  // the first substep
  CHECK(at(Statistic::max_depth, 90) == 0);
  CHECK(std::isnan(at(Statistic::arrival_time, 90)));
  CHECK(std::isnan(at(Statistic::max_surface, 90)));
  CHECK_THAT(envelope.flood().max_runup, WithinAbs(1.005, 1e-4));
  simulation.run(3);
  CHECK(least_depth(state) >= 0);
  CHECK(state.host(Quantity::h)(0, 50) < 1e-6);
}

TEST_CASE("A coastal run that fails says when, where and why", "[coastal][quick]") {
  Model model = weathered({0.5});
  State state = model.state();
  check_throws<RunError>([&] { integrate(model, state, 1, {.max_step = 0.03}); },
                         {"at t = 0.4", "x = 5", "not finite"});
  CHECK(std::isfinite(energy(state)));

  Model dam = coastal_model(Grid(walled(-5, 5, 100)), {.deepest = 1}, 4, {}, Backend::strips);
  State water = dam.state({.h = [](double x) { return x < 0 ? 1 : 0; }});
  check_throws<RunError>([&] { integrate(dam, water, 9, {.step = 3 * dam.stable_step(water)}); },
                         {"3 times the stability limit"});
  CHECK_THAT(mass(water), WithinRel(5, 1e-12));
}

TEST_CASE("What cannot apply to the coastal model is refused by name", "[coastal][quick]") {
  const Grid grid(walled(0, 10, 21));
  const auto make = [&](const Coastal& equations, const Bed& bed = {-1}, int order = 4) {
    return coastal_model(grid, equations, order, bed, Backend::strips);
  };
  const auto refuses = [](const auto& action, std::initializer_list<std::string> words) {
    check_throws<InputError>(action, words);
  };
  refuses([&] { make({}, {-1}, 8); }, {"Order 8", "walls"});
  refuses([&] { make({}, {}); }, {"still level", "deepest"});
  refuses([&] { make({.manning = [](double x) { return 5 - x; }}); }, {"-0.5 at x = 5.5"});
  Model model = make({});
  State state = model.state();
  refuses([&] { integrate(model, state, 1, {.conserve_energy = true}); }, {"conserve_energy"});
  refuses([&] { model.state({.h = -1}); }, {"h is -1"});
  refuses([&] { model.state({.h = 3}); }, {"up to 3 deep", "deepest"});
  refuses([&] { model.state({.eta = 1}); }, {"no eta"});
  const State other = Scenario{}.model(Backend::strips).state();
  refuses([&] { Envelope(other).field(Statistic::max_depth); }, {"Only the coastal model"});
}

#if defined(UNDULAR_WITH_MPI)
TEST_CASE("Coastal runs are bit-identical on any number of ranks", "[.][mpi]") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    Coast coast = lively_coast(seed);
    Scenario& s = coast.layout;
    s.nx = s.ny == 0 ? std::max(s.nx, 25) : seed % 8 == 0 ? 333 : std::clamp(s.nx, 13, 70);
    s.ny = s.ny == 0 ? 0 : std::max(s.ny, 9);
    CAPTURE(s);
    const auto compare = [&]<class Real>(Real /*precision*/) {
      const auto run = [&](const Ranks& ranks) {
        s.ranks = ranks;
        Model model = coast.model<Real>(seed % 6 == 5 ? Backend::nodes : Backend::strips);
        State state = coast.state(model);
        const Stepping adaptive{.method = rk35(), .tolerance = 1e-3};
        integrate(model, state, 6 * model.stable_step(state),
                  seed % 5 == 2   ? adaptive
                  : seed % 5 == 4 ? Stepping{rk4()}
                                  : Stepping{});
        std::vector<double> figures = profile(state, Quantity::h, s.ny == 0 ? 0 : 1.6, 3).y;
        figures.insert(figures.end(), {mass(state), energy(state)});
        return std::pair{std::move(state), figures};
      };
      const auto [alone, alone_figures] = run({});
      const auto [split, split_figures] = run(mpi(MPI_COMM_WORLD));
      CHECK(is_identical(split, alone));
      CHECK(split_figures == alone_figures);
    };
    seed % 2 == 0 ? compare(0.0F) : compare(0.0);
  }
}
#endif
