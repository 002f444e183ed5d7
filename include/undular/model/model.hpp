#pragma once

#include <undular/backend/system.hpp>
#include <undular/model/sgn/failure.hpp>
#include <undular/model/sgn/initial.hpp>
#include <undular/model/sgn/medium.hpp>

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

/// The semi-discrete equations on a grid: the split form of Wittenstein, Marks, Ricchiuto and
/// Ranocha, which conserves mass and energy for any bed, λ field, wall and coast.
template <class Real = double, class Space = DefaultSpace>
class Model final : public detail::TraversedSystem<Real, Space> {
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
      : Model(detail::make_medium<Real>(space, grid, detail::as_general(equations),
                                        Equations::dispersive, op, bed,
                                        detail::summarise(source, grid)),
              equations, source, Choice{}) {}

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
    return method.stability_limit / this->frequency(state.storage());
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

  double norm(const Values& v, const Values& u, const Tolerance& tolerance) const override {
    return this->root_mean(
        grid().ranks().sum(detail::scaled_squares(view(0, v), view(0, u), tolerance)));
  }

  RunError explain(double t, const Values& good, const Values& tried,
                   double over_limit) const override {
    return detail::explain_failure(view(t, good), view(t, tried), over_limit);
  }

 private:
  using Medium = detail::Medium<Real, Space>;

  template <class Equations, class Source, class Choice>
  Model(std::shared_ptr<const Medium> medium, const Equations& equations, const Source& source,
        Choice /*traversal*/)
      : detail::TraversedSystem<Real, Space>(
            medium->domain.grid.dimensions() == 1 ? traverse<1, Choice>(*medium, equations, source)
                                                  : traverse<2, Choice>(*medium, equations, source),
            {.nodes = medium->wet_nodes, .decay = medium->source_decay}),
        medium_(std::move(medium)) {}

  template <int Dimensions, class Choice, class Equations, class Source>
  static std::unique_ptr<detail::Traversal<Real, Space>> traverse(const Medium& medium,
                                                                  const Equations& /*equations*/,
                                                                  const Source& source) {
    return detail::make_traversal<Choice>(
        detail::sgn_set<Dimensions, Equations::dispersive>(medium), medium.domain, source);
  }

  Snapshot<Real, Space> view(double t, const Values& values) const {
    return snapshot({t, values.data()});
  }

  std::shared_ptr<const Medium> medium_;
};

}  // namespace undular
