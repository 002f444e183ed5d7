// The paper's design, as the yardstick: its formulas one node at a time at order 2, and the
// low-storage 3(2) pair with one sweep for each register. Periodic, in double precision.
#pragma once

#include <undular/undular.hpp>

class Baseline {
 public:
  /// Starts from a state of the library.
  explicit Baseline(const undular::Snapshot<>& state);

  /// One adaptive attempt. Returns the evaluations of the right-hand side that it took.
  int step();
  double time() const { return time_; }
  double h(int i, int j) const;

 private:
  using Register = Kokkos::View<double*>;

  undular::Grid grid_;
  undular::Field<> bed_;
  Register state_, s2_, start_, error_, rate_, first_rate_;
  undular::Tableau controller_ = undular::rk35();
  std::array<double, 2> history_{1, 1};
  double time_ = 0;
  double step_ = 1e-4;
};
