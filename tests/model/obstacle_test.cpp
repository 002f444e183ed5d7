#include "support/catch.hpp"
#include "support/reference.hpp"
#include "support/scenario.hpp"

using namespace undular;

namespace {

template <class Real, class Traversal = DefaultTraversal<DefaultSpace>>
auto run_obstacle(int nx, int ny, int order) {
  const Grid grid(periodic(-5, 35, nx), periodic(-10, 10, ny));
  Model<Real> model(grid, SerreGreenNaghdi{}, sbp(order), obstacle_bed(), no_sources, Traversal{});
  State state = model.state(obstacle_wave(grid));
  const Statistics statistics = integrate(model, state, 12);
  return std::pair{state.host(Quantity::surface), statistics};
}

}  // namespace

TEST_CASE("The obstacle matches the reference run", "[obstacle][long]") {
  const auto reference = read_reference("obstacle_order2_256x128.csv");
  const auto [surface, statistics] = run_obstacle<double>(256, 128, 2);
  for (int i = 0; i < 256; ++i) {
    const double bed = 0.1 * std::exp(-reference[0][i] * reference[0][i] / 2);
    REQUIRE_THAT(surface(64, i) - bed, WithinAbs(reference[1][i], 5e-6));
  }
  CHECK(statistics.rhs_evaluations >= 5500);
  CHECK(statistics.rhs_evaluations <= 6000);
}

TEST_CASE("Single precision follows double on the obstacle", "[obstacle][single][long]") {
  const auto [nx, ny, order] = GENERATE(std::array{256, 128, 2}, std::array{320, 80, 6});
  const auto [precise, precise_run] = run_obstacle<double>(nx, ny, order);
  const auto [rough, rough_run] = run_obstacle<float>(nx, ny, order);
  double squares = 0;
  for (std::size_t n = 0; n < precise.size(); ++n)
    squares += detail::square(precise.data()[n] - rough.data()[n]);
  CHECK(std::sqrt(squares / (nx * ny)) < 5e-5);
  CHECK(10 * rough_run.steps <= 11 * precise_run.steps);
}

TEST_CASE("In single precision a deep lake stays at rest, and carries a small wave",
          "[single][quick]") {
  const Grid grid(walled(0, 4e5, 81), periodic(0, 1e5, 20));
  const Bed bed{.elevation = [](double x, double y) {
    return -4000 + 900 * std::sin(x / 3e4) * std::cos(y / 1e4);
  }};
  const SerreGreenNaghdi equations{.lambda_factor = 100};
  Model<float> model(grid, equations, sbp(4), bed);
  State lake = model.state({.surface = 0.3});
  const State before = lake.clone();
  integrate(model, lake, 500);
  CHECK(difference(lake, before) == 0);

  const Initial hump{
      .surface = [](double x) { return 0.01 * std::exp(-detail::square((x - 2e5) / 3e4)); }};
  Model<double> precise_model(grid, equations, sbp(4), bed);
  State rough = model.state(hump);
  State precise = precise_model.state(hump);
  integrate(model, rough, 500, {.step = 2});
  integrate(precise_model, precise, 500, {.step = 2});
  const auto a = rough.host(Quantity::surface);
  const auto b = precise.host(Quantity::surface);
  for (int i = 0; i < 81; ++i) REQUIRE_THAT(a(3, i), WithinAbs(b(3, i), 1e-6));
}

TEST_CASE("A solitary wave keeps its shape in any direction", "[model][long]") {
  const double direction = GENERATE(0, 90, 135, 180);
  const Grid grid(periodic(0, 50, 100), periodic(0, 50, 100));
  const SolitaryWave wave{.amplitude = 0.2, .depth = 1, .x = 47, .y = 4, .direction = direction};
  Model model(grid, SerreGreenNaghdi{.lambda = 5000}, sbp(8), Bed{.elevation = -1});
  State state = model.state(wave.on(grid, 0));
  integrate(model, state, 2);
  const auto surface = state.host(Quantity::surface);
  const auto heading = std::polar(1.0, direction * std::numbers::pi / 180);
  const double period = 50 * std::max(std::abs(heading.real()), std::abs(heading.imag()));
  for (int n = 0; n < 10000; ++n) {
    const int i = n % 100, j = n / 100;
    const double ahead = (0.5 * i - 47) * heading.real() + (0.5 * j - 4) * heading.imag();
    const double r = std::remainder(ahead - 2 * std::sqrt(9.81 * 1.2), period);
    REQUIRE_THAT(surface(j, i), WithinAbs(0.2 / detail::square(std::cosh(r / std::sqrt(8))), 3e-4));
  }
}
