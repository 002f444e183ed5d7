// What a stepper is told, and what it remembers.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <undular/time/system.hpp>

namespace undular {

namespace detail {
inline constexpr double usual_cfl = 0.9;
}  // namespace detail

/// How to step in time.
struct Stepping {
  /// By default rk35(). For the coastal model it is split(), or rk4() if `step` is given.
  Tableau method = detail::default_method();
  Tolerance tolerance{};
  /// A fixed step, or under split() a fixed substep. Without one, the method's error estimate sets
  /// the step, or if it has none, `cfl` times the stability limit does. split() has its margin
  /// within its limit, so it takes all of that from a `cfl` of 0.9 on.
  std::optional<double> step{};
  double cfl = detail::usual_cfl;
  /// The longest adaptive step. By default twice the stability limit, so that a run that starts
  /// at rest does not stride over the start of its sources.
  std::optional<double> max_step{};
  /// Relaxation: keeps the energy to round-off, or to what the sources add.
  bool conserve_energy = false;
};

struct Statistics {
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  std::int64_t unrelaxed_steps = 0;  ///< steps for which relaxation found no factor near 1
  std::int64_t rhs_evaluations = 0;  ///< a substep of split() counts as two
  double seconds = 0;                ///< spent stepping, without observers
};

/// All that a stepper remembers besides u and its rate. With those it continues bit for bit.
struct Progress {
  double start_time = 0;
  double time = 0;
  double time_residue = 0;  ///< what rounding has dropped from the sum of the steps
  double next_step = 0;     ///< 0 until the first step is chosen
  std::array<double, 2> inverse_errors{1, 1};
  double stable_step = 0;             ///< 0 if the system knows none
  std::int64_t stable_step_age = 0;   ///< steps since it was worked out
  std::int64_t stable_step_life = 1;  ///< steps for which it is trusted
  double target_energy = std::numeric_limits<double>::quiet_NaN();  ///< until relaxation sets it
  Statistics statistics{};
};

namespace detail {

inline void require_valid(const Stepping& stepping) {
  require_valid(stepping.method);
  require_positive(stepping.tolerance.absolute, "The absolute tolerance");
  require_not_negative(stepping.tolerance.relative, "The relative tolerance");
  require_positive(stepping.cfl, "cfl");
  if (stepping.step) require_positive(*stepping.step, "The step");
  if (stepping.max_step) require_positive(*stepping.max_step, "max_step");
}

}  // namespace detail
}  // namespace undular
