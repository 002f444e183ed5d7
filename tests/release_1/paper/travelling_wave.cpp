// The hyperbolic system's own solitary wave tends to the classical one as 1/λ.
#include "driver.hpp"

#include <undular/waves/travelling.hpp>

using namespace undular;

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "travelling_wave",
      .summary =
          "The travelling wave of the hyperbolic system against the classical solitary wave.",
      .paper = {.nx = 1024,
                .order = 0,
                .lambda = 100,
                .note = "Fourier collocation, seven decades of λ"}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    const SolitaryWave classical{.amplitude = 0.5, .depth = 1};
    const std::array names{"h", "η", "u", "w"};
    std::array<Curve, 4> gaps;
    const Kokkos::Timer timer;
    for (int decade = 0; decade < 7; ++decade) {
      const double lambda = driver.setup.lambda * std::pow(10, decade);
      const TravellingWave wave(classical, lambda, {.length = 80, .nodes = driver.setup.nx});
      for (Curve& gap : gaps) gap.add(lambda, 0);
      Curve shape;
      for (int i = 0; i < driver.setup.nx; ++i) {
        const double x = -40 + 80.0 * i / driver.setup.nx;
        const double h = 1 + classical.elevation(x);
        const double h_x = -2 * classical.kappa() * std::tanh(classical.kappa() * x) * (h - 1);
        const std::array gap{wave.h(x) - h, wave.eta(x) - h, wave.speed(x) - classical.speed(x),
                             wave.w(x) + classical.celerity() * h_x / h};
        for (int f = 0; f < 4; ++f) gaps[f].y.back() = std::max(gaps[f].y.back(), std::abs(gap[f]));
        shape.add(x, wave.h(x));
      }
      if (decade % 6 == 0)
        driver.line({"Profile", "x (m)", "h (m)"}, text("λ = ", lambda), shape.within(-8, 8));
    }
    driver.figure("seconds for all seven λ", timer.seconds());

    const std::array expected{"3.051e-2", "3.328e-3", "3.358e-4"};
    for (int n = 0; n < 3; ++n)
      driver.figure(text("largest gap in h, λ = ", gaps[0].x[n]), gaps[0].y[n], near(expected[n]));
    for (int f = 0; f < 4; ++f) {
      driver.figure(text("order in 1/λ of ", names[f], ", last decade"),
                    convergence_orders(gaps[f]).back(), between(0.97, 1.03, "paper: 1"));
      driver.line({"Gap to the classical wave", "λ", "largest difference", true}, names[f],
                  gaps[f]);
    }
  });
}
