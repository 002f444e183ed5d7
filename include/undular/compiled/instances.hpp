// What undular::compiled holds ready, and a program that links it need not compile again.
#pragma once

#include <undular/analysis/envelope.hpp>
#include <undular/analysis/gauges.hpp>
#include <undular/analysis/invariants.hpp>
#include <undular/compiled/strips.hpp>
#include <undular/model/integrate.hpp>
#include <undular/waves/solitary.hpp>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types
#if defined(UNDULAR_DEVICE_COMPILER)
#define UNDULAR_INSTANCES(linkage, Real) static_assert(true)
#else
#define UNDULAR_PLAIN_MODEL(linkage, Real, Equations)                                             \
  linkage template Model<Real>::Model(const Grid&, const Equations&, const Operator&, const Bed&, \
                                      const detail::NoSource&, DefaultTraversal<DefaultSpace>,    \
                                      const DefaultSpace&)
#define UNDULAR_INSTANCES(linkage, Real)                                                         \
  linkage template class Model<Real>;                                                            \
  linkage template class Stepper<Real>;                                                          \
  linkage template class Probe<Real>;                                                            \
  linkage template class Snapshot<Real>;                                                         \
  linkage template class detail::TraversedSystem<Real, DefaultSpace>;                            \
  linkage template class detail::Stencils<Real, DefaultSpace>;                                   \
  linkage template class detail::Halo<Real, DefaultSpace>;                                       \
  linkage template SemiDiscreteRates semi_discrete_rates(Model<Real>&, const Snapshot<Real>&);   \
  UNDULAR_PLAIN_MODEL(linkage, Real, SerreGreenNaghdi);                                          \
  UNDULAR_PLAIN_MODEL(linkage, Real, ShallowWater);                                              \
  UNDULAR_PLAIN_MODEL(linkage, Real, Coastal);                                                   \
  linkage template std::shared_ptr<const detail::Medium<Real, DefaultSpace>> detail::medium_at(  \
      std::shared_ptr<const detail::Medium<Real, DefaultSpace>>, double);                        \
  linkage template Invariants invariants(const Snapshot<Real>&);                                 \
  linkage template Vector<Real> detail::allocate<Real>(const DefaultSpace&, const std::string&,  \
                                                       detail::Index);                           \
  linkage template void detail::update_envelope(const Snapshot<Real>&, detail::Block<double>,    \
                                                detail::EnvelopeSample);                         \
  linkage template std::array<double, 2> detail::measure_flood(                                  \
      const Snapshot<Real>&, detail::Block<double>, const Field<char>&);                         \
  linkage template std::shared_ptr<const detail::Rules<Real, DefaultSpace>> detail::sgn_rules(); \
  linkage template std::shared_ptr<const detail::Rules<Real, DefaultSpace>>                      \
  detail::rules_for<Real, DefaultSpace>(const Coastal&);                                         \
  linkage template std::shared_ptr<const detail::Medium<Real, DefaultSpace>>                     \
  detail::make_medium<Real>(const DefaultSpace&, const Grid&, const SerreGreenNaghdi&, bool,     \
                            const Operator&, const Bed&, const detail::SourceSummary&);          \
  linkage template std::shared_ptr<const detail::Medium<Real, DefaultSpace>>                     \
  detail::make_medium<Real>(const DefaultSpace&, const Grid&, const Coastal&, const Operator&,   \
                            const Bed&, const detail::SourceSummary&)
#endif

#define UNDULAR_HOST_INSTANCES(linkage)                \
  linkage template Operator sbp<>(int);                \
  linkage template Tableau rk35<>();                   \
  linkage template Tableau detail::default_method<>(); \
  linkage template Initial SolitaryWave::added_to<>(const Grid&, Initial) const
// NOLINTEND(bugprone-macro-parentheses)

#if defined(UNDULAR_COMPILED)
#if defined(UNDULAR_PACKS)
static_assert(undular::detail::pack_bytes == UNDULAR_COMPILED,
              "undular::compiled was built for other vector instructions than this program. Build "
              "both on one machine, or with the same -march; or link undular::undular instead.");
#endif

UNDULAR_STRIPS(extern, SgnSet, double);
UNDULAR_STRIPS(extern, SgnSet, float);
UNDULAR_STRIPS(extern, CoastalSet, double);
UNDULAR_STRIPS(extern, CoastalSet, float);

namespace undular {
UNDULAR_INSTANCES(extern, double);
UNDULAR_INSTANCES(extern, float);
UNDULAR_HOST_INSTANCES(extern);
}  // namespace undular
#endif
