#pragma once

#include <functional>
#include <span>
#include <undular/support/host_shared.hpp>
#include <undular/time/tableau.hpp>
#include <vector>

namespace undular::detail {

/// Rows of values that the host works out once for each stage of a step, and that kernels read.
template <class Real, class Space>
class StageTable {
 public:
  struct Row {
    std::function<void(double t, std::span<double> values)> signal;
    int length;
  };

  StageTable() = default;
  StageTable(std::vector<Row> rows, const Space& space) : rows_(static_cast<int>(rows.size())) {
    for (const Row& row : rows) pitch_ = std::max(pitch_, row.length);
    const Index size = Index{Tableau::max_stages} * rows_ * pitch_;
    Host& host = host_();
    host.values = allocate<Real>(space, "undular::signals", size);
    host.mirror = Kokkos::create_mirror_view(host.values);
    host.rows = std::move(rows);
    host.scratch.resize(pitch_);
    host.space = space;
    values_ = host.values.data();
  }

  void prepare(int stage, double t) const {
    if (rows_ == 0) return;
    Host& host = host_();
    for (int row = 0; row < rows_; ++row) {
      const std::span values(host.scratch.data(), host.rows[row].length);
      host.rows[row].signal(t, values);
      std::copy(values.begin(), values.end(), host.mirror.data() + offset(stage, row));
    }
    if constexpr (!on_host<Space>) {
      // Each stage has its own part of the table, and the step before has ended. The copy is queued
      // on the table's instance of the space, ahead of the kernels that read it.
      const std::pair part{offset(stage, 0), offset(stage + 1, 0)};
      Kokkos::deep_copy(host.space, Kokkos::subview(host.values, part),
                        Kokkos::subview(host.mirror, part));
      host.is_copying = true;
    }
  }

  /// Waits once a step for the copies, since the model may run on another instance of the space.
  void finish_preparing() const {
    if (std::exchange(host_().is_copying, false)) host_().space.fence();
  }

  KOKKOS_FORCEINLINE_FUNCTION Real operator()(int stage, int row, int n) const {
    return values_[offset(stage, row) + n];
  }

 private:
  struct Host {
    std::vector<Row> rows;
    Vector<Real, Space> values;
    Mirror<Vector<Real, Space>> mirror;
    std::vector<double> scratch;
    Space space;
    bool is_copying = false;
  };

  KOKKOS_FORCEINLINE_FUNCTION Index offset(int stage, int row) const {
    return (Index{stage} * rows_ + row) * pitch_;
  }

  int rows_ = 0;
  int pitch_ = 0;
  const Real* values_ = nullptr;
  HostShared<Host> host_;
};

}  // namespace undular::detail
