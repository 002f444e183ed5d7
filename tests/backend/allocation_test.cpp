#include <atomic>
#include <cstdlib>

#include "support/catch.hpp"
#include "support/scenario.hpp"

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
  const long at_first = allocations;
  Simulation simulation(model, state, stepping);
  CHECK(allocations > at_first);

  long after_one_step = 0, at_last = 0;
  simulation.run(1e9, every(0.01, [](const Snapshot<>& now) { mass(now); }),
                 each_step([&](const Snapshot<>& /*now*/) {
                   (simulation.statistics().steps == 1 ? after_one_step : at_last) = allocations;
                   return simulation.statistics().steps < 20 ? Flow::proceed : Flow::stop;
                 }));
  CHECK(at_last == after_one_step);
}
