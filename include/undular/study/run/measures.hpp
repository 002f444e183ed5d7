// What a run measures beside its maps: sections, run-up lines, and the waves at its gauges.
#pragma once

#include <undular/analysis/sea_state.hpp>
#include <undular/output/result.hpp>
#include <undular/study/site/site.hpp>

namespace undular::detail::study {

inline void plan_measures(const Settings& settings, const Site& site, ResultPlan& plan) {
  const bool is_flat = site.grid.dimensions() == 1;
  const char* flow = is_flat ? "m2 s-1" : "m3 s-1";
  if (!site.sections.empty()) {
    plan.lists.push_back(
        {"section",
         site.section_names,
         {"section_discharge", flow, "discharge across the section, to its right"},
         {{"section_mean", flow, "mean discharge across the section"},
          {"section_volume", is_flat ? "m2" : "m3", "volume that has crossed the section"}}});
  }
  if (!site.runups.empty()) {
    plan.lists.push_back({"runup",
                          site.runup_names,
                          {"runup_level", "m", "level of the water's edge"},
                          {{"runup_2_percent", "m", "level that 2% of the waves pass"}}});
  }
  if (!settings.floods()) return;
  plan.gauge_totals = {{"gauge_hm0", "m", "Hm0 at the gauge"},
                       {"gauge_tp", "s", "peak period at the gauge"},
                       {"gauge_tm10", "s", "spectral period Tm-1,0 at the gauge"}};
}

/// Every rank must make every call.
template <class Real>
class Measures {
 public:
  Measures(const Settings& settings, const Site& site, const ResultPlan& plan,
           const Model<Real>& model, const Snapshot<Real>& state)
      : settings_(settings), site_(site), interval_(plan.gauge_interval) {
    for (const auto& follower : model.followers()) {
      if (!sections_ && !site.sections.empty())
        sections_ = std::dynamic_pointer_cast<SectionSums<Real, DefaultSpace>>(follower);
    }
    if (!site.runups.empty()) settings.blame("runup", [&] { runups_.emplace(state, site.runups); });
  }

  /// For the lists of the plan.
  std::vector<double> sample(const Snapshot<Real>& now) const {
    std::vector<double> values = sections_ ? sections_->discharges(now) : std::vector<double>();
    if (runups_) std::ranges::copy((*runups_)(now), std::back_inserter(values));
    return values;
  }

  /// Works out the totals so far, and writes them.
  void write(ResultWriter<Real>& writer) {
    write_sections(writer);
    write_runups(writer);
    if (settings_.floods()) write_gauges(writer);
  }

  void tell(Summary& summary) const {
    summary.incident_height = site_.waves.height;
    summary.gauges = gauges_;
    summary.sections = flows_;
    summary.runups = levels_;
  }

 private:
  void write_sections(ResultWriter<Real>& writer) {
    if (!sections_) return;
    const std::vector<double> volumes = sections_->volumes();
    std::vector<double> means;
    flows_.clear();
    for (std::size_t n = 0; n < volumes.size(); ++n) {
      means.push_back(sections_->duration() > 0 ? volumes[n] / sections_->duration() : NAN);
      flows_.push_back(
          {site_.section_names[n], means[n], volumes[n], length_of(site_.grid, site_.sections[n])});
    }
    writer.write_totals("section_mean", means);
    writer.write_totals("section_volume", volumes);
  }

  void write_runups(ResultWriter<Real>& writer) {
    if (!runups_) return;
    std::vector<double> levels;
    levels_.clear();
    writer.read_samples("runup_level", settings_.statistics_from, [&](const Curve& edge) {
      const double span = interval_ * static_cast<double>(edge.size());
      const auto waves = site_.waves.mean_period > 0 ? std::optional(span / site_.waves.mean_period)
                                                     : std::nullopt;
      levels.push_back(runup_passed_by(0.02, edge.y, waves));
      levels_.push_back(
          {site_.runup_names[levels_.size()], levels.back(), runup_passed_by(0, edge.y)});
    });
    writer.write_totals("runup_2_percent", levels);
  }

  /// The tide is taken off the records first.
  void write_gauges(ResultWriter<Real>& writer) {
    if (site_.gauges.empty()) return;
    std::array<std::vector<double>, 3> totals;
    gauges_.clear();
    writer.read_samples("gauge_surface", settings_.statistics_from, [&](Curve record) {
      const NamedGauge& gauge = site_.gauges[gauges_.size()];
      for (std::size_t n = 0; n < record.size() && site_.tide.level; ++n)
        record.y[n] -= site_.tide.level(record.x[n], gauge.position.x, gauge.position.y);
      const SeaState sea = sea_state(record.y, interval_);
      gauges_.push_back({gauge.name, sea.height, sea.peak_period, sea.energy_period});
      totals[0].push_back(sea.height);
      totals[1].push_back(sea.peak_period);
      totals[2].push_back(sea.energy_period);
    });
    writer.write_totals("gauge_hm0", totals[0]);
    writer.write_totals("gauge_tp", totals[1]);
    writer.write_totals("gauge_tm10", totals[2]);
  }

  const Settings& settings_;
  const Site& site_;
  double interval_;
  std::shared_ptr<SectionSums<Real, DefaultSpace>> sections_;
  std::optional<Runups<Real>> runups_;
  std::vector<GaugeWaves> gauges_;
  std::vector<SectionFlow> flows_;
  std::vector<RunupLevels> levels_;
};

}  // namespace undular::detail::study
