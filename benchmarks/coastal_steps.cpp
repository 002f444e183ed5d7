// Whole steps of the coastal model, by the split method, in node-evaluations a second.
#include "coast.hpp"
#include "problem.hpp"
#include "suite.hpp"

namespace {

using namespace undular;

struct CoastSetup {
  Coast coast = Coast::open_water;
  bool dispersion = true;
  int nx = 2048;
  int ny = 1024;
};

template <class Real>
struct RunningCoast {
  explicit RunningCoast(const CoastSetup& setup)
      : before(resident_bytes()),
        model(coast_model<Real>(setup.coast, setup.nx, setup.ny, setup.dispersion)),
        state(model.state(coast_waves(setup.coast, setup.nx))),
        stepper(model, state.storage(), 0),
        nodes(setup.coast == Coast::beach ? 0 : 1.0 * setup.nx * setup.ny) {
    stepper.step(1e9);
    bytes_per_node = (resident_bytes() - before) / static_cast<double>(model.grid().nodes());
    if (setup.coast != Coast::beach) return;
    for (int j = 0; j < setup.ny; ++j) {
      for (int i = 0; i < setup.nx; ++i)
        nodes += coast_bed(setup.coast, setup.nx, i, j) < 0 ? 1 : 0;
    }
    for (int step = 0; step < 10; ++step) stepper.step(1e9);  // by when the bores break
  }

  double before;
  Model<Real> model;
  State<Real> state;
  Stepper<Real> stepper;
  double nodes;  ///< all of them, but on the beach the wet ones
  double bytes_per_node = 0;
};

template <class Real = double>
void add_coast(const std::string& name, const CoastSetup& setup) {
  add_benchmark(name, [get = kept<RunningCoast<Real>>(setup)](benchmark::State& run) {
    RunningCoast<Real>& running = get();
    measure(run, [&] { return take_steps(running.stepper, running.nodes); });
    run.counters["memory"] = running.bytes_per_node;
  });
}

}  // namespace

void add_coastal_steps() {
  add_coast("coastal", {});
  add_coast<float>("coastal, single", {});
  add_coast("coastal, no dispersion", {.dispersion = false});
  add_coast<float>("coastal, no dispersion, single", {.dispersion = false});
  add_coast("coastal, beach", {Coast::beach});
  add_coast("coastal, half land", {Coast::half_land});
  add_coast("coastal, dry", {Coast::dry});
  add_coast("coastal, 1296 x 648", {.nx = 1296, .ny = 648});
  add_coast("coastal, 4096 x 2048", {.nx = 4096, .ny = 2048});
}
