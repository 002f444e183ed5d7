// Open sides, the sphere and the Coriolis force.
#include <numbers>

#include "support/catch.hpp"
#include "support/coast.hpp"
#include "support/constants.hpp"
#include "support/seeds.hpp"

using namespace undular;

namespace {

Model<> open_model(const Grid& grid, const Coastal& equations, int order, const Bed& bed,
                   const std::vector<OpenSide>& sides, Backend backend = Backend::strips) {
  const OpenSides source(grid, sbp(order), sides);
  if (backend == Backend::nodes) return {grid, equations, sbp(order), bed, source, NodeTraversal{}};
  return {grid, equations, sbp(order), bed, source};
}

}  // namespace

TEST_CASE("A long wave comes in within 3%, and leaves with under 1% reflected", "[coastal]") {
  const double kd = GENERATE(0.05, 0.15, 0.3);
  const bool dispersion = GENERATE(false, true);
  const int order = GENERATE(2, 4, 6);
  const double length = two_pi / kd, omega = std::sqrt(g * kd * std::tanh(kd)),
               period = two_pi / omega;
  const Grid grid(walled(0, 3 * length, order == 2 ? 361 : 181));
  const auto wave = [=](double t, double, double) {
    return 1e-5 * detail::smooth_ramp(t, 5 * period) * std::sin(omega * t);
  };
  Model model = open_model(grid, {.dispersion = dispersion}, order, {-1},
                           {incoming(grid, order == 4 ? Side::east : Side::west, wave),
                            {order == 4 ? Side::west : Side::east}});
  State state = model.state();
  Envelope envelope(state, 20 * period);
  integrate(model, state, 30 * period, {}, every({period / 64, 20 * period}, envelope));
  const auto height = envelope.field(Statistic::wave_height);
  const double *first = height.data() + height.size() / 3, *last = first + height.size() / 3;
  const double least = strict_min_of(first, last), most = strict_max_of(first, last);
  CAPTURE(kd, dispersion, order);
  CHECK_THAT((most + least) / 2, WithinRel(std::sqrt(8) * 1e-5, 0.03));
  CHECK((most - least) / (most + least) < 0.01);
}

TEST_CASE("A hump leaves through four open sides, on both traversals alike", "[coastal]") {
  const int order = GENERATE(2, 4, 6);
  const Coastal equations{.dispersion = GENERATE(false, true)};
  const Grid grid(walled(-50, 50, 41), walled(-40, 40, 31));
  const Bed bed{
      [](double x, double y) { return 1.5 * std::exp(-(std::pow(x - 50, 2) + y * y) / 200) - 1; }};
  const auto run = [&](Backend backend, double end) {
    Model model = open_model(grid, equations, order, bed,
                             {{Side::west}, {Side::east}, {Side::south}, {Side::north}}, backend);
    State state = model.state(
        {.surface = [](double x, double y) { return 0.05 * std::exp(-(x * x + y * y) / 200); }});
    integrate(model, state, end);
    return state;
  };
  CHECK(difference(run(Backend::strips, 20), run(Backend::nodes, 20)) < 1e-11);
  // The surface tells of waves alone. An eddy may stay by the shore, since nothing brakes it.
  const auto squares = [&](double end) {
    const auto surface = run(Backend::strips, end).host(Quantity::surface);
    return std::transform_reduce(surface.data(), surface.data() + surface.size(), 0.0, std::plus{},
                                 [](double z) { return std::isnan(z) ? 0 : z * z; });
  };
  CHECK(squares(300) < 1e-6 * squares(0));
}

TEST_CASE("An open side is refused where it cannot be", "[coastal][quick]") {
  const Grid grid(periodic(0, 1, 20));
  check_throws<InputError>([&] { OpenSides(grid, sbp(2), {{Side::west}}); }, {"west", "periodic"});
  check_throws<InputError>(
      [] {
        OpenSides(Grid(walled(0, 1, 9)), sbp(2), {{Side::east}, {Side::east}});
      },
      {"twice"});
  check_throws<InputError>([&] { Grid::sphere(walled(0, 9, 9), walled(80, 90, 9)); },
                           {"-89 to 89"});
  check_throws<InputError>(
      [&] { Model(Grid::sphere(walled(0, 9, 9), walled(0, 9, 9)), ShallowWater{}, sbp(2)); },
      {"Coastal"});
}

TEST_CASE("At 60 degrees north, across the date line, a hump's ring stays a circle", "[coastal]") {
  const Grid grid = Grid::sphere(walled(166, 194, 141), walled(53, 67, 141));
  const auto distance = [](double longitude, double latitude) {  // by the haversine formula
    const double to_radians = two_pi / 360;
    return 2 * 6371e3 *
           std::asin(std::sqrt(std::pow(std::sin((latitude - 60) * to_radians / 2), 2) +
                               std::cos(latitude * to_radians) / 2 *
                                   std::pow(std::sin((longitude - 180) * to_radians / 2), 2)));
  };
  Model model =
      coastal_model(grid, {.dispersion = GENERATE(false, true)}, 4, {-4000}, Backend::strips);
  State state = model.state({.surface = [&](double x, double y) {
    return std::exp(-detail::square(distance(x, y) / 7e4));
  }});
  const Invariants first = invariants(state);
  const double cap =
      two_pi * 6371e3 * 6371e3 * (std::sin(two_pi * 67 / 360) - std::sin(two_pi * 53 / 360));
  CHECK_THAT(first.mass, WithinRel(4000 * cap * 28 / 360, 1e-4));
  integrate(model, state, 2500);
  CHECK_THAT(mass(state), WithinRel(first.mass, 1e-14));
  CHECK(invariants(state).wave_energy < first.wave_energy);
  CHECK(invariants(state).wave_energy > 0.99 * first.wave_energy);
  std::vector<double> radii, heights;
  for (int n = 0; n < 8; ++n) {
    const Position end{180 + 13 * std::cos(n * two_pi / 8), 60 + 6.5 * std::sin(n * two_pi / 8)};
    const Curve ray = transect(state, Quantity::surface, {180, 60}, end, 2001);
    const auto crest = std::max_element(ray.y.begin(), ray.y.end());
    const double part = static_cast<double>(crest - ray.y.begin()) / 2000;
    radii.push_back(distance(std::lerp(180, end.x, part), std::lerp(60, end.y, part)));
    heights.push_back(*crest);
  }
  CHECK(std::ranges::max(radii) < 1.005 * std::ranges::min(radii));
  CHECK(std::ranges::max(heights) < 1.02 * std::ranges::min(heights));
  CHECK_THAT(radii[0], WithinAbs(std::sqrt(g * 4000) * 2500, 0.5 * 7e4));  // within its own width
}

TEST_CASE("On the sphere, mass and energy are as on the plane", "[coastal][quick]") {
  for (unsigned seed = 0; seed < seeds(36); ++seed) {
    const bool is_open = seed % 2 == 0;
    Coast coast = Coast::random(seed, is_open ? Coast::Kind::open_water : Coast::Kind::shore);
    const int nx = coast.layout.nx, ny = std::max(coast.layout.ny, 12);
    // Near the pole, where the cells are small and differ most.
    const Grid grid = Grid::sphere(
        coast.layout.wall_x ? walled(0, (nx - 1) / 2.0, nx) : periodic(0, nx / 4.0, nx),
        walled(70, 88, ny));
    const HostField<> bed("bed", ny, nx);
    for (int n = 0; n < nx * ny; ++n) bed.data()[n] = coast.bed(n % nx, n / nx);
    coast.equations = {.breaking = !is_open, .deepest = 1, .dissipation = !is_open};
    Model model = coastal_model(grid, coast.equations, coast.layout.order, {bed},
                                seed % 3 == 0 ? Backend::nodes : Backend::strips);
    CAPTURE(coast.layout);
    const auto rates = semi_discrete_rates(model, coast.state(model));
    CHECK(std::abs(rates.mass.rate) <= 1e-13 * rates.mass.scale);
    CHECK((is_open ? std::abs(rates.energy.rate) : rates.energy.rate) <=
          1e-13 * rates.energy.scale);
    CHECK(std::ranges::all_of(rates_of(model, model.state()),
                              [](const Unknowns& k) { return k == Unknowns{}; }));
  }
}

TEST_CASE("The Coriolis force turns a current to the right once a half pendulum day", "[coastal]") {
  const Grid grid(periodic(0, 1e5, 8), periodic(0, 1e5, 8));
  const double quarter_turn = two_pi / 4 / (2 * 7.2921e-5 * 0.5);
  Model built_in = coastal_model(grid, {.latitude = 30}, 2, {-100}, Backend::strips);
  Model as_source(grid, ShallowWater{}, sbp(2), {-100}, Coriolis(30));
  for (Model<>* model : {&built_in, &as_source}) {
    State state = model->state({.u = 0.1});
    integrate(*model, state, quarter_turn);
    CHECK_THAT(state.host(Quantity::u)(3, 3), WithinAbs(0, 1e-5));
    CHECK_THAT(state.host(Quantity::v)(3, 3), WithinAbs(-0.1, 1e-5));
  }
}

TEST_CASE("A zonal flow in geostrophic balance is steady on the sphere", "[coastal]") {
  // Case 2 of Williamson et al. (1992), between walls.
  constexpr double speed = 20, to_radians = two_pi / 360;
  const auto surface = [](double, double y) {
    return -(6371e3 * 7.2921e-5 * speed + speed * speed / 2) *
           detail::square(std::sin(y * to_radians)) / g;
  };
  Model model = coastal_model(Grid::sphere(periodic(0, 360, 12), walled(-60, 60, 61)),
                              {.dispersion = false}, 4, {-3000}, Backend::strips);
  const auto error = [&](const Stepping& stepping) {
    State state = model.state({.surface = surface, .u = [](double, double y) {
                                 return speed * std::cos(y * to_radians);
                               }});
    integrate(model, state, 86400, stepping);
    return error_norms(state, Quantity::surface, surface).max;
  };
  CHECK(error({.method = rk4()}) < 1);  // of 725 m, 15 m of it from the curvature
  // The split method takes the slope and the turning in turns, so they balance to its order.
  CHECK(error({.cfl = 0.45}) < 1);
  CHECK(error({.cfl = 0.45}) < error({}) / 3);
}
