#pragma once

#include <limits>
#include <undular/grid/ranks.hpp>
#include <undular/support/kokkos.hpp>
#include <undular/time/interpolant.hpp>
#include <undular/time/relaxation.hpp>
#include <undular/time/tableau.hpp>

namespace undular {

/// An unknown's error is measured against absolute + relative |value|.
struct Tolerance {
  Tolerance(double both = 1e-6) : absolute(both), relative(both) {}  // NOLINT(*-explicit-*)
  Tolerance(double absolute_part, double relative_part)
      : absolute(absolute_part), relative(relative_part) {}

  double absolute;
  double relative;
};

/// One try at a step: from u0 and k0 = f(time, u0), write u1 and k1 = f(time + step, u1).
/// The split method has no k0 or k1, and writes `middle` instead.
template <class Real>
struct Attempt {
  const Tableau* tableau = nullptr;
  double time = 0;
  double step = 0;
  const Real* u0 = nullptr;
  const Real* k0 = nullptr;
  Real* u1 = nullptr;
  Real* k1 = nullptr;
  Tolerance tolerance{};
  bool wants_error = false;
  bool wants_energy = false;
  bool wants_stop = false;       ///< this rank's wish, which travels with the step's one reduction
  bool wants_frequency = false;  ///< at u1; asked only of a system that is_limited_each_step()
  Real* middle = nullptr;        ///< the values after the first substep, as Middle lays them out
  double end = 0;  ///< what the clock will show if the step is accepted, without relaxation

  /// In s, for the stages from 1 on.
  double stage_time(int stage) const { return time + tableau->c(stage) * step; }
  /// Whether any rate is worked out, rather than just the frequency.
  bool wants_rates() const { return (tableau->is_split ? u1 : k1) != nullptr; }
};

struct Outcome {
  /// The root mean square of error over tolerance. Not finite if u1 is no valid state.
  double error = 0;
  EnergyPath energy{};
  bool stop = false;     ///< whether any rank wants to stop
  double frequency = 0;  ///< if it was wanted
};

/// What a Stepper integrates: u' = f(t, u) on flat views. The system takes the stages itself, so
/// it is free to fuse them with f. Ode does so for any plain f.
template <class RealType = double, class SpaceType = DefaultSpace>
class System {
 public:
  using Real = RealType;
  using Space = SpaceType;
  using Values = Vector<Real, Space>;

  virtual ~System() = default;

  /// Where its kernels run, and the processes that share its unknowns.
  virtual const Space& space() const = 0;
  virtual Ranks ranks() const { return {}; }

  /// Checks `u`, and allocates all that stepping it with this method needs.
  virtual void prepare(const Tableau& tableau, const Values& u, bool wants_energy) = 0;
  /// k = f(t, u).
  virtual void rate(double t, const Values& u, const Values& k) = 0;
  virtual Outcome attempt(const Attempt<Real>& attempt) = 0;
  /// Follows each attempt. A system that has changed the form of u0 for it can change that back.
  virtual void conclude(const Attempt<Real>& /*attempt*/, bool /*is_accepted*/) {}
  /// Tells that `u` is carried to a later time without a step.
  virtual void carry(const Values& /*u*/, double /*from*/, double /*to*/) {}
  /// The root mean square of v over the tolerance at u.
  virtual double norm(const Values& v, const Values& u, const Tolerance& tolerance) const = 0;

  /// A bound on the fastest oscillation, in rad/s; 0 if none is known.
  virtual double frequency(const Values& /*u*/) const { return 0; }
  /// Whether that bound changes so fast that each attempt must report it, and no step may pass it.
  virtual bool is_limited_each_step() const { return false; }
  /// The method to use where the caller asks for `method`, which may be the default.
  virtual Tableau method_for(const Tableau& method) const { return method; }
  /// Whether it offers its rate in the parts that split() takes. If so, that is its default method
  /// unless a step is given.
  virtual bool has_parts() const { return false; }
  /// For such a system: 1 over the longest stable substep in s, and what it keeps of a step's
  /// middle.
  virtual double split_frequency(const Values& /*u*/) const { return 0; }
  virtual detail::Middle middle() const { return {}; }
  /// Whether sources may change the energy.
  virtual bool is_forced() const { return false; }

  /// The error to throw when no step from `good` succeeds; `tried` is the last attempt's result.
  /// `over_limit` is a fixed step over the stability limit, or 0 for an adaptive one.
  virtual RunError explain(double t, const Values& /*good*/, const Values& /*tried*/,
                           double /*over_limit*/) const {
    return {detail::text("The solution stopped being finite or smooth at t = ", t,
                         ". Check the right-hand side there, or shorten a fixed step."),
            {.time = t}};
  }
};

}  // namespace undular
