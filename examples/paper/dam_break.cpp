// A cylinder and a square of water collapse on a flat bed.
#include "driver.hpp"

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "dam_break",
      .summary = "Cylindrical and square dam breaks, at t = 40.",
      .credit = "Tkachenko, Gavrilyuk and Massoni 2023 (computed)",
      .paper = {.nx = 2728, .ny = 2728},
      .quick =
          Setup{.nx = 401, .ny = 401, .order = 4, .method = rk4(), .note = "one quadrant to 240 m"},
      .cases = {"cylinder", "square"}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    const auto inside = [](double r, double edge) { return (1 - std::tanh((r - edge) / 6.5)) / 2; };
    struct Case {
      std::string name;
      FieldInput h;
      const char *rms, *crest, *position;
    };
    const Case cylinder{"cylinder",
                        [&](double x, double y) { return 1 + 0.8 * inside(std::hypot(x, y), 20); },
                        "0.016", "0.189", "158.4"};
    const Case square{"square",
                      [&](double x, double y) {
                        return 1 + 0.8 * inside(std::abs(x), 40) * inside(std::abs(y), 40);
                      },
                      "0.042", "0.407", "192.0"};
    // No wave passes 240 m by t = 40.
    const auto axis = [&](int nodes) {
      return driver.paper ? walled(-300, 300, nodes) : walled(0, 240, nodes);
    };

    for (const Case& dam : {cylinder, square}) {
      if (!driver.wants(dam.name)) continue;
      Model model(Grid(axis(driver.setup.nx), axis(driver.setup.ny)), driver.equations(),
                  driver.op(), {.still_level = 1});
      State state = model.state({.h = dam.h});
      driver.run(model, state, 40);

      Curve h = profile(state, Quantity::h, 0, 4).within(0, 240);
      const Crest crest = highest_crest(h.within(100, 240));
      driver.figure(dam.name + ": crest above 1 m", crest.height - 1, near(dam.crest, 0.1));
      driver.figure(dam.name + ": crest's position, m", crest.x, near(dam.position, 0.005));
      const Panel panel{dam.name + ", y = 0", "|x| (m)", "h (m)"};
      driver.line(panel, "Undular", h);
      if (auto published = driver.data("dam_break/dam_break_2d_" + dam.name + ".csv")) {
        for (double& x : published->x) x = std::min(std::abs(x), 239.9);
        driver.figure(dam.name + ": RMS, m",
                      driver.compare(panel, "Tkachenko et al.", h, *published),
                      not_over(dam.rms, 0.1));
      }
    }
  });
}
