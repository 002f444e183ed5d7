// A case that a program fills in, with a source and a recorded field of its own: wind over a lake.
#include <cstdio>
#include <undular/study.hpp>

struct Wind {
  double stress;  // over the density of water, in m²/s²

  KOKKOS_FUNCTION undular::Rates<> operator()(const undular::Point<>& at) const {
    return {.u = stress / at.h - 0.02 * at.u};
  }
};

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using namespace undular;

  Case lake("lake");
  lake.set("grid.x", {0, 1000}).set("grid.dx", 10).set("time.end", 1500);
  lake.set("physics.equations", "coastal").set("physics.dispersion", false);
  lake.set("bed.elevation", [](double x) { return -2 + 1e-6 * x; });
  lake.add("gauge", {{"name", "lee"}, {"x", 1000}});

  Study study(lake);
  study.force_with(Wind{.stress = 1e-3});
  study.record({"froude", "1", "Froude number", [](const Water& at) {
                  return std::hypot(at.u, at.v) / std::sqrt(standard_gravity * at.h);
                }});
  study.observe(at_times({1500}, [](const Snapshot<>& now) {
    const HostField<> surface = now.host(Quantity::surface);
    std::printf("set-up %.4f m, theory %.4f m\n", surface(0, 100) - surface(0, 0),
                1e-3 * 1000 / (standard_gravity * 2));
  }));
  study.run({.overwrite = true});
}
