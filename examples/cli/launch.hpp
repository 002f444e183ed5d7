#pragma once

#include <undular/grid/ranks.hpp>

/// Starts MPI if a launcher started this program, and then Kokkos; and ends them.
class Launch {
 public:
  Launch();
  ~Launch();
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;

  const undular::Ranks& ranks() const { return ranks_; }
  /// For an error that other ranks may not know of: ends them all, rather than leave them waiting.
  void abort_others(int status) const;

 private:
  undular::Ranks ranks_;
  bool started_mpi_ = false;
};
