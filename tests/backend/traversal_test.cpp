#include <cfenv>
#include <iostream>

#include "support/catch.hpp"
#include "support/coast.hpp"
#include "support/seeds.hpp"

using namespace undular;

namespace {

Scenario lively(unsigned seed) {
  Scenario s = Scenario::random(seed);
  s.roughness = 0.2;
  s.damping = seed % 3 == 0 ? 0.7 : 0;
  s.stirred = seed % 4 < 2;
  return s;
}

Tableau method_for(unsigned seed) { return std::array{rk35(), rk49(), rk4()}[seed / 4 % 3]; }

}  // namespace

TEST_CASE("Fused steps equal a plain Runge-Kutta loop over the right-hand side",
          "[backend][quick]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  for (unsigned seed = 0; seed < seeds(96); ++seed) {
    const Scenario s = lively(seed);
    CAPTURE(s, backend);
    Model model = s.model(backend);
    State fused = model.state(s.initial());
    const State plain = fused.clone();
    const Stepping stepping{.method = method_for(seed), .step = 0.2 * model.stable_step(fused)};
    integrate(model, fused, 3 * *stepping.step, stepping);

    Ode<> ode([&](double t, const Vector<>& u, const Vector<>& k) { model.rate(t, u, k); });
    Stepper stepper(ode, plain.storage(), 0, stepping);
    advance(stepper, fused.time());
    CHECK(difference(fused, plain) < 1e-13);
  }
}

TEST_CASE("A strip holds the halo of the most stages, with the widest operators", "[backend]") {
  Tableau eulers{.order = 1, .stability_limit = 1};
  for (std::size_t s = 1; s <= Tableau::max_stages; ++s)
    eulers.a.emplace_back(s, 1.0 / Tableau::max_stages);
  Operator widest = sbp(8);
  widest.interior.resize(Operator::max_reach, 1e-3);
  const Grid grid(periodic(0, 300, 300), periodic(0, 20, 20));
  const auto hump = [](double x, double y) { return 0.1 * std::sin(x / 7) * std::sin(y / 3); };
  const auto check = [&](Model<> model) {
    State fused = model.state({.surface = hump});
    const State plain = fused.clone();
    const Stepping stepping{.method = eulers, .step = 0.01};
    integrate(model, fused, 0.01, stepping);
    Ode<> ode([&](double t, const Vector<>& u, const Vector<>& k) { model.rate(t, u, k); });
    Stepper stepper(ode, plain.storage(), 0, stepping);
    advance(stepper, fused.time());
    CHECK(difference(fused, plain) < 1e-13);
  };
  check(Model(grid, SerreGreenNaghdi{}, widest, Bed{-1.0}));
  check(coastal_model(grid, {}, 8, Bed{-1.0}, Backend::strips));
}

TEST_CASE("Both traversals take the same adaptive and relaxed steps", "[backend][quick]") {
  for (unsigned seed = 0; seed < seeds(48); ++seed) {
    const Scenario s = lively(seed);
    CAPTURE(s);
    const auto run = [&]<class Real>(Backend backend, Real /*precision*/) {
      Model model = s.model<Real>(backend);
      State state = model.state(s.initial());
      integrate(model, state, 2 * model.stable_step(state),
                {.method = method_for(seed),
                 .tolerance = 1e-4,
                 .cfl = 0.3,
                 .conserve_energy = seed % 2 == 0});
      return state;
    };
    const State strips = run(Backend::strips, 0.0);
    CHECK(difference(strips, run(Backend::nodes, 0.0)) < 1e-10);
    if (seed % 2 == 0) continue;  // in single precision, γ of so short a step is mostly noise
    CHECK(difference(strips, run(Backend::strips, 0.0F)) < 2e-5);
    CHECK(difference(strips, run(Backend::nodes, 0.0F)) < 2e-5);
  }
}

TEST_CASE("The traversals agree wherever in a vector a wall falls", "[backend]") {
  for (int n = 0; n < 3 * 16; ++n) {
    Coast coast = Coast::random(1, Coast::Kind::open_water);
    Scenario& s = coast.layout;
    s = {.order = 2 + 2 * (n / 16), .nx = 33 + n % 16, .ny = 18, .wall_x = true, .wall_y = true};
    s.damping = 0.7, s.roughness = 0.2;
    CAPTURE(s);
    const auto stepped = [](Model<> model, const auto& start) {
      State state = start(model);
      integrate(model, state, model.stable_step(state) / 2, {.method = rk4()});
      return state;
    };
    const auto plain = [&](const Model<>& model) { return model.state(s.initial()); };
    const auto coastal = [&](const Model<>& model) { return coast.state(model); };
    CHECK(difference(stepped(s.model(Backend::strips), plain),
                     stepped(s.model(Backend::nodes), plain)) < 1e-12);
    CHECK(difference(stepped(coast.model(Backend::strips), coastal),
                     stepped(coast.model(Backend::nodes), coastal)) < 1e-12);
  }
}

// compare_threads.cmake runs this under several thread counts.
TEST_CASE("Digests of some runs", "[.][digest]") {
  std::cout << "threads " << DefaultSpace().concurrency() << "\n";
  for (unsigned seed = 0; seed < seeds(12); ++seed) {
    Scenario s = lively(seed);
    s.nx += s.ny == 0 ? 9000 : 500;
    s.ny += s.ny == 0 ? 0 : 30;
    Model model = s.model(seed % 5 == 4 ? Backend::nodes : Backend::strips);
    State state = model.state(s.initial());
    integrate(model, state, model.stable_step(state),
              {.method = method_for(seed),
               .tolerance = 1e-4,
               .cfl = 0.3,
               .conserve_energy = seed % 2 == 0});
    CHECK(std::isfinite(energy(state)));
    std::cout << "digest " << digest(state) << "\n";
  }
}

TEST_CASE("Wave tails hold no subnormals, and the caller's floating-point mode is kept",
          "[backend][quick]") {
  const Grid grid(periodic(-400, 400, 4000));
  Model model(grid, SerreGreenNaghdi{}, sbp(4), {.still_level = 1});
  State state = model.state({.u = [](double x) { return 0.1 * std::exp(-x * x / 100); }});
  const auto subnormals = [&] {
    const auto values = detail::download(state.storage());
    return std::count_if(values.data(), values.data() + values.size(),
                         [](double value) { return std::fpclassify(value) == FP_SUBNORMAL; });
  };
  CHECK(subnormals() > 0);
  integrate(model, state, 0.1);
  if (detail::on_host<DefaultSpace>) CHECK(subnormals() == 0);

  int kept = 0;
  const int threads = Kokkos::DefaultHostExecutionSpace().concurrency();
  const auto halves = [](int /*thread*/, int& count) {
    volatile double smallest = std::numeric_limits<double>::min();
    count += smallest / 2 > 0 ? 1 : 0;
  };
  Kokkos::parallel_reduce(Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(0, threads),
                          halves, kept);
  CHECK(kept == threads);
}
