#include <algorithm>
#include <cstdio>
#include <cstring>

#include "suite.hpp"

namespace {

std::vector<std::pair<std::string, Counters>> medians;

class Collector : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetErrorStream(), context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type == Run::RT_Aggregate && run.aggregate_name != "median") continue;
      for (auto& [name, counters] : medians) {
        if (name != run.run_name.function_name) continue;
        for (const auto& [counter, value] : run.counters) counters[counter] = value;
        if (counters.empty()) GetErrorStream() << name << " failed\n";
        failed_ |= counters.empty();
      }
    }
  }

  bool failed() const { return failed_; }

 private:
  bool failed_ = false;
};

}  // namespace

void add_benchmark(const std::string& name, const std::function<void(benchmark::State&)>& body) {
  medians.emplace_back(name, Counters{});
  benchmark::RegisterBenchmark(name.c_str(), body)->UseManualTime()->Iterations(1);
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  // Interleaving spreads the machine's changing load over all cases alike.
  std::string repetitions = "--benchmark_repetitions=9";
  std::string interleaving = "--benchmark_enable_random_interleaving=true";
  std::vector<char*> arguments{argv[0], repetitions.data(), interleaving.data()};
  const bool largest = argc > 1 && std::strcmp(argv[1], "--largest") == 0;
  arguments.insert(arguments.end(), argv + (largest ? 2 : 1), argv + argc);
  int count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return 2;

  add_limits();
  largest ? add_largest_grid() : add_steps();
  if (!largest) add_coastal_steps();
  Collector collector;
  benchmark::RunSpecifiedBenchmarks(&collector);
  benchmark::ClearRegisteredBenchmarks();  // they hold views, which must go before Kokkos does
  std::erase_if(medians, [](const auto& result) { return result.second.empty(); });
  report(medians);
  return collector.failed() ? 1 : 0;
}
