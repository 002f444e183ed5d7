// Run by mpirun. Each rank also takes the whole run alone, and compares its own part with that.
#include <undular/backend/mpi.hpp>
#include <undular/io/checkpoint.hpp>

#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/scenario.hpp"

using namespace undular;

namespace {

Ranks world() { return mpi(MPI_COMM_WORLD); }

/// Uneven sizes, some so small that a halo spans several ranks and some with several strips.
Scenario divisible(unsigned seed) {
  Scenario s = Scenario::random(seed);
  s.nx = s.ny == 0 ? std::max(s.nx, 25) : seed % 8 == 0 ? 333 : std::clamp(s.nx, 13, 70);
  s.ny = s.ny == 0 ? 0 : seed % 8 == 1 ? 401 : std::max(s.ny, 9);
  s.roughness = 0.2;
  s.damping = seed % 3 == 0 ? 1 : 0;
  s.stirred = seed % 4 < 2;
  return s;
}

Scenario shared(Scenario s) {
  s.ranks = world();
  return s;
}

}  // namespace

TEST_CASE("With a fixed step, fields and gauges equal one process's", "[.][mpi]") {
  for (unsigned seed = 0; seed < 36; ++seed) {
    const auto run = [&](const Scenario& s) {
      Model model = s.model(seed % 5 == 2 ? Backend::nodes : Backend::strips);
      Initial initial = s.initial();
      initial.w.reset();
      State state = model.state(initial);
      const Axis x = s.grid().x(), y = s.grid().y();
      const Probe probe(state,
                        {{x.lower() + x.length() / 2, y.length() / 2},
                         {x.upper(), 0.1},
                         {x.lower() + x.length() / 3, y.upper()}},
                        {Quantity::h, Quantity::u});
      std::vector<double> samples;
      integrate(model, state, 0.003,
                {.method = std::array{rk35(), rk49(), rk4()}[seed / 3 % 3], .step = 0.001},
                at_times({0.0025}, [&](const Snapshot<>& now) { samples = probe(now); }));
      std::replace_if(
          samples.begin(), samples.end(), [](double value) { return std::isnan(value); }, -99);
      return std::pair{std::move(state), samples};
    };
    CAPTURE(divisible(seed));
    const auto [alone, alone_samples] = run(divisible(seed));
    const auto [split, split_samples] = run(shared(divisible(seed)));
    CHECK(difference(split, alone) < 1e-12);
    for (int n = 0; n < 6; ++n) CHECK_THAT(split_samples[n], WithinAbs(alone_samples[n], 1e-12));
  }
}

TEST_CASE("Mass and energy are conserved across ranks", "[.][mpi]") {
  for (unsigned seed = 40; seed < 70; ++seed) {
    Scenario s = shared(divisible(seed));
    s.damping = 0;
    s.stirred = false;
    CAPTURE(s);
    Model model = s.model(seed % 5 == 2 ? Backend::nodes : Backend::strips);
    const auto rates = semi_discrete_rates(model, model.state(s.initial()));
    CHECK(std::abs(rates.mass.rate) <= 1e-13 * rates.mass.scale);
    CHECK(std::abs(rates.energy.rate) <= 1e-13 * rates.energy.scale);
    State lake = model.state({.surface = 1.37});
    const State before = lake.clone();
    integrate(model, lake, 0.001);
    CHECK(difference(lake, before) < 1e-14);
  }
  const Scenario s = shared(
      {.order = 4, .nx = 30, .ny = 14, .wall_x = true, .land_share = 0.03, .roughness = 0.05});
  Model model = s.model(Backend::strips);
  State state = model.state(s.initial());
  const Invariants before = invariants(state);
  integrate(model, state, 30, {.step = 0.003, .conserve_energy = true});
  CHECK_THAT(mass(state), WithinRel(before.mass, 1e-13));
  CHECK_THAT(invariants(state).wave_energy, WithinRel(before.wave_energy, 1e-12));
}

TEST_CASE("Adaptive runs agree, and a checkpoint moves between rank counts", "[.][mpi]") {
  const Scenario s{.order = 4,
                   .nx = 31,
                   .ny = 17,
                   .wall_y = true,
                   .land_share = 0.05,
                   .stirred = true,
                   .roughness = 0.05};
  const TemporaryFolder folder(world());
  Model whole = s.model(Backend::strips), part = shared(s).model(Backend::strips);
  State alone = whole.state(s.initial()), split = part.state(s.initial()), resumed = whole.state();
  integrate(whole, alone, 0.4);
  Simulation first(part, split);
  first.run(0.2);
  save_checkpoint(folder / "a", first);
  first.run(0.4);
  CHECK(difference(split, alone) < 1e-5);
  Simulation second(whole, resumed);
  load_checkpoint(folder / "a", second);
  second.run(0.4);
  CHECK(difference(split, resumed) < 1e-11);
}

TEST_CASE("Operators and filters reach across ranks", "[.][mpi]") {
  const auto filtered = [](const Scenario& s) {
    const auto field =
        tabulate<double, Kokkos::DefaultHostExecutionSpace>(s.grid(), s.field(1, 0, 1));
    for (std::size_t n = 0; n < field.size(); ++n)
      field.data()[n] = field.data()[n] < 0.5 ? NAN : field.data()[n];
    fill_gaps(s.grid(), field);
    smooth(s.grid(), field, 1.5);
    Derivative<double, Kokkos::DefaultHostExecutionSpace> derivative(s.grid(), sbp(6));
    derivative.x(field, field);
    derivative.y(field, field);
    for (std::size_t n = 0; n < field.size(); ++n) field.data()[n] *= field.data()[n];
    return derivative.integral(field);
  };
  const Scenario s{.nx = 29, .ny = 19, .wall_x = true};
  CHECK_THAT(filtered(shared(s)), WithinRel(filtered(s), 1e-12));
}

TEST_CASE("A stop or an error on one rank reaches all", "[.][mpi]") {
  const Scenario s = shared({.nx = 30, .ny = 14, .roughness = 0.05});
  const bool last = s.ranks.rank() == s.ranks.size() - 1;
  Model model = s.model(Backend::strips);
  State state = model.state(s.initial());
  integrate(model, state, 1, {.step = 0.002}, at_times({0.009}, [&](const Snapshot<>& /*now*/) {
              return last ? Flow::stop : Flow::proceed;
            }));
  CHECK_THAT(state.time(), WithinAbs(0.01, 1e-15));

  const auto fail = [&](const Snapshot<>& /*now*/) {
    if (last) throw OutputError("the disk is full");
  };
  check_throws<OutputError>(
      [&] {
        integrate(model, state, 1, {}, at_times({0.02}, fail),
                  each_step([](const Snapshot<>& now) { mass(now); }));
      },
      {"the disk is full"});
  check_throws<InputError>(
      [&] { model.state({.h = [](double x, double y) { return x == 6 && y == 4.5 ? -1 : 1; }}); },
      {"x = 6, y = 4.5"});
  check_throws<RunError>([&] { integrate(model, state, 9, {.step = 0.05}); },
                         {"unstable", "stability limit"});
}
