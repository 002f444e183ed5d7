// Observers: a function, and the times at which it is given the solution. They never shorten a
// step. The function may return Flow::stop to end the run after the current step.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <undular/support/error.hpp>
#include <utility>
#include <vector>

namespace undular {

enum class Flow { proceed, stop };

/// Evenly spaced times: from, from + interval, ...
struct Interval {
  double interval = 0;
  double from = 0;
};

namespace detail {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// Two times this close are one: 3 * 0.1 is the end of a run to 0.3.
inline double time_slack(double t) {
  return 8 * std::numeric_limits<double>::epsilon() * std::abs(t);
}

// A schedule's next(now) is the time of its next call, given that the run has reached `now`.

struct EachStep {
  bool due = false;

  void begin(double /*origin*/, double /*start*/, bool /*resumed*/) { due = false; }
  void stepped() { due = true; }
  double next(double now) const { return due ? now : never; }
  void pop() { due = false; }
};

/// Times in rising order, by their index.
template <class Times>
struct Timetable {
  Times times;
  std::int64_t index = 0;

  /// `origin` is where the stepper began. If it has moved since, `start` has been observed already.
  void begin(double origin, double start, bool resumed) {
    const double first = start + (resumed ? 1 : -1) * time_slack(start);
    for (index = times.index_near(origin, start);
         resumed ? times(index) <= first : times(index) < first;) {
      ++index;
    }
  }
  void stepped() {}
  double next(double /*now*/) const { return times(index); }
  void pop() { ++index; }
};

struct EvenTimes {
  Interval spacing;
  bool from_start = false;

  double operator()(std::int64_t n) const {
    return spacing.from + static_cast<double>(n) * spacing.interval;
  }
  std::int64_t index_near(double origin, double start) {
    if (from_start) spacing.from = origin;
    const double passed = std::max(0.0, (start - spacing.from) / spacing.interval - 1);
    require(spacing.interval > 2 * time_slack(start) && passed < 1e15, "An interval of ",
            spacing.interval, " is lost in the rounding of t = ", start, "; give a longer one.");
    return static_cast<std::int64_t>(passed);
  }
};

struct ListedTimes {
  std::vector<double> times;

  double operator()(std::int64_t n) const { return n < std::ssize(times) ? times[n] : never; }
  static std::int64_t index_near(double /*origin*/, double /*start*/) { return 0; }
};

template <class Schedule, class Function>
struct Observer {
  Schedule schedule;
  Function function;

  template <class Solution>
  Flow operator()(const Solution& solution) {
    static_assert(std::invocable<Function&, const Solution&>,
                  "An observer takes one argument: a const Snapshot<Real>& with the model's Real, "
                  "or under advance() a const Interpolant<Real>&.");
    if constexpr (std::is_void_v<decltype(function(solution))>) {
      function(solution);
      return Flow::proceed;
    } else {
      static_assert(std::is_same_v<decltype(function(solution)), Flow>,
                    "An observer returns nothing, or Flow::proceed or Flow::stop.");
      return function(solution);
    }
  }
};

/// A named function object is observed in place, so that the caller can read it afterwards.
template <class Schedule, class Function>
Observer<Schedule, Function> observer(Schedule schedule, Function&& function) {
  return {std::move(schedule), std::forward<Function>(function)};
}

}  // namespace detail

/// What each_step(), every() and at_times() make of a function.
template <class Observer>
concept Scheduled = requires(Observer& observer) {
  observer.schedule.next(0.0);
};

/// After each accepted step.
template <class Function>
auto each_step(Function&& function) {
  return detail::observer(detail::EachStep{}, std::forward<Function>(function));
}

/// At evenly spaced times, counted from a time of your choice. Throws InputError unless the
/// interval is above 0 and the first time finite.
template <class Function>
auto every(const Interval& times, Function&& function) {
  detail::require_positive(times.interval, "An observer's interval");
  detail::require_finite(times.from, "An observer's first time");
  return detail::observer(detail::Timetable<detail::EvenTimes>{{times}},
                          std::forward<Function>(function));
}

/// At the start, and after each `interval`. Throws InputError unless that is above 0.
template <class Function>
auto every(double interval, Function&& function) {
  auto result = every(Interval{interval}, std::forward<Function>(function));
  result.schedule.times.from_start = true;
  return result;
}

/// At those of the given times that lie within the run. Throws InputError for one that is not
/// finite.
template <class Function>
auto at_times(std::vector<double> times, Function&& function) {
  for (const double t : times) detail::require_finite(t, "An observer's time");
  std::sort(times.begin(), times.end());
  return detail::observer(detail::Timetable<detail::ListedTimes>{{std::move(times)}},
                          std::forward<Function>(function));
}

}  // namespace undular
