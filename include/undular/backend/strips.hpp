#pragma once

#include <chrono>
#include <numeric>
#include <optional>
#include <undular/backend/strip_tile.hpp>

namespace undular::detail {

template <class Set, class Space, class Real = typename Set::Real>
class Strips final : public Traversal<Real, Space> {
  static_assert(on_host<Space>, "StripTraversal needs a host execution space; use NodeTraversal.");
  using Traversal<Real, Space>::domain_;

 public:
  Strips(const Set& set, const Domain<Real, Space>& domain, RowSources<Real> sources)
      : Traversal<Real, Space>(set, domain), set_(set), sources_(std::move(sources)) {}

  void reserve(int stages) override {
    if (stages <= stages_) return;
    stages_ = stages;
    inputs_.emplace(domain_, Set::fields, stages);
    memory_ = StripMemory::plan(set_, domain_, stages);
    plan_ = StripPlan(domain_, stages, memory_);
    row_sums_.resize(static_cast<std::size_t>(plan_.strips) * domain_.grid.owned().y.size());
    row_times_.assign(row_sums_.size(), 0);
    // Whole huge pages, so that a buffer spreads evenly over the cache's sets.
    constexpr Index huge_page = (Index{2} << 20) / sizeof(Real);
    const Index size = memory_.planes * plane<Set>;
    const Index total = size * plan_.threads();
    buffers_ = allocate<Real>(domain_.space, "undular::strips",
                              total + (total > huge_page / 8 ? 2 * huge_page : 0));
    void* first = buffers_.data();
    std::size_t room = buffers_.size() * sizeof(Real);
    std::align(huge_page * sizeof(Real), total * sizeof(Real), first, room);
    workplaces_.resize(plan_.threads());
    for (int thread = 0; thread < plan_.threads(); ++thread)
      furnish(workplaces_[thread], static_cast<Real*>(first) + thread * size);
  }

  StepSums run(const Attempt<Real>& attempt) override {
    inputs_->start(attempt);
    for (const auto& source : sources_) {
      if (attempt.k1 != nullptr) source->prepare(attempt);
    }
    const auto aligned = [](const Real* data) {
      return reinterpret_cast<std::uintptr_t>(data) % 64 == 0;
    };
    const bool streams = plan_.streams && aligned(attempt.u1) && aligned(attempt.k1);
    const StripJob<Set, Space> job{set_,    domain_,      sources_, memory_,         *inputs_,
                                   attempt, plan_.margin, streams,  row_sums_.data()};
    run_phase(job, plan_.phases[0]);
    inputs_->finish();
    run_phase(job, plan_.phases[1]);
    StepSums total;
    for (StepSums& sums : row_sums_) {
      total.totals += sums.totals;
      total.frequency = larger(total.frequency, sums.frequency);
      sums = {};
    }
    return total;
  }

 private:
  /// One thread's memory.
  struct alignas(64) Workplace {
    StripFrame<Set> frame;
    Real* buffer;
    std::vector<RowRecord<Real>> records;
  };

  void furnish(Workplace& place, Real* buffer) const {
    place.buffer = buffer;
    place.records.resize(static_cast<std::size_t>(memory_.records) * (stages_ + 1));
    StripFrame<Set>& frame = place.frame;
    for (int axis = 0; axis < 2; ++axis) {
      const Stencil<Real>& stencil = frame.stencils[axis] = domain_.stencils[axis];
      frame.spacing[axis] = broadcast(static_cast<Real>(domain_.grid.spacing(axis)));
      frame.over_spacing[axis] = broadcast(static_cast<Real>(1 / domain_.grid.spacing(axis)));
      for (int m = 1; m <= stencil.radius; ++m) {
        frame.interior[axis][frame.centre + m] = broadcast(*stencil.entries(stencil.closure, m));
        frame.interior[axis][frame.centre - m] = -frame.interior[axis][frame.centre + m];
      }
    }
    frame.fixed = domain_.fixed;
    Real* positions = buffer + memory_.positions * plane<Set>;
    std::iota(positions, positions + plane<Set>, Real{});
    frame.positions = positions;
    frame.ones = buffer + memory_.ones * plane<Set>;
    std::fill_n(buffer + memory_.ones * plane<Set>, plane<Set>, Real(1));
    Real* uniform = buffer + memory_.uniform * plane<Set>;
    for (int f = 0; f < Set::fixed_fields; ++f)
      std::fill_n(uniform + f * plane<Set>, plane<Set>, domain_.fixed.uniform[f]);
    frame.uniform = uniform;
  }

  void run_phase(const StripJob<Set, Space>& job, Phase& phase) {
    if (phase.threads() == 0) return;
    const bool is_timed = phase.threads() > 1 && job.attempt.u1 != nullptr;
    for_each_task(domain_.space, "undular::strips", phase.threads(), [&](int thread) {
      phase.for_each_tile(
          thread, [&](const Tile& tile) { run_tile(job, tile, workplaces_[thread], is_timed); });
      if (job.streams) end_streaming();
    });
    if (is_timed) phase.deal([&](int strip, int j) { return row_time(strip, j); });
  }

  void run_tile(const StripJob<Set, Space>& job, const Tile& tile, Workplace& place,
                bool is_timed) {
    using Clock = std::chrono::steady_clock;
    auto lap = [is_timed, last = Clock::time_point()]() mutable -> Index {
      const auto now = is_timed ? Clock::now() : last;
      return std::chrono::nanoseconds(now - std::exchange(last, now)).count();
    };
    lap();
    StripTile<Set, Space> rows(job, tile, place.frame, place.buffer, place.records.data());
    rows.prepare(tile.box.y.begin);
    const Index share_of_start = 1 + lap() / tile.box.y.size();
    for (int j = tile.box.y.begin; j < tile.box.y.end; ++j) {
      rows.finish(j);
      if (!is_timed) continue;
      // A running mean, which a thread that was held up once moves only a little.
      const Index taken = share_of_start + lap();
      Index& mean = row_time(tile.strip, j);
      mean = mean == 0 ? taken : (3 * mean + smaller(taken, 3 * mean)) / 4;
    }
  }

  Index& row_time(int strip, int j) { return row_times_[row_number(domain_.grid, strip, j)]; }

  Set set_;
  RowSources<Real> sources_;
  int stages_ = 0;
  std::optional<StepHalos<Real, Space>> inputs_;
  StripMemory memory_;
  StripPlan plan_;
  std::vector<StepSums> row_sums_;
  std::vector<Index> row_times_;  // in ns; 0 until a step is taken
  Vector<Real, Space> buffers_;
  std::vector<Workplace> workplaces_;
};

/// Not inline, so that a project can compile the kernels once with `extern template`.
template <class Set, class Space>
std::unique_ptr<Traversal<typename Set::Real, Space>> make_strips(
    const Set& set, const Domain<typename Set::Real, Space>& domain,
    RowSources<typename Set::Real> sources) {
  return std::make_unique<Strips<Set, Space>>(set, domain, std::move(sources));
}

}  // namespace undular::detail
