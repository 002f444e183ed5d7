// The precompiled header of the project's own programs. They link the instances declared here.
#pragma once

#include <undular/undular.hpp>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types
#define UNDULAR_STRIPS_OF(linkage, Set, Real, dimensions, dispersive)                       \
  linkage template std::unique_ptr<undular::detail::Traversal<Real, undular::DefaultSpace>> \
  undular::detail::make_strips(const undular::detail::Set<Real, dimensions, dispersive>&,   \
                               const undular::detail::Domain<Real, undular::DefaultSpace>&, \
                               undular::detail::RowSources<Real>)

#if defined(UNDULAR_DEVICE_COMPILER)
#define UNDULAR_STRIPS(linkage, Set, Real) static_assert(true)
#define UNDULAR_INSTANCES(linkage, Real) static_assert(true)
#else
#define UNDULAR_STRIPS(linkage, Set, Real)         \
  UNDULAR_STRIPS_OF(linkage, Set, Real, 1, false); \
  UNDULAR_STRIPS_OF(linkage, Set, Real, 1, true);  \
  UNDULAR_STRIPS_OF(linkage, Set, Real, 2, false); \
  UNDULAR_STRIPS_OF(linkage, Set, Real, 2, true)

#define UNDULAR_INSTANCES(linkage, Real)                                                          \
  UNDULAR_STRIPS(linkage, SgnSet, Real);                                                          \
  linkage template class undular::Model<Real>;                                                    \
  linkage template class undular::Stepper<Real>;                                                  \
  linkage template class undular::Probe<Real>;                                                    \
  linkage template class undular::Snapshot<Real>;                                                 \
  linkage template undular::SemiDiscreteRates undular::semi_discrete_rates(                       \
      undular::Model<Real>&, const undular::Snapshot<Real>&);                                     \
  linkage template void undular::detail::update_envelope(const undular::Snapshot<Real>&,          \
                                                         undular::detail::Block<double>,          \
                                                         undular::detail::EnvelopeSample);        \
  linkage template class undular::detail::Stencils<Real, undular::DefaultSpace>;                  \
  linkage template class undular::detail::Halo<Real, undular::DefaultSpace>;                      \
  linkage template undular::Invariants undular::invariants(const undular::Snapshot<Real>&);       \
  linkage template undular::State<Real> undular::detail::initial_state(                           \
      std::shared_ptr<const undular::detail::Medium<Real, undular::DefaultSpace>>,                \
      const undular::Initial&);                                                                   \
  linkage template std::shared_ptr<const undular::detail::Medium<Real, undular::DefaultSpace>>    \
  undular::detail::make_medium<Real>(                                                             \
      const undular::DefaultSpace&, const undular::Grid&, const undular::SerreGreenNaghdi&, bool, \
      const undular::Operator&, const undular::Bed&, const undular::detail::SourceSummary&)
#endif
// NOLINTEND(bugprone-macro-parentheses)

UNDULAR_INSTANCES(extern, double);
UNDULAR_INSTANCES(extern, float);
UNDULAR_STRIPS(extern, CoastalSet, double);
UNDULAR_STRIPS(extern, CoastalSet, float);
