// What both traversals are given and give back.
#pragma once

#include <optional>
#include <undular/backend/domain.hpp>
#include <undular/time/system.hpp>

namespace undular {

/// Takes whole steps in cache-sized strips, in vector instructions. The choice on a CPU.
struct StripTraversal {};
/// Takes each stage in one kernel, with a thread for each node. The choice on a GPU.
struct NodeTraversal {};

template <class Space>
using DefaultTraversal = std::conditional_t<detail::on_host<Space>, StripTraversal, NodeTraversal>;

namespace detail {

/// What a step finds over one rank's nodes.
struct StepSums {
  enum : int { error, start, change, start_slope, end_slope, work, count };
  using Type = Totals<count>;

  Type totals{};
  double frequency = 0;  ///< the highest at the step's end, if it was asked for
};

/// One node's part of EnergyPath, in the order of StepSums from `start`.
template <class Set, class Values, class V, int N>
KOKKOS_FORCEINLINE_FUNCTION Array<V, 4> energy_terms(const Set& set, const Values& q0,
                                                     const Values& q1, const Site<V, N>& site) {
  Values increment;
  UNDULAR_UNROLL
  for (int f = 0; f < Set::fields; ++f) increment[f] = q1[f] - q0[f];
  const V start = set.energy(q0, site);
  return {{start, set.energy(q1, site) - start, dot(set.gradient(q0, site), increment),
           dot(set.gradient(q1, site), increment)}};
}

/// The halos of a step's inputs, as deep as all its stages reach, so that it needs one exchange.
template <class Real, class Space>
class StepHalos {
 public:
  StepHalos(const Domain<Real, Space>& domain, int fields, const Stages& stages)
      : domain_(domain),
        revision_(*domain.revision),
        state_(halo(domain, fields, stages)),
        sites_(halo(domain, domain.fixed.count, stages)) {
    if (!stages.is_split) rates_.emplace(halo(domain, fields, stages));
    sites = sites_.exchange(domain.sites.data());
  }

  void start(const Attempt<Real>& attempt) {
    if (std::exchange(revision_, *domain_.revision) != *domain_.revision)
      sites_.exchange(domain_.sites.data());
    u0 = state_.start(attempt.u0);
    if (rates_) k0 = rates_->start(attempt.k0);
  }
  void finish() {
    state_.finish();
    if (rates_) rates_->finish();
  }

  Patch<Real> u0, k0, sites;

 private:
  static Halo<Real, Space> halo(const Domain<Real, Space>& domain, int fields,
                                const Stages& stages) {
    return {domain.space, domain.grid, domain.layout(fields),
            [&](const Box& box) { return domain.needs(box, stages); }};
  }

  const Domain<Real, Space>& domain_;
  std::int64_t revision_;
  Halo<Real, Space> state_, sites_;
  std::optional<Halo<Real, Space>> rates_;
};

template <class Real, class Space>
class Traversal {
 public:
  template <class Set>
  Traversal(const Set& /*set*/, const Domain<Real, Space>& domain)
      : domain_(domain),
        fields_(Set::fields),
        observed_fields_(Set::has_parts ? Set::observed_fields : 0) {
    static_assert(Set::fixed_fields <= FixedFields<Real>::most, "A set has too many fixed fields.");
  }
  virtual ~Traversal() = default;

  const Domain<Real, Space>& domain() const { return domain_; }
  Layout layout() const { return domain_.layout(fields_); }
  /// Of a split step's middle; it has no fields if the set has no parts.
  Layout middle_layout() const { return domain_.layout(observed_fields_); }

  /// Allocates for a method, and any of its kind with fewer stages. Every rank must call it.
  virtual void reserve(const Tableau& method) = 0;
  /// Takes all stages of the attempt. If its u1 is null, only k1 is written. If it wants no rates,
  /// it finds just the frequency at u0, and no source is called.
  virtual StepSums run(const Attempt<Real>& attempt) = 0;

 protected:
  Domain<Real, Space> domain_;

 private:
  int fields_, observed_fields_;
};

}  // namespace detail
}  // namespace undular
