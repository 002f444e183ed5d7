#pragma once

#include <optional>
#include <undular/backend/node_kernel.hpp>

namespace undular::detail {

/// One kernel a stage, and one for each pass over the faces, with a thread for each node and
/// neighbouring threads along x. A step hands the host one number, the error sum; the frequency
/// adds a kernel and a number, and relaxation a kernel and five.
template <class Set, class Source, class Space, class Real = typename Set::Real>
class Nodes final : public Traversal<Real, Space> {
  using Traversal<Real, Space>::domain_;

 public:
  Nodes(const Set& set, const Domain<Real, Space>& domain, const Source& source)
      : Traversal<Real, Space>(set, domain), set_(set), source_(source) {}

  void reserve(int stages) override {
    if (stages <= stages_) return;
    stages_ = stages;
    inputs_.emplace(domain_, Set::fields, stages);
    inner_ = self_sufficient(domain_, 1);
    layout_ = Layout::of<Real>(computed(set_.has_faces() ? stages : stages - 1), Set::fields);
    const auto array = [&](Index size) {
      return allocate<Real>(domain_.space, "undular::stage", size);
    };
    if (set_.has_faces())
      faces_ = array(layout_.size() / Set::fields * Set::dimensions * Set::face_values);
    if (stages == 1) return;
    rates_.resize(stages - 1);
    for (auto& rates : rates_) rates = array(layout_.size());
    for (auto& state : states_) state = array(layout_.size());
    if (Set::relaxes && domain_.is_forced) work_ = array(domain_.layout(1).size());
  }

  StepSums run(const Attempt<Real>& attempt) override {
    inputs_->start(attempt);
    if (attempt.k1 != nullptr)
      for_each_host_source(source_, [&](auto& source) { prepare_source(source, attempt); });
    const int stages = attempt.tableau->stages();
    for (int s = 1; s < stages; ++s) {
      const auto launch = [&, kernel = stage_kernel(attempt, s)](const Box& box) {
        if (box.empty()) return;
        add_faces(kernel.in, box);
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
    return finish(attempt);
  }

 private:
  StepSums finish(const Attempt<Real>& attempt) const {
    const Box owned = domain_.grid.owned();
    const auto last = stage_kernel(attempt, attempt.tableau->stages());
    StepSums sums;
    if (attempt.wants_frequency) {
      sums.frequency =
          max_over_nodes(domain_.space, "undular::limit", owned, NodeFrequency<Set>{last.in});
    }
    if (attempt.k1 == nullptr) return sums;
    add_faces(last.in, owned);
    const auto error = sum_over_nodes<double>(domain_.space, "undular::last", owned, last);
    if constexpr (Set::relaxes) {
      if (attempt.wants_energy) {
        const NodeEnergy<Set> energy{
            last.in, Patch<Real>::of(domain_.grid, attempt.u1, last.next.layout),
            static_cast<Real>(attempt.step * attempt.tableau->a.back()[0]), work(attempt)};
        sums.totals =
            sum_over_nodes<StepSums::Type>(domain_.space, "undular::energy", owned, energy);
      }
    }
    sums.totals[StepSums::error] = error;
    return sums;
  }

  /// The nodes at which a stage is needed when `later` more follow it.
  Box computed(int later) const {
    return stored_box(domain_.grid, domain_.grid.ranks().rank(),
                      [this, later](const Box& box) { return domain_.needs(box, later); });
  }

  Block<Real> work(const Attempt<Real>& attempt) const {
    return {attempt.wants_energy ? work_.data() : nullptr, domain_.layout(1)};
  }

  NodeKernel<Set, Source> stage_kernel(const Attempt<Real>& attempt, int s) const {
    const Tableau& tableau = *attempt.tableau;
    const auto scaled = [&](double weight) { return static_cast<Real>(attempt.step * weight); };
    const NodeInputs<Set> in{set_,
                             domain_.stencils[0],
                             domain_.stencils[1],
                             domain_.fixed,
                             inputs_->sites,
                             inputs_->u0,
                             inputs_->k0,
                             s - 1,
                             scaled(tableau.a[0][0]),
                             Patch<Real>::of(domain_.grid, states_[s % 2].data(), layout_),
                             faces_.data()};
    NodeKernel<Set, Source> kernel{in, source_, domain_.grid.x(), domain_.grid.y(),
                                   attempt.stage_time(s)};
    const bool last = s == tableau.stages();
    if (last) {
      kernel.rates = {attempt.k1, this->layout()};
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

  /// Gives the faces that the rates of a box read. An axis that wraps on to itself has each once.
  void add_faces(const NodeInputs<Set>& in, const Box& box) const {
    if (!set_.has_faces()) return;
    for_each_face_pass<Set>([&]<int Pass>(Constant<Pass> /*pass*/) {
      constexpr FacePass pass = Set::face_pass(Pass);
      const Box along_x{domain_.faces(0, box.x, pass), box.y};
      const Box along_y{box.x, domain_.faces(1, box.y, pass)};
      for_each_node(domain_.space, "undular::faces", overlap(domain_.needs(box, 1), layout_.box),
                    NodeFaces<Set, Pass>{in, along_x, along_y, faces_.data()});
    });
  }

  Set set_;
  Source source_;
  int stages_ = 0;
  std::optional<StepHalos<Real, Space>> inputs_;
  Box inner_;
  Layout layout_;
  std::vector<Vector<Real, Space>> rates_;
  std::array<Vector<Real, Space>, 2> states_;
  Vector<Real, Space> faces_, work_;
};

}  // namespace undular::detail
