// A solitary wave breaks on a plane beach and runs up it, as in Synolakis's flume.
#include <cstdio>
#include <undular/undular.hpp>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using namespace undular;

  const Grid grid(walled(-15, 60, 751));
  const auto beach = [](double x) { return std::max(-x / 19.85, -1.0); };
  Model model(grid, Coastal{.manning = 0.01, .wet_depth = 0.001}, sbp(4), Bed{.elevation = beach});

  const SolitaryWave wave{.amplitude = 0.28, .depth = 1, .x = 25, .direction = 180};
  State state = model.state(wave.on(grid, 0));

  Envelope envelope(state);
  const auto report = [&](const Snapshot<>& now) {
    std::printf("t = %2.0f s   energy = %.3f   flooded = %4.1f m\n", now.time(),
                invariants(now).wave_energy, envelope.flood().area);
  };
  integrate(model, state, 18, {}, each_step(envelope), every(3, report));
  std::printf("run-up = %.2f m\n", envelope.flood().max_runup);
}
