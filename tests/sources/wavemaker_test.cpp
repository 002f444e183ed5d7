#include <numeric>
#include <undular/analysis/harmonics.hpp>
#include <undular/undular.hpp>
#include <undular/waves/replay.hpp>

#include "support/catch.hpp"

using namespace undular;
using std::numbers::pi;

namespace {

/// A flat tank 1 m deep with a wavemaker at x = 0, and a sponge at each end: two wavelengths wide,
/// or on a coarse grid wide enough to hide the wall's closure, which itself reflects such waves.
struct Tank {
  double kd;
  int order = 4;
  double nodes_a_wave = 20;
  double direction = 0;
  double lambda = 1000;

  double wavelength() const { return 2 * pi / kd; }
  /// The lower root of the dispersion relation, solved for ω apart from the library.
  double period() const {
    const double gk2 = 9.81 * kd * kd;
    if (lambda == 0) return 2 * pi / std::sqrt(gk2);
    const double b = lambda * (1 + kd * kd / 3) + gk2;
    return 2 * pi / std::sqrt((b - std::sqrt(b * b - 4 * lambda * gk2)) / 2);
  }
  double across() const { return wavelength() / std::cos(direction * pi / 180); }

  double sponge_waves() const { return nodes_a_wave < 10 ? 6 : 2; }

  Grid grid() const {
    const double length = (6 + 2 * sponge_waves()) * across();
    const double west = -(2.3 + sponge_waves()) * across();
    const Axis x =
        walled(west, west + length, static_cast<int>(length / wavelength() * nodes_a_wave) + 1);
    if (direction == 0) return Grid(x);
    const double along = wavelength() / std::abs(std::sin(direction * pi / 180));
    return {x, periodic(0, along, static_cast<int>(along / wavelength() * nodes_a_wave))};
  }
  Paddle paddle() const {
    return {grid(), SerreGreenNaghdi{.lambda = lambda}, sbp(order), {.elevation = -1}, {.x = 0}};
  }

  Gauges<> record(const WaveLine& line, const std::vector<Position>& places, double from, double to,
                  double interval) const {
    const Sponge sponge(
        grid(), {{Side::west, sponge_waves() * across()}, {Side::east, sponge_waves() * across()}});
    Model model(grid(), SerreGreenNaghdi{.lambda = lambda}, sbp(order), {.elevation = -1},
                sources(Wavemaker(grid(), {line}), sponge));
    State state = model.state();
    Gauges gauges(state, places);
    integrate(model, state, to, {.method = rk4(), .max_step = period() / 40},
              every({interval, from}, gauges));
    return gauges;
  }

  /// The least and the largest amplitude at the nodes of one wavelength, over the amplitude asked
  /// for.
  std::pair<double, double> delivered() const {
    const Axis x = grid().x();
    std::vector<Position> places;
    for (int i = 0; i < x.nodes(); ++i) {
      if (std::abs(x.coordinate(i) - 3 * across()) < across() / 2)
        places.push_back({x.coordinate(i)});
    }
    const double settled = 110 * period();
    Gauges gauges = record(paddle().regular({1e-5, period(), direction}), places, settled,
                           settled + 3.99 * period(), period() / 16);
    std::vector<double> ratios;
    for (std::size_t n = 0; n < places.size(); ++n)
      ratios.push_back(harmonic_amplitudes(gauges.series(n).y, 4, 1)[0] / 1e-5);
    return {strict_min_of(ratios.begin(), ratios.end()),
            strict_max_of(ratios.begin(), ratios.end())};
  }
};

}  // namespace

TEST_CASE("Regular waves arrive within 2% of their amplitude, and sponges reflect under 1%",
          "[sources][long]") {
  const double kd = GENERATE(0.1, 0.5, 1.0, 2.0);
  for (const Tank& tank :
       {Tank{kd}, Tank{kd, 2, 9}, Tank{kd, 4, 6.5}, Tank{kd, 6, 6}, Tank{kd, 4, 10},
        Tank{kd, 2, 60}, Tank{kd, 4, 20, 0, 100}, Tank{kd, 4, 20, 0, 0}}) {
    CAPTURE(kd, tank.order, tank.nodes_a_wave, tank.lambda);
    const auto [least, most] = tank.delivered();
    CHECK(least > 0.98);
    CHECK(most < 1.02);
    if (tank.sponge_waves() == 2) CHECK((most - least) / (most + least) < 0.01);
  }
}

TEST_CASE("Oblique waves arrive at their amplitude and in their direction", "[sources][long]") {
  const Tank tank = GENERATE(Tank{0.3, 4, 10, 30, 100}, Tank{2, 4, 10, -50}, Tank{1, 2, 12, 40});
  CAPTURE(tank.kd, tank.direction);
  const auto [least, most] = tank.delivered();
  CHECK(least > 0.98);
  CHECK(most < 1.02);

  // Along y, crests pass a later point later if the waves head that way.
  const double gap = tank.grid().y().length() / 4;
  Gauges gauges = tank.record(tank.paddle().regular({1e-5, tank.period(), tank.direction}),
                              {{tank.across(), gap}, {tank.across(), 2 * gap}}, 20 * tank.period(),
                              23 * tank.period(), tank.period() / 32);
  const double lag = crests(gauges.series(1))[0].x - crests(gauges.series(0))[0].x;
  CHECK_THAT(std::remainder(lag / tank.period(), 1),
             WithinAbs(std::copysign(0.25, tank.direction), 0.01));
}

TEST_CASE("Waves start smoothly", "[sources][quick]") {
  const Tank tank{1};
  const Curve start =
      tank.record(tank.paddle().regular({1e-3, tank.period()}), {{0}}, 0, 0.4 * tank.period(), 0.01)
          .series(0);
  for (const double height : start.y) REQUIRE(std::abs(height) < 2e-5);
}

TEST_CASE("A spectrum delivers its height", "[sources][long]") {
  const auto shape = GENERATE(Spectrum::Shape::jonswap, Spectrum::Shape::tma);
  const Tank tank{GENERATE(0.3, 1.0), 4, 30};
  const Spectrum sea{.shape = shape, .height = 1e-3, .peak_period = tank.period(), .seed = 3};
  const Curve surface = tank.record(tank.paddle().irregular(sea), {{1.5 * tank.wavelength()}},
                                    30 * tank.period(), 330 * tank.period(), tank.period() / 10)
                            .series(0);
  const double variance =
      std::inner_product(surface.y.begin(), surface.y.end(), surface.y.begin(), 0.0) /
      static_cast<double>(surface.size());
  CHECK_THAT(4 * std::sqrt(variance), WithinRel(1e-3, 0.05));
}

TEST_CASE("A seed gives one sea, with the spread and the tail asked for", "[sources][quick]") {
  const Spectrum sea{.height = 2, .peak_period = 10, .gamma = 1, .spread = 20, .seed = 5489};
  const std::vector<Wave> waves = sea.waves(100, 30, 50);
  // The third number of the standard's mt19937_64 with its default seed.
  CHECK_THAT(waves[0].phase, WithinAbs(360 * 13109570281517897720.0 / 0x1p64, 1e-12));
  double variance = 0, mean = 0, squares = 0;
  for (const Wave& wave : waves) {
    const double part = wave.amplitude * wave.amplitude / 2;
    variance += part;
    mean += part * *wave.direction;
    squares += part * detail::square(*wave.direction - 30);
  }
  CHECK_THAT(4 * std::sqrt(variance), WithinRel(2, 1e-12));
  CHECK_THAT(mean / variance, WithinAbs(30, 1));
  CHECK_THAT(std::sqrt(squares / variance), WithinAbs(20, 1));
  // With gamma = 1 the spectrum integrates to exp(-5/4 (peak / f)⁴).
  CHECK_THAT(sea.share_above(2 * 2 * pi / 10, 50), WithinAbs(1 - std::exp(-1.25 / 16), 3e-4));
}

TEST_CASE("A record is played back", "[sources][long]") {
  const Tank tank{0.2, 4, 60};
  const auto group = [&](double t) {
    return 1e-4 * std::exp(-detail::square(t / tank.period() - 4)) *
           (0.5 + std::cos(2 * pi * t / tank.period()));
  };
  Curve record;
  for (int n = 0; n < 400; ++n) record.add(0.02 * tank.period() * (n + 0.3 * std::sin(n)), 0);
  std::transform(record.x.begin(), record.x.end(), record.y.begin(), group);
  const Replay played = replay(tank.paddle(), record);
  CHECK(played.share_dropped < 1e-6);
  const double distance = 0.3 * tank.wavelength();
  const Curve surface = tank.record(played.line, {{distance}}, 0, 9 * tank.period(), 0.1).series(0);
  for (std::size_t n = 0; n < surface.size(); ++n) {
    REQUIRE_THAT(surface.y[n], WithinAbs(group(surface.x[n] - distance / std::sqrt(9.81)), 3e-6));
  }
}

TEST_CASE("Waves that cannot be made are refused", "[sources][quick]") {
  const Tank tank{1};
  check_throws<InputError>(
      [&] {
        tank.paddle().regular({0.01, 1.1});
      },
      {"1.1 s is too short to propagate", "below 1.175"});
  check_throws<InputError>([&] { Tank{0.1}.paddle().regular({0.01, 3}); }, {"nodes", "refine"});
  check_throws<InputError>(
      [&] {
        Tank{1, 4, 20, 30}.paddle().regular({0.01, 3, 88});
      },
      {"along the wavemaker"});
  check_throws<InputError>(
      [&] { Paddle(tank.grid(), ShallowWater{}, sbp(4), {.elevation = -1}, {.x = 99}); },
      {"x = 99", "outside"});
  check_throws<InputError>([&] { Paddle(tank.grid(), ShallowWater{}, sbp(4), {}, {.x = 0}); },
                           {"no still water"});
  check_throws<InputError>(
      [&] {
        replay(tank.paddle(), {{0, 1, 1, 2}, {0, 1, 0, 1}});
      },
      {"do not rise after t = 1"});
}
