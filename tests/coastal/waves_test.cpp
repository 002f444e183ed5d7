// Wavemakers, sponges and friction in the coastal model.
#include <numbers>
#include <numeric>

#include "support/catch.hpp"
#include "support/coast.hpp"
#include "support/constants.hpp"

using namespace undular;

namespace {

double period_of(double kd) { return two_pi / std::sqrt(standard_gravity * kd * std::tanh(kd)); }

/// A flume 1 m deep and 14 wavelengths long, with a wavemaker at 5 and sponges of 3.
struct Flume {
  Flume(double kd, double amplitude, int nodes_a_wavelength, const Coastal& equations = {})
      : length(two_pi / kd),
        period(period_of(kd)),
        grid(walled(0, 14 * length, 14 * nodes_a_wavelength + 1)),
        model(grid, equations, sbp(4), {-1},
              sources(Wavemaker(grid, {Paddle(grid, equations, sbp(4), {-1}, {.x = 5 * length})
                                           .regular({amplitude, period})}),
                      Sponge(grid, {{Side::west, 3 * length}, {Side::east, 3 * length}}))),
        state(model.state()) {}

  /// The surface over the last of some periods, at eight points a quarter wavelength apart.
  std::vector<double> last_period(int periods) {
    std::vector<Position> points(8);
    for (int n = 0; n < 8; ++n) points[n] = {(7.5 + n / 4.0) * length};
    const Probe probe(state, points, {Quantity::surface});
    std::vector<double> samples;
    integrate(model, state, periods * period, {},
              every({period / 32, (periods - 1) * period}, [&](const Snapshot<>& now) {
                for (const double value : probe(now)) samples.push_back(value);
              }));
    samples.resize(8 * 32);
    return samples;
  }

  double largest_shear() const {
    const Reader<> read = state.reader();
    double most = 0;
    for (int i = 0; i < grid.x().nodes(); ++i)
      most = strict_max(most, std::abs(read.coastal_node(i, 0)[Reader<>::Coast::r]));
    return most;
  }

  double length, period;
  Grid grid;
  Model<> model;
  State<> state;
};

}  // namespace

TEST_CASE("The coastal model's small waves are within 1% of real water's speed up to kd = 3",
          "[coastal]") {
  for (const double kd : {0.3, 1.0, 2.0, 3.0}) {
    const Grid grid(periodic(0, two_pi / kd, 64));
    Model model = coastal_model(grid, {}, 6, {-1}, Backend::strips);
    State state = model.state({.surface = [&](double x) { return 1e-5 * std::cos(kd * x); }});
    Gauges gauge(state, {{0}});
    integrate(model, state, 10.5 * period_of(kd), {}, every(period_of(kd) / 100, gauge));
    const Curve record = gauge.series(0);
    std::size_t n = record.size() - 1;
    while (!(record.y[n - 1] > 0 && record.y[n] <= 0)) --n;
    const double period = record.x[n] / 10.25;
    CAPTURE(kd);
    CHECK_THAT(period, WithinRel(period_of(kd), 0.01));
    const LinearWaves theory = Paddle(grid, Coastal{}, sbp(6), {-1}, {.x = 1}).theory();
    CHECK_THAT(theory.wavenumber(two_pi / period), WithinRel(kd, 0.004));
  }
}

TEST_CASE("Its wavemaker delivers the amplitude within 2% up to kd = 3", "[coastal]") {
  for (const auto& [kd, dispersion] :
       {std::pair{0.2, false}, {0.2, true}, {1, true}, {2, true}, {3, true}}) {
    Flume flume(kd, 1e-4, 24, {.dispersion = dispersion});
    const std::vector<double> samples = flume.last_period(50);
    for (int point = 0; point < 8; ++point) {
      double variance = 0;
      for (int n = 0; n < 32; ++n) variance += detail::square(samples[8 * n + point]) / 32;
      CAPTURE(kd, dispersion, point);
      CHECK_THAT(std::sqrt(2 * variance), WithinRel(1e-4, 0.02));
    }
  }
}

TEST_CASE("Steep waves in a flume stay periodic for 150 periods", "[coastal]") {
  Flume flume(1, 0.1, 50);
  const std::vector<double> early = flume.last_period(75);
  const double early_shear = flume.largest_shear();
  const std::vector<double> late = flume.last_period(150);
  double change = 0;
  for (std::size_t n = 0; n < late.size(); ++n)
    change = strict_max(change, std::abs(late[n] - early[n]));
  CHECK(strict_max_of(late.begin(), late.end()) > 0.1);
  CHECK(change < 0.002);                              // 1% of the height
  CHECK(flume.largest_shear() < 1.02 * early_shear);  // without its loss it would double
}

TEST_CASE("Friction slows a current as Manning's law says, built in or as a source", "[coastal]") {
  const Grid grid(periodic(0, 100, 50), periodic(0, 10, 5));
  Model built_in = coastal_model(grid, {.manning = 0.03}, 2, {-0.7}, Backend::strips);
  Model as_source(grid, Coastal{}, sbp(2), {-0.7}, Manning(0.03));
  for (Model<>* model : {&built_in, &as_source}) {
    const double slowing = 1 + 9.81 * 0.03 * 0.03 * 0.5 * 50 / std::pow(0.7, 4.0 / 3);
    const auto error = [&](const Stepping& stepping) {
      State state = model->state({.u = 0.3, .v = -0.4});
      integrate(*model, state, 50, stepping);
      return std::abs(state.host(Quantity::v)(2, 2) * slowing / -0.4 - 1);
    };
    CHECK(error({.method = rk4()}) < 1e-9);
    // A kick is a step of Euler's method, whose error in a decay at the rate r is under r τ/2.
    constexpr double substep = 0.125;
    CHECK(error({.method = split(), .step = substep}) < (slowing - 1) / 50 * substep / 2);
  }
}

TEST_CASE("The loss that is foretold for a wave is the one that it suffers", "[coastal][long]") {
  const double nodes = GENERATE(8, 10, 15), length = two_pi, spacing = length / nodes;
  const double period = two_pi / std::sqrt(g * std::tanh(1.0));
  const Grid grid(walled(0, 22 * length, static_cast<int>(22 * nodes) + 1));
  const Paddle paddle(grid, Coastal{}, sbp(4), {-1}, {.x = 6 * length});
  Model model(grid, Coastal{}, sbp(4), {-1},
              sources(Wavemaker(grid, {paddle.regular({1e-4, period})}),
                      Sponge(grid, {{Side::west, 4 * length}, {Side::east, 4 * length}})));
  State state = model.state();
  Envelope envelope(state, 60 * period);
  integrate(model, state, 70 * period, {}, every({period / 16, 60 * period}, envelope));
  const auto height = envelope.field(Statistic::wave_height);
  const auto around = [&](double x) {
    const double* first = &height(0, grid.x().nearest(x));
    return std::accumulate(first, first + static_cast<int>(nodes), 0.0);
  };
  const Crossing foretold = cross(
      {period, 1e-4, std::vector(static_cast<std::size_t>(10 * nodes), 1.0), {spacing, 1}}, sbp(4));
  CAPTURE(nodes);
  CHECK_THAT(foretold.distance, WithinRel(10 * length, 1e-12));
  CHECK_THAT(foretold.lost, WithinRel(1 - around(17 * length) / around(7 * length), 0.15));
}
