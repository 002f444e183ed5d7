#pragma once

#include <undular/model/coastal/rules.hpp>
#include <undular/model/follower.hpp>
#include <undular/model/sgn/rules.hpp>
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
        const Source& source = {}, Choice /*traversal*/ = {}, const Space& space = {});

  /// The grid that it was made on.
  const Grid& grid() const { return medium_->domain.grid; }

  /// A new state with these values. Throws InputError if one is not finite, or leaves a node dry
  /// in a model that cannot flood.
  State<Real, Space> state(const Initial& initial = {}) const;

  /// A stepper's solution, as water.
  Snapshot<Real, Space> snapshot(const Interpolant<Real>& values) const {
    return {medium_, values};
  }

  /// The longest fixed step at which `method` is stable from this state, by a linear estimate; for
  /// split(), the longest substep. Throws InputError for a state of another model, or a method that
  /// this one cannot take.
  double stable_step(const State<Real, Space>& state,
                     const Tableau& method = detail::default_method()) const {
    require_own(state);
    detail::require(!method.is_split || this->has_parts(), detail::only_coastal_splits);
    double step = 0;
    medium_->visit(state.time(), [&] {
      step = method.is_split
                 ? 1 / this->split_frequency(state.storage())
                 : method_for(method).stability_limit / this->frequency(state.storage());
    });
    return step;
  }

  /// Throws InputError for a state of another model, since it is stored relative to that one's bed.
  void require_own(const Snapshot<Real, Space>& state) const {
    state.require_model(medium_, "model");
  }

  /// For the library's own use.
  const std::shared_ptr<const detail::Medium<Real, Space>>& medium() const { return medium_; }
  const detail::Followers<Real, Space>& followers() const { return followers_; }
  void lay_bed(double t) const {
    if (medium_->ground) medium_->ground->lay(t);
  }

  // What a Stepper calls.

  bool is_limited_each_step() const override { return rules_->is_limited_each_step(); }
  Tableau method_for(const Tableau& method) const override { return rules_->method_for(method); }

  void prepare(const Tableau& tableau, const Values& u, bool wants_energy) override {
    if (wants_energy) rules_->require_conserved_energy();
    Base::prepare(tableau, u, wants_energy);
  }

  double norm(const Values& v, const Values& u, const Tolerance& tolerance) const override {
    return this->root_mean(rules_->error_squares(view(0, v), view(0, u), tolerance));
  }

  /// A Runge-Kutta method's stored rates hold for one bed only, so they are worked out anew.
  Outcome attempt(const Attempt<Real>& attempt) override {
    for (const auto& follower : followers_)
      follower->before(snapshot({attempt.time, attempt.u0}), attempt);
    if (!medium_->ground) return Base::attempt(attempt);
    const bool has_moved = medium_->ground->lay(attempt.time);
    try {
      if (medium_->ground->hold(attempt) || has_moved)
        refresh(attempt.time, attempt.u0, attempt.k0);
      return Base::attempt(attempt);
    } catch (...) {
      medium_->ground->release(attempt, false);
      throw;
    }
  }
  void conclude(const Attempt<Real>& attempt, bool is_accepted) override {
    if (medium_->ground && medium_->ground->release(attempt, is_accepted)) {
      is_accepted ? refresh(attempt.end, attempt.u1, attempt.k1)
                  : refresh(attempt.time, attempt.u0, attempt.k0);
    }
    for (const auto& follower : followers_) {
      if (is_accepted) follower->after(snapshot({attempt.end, attempt.u1}), attempt.step);
    }
  }
  void carry(const Values& u, double from, double to) override {
    if (!medium_->ground) return;
    medium_->ground->lay(from);
    medium_->ground->lay(to, u.data());
  }

  /// The error for a step from `good` that gave `tried`, with the place where it failed.
  RunError explain(double t, const Values& good, const Values& tried,
                   double over_limit) const override {
    return rules_->explain(view(t, good), view(t, tried), over_limit);
  }

 private:
  using Base = detail::TraversedSystem<Real, Space>;
  using Medium = detail::Medium<Real, Space>;
  using Rules = detail::Rules<Real, Space>;

  template <class Equations, class Source, class Choice>
  Model(std::shared_ptr<const Medium> medium, std::shared_ptr<const Rules> rules,
        const Equations& equations, const Source& source, Choice /*traversal*/)
      : Base(medium->domain.grid.dimensions() == 1
                 ? traverse<1, Choice>(*medium, equations, source)
                 : traverse<2, Choice>(*medium, equations, source),
             rules->options(*medium)),
        medium_(std::move(medium)),
        rules_(std::move(rules)),
        followers_(detail::followers_of<Real, Space>(source)) {}

  template <int Dimensions, class Choice, class Equations, class Source>
  static std::unique_ptr<detail::Traversal<Real, Space>> traverse(const Medium& medium,
                                                                  const Equations& equations,
                                                                  const Source& source) {
    return detail::with_set<Dimensions>(equations, medium, [&](const auto& set) {
      return detail::make_traversal<Choice>(set, medium.domain, source);
    });
  }

  void refresh(double t, const Real* u, const Real* k) const {
    const auto size = static_cast<std::size_t>(medium_->layout().size());
    if (k != nullptr)
      this->evaluate(t, Values(const_cast<Real*>(u), size), Values(const_cast<Real*>(k), size));
  }

  Snapshot<Real, Space> view(double t, const Values& values) const {
    return snapshot({t, values.data()});
  }

  std::shared_ptr<const Medium> medium_;
  std::shared_ptr<const Rules> rules_;
  detail::Followers<Real, Space> followers_;
};

template <class Real, class Space>
template <class Equations, class Source, class Choice>
Model<Real, Space>::Model(const Grid& grid, const Equations& equations, const Operator& op,
                          const Bed& bed, const Source& source, Choice /*traversal*/,
                          const Space& space)
    : Model(detail::with_ground(
                detail::medium_for<Real>(space, grid, equations, op, bed,
                                         detail::summarise(detail::checked<Real>(source), grid)),
                source),
            detail::rules_for<Real, Space>(equations), equations, source, Choice{}) {}

template <class Real, class Space>
State<Real, Space> Model<Real, Space>::state(const Initial& initial) const {
  detail::require(!(initial.surface && initial.h),
                  "Both the initial surface and h are given; give one.");
  detail::require_finite(initial.time, "The initial time");
  return rules_->first_state(medium_, initial, [this](double t, const Values& u, const Values& k) {
    medium_->visit(t, [&] { this->evaluate(t, u, k); });
  });
}

}  // namespace undular
