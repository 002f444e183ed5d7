#include <atomic>
#include <cstdlib>

#include "support/catch.hpp"
#include "support/coast.hpp"

using namespace undular;

namespace {
std::atomic<long> allocations = 0;
}

// A Kokkos view allocates its record with new, so this counts views too.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(std::max<std::size_t>(bytes, 1))) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(std::max<std::size_t>(bytes, 1));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}

namespace {

/// In steps 2 to 20, with observers.
long allocations_in_steps(Model<>& model, State<>& state, const Stepping& stepping) {
  Envelope envelope(state);
  const long at_first = allocations;
  Simulation simulation(model, state, stepping);
  CHECK(allocations > at_first);

  long after_one_step = 0, at_last = 0;
  simulation.run(1e9, every(0.01, [](const Snapshot<>& now) { mass(now); }), each_step(envelope),
                 each_step([&](const Snapshot<>& /*now*/) {
                   (simulation.statistics().steps == 1 ? after_one_step : at_last) = allocations;
                   return simulation.statistics().steps < 20 ? Flow::proceed : Flow::stop;
                 }));
  return at_last - after_one_step;
}

}  // namespace

TEST_CASE("Stepping allocates nothing", "[backend][long]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  const Stepping stepping =
      GENERATE(Stepping{}, Stepping{.method = rk4(), .conserve_energy = true});
  const Scenario s{.order = 4,
                   .nx = 200,
                   .ny = 60,
                   .wall_x = true,
                   .land_share = 0.01,
                   .damping = 1,
                   .stirred = true,
                   .roughness = 0.01};
  Model model = s.model(backend);
  State state = model.state(s.initial());
  CHECK(allocations_in_steps(model, state, stepping) == 0);
}

TEST_CASE("Flooding a beach allocates nothing", "[backend][long]") {
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  const Tableau method = GENERATE(split(), rk4(), rk35());
  const bool dispersion = GENERATE(true, false);
  const Grid grid(walled(-5, 15, 201), walled(0, 4, 41));
  Model model = coastal_model(grid, {.dispersion = dispersion, .manning = 0.02}, 4,
                              {[](double x) { return std::max(-x / 5, -1.0); }}, backend,
                              {{120, 130}, {5, 9}});
  State state = model.state({.surface = [](double x) { return std::abs(x - 1) < 1.5 ? 0.4 : 0; }});
  CHECK(allocations_in_steps(model, state, {.method = method}) == 0);
}
