#pragma once

#include <undular/model/model.hpp>
#include <undular/time/advance.hpp>

namespace undular {

/// A state on its way through time. Use it to stop and go on, or to save and resume; for one
/// stretch, integrate() is shorter. The model and the state must outlive it.
template <class Real = double, class Space = DefaultSpace>
class Simulation {
 public:
  /// Throws InputError for a state of another model, or a Stepping that is not valid.
  Simulation(Model<Real, Space>& model, State<Real, Space>& state, const Stepping& stepping = {})
      : model_(model),
        state_((model.require_own(state), model.lay_bed(state.time()), state)),
        stepper_(model, state.storage(), state.time(), stepping) {}

  /// Steps to `end`, giving each observer a Snapshot at its times. However it ends, by RunError
  /// too, the state holds the last good step. Returns Flow::stop if an observer ended it early.
  /// Throws InputError for an end before the present time, or a state that was changed since the
  /// last run.
  template <class... Observers>
  Flow run(double end, Observers... observers) {
    detail::require(
        stepper_.values().data() == state_.storage().data() && stepper_.time() == state_.time(),
        "The state was replaced, or its time set, after this simulation was made; make a new one.");
    model_.lay_bed(stepper_.time());
    const detail::Finally settle([this] {
      stepper_.settle();
      state_.reach(stepper_.time());
    });
    const auto present = [this](const Interpolant<Real>& values) {
      return model_.snapshot(values);
    };
    return detail::run_loop(stepper_, end, present, observers...);
  }

  /// The water after the last accepted step, during a run too.
  Snapshot<Real, Space> now() const {
    model_.lay_bed(stepper_.time());
    return model_.snapshot(stepper_.at(stepper_.time()));
  }
  const Statistics& statistics() const { return stepper_.statistics(); }
  Stepper<Real, Space>& stepper() { return stepper_; }
  const Model<Real, Space>& model() const { return model_; }

  /// Continues from a checkpoint, once the stepper's values and rates have been filled from it.
  void resume(const Progress& progress) {
    stepper_.resume(progress);
    model_.lay_bed(progress.time);
    state_.reach(progress.time);
  }

 private:
  Model<Real, Space>& model_;
  State<Real, Space>& state_;
  Stepper<Real, Space> stepper_;
};

/// Advances `state` to the time `end`; see Simulation::run. Throws InputError as a Simulation does,
/// and RunError if the run goes dry or unstable.
template <class Real, class Space, class... Observers>
Statistics integrate(Model<Real, Space>& model, State<Real, Space>& state, double end,
                     const Stepping& stepping = {}, Observers... observers) {
  Simulation<Real, Space> simulation(model, state, stepping);
  simulation.run(end, std::move(observers)...);
  return simulation.statistics();
}

}  // namespace undular
