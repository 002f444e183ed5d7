// The coastal equations, as a model sees them.
#pragma once

#include <undular/model/coastal/failure.hpp>
#include <undular/model/coastal/initial.hpp>
#include <undular/model/coastal/medium.hpp>
#include <undular/model/rules.hpp>

namespace undular::detail {

template <class Real, class Space>
class CoastalRules final : public Rules<Real, Space> {
  using Base = Rules<Real, Space>;
  using typename Base::Water;

 public:
  /// The least frequencies stand for drags, to which a source's decay adds in full.
  typename Base::Options options(const Medium<Real, Space>& medium) const override {
    return {medium.wet_nodes, 0,
            rk4_frequency_per_step / medium.coast->longest_step + medium.source_decay,
            1 / medium.coast->longest_substep};
  }

  State<Real, Space> first_state(typename Water::MediumPointer medium, const Initial& initial,
                                 const typename Base::Rate& rate) const override {
    State<Real, Space> state = coastal_state(medium, initial);
    if (medium->is_dispersive && !initial.w) {
      const State<Real, Space> rates(medium, initial.time);
      rate(initial.time, state.storage(), rates.storage());
      set_coastal_w(state, rates);
    }
    return state;
  }

  bool is_limited_each_step() const override { return true; }
  Tableau method_for(const Tableau& method) const override {
    return method.is_default ? rk4() : method;
  }
  void require_conserved_energy() const override {
    throw InputError(
        "conserve_energy cannot apply to the coastal model, whose bores and shores must lose "
        "energy; leave it out.");
  }

  double error_squares(const Water& v, const Water& at, const Tolerance& tolerance) const override {
    return stored_squares<Real>(at.medium().domain, v.stored(), at.stored(), tolerance);
  }

  RunError explain(const Water& good, const Water& tried, double over_limit) const override {
    return explain_coastal_failure(good, tried, over_limit);
  }
};

template <class Real, class Space>
std::shared_ptr<const Medium<Real, Space>> medium_for(const Space& space, const Grid& grid,
                                                      const Coastal& equations, const Operator& op,
                                                      const Bed& bed,
                                                      const SourceSummary& sources) {
  return make_medium<Real>(space, grid, equations, op, bed, sources);
}

template <class Real, class Space>
std::shared_ptr<const Rules<Real, Space>> rules_for(const Coastal& /*equations*/) {
  return std::make_shared<CoastalRules<Real, Space>>();
}

template <int Dimensions, class Real, class Space, class Use>
auto with_set(const Coastal& /*equations*/, const Medium<Real, Space>& medium, const Use& use) {
  return medium.is_dispersive ? use(coastal_set<Dimensions, true>(medium))
                              : use(coastal_set<Dimensions, false>(medium));
}

}  // namespace undular::detail
