#include <undular/undular.hpp>
#include <undular/waves/travelling.hpp>

#include "support/catch.hpp"

using namespace undular;

TEST_CASE("Linear theory is consistent with its dispersion relations", "[waves][quick]") {
  const LinearWaves classical{.depth = 3};
  CHECK_THAT(classical.shortest_period(),
             WithinRel(2 * std::numbers::pi * std::sqrt(1 / 9.81), 1e-14));
  CHECK_THAT(classical.wavenumber(std::sqrt(9.81 * 3 * 0.25 / 1.75)), WithinRel(0.5, 1e-14));
  for (const double lambda : {0.0, 1e12}) {
    const LinearWaves waves{.depth = 3, .lambda = lambda};
    CHECK_THAT(waves.radiation_speed(2),
               WithinRel(2e-5 / (waves.wavenumber(2 + 1e-5) - waves.wavenumber(2 - 1e-5)), 1e-8));
  }
  for (const double k : {1e-3, 0.84062, 40.0})
    CHECK_THAT(airy_wavenumber(std::sqrt(9.81 * k * std::tanh(0.8 * k)), 0.8), WithinRel(k, 1e-13));
}

TEST_CASE("The travelling wave is carried unchanged by its own equations", "[waves][long]") {
  const SolitaryWave classical{.amplitude = 0.5, .depth = 1, .x = 33, .direction = 180};
  const TravellingWave wave(classical, 60);
  CHECK(wave.residual() <= 1e-12);
  const Grid grid(periodic(-40, 40, 1500));  // not the collocation's nodes
  Model model(grid, SerreGreenNaghdi{.lambda = 60}, sbp(8), {.still_level = 1});
  State state = model.state(wave.initial(grid));
  integrate(model, state, 3, {.method = rk49(), .tolerance = 1e-12});
  const Initial exact = wave.initial(grid, 3);
  CHECK(error_norms(state, Quantity::h, *exact.h).max < 1e-9);
  CHECK(error_norms(state, Quantity::u, exact.u).max < 1e-8);
  CHECK(error_norms(state, Quantity::eta, *exact.eta).max < 1e-9);
  CHECK(error_norms(state, Quantity::w, *exact.w).max < 1e-8);
}

TEST_CASE("A travelling wave that is not found is an error", "[waves][quick]") {
  const SolitaryWave classical{.amplitude = 0.5, .depth = 1};
  check_throws<ConvergenceError>(
      [&] { TravellingWave(classical, 100, {.nodes = 256, .max_iterations = 1}); },
      {"did not converge", "residual"});
  check_throws<ConvergenceError>([&] { TravellingWave(classical, 5, {.nodes = 128}); },
                                 {"lambda = 5"});
  check_throws<InputError>([&] { TravellingWave(classical, 100, {.nodes = 101}); }, {"101 nodes"});
}
