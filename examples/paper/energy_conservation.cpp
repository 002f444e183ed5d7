// The semi-discrete energy rate ⟨∂E/∂q, q_t⟩ stays at round-off.
#include "obstacle.hpp"

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "energy_conservation",
      .summary = "The semi-discrete energy rate over the Gaussian obstacle, to t = 100.",
      .paper = {.nx = 1600, .ny = 800},
      .quick = Setup{.nx = 160, .ny = 40, .order = 4, .method = rk4()},
      .cases = {"periodic", "walls"}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    for (const Boundary boundary : {Boundary::periodic, Boundary::wall}) {
      const std::string kind = boundary == Boundary::wall ? "walls" : "periodic";
      if (!driver.wants(kind)) continue;
      Model model(obstacle_grid(driver.setup, boundary), driver.equations(), driver.op(),
                  obstacle_bed());
      State state = model.state(obstacle_wave(model.grid()));
      Curve rate;
      double largest = 0, largest_share = 0;
      driver.run(model, state, 100, every(1, [&](const Snapshot<>& now) {
                   const Balance balance = semi_discrete_rates(model, now).energy;
                   rate.add(now.time(), balance.rate);
                   largest = std::max(largest, std::abs(balance.rate));
                   const double share = std::abs(balance.rate) / balance.scale;
                   if (std::isnan(share) || share > largest_share) largest_share = share;
                 }));
      driver.line({"Semi-discrete energy rate", "t (s)", "⟨∂E/∂q, ∂q/∂t⟩"}, kind, rate);
      driver.figure(kind + ": largest energy rate (paper: under 5e-16)", largest);
      driver.figure(kind + ": the same over its terms' magnitudes", largest_share,
                    between(0, 1e-13, "round-off"));
    }
  });
}
