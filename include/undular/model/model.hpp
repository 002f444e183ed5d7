#pragma once

#include <undular/backend/nodes.hpp>
#include <undular/backend/strips.hpp>
#include <undular/model/diagnosis.hpp>
#include <undular/model/initial.hpp>

namespace undular {

/// Several sources as one.
template <class First, class... Rest>
auto sources(First first, Rest... rest) {
  if constexpr (sizeof...(Rest) == 0) {
    return first;
  } else {
    return detail::SourcePair<First, decltype(sources(rest...))>{std::move(first),
                                                                 sources(std::move(rest)...)};
  }
}

/// For a model with no sources that names its traversal or execution space instance.
inline constexpr detail::NoSource no_sources{};

template <class Space>
using DefaultTraversal = std::conditional_t<detail::on_host<Space>, StripTraversal, NodeTraversal>;

/// The semi-discrete equations on a grid: the split form of Wittenstein, Marks, Ricchiuto and
/// Ranocha, which conserves mass and energy for any bed, λ field, wall and coast.
template <class Real = double, class Space = DefaultSpace>
class Model final : public System<Real, Space> {
  static_assert(std::is_same_v<Real, double> || std::is_same_v<Real, float>,
                "Real is double or float.");

 public:
  using Values = Vector<Real, Space>;

  /// `equations` is SerreGreenNaghdi or ShallowWater. `source` is one source, or sources(a, b,
  /// ...).
  template <class Equations, class Source = detail::NoSource,
            class Choice = DefaultTraversal<Space>>
  Model(const Grid& grid, const Equations& equations, const Operator& op, const Bed& bed = {},
        const Source& source = {}, Choice /*traversal*/ = {}, const Space& space = {})
      : medium_(detail::make_medium<Real>(space, grid, detail::as_general(equations),
                                          Equations::dispersive, op, bed,
                                          detail::summarise(source, grid))),
        traversal_(grid.dimensions() == 1 ? traverse<1, Equations::dispersive, Choice>(source)
                                          : traverse<2, Equations::dispersive, Choice>(source)) {}

  const Grid& grid() const { return medium_->domain.grid; }

  State<Real, Space> state(const Initial& initial = {}) const {
    return detail::initial_state(medium_, initial);
  }

  /// A stepper's solution, as water.
  Snapshot<Real, Space> snapshot(const Interpolant<Real>& values) const {
    return {medium_, values};
  }

  /// The longest step at which `method` is stable from this state, by a linear estimate.
  double stable_step(const State<Real, Space>& state, const Tableau& method = rk35()) const {
    require_own(state);
    return method.stability_limit / frequency(state.storage());
  }

  /// Refuses a state that another model made, since it is stored relative to that model's bed.
  void require_own(const Snapshot<Real, Space>& state) const {
    detail::require(&state.medium() == medium_.get(), "This state, of ", state.grid().x().nodes(),
                    " x ", state.grid().y().nodes(),
                    " nodes, belongs to another model; make one with this "
                    "model's state().");
  }

  /// For the library's own use.
  const std::shared_ptr<const detail::Medium<Real, Space>>& medium() const { return medium_; }

  // What a Stepper calls.

  const Space& space() const override { return medium_->domain.space; }
  Ranks ranks() const override { return grid().ranks(); }
  bool is_forced() const override { return medium_->domain.is_forced; }

  void prepare(const Tableau& tableau, const Values& u, bool /*wants_energy*/) override {
    require_size(u);
    traversal_->reserve(tableau.stages());
  }

  void rate(double t, const Values& u, const Values& k) override {
    require_size(u);
    require_size(k);
    traversal_->reserve(1);
    traversal_->run(
        {.tableau = &standstill_, .time = t, .u0 = u.data(), .k0 = u.data(), .k1 = k.data()});
  }

  Outcome attempt(const Attempt<Real>& attempt) override {
    using Sums = detail::StepSums;
    const Sums::Type local = traversal_->run(attempt);
    std::array<double, Sums::count + 1> sums{};
    std::copy_n(local.value, int{Sums::count}, sums.begin());
    sums.back() = attempt.wants_stop ? 1 : 0;
    grid().ranks().sum(sums);
    return {root_mean(sums[Sums::error]),
            {sums[Sums::start], sums[Sums::change], sums[Sums::start_slope], sums[Sums::end_slope],
             sums[Sums::work]},
            sums.back() > 0};
  }

  double norm(const Values& v, const Values& u, const Tolerance& tolerance) const override {
    return root_mean(grid().ranks().sum(detail::scaled_squares(view(0, v), view(0, u), tolerance)));
  }

  double frequency(const Values& u) const override {
    return std::hypot(detail::wet_maximum(view(0, u), detail::LocalFrequency<Real>(view(0, u))),
                      medium_->source_decay);
  }

  RunError explain(double t, const Values& good, const Values& tried,
                   double over_limit) const override {
    return detail::explain_failure(view(t, good), view(t, tried), over_limit);
  }

 private:
  template <int Dimensions, bool Dispersive, class Choice, class Source>
  std::unique_ptr<detail::Traversal<Real, Space>> traverse(const Source& source) const {
    using Physics = detail::Physics<Real, Dimensions, Dispersive>;
    const Physics physics{static_cast<Real>(medium_->gravity)};
    if constexpr (std::is_same_v<Choice, StripTraversal>) {
      return detail::make_strips(physics, medium_->domain,
                                 detail::row_sources<Physics>(grid(), source));
    } else {
      static_assert(std::is_same_v<Choice, NodeTraversal>,
                    "A traversal is StripTraversal or NodeTraversal.");
      return std::make_unique<detail::Nodes<Physics, Source, Space>>(physics, medium_->domain,
                                                                     source);
    }
  }

  Snapshot<Real, Space> view(double t, const Values& values) const {
    return snapshot({t, values.data()});
  }

  double root_mean(double squares) const {
    return std::sqrt(squares / (medium_->wet_nodes * medium_->slots.fields));
  }

  void require_size(const Values& values) const {
    detail::require(static_cast<detail::Index>(values.size()) == medium_->layout().size(),
                    "A view has ", values.size(), " values, but this model stores ",
                    medium_->layout().size(), "; size it like the storage() of one of its states.");
  }

  std::shared_ptr<const detail::Medium<Real, Space>> medium_;
  std::unique_ptr<detail::Traversal<Real, Space>> traversal_;
  Tableau standstill_{.order = 1, .a = {{0}}};  // a step that goes nowhere evaluates f once
};

}  // namespace undular
