#include "outputs.hpp"

#include <unistd.h>

#include <undular/io/result.hpp>

#include "resources.hpp"

namespace {

using namespace undular;
using tools::text;
namespace fs = std::filesystem;

void require_apart(const Case& settings, const fs::path& output) {
  std::error_code error;
  settings.require(!fs::exists(output, error) || fs::is_regular_file(output, error), "output.file",
                   output.string(), " is not a regular file; choose another name.");
  for (const fs::path& input : settings.inputs) {
    settings.require(!fs::equivalent(input, output, error), "output.file",
                     "the run would write over its own input ", input.string(),
                     "; choose another name.");
  }
}

/// A run that was killed before its first checkpoint can only start again, and writes the same.
void require_restartable(const Case& settings) {
  const std::string missing =
      text("there is no checkpoint ", settings.checkpoint().string(), " to resume from; ");
  tools::require(fs::exists(settings.output), missing, "run without --resume.");
  tools::require(result_attribute(settings.output, "case") == settings.text &&
                     result_attribute(settings.output, "status") != "complete",
                 missing, "put it back, or start again with --overwrite.");
}

}  // namespace

double default_gauge_interval(const Case& settings, const Site& site) {
  const double spacing =
      std::min(site.grid.least_spacing(0), site.grid.least_spacing(site.grid.dimensions() - 1));
  const double passing = spacing / std::sqrt(settings.gravity * site.deepest);
  const double decade = std::pow(10, std::floor(std::log10(passing)));
  return decade * (passing >= 5 * decade ? 5 : passing >= 2 * decade ? 2 : 1);
}

ResultPlan plan_results(const Case& settings, const Site& site) {
  const double interval = settings.gauge_interval.value_or(default_gauge_interval(settings, site));
  const auto times = [&](std::int64_t n) {
    return settings.start + static_cast<double>(n) * interval;
  };
  const double samples = site.gauges.empty() ? 0 : (settings.end - settings.start) / interval;
  settings.require(samples * static_cast<double>(site.gauges.size()) <= 2e8,
                   "output.gauge_interval", "the gauges would take ", samples,
                   " samples each; give a longer interval.");
  auto count = static_cast<std::int64_t>(std::max(samples - 1, 0.0));
  while (!site.gauges.empty() && times(count) <= settings.end + tools::time_slack(settings.end))
    ++count;
  return {settings.output, settings.title, settings.text, site.projection,
          site.gauges,     settings.start, interval,      static_cast<std::size_t>(count),
          settings.origin};
}

void report_disk(const Case& settings, const ResultPlan& plan, Site& site) {
  const double records =
      1 + (settings.interval
               ? std::ceil((settings.end - settings.start) / *settings.interval - 1e-9)
               : 1);
  const auto nodes = static_cast<double>(site.grid.nodes());
  const double value = settings.single ? 4 : 8;
  const double results =
      value * (4 * records + (settings.coastal ? 10 : 4)) * nodes +
      3 * (value + 20) * static_cast<double>(plan.gauge_samples * plan.gauges.size());
  const double checkpoint =
      8.0 * (1 + Envelope<>::fields(settings.coastal) + 2 * unknowns_of(settings, site.grid)) *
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

bool check_outputs(const Case& settings, const ResultPlan& plan, const Request& request,
                   const Site& site) {
  const Ranks& ranks = site.grid.ranks();
  bool loads = false;
  tools::on_first_rank(ranks, [&] {
    const fs::path folder = fs::absolute(settings.output).parent_path();
    settings.require(access(folder.c_str(), W_OK | X_OK) == 0 && fs::is_directory(folder),
                     "output.file", "the folder ", folder.string(),
                     " does not exist or cannot be written; make it, or choose another.");
    settings.require(settings.output != settings.checkpoint(), "output.file",
                     "the checkpoint takes that name; end it in .nc.");
    std::vector<fs::path> outputs{settings.output, settings.checkpoint()};
    if (!plan.gauges.empty()) outputs.push_back(plan.gauge_path());
    for (const Nest& nest : site.nests) outputs.push_back(nest.path);
    for (const fs::path& output : outputs) {
      require_apart(settings, output);
      tools::require(
          request.check_only || request.resume || request.overwrite || !fs::exists(output),
          output.string(),
          " exists; add --resume to go on with that run or --overwrite to replace it, or set "
          "output.file.");
    }
    if (!request.resume) return;
    loads = fs::exists(settings.checkpoint());
    if (!loads) require_restartable(settings);
    for (const Nest& nest : site.nests) {
      tools::require(!loads || (fs::exists(nest.path) &&
                                NestRecord(nest.path).label("nest") == nest.labels.at("nest")),
                     nest.path.string(),
                     " is missing, or its nest has moved since; start again with --overwrite.");
    }
    tools::require(
        fs::exists(settings.output), settings.output.string(),
        " is missing; put it back beside its checkpoint, or start again with --overwrite.");
  });
  return ranks.max(loads ? 1 : 0) > 0;
}

CheckpointNotes notes_of(const Case& settings) {
  CheckpointNotes notes;
  for (const auto& [key, value] : settings.settings) notes["case " + key] = value;
  return notes;
}

bool check_resumed_settings(const Case& settings, const CheckpointNotes& notes) {
  const CheckpointNotes now = notes_of(settings);
  CheckpointNotes all = now;
  all.insert(notes.begin(), notes.end());
  bool numerics_changed = false;
  for (const auto& [name, either] : all) {
    const auto value = [&key = name](const CheckpointNotes& from) {
      return from.contains(key) ? from.at(key) : "its default";
    };
    if (!name.starts_with("case ") || value(now) == value(notes)) continue;
    const std::string key = name.substr(name.find(' ') + 1);
    // The grid and the bed are compared as they come out, so a survey may move to another folder.
    const bool compared = key.starts_with("grid.") || key.starts_with("bed.");
    const bool free = key == "title" || key == "time.end" || key == "output.checkpoint_interval" ||
                      key == "output.file";
    const bool numeric = key.starts_with("numerics.") && key != "numerics.order";
    settings.require(compared || free || numeric, key, "it changed since the checkpoint, from ",
                     value(notes), " to ", value(now), "; put it back, or start a new run.");
    numerics_changed |= numeric;
  }
  return numerics_changed;
}
