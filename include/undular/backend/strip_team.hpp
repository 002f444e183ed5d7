#pragma once

#include <chrono>
#include <numeric>
#include <undular/backend/strip_tile.hpp>

namespace undular::detail {

/// The threads and the memory with which one kind of method takes its steps.
template <class Set, class Space, class Method, class Real = typename Set::Real>
class StripTeam {
 public:
  StripTeam(const Set& set, const Domain<Real, Space>& domain, const RowSources<Real>& sources,
            const Stages& stages)
      : set_(set),
        domain_(domain),
        sources_(sources),
        stages_(stages),
        inputs_(domain, Set::fields, stages),
        memory_(StripMemory::plan(set, domain, stages)),
        plan_(domain, stages, memory_) {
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

  int stages() const { return stages_.count; }

  StepSums run(const Attempt<Real>& attempt) {
    inputs_.start(attempt);
    for (const auto& source : sources_) {
      if (attempt.wants_rates()) source->prepare(attempt);
    }
    const auto aligned = [](const Real* data) {
      return reinterpret_cast<std::uintptr_t>(data) % 64 == 0;
    };
    const bool streams =
        plan_.streams && aligned(attempt.u1) && aligned(attempt.k1) && aligned(attempt.middle);
    const StripJob<Set, Space> job{
        set_,
        domain_,
        sources_,
        memory_,
        inputs_,
        attempt,
        stages_.first(attempt.wants_rates() ? attempt.tableau->stages() : 1),
        plan_.margin,
        streams,
        row_sums_.data()};
    run_phase(job, plan_.phases[0]);
    inputs_.finish();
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
    place.records.resize(static_cast<std::size_t>(memory_.records) * (stages_.count + 1));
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
    StripTile<Set, Space, Method> rows(job, tile, place.frame, place.buffer, place.records.data());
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

  const Set& set_;
  const Domain<Real, Space>& domain_;
  const RowSources<Real>& sources_;
  Stages stages_;
  StepHalos<Real, Space> inputs_;
  StripMemory memory_;
  StripPlan plan_;
  std::vector<StepSums> row_sums_;
  std::vector<Index> row_times_;  // in ns; 0 until a step is taken
  Vector<Real, Space> buffers_;
  std::vector<Workplace> workplaces_;
};

}  // namespace undular::detail
