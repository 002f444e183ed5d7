#pragma once

#include <optional>
#include <undular/backend/node_kernel.hpp>

namespace undular::detail {

/// One kernel a stage, with a thread for each node and neighbouring threads along x.
/// A step hands the host one number, the error sum; relaxation adds a kernel and five more.
template <class Physics, class Source, class Space, class Real = typename Physics::Real>
class Nodes final : public Traversal<Real, Space> {
 public:
  Nodes(const Physics& physics, const Domain<Real, Space>& domain, const Source& source)
      : physics_(physics), domain_(domain), source_(source) {}

  void reserve(int stages) override {
    if (stages <= stages_) return;
    stages_ = stages;
    inputs_.emplace(domain_, Physics::fields, stages);
    inner_ = self_sufficient(domain_, 1);
    layout_ = Layout::of<Real>(computed(stages - 1), Physics::fields);
    const auto array = [&](Index size) {
      return allocate<Real>(domain_.space, "undular::stage", size);
    };
    if (stages == 1) return;
    rates_.resize(stages - 1);
    for (auto& rates : rates_) rates = array(layout_.size());
    for (auto& state : states_) state = array(layout_.size());
    if (domain_.is_forced) work_ = array(domain_.layout(1).size());
  }

  StepSums::Type run(const Attempt<Real>& attempt) override {
    inputs_->start(attempt);
    for_each_host_source(source_, [&](auto& source) { prepare_source(source, attempt); });
    const int stages = attempt.tableau->stages();
    for (int s = 1; s < stages; ++s) {
      const auto launch = [&, kernel = stage_kernel(attempt, s)](const Box& box) {
        if (box.empty()) return;
        damp(kernel, box);
        for_each_node(domain_.space, "undular::stage", box, kernel);
      };
      const Box box = computed(stages - s);
      if (s > 1 || inner_.empty()) {
        if (s == 1) inputs_->finish();
        launch(box);
        continue;
      }
      launch(inner_);  // while the halos travel
      inputs_->finish();
      const auto edges = frame(inner_, box);
      for (int part = 0; part < 4; ++part) launch(edges[part]);
    }
    if (stages == 1) inputs_->finish();

    const Box owned = domain_.grid.owned();
    const auto last = stage_kernel(attempt, stages);
    damp(last, owned);
    const auto error = sum_over_nodes<double>(domain_.space, "undular::last", owned, last);
    StepSums::Type sums;
    if (attempt.wants_energy) {
      const NodeEnergy<Physics> energy{
          last.in, Patch<Real>::of(domain_.grid, attempt.u1, last.next.layout),
          static_cast<Real>(attempt.step * attempt.tableau->a.back()[0]), work(attempt)};
      sums = sum_over_nodes<StepSums::Type>(domain_.space, "undular::energy", owned, energy);
    }
    sums[StepSums::error] = error;
    return sums;
  }

 private:
  /// The nodes at which a stage is needed when `later` more follow it.
  Box computed(int later) const {
    return stored_box(domain_.grid, domain_.grid.ranks().rank(),
                      [this, later](const Box& box) { return domain_.needs(box, later); });
  }

  Block<Real> work(const Attempt<Real>& attempt) const {
    return {attempt.wants_energy ? work_.data() : nullptr, domain_.layout(1)};
  }

  NodeKernel<Physics, Source> stage_kernel(const Attempt<Real>& attempt, int s) const {
    const Tableau& tableau = *attempt.tableau;
    const auto scaled = [&](double weight) { return static_cast<Real>(attempt.step * weight); };
    const NodeInputs<Physics> in{physics_,
                                 domain_.stencils[0],
                                 domain_.stencils[1],
                                 domain_.site_fields,
                                 inputs_->sites,
                                 inputs_->u0,
                                 inputs_->k0,
                                 s - 1,
                                 scaled(tableau.a[0][0]),
                                 Patch<Real>::of(domain_.grid, states_[s % 2].data(), layout_)};
    NodeKernel<Physics, Source> kernel{in,
                                       source_,
                                       domain_.grid.x(),
                                       domain_.grid.y(),
                                       attempt.stage_time(s),
                                       domain_.damping > 0};
    const bool last = s == tableau.stages();
    if (last) {
      kernel.rates = {attempt.k1, domain_.layout(Physics::fields)};
      kernel.next = {attempt.u1, kernel.rates.layout};
      if (!attempt.wants_error) return kernel;
      kernel.absolute = static_cast<Real>(attempt.tolerance.absolute);
      kernel.relative = static_cast<Real>(attempt.tolerance.relative);
    } else {
      kernel.rates = {rates_[s - 1].data(), layout_};
      kernel.next = {states_[(s + 1) % 2].data(), layout_};
      kernel.work = work(attempt);
      kernel.work_weight = scaled(tableau.a.back()[s]);
    }
    const std::vector<double>& weights = last ? tableau.e : tableau.a[s];
    kernel.k0_weight = scaled(weights[0]);
    kernel.own_weight = scaled(weights[s]);
    for (int m = 1; m < s; ++m) kernel.earlier.add(attempt.step * weights[m], rates_[m - 1].data());
    return kernel;
  }

  void damp(const NodeKernel<Physics, Source>& stage, const Box& box) const {
    if (!stage.damped) return;
    for_each_node(domain_.space, "undular::damp", box,
                  NodeDamping<Physics>{stage.in, domain_.damping_scale(), stage.rates});
  }

  Physics physics_;
  Domain<Real, Space> domain_;
  Source source_;
  int stages_ = 0;
  std::optional<StepHalos<Real, Space>> inputs_;
  Box inner_;
  Layout layout_;
  std::vector<Vector<Real, Space>> rates_;
  std::array<Vector<Real, Space>, 2> states_;
  Vector<Real, Space> work_;
};

}  // namespace undular::detail
