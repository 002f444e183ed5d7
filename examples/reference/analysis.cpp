#include <undular/analysis/fit.hpp>
#include <undular/analysis/harmonics.hpp>
#include <undular/analysis/sea_state.hpp>

#include "examples.hpp"

using namespace undular;

const Example totals_and_their_rates([] {
  const Grid grid(periodic(-40, 40, 400));
  Model model(grid, SerreGreenNaghdi{}, sbp(4), {.still_level = 1});
  const State state = model.state(SolitaryWave{.amplitude = 0.2, .depth = 1}.on(grid, 1));
  expect(invariants(state).mass == mass(state) && energy(state) > 0);
  const Balance balance = semi_discrete_rates(model, state).energy;
  expect(std::abs(balance.rate) < 1e-13 * balance.scale);
  expect(near(error_norms(state, Quantity::h, 1).max, 0.2));
});

const Example values_between_the_nodes([] {
  const Grid grid(walled(-40, 40, 401));
  const Model model(grid, SerreGreenNaghdi{}, sbp(4), {.still_level = 1});
  const State state = model.state(SolitaryWave{0.2, 1, 0.1}.on(grid, 1));
  const Probe probe(state, {{0.1}}, {Quantity::h});
  expect(probe.is_wet(0) && near(probe(state)[0], 1.2, 1e-5));

  std::vector<double> shares, values;  // many samples, with one communication
  probe.append_share(state, shares);
  probe.append_share(state, shares);
  probe.append_values(shares, values);
  expect(values.size() == 2);

  const Curve h = profile(state, Quantity::h, 0, 4);
  expect(near(fit_solitary_wave(h.within(-10, 10)).wave.amplitude, 0.2, 1e-4));
  expect(near(highest_crest(transect(state, Quantity::h, {-5}, {5}, 101)).x, 5.1, 1e-3));
});

const Example gauges_maxima_and_run_up([] {
  const Grid grid(walled(-5, 40, 451));
  Model model(grid, Coastal{}, sbp(4), {[](double x) { return std::max(-x / 10, -1.0); }});
  State state = model.state(SolitaryWave{0.05, 1, 25, 0, 180}.on(grid, 0));
  Gauges gauges(state, {{15}});
  Envelope envelope(state);
  const HostField<char> sea("sea", 1, 451), lakes("lakes", 1, 451);
  Kokkos::deep_copy(sea, 1);
  envelope.tell_apart(sea, lakes);
  const Runups edge(state, {{.path = {{10}, {-5}}}});
  std::vector<double> levels;
  integrate(model, state, 15, {}, every(0.1, gauges), each_step(envelope),
            every(0.1, [&](const Snapshot<>& now) { levels.push_back(edge(now)[0]); }));

  expect(near(crests(gauges.series(0), 0.04).front().height, 0.05, 0.05));
  expect(envelope.field(Statistic::max_surface).extent(1) == 451);
  expect(near(runup_passed_by(0.02, levels), envelope.flood().max_runup, 0.1));
  gauges.clear();
  expect(gauges.times().empty());
});

const Example figures_from_samples([] {
  Curve wave;
  for (int n = 0; n < 2000; ++n) wave.add(0.5 * n, std::cos(2 * std::numbers::pi * n / 20));
  expect(wave.size() == 2000 && near(wave(10.25), std::cos(std::numbers::pi / 20), 1e-3));
  expect(near(harmonic_amplitudes(wave.y, 100, 2)[0], 1));
  expect(near(sea_state(wave.y, 0.5).height, std::sqrt(8), 1e-3));
  expect(near(rms_difference(wave, {{0, 10}, {0.9, 1.1}}), 0.1));
  expect(near(convergence_orders({{10, 20}, {0.4, 0.1}})[0], 2));
});
