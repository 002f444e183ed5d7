// The coastal model's rates: against the reference files, and what must hold on any state.
#include "support/catch.hpp"
#include "support/coast.hpp"
#include "support/reference.hpp"
#include "support/seeds.hpp"

using namespace undular;

namespace {

struct Reference {
  std::string name;
  int order;
  Boundary x, y;
  double deepest;
};

/// Calls check(coast, model, state) for seeded coasts on both traversals.
template <class Check>
void for_random_coasts(Coast::Kind kind, bool loses, const Check& check) {
  for (unsigned seed = 0; seed < seeds(72); ++seed) {
    Coast coast = Coast::random(seed, kind);
    if (!loses)
      coast.equations = {.dispersion = coast.equations.dispersion,
                         .breaking = false,
                         .deepest = 1,
                         .dissipation = false};
    const Backend backend = seed % 3 == 0 ? Backend::nodes : Backend::strips;
    CAPTURE(coast.layout, backend);
    Model model = coast.model(backend);
    check(coast, model, coast.state(model));
  }
}

}  // namespace

TEST_CASE("The coastal right-hand side and its kick equal the reference files",
          "[coastal][quick]") {
  constexpr Boundary wall = Boundary::wall, ring = Boundary::periodic;
  const Backend backend = GENERATE(Backend::strips, Backend::nodes);
  for (const Reference& file : {Reference{"order2_hydrostatic", 2, wall, wall, 1},
                                {"order4_extremes", 4, wall, wall, 0.2},
                                {"order4_open_water", 4, ring, ring, 1},
                                {"order4_shore", 4, wall, ring, 1},
                                {"order6_shore", 6, ring, wall, 1}}) {
    CAPTURE(file.name, backend);
    const auto columns = read_reference("coastal_" + file.name + ".csv");
    const Grid grid(Axis(0, 3, 20, file.x), Axis(0, 2, 16, file.y));
    const HostField<> bed("bed", 16, 20);
    std::copy(columns[2].begin(), columns[2].end(), bed.data());
    Model model = coastal_model(
        grid, {.dispersion = file.order > 2, .manning = 0.02, .deepest = file.deepest}, file.order,
        {.elevation = bed}, backend);
    const State state = model.state();
    set_unknowns(state, [&](int i, int j) {
      Unknowns values;
      for (int f = 0; f < 8; ++f) values[f] = columns[3 + f][20 * j + i];
      return values;
    });
    for (const auto& [first, rates] :
         {std::pair{11, rates_of(model, state)}, {19, kicks_of(state)}}) {
      REQUIRE(rates.size() == columns[0].size());
      for (int f = 0; f < 8; ++f) {
        double error = 0, scale = 1;
        for (std::size_t n = 0; n < rates.size(); ++n) {
          error = strict_max(error, std::abs(rates[n][f] - columns[first + f][n]));
          scale = strict_max(scale, std::abs(columns[first + f][n]));
          REQUIRE(std::isfinite(rates[n][f]));
        }
        CAPTURE(first, f);
        CHECK(error < 1e-12 * scale);
      }
    }
  }
}

TEST_CASE("On any shore mass is conserved, energy never grows, and dry nodes lose nothing",
          "[coastal][quick]") {
  int dry_nodes = 0;
  for_random_coasts(Coast::Kind::shore, true,
                    [&](const Coast& coast, Model<>& model, State<> state) {
                      const auto totals = semi_discrete_rates(model, state);
                      CHECK(std::abs(totals.mass.rate) <= 1e-13 * totals.mass.scale);
                      CHECK(totals.energy.rate <= 1e-13 * totals.energy.scale);
                      const auto rates = rates_of(model, state);
                      double worst = 0;
                      for (int n = 0; n < std::ssize(rates); ++n) {
                        if (coast.water(n % coast.layout.nx, n / coast.layout.nx)[0] > 0) continue;
                        worst = detail::smaller(worst, rates[n][0]);
                        ++dry_nodes;
                      }
                      CHECK(worst == 0);
                    });
  CHECK(dry_nodes > 100);
}

TEST_CASE("Without its losses, a shore still never gains energy", "[coastal]") {
  for_random_coasts(Coast::Kind::shore, false, [](const Coast&, Model<>& model, State<> state) {
    const auto totals = semi_discrete_rates(model, state);
    CHECK(totals.energy.rate <= 1e-13 * totals.energy.scale);
  });
}

TEST_CASE("A lake at rest with any shore has rates of exactly zero", "[coastal][quick]") {
  for_random_coasts(Coast::Kind::shore, true, [](const Coast& coast, Model<>& model, State<>) {
    const auto is_zero = [](const Unknowns& rates) { return rates == Unknowns{}; };
    CHECK(std::ranges::all_of(rates_of(model, model.state()), is_zero));
    Model single = coast.model<float>(Backend::strips);
    CHECK(std::ranges::all_of(rates_of(single, single.state()), is_zero));
  });
}

TEST_CASE("Open water on a flat bed conserves momentum", "[coastal]") {
  for_random_coasts(Coast::Kind::flat, true, [](Coast coast, Model<>&, State<>) {
    coast.equations.manning = 0;
    Model model = coast.model(coast.layout.seed % 2 == 0 ? Backend::nodes : Backend::strips);
    for (const int f : {1, 2}) {
      Balance momentum;
      for (const Unknowns& rates : rates_of(model, coast.state(model))) {
        momentum.rate += rates[f];
        momentum.scale += std::abs(rates[f]);
      }
      CHECK(std::abs(momentum.rate) <= 1e-13 * momentum.scale);
    }
  });
}

TEST_CASE("Open water conserves energy once its losses are off", "[coastal]") {
  for_random_coasts(Coast::Kind::open_water, false,
                    [](const Coast&, Model<>& model, State<> state) {
                      const auto totals = semi_discrete_rates(model, state);
                      CHECK(totals.energy.scale > 0);
                      CHECK(std::abs(totals.energy.rate) <= 1e-13 * totals.energy.scale);
                    });
}
