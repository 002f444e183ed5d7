// The cylindrical dam break splits into solitary waves, which decay as they spread.
#include "driver.hpp"

#include <undular/analysis/fit.hpp>

using namespace undular;

template <class Real>
void run_long_dam_break(Driver& driver, double lower) {
  const Grid grid(walled(lower, 1100, driver.setup.nx), walled(lower, 1100, driver.setup.ny));
  // No wave passes 1100 m, so the corners beyond need no computing.
  const auto corners = [&](double x, double y) {
    return !driver.paper && std::hypot(x, y) > 1110 ? 1 : 0;
  };
  Model<Real> model(grid, driver.equations(), driver.op(), {.still_level = 1, .land = corners});
  State state = model.state({.h = [](double x, double y) {
    return 1 + 0.4 * (1 - std::tanh((std::hypot(x, y) - 20) / 6.5));
  }});
  const auto ray = [](const Snapshot<Real>& now, double angle) {
    return transect(now, Quantity::h, {0, 0}, {1099 * std::cos(angle), 1099 * std::sin(angle)},
                    4397);
  };

  Curve peaks;
  driver.run(model, state, 300,
             at_times({30, 50, 80, 110, 145, 180, 220, 260, 300}, [&](const Snapshot<Real>& now) {
               const double t = now.time();
               const Curve h = ray(now, 0);
               const Crest leader = crests(h, 1.02).back();
               peaks.add(leader.x, leader.height);
               driver.line({"Profiles on y = 0", "r (m)", "h (m)"}, text("_t = ", t),
                           h.within(leader.x - 90, leader.x + 25));
               if (t != 30 && t != 80 && t != 220 && t != 300) return;
               // The pulse reaches back to the trough behind it, and as far ahead.
               Curve behind = h.within(leader.x - 60, leader.x);
               for (double& depth : behind.y) depth = -depth;
               const double half_width = leader.x - crests(behind).back().x;
               const SolitaryFit fit =
                   fit_solitary_wave(h.within(leader.x - half_width, leader.x + half_width));
               Curve residual = fit.residual;
               for (double& r : residual.x) r -= leader.x;
               driver.line({"Residual of the solitary-wave fit", "r - crest (m)", "h - fit (m)"},
                           text("t = ", t), residual);
               driver.figure(text("fit residual over amplitude, t = ", t),
                             fit.largest_residual / fit.wave.amplitude,
                             t == 30   ? between(0.03, 0.3, "paper: about 1/10")
                             : t > 200 ? between(0.003, 0.03, "paper: about 1/100")
                                       : std::optional<Bound>());
             }));

  driver.figure("crest above 1 m, t = 30", peaks.y.front() - 1,
                near("0.21", 0.1, "paper's figure"));
  driver.figure("crest above 1 m, t = 300", peaks.y.back() - 1,
                near("0.06", 0.1, "paper's figure"));
  driver.figure("crest's radius, t = 300, m", peaks.x.back(), near("1010", 0.01, "paper's figure"));
  Curve spreading;
  for (const double r : peaks.x) spreading.add(r, 1 + (peaks.y[0] - 1) * std::sqrt(peaks.x[0] / r));
  driver.figure("crest over the 1/√r curve, t = 300",
                (peaks.y.back() - 1) / (spreading.y.back() - 1), between(0, 1, "paper: below"));
  const Panel decay{"Decay of the leading crest", "r (m)", "h (m)"};
  driver.line(decay, "1/√r", spreading);
  driver.dots(decay, "Undular", peaks);

  const Panel symmetry{"t = 300 s", "r (m)", "h (m)"};
  const Curve straight = ray(state, 0).within(850, 1050),
              diagonal = ray(state, std::numbers::pi / 4).within(850, 1050);
  driver.line(symmetry, "0°", straight);
  driver.line(symmetry, "45°", diagonal);
  driver.figure("RMS of 0° against 45°, over the crest",
                rms_difference(straight, diagonal) / (peaks.y.back() - 1),
                between(0, 0.05, "paper: nearly the same"));
}

int main(int argc, char** argv) {
  const Experiment experiment{.name = "dam_break_long",
                              .summary = "The cylindrical dam break to t = 300.",
                              .paper = {.nx = 10000, .ny = 10000},
                              .quick = Setup{.nx = 1101,
                                             .ny = 1101,
                                             .order = 6,
                                             .method = rk4(),
                                             .note = "one quadrant, single precision"}};
  return Driver::start(argc, argv, experiment, [](Driver& driver) {
    driver.paper ? run_long_dam_break<double>(driver, -1100) : run_long_dam_break<float>(driver, 0);
  });
}
