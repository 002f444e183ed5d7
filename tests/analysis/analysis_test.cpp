#include <undular/analysis/fit.hpp>
#include <undular/analysis/harmonics.hpp>
#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;
using std::numbers::pi;

TEST_CASE("Probes interpolate at the operator's order, up to walls and across periodic ends",
          "[analysis][quick]") {
  const int order = GENERATE(2, 4, 6);
  const auto exact = [](double x, double y) { return std::exp(x) * std::sin(y + 1); };
  Curve errors;
  for (const int cells : {40, 80}) {
    const Model model(Grid(walled(0, 1, cells + 1), periodic(0, 2 * pi, cells)), ShallowWater{},
                      sbp(order), {.elevation = -9});
    const Curve line = transect(model.state({.u = exact}), Quantity::u, {0, 0}, {1, 2 * pi}, 1001);
    errors.add(cells, 0);
    for (int n = 0; n <= 1000; ++n)
      errors.y.back() =
          strict_max(errors.y.back(), std::abs(line.y[n] - exact(n / 1e3, 2 * pi * n / 1e3)));
    CHECK_THAT(line.x.back(), WithinRel(std::hypot(1, 2 * pi), 1e-14));
  }
  CHECK_THAT(convergence_orders(errors)[0], WithinAbs(order, 0.15));
}

TEST_CASE("Probes keep off land, and gauges refuse it", "[analysis][quick]") {
  const Model model(Grid(walled(0, 20, 21), walled(0, 20, 21)), ShallowWater{}, sbp(6),
                    {.elevation = -9, .land = [](double x) { return x > 9.5 ? 1 : 0; }});
  const State state = model.state({.surface = [](double x, double y) { return x / 10 + y / 100; }});
  const auto values =
      Probe(state, {{8.5, 3.5}, {9.3, 3.5}, {9.7, 3.5}}, {Quantity::surface})(state);
  CHECK_THAT(values[0], WithinAbs(0.885, 1e-14));
  CHECK_THAT(values[1], WithinAbs(0.935, 1e-14));
  CHECK(std::isnan(values[2]));
  check_throws<InputError>([&] { Gauges(state, {{15, 3}}); }, {"x = 15, y = 3 is on land"});
  check_throws<InputError>([&] { Gauges(state, {{5, 21}}); }, {"y = 21 lies outside"});
}

TEST_CASE("Gauges and envelopes follow a standing wave", "[analysis][quick]") {
  constexpr double amplitude = 1e-5;
  const double omega = std::sqrt(9.81);
  Model model(Grid(walled(0, pi, 41)), ShallowWater{}, sbp(4), {.elevation = 1, .still_level = 2});
  State state = model.state({.surface = [](double x) { return 2 + amplitude * std::cos(x); }});
  Gauges gauges(state, {{0.5}, {2}}, {Quantity::elevation, Quantity::u});
  Envelope envelope(state, 1);
  integrate(model, state, 1 + 4 * pi / omega, {.step = 0.004}, every(0.37, gauges),
            each_step(envelope));

  const Curve height = gauges.series(0), speed = gauges.series(1, Quantity::u);
  CHECK(height.size() == 14);
  for (std::size_t n = 0; n < height.size(); ++n) {
    CHECK_THAT(height.y[n] / amplitude,
               WithinAbs(std::cos(0.5) * std::cos(omega * height.x[n]), 1e-3));
    CHECK_THAT(speed.y[n] / amplitude / omega,
               WithinAbs(std::sin(2) * std::sin(omega * speed.x[n]), 1e-3));
  }
  const auto at_node = [&](Statistic statistic) {
    return detail::download(envelope.field(statistic))(0, 30);
  };
  CHECK_THAT(at_node(Statistic::max_surface) - 2, WithinRel(amplitude * std::sqrt(0.5), 1e-3));
  CHECK_THAT(at_node(Statistic::max_speed), WithinRel(amplitude * omega * std::sqrt(0.5), 1e-3));
  CHECK_THAT(at_node(Statistic::wave_height), WithinRel(2 * amplitude, 2e-3));
}

TEST_CASE("Error norms use the quadrature", "[analysis][quick]") {
  const Model model(Grid(walled(0, 3, 31)), ShallowWater{}, sbp(4), {.elevation = -1});
  const ErrorNorms norms =
      error_norms(model.state({.u = [](double x) { return 1 - x; }}), Quantity::u, 1);
  CHECK_THAT(norms.l2, WithinRel(3, 1e-14));
  CHECK_THAT(norms.max, WithinRel(3, 1e-14));
}

TEST_CASE("Harmonics, crests and fits recover what was put in", "[analysis][quick]") {
  std::vector<double> samples(90);
  for (int n = 0; n < 90; ++n)
    samples[n] = 7 + 2 * std::sin(2 * pi * n / 18 + 1) + 0.25 * std::cos(6 * pi * n / 18);
  const auto amplitudes = harmonic_amplitudes(samples, 5, 3);
  CHECK_THAT(amplitudes[0], WithinAbs(2, 1e-14));
  CHECK_THAT(amplitudes[1], WithinAbs(0, 1e-14));
  CHECK_THAT(amplitudes[2], WithinAbs(0.25, 1e-14));
  check_throws<InputError>([&] { harmonic_amplitudes(samples, 5, 9); }, {"cannot resolve 9"});

  const Curve parabola{{0, 1, 2.5, 3, 7}, {1.11, 3.51, 3.36, 2.31, -24.09}};  // 4 - (x - 1.7)²
  CHECK(crests(parabola, 3.6).empty());
  CHECK_THAT(highest_crest(parabola).x, WithinAbs(1.7, 1e-13));
  CHECK_THAT(highest_crest(parabola).height, WithinAbs(4, 1e-13));
  CHECK_THAT(rms_difference(parabola, {{1.7, 5.7}, {7, -8}}), WithinAbs(std::sqrt(12.5), 1e-12));

  Curve h;
  for (int n = 0; n < 50; ++n)
    h.add(20 + 0.3 * n, 1.5 + 0.3 / detail::square(std::cosh((0.3 * n - 6.1) / std::sqrt(18))));
  const SolitaryFit fit = fit_solitary_wave(h);
  CHECK_THAT(fit.wave.amplitude, WithinAbs(0.3, 1e-8));
  CHECK_THAT(fit.wave.depth, WithinAbs(1.5, 1e-8));
  CHECK_THAT(fit.wave.x, WithinAbs(26.1, 1e-8));
  CHECK(fit.largest_residual < 1e-8);
}
