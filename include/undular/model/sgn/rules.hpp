// The Serre-Green-Naghdi and shallow-water equations, as a model sees them.
#pragma once

#include <undular/model/rules.hpp>
#include <undular/model/sgn/failure.hpp>
#include <undular/model/sgn/initial.hpp>
#include <undular/model/sgn/medium.hpp>

namespace undular::detail {

template <class Real, class Space>
class SgnRules final : public Rules<Real, Space> {
  using Base = Rules<Real, Space>;
  using typename Base::Water;

 public:
  /// The least frequency stands for damping, to which a source's decay adds in full.
  typename Base::Options options(const Medium<Real, Space>& medium) const override {
    return {medium.wet_nodes, medium.source_decay, medium.damping_decay + medium.source_decay};
  }

  State<Real, Space> first_state(typename Water::MediumPointer medium, const Initial& initial,
                                 const typename Base::Rate& /*rate*/) const override {
    return initial_state(medium, initial);
  }

  bool is_limited_each_step() const override { return false; }
  Tableau method_for(const Tableau& method) const override { return method; }
  void require_conserved_energy() const override {}

  double error_squares(const Water& v, const Water& at, const Tolerance& tolerance) const override {
    return at.grid().ranks().sum(scaled_squares(v, at, tolerance));
  }

  RunError explain(const Water& good, const Water& tried, double over_limit) const override {
    return explain_failure(good, tried, over_limit);
  }
};

template <class Equations>
concept OfThePaper = requires(const Equations& equations) {
  as_general(equations);
};

template <class Real, class Space, OfThePaper Equations>
std::shared_ptr<const Medium<Real, Space>> medium_for(const Space& space, const Grid& grid,
                                                      const Equations& equations,
                                                      const Operator& op, const Bed& bed,
                                                      const SourceSummary& sources) {
  return make_medium<Real>(space, grid, as_general(equations), Equations::dispersive, op, bed,
                           sources);
}

template <class Real, class Space>
std::shared_ptr<const Rules<Real, Space>> sgn_rules() {
  return std::make_shared<SgnRules<Real, Space>>();
}

template <class Real, class Space, OfThePaper Equations>
std::shared_ptr<const Rules<Real, Space>> rules_for(const Equations& /*equations*/) {
  return sgn_rules<Real, Space>();
}

template <int Dimensions, OfThePaper Equations, class Real, class Space, class Use>
auto with_set(const Equations& /*equations*/, const Medium<Real, Space>& medium, const Use& use) {
  return use(sgn_set<Dimensions, Equations::dispersive>(medium));
}

}  // namespace undular::detail
