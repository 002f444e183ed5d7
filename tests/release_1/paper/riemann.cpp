// A smoothed step in depth becomes a rarefaction and a dispersive shock.
#include "driver.hpp"

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{.name = "riemann",
                              .summary = "A Riemann problem against Whitham's modulation theory.",
                              .paper = {.nx = 4000}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    Model model(Grid(periodic(-600, 600, driver.setup.nx)), driver.equations(), driver.op(),
                {.still_level = 1});
    State state = model.state({.h = [](double x) { return 1 + 0.4 * (1 - std::tanh(x / 2)); }});
    driver.run(model, state, 47.434);

    const Curve h = profile(state, Quantity::h).within(-300, 300);
    const Curve middle = h.within(-20, 20);
    const double plateau =
        std::reduce(middle.y.begin(), middle.y.end()) / static_cast<double>(middle.size());
    const Crest leader = crests(h.within(0, 300), 1.5).back();
    driver.figure("plateau above 1 m (theory 0.371)", plateau - 1, near("0.3700", 0.01));
    driver.figure("leading crest above 1 m (theory 0.747)", leader.height - 1, near("0.733"));
    driver.figure("leading crest's position, m", leader.x, near("190.2", 0.005));

    const Panel panel{"t = 47.434 s", "x (m)", "h (m)"};
    const double theory = std::pow(std::sqrt(1.8) + 1, 2) / 4;
    const double tallest = 1 + 0.8 - 0.8 * 0.8 / 12;
    driver.line(panel, "Undular", h);
    driver.line(panel, "theory: plateau", {{-300, 300}, {theory, theory}});
    driver.line(panel, "theory: leading crest", {{-300, 300}, {tallest, tallest}});
  });
}
