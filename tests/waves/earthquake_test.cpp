#include <undular/undular.hpp>

#include "support/catch.hpp"

using namespace undular;

TEST_CASE("The displacement and the slopes of the uplift are those of Okada's table 2", "[waves]") {
  const char* data = std::getenv("UNDULAR_DATA");
  if (data == nullptr) {
    WARN("Skipped: UNDULAR_DATA is not set");
    return;
  }
  const auto table = read_table(std::filesystem::path(data) / "coastal/okada_table2.csv");
  int checked = 0;
  for (std::size_t n = 0; n < table[0].size(); ++n) {
    const double mode = table[1][n];
    if (mode == 3) continue;  // an opening crack
    const auto at = [&](double dx, double dy) {
      return detail::Okada::of(mode == 1 ? 1 : 0, mode == 2 ? 1 : 0, table[4][n], table[5][n],
                               table[6][n], table[7][n])
          .at(table[2][n] + dx, table[3][n] + dy, true);
    };
    const auto is = [](double expected) {
      return WithinAbs(expected, 5e-4 * std::abs(expected) + 1e-7);
    };
    CAPTURE(n);
    CHECK_THAT(at(0, 0)[1], is(table[8][n]));
    CHECK_THAT(at(0, 0)[2], is(table[9][n]));
    CHECK_THAT(at(0, 0)[0], is(table[10][n]));
    CHECK_THAT((at(1e-3, 0)[0] - at(-1e-3, 0)[0]) / 2e-3, is(table[15][n]));
    CHECK_THAT((at(0, 1e-3)[0] - at(0, -1e-3)[0]) / 2e-3, is(table[16][n]));
    ++checked;
  }
  CHECK(checked == 6);
}

TEST_CASE("A fault that breaks the surface steps it by its slip, on the side that it dips to",
          "[waves]") {
  const double dip = GENERATE(20.0, 60.0, 90.0);
  const Fault fault{
      .length = 8e4, .width = 2e4, .slip = 3, .strike = 90, .dip = dip};  // dips south
  const HostField<> ground = uplift(Grid(walled(-1, 1, 2), walled(-1, 1, 3)), {fault});
  CHECK_THAT(ground(0, 0) - ground(2, 0),
             WithinRel(3 * std::sin(dip * std::numbers::pi / 180), 1e-3));
  CHECK(std::isfinite(ground(1, 0)));
}

TEST_CASE("A fault smaller than the grid's cells lifts the same volume", "[waves]") {
  const Fault fault{3e3, -2e3, 3e3, 6e3, 4e3, 2, 33, 25, 80, Fault::Reference::centre};
  const auto volume = [&](int nodes) {
    const Grid grid(periodic(-8e4, 8e4, nodes), periodic(-8e4, 8e4, nodes));
    const HostField<> ground = uplift(grid, {fault});
    return std::accumulate(ground.data(), ground.data() + ground.size(), 0.0) *
           detail::square(grid.spacing(0));
  };
  CHECK_THAT(volume(8), WithinRel(volume(400), 0.03));
  CHECK_THAT(moment_magnitude({{.length = 1e5, .width = 5e4, .slip = 5}}), WithinAbs(7.93, 0.01));
  check_throws<InputError>(
      [] {
        uplift(Grid(walled(0, 1, 2)),
               {{0, 0, 10, 1e3, 1e3, 1, 0, 45, 90, Fault::Reference::centre}});
      },
      {"above the ground"});
}

TEST_CASE("The sum over levels is within 0.1% of the peak of the plain sum", "[waves]") {
  const bool is_sphere = GENERATE(false, true);
  const double top = GENERATE(0.0, 3e3, 2e4), unit = is_sphere ? 1 / 111e3 : 1;
  const Grid grid = is_sphere ? Grid::sphere(walled(-3, 4, 141), walled(37, 44, 130))
                              : Grid(walled(-3e5, 4e5, 141), walled(-3e5, 4e5, 130));
  std::vector<Fault> faults;
  for (int n = 0; n < 12; ++n) {
    const int along = n / 3, down = n % 3;
    faults.push_back({(19e3 * down + 8e3 * along) * unit,
                      (is_sphere ? 40 : 0) + (24e3 * along - 6e3 * down) * unit, top + 4.2e3 * down,
                      25e3, 20e3, 5 + 4 * std::sin(n), 18, 12, 70.0 + 3 * n});
  }
  const HostField<> ground = uplift(grid, faults);
  double peak = 0, error = 0;
  for (int j = 0; j < grid.y().nodes(); ++j) {
    for (int i = 0; i < grid.x().nodes(); ++i) {
      const double x = grid.x().coordinate(i), y = grid.y().coordinate(j);
      double plain = 0;
      for (const Fault& fault : faults) {
        const auto [east, north] = is_sphere ? detail::east_and_north(fault.x, fault.y, x, y)
                                             : std::array{x - fault.x, y - fault.y};
        plain += detail::FaultCells(fault, false)
                     .mean(east, north, grid.spacing(0) * grid.narrowing(j), grid.spacing(1))[0];
      }
      peak = strict_max(peak, std::abs(plain));
      error = strict_max(error, std::abs(plain - ground(j, i)));
    }
  }
  CAPTURE(is_sphere, top);
  CHECK(error < 1e-3 * peak);
}
