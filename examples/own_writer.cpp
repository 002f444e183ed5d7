// Writes a result file from a program's own model.
#include <undular/output/result.hpp>
#include <undular/undular.hpp>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using namespace undular;

  const Grid grid(walled(0, 100, 501));
  Model model(grid, Coastal{}, sbp(4), Bed{.elevation = -1});
  State state = model.state(SolitaryWave{.amplitude = 0.1, .depth = 1, .x = 30}.on(grid, 0));

  Envelope envelope(state);
  ResultWriter writer({.path = "wave.nc", .gauges = {{"middle", {50}}}}, state);
  const Statistics done = integrate(model, state, 10, {}, writer.record_every(2),
                                    writer.sample_every(0.01), each_step(envelope));
  writer.write(envelope);
  writer.close(done);
}
