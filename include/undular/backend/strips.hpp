#pragma once

#include <optional>
#include <undular/backend/strip_tile.hpp>

namespace undular::detail {

template <class Physics, class Space, class Real = typename Physics::Real>
class Strips final : public Traversal<Real, Space> {
  static_assert(on_host<Space>, "StripTraversal needs a host execution space; use NodeTraversal.");

 public:
  Strips(const Physics& physics, const Domain<Real, Space>& domain, RowSources<Real> sources)
      : physics_(physics), domain_(domain), sources_(std::move(sources)) {}

  void reserve(int stages) override {
    if (stages <= stages_) return;
    stages_ = stages;
    inputs_.emplace(domain_, Physics::fields, stages);
    memory_ = StripMemory::plan<Physics>(domain_, stages);
    plan_ = StripPlan::make(domain_, stages, memory_);
    row_sums_.resize(static_cast<std::size_t>(plan_.strips) * domain_.grid.owned().y.size());
    // Whole huge pages, so that a buffer spreads evenly over the cache's sets.
    constexpr Index huge_page = (Index{2} << 20) / sizeof(Real);
    buffer_size_ = (Worker::own_planes + memory_.planes) * plane<Real>;
    const Index total = buffer_size_ * plan_.threads();
    buffers_ = allocate<Real>(domain_.space, "undular::strips",
                              total + (total > huge_page / 8 ? 2 * huge_page : 0));
    void* first = buffers_.data();
    std::size_t room = buffers_.size() * sizeof(Real);
    std::align(huge_page * sizeof(Real), total * sizeof(Real), first, room);
    first_buffer_ = static_cast<Real*>(first);
    for (int thread = 0; thread < plan_.threads(); ++thread) {
      std::fill_n(buffer(thread) + Worker::lambda_plane * plane<Real>, plane<Real>,
                  domain_.site_fields.uniform_lambda);
    }
  }

  StepSums::Type run(const Attempt<Real>& attempt) override {
    inputs_->start(attempt);
    for (const auto& source : sources_) source->prepare(attempt);
    if (attempt.wants_energy) std::fill(row_sums_.begin(), row_sums_.end(), StepSums::Type{});
    const auto aligned = [](const Real* data) {
      return reinterpret_cast<std::uintptr_t>(data) % 64 == 0;
    };
    const bool streams = can_stream && plan_.streams && aligned(attempt.u1) && aligned(attempt.k1);
    const StripJob<Physics, Space> job{physics_, domain_,      sources_, memory_,         *inputs_,
                                       attempt,  plan_.margin, streams,  row_sums_.data()};
    run_phase(job, plan_.phases[0]);
    inputs_->finish();
    run_phase(job, plan_.phases[1]);
    StepSums::Type total;
    for (const StepSums::Type& sums : row_sums_) total += sums;
    return total;
  }

 private:
  using Worker = StripTile<Physics, Space>;

  Real* buffer(int thread) const { return first_buffer_ + thread * buffer_size_; }

  void run_phase(const StripJob<Physics, Space>& job, const std::vector<std::vector<Tile>>& hands) {
    if (hands.empty()) return;
    for_each_task(domain_.space, "undular::strips", static_cast<int>(hands.size()),
                  [&](int thread) {
                    for (const Tile& tile : hands[thread]) Worker(job, tile, buffer(thread)).run();
                  });
  }

  Physics physics_;
  Domain<Real, Space> domain_;
  RowSources<Real> sources_;
  int stages_ = 0;
  std::optional<StepHalos<Real, Space>> inputs_;
  StripMemory memory_;
  StripPlan plan_;
  std::vector<StepSums::Type> row_sums_;
  Vector<Real, Space> buffers_;
  Real* first_buffer_ = nullptr;
  Index buffer_size_ = 0;
};

/// Not inline, so that a project can compile the kernels once with `extern template`.
template <class Physics, class Space>
std::unique_ptr<Traversal<typename Physics::Real, Space>> make_strips(
    const Physics& physics, const Domain<typename Physics::Real, Space>& domain,
    RowSources<typename Physics::Real> sources) {
  return std::make_unique<Strips<Physics, Space>>(physics, domain, std::move(sources));
}

}  // namespace undular::detail
