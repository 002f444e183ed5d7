#include <undular/waves/replay.hpp>
#include <undular/waves/travelling.hpp>

#include "examples.hpp"

using namespace undular;

const Example wavemakers([] {
  const Grid grid(walled(0, 1000, 401));
  const Paddle paddle(grid, Coastal{}, sbp(4), {-10}, {.x = 300});
  const Wave swell{.amplitude = 0.1, .period = 10};
  const Spectrum wind_sea{.height = 0.5, .peak_period = 8};
  expect(paddle.theory().depth == 10 && paddle.shortest_period() < 5);
  expect(paddle.direction(swell) == 0);

  Curve record;
  for (int t = 0; t <= 100; ++t) record.add(t, 0.1 * std::exp(-std::pow((t - 50) / 10.0, 2)));
  const Wavemaker all(grid,
                      {paddle.regular(swell), paddle.irregular(wind_sea), paddle.sea(wind_sea).line,
                       replay(paddle, record).line, gaussian_line(grid, {600, 20, 1, 0.01, 10})});
  Model model(grid, Coastal{}, sbp(4), {-10}, all);
  State state = model.state();
  integrate(model, state, 20);
  expect(invariants(state).wave_energy > 0);
});

const Example spectra([] {
  const Spectrum jonswap{.height = 2, .peak_period = 10};
  const double peak = 2 * std::numbers::pi / 10;
  expect(jonswap.density(peak, 20) > jonswap.density(1.2 * peak, 20));
  expect(jonswap.share_above(2 * peak, 20) < 0.06);
  double variance = 0;
  for (const Wave& wave : jonswap.waves(3 * peak, 0, 20))
    variance += wave.amplitude * wave.amplitude / 2;
  expect(near(4 * std::sqrt(variance), 2));

  MeasuredSpectrum buoy{.density = {{0.05, 0.1, 0.15}, {0, 5, 0}}};
  buoy.set_directions(30, 10);
  expect(near(buoy.variance(), 0.25) && near(buoy.height(), 2) && near(buoy.peak_period(), 10));
  expect(!buoy.waves(1).empty() && MeasuredSpectrum::normal_directions(30, 10).size() > 2);
});

const Example linear_theory([] {
  const LinearWaves model{.depth = 10, .lambda = 1e4};
  const double omega = 0.6, k = model.wavenumber(omega);
  expect(near(k, airy_wavenumber(omega, 10), 0.01));
  expect(near(model.squared_frequency(omega, k), omega * omega));
  expect(model.radiation_speed(omega) < omega / k);
  expect(near(model.highest_frequency() * model.shortest_period(), 2 * std::numbers::pi));
});

const Example the_height_that_a_grid_takes([] {
  const Passage passage{
      .period = 10, .amplitude = 0.1, .depths = std::vector(100, 10.0), .spacing = {10, 0}};
  const Crossing crossing = cross(passage, sbp(4));
  expect(crossing.lost > 0.01 && crossing.lost < 0.1);
});

const Example solitary_waves([] {
  const Grid grid(periodic(-40, 40, 400));
  const SolitaryWave wave{.amplitude = 0.2, .depth = 1};
  expect(near(wave.celerity(), std::sqrt(9.81 * 1.2)) && near(wave.kappa(), std::sqrt(0.125)));
  expect(near(wave.elevation(wave.distance(grid, 0, 0)), 0.2));
  expect(near(wave.speed(0), wave.celerity() / 6));

  const Model model(grid, SerreGreenNaghdi{.lambda = 500}, sbp(4), {.still_level = 1});
  const SolitaryWave other{.amplitude = 0.1, .depth = 1, .x = 20, .direction = 180};
  expect(mass(model.state(other.added_to(grid, wave.on(grid, 1)))) > 81.5);

  const TravellingWave exact(wave, 500);
  expect(exact.residual() < 1e-10 && near(exact.speed(0), wave.speed(0), 0.02));
  expect(std::abs(exact.w(0)) < 1e-9 && near(exact.h(0), exact.eta(0), 0.01));
  expect(near(mass(model.state(exact.initial(grid))), 81.13, 1e-3));
});
