#pragma once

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
    row_costs_.resize(row_sums_.size());
    // Whole huge pages, so that a buffer spreads evenly over the cache's sets.
    constexpr Index huge_page = (Index{2} << 20) / sizeof(Real);
    const Index size = memory_.planes * plane<Real>;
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
    const bool streams = can_stream && plan_.streams && aligned(attempt.u1) && aligned(attempt.k1);
    const StripJob<Set, Space> job{
        set_,    domain_,      sources_, memory_,          *inputs_,
        attempt, plan_.margin, streams,  row_sums_.data(), row_costs_.data()};
    run_phase(job, plan_.phases[0]);
    inputs_->finish();
    run_phase(job, plan_.phases[1]);
    if (attempt.k1 != nullptr && (set_.can_sleep() || !sources_.empty())) deal_by_work();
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
    StripFrame<Real> frame;
    Real* buffer;
    std::vector<RowRecord<Real>> records;
  };

  void furnish(Workplace& place, Real* buffer) const {
    place.buffer = buffer;
    place.records.resize(static_cast<std::size_t>(memory_.records) * (stages_ + 1));
    StripFrame<Real>& frame = place.frame;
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
    Real* positions = buffer + memory_.positions * plane<Real>;
    std::iota(positions, positions + plane<Real>, Real{});
    frame.positions = positions;
    Real* uniform = buffer + memory_.uniform * plane<Real>;
    for (int f = 0; f < Set::fixed_fields; ++f)
      std::fill_n(uniform + f * plane<Real>, plane<Real>, domain_.fixed.uniform[f]);
    frame.uniform = uniform;
  }

  void run_phase(const StripJob<Set, Space>& job, const Phase& phase) {
    if (phase.threads() == 0) return;
    for_each_task(domain_.space, "undular::strips", phase.threads(), [&](int thread) {
      Workplace& place = workplaces_[thread];
      phase.for_each_tile(thread, [&](const Tile& tile) {
        StripTile<Set, Space>(job, tile, place.frame, place.buffer, place.records.data()).run();
      });
    });
  }

  void deal_by_work() {
    const Range rows = domain_.grid.owned().y;
    for (Phase& phase : plan_.phases) {
      if (phase.threads() < 2) continue;
      phase.deal([&](int strip, int j) {
        return row_costs_[Index{strip} * rows.size() + j - rows.begin];
      });
    }
  }

  Set set_;
  RowSources<Real> sources_;
  int stages_ = 0;
  std::optional<StepHalos<Real, Space>> inputs_;
  StripMemory memory_;
  StripPlan plan_;
  std::vector<StepSums> row_sums_;
  std::vector<int> row_costs_;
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
