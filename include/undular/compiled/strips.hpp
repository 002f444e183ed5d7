// Names the strip kernels of an equation set, which are most of a program's compile time.
#pragma once

#include <undular/backend/strips.hpp>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types
#define UNDULAR_STRIPS_OF(linkage, Set, Real, dimensions, dispersive)                       \
  linkage template std::unique_ptr<undular::detail::Traversal<Real, undular::DefaultSpace>> \
  undular::detail::make_strips(const undular::detail::Set<Real, dimensions, dispersive>&,   \
                               const undular::detail::Domain<Real, undular::DefaultSpace>&, \
                               undular::detail::RowSources<Real>)

#if defined(UNDULAR_DEVICE_COMPILER)
#define UNDULAR_STRIPS(linkage, Set, Real) static_assert(true)
#else
#define UNDULAR_STRIPS(linkage, Set, Real)         \
  UNDULAR_STRIPS_OF(linkage, Set, Real, 1, false); \
  UNDULAR_STRIPS_OF(linkage, Set, Real, 1, true);  \
  UNDULAR_STRIPS_OF(linkage, Set, Real, 2, false); \
  UNDULAR_STRIPS_OF(linkage, Set, Real, 2, true)
#endif
// NOLINTEND(bugprone-macro-parentheses)
