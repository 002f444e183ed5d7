#include "job.hpp"

#include <csignal>
#include <list>
#include <undular/io/checkpoint.hpp>
#include <undular/io/result.hpp>

#include "../progress.hpp"
#include "outputs.hpp"
#include "resources.hpp"

namespace {

using namespace undular;
using detail::text;

std::atomic<int> caught_signal = 0;

/// From here on a signal ends the run at the next step, with a checkpoint.
void catch_signals() {
  struct sigaction action {};
  action.sa_handler = [](int number) { caught_signal = number; };
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then a full disk
  std::signal(SIGPIPE, SIG_IGN);  // a closed log is no reason to lose a run
}

void report_step(const Case& settings, double limit, Report& report) {
  const double step = settings.stepping.step.value_or(settings.stepping.cfl * limit);
  report.fact("step", settings.stepping.step ? "" : "about ", step, " s, so ",
              std::llround(std::min((settings.end - settings.start) / step, 1e18)),
              " steps; the stability limit is ", limit, " s");
  if (step > limit)
    report.warn(settings.where("numerics.step"), ": it is over the stability limit of ", limit,
                " s; the run may blow up.");
}

void print(const Report& report, bool quiet) {
  for (const auto& [name, value] : report.facts) {
    if (!quiet) std::printf("%-20s %s\n", name.c_str(), value.c_str());
  }
  std::fflush(stdout);
  for (const std::string& warning : report.warnings)
    std::fprintf(stderr, "warning: %s\n", warning.c_str());
}

/// A simulation and its files, from the start or a checkpoint to the end, a signal or a failure.
template <class Real>
class Run {
 public:
  Run(const Case& settings, Site& site, Model<Real>& model, State<Real>& state,
      const ResultPlan& plan, bool resumes, bool speaks)
      : settings_(settings),
        state_(state),
        ranks_(site.grid.ranks()),
        gauge_times_{plan.gauge_interval, settings.start},
        nest_times_{default_gauge_interval(settings, site), settings.start},
        parent_run_(site.parent_run),
        speaks_(speaks),
        first_(invariants(state)),
        envelope_(state, settings.statistics_from, settings.arrival_height) {
    if (!resumes) {
      detail::on_first_rank(ranks_, [&] { remove_old_run(plan); });
      writer_.emplace(plan, state).write_bed(site.elevation);
    }
    site.manning = {};
    site.elevation = {};  // before the stepper takes its memory
    simulation_.emplace(model, state, settings.stepping);
    if (resumes) resume(plan);
    for (const Nest& nest : site.nests)
      nests_.emplace_back(nest.path, state, nest.points, nest_times_, nest.labels, resumes);
    first_time_ = state.time();
    progress_.restart();
  }

  int finish() {
    try {
      while (state_.time() < settings_.end) {
        advance();
        if (state_.time() >= settings_.end) record(state_);
        const int signal =
            state_.time() < settings_.end ? static_cast<int>(ranks_.max(caught_signal)) : 0;
        save(signal != 0 ? RunStatus::interrupted : RunStatus::running);
        if (signal != 0) return interrupted(signal);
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
    summarise();
    return 0;
  }

 private:
  static constexpr double seconds_between_checkpoints = 900;

  /// The checkpoint goes first, so that it can never be paired with the new results.
  void remove_old_run(const ResultPlan& plan) const {
    if (std::filesystem::exists(plan.path))
      detail::require_unlocked(detail::OutputFile(plan.path, O_RDWR), plan.path);
    std::filesystem::remove(settings_.checkpoint());
  }

  void resume(const ResultPlan& plan) {
    const detail::CheckpointHeader notes{
        load_checkpoint(settings_.checkpoint(), *simulation_, &envelope_),
        settings_.checkpoint().string()};
    settings_.require(settings_.end >= state_.time(), "time.end",
                      "it is before the checkpoint's t = ", state_.time(), "; give that or more.");
    settings_.require(parent_run_.empty() || !notes.entries.contains("parent run") ||
                          notes["parent run"] == parent_run_,
                      "boundary",
                      "the parent has been run with other settings since the checkpoint; start "
                      "again with --overwrite.");
    if (check_resumed_settings(settings_, notes.entries)) simulation_->stepper().refresh();
    last_record_ = notes.number<double>("last_record");
    writer_.emplace(plan, state_,
                    ResultPosition{notes.number<std::size_t>("records"),
                                   notes.number<std::size_t>("gauge_samples")});
    writer_->set_status(RunStatus::running, simulation_->statistics());
    if (speaks_) std::printf("Resuming at t = %g s\n", state_.time());
  }

  void record(const Snapshot<Real>& now) {
    if (now.time() <= last_record_ + detail::time_slack(now.time())) return;
    envelope_(now);  // so that no record lies outside it
    writer_->record(now);
    last_record_ = now.time();
  }

  /// Steps until the end, a signal, or a checkpoint is due.
  void advance() {
    const Kokkos::Timer clock;
    const double interval = settings_.checkpoint_interval.value_or(0);
    const double due =
        interval > 0 ? settings_.start +
                           interval * (std::floor((state_.time() - settings_.start) / interval) + 1)
                     : settings_.end;
    const auto watch = [&](const Snapshot<Real>& now) {
      if (speaks_)
        progress_.show((now.time() - first_time_) / (settings_.end - first_time_), now.time());
      const bool overdue = interval == 0 && clock.seconds() > seconds_between_checkpoints;
      return caught_signal != 0 || now.time() >= due || overdue ? Flow::stop : Flow::proceed;
    };
    const detail::Finally clear([&] { progress_.clear(); });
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
    notes["records"] = detail::exact(writer_->position().records);
    notes["gauge_samples"] = detail::exact(writer_->position().gauge_samples);
    notes["last_record"] = detail::exact(last_record_);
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

  int interrupted(int signal) const {
    if (ranks_.rank() == 0)
      std::fprintf(stderr, "Interrupted at t = %g s; add --resume to go on.\n", state_.time());
    return 128 + signal;
  }

  void summarise() const {
    const Invariants last = invariants(state_);
    const Statistics& done = simulation_->statistics();
    const auto drift = [](double from, double to) {
      return from == 0 ? text("from 0 to ", to) : text(std::setprecision(2), to / from - 1);
    };
    const Flood flood = settings_.coastal ? envelope_.flood() : Flood();
    if (!speaks_) return;
    std::printf(
        "Reached t = %g s in %.1f s: %s steps, %.0f million node-evaluations a second\n",
        state_.time(), done.seconds, text(done.steps).c_str(),
        state_.medium().wet_nodes * static_cast<double>(done.rhs_evaluations) / done.seconds / 1e6);
    if (settings_.coastal) {
      std::printf("max_runup %.4g m, flooded_area %.6g %s\n", flood.max_runup, flood.area,
                  state_.grid().dimensions() == 1 ? "m" : "m2");
    }
    std::printf("Relative %s of mass %s, of wave energy %s\nWrote %s\n",
                state_.medium().domain.is_forced ? "change" : "drift",
                drift(first_.mass, last.mass).c_str(),
                drift(first_.wave_energy, last.wave_energy).c_str(), settings_.output.c_str());
  }

  const Case& settings_;
  State<Real>& state_;
  Ranks ranks_;
  Interval gauge_times_;
  Interval nest_times_;
  std::string parent_run_;
  bool speaks_;
  Invariants first_;
  Envelope<Real> envelope_;
  std::optional<Simulation<Real>> simulation_;
  std::optional<ResultWriter<Real>> writer_;
  std::list<NestRecorder<Real>> nests_;
  ProgressLine progress_;
  double first_time_ = 0;
  double last_record_ = -std::numeric_limits<double>::infinity();
};

}  // namespace

template <class Real>
int run_case(const Case& settings, Site site, const Request& request) {
  const Ranks ranks = site.grid.ranks();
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
  if (ranks.rank() == 0) print(site.report, request.quiet);
  if (request.check_only) return 0;

  catch_signals();
  return Run<Real>(settings, site, model, state, plan, resumes, ranks.rank() == 0 && !request.quiet)
      .finish();
}

template int run_case<double>(const Case&, Site, const Request&);
template int run_case<float>(const Case&, Site, const Request&);
