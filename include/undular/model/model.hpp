#pragma once

#include <undular/backend/system.hpp>
#include <undular/model/coastal/failure.hpp>
#include <undular/model/coastal/initial.hpp>
#include <undular/model/coastal/medium.hpp>
#include <undular/model/sgn/failure.hpp>
#include <undular/model/sgn/initial.hpp>
#include <undular/model/sgn/medium.hpp>
#include <undular/model/source.hpp>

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

/// The semi-discrete equations on a grid, as sums over pairs of nodes, which conserve mass and
/// energy for any bed, wall and coast.
template <class Real = double, class Space = DefaultSpace>
class Model final : public detail::TraversedSystem<Real, Space> {
  static_assert(std::is_same_v<Real, double> || std::is_same_v<Real, float>,
                "Real is double or float.");

 public:
  using Values = Vector<Real, Space>;

  /// Sets up the equations; every rank must. Throws InputError for a value that cannot be used.
  /// @param equations  SerreGreenNaghdi, ShallowWater or Coastal
  /// @param op         the derivative, such as sbp(4); it must fit the grid's axes
  /// @param source     one source, sources(a, b, ...), or no_sources; it is copied
  /// @param space      the instance of the execution space on which all kernels run
  template <class Equations, class Source = detail::NoSource,
            class Choice = DefaultTraversal<Space>>
  Model(const Grid& grid, const Equations& equations, const Operator& op, const Bed& bed = {},
        const Source& source = {}, Choice /*traversal*/ = {}, const Space& space = {})
      : Model(medium_of(space, grid, equations, op, bed,
                        detail::summarise<Real>(detail::checked<Real>(source), grid)),
              equations, source, Choice{}) {}

  /// The grid that it was made on.
  const Grid& grid() const { return medium_->domain.grid; }

  /// A new state with these values. Throws InputError if one is not finite, or leaves a node dry
  /// in a model that cannot flood.
  State<Real, Space> state(const Initial& initial = {}) const {
    detail::require(!(initial.surface && initial.h),
                    "Both the initial surface and h are given; give one.");
    detail::require_finite(initial.time, "The initial time");
    if (!medium_->coast) return detail::initial_state(medium_, initial);
    State<Real, Space> result = detail::coastal_state(medium_, initial);
    if (medium_->is_dispersive && !initial.w) {
      const State<Real, Space> rates(medium_, initial.time);
      this->evaluate(initial.time, result.storage(), rates.storage());
      detail::set_coastal_w(result, rates);
    }
    return result;
  }

  /// A stepper's solution, as water.
  Snapshot<Real, Space> snapshot(const Interpolant<Real>& values) const {
    return {medium_, values};
  }

  /// The longest step at which `method` is stable from this state, by a linear estimate.
  double stable_step(const State<Real, Space>& state,
                     const Tableau& method = detail::default_method()) const {
    require_own(state);
    return method_for(method).stability_limit / this->frequency(state.storage());
  }

  /// Refuses a state that another model made, since it is stored relative to that model's bed.
  void require_own(const Snapshot<Real, Space>& state) const {
    state.require_model(medium_, "model");
  }

  /// For the library's own use.
  const std::shared_ptr<const detail::Medium<Real, Space>>& medium() const { return medium_; }

  // What a Stepper calls.

  bool is_limited_each_step() const override { return medium_->coast.has_value(); }
  Tableau method_for(const Tableau& method) const override {
    return medium_->coast && method.is_default ? rk4() : method;
  }

  void prepare(const Tableau& tableau, const Values& u, bool wants_energy) override {
    detail::require(!(wants_energy && medium_->coast),
                    "conserve_energy cannot apply to the coastal model, whose bores and shores "
                    "must lose energy; leave it out.");
    Base::prepare(tableau, u, wants_energy);
  }

  double norm(const Values& v, const Values& u, const Tolerance& tolerance) const override {
    if (medium_->coast) return Base::norm(v, u, tolerance);
    return this->root_mean(
        grid().ranks().sum(detail::scaled_squares(view(0, v), view(0, u), tolerance)));
  }

  /// The error for a step from `good` that gave `tried`, with the place where it failed.
  RunError explain(double t, const Values& good, const Values& tried,
                   double over_limit) const override {
    return medium_->coast
               ? detail::explain_coastal_failure(view(t, good), view(t, tried), over_limit)
               : detail::explain_failure(view(t, good), view(t, tried), over_limit);
  }

 private:
  using Base = detail::TraversedSystem<Real, Space>;
  using Medium = detail::Medium<Real, Space>;

  template <class Equations>
  static std::shared_ptr<const Medium> medium_of(const Space& space, const Grid& grid,
                                                 const Equations& equations, const Operator& op,
                                                 const Bed& bed,
                                                 const detail::SourceSummary& sources) {
    if constexpr (std::is_same_v<Equations, Coastal>) {
      return detail::make_medium<Real>(space, grid, equations, op, bed, sources);
    } else {
      return detail::make_medium<Real>(space, grid, detail::as_general(equations),
                                       Equations::dispersive, op, bed, sources);
    }
  }

  static typename Base::Options options_of(const Medium& medium) {
    return {medium.wet_nodes, medium.source_decay,
            medium.coast ? detail::rk4_frequency_per_step / medium.coast->longest_step
                         : medium.damping_decay};
  }

  template <class Equations, class Source, class Choice>
  Model(std::shared_ptr<const Medium> medium, const Equations& equations, const Source& source,
        Choice /*traversal*/)
      : Base(medium->domain.grid.dimensions() == 1
                 ? traverse<1, Choice>(*medium, equations, source)
                 : traverse<2, Choice>(*medium, equations, source),
             options_of(*medium)),
        medium_(std::move(medium)) {}

  template <int Dimensions, class Choice, class Equations, class Source>
  static std::unique_ptr<detail::Traversal<Real, Space>> traverse(const Medium& medium,
                                                                  const Equations& /*equations*/,
                                                                  const Source& source) {
    const auto on = [&](const auto& set) {
      return detail::make_traversal<Choice>(set, medium.domain, source);
    };
    if constexpr (std::is_same_v<Equations, Coastal>) {
      return medium.is_dispersive ? on(detail::coastal_set<Dimensions, true>(medium))
                                  : on(detail::coastal_set<Dimensions, false>(medium));
    } else {
      return on(detail::sgn_set<Dimensions, Equations::dispersive>(medium));
    }
  }

  Snapshot<Real, Space> view(double t, const Values& values) const {
    return snapshot({t, values.data()});
  }

  std::shared_ptr<const Medium> medium_;
};

}  // namespace undular
