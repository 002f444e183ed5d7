// A solitary wave after one lap of a periodic domain, along x and along y.
#include "driver.hpp"

#include <undular/waves/travelling.hpp>

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "solitary_convergence",
      .summary = "Convergence of a solitary wave after one lap.",
      .paper = {.nx = 1024, .lambda = 30000, .note = "and three coarser grids"}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    // The L2 errors of h and u against the classical wave, or against the travelling wave at λ
    // = 50.
    const auto study = [&](bool hyperbolic, bool along_y) {
      const SolitaryWave wave{.amplitude = 0.2, .depth = 1, .direction = along_y ? 90.0 : 0.0};
      const double lambda = hyperbolic ? 50 : driver.setup.lambda;
      std::array<Curve, 2> errors;
      for (const int coarsening : {8, 4, 2, 1}) {
        const Axis lap = periodic(-30, 30, driver.setup.nx / coarsening);
        const Axis across = periodic(0, 1e3, driver.setup.order + 1);
        const Grid grid = along_y ? Grid(across, lap) : Grid(lap);
        const Initial exact =
            hyperbolic ? TravellingWave(wave, lambda, {.length = 60, .nodes = 256}).initial(grid)
                       : wave.on(grid, 1);
        Model model(grid, SerreGreenNaghdi{.lambda = lambda}, driver.op(), {.still_level = 1});
        State state = model.state(exact);
        driver.run(model, state, 60 / wave.celerity());
        const double per_width = along_y ? 1 / std::sqrt(across.length()) : 1;
        errors[0].add(
            lap.nodes(),
            per_width * error_norms(state, Quantity::h, hyperbolic ? *exact.h : *exact.surface).l2);
        errors[1].add(lap.nodes(),
                      per_width * error_norms(state, along_y ? Quantity::v : Quantity::u,
                                              along_y ? exact.v : exact.u)
                                      .l2);
      }
      return errors;
    };

    const std::array<std::array<const char*, 3>, 2> expected{
        {{"6.007e-2", "1.620e-2", "4.178e-3"}, {"1.682e-1", "4.503e-2", "1.134e-2"}}};
    for (const bool hyperbolic : {false, true}) {
      const std::string against = hyperbolic ? "travelling wave" : "classical wave";
      const Panel panel{"Against the " + against, "nodes", "L2 error", true};
      const auto along_x = study(hyperbolic, false), along_y = study(hyperbolic, true);
      for (int f = 0; f < 2; ++f) {
        const std::string name = f == 0 ? "h" : "u";
        for (int n = 0; n < 3 && !hyperbolic; ++n)
          driver.figure(text("L2 error of ", name, ", ", along_x[f].x[n], " nodes"),
                        along_x[f].y[n], near(expected[f][n]));
        driver.figure(text("order of ", name, ", ", against), convergence_orders(along_x[f])[1],
                      between(1.9, 2.1, "paper: 2"));
        driver.figure(text("error along y over along x, ", name, ", ", against),
                      along_y[f].y[3] / along_x[f].y[3], between(0.99, 1.01, "symmetry"));
        driver.line(panel, name + " along x", along_x[f]);
        driver.dots(panel, name + " along y", along_y[f]);
      }
    }
  });
}
