#include <undular/output/checkpoint.hpp>
#include <undular/undular.hpp>

#include "support/catch.hpp"
#include "support/folder.hpp"

using namespace undular;

namespace {

/// It slides down a beach from dry land.
const Slide block{.thickness =
                      [](double t, double x, double y) {
                        const double r = detail::square(x + 1 - t * t / 2) + detail::square(y - 1);
                        return 0.1 * detail::square(std::max(0.0, 1 - r));
                      },
                  .until = 2.5,
                  .x = {{-2.5, 4}}};

template <class Real = double, class Choice = DefaultTraversal<DefaultSpace>>
struct Beach {
  explicit Beach(const Stepping& stepping = {})
      : model(grid, Coastal{.manning = 0.02}, sbp(4), {[](double x, double y) {
                return std::max(-x / 5, -1.0) + block.thickness(0, x, y);
              }},
              MovingBed<Real>(grid, {slide(grid, block)}), Choice{}),
        state(model.state()),
        simulation(model, state, stepping) {}

  Grid grid{walled(-3, 9, 61), periodic(0, 3, 15)};
  Model<Real> model;
  State<Real> state;
  Simulation<Real> simulation;
};

template <class Real>
double apart(const Snapshot<Real>& a, const Snapshot<Real>& b, Quantity quantity = Quantity::h) {
  const auto first = a.host(quantity), second = b.host(quantity);
  double most = 0;
  for (std::size_t n = 0; n < first.size(); ++n)
    most = strict_max(most, std::abs(first.data()[n] - second.data()[n]));
  return most;
}

}  // namespace

TEST_CASE("Water rides on a bed that rises evenly", "[coastal][quick]") {
  const Grid grid(periodic(0, 10, 20));
  const Slide lift{[](double t, double /*x*/, double /*y*/) { return t * t / 10; }};
  Model model(grid, Coastal{.dispersion = false}, sbp(4), {-1},
              MovingBed(grid, {slide(grid, lift)}));
  State state = model.state();
  Envelope envelope(state);
  std::vector<State<>> kept;
  integrate(model, state, 5, {}, each_step(envelope), every(1, [&](const Snapshot<>& now) {
              CHECK(now.host(Quantity::surface)(0, 3) ==
                    Approx(now.time() * now.time() / 10).margin(3e-3));
              kept.emplace_back(now);
            }));
  // Each state keeps the bed of its own time, through the still level too.
  for (int t = 0; t <= 5; ++t) {
    CHECK(kept[t].host(Quantity::h)(0, 3) == Approx(1).epsilon(1e-14));
    CHECK(kept[t].host(Quantity::bed_shift)(0, 3) == Approx(t * t / 10.0).margin(1e-14));
  }
  CHECK(detail::download(envelope.field(Statistic::max_surface))(0, 3) == Approx(2.5));
  kept[1].set_time(4);
  CHECK(kept[1].host(Quantity::surface)(0, 3) == Approx(1.6));
  integrate(model, kept[2], 3);
  CHECK(kept[2].host(Quantity::surface)(0, 3) == Approx(0.9));
  check_throws<InputError>([&] { RightHandSide{model}; }, {"integrate()"});
}

TEST_CASE("A run over a moving bed resumes bit for bit, and keeps its mass", "[coastal][quick]") {
  const Stepping stepping = GENERATE(Stepping{}, Stepping{.method = rk4()},
                                     Stepping{.method = rk35(), .tolerance = 1e-5});
  const TemporaryFolder folder;
  Beach unbroken(stepping), first(stepping), second(stepping);
  const double before = mass(unbroken.state);
  unbroken.simulation.run(3, every(0.3, [&](const Snapshot<>& now) {
                            CHECK(mass(now) == Approx(before).epsilon(1e-13));
                            CHECK(unbroken.model.stable_step(State(now)) > 0);
                          }));
  first.simulation.run(3, each_step([](const Snapshot<>& now) {
                         return now.time() > 1.7 ? Flow::stop : Flow::proceed;
                       }));
  save_checkpoint(folder / "a", first.simulation);
  load_checkpoint(folder / "a", second.simulation);
  CHECK(apart(first.state, second.state) == 0);
  second.simulation.run(3);
  CHECK(apart(second.state, unbroken.state) == 0);
  CHECK(apart(second.state, first.state) > 0.01);
}

TEST_CASE("Both traversals move the bed alike", "[coastal]") {
  Beach strips;
  Beach<double, NodeTraversal> nodes;
  strips.simulation.run(2);
  nodes.simulation.run(2);
  CHECK(apart(strips.state, nodes.state) < 1e-9);
}

TEST_CASE("Ground that stops being finite ends the run at its last good step", "[coastal][quick]") {
  const Grid grid(walled(0, 10, 21));
  const Slide wild{[](double t, double /*x*/, double /*y*/) { return 0.01 * std::sqrt(1 - t); }};
  Model model(grid, Coastal{}, sbp(2), {-1}, MovingBed(grid, {slide(grid, wild)}));
  State state = model.state();
  check_throws<RunError>([&] { integrate(model, state, 2); }, {"moving ground", "keep it finite"});
  CHECK(state.time() > 0.5);
  CHECK(mass(state) == Approx(10));
}
