// A solver that uses all that runs on a device. `make gpu-check` compiles and links it.
#include <cstdio>
#include <undular/backend/mpi.hpp>
#include <undular/io/checkpoint.hpp>
#include <undular/undular.hpp>

using namespace undular;

struct Wind {
  KOKKOS_FUNCTION Rates<> operator()(const Point<>& at) const {
    return {.u = 1e-4 * std::sin(at.t) / at.h};
  }
};

void solve() {
  const Grid grid(walled(0, 100, 400), periodic(0, 20, 80), mpi(MPI_COMM_WORLD));
  const SerreGreenNaghdi equations{.lambda_factor = 100, .damping = 1};
  const Bed bed{.elevation = [](double x) { return x / 200 - 1; },
                .land = [](double x, double y) { return std::hypot(x - 70, y - 10) < 3; }};
  const Paddle paddle(grid, equations, sbp(2), bed, {.x = 30});
  Model model(
      grid, equations, sbp(2), bed,
      sources(Wavemaker(grid, {paddle.regular({0.01, 4})}), Sponge(grid, {{Side::west, 20}}),
              ManningMap(grid, 0.02), Coriolis(45), Wind{}));
  State state = model.state(SolitaryWave{.amplitude = 0.1, .depth = 1, .x = 45}.on(grid, 0));
  Gauges gauges(state, {{60, 10}});
  Envelope envelope(state);
  Simulation simulation(model, state, {.conserve_energy = true});
  simulation.run(10, every(0.1, gauges), each_step(envelope));
  save_checkpoint("solver.checkpoint", simulation, &envelope);
  load_checkpoint("solver.checkpoint", simulation, &envelope);

  const Field<> height = envelope.field(Statistic::wave_height);
  Derivative derivative(grid, sbp(4));
  derivative.x(height, height);
  const Variables<Field<>> q{height, height, height, height, height};
  RightHandSide rhs(model);
  rhs(0, q, q);
  std::printf("%g %g %g %g %g\n", energy(state), semi_discrete_rates(model, state).energy.rate,
              highest_crest(gauges.series(0)).height, derivative.integral(height),
              error_norms(state, Quantity::v, 0).l2);

  Model<float> plain(grid, SerreGreenNaghdi{}, sbp(2), bed);
  State<float> other = plain.state();
  integrate(plain, other, 1);

  Ode<> decay(
      [](double /*t*/, const Vector<>& /*u*/, const Vector<>& k) { Kokkos::deep_copy(k, -1); });
  Stepper stepper(decay, Vector<>("u", 8), 0);
  advance(stepper, 1);
}

template <class Real>
void flood() {
  const Grid grid(walled(0, 100, 400), periodic(0, 20, 80), mpi(MPI_COMM_WORLD));
  const Coastal equations{.manning = 0.02};
  const Bed bed{.elevation = [](double x) { return x / 80 - 1; }};
  const Paddle paddle(grid, equations, sbp(4), bed, {.x = 30});
  const Tide tide{.level = [](double t, double /*x*/, double /*y*/) { return t / 100; }};
  Model<Real> model(
      grid, equations, sbp(4), bed,
      sources(Wavemaker<Real>(grid, {paddle.regular({0.1, 4})}),
              Sponge<Real>(grid, {{Side::west, 20}}),
              OpenSides<Real>(grid, sbp(4), {{Side::east}}, tide),
              TidalSponge<Real>(grid, {{Side::west, 10}}, tide), DragMap<Real>(grid, 0.01),
              Sections<Real>(grid, sbp(4), {Shape::line({{50, 0}, {50, 20}})}),
              Inflows<Real>(grid, sbp(4), bed,
                            {{circle(grid, {90, 5}, 2), [](double t) { return t; }}}),
              MovingBed<Real>(grid, {slide(grid, {[](double t, double x, double /*y*/) {
                                             return t * x / 1e4;
                                           }})})));
  State state = model.state();
  const Field<Real> any = state.field(Quantity::h);
  const CoastalVariables<Field<Real>> q{any, any, any, any, any, any, any, any};
  if (state.time() > 0) RightHandSide{model}(0, q, q);
  Envelope envelope(state);

  integrate(model, state, 10, {}, each_step(envelope));
  std::printf("%g\n", envelope.flood().max_runup);
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  {
    const Kokkos::ScopeGuard kokkos(argc, argv);
    solve();
    flood<double>();
  }
  MPI_Finalize();
}
