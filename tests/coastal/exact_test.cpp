// The coastal model against exact solutions. A bound is a guard, 15% over a recorded error.
#include <numbers>

#include "support/catch.hpp"
#include "support/coast.hpp"
#include "support/constants.hpp"

using namespace undular;

namespace {

constexpr double margin = 1.15;

Model<> shallow(const Grid& grid, const Bed& bed, double deepest) {
  return coastal_model(grid, {.dispersion = false, .deepest = deepest}, 4, bed, Backend::strips);
}

/// Σ |h - exact| and Σ exact.
std::array<double, 2> depth_error(const Snapshot<>& state, const FieldInput& exact) {
  const auto h = state.host(Quantity::h);
  const auto expected = tabulate(state.grid(), exact);
  std::array<double, 2> sums{};
  for (std::size_t n = 0; n < h.size(); ++n) {
    sums[0] += std::abs(h.data()[n] - expected.data()[n]);
    sums[1] += expected.data()[n];
  }
  return sums;
}

/// Stoker's solution at t = 1 for a depth of 1 against `right`, which may be 0.
auto dam_break(double right) {
  double middle = 0;
  for (double step = 0.5; step > 1e-15 && right > 0; step /= 2) {
    const double h = middle + step;
    const double behind_bore = (h - right) * std::sqrt(g * (h + right) / (2 * h * right));
    if (2 * (std::sqrt(g) - std::sqrt(g * h)) > behind_bore) middle = h;
  }
  const double speed = 2 * (std::sqrt(g) - std::sqrt(g * middle));
  return [=](double x) {
    if (right > 0 && x > speed * middle / (middle - right)) return right;
    const double fan = detail::square(std::max(2 * std::sqrt(g) - x, 0.0)) / (9 * g);
    return std::clamp(fan, middle, 1.0);
  };
}

}  // namespace

TEST_CASE("Thacker's planar wave comes back after three periods, and loses energy at every step",
          "[coastal]") {
  for (const auto& [nodes, expected] : {std::pair{101, 3.7e-2}, {201, 7.6e-3}, {401, 1.8e-3}}) {
    const auto depth = [](double x) { return std::max(0.0, 1 - (x - 0.5) * (x - 0.5)) / 2; };
    Model model =
        shallow(Grid(walled(-2, 2, nodes)), {[](double x) { return (x * x - 1) / 2; }}, 0.5);
    State state = model.state({.h = depth});
    double last = energy(state), gain = -1, least = 0;
    integrate(model, state, 6 * pi / std::sqrt(g), {}, each_step([&](const Snapshot<>& now) {
                gain = strict_max(gain, energy(now) - std::exchange(last, energy(now)));
                least = strict_min(least, least_depth(now));
              }));
    const auto [error, total] = depth_error(state, depth);
    CAPTURE(nodes);
    CHECK(error / total < margin * expected);
    CHECK(gain < 0);
    CHECK(least > -1e-15);
  }
}

TEST_CASE("Thacker's wave circles its bowl", "[coastal]") {
  for (const auto& [nodes, expected] : {std::pair{51, 8.7e-2}, {101, 2.4e-2}}) {
    const double omega = std::sqrt(0.2 * g);
    const auto depth = [](double x, double y) {
      return std::max(0.0, 0.1 * (1 - (x - 0.5) * (x - 0.5) - y * y));
    };
    Model model = shallow(Grid(walled(-2, 2, nodes), walled(-2, 2, nodes)),
                          {[](double x, double y) { return 0.1 * (x * x + y * y - 1); }}, 0.1);
    State state = model.state({.h = depth, .v = omega / 2});
    integrate(model, state, 2 * pi / omega);
    const auto [error, total] = depth_error(state, depth);
    CHECK(error / total < margin * expected);
  }
}

TEST_CASE("Dams break on to dry and wet beds", "[coastal]") {
  for (const auto& [right, expected] : {std::pair{0.0, 3.7e-3}, {0.1, 2.6e-3}, {0.5, 1.5e-3}}) {
    Model model = shallow(Grid(walled(-10, 10, 400)), {}, 1);
    State state = model.state({.h = [right = right](double x) { return x < 0 ? 1 : right; }});
    integrate(model, state, 1);
    CAPTURE(right);
    CHECK(depth_error(state, dam_break(right))[0] / 400 < margin * expected);
  }
}

TEST_CASE("A solitary wave runs up a plane beach as Synolakis found", "[coastal]") {
  constexpr double height = 0.019, exact = 0.089;  // 0.089 to 0.091
  for (const auto& [nodes, expected] : {std::pair{1051, 0.0850}, {2101, 0.0884}}) {
    const double gamma = std::sqrt(3 * height / 4);
    const double start = 19.85 + std::acosh(std::sqrt(20)) / gamma;
    const auto wave = [=](double x) {
      return height / detail::square(std::cosh(gamma * (x - start)));
    };
    Model model =
        coastal_model(Grid(walled(-5, 100, nodes)), {.dispersion = false, .wet_depth = 1e-3}, 4,
                      {[](double x) { return std::max(-x / 19.85, -1.0); }}, Backend::strips);
    State state =
        model.state({.surface = wave, .u = [&](double x) { return -std::sqrt(g) * wave(x); }});
    Envelope envelope(state);
    integrate(model, state, 70 / std::sqrt(g), {}, each_step(envelope));
    CHECK(envelope.flood().max_runup > exact - margin * (exact - expected));
    CHECK(envelope.flood().max_runup < 0.091);
    CHECK_THAT(envelope.flood().area, WithinAbs(19.85 * exact, 0.2));
  }
}

TEST_CASE("A long pulse reflects from a sunken step as theory says", "[coastal]") {
  for (const auto& [shelf, recorded] : {std::pair{0.55, 0.150}, {0.3, 0.295}, {0.1, 0.523}}) {
    const auto pulse = [](double x) { return 1e-4 * std::exp(-detail::square((x + 70) / 20)); };
    Model model = coastal_model(Grid(walled(-200, 100, 3001)), {}, 4,
                                {[shelf = shelf](double x) { return x < 0.05 ? -1 : -shelf; }},
                                Backend::strips);
    State state =
        model.state({.surface = pulse, .u = [&](double x) { return std::sqrt(g) * pulse(x); }});
    integrate(model, state, 140 / std::sqrt(g));
    const auto surface = state.host(Quantity::surface);
    const double reflected = strict_max_of(surface.data(), surface.data() + 1900) / 1e-4;
    const double theory = (1 - std::sqrt(shelf)) / (1 + std::sqrt(shelf));
    CAPTURE(shelf);
    CHECK_THAT(reflected, WithinAbs(theory, margin * (recorded - theory)));
  }
}

TEST_CASE("A bore over pits and buildings keeps its mass and never gains energy", "[coastal]") {
  const bool dispersion = GENERATE(false, true);
  const int order = GENERATE(2, 4, 6);
  const Scenario random{.seed = 5};
  const auto ground = [&](double x, double y) {
    const double block = random.noise(0, static_cast<int>(x / 0.6), static_cast<int>(y / 0.6));
    const double rough =
        0.03 * random.noise(1, static_cast<int>(x * 10.01), static_cast<int>(y * 10.01));
    return x < 3 ? 0 : block > 0.7 ? 2 : block < -0.7 ? -0.4 : rough;
  };
  Model model = coastal_model(Grid(walled(0, 9, 91), walled(0, 4, 41)),
                              {.dispersion = dispersion, .deepest = 1}, order,
                              {.elevation = ground, .still_level = -1}, Backend::strips);
  State state = model.state({.h = [](double x) { return x < 2.5 ? 1 : 0; }});
  const Invariants first = invariants(state);
  double last = first.wave_energy, gain = -1, least = 0;
  Envelope envelope(state);
  integrate(model, state, 5, {}, each_step(envelope), each_step([&](const Snapshot<>& now) {
              const double total = invariants(now).wave_energy;
              gain = strict_max(gain, total - std::exchange(last, total));
              least = strict_min(least, least_depth(now));
            }));
  CAPTURE(dispersion, order);
  CHECK_THAT(mass(state), WithinRel(first.mass, 1e-13));
  CHECK(gain < 0);
  CHECK(least > -1e-15);
  CHECK(envelope.flood().area > 15);
}

TEST_CASE("In single precision, a lake 4000 m deep stays at rest beside hills of 500 m",
          "[coastal]") {
  const Scenario random{.seed = 3};
  const auto ground = [&](double x, double y) {
    const double rough = 30 * random.noise(0, static_cast<int>(x / 500), static_cast<int>(y / 500));
    return std::clamp(x / 10 - 4500 + 400 * std::sin(y / 3000), -3970.0, 470.0) + rough + 1.7;
  };
  Model model =
      coastal_model<float>(Grid(walled(0, 6e4, 121), periodic(0, 2e4, 40)), {.manning = 0.025}, 4,
                           {.elevation = ground, .still_level = 1.7}, Backend::strips);
  State state = model.state();
  const State before = state.clone();
  CHECK(integrate(model, state, 600).steps > 300);
  CHECK(is_identical(state, before));
}
