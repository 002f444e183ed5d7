// A solitary wave over a Gaussian bump, after Busto et al. (2021).
#include "obstacle.hpp"

using namespace undular;

template <class Real>
void run_obstacle(Driver& driver) {
  Model<Real> model(obstacle_grid(driver.setup, Boundary::periodic), driver.equations(),
                    driver.op(), obstacle_bed());
  State state = model.state(obstacle_wave(model.grid()));
  const Invariants before = invariants(state);
  driver.run(model, state, 12);
  driver.figure("drift of mass, in units of round-off",
                std::abs(mass(state) / before.mass - 1) / std::numeric_limits<Real>::epsilon(),
                between(0, 10, "conservation"));
  driver.figure("relative drift of energy", std::abs(energy(state) / before.energy - 1));

  const Curve h = profile(state, Quantity::h);
  const Curve smooth = profile(state, Quantity::h, 0, 8);
  const Curve converged = read_curve(UNDULAR_REFERENCE_DIRECTORY "/obstacle_converged.csv");
  driver.figure("RMS to the converged run on [5, 20], mm",
                1e3 * rms_difference(converged, h.within(5, 20), 8),
                driver.paper ? near("0.23") : between(0, 0.2, "the paper's grid gives 0.23"));
  const Crest crest = highest_crest(smooth);
  driver.figure("crest above still water, mm", 1e3 * (crest.height - 0.2), near("39.49"));
  driver.figure("crest's position, m", crest.x, near("15.166", 0.002));

  const Panel panel{"y = 0, t = 12 s", "x (m)", "h (m)"};
  driver.line(panel, "Undular", smooth.within(5, 20));
  if (const auto busto = driver.data("Busto_et_al.csv")) {
    // The converged run lies 0.54 mm from these data, and this one within 0.23 mm of that.
    driver.figure("RMS to Busto et al. on [5, 20], mm",
                  1e3 * driver.compare(panel, "Busto et al.", h, busto->within(5, 20)),
                  between(0, 0.77, "converged run: 0.54"));
  }
}

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "gaussian_obstacle",
      .summary = "A solitary wave over a Gaussian obstacle.",
      .credit = "Busto et al. 2021 (computed)",
      .paper = {.nx = 1600, .ny = 800},
      .quick = Setup{.nx = 256, .ny = 64, .order = 8, .method = rk4(), .note = "single precision"}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    driver.paper ? run_obstacle<double>(driver) : run_obstacle<float>(driver);
  });
}
