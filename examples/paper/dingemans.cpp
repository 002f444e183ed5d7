// Periodic waves over a submerged bar, in the flume of Dingemans (1994).
#include "driver.hpp"

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{.name = "dingemans",
                              .summary = "Periodic waves over a trapezoidal bar.",
                              .credit = "Dingemans 1994, 1997 (laboratory)",
                              .paper = {.nx = 23000},
                              .quick = Setup{.nx = 4600, .order = 4, .method = rk4()}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    using std::numbers::pi;
    const auto bar = [](double x) {
      return 0.6 *
             std::clamp(std::min((x - 11.01) / (23.04 - 11.01), (33.07 - x) / (33.07 - 27.04)), 0.0,
                        1.0);
    };
    const double k = airy_wavenumber(2 * pi / (2.02 * std::sqrt(2)), 0.8);
    const auto train = [k](double x) {
      const double phase = k * (x - 2.4);
      return -34.5 * pi <= phase && phase <= -4.5 * pi ? 0.02 * std::cos(phase) : 0;
    };
    const double celerity = std::sqrt(standard_gravity * std::tanh(0.8 * k) / k);

    Model model(Grid(periodic(-138, 46, driver.setup.nx)), driver.equations(), driver.op(),
                {.elevation = bar, .still_level = 0.8});
    State state = model.state({.surface = [&](double x) { return 0.8 + train(x); },
                               .u = [&](double x) { return train(x) * celerity / 0.8; }});
    const std::vector<Position> places{{3.04}, {9.44}, {20.04}, {26.04}, {30.44}, {37.04}};
    Gauges gauges(state, places);
    driver.run(model, state, 70, every(0.025, gauges));

    const auto measured = driver.table("Dingemans.csv");
    const std::array expected{"2.4", "4.1", "4.4", "7.1", "18.2", "21.3"};
    for (int j = 0; j < 6; ++j) {
      const Panel panel{text("x = ", places[j].x, " m"), "t (s)", "surface (m)"};
      const double from = 20 + 5 * j;
      driver.line(panel, "Undular", gauges.series(j).within(from, from + 10));
      if (!measured) continue;
      const Curve record = Curve{measured->at(0), measured->at(j + 1)}.within(from, from + 10);
      driver.figure("RMS at " + panel.title + ", mm",
                    1e3 * driver.compare(panel, "Dingemans", gauges.series(j), record),
                    not_over(expected[j], 0.1));
    }
  });
}
