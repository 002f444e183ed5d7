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

  void reserve(const Tableau& method) override {
    Plan& plan = plans_[method.is_split ? 1 : 0];
    if (method.stages() <= plan.stages.count) return;
    const Stages stages = plan.stages = Stages::of(set_, method);
    plan.inputs.emplace(domain_, Set::fields, stages);
    plan.inner = self_sufficient(domain_, stages.first(1));
    plan.layout = Layout::of<Real>(computed(stages, set_.has_faces() ? 1 : 2), Set::fields);
    const Index size = plan.layout.size();
    const auto widen = [&](Vector<Real, Space>& array, Index values) {
      if (static_cast<Index>(array.size()) >= values) return;
      array = {};
      array = allocate<Real>(domain_.space, "undular::stage", values);
    };
    if (set_.has_faces()) widen(faces_, size / Set::fields * Set::dimensions * Set::face_values);
    if (stages.count == 1) return;
    for (auto& state : states_) widen(state, size);
    if (method.is_split) return;
    rates_.resize(stages.count - 1);
    for (auto& rates : rates_) widen(rates, size);
    if (Set::relaxes && domain_.is_forced) widen(work_, domain_.layout(1).size());
  }

  StepSums run(const Attempt<Real>& attempt) override {
    plan_ = &plans_[attempt.tableau->is_split ? 1 : 0];
    plan_->inputs->start(attempt);
    if (attempt.wants_rates())
      for_each_host_source(source_, [&](auto& source) { prepare_source(source, attempt); });
    if constexpr (Set::has_parts) {
      if (attempt.tableau->is_split) return run_split(attempt);
    }
    const Stages stages = plan_->stages.first(attempt.tableau->stages());
    for (int s = 1; s < stages.count; ++s) launch(stage_kernel(attempt, s), stages, s);
    if (stages.count == 1) plan_->inputs->finish();
    return finish(attempt);
  }

 private:
  /// What one kind of method needs.
  struct Plan {
    Stages stages;
    std::optional<StepHalos<Real, Space>> inputs;
    Box inner;      // whose first stage needs no halo
    Layout layout;  // of the stages' arrays
  };

  /// Takes stage s wherever the later ones need it.
  template <class Kernel>
  void launch(const Kernel& kernel, const Stages& stages, int s) const {
    const auto over = [&](const Box& box) {
      if (box.empty()) return;
      add_faces(kernel.in, box);
      for_each_node(domain_.space, "undular::stage", box, kernel);
    };
    const Box box = computed(stages, s + 1);
    const bool overlaps = s == 1 && !plan_->inner.empty();
    if (overlaps) over(plan_->inner);  // while the halos travel
    if (s == 1) plan_->inputs->finish();
    if (!overlaps) return over(box);
    const auto edges = frame(plan_->inner, box);
    for (int part = 0; part < 4; ++part) over(edges[part]);
  }

  /// Each stage reads one of two arrays and writes the other, where a drift also finds its base.
  StepSums run_split(const Attempt<Real>& attempt) const {
    const Grid& grid = domain_.grid;
    const Stages& stages = plan_->stages;
    const int last = attempt.wants_rates() ? stages.count : 1;
    if (!attempt.wants_rates()) plan_->inputs->finish();
    for (int s = 1; s <= last && attempt.wants_rates(); ++s) {
      with_part(set_, attempt.tableau->part(s), [&]<class Terms>(const Terms& terms) {
        const NodeInputs<Terms> in = inputs(terms, s, 0);
        const Block<Real> other{states_[(s + 1) % 2].data(), plan_->layout};
        launch(
            NodeSplitKernel<Terms, Source>{
                {in, source_, grid.x(), grid.y(), place_of_stage(attempt, s)},
                s == 1                           ? in.u0
                : Terms::own_part == Part::drift ? Patch<Real>::of(grid, other.data, other.layout)
                                                 : in.state,
                s == last ? Block<Real>{attempt.u1, this->layout()} : other,
                {s == middle_stage ? attempt.middle : nullptr, this->middle_layout()}},
            stages, s);
      });
    }
    using Kick = decltype(set_.template part<Part::kick>());
    NodeInputs<Kick> in = inputs(set_.template part<Part::kick>(), last, 0);
    StepSums sums;
    if (attempt.wants_frequency)
      sums.frequency =
          max_over_nodes(domain_.space, "undular::limit", grid.owned(), NodeFrequency<Kick>{in});
    if (!attempt.wants_rates()) return sums;
    in.state = Patch<Real>::of(grid, attempt.u1, this->layout());
    sums.totals[StepSums::error] =
        sum_over_nodes<double>(domain_.space, "undular::fault", grid.owned(), NodeFault<Kick>{in});
    return sums;
  }

  StepSums finish(const Attempt<Real>& attempt) const {
    const Box owned = domain_.grid.owned();
    const auto last = stage_kernel(attempt, attempt.tableau->stages());
    StepSums sums;
    if (attempt.wants_frequency) {
      sums.frequency =
          max_over_nodes(domain_.space, "undular::limit", owned, NodeFrequency<Set>{last.in});
    }
    if (!attempt.wants_rates()) return sums;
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

  /// The nodes that the stages from `first` on read, and that this rank stores.
  Box computed(const Stages& stages, int first) const {
    const auto needs = [&](const Box& box) { return domain_.needs(box, stages, first); };
    return stored_box(domain_.grid, domain_.grid.ranks().rank(), std::cref(needs));
  }

  template <class Terms>
  NodeInputs<Terms> inputs(const Terms& terms, int s, Real opening_weight) const {
    const StepHalos<Real, Space>& halos = *plan_->inputs;
    return {terms,
            domain_.stencils[0],
            domain_.stencils[1],
            domain_.fixed,
            halos.sites,
            halos.u0,
            plan_->stages.is_split ? halos.u0 : halos.k0,
            s - 1,
            opening_weight,
            Patch<Real>::of(domain_.grid, states_[s % 2].data(), plan_->layout),
            faces_.data()};
  }

  Block<Real> work(const Attempt<Real>& attempt) const {
    return {attempt.wants_energy ? work_.data() : nullptr, domain_.layout(1)};
  }

  NodeKernel<Set, Source> stage_kernel(const Attempt<Real>& attempt, int s) const {
    const Tableau& tableau = *attempt.tableau;
    const auto scaled = [&](double weight) { return static_cast<Real>(attempt.step * weight); };
    NodeKernel<Set, Source> kernel{{inputs(set_, s, scaled(tableau.a[0][0])), source_,
                                    domain_.grid.x(), domain_.grid.y(),
                                    place_of_stage(attempt, s)}};
    const bool last = s == tableau.stages();
    if (last) {
      kernel.rates = {attempt.k1, this->layout()};
      kernel.next = {attempt.u1, kernel.rates.layout};
      if (!attempt.wants_error) return kernel;
      kernel.absolute = static_cast<Real>(attempt.tolerance.absolute);
      kernel.relative = static_cast<Real>(attempt.tolerance.relative);
    } else {
      kernel.rates = {rates_[s - 1].data(), plan_->layout};
      kernel.next = {states_[(s + 1) % 2].data(), plan_->layout};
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
  template <class Terms>
  void add_faces(const NodeInputs<Terms>& in, const Box& box) const {
    if (!set_.has_faces()) return;
    const int reach = in.set.reach();
    for_each_face_pass<Terms>([&]<int Pass>(Constant<Pass> /*pass*/) {
      constexpr FacePass pass = Terms::face_pass(Pass);
      const Box along_x{domain_.faces(0, box.x, pass, reach), box.y};
      const Box along_y{box.x, domain_.faces(1, box.y, pass, reach)};
      for_each_node(domain_.space, "undular::faces",
                    overlap(domain_.stencils.needs(box, 1, reach), plan_->layout.box),
                    NodeFaces<Terms, Pass>{in, along_x, along_y, faces_.data()});
    });
  }

  Set set_;
  Source source_;
  std::array<Plan, 2> plans_;  // for Runge-Kutta methods, and for the split one
  Plan* plan_ = nullptr;       // that of the present attempt
  std::vector<Vector<Real, Space>> rates_;
  std::array<Vector<Real, Space>, 2> states_;
  Vector<Real, Space> faces_, work_;
};

}  // namespace undular::detail
