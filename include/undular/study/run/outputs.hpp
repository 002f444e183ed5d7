// What a run writes, and the rules that keep it from losing anything.
#pragma once

#include <unistd.h>

#include <undular/output/checkpoint_format.hpp>
#include <undular/output/result.hpp>
#include <undular/study/run/measures.hpp>
#include <undular/study/site/fingerprints.hpp>
#include <undular/study/site/resources.hpp>
#include <undular/study/site/site.hpp>
#include <undular/study/study.hpp>

namespace undular::detail::study {

inline void require_apart(const Settings& settings, const fs::path& output) {
  std::error_code error;
  settings.require(!fs::exists(output, error) || fs::is_regular_file(output, error), "output.file",
                   output.string(), " is not a regular file; choose another name.");
  std::vector<NamedFile> inputs = settings.named_files;
  inputs.emplace_back("", settings.path);
  for (const auto& [key, input] : inputs) {
    settings.require(!fs::equivalent(input, output, error), "output.file",
                     "the run would write over its own input ", input.string(),
                     "; choose another name.");
  }
}

/// A run that was killed before its first checkpoint can only start again, and writes the same.
inline void require_restartable(const Settings& settings) {
  const std::string missing =
      text("there is no checkpoint ", settings.checkpoint().string(), " to resume from; ");
  require(fs::exists(settings.output), missing, "run without --resume.");
  require(result_attribute(settings.output, "case") == settings.case_text &&
              result_attribute(settings.output, "status") != "complete",
          missing, "put it back, or start again with --overwrite.");
}

/// A line for each nest: the x and y of its corners in turn from the south-west, then its result
/// file.
inline std::string list_nests(const Settings& settings, const Site& site) {
  std::string lines;
  for (const Nest& nest : site.nests) {
    const NestChart& chart = nest.start.chart;
    for (int corner = 0; corner < 4; ++corner) {
      const double x = corner % 2 == 0 ? 0 : NestChart::points,
                   y = corner < 2 ? 0 : NestChart::points;
      lines += text(std::setprecision(12),
                    site.grid.x().coordinate(chart.box.x.begin) +
                        site.grid.x().spacing() * chart.column.at(x, y),
                    ' ',
                    site.grid.y().coordinate(chart.box.y.begin) +
                        site.grid.y().spacing() * chart.row.at(x, y),
                    ' ');
    }
    lines +=
        fs::proximate(nest.settings->output, fs::absolute(settings.output).parent_path()).string() +
        '\n';
  }
  return lines;
}

inline ResultPlan plan_results(const Settings& settings, const Site& site,
                               const std::vector<RecordedField>& fields) {
  const double interval =
      settings["output"].number("gauge_interval").value_or(default_gauge_interval(settings, site));
  const auto times = [&](std::int64_t n) {
    return settings.start + static_cast<double>(n) * interval;
  };
  const std::size_t places = site.gauges.size() + site.sections.size() + site.runups.size();
  const double samples = places == 0 ? 0 : (settings.end - settings.start) / interval;
  settings.require(samples * static_cast<double>(places) <= 2e8, "output.gauge_interval",
                   "the gauges would take ", samples, " samples each; give a longer interval.");
  auto count = static_cast<std::int64_t>(std::max(samples - 1, 0.0));
  while (places > 0 && times(count) <= settings.end + time_slack(settings.end)) ++count;
  ResultPlan plan{settings.output,    settings[""].words("title").value_or(""),
                  settings.case_text, site.projection,
                  site.gauges,        settings.start,
                  interval,           static_cast<std::size_t>(count),
                  settings.origin,    fields,
                  site.attributes};
  plan_measures(settings, site, plan);
  if (site.waves.height > 0) plan.attributes["incident_height"] = exact(site.waves.height);
  if (!settings.is_own("title"))
    plan.title += text(plan.title.empty() ? "" : ": ", settings.descent.name);
  if (!site.nests.empty()) plan.attributes["nests"] = list_nests(settings, site);
  return plan;
}

/// Reports the disk space that the run will take, and warns if it is not there.
inline void report_disk(const Settings& settings, const ResultPlan& plan, Site& site) {
  const std::optional<double> interval = settings["output"].number("interval");
  const double records =
      1 + (interval ? std::ceil((settings.end - settings.start) / *interval - 1e-9) : 1);
  const auto maps = static_cast<double>(1 + statistics_of(settings.floods()).size());
  const auto fields = static_cast<double>(4 + plan.fields.size() + (site.events.empty() ? 0 : 1));
  const auto nodes = static_cast<double>(site.grid.nodes());
  const double value = settings.single ? 4 : 8;
  const double results =
      value * (fields * records + maps) * nodes +
      3 * (value + 20) * static_cast<double>(plan.gauge_samples * plan.gauges.size());
  const double checkpoint =
      8.0 *
      (1 + Envelope<>::fields(settings.floods()) +
       (settings.stepping.method.is_split ? 1 : 2) * unknowns_of(settings, site.grid)) *
      nodes;
  site.report.fact("disk", in_bytes(results), " for ", static_cast<std::int64_t>(records),
                   " records, and ", in_bytes(checkpoint), " for the checkpoint");
  std::error_code error;
  const auto free =
      static_cast<double>(fs::space(fs::absolute(settings.output).parent_path(), error).available);
  if (!error && results + 2 * checkpoint > free) {
    site.report.warn("the disk has only ", in_bytes(free),
                     " free; make room, or lengthen output.interval.");
  }
}

/// Refuses a run that would lose results or an input. Returns whether to load the checkpoint.
inline bool check_outputs(const Settings& settings, const ResultPlan& plan,
                          const RunOptions& request, const Site& site) {
  const Ranks& ranks = site.grid.ranks();
  bool loads = false;
  on_first_rank(ranks, [&] {
    const fs::path folder = fs::absolute(settings.output).parent_path();
    settings.require(access(folder.c_str(), W_OK | X_OK) == 0 && fs::is_directory(folder),
                     "output.file", "the folder ", folder.string(),
                     " does not exist or cannot be written; make it, or choose another.");
    settings.require(settings.output != settings.checkpoint(), "output.file",
                     "the checkpoint takes that name; end it in .nc.");
    std::vector<fs::path> outputs{settings.output, settings.checkpoint()};
    if (!plan.gauges.empty()) outputs.push_back(plan.gauge_path());
    if (!site.marks.empty() && settings.descent.name.empty())
      outputs.push_back(settings.marks_path());
    for (const Nest& nest : site.nests) outputs.push_back(nest.settings->record());
    for (const fs::path& output : outputs) {
      require_apart(settings, output);
      require(request.resume || request.overwrite || !fs::exists(output), output.string(),
              " exists; add --resume to go on with that run or --overwrite to replace it, or set "
              "output.file.");
    }
    if (!request.resume) return;
    loads = fs::exists(settings.checkpoint());
    if (!loads && site.context.is_run_with_parent && !fs::exists(settings.output))
      return;  // not begun
    if (!loads) require_restartable(settings);
    for (const Nest& nest : site.nests) {
      require(
          !loads || (fs::exists(nest.settings->record()) &&
                     NestRecord(nest.settings->record()).label("nest") == nest.labels.at("nest")),
          nest.settings->record().string(),
          " is missing, or its nest has moved since; start again with --overwrite.");
    }
    require(fs::exists(settings.output), settings.output.string(),
            " is missing; put it back beside its checkpoint, or start again with --overwrite.");
  });
  return ranks.max(loads ? 1 : 0) > 0;
}

/// The settings to store with a checkpoint.
inline CheckpointNotes notes_of(const Settings& settings) {
  CheckpointNotes notes;
  for (const auto& [key, value] : settings.texts) notes["case " + key] = value;
  for (const auto& [key, path] : settings.named_files) {
    // These are not in the bed that is compared.
    if (is_among(key.substr(0, key.find('[')), "fault slide structure inflow section runup") &&
        key.ends_with("file")) {
      for (const fs::path& file : with_side_files(path))
        notes["file " + key] += checksum_of_file(file);
    }
  }
  return notes;
}

/// Refuses, by name, a setting that a resumed run may not change. Returns whether the numerics
/// have.
inline bool check_resumed_settings(const Settings& settings, const CheckpointNotes& notes) {
  const CheckpointNotes now = notes_of(settings);
  CheckpointNotes all = now;
  all.insert(notes.begin(), notes.end());
  bool numerics_changed = false;
  for (const auto& [name, either] : all) {
    const auto value = [&key = name](const CheckpointNotes& from) {
      return from.contains(key) ? from.at(key) : "its default";
    };
    if (name.starts_with("file ") && notes.contains(name) && now.contains(name)) {
      settings.require(
          value(now) == value(notes), name.substr(name.find(' ') + 1),
          "the file has changed since the checkpoint; put it back, or start a new run.");
    }
    if (!name.starts_with("case ") || value(now) == value(notes)) continue;
    const std::string key = name.substr(name.find(' ') + 1);
    settings.require(change_of(key) != Key::Change::refused, key,
                     "it changed since the checkpoint, from ", value(notes), " to ", value(now),
                     "; put it back, or start a new run.");
    numerics_changed |= change_of(key) == Key::Change::refreshes;
  }
  return numerics_changed;
}

}  // namespace undular::detail::study
