// Periodic waves focus behind a semicircular shoal, in the tank of Whalin (1971).
#include "driver.hpp"

#include <undular/analysis/harmonics.hpp>

using namespace undular;

struct ShoalCase {
  int period;
  double amplitude;
  double alpha, beta;  // the paper's tuned width and gain
  int settling_periods;
  std::vector<const char*> expected;
};

void run_shoal(Driver& driver, const ShoalCase& waves) {
  constexpr double width = 6.096, depth = 0.4572;
  constexpr int periods = 15, samples_a_period = 32;
  const Grid grid(walled(-10, 36, driver.setup.nx),
                  walled(0, driver.paper ? width : width / 2, driver.setup.ny));
  const auto shoal = [](double x, double y) {
    return std::clamp((x - 10.67 + std::sqrt(std::abs(y * (width - y)))) / 25, 0.0, 0.3048);
  };
  const double period = waves.period;
  const double length = std::sqrt(standard_gravity * depth) * period;
  const WaveLine line = gaussian_line(grid, {.x = -2,
                                             .width = waves.alpha * length / (2 * std::sqrt(20)),
                                             .gain = waves.beta * length / depth,
                                             .amplitude = waves.amplitude,
                                             .period = period});
  Model model(
      grid, driver.equations(), driver.op(), {.elevation = shoal, .still_level = depth},
      sources(Wavemaker(grid, {line}), Sponge(grid, {{Side::west, 5, 5}, {Side::east, 5, 5}})));
  State state = model.state();

  std::vector<Position> centre_line;
  for (int n = 0; n <= 300; ++n) centre_line.push_back({-2 + 0.1 * n, width / 2});
  Gauges gauges(state, centre_line);
  const double settled = waves.settling_periods * period;
  driver.run(model, state, settled + periods * period,
             every({period / samples_a_period, settled}, gauges));

  const int count = static_cast<int>(waves.expected.size());
  std::vector<Curve> harmonics(count);
  for (std::size_t n = 0; n < centre_line.size(); ++n) {
    const Curve record = gauges.series(n);
    const auto amplitudes =
        harmonic_amplitudes(std::span(record.y).first(record.size() - 1), periods, count);
    for (int m = 0; m < count; ++m) harmonics[m].add(centre_line[n].x, amplitudes[m]);
  }
  const Panel panel{text("T = ", period, " s"), "x (m)", "amplitude (m)"};
  for (int m = 0; m < count; ++m) {
    const std::string name = text("harmonic ", m + 1);
    driver.line(panel, name, harmonics[m].within(3, 25));
    if (const auto measured = driver.data(text("semi_shoal/T", period, "_", m + 1, ".csv"))) {
      driver.figure(text("RMS of ", name, ", ", panel.title, ", mm"),
                    1e3 * driver.compare(panel, name, harmonics[m], *measured),
                    not_over(waves.expected[m], 0.1));
    }
  }
}

int main(int argc, char** argv) {
  const Experiment experiment{
      .name = "shoal",
      .summary = "The harmonics of periodic waves over a semicircular shoal.",
      .credit = "Whalin 1971 (laboratory), digitised from Ricchiuto and Filippini 2014",
      .paper = {.nx = 2000, .ny = 265},
      .quick = Setup{.nx = 576, .ny = 17, .order = 4, .method = rk4(), .note = "half the tank"},
      .cases = {"1", "2", "3"}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    for (const ShoalCase& waves : {ShoalCase{1, 0.0195, 1.8, 0.34, 55, {"5.6", "3.3"}},
                                   ShoalCase{2, 0.0075, 1.4, 0.15, 15, {"0.91", "0.65", "0.31"}},
                                   ShoalCase{3, 0.0068, 4.0, 0.23, 15, {"1.5", "1.3", "0.79"}}}) {
      if (driver.wants(text(waves.period))) run_shoal(driver, waves);
    }
  });
}
