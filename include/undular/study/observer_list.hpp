// A user's observers, of any types, as one.
#pragma once

#include <undular/model/snapshot.hpp>
#include <undular/time/observers.hpp>

namespace undular::detail::study {

class AnyObserver {
 public:
  virtual ~AnyObserver() = default;
  virtual void begin(double origin, double start, bool resumed) = 0;
  virtual void stepped() = 0;
  virtual double next(double now) const = 0;
  virtual void pop() = 0;
  virtual bool takes(bool single) const = 0;
  virtual Flow operator()(const Snapshot<double>& now) = 0;
  virtual Flow operator()(const Snapshot<float>& now) = 0;
};

template <class Schedule, class Function>
class ObserverOf final : public AnyObserver {
  template <class Real>
  static constexpr bool takes_real = std::invocable<Function&, const Snapshot<Real>&>;
  static_assert(
      takes_real<double> || takes_real<float>,
      "A study's observer takes one argument: a const auto&, or a const Snapshot<Real>&.");

 public:
  explicit ObserverOf(Observer<Schedule, Function> observer) : observer_(std::move(observer)) {}

  void begin(double origin, double start, bool resumed) override {
    observer_.schedule.begin(origin, start, resumed);
  }
  void stepped() override { observer_.schedule.stepped(); }
  double next(double now) const override { return observer_.schedule.next(now); }
  void pop() override { observer_.schedule.pop(); }
  bool takes(bool single) const override { return single ? takes_real<float> : takes_real<double>; }
  Flow operator()(const Snapshot<double>& now) override { return call(now); }
  Flow operator()(const Snapshot<float>& now) override { return call(now); }

 private:
  template <class Real>
  Flow call([[maybe_unused]] const Snapshot<Real>& now) {
    if constexpr (takes_real<Real>) return observer_(now);
    return Flow::proceed;
  }

  Observer<Schedule, Function> observer_;
};

/// It is Scheduled for whichever of its members comes next.
struct ObserverList {
  struct Schedule {
    std::vector<std::shared_ptr<AnyObserver>> members;
    mutable double asked_at = 0;
    AnyObserver* due = nullptr;

    void begin(double origin, double start, bool resumed) {
      for (const auto& member : members) member->begin(origin, start, resumed);
    }
    void stepped() {
      for (const auto& member : members) member->stepped();
    }
    double next(double now) const {
      asked_at = now;
      return members.empty() ? never : first()->next(now);
    }
    void pop() { (due = first())->pop(); }

    AnyObserver* first() const {
      return std::ranges::min_element(members, {},
                                      [&](const auto& member) { return member->next(asked_at); })
          ->get();
    }
  };

  Schedule schedule;
  bool* has_stopped;

  template <class Real>
  Flow operator()(const Snapshot<Real>& now) {
    const Flow flow = (*schedule.due)(now);
    *has_stopped |= flow == Flow::stop;
    return flow;
  }
};

}  // namespace undular::detail::study
