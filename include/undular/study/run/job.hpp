// The run of one grid.
#pragma once

#include <list>
#include <undular/output/checkpoint.hpp>
#include <undular/study/run/marks.hpp>
#include <undular/study/run/nest_feed.hpp>
#include <undular/study/run/outputs.hpp>

namespace undular::detail::study {

/// The part of all the work that is one grid's.
struct Share {
  double before = 0, own = 1;
};

/// A simulation and its files, from the start or a checkpoint to the end, a stop or a failure.
template <class Real>
class Job {
 public:
  Job(const Settings& settings, Site& site, Model<Real>& model, State<Real>& state,
      const ResultPlan& plan, bool resumes, const Additions& additions, Monitor& monitor,
      Share share)
      : settings_(settings),
        site_(site),
        share_(share),
        state_(state),
        ranks_(site.grid.ranks()),
        gauge_times_{plan.gauge_interval, settings.start},
        nest_times_{default_gauge_interval(settings, site), site.begin},
        monitor_(monitor),
        nodes_(share_of_nodes(site, [&](std::size_t n) { return site.land.data()[n] == 0; }) *
               static_cast<double>(site.grid.nodes())),
        is_forced_(model.is_forced()),
        first_(invariants(state)),
        envelope_(state, settings.statistics_from, settings["output"].number("arrival_height")),
        measures_(settings, site, plan, model, state) {
    envelope_.tell_apart(site.sea, site.lakes);
    if (!resumes) {
      on_first_rank(ranks_, [&] { remove_old_run(plan); });
      writer_.emplace(plan, state).write_bed(site.elevation);
    }
    const auto watching = additions.observers.find(settings.descent.name);
    if (watching != additions.observers.end()) observers_ = watching->second;
    site.manning = {};
    site.drag = site.tide.threshold = site.tide.inland = {};
    site.lift = {};
    site.elevation = {};  // before the stepper takes its memory
    simulation_.emplace(model, state, settings.stepping);
    if (resumes) resume(plan);
    for (const Nest& nest : site.nests) {
      if (const auto later = nests_.emplace_back(nest, site, state, nest_times_, resumes).later())
        nest_starts_.push_back(*later);
    }
    site.events.clear();
    first_time_ = state.time();
    if (!additions.makers) {  // a user's source may stir the water at any time
      simulation_->stepper().rest_until(site.rests_until);
      first_time_ = std::max(first_time_, site.rests_until);
    }
    monitor_.stepping_from(state.time(), resumes);
  }

  Summary finish() {
    try {
      while (state_.time() < settings_.end) {
        advance();
        if (state_.time() >= settings_.end) record(state_);
        const int request = static_cast<int>(ranks_.max(monitor_.stop_request()));
        const bool stops = state_.time() < settings_.end &&
                           (request != 0 || ranks_.max(observer_stopped_ ? 1 : 0) > 0);
        save(stops ? RunStatus::interrupted : RunStatus::running);
        if (!stops) continue;
        monitor_.stopped(state_.time(), request);
        return summary();
      }
      writer_->set_status(RunStatus::complete, simulation_->statistics());
    } catch (const RunError& error) {
      salvage(true);
      const bool dry = error.failure().cause == Failure::Cause::dry;
      throw RunError(
          text(error.what(),
               dry ? " Set physics.equations = \"coastal\", or raise bed.min_depth above the depth "
                     "there."
                   : "",
               " ", settings_.output.string(), " holds the run up to its last good step."),
          error.failure());
    } catch (const OutputError&) {
      salvage(false);
      throw;
    } catch (...) {
      // A user's own exception may be known to this rank alone.
      if (ranks_.size() == 1) salvage(false);
      throw;
    }
    Summary done = summary();
    monitor_.finished(done);
    return done;
  }

  std::vector<MarkValue> marks() const {
    if (site_.marks.empty()) return {};
    const Box owned = site_.grid.owned();
    const Field<double> highest("undular::field", owned.y.size(), owned.x.size());
    envelope_.read(Statistic::max_surface, owned, highest, NAN);
    return measure_marks(site_, download(highest));
  }

 private:
  static constexpr double seconds_between_checkpoints = 900;

  Summary summary() const {
    Summary told{.name = settings_.descent.name,
                 .time = state_.time(),
                 .is_complete = state_.time() >= settings_.end,
                 .statistics = simulation_->statistics(),
                 .nodes = nodes_,
                 .dimensions = state_.grid().dimensions(),
                 .first = first_,
                 .last = invariants(state_),
                 .is_forced = is_forced_,
                 .flood = settings_.floods() ? std::optional(envelope_.flood()) : std::nullopt,
                 .output = settings_.output};
    measures_.tell(told);
    return told;
  }

  /// The checkpoint goes first, so that it can never be paired with the new results.
  void remove_old_run(const ResultPlan& plan) const {
    require_not_in_use(plan.path);
    std::filesystem::remove(settings_.checkpoint());
  }

  void resume(const ResultPlan& plan) {
    const CheckpointNotes notes = load_checkpoint(settings_.checkpoint(), *simulation_, &envelope_);
    const auto number = [&](const char* name) {
      const auto value = notes.contains(name) ? to_number(notes.at(name)) : std::nullopt;
      require(value.has_value(), settings_.checkpoint().string(), " has no ", name,
              ", so the command did not write it; start again with --overwrite.");
      return *value;
    };
    const auto count = [&](const char* name) {
      return static_cast<std::size_t>(std::fmin(std::fmax(number(name), 0), 1e18));
    };
    settings_.require(settings_.end >= state_.time(), "time.end",
                      "it is before the checkpoint's t = ", state_.time(), "; give that or more.");
    const auto is_same = [&](const char* name, const std::string& now) {
      return now.empty() || !notes.contains(name) || notes.at(name) == now;
    };
    settings_.require(
        is_same("parent run", site_.parent_run) && is_same("parent made by", site_.parent_made_by),
        "boundary",
        "the parent has been run with other settings since the checkpoint; start "
        "again with --overwrite.");
    if (check_resumed_settings(settings_, notes)) simulation_->stepper().refresh();
    last_record_ = number("last_record");

    writer_.emplace(plan, state_, ResultPosition{count("records"), count("gauge_samples")});
    writer_->set_status(RunStatus::running, simulation_->statistics());
  }

  void record(const Snapshot<Real>& now) {
    if (now.time() <= last_record_ + time_slack(now.time())) return;
    now.refine_bed();
    envelope_(now);  // so that no record lies outside it
    writer_->record(now);
    last_record_ = now.time();
  }

  /// Steps until the end, a stop, or a checkpoint is due.
  void advance() {
    const Kokkos::Timer clock;
    const double interval = settings_["output"].number("checkpoint_interval").value_or(0);
    const double due =
        interval > 0 ? settings_.start +
                           interval * (std::floor((state_.time() - settings_.start) / interval) + 1)
                     : settings_.end;
    const auto watch = [&](const Snapshot<Real>& now) {
      const double done =
          now.time() > first_time_ ? (now.time() - first_time_) / (settings_.end - first_time_) : 0;
      monitor_.reached(now.time(), share_.before + share_.own * done);
      const bool overdue = interval == 0 && clock.seconds() > seconds_between_checkpoints;
      return monitor_.stop_request() != 0 || now.time() >= due || overdue ? Flow::stop
                                                                          : Flow::proceed;
    };
    simulation_->run(
        settings_.end,
        every({settings_["output"].number("interval").value_or(DBL_MAX), settings_.start},
              [&](const Snapshot<Real>& now) { record(now); }),
        every(gauge_times_,
              [&](const Snapshot<Real>& now) { writer_->sample(now, measures_.sample(now)); }),

        every(nest_times_,
              [&](const Snapshot<Real>& now) {
                for (auto& nest : nests_) nest.sample(now);
              }),
        at_times(nest_starts_,
                 [&](const Snapshot<Real>& now) {
                   for (auto& nest : nests_) nest.keep_water(now);
                 }),
        at_times({settings_.statistics_from}, envelope_), each_step(envelope_),
        ObserverList{{observers_}, &observer_stopped_}, each_step(watch));
  }

  /// The results reach the disk before the checkpoint that counts on them.
  void save(RunStatus status) {
    writer_->write(envelope_);
    measures_.write(*writer_);
    writer_->flush();
    writer_->set_status(status, simulation_->statistics());
    for (auto& nest : nests_) nest.flush();
    CheckpointNotes notes = notes_of(settings_);
    if (!site_.parent_run.empty()) notes["parent run"] = site_.parent_run;
    if (!site_.parent_made_by.empty()) notes["parent made by"] = site_.parent_made_by;
    if (!settings_.faults.empty() && !site_.has_released_uplift) notes["uplift"] = "by levels";

    notes["records"] = exact(writer_->position().records);
    notes["gauge_samples"] = exact(writer_->position().gauge_samples);
    notes["last_record"] = exact(last_record_);
    save_checkpoint(settings_.checkpoint(), *simulation_, &envelope_, notes);
  }

  /// Writes what it still can. The error that led here is the one to report.
  void salvage(bool with_last_state) {
    const auto attempt = [](const auto& step) {
      try {
        step();
        return true;
      } catch (const OutputError&) {
        return false;
      }
    };
    if (with_last_state) attempt([&] { record(state_); });
    attempt([&] { writer_->write(envelope_); });
    attempt([&] { measures_.write(*writer_); });
    attempt([&] { writer_->flush(); });
    attempt([&] { writer_->set_status(RunStatus::failed, simulation_->statistics()); });
  }

  const Settings& settings_;
  const Site& site_;
  Share share_;
  State<Real>& state_;
  Ranks ranks_;
  Interval gauge_times_;
  Interval nest_times_;
  std::vector<std::shared_ptr<AnyObserver>> observers_;
  bool observer_stopped_ = false;
  Monitor& monitor_;
  double nodes_;
  bool is_forced_;
  Invariants first_;
  Envelope<Real> envelope_;
  Measures<Real> measures_;
  std::optional<Simulation<Real>> simulation_;
  std::optional<ResultWriter<Real>> writer_;
  std::list<NestFeed<Real>> nests_;
  std::vector<double> nest_starts_;
  double first_time_ = 0;
  double last_record_ = -std::numeric_limits<double>::infinity();
};

}  // namespace undular::detail::study
