// Whole adaptive steps of the 3(2) pair, in node-evaluations a second.
#include <fcntl.h>
#include <sched.h>
#include <sys/wait.h>

#include <cstring>
#include <filesystem>
#include <memory>

#include "baseline.hpp"
#include "problem.hpp"
#include "suite.hpp"

namespace {

using namespace undular;

enum class Extra {
  none,
  walls,
  land,
  lambda_field,
  sources,
  friction,
  damping,
  relaxation,
  shallow_water
};

struct Setup {
  int nx = 2048;
  int ny = 1024;
  int order = 2;
  Extra extra = Extra::none;
};

template <class Real, class Space>
Model<Real, Space> make_model(const Grid& grid, const Setup& setup) {
  Bed bed = obstacle();
  SerreGreenNaghdi equations;
  if (setup.extra == Extra::land) {  // a wavy coast and an island: a seventh of the nodes
    bed.land = [](double x, double y) {
      return y > 7.5 + std::sin(x) || std::hypot(x - 20, y) < 2 ? 1 : 0;
    };
  }
  if (setup.extra == Extra::lambda_field) equations.lambda_factor = 250;
  if (setup.extra == Extra::damping) equations.damping = 1;
  if constexpr (std::is_same_v<Model<Real, Space>, Model<>>) {
    if (setup.extra == Extra::shallow_water) return {grid, ShallowWater{}, sbp(setup.order), bed};
    if (setup.extra == Extra::friction)
      return {grid, equations, sbp(setup.order), bed, Manning(0.02)};
    if (setup.extra == Extra::sources) {
      const Paddle paddle(grid, equations, sbp(setup.order), bed, {.x = 5});
      return {grid, equations, sbp(setup.order), bed,
              sources(Wavemaker(grid, {paddle.regular({.amplitude = 0.005, .period = 2})}),
                      Sponge(grid, {{Side::west, 4}, {Side::east, 4}}))};
    }
  }
  return {grid, equations, sbp(setup.order), bed};
}

/// A model that is under way. Repetitions go on with the same one, since set-up takes longer than
/// the steps that are timed.
template <class Real, class Space>
struct Running {
  explicit Running(const Setup& setup)
      : before(resident_bytes()),
        model(make_model<Real, Space>(
            obstacle_grid(setup.nx, setup.ny,
                          setup.extra == Extra::walls ? Boundary::wall : Boundary::periodic),
            setup)),
        state(model.state(solitary_wave(model.grid()))),
        stepper(model, state.storage(), 0, {.conserve_energy = setup.extra == Extra::relaxation}) {
    stepper.step(1e9);
    bytes_per_node = (resident_bytes() - before) / static_cast<double>(model.grid().nodes());
  }

  double before;
  Model<Real, Space> model;
  State<Real, Space> state;
  Stepper<Real, Space> stepper;
  double bytes_per_node = 0;
};

template <class Real = double, class Space = DefaultSpace>
void add_step(const std::string& name, const Setup& setup) {
  add_benchmark(name, [setup, get = kept<Running<Real, Space>>(setup)](benchmark::State& run) {
    Running<Real, Space>& running = get();
    const double nodes = running.model.medium()->wet_nodes;
    measure(run, [&] { return take_steps(running.stepper, nodes); });
    const int dimensions = setup.ny == 1 ? 1 : 2;
    const int fields = running.model.medium()->fields;
    const double threads_idle = 1.0 * DefaultSpace().concurrency() / Space().concurrency();
    // Arithmetic on one node: for each neighbour, then for the node itself and its stage update.
    const double operations = (2.0 * fields + 4) * dimensions * setup.order + 10 * fields;
    run.counters["operations"] = operations * sizeof(Real) / sizeof(double) * threads_idle;
    run.counters["traffic"] = (4.0 * fields + 1) * sizeof(Real) / 5;
    run.counters["memory"] = running.bytes_per_node;
  });
}

State<> obstacle_state(int nx, int ny) {
  const Grid grid = obstacle_grid(nx, ny);
  return Model(grid, SerreGreenNaghdi{}, sbp(2), obstacle()).state(solitary_wave(grid));
}

/// The baseline must solve the same equations, or the ratios mean nothing.
bool baseline_agrees() {
  const Grid grid = obstacle_grid(128, 32);
  Model model(grid, SerreGreenNaghdi{}, sbp(2), obstacle());
  State state = model.state(solitary_wave(grid));
  Baseline baseline(state);
  while (baseline.time() < 2) baseline.step();
  integrate(model, state, baseline.time());
  return std::abs(baseline.h(16, 16) - state.host(Quantity::h)(16, 16)) < 1e-5;
}

void add_baseline(const std::string& name, int nx, int ny) {
  struct Started : Baseline {
    Started(int columns, int rows) : Baseline(obstacle_state(columns, rows)) {}
    bool agrees = baseline_agrees();
  };
  add_benchmark(name, [nx, ny, get = kept<Started>(nx, ny)](benchmark::State& run) {
    Started& baseline = get();
    if (!baseline.agrees) return run.SkipWithError("The baseline and the library disagree");
    measure(run, [&] { return 1.0 * nx * ny * baseline.step(); });
  });
}

/// The whole process of the gaussian_obstacle driver, which fails unless it is within 2e-4 m, in
/// runs a second.
void whole_obstacle(benchmark::State& run) {
  const std::filesystem::path driver = UNDULAR_OBSTACLE_DRIVER;
  int status = 0;
  measure(run, [&] {
    if (const pid_t child = fork(); child != 0) {
      waitpid(child, &status, 0);
      return 1;
    }
#if defined(__linux__)
    cpu_set_t all;  // the child would inherit the one core that OpenMP has bound this thread to
    std::memset(&all, 0xFF, sizeof all);
    sched_setaffinity(0, sizeof all, &all);
#endif
    dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
    execl(driver.c_str(), driver.c_str(), "--output", (driver.parent_path() / "../results").c_str(),
          nullptr);
    _exit(127);
  });
  if (status != 0) run.SkipWithError("The gaussian_obstacle driver failed");
}

/// The evaluations that the paper's grid needs to reach t = 12, from the step that it settles to.
void paper_evaluations(benchmark::State& run) {
  static const double evaluations = [] {
    Running<double, DefaultSpace> running({1600, 800});
    while (running.stepper.statistics().steps < 60) running.stepper.step(1e9);
    const Progress first = running.stepper.progress();
    while (running.stepper.statistics().steps < 120) running.stepper.step(1e9);
    return 12 *
           static_cast<double>(running.stepper.statistics().rhs_evaluations -
                               first.statistics.rhs_evaluations) /
           (running.stepper.time() - first.time);
  }();
  measure(run, [] { return 1; });
  run.counters["evaluations"] = evaluations;
}

}  // namespace

void add_steps() {
  add_baseline("baseline", 2048, 1024);
  for (const int order : {2, 4, 6, 8}) {
    add_step("order " + std::to_string(order), {.order = order});
    add_step<float>("order " + std::to_string(order) + ", single", {.order = order});
  }
  for (const auto& [nx, ny] :
       {std::pair{128, 64}, {512, 256}, {1296, 648}, {4096, 2048}, {4000, 1}}) {
    add_step(ny == 1 ? "1D, 4000" : detail::text(nx, " x ", ny), {nx, ny});
  }
#if defined(KOKKOS_ENABLE_SERIAL)
  add_step<double, Kokkos::Serial>("order 2, 1 thread", {});
  add_step<double, Kokkos::Serial>("1D, 4000, 1 thread", {4000, 1});
#endif
  for (const auto& [name, extra] : {std::pair{"walls", Extra::walls},
                                    {"land", Extra::land},
                                    {"lambda field", Extra::lambda_field},
                                    {"wavemaker and sponges", Extra::sources},
                                    {"friction", Extra::friction},
                                    {"relaxation", Extra::relaxation},
                                    {"shallow water", Extra::shallow_water}}) {
    add_step(name, {.extra = extra});
  }
  add_step("order 4, damping", {.order = 4, .extra = Extra::damping});
  add_baseline("baseline, 1600 x 800", 1600, 800);
  add_benchmark("paper's evaluations", paper_evaluations);
  add_benchmark("whole obstacle", whole_obstacle);
}

void add_largest_grid() { add_step("10000 x 10000", {10000, 10000}); }
