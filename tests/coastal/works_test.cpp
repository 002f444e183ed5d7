#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;

TEST_CASE("An inflow fills dry ground behind a slanting wall, through a section",
          "[coastal][quick]") {
  const Grid grid(walled(0, 60, 61), walled(0, 20, 21));
  const HostField<> elevation = tabulate<double, Kokkos::DefaultHostExecutionSpace>(
      grid, [](double x) { return 1 - x / 200; });
  const Structure wall{.shape = Shape::line({{35, -1}, {48, 21}}), .crest = 3};
  REQUIRE(raise_bed(grid, wall, elevation) > 20);
  const Bed bed{elevation};
  const Sections section(grid, sbp(4), {Shape::line({{20.5, -1}, {20.5, 21}})});
  const Inflows river(grid, sbp(4), bed,
                      {{Shape::line({{5, 5}, {5, 15}}), [](double t) { return t / 20; }}});
  Model model(grid, Coastal{.dispersion = false, .manning = 0.03, .deepest = 1}, sbp(4), bed,
              sources(river, section));
  State state = model.state();
  integrate(model, state, 60);

  const auto volume_beyond = [&, h = state.host(Quantity::h)](double x) {
    const auto part = [&](double at, double y) {
      return at > x ? h(grid.y().nearest(y), grid.x().nearest(at)) : 0.0;
    };
    return Derivative(grid, sbp(4)).integral(tabulate(grid, part));
  };
  CHECK(volume_beyond(-1) == Approx(60.0 * 60 / 40).epsilon(1e-6));
  CHECK(volume_beyond(20.5) > 0.2 * volume_beyond(-1));
  CHECK(std::abs(section.volumes()[0]) == Approx(volume_beyond(20.5)).epsilon(1e-6));
  CHECK(volume_beyond(48) == 0);
}

TEST_CASE("A run-up line finds the edge of still water", "[coastal][quick]") {
  const Grid grid(walled(0, 100, 101));
  Model model(grid, Coastal{}, sbp(4), {[](double x) { return x / 10 - 5; }, 0.73});
  const State state = model.state();
  Runups edge(state, {{.path = {{10, 0}, {90, 0}}}});
  CHECK(edge(state)[0] == Approx(0.73).margin(0.02));
}
