#include <cstdio>

#include "suite.hpp"

void report(const std::vector<std::pair<std::string, Counters>>& results) {
  // A figure whose benchmark was filtered out is NaN, and so is all that depends on it.
  const auto figure = [&](const std::string& name, const std::string& counter = "rate") {
    for (const auto& [other, counters] : results) {
      if (other == name && counters.count(counter) != 0) return counters.at(counter);
    }
    return double{NAN};
  };
  std::printf("\n%s, %d threads; triad %.1f GB/s; %.1f G multiply-adds/s\n\n",
              undular::kokkos_description().c_str(), undular::DefaultSpace().concurrency(),
              figure("triad") / 1e9, figure("multiply-add") / 1e9);
  std::printf(
      "| case | million node-evaluations/s | against the baseline | of the multiply-add peak | of "
      "the triad |\n"
      "|---|---|---|---|---|\n");
  for (const auto& [name, counters] : results) {
    if (counters.count("memory") == 0 && name != "baseline") continue;
    const double rate = counters.at("rate");
    const auto cell = [](double value, int decimals, const char* unit) {
      std::isnan(value) ? std::printf(" |") : std::printf(" %5.*f%s |", decimals, value, unit);
    };
    std::printf("| %-22s |", name.c_str());
    cell(rate / 1e6, 0, "");
    cell(rate / figure("baseline"), 1, "x");
    cell(100 * rate * figure(name, "operations") / figure("multiply-add"), 0, "%");
    cell(100 * rate * figure(name, "traffic") / figure("triad"), 0, "%");
    std::printf("\n");
  }

  const double paper_seconds =
      figure("paper's evaluations", "evaluations") * 1600 * 800 / figure("baseline, 1600 x 800");
  const auto row = [](const char* name, double value, const char* unit, const char* target) {
    if (!std::isnan(value)) std::printf("| %-52s | %7.2f%s | %s |\n", name, value, unit, target);
  };
  std::printf("\n| figure | measured | target |\n|---|---|---|\n");
  for (const auto& [name, target] : {std::pair{"coastal", "2.5x"},
                                     {"coastal, single", "5x"},
                                     {"coastal, no dispersion, single", "10x"},
                                     {"order 4, damping", "3.6x"},
                                     {"order 2", "8.3x"}}) {
    row((name + std::string(" against the baseline")).c_str(), figure(name) / figure("baseline"),
        "x", target);
  }
  row("a wet node of the beach against open water", figure("coastal") / figure("coastal, beach"),
      "x", "1.4x at most");
  row("a dry node against a wet one", figure("coastal") / figure("coastal, dry"), "x",
      "0.2x at most");
  row("coastal time a node, 4096 x 2048 against 1296 x 648",
      figure("coastal, 1296 x 648") / figure("coastal, 4096 x 2048"), "x", "1.15x at most");
  row("coastal memory a node, 4096 x 2048", figure("coastal, 4096 x 2048", "memory"), " B",
      "170 B at most");
  row("single against double", figure("order 2, single") / figure("order 2"), "x", "1.7x");
  row("all threads against 1", figure("order 2") / figure("order 2, 1 thread"), "x", "1.7x on 2");
  row("1D, all threads against 1", figure("1D, 4000") / figure("1D, 4000, 1 thread"), "x", "1x");
  row("time a node, 4096 x 2048 against 1296 x 648", figure("1296 x 648") / figure("4096 x 2048"),
      "x", "1.15x at most");
  row("memory a node, 4096 x 2048", figure("4096 x 2048", "memory"), " B", "180 B at most");
  row("memory a node, 10000 x 10000", figure("10000 x 10000", "memory"), " B", "180 B at most");
  row("obstacle to 2e-4 m", 1 / figure("whole obstacle"), " s", "");
  row("the baseline on the paper's grid, projected", paper_seconds, " s", "");
  row("obstacle against the baseline on the paper's grid", paper_seconds * figure("whole obstacle"),
      "x", "250x");
}
