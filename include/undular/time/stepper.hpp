#pragma once

#include <chrono>
#include <undular/time/combination.hpp>
#include <undular/time/controller.hpp>
#include <undular/time/interpolant.hpp>
#include <undular/time/stall.hpp>
#include <undular/time/stepping.hpp>
#include <utility>

namespace undular {

namespace detail {

/// u1 = u0 + γ (u1 - u0), and the same for the rates: γ - 1 is so small that this keeps the
/// method's order without a new evaluation.
template <class Real, class Space>
void scale_increment(const Space& space, Index size, const Attempt<Real>& step, double gamma) {
  const auto excess = static_cast<Real>(gamma - 1);
  const Real* u0 = step.u0;
  const Real* k0 = step.k0;
  Real* u1 = step.u1;
  Real* k1 = step.k1;
  for_each_index(
      space, "undular::relax", size, KOKKOS_LAMBDA(Index n) {
        u1[n] += excess * (u1[n] - u0[n]);
        k1[n] += excess * (k1[n] - k0[n]);
      });
}

}  // namespace detail

/// Advances a system one step at a time. It holds three arrays the size of `u`, or under split()
/// one and a part, and uses `u` as another: read the solution through values() or at(), or call
/// settle() first.
template <class Real = double, class Space = DefaultSpace>
class Stepper {
 public:
  using Values = Vector<Real, Space>;

  /// Starts from the values `u` at a time in s. The system must outlive it. Throws InputError for a
  /// Stepping that is not valid, or that leaves the step unknown.
  Stepper(System<Real, Space>& system, const Values& u, double time, Stepping stepping = {});

  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// What it steps, the time that it has reached in s, and the solution there.
  System<Real, Space>& system() const { return system_; }
  double time() const { return progress_.time; }
  const Values& values() const { return u_; }
  /// f(time(), values()). split() stores none, so there every rank must call, and it is worked out.
  const Values& rates() const {
    if (!is_split()) return k_;
    if (k_.size() == 0) k_ = array(size());
    system_.rate(time(), u_, k_);
    return k_;
  }
  /// The one that it takes, which is never left at the default.
  const Tableau& method() const { return stepping_.method; }
  const Progress& progress() const { return progress_; }
  const Statistics& statistics() const { return progress_.statistics; }

  /// Continues from a checkpoint, once values() and rates() have been filled from it.
  void resume(const Progress& progress) {
    progress_ = progress;
    previous_time_ = progress.time;
  }

  /// Evaluates the rates anew, after the system or values() has been changed.
  void refresh() {
    if (!is_split()) {
      system_.rate(time(), u_, k_);
      ++progress_.statistics.rhs_evaluations;
    }
    progress_.target_energy = Progress().target_energy;
    update_stable_step();
  }

  /// The solution at a time within the last step. Throws InputError for any other time.
  Interpolant<Real> at(double t) const;

  /// Takes one accepted step that ends no later than `end`, or throws RunError.
  /// If any rank passes `wants_stop`, no step is taken and all return false.
  bool step(double end, bool wants_stop = false);

  /// Takes the solution to be at rest until a time in s, so that one step goes there without any
  /// work.
  void rest_until(double t) { rests_until_ = t; }

  /// Puts the solution in the view that the constructor was given.
  void settle();

 private:
  enum class Verdict { accepted, rejected, stopped };

  detail::Index size() const { return static_cast<detail::Index>(home_.size()); }
  bool is_adaptive() const { return !stepping_.step && stepping_.method.has_error_estimate(); }

  bool is_split() const { return stepping_.method.is_split; }
  int substeps() const { return is_split() ? detail::substeps : 1; }
  Values array(detail::Index count) const {
    return detail::allocate<Real>(system_.space(), "undular::stepper", count);
  }
  double frequency() const {
    return is_split() ? system_.split_frequency(u_) : system_.frequency(u_);
  }

  /// The stability limit costs a pass over the state, so it is kept for as many steps as it took
  /// to change by 3% last time, up to 32.
  void update_stable_step() { set_stable_step(frequency()); }

  void set_stable_step(double frequency) {
    const double limit = frequency > 0 ? stepping_.method.stability_limit / frequency : 0;
    const double change = limit > 0 ? std::abs(progress_.stable_step / limit - 1) : 0;
    const auto age = static_cast<double>(std::exchange(progress_.stable_step_age, 0));
    progress_.stable_step_life =
        std::lround(std::clamp(age * 0.03 / std::max(change, 0.015), 1.0, 32.0));
    progress_.stable_step = limit;
    longest_limit_ = std::max(longest_limit_, progress_.stable_step);
  }

  double longest_step() const {
    const double unknown = std::numeric_limits<double>::infinity();
    if (!is_adaptive() || system_.is_limited_each_step()) {
      const double share = is_split()
                               ? substeps() * std::min(stepping_.cfl / detail::usual_cfl, 1.0)
                               : stepping_.cfl;
      return std::min(share * progress_.stable_step, stepping_.max_step.value_or(unknown));
    }
    return stepping_.max_step.value_or(progress_.stable_step > 0 ? 2 * progress_.stable_step
                                                                 : unknown);
  }

  double choose_step(double span) {
    if (stepping_.step) return substeps() * *stepping_.step;
    const bool limited =
        !system_.is_limited_each_step() && (!is_adaptive() || progress_.next_step > longest_step());
    if (limited && progress_.stable_step_age >= progress_.stable_step_life) update_stable_step();
    if (!is_adaptive()) return longest_step();
    if (progress_.next_step == 0) progress_.next_step = first_step(std::min(span, longest_step()));
    return std::min(progress_.next_step, longest_step());
  }

  bool rest(double until, bool wants_stop) {
    if (system_.ranks().max(wants_stop ? 1 : 0) > 0) return false;
    system_.carry(u_, time(), until);
    previous_time_ = progress_.time = until;
    progress_.time_residue = 0;
    ++progress_.statistics.steps;
    refresh();
    return has_rested_ = true;
  }

  double first_step(double longest) {
    const auto norm = [&](const Values& v) { return system_.norm(v, u_, stepping_.tolerance); };
    const auto add = [&](const Values& base, double factor, const Values& out) {
      detail::Combination<Real> increment{};
      increment.add(factor, k_.data());
      detail::combine<Real>(system_.space(), size(), base.data(), increment, out.data());
    };
    const double rate_norm = norm(k_);
    if (!std::isfinite(rate_norm)) throw system_.explain(time(), u_, k_, 0);
    return detail::first_step(stepping_.method.order, norm(u_), rate_norm, longest, [&](double h) {
      add(u_, h, other_u_);
      system_.rate(time() + h, other_u_, other_k_);
      ++progress_.statistics.rhs_evaluations;
      add(other_k_, -1, other_k_);
      return norm(other_k_);
    });
  }

  /// Throws if adaptive steps, or the stability limit, have collapsed.
  void require_headway(double step) {
    if (stepping_.step) return;
    const double share =
        detail::StallWatch::short_share(stepping_.tolerance.absolute, stepping_.method.order);
    const double short_step =
        std::min(longest_limit_ * share, stepping_.max_step.value_or(longest_limit_));
    const auto stiffening = [&] {
      return longest_limit_ * frequency() / stepping_.method.stability_limit;
    };
    if (stall_.has_stalled(step, time(), short_step, stiffening))
      throw system_.explain(time(), u_, other_u_, 0);
  }

  Verdict try_step(double end, bool wants_stop) {
    const double span = end - time();
    const double wanted = choose_step(span);
    require_headway(wanted);
    const bool lands = wanted * (1 + 1e-9) >= span;
    const Attempt<Real> attempt{
        &stepping_.method,
        time(),
        lands ? span : wanted,
        u_.data(),
        k_.data(),
        other_u_.data(),
        other_k_.data(),
        stepping_.tolerance,
        is_adaptive(),
        stepping_.conserve_energy,
        wants_stop,
        !stepping_.step && system_.is_limited_each_step(),
        middle_.data(),
        lands ? end : std::min(end, time() + (wanted + progress_.time_residue))};
    const Outcome outcome = system_.attempt(attempt);
    const auto refuse = [&](Verdict verdict) {
      system_.conclude(attempt, false);
      return verdict;
    };
    if (outcome.stop) return refuse(Verdict::stopped);
    progress_.statistics.rhs_evaluations += is_split() ? 2 * substeps() : stepping_.method.stages();

    if (is_adaptive()) {
      const auto history = progress_.inverse_errors;
      if (!control(attempt.step, outcome.error)) {
        ++progress_.statistics.rejected_steps;
        return refuse(Verdict::rejected);
      }
      if (span < wanted) {  // a step cut short says nothing of the next
        progress_.next_step = wanted;
        progress_.inverse_errors = history;
      }
    } else if (!std::isfinite(outcome.error)) {
      const RunError error =
          system_.explain(time(), u_, other_u_,
                          longest_limit_ > 0 ? attempt.step / substeps() / longest_limit_ : 0);
      system_.conclude(attempt, false);
      throw RunError(error);
    }
    system_.conclude(attempt, true);

    const double gamma = stepping_.conserve_energy ? relax(attempt, outcome.energy) : 1;
    advance_clock(gamma * attempt.step, lands, end);
    std::swap(u_, other_u_);
    if (!is_split()) std::swap(k_, other_k_);
    ++progress_.statistics.steps;
    ++progress_.stable_step_age;
    if (attempt.wants_frequency) set_stable_step(outcome.frequency);
    return Verdict::accepted;
  }

  /// Sets the next step, and tells whether this one is accepted.
  bool control(double step, double error) {
    if (!std::isfinite(error)) {
      progress_.next_step = step / 4;
      return false;
    }
    auto& history = progress_.inverse_errors;
    const double inverse = detail::inverse_error(error);
    const double factor = detail::step_factor(stepping_.method, inverse, history);
    progress_.next_step = step * factor;
    if (factor < detail::least_accepted_factor) return false;
    history = {inverse, history[0]};
    return true;
  }

  double relax(const Attempt<Real>& attempt, const EnergyPath& path) {
    double& target = progress_.target_energy;
    if (std::isnan(target)) target = path.start;
    const auto gamma =
        detail::relaxation_factor(path, path.start - target, std::numeric_limits<Real>::epsilon());
    if (!gamma) {
      // Without sources the next steps make up for this one. With them, the stages' estimate of
      // the work is what failed, as it does in the first step from rest.
      ++progress_.statistics.unrelaxed_steps;
      if (system_.is_forced()) target = path.start + path.change;
      return 1;
    }
    target += *gamma * path.work;
    if (*gamma != 1) detail::scale_increment(system_.space(), size(), attempt, *gamma);
    return *gamma;
  }

  /// A compensated sum, so that n fixed steps end at n times the step.
  void advance_clock(double step, bool lands, double end) {
    const double increment = step + progress_.time_residue;
    const double sum = time() + increment;
    const bool arrived = lands || sum >= end;
    progress_.time_residue = arrived ? 0 : increment - (sum - time());
    progress_.time = arrived ? end : sum;
  }

  System<Real, Space>& system_;
  Stepping stepping_;
  Values home_;
  Values u_;
  mutable Values k_;
  Values middle_;
  Values other_u_, other_k_;  // the last step's start, until the next attempt writes its end here
  Progress progress_;
  double previous_time_ = 0;
  double rests_until_ = -std::numeric_limits<double>::infinity();
  bool has_rested_ = false;   // in the last step
  double longest_limit_ = 0;  // of stability, so far: the scale by which steps are short
  detail::StallWatch stall_;
};

template <class Real, class Space>
Stepper<Real, Space>::Stepper(System<Real, Space>& system, const Values& u, double time,
                              Stepping stepping)
    : system_(system), stepping_(std::move(stepping)), home_(u), u_(u) {
  detail::require_finite(time, "The start time");
  const bool is_left_open = stepping_.method.is_default && !stepping_.step;
  stepping_.method =
      is_left_open && system.has_parts() ? split() : system.method_for(stepping_.method);
  detail::require_valid(stepping_);
  detail::require(!is_split() || system.has_parts(), detail::only_coastal_splits);
  system.prepare(stepping_.method, u, stepping_.conserve_energy);
  system.ranks().together([&] {
    other_u_ = array(size());
    if (is_split()) {
      middle_ = array(size() / system.middle().row * system.middle().kept);
    } else {
      k_ = array(size());
      other_k_ = array(size());
    }
  });
  progress_.start_time = progress_.time = previous_time_ = time;
  refresh();
  detail::require(stepping_.step || is_adaptive() || progress_.stable_step > 0,
                  "This method has no error estimate and this system no stability limit; "
                  "give a step.");
}

template <class Real, class Space>
Interpolant<Real> Stepper<Real, Space>::at(double t) const {
  if (has_rested_) return {t, u_.data()};
  if (t == time() && (!is_split() || previous_time_ == t)) return {t, u_.data()};
  detail::require(previous_time_ <= t && t <= time(), "The solution was asked for at t = ", t,
                  ", but the last step covers ", previous_time_, " to ", time(),
                  "; ask within that.");
  if (is_split()) {
    return {t, detail::SplitStep<Real>{previous_time_, time(), other_u_.data(), u_.data(),
                                       middle_.data(), system_.middle()}};
  }
  return {t, previous_time_, time(), other_u_.data(), other_k_.data(), u_.data(), k_.data()};
}

template <class Real, class Space>
bool Stepper<Real, Space>::step(double end, bool wants_stop) {
  detail::require(end > time(), "The end time ", end, " is not after t = ", time(),
                  "; give a later one.");
  if (time() < rests_until_) return rest(std::min(end, rests_until_), wants_stop);
  has_rested_ = false;
  const detail::ProfilingRegion region("undular::step");
  const auto started = std::chrono::steady_clock::now();
  previous_time_ = time();  // attempts overwrite the last step's start
  const Progress before = progress_;
  Verdict verdict = Verdict::rejected;
  while (verdict == Verdict::rejected) verdict = try_step(end, wants_stop);
  if (verdict == Verdict::stopped) progress_ = before;
  progress_.statistics.seconds +=
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return verdict == Verdict::accepted;
}

template <class Real, class Space>
void Stepper<Real, Space>::settle() {
  if (u_.data() == home_.data()) return;
  Kokkos::deep_copy(system_.space(), home_, u_);
  system_.space().fence();
  std::swap(u_, other_u_);
  previous_time_ = time();
}

}  // namespace undular
