// What the machine can do, on all threads.
#include "suite.hpp"

namespace {

using Host = Kokkos::DefaultHostExecutionSpace;

/// Bytes a second of a = b + s c, counting the three arrays once each.
void triad(benchmark::State& run) {
  using namespace undular::detail;
  constexpr Index size = 20'000'000;
  const auto a = allocate<double>(Host(), "a", size);
  const auto b = allocate<double>(Host(), "b", size);
  const auto c = allocate<double>(Host(), "c", size);
  measure(run, [&] {
    for (int pass = 0; pass < 4; ++pass) {
      for_each_index(Host(), "triad", size, [a = a.data(), b = b.data(), c = c.data()](Index n) {
        a[n] = b[n] + 3 * c[n];
      });
    }
    return 4.0 * 3 * sizeof(double) * size;
  });
}

/// Double-precision multiply-adds a second, from enough independent chains to fill the pipelines.
void multiply_add(benchmark::State& run) {
  using namespace undular::detail;
  constexpr int chains = 12;
  constexpr int passes = 40'000'000;
  const int threads = Host().concurrency();
  std::vector<double> data(static_cast<std::size_t>(threads) * (chains + 1) * lanes<double>, 0.5);
  measure(run, [&] {
    for_each_task(Host(), "multiply-add", threads, [&](int thread) {
      double* mine = data.data() + Index{thread} * (chains + 1) * lanes<double>;
      const Pack<double> factor = load(mine + Index{chains} * lanes<double>);
      Array<Pack<double>, chains> sums;
      UNDULAR_UNROLL
      for (Index n = 0; n < chains; ++n) sums[n] = load(mine + n * lanes<double>);
      for (int pass = 0; pass < passes; ++pass) {
        UNDULAR_UNROLL
        for (int n = 0; n < chains; ++n) sums[n] = sums[n] * factor + factor;
      }
      UNDULAR_UNROLL
      for (Index n = 0; n < chains; ++n) store(mine + n * lanes<double>, sums[n]);
    });
    benchmark::DoNotOptimize(data.data());
    return 1.0 * threads * chains * passes * lanes<double>;
  });
}

}  // namespace

void add_limits() {
  add_benchmark("triad", triad);
  add_benchmark("multiply-add", multiply_add);
}
