// One grid of a study, checked and ready to run.
#pragma once

#include <undular/study/run/job.hpp>

namespace undular::detail::study {

inline void report_step(const Settings& settings, double limit, Report& report) {
  const bool is_split = settings.stepping.method.is_split;
  const double step =
      settings.stepping.step.value_or((is_split ? 1 : settings.stepping.cfl) * limit);
  const double steps = (settings.end - settings.start) / step / (is_split ? 2 : 1);
  report.fact("step", settings.stepping.step ? "" : "about ", step, " s, so ",
              std::llround(std::min(steps, 1e18)),
              is_split ? " steps of two such substeps" : " steps", "; the stability limit is ",
              limit, " s");
  if (step > limit)
    report.warn(settings.where("numerics.step"), ": it is over the stability limit of ", limit,
                " s; the run may blow up.");
}

inline void require_precision(const Settings& settings, const Additions& additions) {
  const auto require_it = [&](bool has_it, const char* what) {
    settings.require(has_it, "numerics.precision", "it is ", settings.single ? "single" : "double",
                     ", but the program's ", what, " takes only the other; change one of them.");
  };
  for (const auto& [nest, observers] : additions.observers) {
    for (const auto& observer : observers)
      require_it(nest != settings.descent.name || observer->takes(settings.single), "observer");
  }
  if (const auto& makers = additions.makers)
    require_it(settings.single ? makers->in_single != nullptr : makers->in_double != nullptr,
               "source");
}

template <class Real>
Model<Real> model_of(const Settings& settings, const Site& site, const Additions& additions) {
  ModelParts parts{site.grid,
                   site.equations(settings),
                   sbp(settings.order),
                   site.bed(settings),
                   site.lines,
                   site.sponges,
                   site.open_sides,
                   site.manning,
                   settings["physics"].number("latitude").value_or(0),
                   {},
                   site.begin,
                   site.tide,
                   site.inflows,
                   site.drag,
                   site.sections,
                   settings.statistics_from};
  for (const Event& event : site.events) {
    if (event.motion.until > site.begin) parts.motions.push_back(event.motion);
  }
  return settings.blame(site.inflows.empty() ? "bed" : "inflow", [&] {
    if (!additions.makers) return make_model<Real>(parts);
    if constexpr (std::is_same_v<Real, float>) {
      return additions.makers->in_single(parts);
    } else {
      return additions.makers->in_double(parts);
    }
  });
}

class ReadyGrid {
 public:
  virtual ~ReadyGrid() = default;
  /// `marks` gets the highest water near the case's marks, if the run ends.
  virtual Summary run(Monitor& monitor, Share share, std::vector<MarkValue>& marks) = 0;

  Site site;
  bool resumes = false;
  double work = 0;  ///< nodes times steps, roughly

 protected:
  explicit ReadyGrid(Site given) : site(std::move(given)) {}
};

template <class Real>
class ReadyGridOf final : public ReadyGrid {
 public:
  ReadyGridOf(const Settings& settings, Site given, const Additions& additions,
              const RunOptions& options)
      : ReadyGrid(std::move(given)),
        settings_(settings),
        additions_((require_precision(settings, additions), additions)),
        plan_(plan_results(settings, site, additions.fields)),
        model_((resumes = check_outputs(settings, plan_, options, site),
                model_of<Real>(settings, site, additions))),
        state_(settings.blame(
            settings.initial.surface_file ? "initial.surface_file" : "initial.surface",
            [&] { return model_.state(std::exchange(site.initial, {})); })) {
    settings.blame("gauge", [&] { return Gauges<Real>(state_, plan_.positions()); });
    [[maybe_unused]] const Measures<Real> checked(settings, site, plan_, model_, state_);
    recorded_fields(plan_, ResultModel::of(state_.medium()));
    const double limit = model_.stable_step(state_, settings.stepping.method);
    report_step(settings, limit, site.report);
    site.report.fact("memory", in_bytes(memory_needed(settings, site.grid)));
    report_disk(settings, plan_, site);
    if (settings.statistics_from > settings.end)
      site.report.warn(settings.where("output.statistics_from"),
                       ": it is after the end, so there will be no statistics.");
    const double from = resumes ? look_at_checkpoint() : site.begin;
    work = static_cast<double>(site.grid.nodes()) * std::max(settings.end - from, 0.0) /
           settings.stepping.step.value_or(limit) * (settings.dispersive ? 2 : 1) * sizeof(Real);
  }

  Summary run(Monitor& monitor, Share share, std::vector<MarkValue>& marks) override {
    Job<Real> job(settings_, site, model_, state_, plan_, resumes, additions_, monitor, share);
    Summary summary = job.finish();
    if (summary.is_complete) marks = job.marks();
    return summary;
  }

 private:
  /// Returns its time, and warns of statistics that it lacks.
  double look_at_checkpoint() {
    CheckpointHeader header;
    site.grid.ranks().together([&] { header = CheckpointHeader::of(settings_.checkpoint()); });
    const std::vector<std::string> stored = header.tallies();
    std::string lacking;
    for (const About& statistic : statistics_of(settings_.floods())) {
      if (statistic.count() > 0 && std::ranges::count(stored, statistic.tallies[0].name) == 0)
        lacking += text(lacking.empty() ? "" : " and ", statistic.name);
    }
    const auto time = header.number<double>("time");
    if (!lacking.empty() && !stored.empty() && time > settings_.statistics_from) {
      site.report.warn(settings_.checkpoint().string(), " is from a release without ", lacking,
                       ", so those count only from t = ", time,
                       " s; start again with --overwrite to have them whole.");
    }
    return time;
  }

  const Settings& settings_;
  const Additions& additions_;
  ResultPlan plan_;
  Model<Real> model_;
  State<Real> state_;
};

/// Every rank must call. The settings and the additions must outlive it.
inline std::unique_ptr<ReadyGrid> make_ready(const Settings& settings, const Context& context,
                                             const Additions& additions,
                                             const RunOptions& options) {
  Site site = prepare_site(settings, context);
  if (settings.single)
    return std::make_unique<ReadyGridOf<float>>(settings, std::move(site), additions, options);
  return std::make_unique<ReadyGridOf<double>>(settings, std::move(site), additions, options);
}

}  // namespace undular::detail::study
