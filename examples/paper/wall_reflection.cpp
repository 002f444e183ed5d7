// A solitary wave reflects from a vertical wall.
#include "driver.hpp"

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "wall_reflection",
      .summary = "The reflection of a small and a large solitary wave from a wall.",
      .credit = "Mitsotakis, Synolakis and McGuinness 2016 (computed)",
      .paper = {.nx = 1001}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    struct Case {
      int number;
      double amplitude;
      std::array<double, 4> scaled_times;
      std::array<const char*, 4> expected;
    };
    const std::array colours{"red", "green", "blue", "black"};
    const Grid grid(walled(-100, 0, driver.setup.nx));
    for (const Case& wave :
         {Case{1, 0.075, {45, 48, 53, 90}, {"0.0043", "0.0056", "0.0030", "0.0049"}},
          Case{2, 0.65, {38, 40, 42, 70}, {"0.017", "0.009", "0.029", "0.037"}}}) {
      Model model(grid, driver.equations(), driver.op(), {.still_level = 1});
      State state =
          model.state(SolitaryWave{.amplitude = wave.amplitude, .depth = 1, .x = -50}.on(grid, 1));
      for (int n = 0; n < 4; ++n) {
        driver.run(model, state, wave.scaled_times[n] / std::sqrt(standard_gravity));
        const Panel panel{text("A = ", wave.amplitude, ", scaled time ", wave.scaled_times[n]),
                          "x (m)", "height (m)"};
        const Curve height = profile(state, Quantity::elevation);
        driver.line(panel, "Undular", height.within(-70, 0));
        if (const auto published =
                driver.data(text("Mitsotakis_et_al/6_", wave.number, "_", colours[n], ".csv"))) {
          const double rms =
              driver.compare(panel, "Mitsotakis et al.", height, published->within(-100, 0));
          driver.figure("RMS / A, " + panel.title, rms / wave.amplitude,
                        not_over(wave.expected[n]));
        }
      }
    }
  });
}
