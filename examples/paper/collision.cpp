// Two solitary waves collide head on, as in D. Henderson's laboratory.
#include "driver.hpp"

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "collision",
      .summary = "The head-on collision of two solitary waves.",
      .credit = "D. Henderson (laboratory), digitised from Dutykh et al. 2013",
      .paper = {.nx = 4000},
      .quick = Setup{.nx = 1000, .order = 6}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    const Grid grid(periodic(-10, 10, driver.setup.nx));
    const SolitaryWave rightward{.amplitude = 0.01077, .depth = 0.05, .x = 0.4};
    const SolitaryWave leftward{.amplitude = 0.01195, .depth = 0.05, .x = 1.195, .direction = 180};
    Model model(grid, driver.equations(), driver.op(), {.still_level = 0.05});
    State state = model.state(
        leftward.added_to(grid, rightward.added_to(grid, {.surface = 0.05, .time = 18.5})));

    const std::vector<double> times{18.5, 18.6,  18.7,  18.8,  18.92, 19,    19.05,
                                    19.1, 19.15, 19.19, 19.33, 19.5,  19.85, 20};
    const std::array expected{"0.59", "0.50", "0.39", "0.36", "0.62", "0.90", "0.82",
                              "0.61", "0.51", "0.57", "0.37", "0.60", "0.39", "0.56"};
    std::size_t n = 0;
    driver.run(model, state, 20, at_times(times, [&](const Snapshot<>& now) {
                 const Panel panel{text("t = ", now.time(), " s"), "x (m)", "height (m)"};
                 const Curve height = profile(now, Quantity::elevation);
                 driver.line(panel, "Undular", height.within(-0.1, 1.7));
                 if (const auto measured =
                         driver.data(text("Henderson/", std::lround(100 * now.time()), ".csv"))) {
                   driver.figure("RMS at " + panel.title + ", mm",
                                 1e3 * driver.compare(panel, "Henderson", height, *measured),
                                 not_over(expected[n++]));
                 }
               }));
  });
}
