// A solitary wave runs over a Gaussian bump.
#include <cstdio>
#include <undular/undular.hpp>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using namespace undular;

  const Grid grid(periodic(-5, 35, 320), periodic(-10, 10, 80));
  const auto bump = [](double x, double y) { return 0.1 * std::exp(-(x * x + y * y) / 2); };
  Model model(grid, SerreGreenNaghdi{.lambda = 500}, sbp(6),
              Bed{.elevation = bump, .still_level = 0.2});

  const SolitaryWave wave{.amplitude = 0.0365, .depth = 0.2, .x = -3};
  State state = model.state(wave.on(grid, 0.2));

  const auto report = [](const Snapshot<>& now) {
    std::printf("t = %2.0f   mass = %.12f   energy = %.7f\n", now.time(), mass(now), energy(now));
  };
  integrate(model, state, 12, {.tolerance = 1e-6}, every(3, report));
  std::printf("h(15.125, 0) = %.4f m\n", state.host(Quantity::h)(40, 161));
}
