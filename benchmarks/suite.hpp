// Each benchmark reports the counter `rate`; report.cpp turns one run's rates into ratios.
#pragma once

#include <benchmark/benchmark.h>

#include <map>
#include <string>
#include <undular/undular.hpp>

using Counters = std::map<std::string, double>;

/// Times work(), which returns the amount it did, and reports the amount a second as `rate`.
template <class Work>
void measure(benchmark::State& run, const Work& work) {
  double amount = 0;
  double seconds = 0;
  for ([[maybe_unused]] const auto iteration : run) {
    const Kokkos::Timer timer;
    amount += work();
    Kokkos::fence();
    const double taken = timer.seconds();
    seconds += taken;
    run.SetIterationTime(taken);
  }
  run.counters["rate"] = amount / seconds;
}

/// Takes enough steps to time, and returns their node-evaluations.
template <class Stepper>
double take_steps(Stepper& stepper, double nodes) {
  const auto first = stepper.statistics().rhs_evaluations;
  const auto done = [&] {
    return nodes * static_cast<double>(stepper.statistics().rhs_evaluations - first);
  };
  while (done() < 2e7) stepper.step(1e9);
  return done();
}

/// A function that makes a T when first called, and gives the same one from then on.
template <class T, class... Arguments>
std::function<T&()> kept(Arguments... arguments) {
  return [made = std::make_shared<std::optional<T>>(), arguments...]() -> T& {
    return *made ? **made : made->emplace(arguments...);
  };
}

/// Adds a benchmark of one timed iteration, so that its set-up is done once a repetition.
void add_benchmark(const std::string& name, const std::function<void(benchmark::State&)>& body);

void add_limits();
void add_steps();
void add_coastal_steps();
/// The 10000 x 10000 grid, which needs 17 GB.
void add_largest_grid();

/// Prints the table, from each benchmark's median counters, in the order they were added.
void report(const std::vector<std::pair<std::string, Counters>>& results);
