#include "examples.hpp"

using namespace undular;

const Example friction_and_rotation([] {
  const Grid grid(periodic(0, 1000, 10), periodic(0, 1000, 10));
  Model model(grid, ShallowWater{}, sbp(4), {-1},
              sources(Manning(0.03), ManningMap(grid, 0.04), Coriolis(90)));
  State state = model.state({.u = 1});
  integrate(model, state, 100);
  expect(near(state.host(Quantity::u)(0, 0), 1 / (1 + 9.81 * 0.05 * 0.05 * 100), 1e-3));
  expect(state.host(Quantity::v)(0, 0) < 0);
});

const Example a_wave_comes_in_and_is_absorbed([] {
  const Grid grid(walled(0, 3000, 151));
  const OpenSide sea = incoming(grid, Side::west, [](double t, double /*x*/, double /*y*/) {
    return 0.01 * std::sin(t / 10);
  });
  Model model(grid, Coastal{.dispersion = false}, sbp(4), {-10},
              sources(OpenSides(grid, sbp(4), {sea}), Sponge(grid, {{Side::east, 1500}})));
  State state = model.state();
  Envelope envelope(state, 400);
  integrate(model, state, 600, {}, each_step(envelope));
  expect(near(profile(state, Quantity::elevation)(0), 0.01 * std::sin(60), 0.2));
});

const Example a_tide([] {
  const Grid grid(walled(0, 1000, 51));
  const Tide tide{.level = [](double t, double /*x*/, double /*y*/) { return t / 1e4; }};
  Model model(grid, Coastal{.dispersion = false}, sbp(4), {-10},
              TidalSponge(grid, {{Side::west, 400}}, tide));
  State state = model.state();
  integrate(model, state, 5000);
  expect(tide.acts() && near(mass(state), 10500, 0.002));
});

const Example a_river_and_a_section([] {
  const Grid grid(walled(0, 100, 101));
  const Bed bed{-1};
  const Inflows river(grid, sbp(4), bed, {{Shape::at(5), [](double /*t*/) { return 0.01; }}});
  const Sections weir(grid, sbp(4), {Shape::at(50.5)});
  Model model(grid, Coastal{.dispersion = false}, sbp(4), bed, sources(river, weir));
  State state = model.state();
  integrate(model, state, 40);
  expect(near(mass(state), 100.4) && near(weir.duration(), 40));
  expect(near(weir.discharges(state)[0], 0.01, 0.2) && near(weir.volumes()[0], 0.24, 0.1));
});

const Example a_breakwater_that_absorbs([] {
  const Grid grid(walled(0, 300, 151), walled(0, 100, 51));
  const HostField<> ground = tabulate<double, Kokkos::DefaultHostExecutionSpace>(grid, -8);
  const Structure mole{Shape::line({{200, 0}, {200, 60}}), 3, 0, 0.4, 8};
  const Structure quay{.shape = shape_of(grid, Side::east), .reflection = 0.9, .period = 8};
  expect(raise_bed(grid, mole, ground) == 31);

  const Bands bands = absorbing_bands(grid, Coastal{}, sbp(4), {ground}, {mole, quay});
  const Model model(grid, Coastal{}, sbp(4), {ground}, DragMap(grid, bands.rates));
  expect(near(bands.widest[0].reflection, 0.4, 0.01));

  const AbsorbingBand band = absorbing_band(LinearWaves{8}, 8, 0.4);
  expect(near(band_reflection(LinearWaves{8}, 8, band.width, band.rate), 0.4, 0.01));
});

const Example a_landslide([] {
  const Grid grid(walled(0, 1000, 201));
  const BedMotion lump = slide(grid, {.thickness =
                                          [](double t, double x, double /*y*/) {
                                            return std::exp(-std::pow((x - 300 - 5 * t) / 50, 2));
                                          },
                                      .until = 20});
  const FieldInput bed =
      FieldInput(height_of(grid, {lump}, 0)).plus([](double /*x*/, double /*y*/) { return -20; });
  Model model(grid, Coastal{}, sbp(4), {bed}, MovingBed(grid, {lump}));
  State state = model.state();
  integrate(model, state, 30);
  expect(near(state.host(Quantity::bed)(0, 80), -19));

  const BedMotion frames = framed_motion(grid, {0, 10}, [&](std::size_t n) {
    return tabulate<double, Kokkos::DefaultHostExecutionSpace>(grid, static_cast<double>(n));
  });
  expect(near(height_of(grid, {frames}, 5)(0, 0), 0.5));
});

const Example an_earthquake([] {
  const Grid grid(walled(-1e5, 1e5, 41), walled(-1e5, 1e5, 41));
  const Fault fault{
      .depth = 5e3, .length = 5e4, .width = 2e4, .slip = 2, .dip = 20, .rise_time = 30};
  expect(near(moment_magnitude({fault}), 7.2, 0.01) && fault.top_depth() == 5e3);
  expect(near(fault.share_at(15), 0.5));
  const double lift = uplift(grid, {fault})(20, 20);
  expect(lift > 0.5 && near(height_of(grid, {rupture(grid, {fault})}, 30)(20, 20), lift, 1e-3));
});

namespace {
struct Swaying {
  template <class T>
  KOKKOS_FUNCTION ChosenFlow<T> operator()(T x, T /*y*/, T t) const {
    return {.b = 0.1 * cos(x), .h = 2 + 0.1 * sin(x - t), .u = 0.2 * cos(x + t), .v = 0 * x};
  }
};
}  // namespace

const Example a_manufactured_solution([] {
  const Manufactured<Swaying> chosen;  // Swaying gives b, h, u and v at (x, y, t)
  using Exact = Manufactured<Swaying>::Exact<double>;
  Model model(Grid(periodic(0, 2 * std::numbers::pi, 32)), SerreGreenNaghdi{}, sbp(6), chosen.bed(),
              chosen);
  State state = model.state(chosen.initial());
  integrate(model, state, 0.1);
  expect(error_norms(state, Quantity::h, chosen.field(&Exact::h, 0.1)).max < 1e-4);
  expect(chosen.exact(0.0, 0.0, 0.0).h == 2);

  const auto x = Dual<double, 1>::variable(3, 0);
  expect((x * x).slope[0] == 6 && Dual<double, 1>::chain(x, 27, 27).slope[0] == 27);
});
