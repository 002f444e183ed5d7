// Undular bores against the potential-flow results of Wei et al. (1995).
#include "bore.hpp"

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "favre",
      .summary = "Undular bores of three heights against fully nonlinear potential flow.",
      .credit = "Wei et al. 1995 (computed)",
      .paper = {.nx = 2000}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    const std::array expected{"0.0012", "0.0019", "0.0020", "0.0057", "0.0102",
                              "0.0136", "0.030",  "0.047",  "0.062"};
    std::size_t n = 0;
    for (const double epsilon : {0.1, 0.2, 0.3}) {
      Model model(Grid(periodic(-50, 50, driver.setup.nx)), driver.equations(), driver.op(),
                  {.still_level = Bore::h0});
      State state = model.state(Bore{epsilon}.initial());
      for (const int scaled_time : {50, 60, 70}) {
        driver.run(model, state, scaled_time * Bore::time_unit());
        Curve height = profile(state, Quantity::elevation);
        for (double& x : height.x) x /= Bore::h0;
        for (double& y : height.y) y /= Bore::h0;
        const Panel panel{text("ε = ", epsilon, ", scaled time ", scaled_time), "x / h0",
                          "(h - h0) / h0"};

        driver.line(panel, "Undular", height.within(40, 95));
        if (const auto wei =
                driver.data(text("Favre/dh", epsilon, "t", scaled_time, "_FNPF.txt"))) {
          driver.figure("RMS / h0, " + panel.title,
                        driver.compare(panel, "Wei et al.", height, *wei), not_over(expected[n++]));
        }
      }
    }
  });
}
