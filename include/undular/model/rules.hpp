// What a model asks of its equation set on the host. Beside its Rules, a set has overloads of
// medium_for(), rules_for() and with_set(), which Model finds by the type of its equations.
#pragma once

#include <undular/backend/system.hpp>
#include <undular/model/snapshot.hpp>

namespace undular::detail {

template <class Real, class Space>
class Rules {
 public:
  using Values = Vector<Real, Space>;
  using Water = Snapshot<Real, Space>;
  using Options = typename TraversedSystem<Real, Space>::Options;
  using Rate = std::function<void(double t, const Values& u, const Values& k)>;

  virtual ~Rules() = default;

  virtual Options options(const Medium<Real, Space>& medium) const = 0;
  virtual State<Real, Space> first_state(typename Water::MediumPointer medium,
                                         const Initial& initial, const Rate& rate) const = 0;
  virtual bool is_limited_each_step() const = 0;
  virtual Tableau method_for(const Tableau& method) const = 0;
  /// Throws InputError if the set must lose energy.
  virtual void require_conserved_energy() const = 0;
  /// Σ (v / tolerance)² over all ranks' nodes, with the tolerance taken at `at`.
  virtual double error_squares(const Water& v, const Water& at,
                               const Tolerance& tolerance) const = 0;
  virtual RunError explain(const Water& good, const Water& tried, double over_limit) const = 0;
};

}  // namespace undular::detail
