#include "job.hpp"

#include <list>
#include <undular/io/checkpoint.hpp>
#include <undular/io/result.hpp>

#include "outputs.hpp"
#include "resources.hpp"

namespace {

using namespace undular;
using tools::text;

void report_step(const Case& settings, double limit, Report& report) {
  const double step = settings.stepping.step.value_or(settings.stepping.cfl * limit);
  report.fact("step", settings.stepping.step ? "" : "about ", step, " s, so ",
              std::llround(std::min((settings.end - settings.start) / step, 1e18)),
              " steps; the stability limit is ", limit, " s");
  if (step > limit)
    report.warn(settings.where("numerics.step"), ": it is over the stability limit of ", limit,
                " s; the run may blow up.");
}

/// A simulation and its files, from the start or a checkpoint to the end, a stop or a failure.
template <class Real>
class Run {
 public:
  Run(const Case& settings, Site& site, Model<Real>& model, State<Real>& state,
      const ResultPlan& plan, bool resumes, Monitor& monitor)
      : settings_(settings),
        state_(state),
        ranks_(site.grid.ranks()),
        gauge_times_{plan.gauge_interval, settings.start},
        nest_times_{default_gauge_interval(settings, site), settings.start},
        parent_run_(site.parent_run),
        monitor_(monitor),
        nodes_(share_of_nodes(site, [&](std::size_t n) { return site.land.data()[n] == 0; }) *
               static_cast<double>(site.grid.nodes())),
        is_forced_(model.is_forced()),
        first_(invariants(state)),
        envelope_(state, settings.statistics_from, settings.arrival_height) {
    if (!resumes) {
      tools::on_first_rank(ranks_, [&] { remove_old_run(plan); });
      writer_.emplace(plan, state).write_bed(site.elevation);
    }
    site.manning = {};
    site.elevation = {};  // before the stepper takes its memory
    simulation_.emplace(model, state, settings.stepping);
    if (resumes) resume(plan);
    for (const Nest& nest : site.nests)
      nests_.emplace_back(nest.path, state, nest.points, nest_times_, nest.labels, resumes);
    first_time_ = state.time();
    monitor_.stepping_from(first_time_, resumes);
  }

  void finish() {
    try {
      while (state_.time() < settings_.end) {
        advance();
        if (state_.time() >= settings_.end) record(state_);
        const int stop = state_.time() < settings_.end
                             ? static_cast<int>(ranks_.max(monitor_.stop_request()))
                             : 0;
        save(stop != 0 ? RunStatus::interrupted : RunStatus::running);
        if (stop != 0) return monitor_.stopped(state_.time(), stop);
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
    }
    monitor_.finished({state_.time(), simulation_->statistics(), nodes_, state_.grid().dimensions(),
                       first_, invariants(state_), is_forced_,
                       settings_.coastal ? std::optional(envelope_.flood()) : std::nullopt,
                       settings_.output});
  }

 private:
  static constexpr double seconds_between_checkpoints = 900;

  /// The checkpoint goes first, so that it can never be paired with the new results.
  void remove_old_run(const ResultPlan& plan) const {
    require_not_in_use(plan.path);
    std::filesystem::remove(settings_.checkpoint());
  }

  void resume(const ResultPlan& plan) {
    const CheckpointNotes notes = load_checkpoint(settings_.checkpoint(), *simulation_, &envelope_);
    const auto number = [&](const char* name) {
      const auto value = notes.contains(name) ? tools::to_number(notes.at(name)) : std::nullopt;
      tools::require(value.has_value(), settings_.checkpoint().string(), " has no ", name,
                     ", so the command did not write it; start again with --overwrite.");
      return *value;
    };
    const auto count = [&](const char* name) {
      return static_cast<std::size_t>(std::fmin(std::fmax(number(name), 0), 1e18));
    };
    settings_.require(settings_.end >= state_.time(), "time.end",
                      "it is before the checkpoint's t = ", state_.time(), "; give that or more.");
    settings_.require(parent_run_.empty() || !notes.contains("parent run") ||
                          notes.at("parent run") == parent_run_,
                      "boundary",
                      "the parent has been run with other settings since the checkpoint; start "
                      "again with --overwrite.");
    if (check_resumed_settings(settings_, notes)) simulation_->stepper().refresh();
    last_record_ = number("last_record");
    writer_.emplace(plan, state_, ResultPosition{count("records"), count("gauge_samples")});
    writer_->set_status(RunStatus::running, simulation_->statistics());
  }

  void record(const Snapshot<Real>& now) {
    if (now.time() <= last_record_ + tools::time_slack(now.time())) return;
    envelope_(now);  // so that no record lies outside it
    writer_->record(now);
    last_record_ = now.time();
  }

  /// Steps until the end, a stop, or a checkpoint is due.
  void advance() {
    const Kokkos::Timer clock;
    const double interval = settings_.checkpoint_interval.value_or(0);
    const double due =
        interval > 0 ? settings_.start +
                           interval * (std::floor((state_.time() - settings_.start) / interval) + 1)
                     : settings_.end;
    const auto watch = [&](const Snapshot<Real>& now) {
      monitor_.reached(now.time(), (now.time() - first_time_) / (settings_.end - first_time_));
      const bool overdue = interval == 0 && clock.seconds() > seconds_between_checkpoints;
      return monitor_.stop_request() != 0 || now.time() >= due || overdue ? Flow::stop
                                                                          : Flow::proceed;
    };
    simulation_->run(settings_.end,
                     every({settings_.interval.value_or(DBL_MAX), settings_.start},
                           [&](const Snapshot<Real>& now) { record(now); }),
                     every(gauge_times_, [&](const Snapshot<Real>& now) { writer_->sample(now); }),
                     every(nest_times_,
                           [&](const Snapshot<Real>& now) {
                             for (auto& nest : nests_) nest(now);
                           }),
                     at_times({settings_.statistics_from}, envelope_), each_step(envelope_),
                     each_step(watch));
  }

  /// The results reach the disk before the checkpoint that counts on them.
  void save(RunStatus status) {
    writer_->write(envelope_);
    writer_->flush();
    writer_->set_status(status, simulation_->statistics());
    for (auto& nest : nests_) nest.flush();
    CheckpointNotes notes = notes_of(settings_);
    if (!parent_run_.empty()) notes["parent run"] = parent_run_;
    notes["records"] = tools::exact(writer_->position().records);
    notes["gauge_samples"] = tools::exact(writer_->position().gauge_samples);
    notes["last_record"] = tools::exact(last_record_);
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
    attempt([&] { writer_->flush(); });
    attempt([&] { writer_->set_status(RunStatus::failed, simulation_->statistics()); });
  }

  const Case& settings_;
  State<Real>& state_;
  Ranks ranks_;
  Interval gauge_times_;
  Interval nest_times_;
  std::string parent_run_;
  Monitor& monitor_;
  double nodes_;
  bool is_forced_;
  Invariants first_;
  Envelope<Real> envelope_;
  std::optional<Simulation<Real>> simulation_;
  std::optional<ResultWriter<Real>> writer_;
  std::list<NestRecorder<Real>> nests_;
  double first_time_ = 0;
  double last_record_ = -std::numeric_limits<double>::infinity();
};

}  // namespace

template <class Real>
void run_case(const Case& settings, Site site, const Request& request, Monitor& monitor) {
  const ResultPlan plan = plan_results(settings, site);
  const bool resumes = check_outputs(settings, plan, request, site);
  Model<Real> model = make_model<Real>(settings, site);
  State<Real> state =
      settings.blame(settings.initial.surface_file ? "initial.surface_file" : "initial.surface",
                     [&] { return model.state(std::exchange(site.initial, {})); });
  settings.blame("gauge", [&] { return Gauges<Real>(state, plan.positions()); });
  report_step(settings, model.stable_step(state, settings.stepping.method), site.report);
  site.report.fact("memory", in_bytes(memory_needed(settings, site.grid)));
  report_disk(settings, plan, site);
  if (settings.statistics_from > settings.end)
    site.report.warn(settings.where("output.statistics_from"),
                     ": it is after the end, so there will be no statistics.");
  monitor.checked(site.report);
  if (request.check_only) return;

  monitor.starting();
  Run<Real>(settings, site, model, state, plan, resumes, monitor).finish();
}

template void run_case<double>(const Case&, Site, const Request&, Monitor&);
template void run_case<float>(const Case&, Site, const Request&, Monitor&);
