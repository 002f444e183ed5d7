// Runs a case file as the command does, and watches the water on its way.
#include <cstdio>
#include <undular/study.hpp>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  using namespace undular;

  Study study(read_case(argc > 1 ? argv[1] : "town.toml"));
  for (const std::string& warning : study.check().warnings) std::puts(warning.c_str());

  study.observe(every(60, [](const auto& now) {
    std::printf("t = %3.0f s   volume = %.0f m3\n", now.time(), mass(now));
  }));
  const Summary summary = study.run({.overwrite = true});
  if (summary.flood) std::printf("run-up = %.2f m\n", summary.flood->max_runup);
}
