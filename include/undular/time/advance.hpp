#pragma once

#include <undular/time/observers.hpp>
#include <undular/time/stepper.hpp>

namespace undular {
namespace detail {

/// The time loop. `present` turns an Interpolant into what the observers are given.
template <class Real, class Space, class Present, class... Observers>
Flow run_loop(Stepper<Real, Space>& stepper, double end, const Present& present,
              Observers&... observers) {
  static_assert((Scheduled<Observers> && ...),
                "Say when each observer is called, as in each_step(f), every(interval, f) or "
                "at_times(times, f).");
  require(std::isfinite(end) && end >= stepper.time(), "The end time is ", end,
          ", but the run is at t = ", stepper.time(), "; give a later, finite one.");
  const Ranks ranks = stepper.system().ranks();
  bool wants_stop = false;
  std::exception_ptr error;

  // Calls are made in order of time, then of argument. An exception waits for the other ranks to
  // hear of it, and meanwhile this rank keeps pace with their calls.
  const auto observe = [&] {
    const ProfilingRegion region("undular::output");
    const double now = stepper.time();
    for (;;) {
      const double t = std::min({never, observers.schedule.next(now)...});
      if (t > now + time_slack(now)) return;
      [[maybe_unused]] const auto call = [&](auto& observer) {
        if (observer.schedule.next(now) != t) return;
        observer.schedule.pop();
        try {
          wants_stop |=
              observer(present(stepper.at(t < now - time_slack(now) ? t : now))) == Flow::stop;
        } catch (...) {
          if (ranks.size() == 1) throw;
          if (!error) error = std::current_exception();
          wants_stop = true;
        }
      };
      (call(observers), ...);
    }
  };

  (observers.schedule.begin(stepper.progress().start_time, stepper.time(),
                            stepper.statistics().steps > 0),
   ...);
  observe();
  while (stepper.time() < end && !(wants_stop && ranks.size() == 1) &&
         stepper.step(end, wants_stop)) {
    (observers.schedule.stepped(), ...);
    observe();
  }
  ranks.throw_together(error);
  return stepper.time() < end ? Flow::stop : Flow::proceed;
}

/// Runs `action` when the scope ends, by an exception too.
template <class Action>
class Finally {
 public:
  explicit Finally(Action action) : action_(std::move(action)) {}
  ~Finally() { action_(); }
  Finally(const Finally&) = delete;
  Finally& operator=(const Finally&) = delete;

 private:
  Action action_;
};

}  // namespace detail

/// Steps any system to `end`, giving the observers an Interpolant. However it ends, the view that
/// the stepper was made with holds the last good state. Returns Flow::stop if it ended early.
/// Throws RunError if no step succeeds.
template <class Real, class Space, class... Observers>
Flow advance(Stepper<Real, Space>& stepper, double end, Observers... observers) {
  const detail::Finally settle([&] { stepper.settle(); });
  return detail::run_loop(
      stepper, end, [](const Interpolant<Real>& solution) { return solution; }, observers...);
}

}  // namespace undular
